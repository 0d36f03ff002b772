cimport cython
from libc.stdint cimport uint8_t

from ..base.crew cimport Crew
from ..base.memory cimport Memory
from ..base.rng cimport Rng
from ..base.watch cimport Lookout, Watch
from ..decode.lists cimport Lists
from ..network.network cimport Network
from .member cimport Member, Scales

# The members that breed in one direction.
cdef struct Pool:
    int size
    Member** ranked  # best first
    int parent_count
    Member** parents
    # Working space for survival, which leaves the losers in `candidates`.
    int candidate_count
    Member** candidates
    Member** fresh
    const uint8_t** kept
    const uint8_t** kept_anew


# Every member is in one place: a pool, the brood (made, not yet admitted), or `vacant`.
@cython.final
cdef class Pools:
    cdef Network network
    cdef Watch watch
    cdef Crew crew
    cdef Memory memory
    cdef Scales scales
    cdef Lookout lookout
    cdef Rng rng
    cdef Pool pools[2]
    cdef Lists forward_lists, backward_lists  # the two pools may be admitted side by side
    cdef Member** brood
    cdef int brood_size
    cdef Member** vacant
    cdef int vacancies
    cdef readonly int capacity    # of each pool
    cdef readonly int most_children  # in one brood; each may have a twin
    cdef int target_size          # and the radius, of the last survival by distance
    cdef int radius

    # Two vacant members for each child.
    cdef Member** open_brood(self, int children) except NULL
    cdef void vacate(self, Member* member) noexcept nogil
    # Vacates the losers, and the places of tasks that made nothing.
    cdef void close_brood(self) noexcept nogil
