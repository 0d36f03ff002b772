# A schedule's modes, what they leave of the budgets, and how far it is from being allowed.
from libc.math cimport ceil
from libc.stdint cimport int64_t

from ..base.common cimport FORWARD, NEVER, OVERSPENT, Schedule, amount_t, index_t, tick_t
from ..base.memory cimport Memory
from .network cimport Choices, Graph, has_calendar, has_modes


cdef inline index_t card_of(const Schedule* schedule, index_t j) noexcept nogil:
    return schedule.mode[j] if schedule.choice_bytes else j


cdef inline const amount_t* costs_of(const Choices* choices, index_t mode) noexcept nogil:
    return choices.cost + <size_t>(mode - choices.begin[0]) * choices.budgets


cdef inline void set_mode(const Graph* graph, Schedule* schedule, index_t j,
                          index_t mode) noexcept nogil:
    cdef const amount_t* old = costs_of(&graph.choices, schedule.mode[j])
    cdef const amount_t* new = costs_of(&graph.choices, mode)
    cdef int b
    for b in range(graph.choices.budgets):
        schedule.left[b] += old[b] - new[b]
    schedule.mode[j], schedule.duration[j] = mode, graph.duration[mode]


# Gives these activities of the child the modes that they have in the parent.
cdef inline void inherit_modes(const Graph* graph, Schedule* child, const Schedule* parent,
                               const index_t* activities, int count) noexcept nogil:
    cdef int i
    for i in range(min(count, graph.mode_slots)):
        if child.mode[activities[i]] != parent.mode[activities[i]]:
            set_mode(graph, child, activities[i], parent.mode[activities[i]])


# From modes as Python numbers them, from 0 for each activity. One that is -1 stays as it is.
cdef inline void load_modes(const Graph* graph, Schedule* schedule,
                            const int64_t* modes) noexcept nogil:
    cdef index_t j
    for j in range(graph.mode_slots):
        if modes[j] >= 0:
            set_mode(graph, schedule, j, graph.choices.begin[j] + <index_t>modes[j])


cdef inline void store_modes(const Graph* graph, const Schedule* schedule,
                             int64_t* modes) noexcept nogil:
    cdef index_t j
    for j in range(graph.size):
        modes[j] = schedule.mode[j] - graph.choices.begin[j] if j < graph.mode_slots else 0


# The sum of the overruns, each as a share of the most that its budget could be asked for.
cdef inline double overrun(const Choices* choices, const Schedule* schedule) noexcept nogil:
    cdef double total = 0
    cdef int b
    for b in range(choices.budgets):
        total += max(0, -schedule.left[b]) * choices.scale[b]
    return total


cdef inline double overrun_with(const Choices* choices, const Schedule* schedule, index_t j,
                                index_t mode) noexcept nogil:
    cdef const amount_t* old = costs_of(choices, schedule.mode[j])
    cdef const amount_t* new = costs_of(choices, mode)
    cdef double total = 0
    cdef int b
    for b in range(choices.budgets):
        total += max(0, new[b] - old[b] - schedule.left[b]) * choices.scale[b]
    return total


# Whether the change takes no budget below zero, or further below it.
cdef inline bint can_afford(const Choices* choices, const Schedule* schedule, index_t j,
                            index_t mode) noexcept nogil:
    cdef const amount_t* old = costs_of(choices, schedule.mode[j])
    cdef const amount_t* new = costs_of(choices, mode)
    cdef bint fits = True
    cdef int b
    for b in range(choices.budgets):
        fits &= new[b] - old[b] <= max(0, schedule.left[b])
    return fits


# How long after its due time the activity finishes; negative if before.
cdef inline tick_t lateness_of(const Graph* graph, const Schedule* schedule,
                               index_t j) noexcept nogil:
    cdef tick_t end = schedule.makespan
    cdef tick_t due = graph.due[card_of(schedule, j)]
    if schedule.direction == FORWARD:
        return schedule.start[j] + schedule.duration[j] - due
    return (max(end, schedule.anchor) if has_calendar(graph) else end) - schedule.start[j] - due


# Sets the `infeasibility` of a whole schedule.
cdef inline void assess(const Graph* graph, Schedule* schedule) noexcept nogil:
    cdef double excess = overrun(&graph.choices, schedule)
    cdef int i
    schedule.infeasibility = 0
    if excess > 0:
        schedule.infeasibility = OVERSPENT + <tick_t>ceil(excess * 1e12)
        return
    for i in range(graph.pressed_count):
        schedule.infeasibility = max(schedule.infeasibility,
                                     lateness_of(graph, schedule, graph.pressed[i]))


# Gives a schedule its durations: the graph's, or room for modes of its own, each at its first.
cdef inline int equip(Schedule* schedule, const Graph* graph, Memory memory) except -1:
    cdef const Choices* choices = &graph.choices
    cdef int j, b
    schedule.duration = graph.duration
    if not has_modes(graph):
        return 0
    schedule.choice_bytes = (graph.size + choices.budgets) * 8 + graph.size * sizeof(index_t)
    schedule.duration = <tick_t*>memory.take(schedule.choice_bytes, 1)
    schedule.left = schedule.duration + graph.size
    schedule.mode = <index_t*>(schedule.left + choices.budgets)
    for b in range(choices.budgets):
        schedule.left[b] = choices.budget[b]
    for j in range(graph.size):
        schedule.mode[j], schedule.duration[j] = choices.begin[j], graph.duration[choices.begin[j]]
        for b in range(choices.budgets):
            schedule.left[b] -= costs_of(choices, choices.begin[j])[b]
    return 0


# Its list has room for one more entry, as `cross_interval` needs.
cdef inline Schedule new_schedule(const Graph* graph, Memory memory) except *:
    cdef Schedule schedule = Schedule(
        order=<index_t*>memory.take(graph.size + 1, sizeof(index_t)),
        start=<tick_t*>memory.take(graph.size, sizeof(tick_t)),
        makespan=NEVER, infeasibility=0, anchor=0, direction=FORWARD,
        choice_bytes=0, duration=NULL, left=NULL, mode=NULL,
    )
    equip(&schedule, graph, memory)
    return schedule
