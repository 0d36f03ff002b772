cimport cython
from libc.stdint cimport uint8_t

from ..base.common cimport index_t, tick_t
from ..base.memory cimport Memory
from ..network.network cimport Graph, Network


# Everything is computed when it is made, and never changes.
@cython.final
cdef class LagrangianPrices:
    cdef readonly tick_t bound
    cdef readonly bint met_budgets      # the cheapest modes of some round kept the budgets
    cdef readonly bint is_unaffordable  # it is proved that no modes keep them

    cdef Network network
    cdef Memory memory
    cdef const Graph* graph
    cdef double* price    # per row
    # The next two are means over the rounds.
    cdef double* length   # the duration of each activity
    cdef double* work     # per resource, in time at its peak capacity
    # The Lagrangian multipliers.
    cdef double* path_multiplier  # per activity, for a tick of its duration
    cdef double* resource_multiplier     # per resource, for a tick of its work
    cdef double* budget_multiplier     # per budget, for a unit
    cdef double offset    # the weighted heads, lags and tails
    # Working space.
    cdef double* left     # what is left of each budget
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
