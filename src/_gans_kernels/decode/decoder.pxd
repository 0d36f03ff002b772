cimport cython
from libc.stdint cimport int64_t

from ..base.common cimport Schedule, index_t, tick_t
from ..base.memory cimport Memory
from ..base.rng cimport Rng
from ..base.timer cimport StopCheck, Timer
from ..network.network cimport Graph, Network, View
from ..profile.profile cimport MAX_LANES, LookAheadParams, ModeChanges, Path, Profile
from .lists cimport ActivityLists


# Gives lists their start times, and counts: every pass goes through `open_pass`, which takes
# `pass_cost` from `allowance`. A method returns False, with the makespan NEVER, if it made no
# schedule: no allowance was left, the makespan would pass `cutoff`, or the watch called a halt.
@cython.final
cdef class Decoder:
    cdef Network network
    cdef Timer timer
    cdef Memory memory
    cdef ActivityLists lists
    cdef const Graph* graph
    cdef const Path* path
    cdef Profile lanes[MAX_LANES]
    cdef int lane_count
    cdef Profile* profile  # the lane of the pass in hand
    cdef Schedule backup
    cdef StopCheck stop_check
    cdef int64_t allowance
    cdef int pass_cost  # 1; but with modes the allowance is in tries, and this is the activities
    cdef View views[2]  # the graph's; with modes, on cards that are the decoder's own
    cdef ModeChanges mode_changes  # for `serial` and `shift`; nothing changes unless a worker sets it
    cdef bint needs_repair    # lists in order of start may not be topological
    cdef bint justifies_by_serial  # `shift` is `serial`, and so reads no old start
    cdef int stride  # activities placed between looks at the watch

    # These five want topological lists.
    cdef bint serial_as_chosen(self, Schedule* schedule, tick_t cutoff) noexcept nogil
    cdef bint serial_sgs(self, Schedule* schedule, tick_t cutoff) noexcept nogil
    # The same for several of one direction, which is much faster than one by one. They look ahead
    # if there is a foresight.
    cdef void serial_each(self, Schedule** schedules, int count, tick_t cutoff,
                          const LookAheadParams* params) noexcept nogil
    # Serial, but order[begin:end] by the parallel scheme with the knapsack.
    cdef bint repack(self, Schedule* schedule, int begin, int end, const double* load, Rng* rng,
                     tick_t cutoff) noexcept nogil
    # Ends with a schedule even after a halt. Parallel where that is quick; else serial, and after
    # a halt no longer looking for gaps.
    cdef bint first_schedule(self, Schedule* schedule) noexcept nogil

    # These take any list.
    cdef bint parallel_sgs(self, Schedule* schedule) noexcept nogil
    cdef bint serial_any(self, Schedule* schedule, tick_t cutoff, int rounds) noexcept nogil
    # The same from a guess at the starts, which the schedule holds.
    cdef bint serial_from_guess(self, Schedule* schedule, tick_t cutoff, int rounds) noexcept nogil
    # Justifies a schedule sorted by start. That never makes it longer, unless modes change, or a
    # late one goes backward. It takes one pass, or at times two where activities overtake.
    cdef bint justify(self, Schedule* schedule) noexcept nogil
    # The same with no activity moving the other way, in the modes that it has.
    cdef bint justify_strictly(self, Schedule* schedule) noexcept nogil
    cdef void justify_each(self, Schedule** schedules, int count) noexcept nogil

    cdef bint can_open(self) noexcept nogil
    cdef bint open_pass(self, Schedule* schedule) noexcept nogil
    cdef bint close_pass(self, Schedule* schedule, bint whole, tick_t cutoff) noexcept nogil
    cdef tick_t earliest_fit(self, index_t j, tick_t ready) noexcept nogil
    cdef void book(self, Schedule* schedule, index_t j, tick_t start) noexcept nogil
    cdef bint meets_arcs(self, const Schedule* schedule) noexcept nogil  # just after its pass
    cdef void clear_finishes(self) noexcept nogil

    cdef void _interleave(self, Schedule** schedules, int count, tick_t cutoff,
                          const LookAheadParams* params) noexcept nogil
    cdef bint _look_ahead(self, Schedule** schedules, int count, tick_t cutoff,
                          const LookAheadParams* params) noexcept nogil
    cdef bint _serial(self, Schedule* schedule, tick_t cutoff, bint tries_cheaper) noexcept nogil
    cdef bint _serial_span(self, Schedule* schedule, int begin, int end, tick_t cutoff,
                           ModeChanges* mode_changes) noexcept nogil
