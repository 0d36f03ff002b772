"""Prices for modes, by Lagrangian relaxation: the makespan must cover every path and each
resource's work, and the budgets must hold.

In each round every activity takes its cheapest mode. Then the multipliers of the longest paths, the
busiest resources and the overspent budgets rise. Each round also gives a lower bound.
"""

cimport cython
from libc.math cimport INFINITY, ceil, sqrt

from ..base.common cimport BACKWARD, FORWARD, NEVER, amount_t
from ..network.modes cimport costs_of
from ..network.network cimport OF_BEFORE, OF_OWN, Modes, View, has_modes

cdef int MOST_ROUNDS = 200
cdef double MOST_STEPS = 2e7  # in all the rounds
cdef double ROUNDING_MARGIN = 1e-9      # of the sums, so that rounding cannot raise the bound
cdef double SUBGRADIENT_STEP = 2
cdef double SMOOTHING = 0.45   # in mean durations: paths this near the longest get some weight
cdef double WASTE = 1.05      # a resource's work takes about this much longer than its bound


cdef inline double smooth_max(double* greatest, double value, double width) noexcept:
    """A maximum, smoothed where the two are within `width`. Returns the weight of `value` in it."""
    cdef double near = max(0, 1 - abs(value - greatest[0]) / width)
    cdef double share = 1 - near / 2 if value > greatest[0] else near / 2
    greatest[0] = max(greatest[0], value) + width * near * near / 4
    return share


