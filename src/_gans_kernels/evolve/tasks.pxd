# The tasks of a batch. Each reads the populations, spends the decoder's allowance, and leaves its
# schedules in the worker's `places`, with the operator that made them in `origin`.
from libc.stdint cimport int64_t

from ..base.common cimport index_t, tick_t
from .populations cimport Population
from .worker cimport Worker

cdef void sample(Worker worker, int direction) noexcept nogil
cdef void add_schedule(Worker worker, const tick_t* starts, const int64_t* modes) noexcept nogil
# An activity whose mode is -1 takes its cheapest.
cdef void decode_hint(Worker worker, const tick_t* hint, const int64_t* modes) noexcept nogil
cdef void breed_mutating_first(Worker worker, const Population* parents, int count) noexcept nogil
cdef void breed_mutating_last(Worker worker, const Population* parents, int count) noexcept nogil
cdef void tabu_search(Worker worker, const Population* population) noexcept nogil
cdef void try_mutant(Worker worker) noexcept nogil
