# Changes of modes between passes. `price` is per row: see bounds/prices.pyx.
from ..base.common cimport Schedule, index_t
from ..base.rng cimport Rng
from ..network.network cimport Graph

# Gives each activity its cheapest mode, with noise of up to this share on the prices.
cdef void draw_modes(const Graph* graph, Schedule* schedule, const double* price, double noise,
                     Rng* rng) noexcept nogil
# Of a few changes drawn at random, makes the one that raises the price least. Returns its activity.
cdef index_t change_mode(const Graph* graph, Schedule* schedule, const double* price, int draws,
                         Rng* rng) noexcept nogil
# Changes modes, but not that of `protected`, until the budgets hold. False if it gave up.
cdef bint repair_budgets(const Graph* graph, Schedule* schedule, const double* price,
                         index_t protected, Rng* rng) noexcept nogil
