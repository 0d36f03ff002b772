cimport cython
from libc.stdint cimport int64_t, uint64_t, uint8_t

from ..base.common cimport index_t
from ..base.memory cimport Memory
from ..base.timer cimport StopCheck, Timer
from .tables cimport Link, SimulationTables, Step

cdef enum EventKind:
    WORK_ENDS
    BECOMES_READY
    FINISHES       # after a link has held it
    LINK_IS_MET    # an anticipated one

cdef struct Event:
    double time
    index_t subject  # an activity, or a link
    index_t kind


# Runs a policy on one scenario at a time. Only one thread may use it.
@cython.final
cdef class Simulator:
    cdef SimulationTables tables
    cdef Memory memory
    cdef Timer timer
    cdef StopCheck stop_check
    # The policy. Ranks go from the most urgent, and the pinned activities have the first ones.
    cdef index_t* order
    cdef index_t* rank
    cdef double* priority  # by rank
    cdef uint64_t* needs   # by rank, of the first word of resources
    cdef double reach

    cdef const double* durations
    cdef double now
    cdef int running, finished
    cdef int front  # the first rank that is neither pinned nor started
    cdef Event* events  # a binary heap, which counts from 1
    cdef int event_count
    cdef const Step* next_step
    cdef uint64_t* room      # per word of resources
    cdef uint64_t* eligible  # a bit for each rank
    cdef uint8_t* is_started  # by rank
    cdef uint8_t* is_met     # per anticipated link
    cdef index_t* waiting    # per activity, the links that do not yet let it start
    cdef index_t* holds      # and what does not yet let it finish
    cdef double* ready
    cdef double* start
    cdef double* finish      # until then, the time that it is held to
    cdef index_t* ended      # the activities in the order in which their work ended
    cdef int ended_count
    cdef index_t* ended_before  # per activity, `ended_count` at its start
    cdef uint8_t* marks
    cdef index_t* stack

    # Takes the policy whose `order` and `priority` have been written.
    cdef void adopt_order(self) noexcept nogil
    # Returns the objective, and leaves the makespan in `now`. Both are void if it was stopped.
    cdef double run(self, const double* durations) noexcept nogil

    cdef inline void _reset(self) noexcept nogil
    cdef inline void _push(self, double time, index_t subject, EventKind kind) noexcept nogil
    cdef inline Event _pop(self) noexcept nogil
    cdef inline void _handle(self, Event event) noexcept nogil
    cdef inline bint _dispatch(self) noexcept nogil
    cdef inline bint _fits(self, index_t j) noexcept nogil
    cdef bint _fits_ahead(self, index_t j) noexcept nogil
    cdef inline bint _start(self, int rank) noexcept nogil
    cdef inline void _book(self, index_t j, int sign) noexcept nogil
    cdef void _let_start(self, index_t j, double time) noexcept nogil
    cdef void _let_finish(self, index_t j, double time) noexcept nogil
    cdef void _finish(self, index_t j) noexcept nogil
    cdef double _held_until(self, const Link* link) noexcept nogil
    cdef void _count_critical(self, int64_t* counts) noexcept nogil
    cdef inline int _mark(self, index_t j, int end, int depth) noexcept nogil
    cdef int _mark_causes_of_start(self, index_t j, int depth) noexcept nogil
    cdef inline bint _share_a_resource(self, index_t i, index_t j) noexcept nogil
