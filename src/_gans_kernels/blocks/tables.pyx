"""A project's links, modes and limits, for the building blocks."""

cimport cython

from ..network.network cimport copy_indices, copy_values


@cython.final
cdef class ProjectTables:
    def __cinit__(self, Network network not None, data, *, tick_t origin, tick_t unit,
                  tick_t horizon, pins, latest_finishes, shortages, due_dates, bint can_violate):
        """`data` is a `gans_core.model.structure.Structure`."""
        cdef Memory memory = Memory()
        cdef int size = network.graph.size, link
        self.network, self.memory, self.size = network, memory, size
        self.origin, self.unit, self.horizon, self.can_violate = origin, unit, horizon, can_violate
        self.before = copy_indices(memory, data.links.before)
        self.after = copy_indices(memory, data.links.after)
        self.link_begin = copy_indices(memory, data.links.before.searchsorted(range(size + 1)))
        self.predecessor_count = <index_t*>memory.allocate(size, sizeof(index_t))
        for link in range(self.link_begin[size]):
            self.predecessor_count[self.after[link]] += 1
        self.pinned, self.pinned_count = copy_indices(memory, data.pinned), len(data.pinned)
        self.pin, self.begin = copy_values(memory, pins), copy_indices(memory, data.begin)
        self.duration = copy_values(memory, data.durations)
        self.latest_finish = copy_values(memory, latest_finishes)
        self.shortage = copy_values(memory, shortages)
        self.cost, self.budget_count = copy_values(memory, data.costs.ravel()), len(data.budgets)
        self.budget = <amount_t*>memory.allocate(self.budget_count, sizeof(amount_t))
        if due_dates is not None:
            self.due_date = copy_values(memory, due_dates.times)
            self.weight = copy_values(memory, due_dates.weights)
        for b, amount in enumerate(data.budgets):
            self.budget[b] = amount

    cdef (tick_t, tick_t) assess(self, const tick_t* starts, const int64_t* modes) noexcept nogil:
        cdef tick_t makespan = 0, lateness = 0, tardiness = 0, finish
        cdef amount_t excess = 0, spent
        cdef Py_ssize_t row
        cdef int j, b
        for j in range(self.size):
            row = j if modes == NULL else self.begin[j] + modes[j]
            finish = starts[j] + self.duration[row]
            makespan = max(makespan, finish)
            if self.can_violate:
                lateness = max(lateness, finish - self.latest_finish[row])
                excess += self.shortage[row]
        for j in range(self.size if self.weight != NULL else 0):
            row = j if modes == NULL else self.begin[j] + modes[j]
            tardiness += self.weight[j] * max(0, starts[j] + self.duration[row] - self.due_date[j])
        for b in range(self.budget_count):
            spent = 0
            for j in range(self.size):
                row = j if modes == NULL else self.begin[j] + modes[j]
                spent += self.cost[row * self.budget_count + b]
            excess += max(0, spent - self.budget[b])
        excess += max(lateness, makespan - self.horizon)
        return (makespan if self.weight == NULL else tardiness), excess