@cython.final
cdef class LagrangianPrices:
    def __cinit__(self, Network network not None):
        cdef const Graph* graph = &network.graph
        cdef int size = graph.size, i
        if not has_modes(graph):
            raise ValueError("the network has no modes")
        self.network, self.graph, self.memory = network, graph, Memory()
        self.price, self.length = self._allocate(graph.rows), self._allocate(size)
        self.work, self.resource_multiplier = (
            self._allocate(graph.resources), self._allocate(graph.resources)
        )
        self.path_multiplier, self.finish, self.flow = (
            self._allocate(size), self._allocate(size), self._allocate(size)
        )
        self.budget_multiplier, self.left = (
            self._allocate(graph.modes.budgets), self._allocate(graph.modes.budgets)
        )
        self.share = self._allocate(graph.views[FORWARD].begin[size] + size + graph.resources)
        self.is_source = <uint8_t*>self.memory.allocate(size, 1)
        for i in range(graph.views[BACKWARD].end_count):
            self.is_source[graph.views[BACKWARD].ends[i]] = True
        self._optimise_multipliers()

    cdef double* _allocate(self, size_t count) except NULL:
        return <double*>self.memory.allocate(count, sizeof(double))

    cdef void _optimise_multipliers(self) noexcept:
        cdef const Graph* graph = self.graph
        cdef const Modes* table = &graph.modes
        cdef double steps = (
            graph.use_begin[graph.rows] + graph.rows * (1.0 + table.budgets)
            + graph.views[FORWARD].begin[graph.size]
        )
        cdef double usual = graph.critical_path + 1.0, step
        cdef int number, b
        for b in range(table.budgets):
            self.budget_multiplier[b] = 0.3 * usual * table.scale[b]
        for number in range(1, max(3, <int>min(MOST_ROUNDS, MOST_STEPS / steps)) + 1):
            self._choose_cheapest_modes(2.0 / (number + 1))
            self._update_weights(max(0.1, 1.0 / number))
            for b in range(table.budgets):
                step = -SUBGRADIENT_STEP * self.left[b] * table.scale[b] / sqrt(sqrt(number))
                step = max(-0.5, min(step, 0.5))
                self.budget_multiplier[b] *= (1 + step) / (1 - step)
                self.budget_multiplier[b] = (
                    max(1e-4, min(self.budget_multiplier[b] / usual / table.scale[b], 1e4))
                )
                self.budget_multiplier[b] *= usual * table.scale[b]

    cdef void _choose_cheapest_modes(self, double rate) noexcept:
        """Prices the modes, and moves the means by `rate` towards the cheapest."""
        cdef const Graph* graph = self.graph
        cdef const Modes* table = &graph.modes
        cdef double value = self.offset, available = 0, least_budget_part = 0, least, budget_part
        cdef index_t j, mode, best
        cdef int use, k, b
        for k in range(graph.resources):
            self.work[k] *= 1 - rate
        for b in range(table.budgets):
            self.left[b] = table.budget[b]
            available += self.budget_multiplier[b] * table.budget[b]
        for j in range(graph.size):
            best, least = table.begin[j], INFINITY
            for mode in range(table.begin[j], table.begin[j + 1]):
                budget_part = self.budget_price(mode)
                self.price[mode] = budget_part + graph.duration[mode] * (
                    self.path_multiplier[j] + self._resource_price(mode)
                )
                best = mode if self.price[mode] < self.price[best] else best
                least = min(least, budget_part)
            value, least_budget_part = value + self.price[best], least_budget_part + least
            self.length[j] += rate * (graph.duration[best] - self.length[j])
            for use in range(graph.use_begin[best], graph.use_begin[best + 1]):
                k = graph.use_resource[use]
                self.work[k] += rate * graph.duration[best] * graph.use_amount[use] / graph.peak[k]
            for b in range(table.budgets):
                self.left[b] -= costs_of(table, best)[b]
        value -= available + ROUNDING_MARGIN * (abs(value) + available + graph.horizon)
        self.bound = max(self.bound, <tick_t>ceil(max(0, min(value, <double>graph.horizon))))
        self.is_unaffordable |= least_budget_part > available * (1 + ROUNDING_MARGIN)
        least = 0
        for b in range(table.budgets):
            least = min(least, self.left[b])
        self.met_budgets |= least == 0

    cdef double budget_price(self, index_t mode) noexcept:
        cdef const amount_t* costs = costs_of(&self.graph.modes, mode)
        cdef double total = 0
        cdef int b
        for b in range(self.graph.modes.budgets):
            total += self.budget_multiplier[b] * costs[b]
        return total

    cdef double _resource_price(self, index_t mode) noexcept:
        cdef const Graph* graph = self.graph
        cdef double total = 0
        cdef int use, k
        for use in range(graph.use_begin[mode], graph.use_begin[mode + 1]):
            k = graph.use_resource[use]
            total += self.resource_multiplier[k] * graph.use_amount[use] / graph.peak[k]
        return total

    cdef void _update_weights(self, double rate) noexcept:
        """Moves the multipliers by `rate` towards each part's weight in a smoothed makespan."""
        cdef const Graph* graph = self.graph
        cdef const View* view = &graph.views[FORWARD]
        cdef const View* onward = &graph.views[BACKWARD]
        cdef double* of_end = self.share + view.begin[graph.size]
        cdef double* of_resource = of_end + graph.size
        cdef double width = 1e-9, makespan = -NEVER, rest = rate
        cdef int i, j, k
        for j in range(graph.size):
            width += SMOOTHING * self.length[j] / graph.size
            self.path_multiplier[j], self.flow[j] = (1 - rate) * self.path_multiplier[j], 0
        self._forward_pass(width)
        for i in range(view.end_count):
            j = view.ends[i]
            of_end[i] = smooth_max(&makespan, self.finish[j] + onward.activities[j].head, width)
        for k in range(graph.resources):
            of_resource[k] = smooth_max(&makespan, WASTE * self.work[k], 3 * width)

        self.offset *= 1 - rate
        for k in range(graph.resources - 1, -1, -1):
            self.resource_multiplier[k] = (
                (1 - rate) * self.resource_multiplier[k] + rest * of_resource[k]
            )
            rest *= 1 - of_resource[k]
        for i in range(view.end_count - 1, -1, -1):
            j = view.ends[i]
            self.flow[j], rest = rest * of_end[i], rest * (1 - of_end[i])
            self.offset += self.flow[j] * onward.activities[j].head
        self._spread_flow_backward()

    cdef void _forward_pass(self, double width) noexcept:
        cdef const View* view = &self.graph.views[FORWARD]
        cdef double start, value
        cdef int i, j, a
        for i in range(self.graph.size):
            j = self.graph.topological[i]
            start = view.activities[j].head if self.is_source[j] else -NEVER
            for a in range(view.begin[j], view.begin[j + 1]):
                value = self.finish[view.before[a]] + view.lag[a]
                if view.link_kind != NULL:
                    value -= self.length[view.before[a]] if view.link_kind[a] & OF_BEFORE else 0
                    value -= self.length[j] if view.link_kind[a] & OF_OWN else 0
                self.share[a] = smooth_max(&start, value, width)
            self.finish[j] = start + self.length[j]

    cdef void _spread_flow_backward(self) noexcept:
        """Spreads the flow at the ends over the paths that lead to them."""
        cdef const View* view = &self.graph.views[FORWARD]
        cdef double rest, part
        cdef int i, j, a
        for i in range(self.graph.size - 1, -1, -1):
            j = self.graph.topological[i]
            rest = self.flow[j]
            self.path_multiplier[j] += rest
            for a in range(view.begin[j + 1] - 1, view.begin[j] - 1, -1):
                part = rest * self.share[a]
                rest -= part
                self.flow[view.before[a]] += part
                self.offset += part * view.lag[a]
                if view.link_kind != NULL:
                    self.path_multiplier[view.before[a]] -= (
                        part if view.link_kind[a] & OF_BEFORE else 0
                    )
                    self.path_multiplier[j] -= part if view.link_kind[a] & OF_OWN else 0
            self.offset += rest * view.activities[j].head
