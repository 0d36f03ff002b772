cimport cython
from libc.stdint cimport int64_t, uint8_t, uint64_t

from .common cimport Schedule, tick_t
from .crew cimport Crew
from .memory cimport Memory
from .network cimport Network, Plan
from .rng cimport Rng
from .settings cimport Operator
from .watch cimport Lookout, Watch

cdef enum:
    CELLS = 64  # of time, in a member's work curve

cdef struct Member:
    Schedule schedule  # sorted by start
    double ease        # see `ease_of`; 0 where it is not used
    int64_t birth      # the number of the task that made it
    Operator origin
    uint64_t fingerprint
    bint admitted      # it has been in a pool, so `sketch` and `work` are filled
    bint spaced        # it is beyond the radius of every other spaced member
    uint8_t* sketch    # the starts, scaled to a byte each, for distances
    float* work        # the bulk carried out before each cell

# The members that breed in one direction.
cdef struct Pool:
    int size
    Member** ranked  # shortest first, ties to the one with more ease, then the younger
    int parent_count
    Member** parents
    # Working space for survival.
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
    cdef const Plan* plan
    cdef float* bulk  # per activity: its duration times its strain
    cdef Lookout lookout
    cdef Rng rng
    cdef Pool pools[2]
    cdef Member** brood
    cdef int brood_size
    cdef Member** vacant
    cdef int vacancies
    cdef readonly int capacity    # of each pool
    cdef readonly int most_tasks  # in one brood; each may give two members
    cdef int sketch_width
    cdef int sketch_shift
    cdef int cell_shift
    cdef int target_size
    cdef int radius

    # Two vacant members for each task.
    cdef Member** open_brood(self, int tasks) except NULL
    # Goes down the ranking, stopping at each member with this probability.
    cdef const Member* draw_member(self, int direction, double probability,
                                   Rng* rng) noexcept nogil
    # How much slack the work of a turned schedule has; past `ample`, more adds little. Where a
    # calendar gives many members one makespan, it tells which are nearer to the next jump down.
    cdef double ease_of(self, const Schedule* schedule, double ample) noexcept nogil

    cdef void _sketch(self, Member* member) noexcept nogil
    cdef void _chart_work(self, Member* member) noexcept nogil
    cdef int _rank_brood(self, int direction) noexcept nogil
    cdef void _survive(self, int direction) noexcept nogil
    cdef void _close_brood(self) noexcept nogil


cdef inline float work_before(const Member* member, tick_t time, int cell_shift) noexcept nogil:
    return member.work[min(<tick_t>CELLS, time >> cell_shift)]
