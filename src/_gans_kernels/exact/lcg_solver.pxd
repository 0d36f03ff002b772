cimport cython
from libc.stdint cimport int64_t

from ..base.common cimport tick_t
from ..base.memory cimport Memory
from ..base.timer cimport Timer
from ..network.network cimport Network
from .state cimport Literal, State

cdef enum Status:
    UNKNOWN       # a limit on conflicts, work or time was reached
    SATISFIABLE
    ASSUMPTIONS_FAIL
    UNSATISFIABLE  # there is no schedule within the limit


@cython.final
cdef class LcgSolver:
    cdef Network network
    cdef Memory memory
    cdef Timer timer
    cdef State state
    cdef bint is_unsatisfiable
    cdef Literal* assumptions
    cdef int assumption_count
    cdef int64_t restart_at, runs, luby
    cdef readonly double lbd      # the mean literal block distance of the latest clauses

    cdef _check(self, const tick_t[::1] variables)
    cdef _check_one(self, int64_t variable)
    cdef Status _search(self, int64_t last_conflict, int64_t last_work) noexcept nogil
    cdef bint _assume(self) noexcept nogil
    cdef void _plan_restart(self) noexcept nogil
    cdef bint _simplify(self) noexcept nogil
