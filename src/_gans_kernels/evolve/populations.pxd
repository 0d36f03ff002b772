cimport cython
from libc.stdint cimport uint8_t

from ..base.thread_pool cimport ThreadPool
from ..base.memory cimport Memory
from ..base.rng cimport Rng
from ..base.timer cimport StopCheck, Timer
from ..decode.lists cimport ActivityLists
from ..network.network cimport Network
from .individual cimport Individual, Scaling

# The individuals of one direction of time.
cdef struct Population:
    int size
    Individual** ranked  # best first
    int parent_count
    Individual** parents
    # Working space for survivor selection, which leaves the losers in `candidates`.
    int candidate_count
    Individual** candidates
    Individual** entrants
    const uint8_t** kept
    const uint8_t** newly_kept


# Every individual is in one place: a population, the offspring that await selection, or `unused`.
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
    cdef ActivityLists forward_lists, backward_lists  # one each, for selection in two threads
    cdef Individual** offspring
    cdef int offspring_count
    cdef Individual** unused
    cdef int unused_count
    cdef readonly int capacity    # the most individuals in each population
    cdef readonly int most_children  # in one generation; each may have a counterpart
    cdef int target_size          # this and the radius are those of the last survival by distance
    cdef int radius

    # Returns two unused individuals for each child.
    cdef Individual** allocate_offspring(self, int children) except NULL
    cdef void release(self, Individual* individual) noexcept nogil
    # Releases the losers, and the individuals of tasks that made nothing.
    cdef void release_losers(self) noexcept nogil
