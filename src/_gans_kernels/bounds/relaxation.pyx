"""The paper's relaxed problem (5)-(8), in which unused capacity can be saved for later.

For a deadline T, the latest-start schedule has used the least of every resource by every time. So
the optimum is the least T at which that schedule never gets ahead of the supply. Mirrored, it
gives a second bound. Both need only be checked where the rate of use changes.
"""

cimport cython
from libc.math cimport ceil

from ..base.common cimport BACKWARD, FORWARD, amount_t, index_t, tick_t
from ..base.memory cimport Memory
from ..decode.lists cimport ActivityLists
from ..network.network cimport Graph, Network, last_not_after

# Work reaches 2^96. Doubles are exact below 2^53; past that, rounding must not raise the bound.
cdef double EXACT = 9007199254740992.0
cdef double ROUNDING_MARGIN = 1 - 1e-9


@cython.final
cdef class Relaxation:
    cdef Network network
    cdef Memory memory
    cdef const Graph* graph
    cdef double* supplied  # per step of a resource: the supply before it
    cdef double* work      # per resource: done between the far end and `since`
    cdef amount_t* rate
    cdef tick_t* since

    def __cinit__(self, Network network not None):
        cdef const Graph* graph = &network.graph
        cdef int k, step
        self.network, self.graph, self.memory = network, graph, Memory()
        self.supplied = <double*>self.memory.allocate(graph.step_begin[graph.resources],
                                                      sizeof(double))
        self.work = <double*>self.memory.allocate(graph.resources, sizeof(double))
        self.rate = <amount_t*>self.memory.allocate(graph.resources, sizeof(amount_t))
        self.since = <tick_t*>self.memory.allocate(graph.resources, sizeof(tick_t))
        for k in range(graph.resources):
            for step in range(graph.step_begin[k], graph.step_begin[k + 1] - 1):
                self.supplied[step + 1] = self._supply_in(step, graph.step_time[step + 1])

    cdef inline double _supply_in(self, int step, tick_t time) noexcept:
        cdef double level = self.graph.step_level[step]
        return self.supplied[step] + level * (time - self.graph.step_time[step])

    cdef double _supply(self, int k, tick_t time) noexcept:
        cdef int first = self.graph.step_begin[k], count = self.graph.step_begin[k + 1] - first
        cdef int step = first + last_not_after(self.graph.step_time + first, count, time)
        return self._supply_in(step, time)

    cdef tick_t _time_to_supply(self, int k, double amount) noexcept:
        cdef int low = self.graph.step_begin[k], high = self.graph.step_begin[k + 1], middle
        if amount >= EXACT:
            amount *= ROUNDING_MARGIN
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (middle, high) if self.supplied[middle] < amount else (low, middle)
        return self.graph.step_time[low] + <tick_t>ceil(
            (amount - self.supplied[low]) / self.graph.step_level[low]
        )

    cdef tick_t _pass(self, index_t j, tick_t time, int sign, int direction) noexcept:
        """Sweeps on to `time`, counted from the end in `direction`, at which j begins or ends."""
        cdef const Graph* graph = self.graph
        cdef tick_t bound = 0, end
        cdef int use, k
        for use in range(graph.use_begin[j], graph.use_begin[j + 1]):
            k = graph.use_resource[use]
            if self.rate[k] and self.since[k] > time:
                self.work[k] += <double>self.rate[k] * (self.since[k] - time)
                if direction == FORWARD:
                    end = self._time_to_supply(k, self.work[k]) + time
                else:
                    end = self._time_to_supply(k, self._supply(k, time) + self.work[k])
                bound = max(bound, end)
            self.rate[k] += sign * graph.use_amount[use]
            self.since[k] = time
        return bound

    def makespan(self, bint mirrored):
        cdef const Graph* graph = self.graph
        cdef int size = graph.size, direction = BACKWARD if mirrored else FORWARD, j, k
        cdef ActivityLists lists = ActivityLists(self.network)
        cdef Memory memory = Memory()
        cdef tick_t* begins = <tick_t*>memory.allocate(size, sizeof(tick_t))
        cdef tick_t* ends = <tick_t*>memory.allocate(size, sizeof(tick_t))
        cdef index_t* by_begin = <index_t*>memory.copy(graph.topological, size, sizeof(index_t))
        cdef index_t* by_end = <index_t*>memory.copy(graph.topological, size, sizeof(index_t))
        cdef tick_t bound = graph.critical_path
        cdef int begun = size - 1, ended = size - 1
        for j in range(size):
            begins[j] = graph.views[direction].activities[j].tail
            ends[j] = begins[j] - graph.duration[j]
        lists.sort(by_begin, begins, graph.critical_path)
        lists.sort(by_end, ends, graph.critical_path)
        for k in range(graph.resources):
            self.work[k] = 0
        while ended >= 0:
            if begun >= 0 and begins[by_begin[begun]] >= ends[by_end[ended]]:
                j, begun = by_begin[begun], begun - 1
                bound = max(bound, self._pass(j, begins[j], 1, direction))
            else:
                j, ended = by_end[ended], ended - 1
                bound = max(bound, self._pass(j, ends[j], -1, direction))
        return bound

    def work_of_each(self):
        """The work content of each resource. Call `makespan` first."""
        return [self.work[k] for k in range(self.graph.resources)]

    def left_over(self, tick_t makespan):
        """What each resource has not used by then. Call `makespan` first."""
        return [self._supply(k, makespan) - self.work[k] for k in range(self.graph.resources)]
