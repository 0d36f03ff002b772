cimport cython
from libc.stdint cimport uint8_t

from ..base.common cimport index_t, tick_t
from ..base.memory cimport Memory
from ..network.network cimport Graph, Network


# It is settled when it is made, and never changes.
@cython.final
cdef class LagrangianPrices:
    cdef readonly tick_t bound
    cdef readonly bint met_budgets      # some round's modes did
    cdef readonly bint is_unaffordable  # no modes can

    cdef Network network
    cdef Memory memory
    cdef const Graph* graph
    cdef double* price    # per card
    # Means over the rounds.
    cdef double* length   # per activity
    cdef double* work     # per resource, in time at its peak capacity
    # The weights.
    cdef double* path_multiplier  # per activity: of a tick of its duration
    cdef double* resource_multiplier     # per resource: of a tick of its work
    cdef double* budget_multiplier     # per budget: of a unit
    cdef double offset    # the weighted heads, lags and tails
    # Working space.
    cdef double* left     # per budget
    cdef double* finish   # per activity, as are the next two
    cdef double* flow
    cdef uint8_t* is_source
    cdef double* share    # per arc, then per end, then per resource

    # The part of a mode's price that is for the budgets.
    cdef double budget_price(self, index_t mode) noexcept

    cdef double* _allocate(self, size_t count) except NULL
    cdef void _optimise_multipliers(self) noexcept
    cdef void _choose_cheapest_modes(self, double rate) noexcept
    cdef double _resource_price(self, index_t mode) noexcept
    cdef void _update_weights(self, double rate) noexcept
    cdef void _forward_pass(self, double width) noexcept
    cdef void _spread_flow_backward(self) noexcept
