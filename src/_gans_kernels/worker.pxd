cimport cython
from libc.stdint cimport int64_t

from .blocks cimport Blocks, Move
from .common cimport Schedule, tick_t
from .crossovers cimport Crossovers
from .decoder cimport Decoder
from .memory cimport Memory
from .network cimport Plan
from .pools cimport Member, Pool, Pools
from .rng cimport Rng
from .settings cimport OPERATOR_COUNT, Loads, Operator, Settings, Tally

cdef enum:
    MAX_TABU = 256


# One thread's tools. A task reads the pools, spends `decoder.allowance`, and leaves what it made
# in `child` and `twin` (makespan NEVER for nothing) and who made it in `origin`.
@cython.final
cdef class Worker:
    cdef Memory memory
    cdef Pools pools
    cdef Decoder decoder
    cdef Crossovers crossovers
    cdef Blocks blocks
    cdef const Plan* plan
    cdef const Settings* settings
    cdef const Loads* loads
    cdef Rng rng
    cdef tick_t record  # the run's best makespan when the batch began
    cdef Schedule child, twin
    cdef Schedule current, chosen, best  # of a walk
    cdef Operator origin
    cdef int64_t unbilled  # the allowance when passes were last billed to an operator
    cdef Tally tallies[<int>OPERATOR_COUNT]
    cdef tick_t tabu[MAX_TABU]

    cdef void begin(self, Rng rng, int64_t allowance, tick_t record) noexcept nogil
    # A new member. The very first schedule of a run, with no record yet, is made come what may.
    cdef void sample(self, int direction) noexcept nogil
    cdef void adopt(self, const tick_t* starts) noexcept nogil
    cdef void breed(self, int direction) noexcept nogil
    # The paper's NS operator: a tabu walk that lasts as long as the allowance.
    cdef void walk(self, int direction) noexcept nogil

    cdef void _bill(self, Operator operator) noexcept nogil
    cdef void _improve(self) noexcept nogil
    cdef tick_t _cross_window(self, const Pool* pool) noexcept nogil
    cdef bint _decode(self, Schedule* schedule, tick_t cutoff, bint look) noexcept nogil
    cdef void _mutate(self, Schedule* schedule) noexcept nogil
    cdef void _try_mutation(self) noexcept nogil
    cdef Move _neighbour(self, tick_t cutoff) noexcept nogil
