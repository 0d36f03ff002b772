cimport cython
from libc.stdint cimport uint8_t

from ..base.thread_pool cimport ThreadPool
from ..base.memory cimport Memory
from ..base.rng cimport Rng
from ..base.timer cimport StopCheck, Timer
from ..decode.lists cimport ActivityLists
from ..network.network cimport Network
from .individual cimport Individual, Scaling

# The members that breed in one direction.
cdef struct Population:
    int size
    Individual** ranked  # best first
    int parent_count
    Individual** parents
    # Working space for survival, which leaves the losers in `candidates`.
    int candidate_count
    Individual** candidates
    Individual** entrants
    const uint8_t** kept
    const uint8_t** newly_kept


# Every member is in one place: a pool, the brood (made, not yet admitted), or `unused`.
@cython.final
cdef class Populations:
    cdef Network network
    cdef Timer timer
    cdef ThreadPool thread_pool
    cdef Memory memory
    cdef Scaling scaling
    cdef StopCheck stop_check
    cdef Rng rng
    cdef Population by_direction[2]
    cdef ActivityLists forward_lists, backward_lists  # the two pools may be admitted side by side
    cdef Individual** offspring
    cdef int offspring_count
    cdef Individual** unused
    cdef int unused_count
    cdef readonly int capacity    # of each pool
    cdef readonly int most_children  # in one brood; each may have a twin
    cdef int target_size          # and the radius, of the last survival by distance
    cdef int radius

    # Two vacant members for each child.
    cdef Individual** allocate_offspring(self, int children) except NULL
    cdef void release(self, Individual* member) noexcept nogil
    # Vacates the losers, and the places of tasks that made nothing.
    cdef void release_losers(self) noexcept nogil
