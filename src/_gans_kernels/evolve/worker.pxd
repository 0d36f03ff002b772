cimport cython
from libc.stdint cimport int64_t

from ..base.common cimport Schedule, tick_t
from ..base.rng cimport Rng
from ..decode.decoder cimport Decoder
from ..decode.fbi cimport FbiVariant
from ..network.network cimport Graph
from ..operators.blocks cimport Blocks
from ..operators.crossovers cimport Crossovers
from ..operators.due_dates cimport Projects
from ..operators.genes cimport Loads
from .individual cimport Individual
from .populations cimport Populations
from .settings cimport OPERATOR_COUNT, Operator, OperatorCounts, Settings

cdef enum:
    MAX_TABU = 256


# One thread's decoder, operators and buffers, and the steps that all tasks share.
@cython.final
cdef class Worker:
    cdef Populations populations
    cdef Decoder decoder
    cdef Crossovers crossovers
    cdef Blocks blocks
    cdef Projects projects  # None without due dates
    cdef FbiVariant fbi
    cdef tick_t fbi_gate  # see `FbiVariant`
    cdef const Graph* graph
    cdef const Settings* settings
    cdef const Loads* loads
    cdef Rng rng
    cdef const Schedule* incumbent  # as it was when the batch began
    cdef Individual** places  # the current task's: each child, followed by its counterpart
    cdef Schedule* child  # see `select_child`
    cdef Schedule* counterpart
    cdef Schedule current, best  # used by the tabu search
    cdef Operator origin
    cdef int64_t uncounted  # the allowance at the last call of `count_passes`
    cdef OperatorCounts counts[<int>OPERATOR_COUNT]
    cdef tick_t tabu[MAX_TABU]

    cdef void begin(self, Individual** places, Rng rng, int64_t allowance,
                    const Schedule* incumbent) noexcept nogil
    # Points `child` and `counterpart` at the places of the child with this number.
    cdef void select_child(self, int number) noexcept nogil
    # Adds these calls to an operator's counts, with the passes made since the last count.
    cdef void count_passes(self, Operator operator, int calls) noexcept nogil
    cdef bint chance(self, double probability) noexcept nogil
    # Draws whether to work from the other end. With two directions, half the tasks do so already.
    cdef bint draws_mirror(self) noexcept nogil
    # The longest makespan that is worth decoding to the end, given this schedule.
    cdef tick_t cutoff_for(self, const Schedule* schedule) noexcept nogil
    # Makes the list precedence-feasible; or sometimes decodes it as it is, and returns False.
    cdef bint prepare(self, Schedule* schedule, tick_t cutoff) noexcept nogil
    cdef void decode_each(self, Schedule** schedules, int count, tick_t cutoff,
                          bint looks_ahead) noexcept nogil
    # Prepares and decodes one list.
    cdef void decode(self, Schedule* schedule, bint looks_ahead) noexcept nogil
    # Applies FBI to the first children. Each can then join a population, as can its counterpart.
    cdef void improve(self, int count) noexcept nogil
    # Makes the child fit to join a population, with no more passes than that takes.
    cdef void justify_or_sort(self) noexcept nogil
