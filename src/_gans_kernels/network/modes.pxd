# A schedule's modes, its use of the non-renewable resources, and its cost.
from libc.math cimport ceil
from libc.stdint cimport int64_t

from ..base.common cimport FORWARD, NEVER, OVERSPENT, Cost, Schedule, amount_t, index_t, tick_t
from ..base.memory cimport Memory
from .network cimport Graph, Modes, capacity_varies, has_modes


cdef inline index_t row_of(const Schedule* schedule, index_t j) noexcept nogil:
    return schedule.mode[j] if schedule.mode_bytes else j


cdef inline const amount_t* costs_of(const Modes* table, index_t mode) noexcept nogil:
    return table.cost + <size_t>(mode - table.begin[0]) * table.budgets


cdef inline void set_mode(const Graph* graph, Schedule* schedule, index_t j,
                          index_t mode) noexcept nogil:
    cdef const amount_t* old = costs_of(&graph.modes, schedule.mode[j])
    cdef const amount_t* new = costs_of(&graph.modes, mode)
    cdef int b
    for b in range(graph.modes.budgets):
        schedule.budget_left[b] += old[b] - new[b]
    schedule.mode[j], schedule.duration[j] = mode, graph.duration[mode]


# Gives these activities of the child the modes that they have in the parent.
cdef inline void inherit_modes(const Graph* graph, Schedule* child, const Schedule* parent,
                               const index_t* activities, int count) noexcept nogil:
    cdef int i
    for i in range(min(count, graph.mode_slots)):
        if child.mode[activities[i]] != parent.mode[activities[i]]:
            set_mode(graph, child, activities[i], parent.mode[activities[i]])


# Sets modes that are numbered from 0 for each activity. A mode of -1 is left unchanged.
cdef inline void load_modes(const Graph* graph, Schedule* schedule,
                            const int64_t* modes) noexcept nogil:
    cdef index_t j
    for j in range(graph.mode_slots):
        if modes[j] >= 0:
            set_mode(graph, schedule, j, graph.modes.begin[j] + <index_t>modes[j])


cdef inline void store_modes(const Graph* graph, const Schedule* schedule,
                             int64_t* modes) noexcept nogil:
    cdef index_t j
    for j in range(graph.size):
        modes[j] = schedule.mode[j] - graph.modes.begin[j] if j < graph.mode_slots else 0


# The total overspending, with each budget scaled by the most that could be spent on it.
cdef inline double budget_excess(const Modes* table, const Schedule* schedule) noexcept nogil:
    cdef double total = 0
    cdef int b
    for b in range(table.budgets):
        total += max(0, -schedule.budget_left[b]) * table.scale[b]
    return total


cdef inline double budget_excess_with(const Modes* table, const Schedule* schedule, index_t j,
                                      index_t mode) noexcept nogil:
    cdef const amount_t* old = costs_of(table, schedule.mode[j])
    cdef const amount_t* new = costs_of(table, mode)
    cdef double total = 0
    cdef int b
    for b in range(table.budgets):
        total += max(0, new[b] - old[b] - schedule.budget_left[b]) * table.scale[b]
    return total


# Whether the change takes no budget below zero, or further below it.
cdef inline bint can_afford(const Modes* table, const Schedule* schedule, index_t j,
                            index_t mode) noexcept nogil:
    cdef const amount_t* old = costs_of(table, schedule.mode[j])
    cdef const amount_t* new = costs_of(table, mode)
    cdef bint fits = True
    cdef int b
    for b in range(table.budgets):
        fits &= new[b] - old[b] <= max(0, schedule.budget_left[b])
    return fits


# In real time, whatever the schedule's direction.
cdef inline tick_t finish_of(const Graph* graph, const Schedule* schedule,
                             index_t j) noexcept nogil:
    if schedule.direction == FORWARD:
        return schedule.start[j] + schedule.duration[j]
    if capacity_varies(graph):
        return max(schedule.makespan, schedule.anchor) - schedule.start[j]
    return schedule.makespan - schedule.start[j]


cdef inline tick_t total_tardiness(const Graph* graph, const Schedule* schedule) noexcept nogil:
    cdef tick_t total = graph.end_weight * schedule.makespan
    cdef index_t i, j
    for i in range(graph.due_count):
        j = graph.with_due_date[i]
        total += graph.weight[j] * max(0, finish_of(graph, schedule, j) - graph.due_date[j])
    return total


# Sets the cost of a complete schedule.
cdef inline void assess(const Graph* graph, Schedule* schedule) noexcept nogil:
    cdef double excess = budget_excess(&graph.modes, schedule)
    cdef tick_t greatest = 0, total = 0, lateness
    cdef index_t i, j
    schedule.cost = Cost(0, schedule.makespan, 0)
    if graph.due_date != NULL:
        schedule.cost = Cost(0, total_tardiness(graph, schedule), schedule.makespan)
    if excess > 0:
        schedule.cost.violation = OVERSPENT + <tick_t>ceil(excess * 1e12)
        return
    for i in range(graph.deadline_count):
        j = graph.with_deadline[i]
        lateness = max(0, finish_of(graph, schedule, j) - graph.deadline[row_of(schedule, j)])
        greatest, total = max(greatest, lateness), min(total + lateness, NEVER)
    if greatest:
        schedule.cost = Cost(greatest, total, schedule.cost.objective)


# Gives a schedule the graph's durations, or arrays of its own with every activity in its first
# mode.
cdef inline int allocate_modes(Schedule* schedule, const Graph* graph, Memory memory) except -1:
    cdef const Modes* table = &graph.modes
    cdef int j, b
    schedule.duration = graph.duration
    if not has_modes(graph):
        return 0
    schedule.mode_bytes = (graph.size + table.budgets) * 8 + graph.size * sizeof(index_t)
    schedule.duration = <tick_t*>memory.allocate(schedule.mode_bytes, 1)
    schedule.budget_left = schedule.duration + graph.size
    schedule.mode = <index_t*>(schedule.budget_left + table.budgets)
    for b in range(table.budgets):
        schedule.budget_left[b] = table.budget[b]
    for j in range(graph.size):
        schedule.mode[j], schedule.duration[j] = table.begin[j], graph.duration[table.begin[j]]
        for b in range(table.budgets):
            schedule.budget_left[b] -= costs_of(table, table.begin[j])[b]
    return 0


# The activity list has room for one more entry, which `cross_window` needs.
cdef inline Schedule new_schedule(const Graph* graph, Memory memory) except *:
    cdef Schedule schedule = Schedule(
        activity_list=<index_t*>memory.allocate(graph.size + 1, sizeof(index_t)),
        start=<tick_t*>memory.allocate(graph.size, sizeof(tick_t)),
        makespan=NEVER, cost=Cost(NEVER, NEVER, 0), anchor=0, direction=FORWARD,
        mode_bytes=0, duration=NULL, budget_left=NULL, mode=NULL,
    )
    allocate_modes(&schedule, graph, memory)
    return schedule
