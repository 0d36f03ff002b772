cimport cython
from libc.stdint cimport uint8_t, uint32_t

from ..base.common cimport amount_t, index_t, tick_t
from ..base.memory cimport Memory

cdef enum Arrival:
    FEW_ARCS     # at most three predecessors, all without a gap: `Card.first` has them
    MANY_ARCS    # more, all without a gap
    GAPPED_ARCS

# All that placing an activity reads, in one direction and one cache line.
cdef struct Card:
    tick_t head        # no schedule starts it sooner
    tick_t tail        # the longest path from its start to the end
    tick_t duration
    index_t first[3]   # predecessors, padded with `Plan.size`, which finishes at 0
    Arrival arrival
    # For the slot profile.
    uint32_t need[4]   # demands on the first four resources, each byte repeated four times
    uint8_t shifts[5]  # doubling steps that find a run of `duration` set bits, up to 32
    uint8_t quick      # at most 16 ticks long, in a project of at most four resources

# The network in one direction. Every kind of link is an arc with a gap, which may be negative:
#     start[j] >= finish[before[a]] + gap[a]  for a in range(begin[j], begin[j + 1]).
# Successors are the predecessors of the opposite view.
cdef struct View:
    Card* cards
    index_t* begin
    index_t* before
    tick_t* gap

cdef struct Plan:
    int size
    int resources
    tick_t* duration
    View views[2]
    index_t* topological
    tick_t critical_path
    # Some arc lets its successor start first, so lists sorted by start may not be topological.
    bint overtaking

    # Positive demands of activity j: range(use_begin[j], use_begin[j + 1]).
    index_t* use_begin
    index_t* use_resource
    amount_t* use_amount

    # The calendar. The first step is at 0; the last holds for ever and fits every activity.
    int steps
    tick_t* step_time
    amount_t* step_capacity  # [step, resource]
    amount_t* peak           # the greatest capacity of each resource: the paper's R_k

    tick_t span     # how far one pass can run past the calendar, releases and earlier starts
    tick_t horizon  # no schedule that is kept ends later

    # The slot profile's tables; unset where the project needs breakpoints.
    int groups          # of four resources
    tick_t slots
    uint32_t* needs     # [activity, 4 * groups], as Card.need
    uint8_t* calendar   # [resource, 3 * slots]: backward from `slots` on, padding, forward


@cython.final
cdef class Network:
    cdef Plan plan
    cdef Memory memory
    cdef readonly str path

    cdef _link(self, int direction, int arcs, const index_t* source, const index_t* target,
               const tick_t* gap)
    cdef _time(self, const tick_t* earliest)
    cdef _list_demands(self, const amount_t* demands)
    cdef bint _fits_slots(self)
    cdef _tabulate_slots(self)


# A backward pass then depends on where in real time it is anchored.
cdef inline bint has_calendar(const Plan* plan) noexcept nogil:
    return plan.steps > 1


# The step in force at a real time; the first for any time before 0.
cdef inline int step_at(const Plan* plan, tick_t time) noexcept nogil:
    return last_not_after(plan.step_time, plan.steps, time)


cdef inline int last_not_after(const tick_t* times, int count, tick_t time) noexcept nogil:
    cdef int low = 0, half
    while count > 1:
        half = count >> 1
        low = low + half if times[low + half] <= time else low
        count -= half
    return low
