"""Forward-backward improvement (FBI)."""

from ..base.common cimport (
    BACKWARD, NEVER, copy_list, copy_schedule, is_ahead, is_late, swap_schedules,
)
from ..network.network cimport has_calendar


cdef bint is_draft(Decoder decoder, const Schedule* schedule) noexcept nogil:
    """Where the capacity varies, only a forward pass says how long a backward one really is."""
    return schedule.direction == BACKWARD and has_calendar(decoder.graph)


cdef bint reverse(Decoder decoder, Schedule* schedule) noexcept nogil:
    """The first pass in the other direction."""
    # A draft may begin before real time 0, so only its order can be trusted.
    cdef bint overruns = is_draft(decoder, schedule) and schedule.makespan > schedule.anchor
    decoder.lists.turn(schedule)
    return decoder.serial_any(schedule, NEVER, 0) if overruns else decoder.shift(schedule)


cdef void fbi_rounds(Decoder decoder, Schedule* schedule, Schedule* spare,
                     int rounds) noexcept nogil:
    cdef int _
    if schedule.direction == BACKWARD:  # it is halfway through a round
        rounds = rounds - 1 if reverse(decoder, schedule) else 0
    for _ in range(rounds):
        copy_schedule(spare, schedule, decoder.graph.size)
        if not (reverse(decoder, spare) and reverse(decoder, spare)) or is_ahead(schedule, spare):
            return
        swap_schedules(schedule, spare)
        if not is_ahead(schedule, spare):
            return


cdef void fbi_alternating(Decoder decoder, Schedule** schedules, Schedule** twins, int count,
                          int passes, tick_t record) noexcept nogil:
    cdef Schedule* gaining[LITTER]
    cdef Schedule* trials[LITTER]
    cdef int left = 0, i
    for i in range(count):
        twins[i].makespan = NEVER
        if is_draft(decoder, schedules[i]) and not reverse(decoder, schedules[i]):
            continue
        decoder.lists.turn(schedules[i])
        if passes > 0 or schedules[i].makespan < record:
            gaining[left], trials[left], left = schedules[i], twins[i], left + 1
    while left:
        for i in range(left):
            if decoder.shifts_plainly:
                copy_list(trials[i], gaining[i], decoder.graph.size)
            else:
                copy_schedule(trials[i], gaining[i], decoder.graph.size)
        decoder.shift_each(trials, left)
        count, left, passes = left, 0, passes - 1
        for i in range(count):
            if is_ahead(trials[i], gaining[i]):
                decoder.lists.turn(trials[i])
                swap_schedules(gaining[i], trials[i])
                trials[i].makespan = NEVER
                if passes > 0 or gaining[i].makespan < record:
                    gaining[left], trials[left], left = gaining[i], trials[i], left + 1
            elif trials[i].makespan != NEVER:
                decoder.lists.mirror(trials[i])


cdef void fbi_anchored(Decoder decoder, Schedule* schedule, Schedule* twin) noexcept nogil:
    twin.makespan = NEVER
    if is_draft(decoder, schedule) and not reverse(decoder, schedule):
        return
    decoder.lists.turn(schedule)
    while schedule.makespan > decoder.graph.critical_path or schedule.infeasibility:
        copy_schedule(twin, schedule, decoder.graph.size)
        twin.anchor = max(0, schedule.makespan - 1)
        if is_late(schedule):  # what is not due must be free to get out of the way
            twin.anchor = min(schedule.makespan + schedule.infeasibility, decoder.graph.horizon)
        if not decoder.serial_any(twin, NEVER, 0):
            return
        if twin.makespan > twin.anchor and not is_late(schedule):
            twin.infeasibility = schedule.infeasibility
            decoder.lists.turn(twin)
            return
        if not reverse(decoder, twin):
            return
        decoder.lists.turn(twin)
        if not is_ahead(twin, schedule):
            return
        swap_schedules(schedule, twin)
        twin.makespan = NEVER
