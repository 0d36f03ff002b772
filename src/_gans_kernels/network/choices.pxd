# A schedule's modes, what they leave of the budgets, and how far it is from being allowed.
from libc.math cimport ceil

from ..base.common cimport FORWARD, NEVER, OVERSPENT, Schedule, amount_t, index_t, tick_t
from ..base.memory cimport Memory
from .plan cimport Choices, Plan, has_calendar, has_modes


cdef inline const amount_t* costs_of(const Choices* choices, index_t mode) noexcept nogil:
    return choices.cost + <size_t>(mode - choices.begin[0]) * choices.budgets


cdef inline void set_mode(const Plan* plan, Schedule* schedule, index_t j,
                          index_t mode) noexcept nogil:
    cdef const amount_t* old = costs_of(&plan.choices, schedule.mode[j])
    cdef const amount_t* new = costs_of(&plan.choices, mode)
    cdef int b
    for b in range(plan.choices.budgets):
        schedule.left[b] += old[b] - new[b]
    schedule.mode[j], schedule.duration[j] = mode, plan.duration[mode]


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
cdef inline tick_t lateness_of(const Plan* plan, const Schedule* schedule,
                               index_t j) noexcept nogil:
    cdef tick_t end = schedule.makespan
    cdef tick_t due = plan.due[schedule.mode[j] if has_modes(plan) else j]
    if schedule.direction == FORWARD:
        return schedule.start[j] + schedule.duration[j] - due
    return (max(end, schedule.anchor) if has_calendar(plan) else end) - schedule.start[j] - due


# Sets the `fault` of a whole schedule.
cdef inline void assess(const Plan* plan, Schedule* schedule) noexcept nogil:
    cdef double excess = overrun(&plan.choices, schedule)
    cdef int i
    schedule.fault = 0
    if excess > 0:
        schedule.fault = OVERSPENT + <tick_t>ceil(excess * 1e12)
        return
    for i in range(plan.pressed_count):
        schedule.fault = max(schedule.fault, lateness_of(plan, schedule, plan.pressed[i]))


# Gives a schedule its durations: the plan's, or room for modes of its own, each at its first.
cdef inline int equip(Schedule* schedule, const Plan* plan, Memory memory) except -1:
    cdef const Choices* choices = &plan.choices
    cdef int j, b
    schedule.duration = plan.duration
    if not has_modes(plan):
        return 0
    schedule.choice_bytes = (plan.size + choices.budgets) * 8 + plan.size * sizeof(index_t)
    schedule.duration = <tick_t*>memory.take(schedule.choice_bytes, 1)
    schedule.left = schedule.duration + plan.size
    schedule.mode = <index_t*>(schedule.left + choices.budgets)
    for b in range(choices.budgets):
        schedule.left[b] = choices.budget[b]
    for j in range(plan.size):
        schedule.mode[j], schedule.duration[j] = choices.begin[j], plan.duration[choices.begin[j]]
        for b in range(choices.budgets):
            schedule.left[b] -= costs_of(choices, choices.begin[j])[b]
    return 0


# Its list has room for one more entry, as `cross_window` needs.
cdef inline Schedule new_schedule(const Plan* plan, Memory memory) except *:
    cdef Schedule schedule = Schedule(
        order=<index_t*>memory.take(plan.size + 1, sizeof(index_t)),
        start=<tick_t*>memory.take(plan.size, sizeof(tick_t)),
        makespan=NEVER, fault=0, anchor=0, direction=FORWARD,
        choice_bytes=0, duration=NULL, left=NULL, mode=NULL,
    )
    equip(&schedule, plan, memory)
    return schedule
