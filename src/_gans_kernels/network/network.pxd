cimport cython
from libc.stdint cimport uint32_t, uint64_t, uint8_t

from ..base.common cimport amount_t, index_t, tick_t
from ..base.memory cimport Memory

cdef enum ArcPattern:
    FEW_ARCS     # at most three predecessors, all without a gap: `ActivityData.first` has them
    MANY_ARCS    # more, all without a gap
    GAPPED_ARCS
    GENERAL_ARCS  # some gap follows the modes, or a due time is a head

# The durations that an arc's gap is short of its lag: SS, FF and SF links have them.
cdef enum:
    OF_BEFORE = 1
    OF_OWN = 2

# How a profile places an activity. On slots, all but the last take at most QUICK ticks.
cdef enum Layout:
    ONE_WORD        # on slots, only the first, of bytes
    TWO_WORDS       # at most two words of bytes
    TWO_WIDE_WORDS
    ANY_LAYOUT

cdef enum:
    SHORT_DURATION = 16
    ANCHOR = -1  # where the finishes of a pass have its anchor

# All that placing an activity reads, in one direction and one cache line.
cdef struct ActivityData:
    tick_t head        # no schedule starts it sooner
    tick_t tail        # the longest path from its start to the end
    tick_t duration
    index_t first[3]   # predecessors, padded with `Graph.size`, which finishes at 0
    uint8_t arc_pattern
    uint8_t layout
    # For the slot profile.
    uint8_t shifts[5]  # doubling steps that find a run of `duration` set bits, up to 32
    uint32_t demand[2]
    uint32_t lane[2]   # where the slots of each of those words begin; on breakpoints, the word
    index_t row        # its number in the graph, which a copy keeps

# The network in one direction. Every kind of link is an arc with a gap, which may be negative:
#     start[j] >= finish[before[a]] + gap[a]  for a in range(begin[j], begin[j + 1]).
# Successors are the predecessors of the opposite view.
cdef struct View:
    ActivityData* activities
    index_t* begin
    index_t* before
    index_t* after    # the j of each arc
    tick_t* gap       # the least that the modes allow
    tick_t* lag       # the same as `gap`, but for arcs that stretch
    uint8_t* link_kind  # per arc: OF_BEFORE and OF_OWN. NULL unless some gap follows the modes.
    tick_t* deadline       # `Graph.deadline` in the backward view; NULL in the forward one
    # The activities whose tail does not run through a successor: one of them ends each schedule.
    index_t* ends
    int end_count
    # A window's boundary at time 0: what the work outside uses, which never rises with time. It is
    # a pile of `boundary_count` rectangles, longest first, whose cards begin at `boundary`. As many
    # bars follow: each as long as its rectangle, and as high as the pile up to there.
    int boundary
    int boundary_count

# Resources are packed several to a word: of 32 bits for slots, of 64 for breakpoints.
cdef struct Packing:
    int words
    index_t* word     # per resource, as are the next two
    uint8_t* shift
    uint8_t* bits
    # What card j needs: range(need_begin[j], need_begin[j + 1]).
    index_t* demand_begin
    index_t* demand_word
    uint64_t* demand
    # The capacities in word w: range(step_begin[w], step_begin[w + 1]).
    index_t* step_begin
    tick_t* step_time
    uint64_t* step_level

    # For breakpoints. Cards of one kind have the same duration and needs. None if most differ.
    int kinds
    index_t* kind

    # For slots.
    bint wide
    Layout layout       # that every activity has, or ANY_SHAPE
    tick_t slots      # of each word
    uint32_t* capacity_table  # [word, 3 * slots]: backward up to `slots`, padding, forward

# Where there are modes, an activity's own card has the least duration and needs of any. Bounds use
# those cards as they are. A decoder has a copy, over which it lays the modes of each schedule.
cdef struct Modes:
    index_t* begin    # the cards of j's modes: range(begin[j], begin[j + 1]). NULL for none.
    int budgets
    amount_t* budget
    amount_t* cost    # [mode, budget]
    double* scale     # per budget: 1 over the most that it could be asked for

cdef struct Graph:
    int size
    int resources
    int rows        # the activities, then the rectangles and bars of the boundaries, then the modes
    tick_t* duration
    View views[2]
    index_t* topological
    tick_t critical_path
    # Some arc lets its successor start first, so lists sorted by start may not be topological.
    bint overtaking
    Modes modes
    int mode_slots  # the activities that carry a mode: all, or none. It bounds loops over modes.

    # NULL where nothing is due.
    tick_t* deadline        # per card: its latest finish, or NEVER
    index_t* with_deadline   # the activities that have one
    int deadline_count
    tick_t* latest     # per activity: the latest start that lets its successors be on time
    tick_t last_deadline

    # Positive demands of card j: range(use_begin[j], use_begin[j + 1]).
    index_t* use_begin
    index_t* use_resource
    amount_t* use_amount

    # The steps of resource k: range(step_begin[k], step_begin[k + 1]). The first is at 0; the last
    # holds for ever and fits every activity.
    index_t* step_begin
    const tick_t* step_time
    const amount_t* step_level
    amount_t* peak  # the greatest capacity of each resource: the paper's R_k
    int moments     # the times at which any step begins
    tick_t* moment

    tick_t span     # how far one pass can run past the calendar, releases and earlier starts
    tick_t horizon  # no schedule that is kept ends later
    Packing packing


@cython.final
cdef class Network:
    cdef Graph graph
    cdef Memory memory
    cdef tuple steps  # of the calendar: there may be millions, so the graph borrows them
    cdef readonly str path
    cdef readonly str module  # that has the schemes for this path


# The earliest start of activity j on this card.
cdef tick_t general_ready_time(const View* view, const ActivityData* data, const tick_t* finish,
                               index_t j) noexcept nogil


cdef inline tick_t gap_of(const View* view, int arc, tick_t of_before,
                          tick_t of_own) noexcept nogil:
    if view.link_kind == NULL:
        return view.gap[arc]
    return view.lag[arc] - (view.link_kind[arc]
                            & 1) * of_before - (view.link_kind[arc] >> 1) * of_own


cdef inline bint has_modes(const Graph* graph) noexcept nogil:
    return graph.modes.begin != NULL


# A backward pass then depends on where in real time it is anchored.
cdef inline bint capacity_varies(const Graph* graph) noexcept nogil:
    return graph.moments > 1


# The index of the last of these rising times that is not after `time`; 0 if there is none.
cdef inline int last_not_after(const tick_t* times, int count, tick_t time) noexcept nogil:
    cdef int low = 0, half
    while count > 1:
        half = count >> 1
        low = low + half if times[low + half] <= time else low
        count -= half
    return low
