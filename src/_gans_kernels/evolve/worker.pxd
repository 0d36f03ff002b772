cimport cython
from libc.stdint cimport int64_t

from ..base.common cimport Schedule, tick_t
from ..base.rng cimport Rng
from ..decode.decoder cimport Decoder
from ..decode.fbi cimport FbiVariant
from ..network.network cimport Graph
from ..operators.blocks cimport Blocks
from ..operators.crossovers cimport Crossovers
from ..operators.genes cimport Loads
from .individual cimport Individual
from .populations cimport Populations
from .settings cimport OPERATOR_COUNT, Operator, OperatorCounts, Settings

cdef enum:
    MAX_TABU = 256


# One thread's tools, and the steps that all tasks share. What differs between the presets is
# settled here, so that the tasks need not ask.
@cython.final
cdef class Worker:
    cdef Populations populations
    cdef Decoder decoder
    cdef Crossovers crossovers
    cdef Blocks blocks
    cdef FbiVariant fbi
    cdef const Graph* graph
    cdef const Settings* settings
    cdef const Loads* loads
    cdef Rng rng
    cdef tick_t incumbent_makespan  # the run's best makespan when the batch began
    cdef Individual** places  # of the task in hand: a child and its twin, and so on
    cdef Schedule* child  # see `select_child`
    cdef Schedule* counterpart
    cdef Schedule current, best  # of a walk
    cdef Operator origin
    cdef int64_t uncounted  # the allowance when passes were last billed to an operator
    cdef OperatorCounts counts[<int>OPERATOR_COUNT]
    cdef tick_t tabu[MAX_TABU]

    cdef void begin(self, Individual** places, Rng rng, int64_t allowance,
                    tick_t incumbent_makespan) noexcept nogil
    # Points `child` and `counterpart` at this pair of places.
    cdef void select_child(self, int number) noexcept nogil
    # Notes calls of this operator, and gives it the passes since the last bill.
    cdef void count_passes(self, Operator operator, int calls) noexcept nogil
    cdef bint chance(self, double probability) noexcept nogil
    # Whether to work from the other end. With both directions, half the members do already.
    cdef bint draws_mirror(self) noexcept nogil
    # The longest makespan that is worth finishing, beside this schedule.
    cdef tick_t cutoff_for(self, const Schedule* schedule) noexcept nogil
    # Makes the list topological. Or, now and then, decodes it as it is and returns False.
    cdef bint prepare(self, Schedule* schedule, tick_t cutoff) noexcept nogil
    cdef void decode_each(self, Schedule** schedules, int count, tick_t cutoff,
                          bint looks_ahead) noexcept nogil
    # Both, for one list.
    cdef void decode(self, Schedule* schedule, bint looks_ahead) noexcept nogil
    # FBI on the first children, where they are decoded. Each then has the form of a member, and so
    # may its twin.
    cdef void improve(self, int count) noexcept nogil
    # Gives the child the form of a member, with no more passes than that takes.
    cdef void justify_or_sort(self) noexcept nogil
