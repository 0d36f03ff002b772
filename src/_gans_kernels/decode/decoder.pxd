cimport cython
from libc.stdint cimport int64_t

from ..base.common cimport Schedule, index_t, tick_t
from ..base.memory cimport Memory
from ..base.rng cimport Rng
from ..base.timer cimport StopCheck, Timer
from ..network.network cimport Graph, Network, View
from ..profile.profile cimport MAX_LANES, LookAheadParams, ModeChanges, Path, Profile
from .lists cimport ActivityLists


# Turns activity lists into schedules, and counts the passes: each goes through `open_pass`, which
# takes `pass_cost` from `allowance`. A method returns False, and discards the schedule, if no
# allowance was left, if the makespan would pass `cutoff`, or if the time ran out.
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
    cdef Profile* profile  # the lane of the current pass
    cdef Schedule backup
    cdef StopCheck stop_check
    cdef int64_t allowance
    cdef int pass_cost  # 1; with modes the allowance counts placements, and this is the size
    cdef View views[2]  # the graph's, but with modes on the decoder's own copy of the rows
    cdef ModeChanges mode_changes  # no pass changes a mode unless a worker sets this
    cdef bint needs_repair    # a list sorted by start may break precedence
    cdef bint justifies_by_serial  # `justify` is the plain serial SGS, and reads no old start
    cdef int stride  # the activities that are placed between two checks of the timer

    # The next five need precedence-feasible lists. The first keeps every mode as it is.
    cdef bint serial_as_chosen(self, Schedule* schedule, tick_t cutoff) noexcept nogil
    cdef bint serial_sgs(self, Schedule* schedule, tick_t cutoff) noexcept nogil
    # The serial SGS on several lists of one direction, which is much faster than one by one. With
    # `params` it is the look-ahead scheme.
    cdef void serial_each(self, Schedule** schedules, int count, tick_t cutoff,
                          const LookAheadParams* params) noexcept nogil
    # The serial SGS, but with the parallel SGS and the paper's knapsack from `begin` to `end`.
    cdef bint repack(self, Schedule* schedule, int begin, int end, const double* load, Rng* rng,
                     tick_t cutoff) noexcept nogil
    # Makes a schedule even after the time limit. It uses the parallel SGS on small projects, and
    # otherwise the serial SGS, which stops looking for earlier gaps once the time is up.
    cdef bint first_schedule(self, Schedule* schedule) noexcept nogil

    # The next three take any list.
    cdef bint parallel_sgs(self, Schedule* schedule) noexcept nogil
    cdef bint serial_any(self, Schedule* schedule, tick_t cutoff, int rounds) noexcept nogil
    # The same, from a guess at the starts that the schedule holds.
    cdef bint serial_from_guess(self, Schedule* schedule, tick_t cutoff, int rounds) noexcept nogil
    # Justifies a schedule whose list is sorted by start. It gets no longer, unless modes change or
    # a late schedule goes backward. That takes one pass, or two where a successor may start first.
    cdef bint justify(self, Schedule* schedule) noexcept nogil
    # The same, but no activity moves the other way or changes its mode.
    cdef bint justify_strictly(self, Schedule* schedule) noexcept nogil
    cdef void justify_each(self, Schedule** schedules, int count) noexcept nogil

    cdef bint can_open(self) noexcept nogil
    cdef bint open_pass(self, Schedule* schedule) noexcept nogil
    cdef bint close_pass(self, Schedule* schedule, bint whole, tick_t cutoff) noexcept nogil
    cdef tick_t earliest_fit(self, index_t j, tick_t ready) noexcept nogil
    cdef void book(self, Schedule* schedule, index_t j, tick_t start) noexcept nogil
    cdef bint meets_arcs(self, const Schedule* schedule) noexcept nogil  # right after its pass
    cdef void clear_finishes(self) noexcept nogil

    cdef void _limit_due_activities(self, const Schedule* schedule) noexcept nogil
    cdef void _interleave(self, Schedule** schedules, int count, tick_t cutoff,
                          const LookAheadParams* params) noexcept nogil
    cdef bint _look_ahead(self, Schedule** schedules, int count, tick_t cutoff,
                          const LookAheadParams* params) noexcept nogil
    cdef bint _serial(self, Schedule* schedule, tick_t cutoff, bint tries_cheaper) noexcept nogil
    cdef bint _serial_span(self, Schedule* schedule, int begin, int end, tick_t cutoff,
                           ModeChanges* mode_changes) noexcept nogil
