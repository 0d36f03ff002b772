# The tasks of a batch. Each reads the pools, spends the decoder's allowance, and leaves what it
# made in the worker's `places` (makespan NEVER for nothing), and its maker in `origin`.
from libc.stdint cimport int64_t

from ..base.common cimport index_t, tick_t
from .pools cimport Pool
from .worker cimport Worker

cdef void sample(Worker worker, int direction) noexcept nogil
cdef void adopt(Worker worker, const tick_t* starts, const int64_t* modes) noexcept nogil
# Where `modes` has -1, it takes the cheapest.
cdef void follow(Worker worker, const tick_t* hint, const int64_t* modes) noexcept nogil
cdef void breed(Worker worker, const Pool* pool, int count) noexcept nogil
cdef void walk(Worker worker, const Pool* pool) noexcept nogil

cdef void try_mutant(Worker worker) noexcept nogil  # a step of `breed`, for the probe
