cimport cython
from libc.stdint cimport int64_t, uint32_t, uint64_t, uint8_t

from ..base.common cimport amount_t, index_t, tick_t
from ..base.memory cimport Memory

cdef enum ArcPattern:
    FEW_ARCS     # at most three predecessors, all without a gap: `ActivityData.first` has them
    MANY_ARCS    # more predecessors, all without a gap
    GAPPED_ARCS
    GENERAL_ARCS  # a gap depends on the modes, or a deadline or due date acts as a release

# Bits for the durations that are subtracted from a lag to give a gap, in SS, FF and SF links.
cdef enum:
    OF_BEFORE = 1
    OF_OWN = 2

# How an activity's demands are packed. On slots, all but the last need a SHORT_DURATION.
cdef enum Layout:
    ONE_WORD        # on slots, only the first word, with a byte for each resource
    TWO_WORDS       # at most two words, with a byte for each resource
    TWO_WIDE_WORDS
    ANY_LAYOUT

cdef enum:
    SHORT_DURATION = 16
    ANCHOR = -1  # the index in `Profile.finish` that holds the anchor of the pass

# Everything that is read to place one activity in one direction. It fills one cache line.
cdef struct ActivityData:
    tick_t head        # its earliest start
    tick_t tail        # the longest path from its start to the end
    tick_t duration
    index_t first[3]   # predecessors, padded with `Graph.size`, which finishes at 0
    uint8_t arc_pattern
    uint8_t layout
    # The next three serve the slot profile.
    uint8_t shifts[5]  # doubling steps that find a run of `duration` set bits, up to 32
    uint32_t demand[2]
    uint32_t lane[2]   # the first slot of each of those words; on breakpoints, the word
    index_t row        # its row in the graph, which a copy keeps

# The network in one direction. Every kind of link is an arc with a gap, which may be negative:
#     start[j] >= finish[before[a]] + gap[a]  for a in range(begin[j], begin[j + 1]).
# Successors are the predecessors of the opposite view.
cdef struct View:
    ActivityData* activities
    index_t* begin
    index_t* before
    index_t* after    # the successor of each arc
    tick_t* gap       # the least gap that the modes allow
    tick_t* lag       # equal to `gap`, except where the gap depends on the modes
    uint8_t* link_kind  # per arc, OF_BEFORE and OF_OWN; NULL if no gap depends on modes
    tick_t* deadline       # `Graph.deadline` in the backward view; NULL in the forward one
    # In the backward view of a graph with due dates, `Profile.finish[due_limits + j]` is the least
    # start of j in the current pass. Otherwise this is 0.
    int due_limits
    # The activities whose tail does not run through a successor: one of them ends each schedule.
    index_t* ends
    int end_count
    # In a subproblem, the resource use of outside activities from time 0, which never rises. It is
    # a stack of `boundary_count` rectangles, longest first, whose rows begin at `boundary`. As many
    # rows follow, each with its rectangle's length and the height of the stack up to there.
    int boundary
    int boundary_count

# Resources are packed several to a word: of 32 bits for slots, of 64 for breakpoints.
cdef struct Packing:
    int words
    index_t* word     # per resource, as are the next two
    uint8_t* shift
    uint8_t* bits
    # The packed demands of row j are in range(demand_begin[j], demand_begin[j + 1]).
    index_t* demand_begin
    index_t* demand_word
    uint64_t* demand
    # The capacity steps of word w are in range(step_begin[w], step_begin[w + 1]).
    index_t* step_begin
    tick_t* step_time
    uint64_t* step_level

    # For breakpoints: rows of one kind have the same duration and demands. It is 0 if most differ.
    int kinds
    index_t* kind

    # For slots: whether a resource takes 16 bits and not 8.
    bint wide
    Layout layout       # the layout that all activities share, or ANY_LAYOUT
    tick_t slots      # the number of slots for each word
    uint32_t* capacity_table  # [word, 3 * slots]: backward up to `slots`, padding, forward

# With modes, an activity's own row has the least duration and demands of any of its modes, which is
# what the bounds use. A decoder overwrites its copy of those rows with each schedule's modes.
cdef struct Modes:
    index_t* begin    # j's modes are the rows range(begin[j], begin[j + 1]); NULL for none
    int budgets
    amount_t* budget
    amount_t* cost    # [mode, budget]
    double* scale     # per budget, 1 over the most that could be spent

cdef struct Graph:
    int size
    int resources
    int rows        # the activities, then the rows of the boundaries, then the modes
    tick_t* duration
    View views[2]
    index_t* topological
    tick_t critical_path
    # Some arc lets its successor start first, so a list sorted by start may break precedence.
    bint overtaking
    Modes modes
    int mode_slots  # the size if there are modes, else 0; it bounds the loops over modes

    # These are NULL in a project without deadlines.
    tick_t* deadline        # per row, the latest finish or NEVER
    index_t* with_deadline   # the activities that have one
    int deadline_count
    tick_t* latest     # per activity: the latest start that lets its successors be on time
    tick_t last_deadline

    # These are NULL unless the objective is the total weighted tardiness.
    tick_t* due_date        # per activity, as are the next three
    int64_t* weight         # 0 for an activity without a due date
    tick_t* latest_for_due  # the latest start that meets the due dates after it
    # The activity with the most urgent due date that cannot finish before this one; or -1.
    index_t* project_of
    index_t* with_due_date
    int due_count
    int64_t end_weight      # of the makespan, in a subproblem

    # The positive demands of row j are in range(use_begin[j], use_begin[j + 1]).
    index_t* use_begin
    index_t* use_resource
    amount_t* use_amount

    # The steps of resource k: range(step_begin[k], step_begin[k + 1]). The first is at 0; the last
    # holds for ever and fits every activity.
    index_t* step_begin
    const tick_t* step_time
    const amount_t* step_level
    amount_t* peak  # the greatest capacity of each resource: the paper's R_k
    int moments     # the number of times at which any capacity changes, with time 0
    tick_t* moment

    tick_t span     # how far a pass can run past the last capacity step or release
    tick_t horizon  # no schedule that is kept ends later
    Packing packing


@cython.final
cdef class Network:
    cdef Graph graph
    cdef Memory memory
    cdef tuple steps  # the capacity steps, which the graph borrows as there may be millions
    cdef readonly str path
    cdef readonly str module  # the module that has the schemes for this path


cdef tick_t* copy_values(Memory memory, const tick_t[::1] values) except NULL
cdef index_t* copy_indices(Memory memory, const tick_t[::1] values) except NULL
# The earliest start that the arcs allow activity j, with this row's duration.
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


# If it does, a backward pass depends on the real time at which it is anchored.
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
