"""Prices for modes, from a relaxed problem: the makespan covers every path and each resource's
work, and the budgets hold.

In each round every activity takes its cheapest mode. Then the paths and resources that this makes
longest gain weight, and a budget that it overdraws gets dearer. The weights are a Lagrangian
multiplier, so each round also gives a lower bound.
"""

cimport cython
from libc.math cimport INFINITY, ceil, sqrt

from ..base.common cimport BACKWARD, FORWARD, NEVER, amount_t
from ..network.choices cimport costs_of
from ..network.network cimport OF_BEFORE, OF_OWN, Choices, View, has_modes

cdef int MOST_ROUNDS = 200
cdef double MOST_STEPS = 2e7  # in all the rounds
cdef double SHAVE = 1e-9      # of the sums, so that rounding cannot raise the bound
cdef double TOLL_STEP = 2
cdef double ROUNDING = 0.45   # in mean durations: paths this near the longest get some weight
cdef double WASTE = 1.05      # a resource's work takes this much longer than it need


cdef inline double fold(double* greatest, double value, double width) noexcept:
    """A maximum, rounded where the two are within `width`. Returns the share that is `value`'s."""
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
        self.price, self.length = self._take(graph.cards), self._take(size)
        self.work, self.rent = self._take(graph.resources), self._take(graph.resources)
        self.urgency, self.finish, self.flow = self._take(size), self._take(size), self._take(size)
        self.toll, self.left = self._take(graph.choices.budgets), self._take(graph.choices.budgets)
        self.share = self._take(graph.views[FORWARD].begin[size] + size + graph.resources)
        self.is_source = <uint8_t*>self.memory.take(size, 1)
        for i in range(graph.views[BACKWARD].end_count):
            self.is_source[graph.views[BACKWARD].ends[i]] = True
        self._settle()

    cdef double* _take(self, size_t count) except NULL:
        return <double*>self.memory.take(count, sizeof(double))

    cdef void _settle(self) noexcept:
        cdef const Graph* graph = self.graph
        cdef const Choices* choices = &graph.choices
        cdef double steps = (
            graph.use_begin[graph.cards] + graph.cards * (1.0 + choices.budgets)
            + graph.views[FORWARD].begin[graph.size]
        )
        cdef double usual = graph.critical_path + 1.0, step
        cdef int number, b
        for b in range(choices.budgets):
            self.toll[b] = 0.3 * usual * choices.scale[b]
        for number in range(1, max(3, <int>min(MOST_ROUNDS, MOST_STEPS / steps)) + 1):
            self._buy(2.0 / (number + 1))
            self._reweigh(max(0.1, 1.0 / number))
            for b in range(choices.budgets):
                step = -TOLL_STEP * self.left[b] * choices.scale[b] / sqrt(sqrt(number))
                step = max(-0.5, min(step, 0.5))
                self.toll[b] *= (1 + step) / (1 - step)
                self.toll[b] = max(1e-4, min(self.toll[b] / usual / choices.scale[b], 1e4))
                self.toll[b] *= usual * choices.scale[b]

    cdef void _buy(self, double rate) noexcept:
        """Prices the modes, and moves the means by `rate` towards the cheapest."""
        cdef const Graph* graph = self.graph
        cdef const Choices* choices = &graph.choices
        cdef double paid = self.offset, granted = 0, least_tolls = 0, least, tolls
        cdef index_t j, mode, best
        cdef int use, k, b
        for k in range(graph.resources):
            self.work[k] *= 1 - rate
        for b in range(choices.budgets):
            self.left[b] = choices.budget[b]
            granted += self.toll[b] * choices.budget[b]
        for j in range(graph.size):
            best, least = choices.begin[j], INFINITY
            for mode in range(choices.begin[j], choices.begin[j + 1]):
                tolls = self.tolls_of(mode)
                self.price[mode] = tolls + graph.duration[mode] * (
                    self.urgency[j] + self._rent_of(mode)
                )
                best = mode if self.price[mode] < self.price[best] else best
                least = min(least, tolls)
            paid, least_tolls = paid + self.price[best], least_tolls + least
            self.length[j] += rate * (graph.duration[best] - self.length[j])
            for use in range(graph.use_begin[best], graph.use_begin[best + 1]):
                k = graph.use_resource[use]
                self.work[k] += rate * graph.duration[best] * graph.use_amount[use] / graph.peak[k]
            for b in range(choices.budgets):
                self.left[b] -= costs_of(choices, best)[b]
        paid -= granted + SHAVE * (abs(paid) + granted + graph.horizon)
        self.bound = max(self.bound, <tick_t>ceil(max(0, min(paid, <double>graph.horizon))))
        self.is_unaffordable |= least_tolls > granted * (1 + SHAVE)
        least = 0
        for b in range(choices.budgets):
            least = min(least, self.left[b])
        self.met_budgets |= least == 0

    cdef double tolls_of(self, index_t mode) noexcept:
        cdef const amount_t* costs = costs_of(&self.graph.choices, mode)
        cdef double total = 0
        cdef int b
        for b in range(self.graph.choices.budgets):
            total += self.toll[b] * costs[b]
        return total

    cdef double _rent_of(self, index_t mode) noexcept:
        cdef const Graph* graph = self.graph
        cdef double total = 0
        cdef int use, k
        for use in range(graph.use_begin[mode], graph.use_begin[mode + 1]):
            k = graph.use_resource[use]
            total += self.rent[k] * graph.use_amount[use] / graph.peak[k]
        return total

    cdef void _reweigh(self, double rate) noexcept:
        """Moves the weights by `rate` towards each part's share in a rounded makespan."""
        cdef const Graph* graph = self.graph
        cdef const View* view = &graph.views[FORWARD]
        cdef const View* onward = &graph.views[BACKWARD]
        cdef double* of_end = self.share + view.begin[graph.size]
        cdef double* of_resource = of_end + graph.size
        cdef double width = 1e-9, makespan = -NEVER, rest = rate
        cdef int i, j, k
        for j in range(graph.size):
            width += ROUNDING * self.length[j] / graph.size
            self.urgency[j], self.flow[j] = (1 - rate) * self.urgency[j], 0
        self._follow_paths(width)
        for i in range(view.end_count):
            j = view.ends[i]
            of_end[i] = fold(&makespan, self.finish[j] + onward.cards[j].head, width)
        for k in range(graph.resources):
            of_resource[k] = fold(&makespan, WASTE * self.work[k], 3 * width)

        self.offset *= 1 - rate
        for k in range(graph.resources - 1, -1, -1):
            self.rent[k] = (1 - rate) * self.rent[k] + rest * of_resource[k]
            rest *= 1 - of_resource[k]
        for i in range(view.end_count - 1, -1, -1):
            j = view.ends[i]
            self.flow[j], rest = rest * of_end[i], rest * (1 - of_end[i])
            self.offset += self.flow[j] * onward.cards[j].head
        self._send_back()

    cdef void _follow_paths(self, double width) noexcept:
        cdef const View* view = &self.graph.views[FORWARD]
        cdef double start, value
        cdef int i, j, a
        for i in range(self.graph.size):
            j = self.graph.topological[i]
            start = view.cards[j].head if self.is_source[j] else -NEVER
            for a in range(view.begin[j], view.begin[j + 1]):
                value = self.finish[view.before[a]] + view.lag[a]
                if view.stretch != NULL:
                    value -= self.length[view.before[a]] if view.stretch[a] & OF_BEFORE else 0
                    value -= self.length[j] if view.stretch[a] & OF_OWN else 0
                self.share[a] = fold(&start, value, width)
            self.finish[j] = start + self.length[j]

    cdef void _send_back(self) noexcept:
        """Spreads the flow at the ends over the paths that lead to them."""
        cdef const View* view = &self.graph.views[FORWARD]
        cdef double rest, part
        cdef int i, j, a
        for i in range(self.graph.size - 1, -1, -1):
            j = self.graph.topological[i]
            rest = self.flow[j]
            self.urgency[j] += rest
            for a in range(view.begin[j + 1] - 1, view.begin[j] - 1, -1):
                part = rest * self.share[a]
                rest -= part
                self.flow[view.before[a]] += part
                self.offset += part * view.lag[a]
                if view.stretch != NULL:
                    self.urgency[view.before[a]] -= part if view.stretch[a] & OF_BEFORE else 0
                    self.urgency[j] -= part if view.stretch[a] & OF_OWN else 0
            self.offset += rest * view.cards[j].head
