cimport cython
from libc.stdint cimport uint64_t, uint8_t

from ..base.common cimport Schedule, index_t, tick_t
from ..base.memory cimport Memory
from ..base.rng cimport Rng
from ..decode.decoder cimport Decoder
from ..network.network cimport Graph

cdef enum Move:
    EMPTY      # the neighbourhood is empty
    UNCHANGED  # the same schedule again, or one past the cutoff
    MOVED

cdef struct BlockMember:
    tick_t distance  # the paper's b at which CreateBlock takes it
    uint64_t draw    # a random number that breaks ties
    index_t activity


# Both moves change a feasible schedule, sorted by start, in place. Unless they return MOVED, the
# schedule is not valid afterwards.
@cython.final
cdef class Blocks:
    cdef Memory memory
    cdef Decoder decoder
    cdef const Graph* graph
    cdef index_t core
    cdef int size
    cdef BlockMember* members
    cdef index_t* queue
    cdef uint8_t* inside
    cdef uint8_t* relations

    # The paper's CreateBlock. It comes before either move.
    cdef void create(self, const Schedule* schedule, index_t core, int size,
                     Rng* rng) noexcept nogil
    # The paper's N_A. With `latest`, the block goes as late as its time windows allow.
    cdef Move reschedule(self, Schedule* schedule, const double* load, bint latest,
                         Rng* rng) noexcept nogil
    # The paper's N_B, which decodes the block again with the parallel SGS.
    cdef Move repack(self, Schedule* schedule, const double* load, tick_t cutoff,
                     Rng* rng) noexcept nogil

    cdef Move _fill_time_windows(self, Schedule* schedule, const double* load,
                                 Rng* rng) noexcept nogil
    cdef (int, int) _gather(self, Schedule* schedule) noexcept nogil
    cdef tick_t _latest_start(self, const Schedule* schedule, index_t j,
                              tick_t makespan) noexcept nogil
