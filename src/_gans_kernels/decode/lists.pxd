cimport cython
from libc.stdint cimport uint8_t

from ..base.common cimport Schedule, index_t, tick_t
from ..base.memory cimport Memory
from ..base.rng cimport Rng
from ..network.network cimport Graph, Network, View


# Reorders activity lists. Nothing here assigns a start, so nothing here counts as a schedule.
@cython.final
cdef class ActivityLists:
    cdef Network network
    cdef Memory memory
    cdef const Graph* graph
    cdef int digit_bits
    cdef index_t* counts
    cdef index_t* spare
    cdef index_t* position
    cdef index_t* stack
    cdef uint8_t* state
    cdef tick_t* keys

    # A stable sort, by keys from 0 to `largest`.
    cdef void sort(self, index_t* order, const tick_t* key, tick_t largest) noexcept nogil
    cdef void sort_by_start(self, Schedule* schedule) noexcept nogil
    # Makes a forward schedule from feasible starts. The schedule keeps its modes.
    cdef void load(self, Schedule* schedule, const tick_t* starts) noexcept nogil
    # Mirrors the schedule in time, and reverses its list.
    cdef void mirror(self, Schedule* schedule) noexcept nogil
    # Mirrors the schedule in time, and sorts its list by the new starts.
    cdef void mirror_and_sort(self, Schedule* schedule) noexcept nogil
    # The same for a forward schedule whose starts are only a guess, and may be any times.
    cdef void mirror_guess(self, Schedule* schedule) noexcept nogil
    # Pulls each predecessor that comes too late to just before its first successor.
    cdef void make_topological(self, Schedule* schedule) noexcept nogil
    # The same for a list in order of start, which needs it only where activities overtake.
    cdef void repair(self, Schedule* schedule) noexcept nogil
    # Draws a list by latest start, plus noise of `noise` critical paths; at random if that is
    # negative.
    cdef void draw(self, Schedule* schedule, double noise, Rng* rng) noexcept nogil
    # The paper's mutation: swaps pairs, then moves single activities, where precedence allows.
    cdef void mutate(self, Schedule* schedule, int swaps, int moves, Rng* rng) noexcept nogil
    cdef void locate(self, const index_t* order) noexcept nogil

    cdef void _find_early(self, const View* view, const index_t* order) noexcept nogil
    cdef index_t* _list_with_predecessors(self, const View* view, index_t j,
                                          index_t* order) noexcept nogil
    cdef void _mirror_to_spare(self, Schedule* schedule) noexcept nogil
    cdef void _sort_spare(self, index_t* order, const tick_t* key, tick_t largest) noexcept nogil
    cdef (int, int) _free_range(self, int direction, index_t j) noexcept nogil
