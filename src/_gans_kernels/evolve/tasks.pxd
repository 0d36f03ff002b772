# The tasks of a batch. Each reads the pools, spends the decoder's allowance, and leaves what it
# made in the worker's `places` (makespan NEVER for nothing), and its maker in `origin`.
from libc.stdint cimport int64_t

from ..base.common cimport index_t, tick_t
from .populations cimport Population
from .worker cimport Worker

cdef void sample(Worker worker, int direction) noexcept nogil
cdef void add_schedule(Worker worker, const tick_t* starts, const int64_t* modes) noexcept nogil
# Where `modes` has -1, it takes the cheapest.
cdef void decode_hint(Worker worker, const tick_t* hint, const int64_t* modes) noexcept nogil
cdef void breed_mutating_first(Worker worker, const Population* parents, int count) noexcept nogil
cdef void breed_mutating_last(Worker worker, const Population* parents, int count) noexcept nogil
cdef void tabu_search(Worker worker, const Population* population) noexcept nogil
cdef void try_mutant(Worker worker) noexcept nogil
