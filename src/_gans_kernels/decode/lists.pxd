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

    # Stable; keys lie in [0, largest].
    cdef void sort(self, index_t* order, const tick_t* key, tick_t largest) noexcept nogil
    cdef void sort_by_start(self, Schedule* schedule) noexcept nogil
    # Makes a forward schedule of feasible starts, in the modes that it has.
    cdef void load(self, Schedule* schedule, const tick_t* starts) noexcept nogil
    # The same schedule seen from the other end, with its list reversed.
    cdef void mirror(self, Schedule* schedule) noexcept nogil
    # Mirrored, and sorted by start there.
    cdef void mirror_and_sort(self, Schedule* schedule) noexcept nogil
    # Pulls each predecessor that comes too late to just before its first successor.
    cdef void make_topological(self, Schedule* schedule) noexcept nogil
    # The same for a list in order of start, which needs it only where activities overtake.
    cdef void repair(self, Schedule* schedule) noexcept nogil
    # Longest tail first, blurred by `noise` critical paths; at random if `noise` is negative.
    cdef void draw(self, Schedule* schedule, double noise, Rng* rng) noexcept nogil
    # The paper's two phases: swap pairs, then move single activities, where the arcs allow it.
    cdef void mutate(self, Schedule* schedule, int swaps, int moves, Rng* rng) noexcept nogil
    cdef void locate(self, const index_t* order) noexcept nogil

    cdef void _find_early(self, const View* view, const index_t* order) noexcept nogil
    cdef index_t* _list_with_predecessors(self, const View* view, index_t j,
                                          index_t* order) noexcept nogil
    cdef void _mirror_to_spare(self, Schedule* schedule) noexcept nogil
    cdef void _sort_spare(self, index_t* order, const tick_t* key, tick_t largest) noexcept nogil
    cdef (int, int) _free_range(self, int direction, index_t j) noexcept nogil
