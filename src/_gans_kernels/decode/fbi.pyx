"""Forward-backward improvement (FBI)."""

from libc.string cimport memcpy

from ..base.common cimport (
    BACKWARD, NEVER, better, copy_list, copy_schedule, discard, is_late, swap_schedules,
)
from ..network.network cimport capacity_varies


cdef bint is_draft(Decoder decoder, const Schedule* schedule) noexcept nogil:
    """Where work is tied to real time, only a forward pass gives a backward schedule's cost."""
    return schedule.direction == BACKWARD and (
        capacity_varies(decoder.graph) or decoder.graph.due_date != NULL
    )


cdef bint reverse(Decoder decoder, Schedule* schedule) noexcept nogil:
    """Justifies the schedule in the other direction."""
    # A draft may begin before real time 0, so only its order can be trusted.
    cdef bint overruns = is_draft(decoder, schedule) and schedule.makespan > schedule.anchor
    decoder.lists.mirror_and_sort(schedule)
    return decoder.serial_any(schedule, NEVER, 0) if overruns else decoder.justify(schedule)


cdef void reverse_each(Decoder decoder, Schedule** schedules, int count) noexcept nogil:
    """The same for several of one direction. Those that have been discarded stay so."""
    cdef Schedule* mirrored[OFFSPRING_BATCH]
    cdef int waiting = 0, i
    for i in range(count):
        if schedules[i].makespan == NEVER:
            continue
        if decoder.justifies_by_serial:
            decoder.lists.mirror_and_sort(schedules[i])
            mirrored[waiting], waiting = schedules[i], waiting + 1
        else:
            reverse(decoder, schedules[i])
    decoder.justify_each(mirrored, waiting)


cdef void repeat_rounds(Decoder decoder, Schedule** schedules, Schedule** spares, int count,
                        int rounds, tick_t gate) noexcept nogil:
    cdef Schedule* gaining[OFFSPRING_BATCH]
    cdef Schedule* trials[OFFSPRING_BATCH]
    cdef int rounds_left[OFFSPRING_BATCH]
    cdef int left = 0, i
    for i in range(count):
        rounds_left[i] = rounds
        if schedules[i].direction == BACKWARD:  # it is halfway through a round
            trials[left], left, rounds_left[i] = schedules[i], left + 1, rounds - 1
    reverse_each(decoder, trials, left)
    memcpy(gaining, schedules, count * sizeof(void*))
    memcpy(trials, spares, count * sizeof(void*))
    while count:
        left = 0
        for i in range(count):
            if rounds_left[i] > 0 and gaining[i].makespan != NEVER and (
                gaining[i].cost.objective <= gate
            ):
                copy_schedule(trials[i], gaining[i], decoder.graph.size)
                gaining[left], trials[left] = gaining[i], trials[i]
                rounds_left[left], left = rounds_left[i] - 1, left + 1
        count = left
        reverse_each(decoder, trials, count)
        reverse_each(decoder, trials, count)
        for i in range(count):
            rounds_left[i] *= better(&trials[i].cost, &gaining[i].cost)
            if not better(&gaining[i].cost, &trials[i].cost):
                swap_schedules(gaining[i], trials[i])


cdef void fbi_rounds(Decoder decoder, Schedule* schedule, Schedule* spare,
                     int rounds) noexcept nogil:
    repeat_rounds(decoder, &schedule, &spare, 1, rounds, NEVER)


cdef void by_rounds(Decoder decoder, Schedule** schedules, Schedule** counterparts, int count,
                    int rounds, const Cost* _incumbent, tick_t gate) noexcept nogil:
    cdef int i
    repeat_rounds(decoder, schedules, counterparts, count, rounds, gate)
    for i in range(count):
        discard(counterparts[i])
        if schedules[i].makespan != NEVER:
            decoder.lists.sort_by_start(schedules[i])


cdef void alternating(Decoder decoder, Schedule** schedules, Schedule** counterparts, int count,
                      int rounds, const Cost* incumbent, tick_t _gate) noexcept nogil:
    cdef Schedule* gaining[OFFSPRING_BATCH]
    cdef Schedule* trials[OFFSPRING_BATCH]
    cdef int passes = 2 * rounds, left = 0, i
    for i in range(count):
        discard(counterparts[i])
        if is_draft(decoder, schedules[i]) and not reverse(decoder, schedules[i]):
            continue
        decoder.lists.mirror_and_sort(schedules[i])
        if passes > 0 or rounds and better(&schedules[i].cost, incumbent):
            gaining[left], trials[left], left = schedules[i], counterparts[i], left + 1
    while left:
        for i in range(left):
            if decoder.justifies_by_serial:
                copy_list(trials[i], gaining[i], decoder.graph.size)
            else:
                copy_schedule(trials[i], gaining[i], decoder.graph.size)
        decoder.justify_each(trials, left)
        count, left, passes = left, 0, passes - 1
        for i in range(count):
            if better(&trials[i].cost, &gaining[i].cost):
                decoder.lists.mirror_and_sort(trials[i])
                swap_schedules(gaining[i], trials[i])
                discard(trials[i])
                if passes > 0 or rounds and better(&gaining[i].cost, incumbent):
                    gaining[left], trials[left], left = gaining[i], trials[i], left + 1
            elif trials[i].makespan != NEVER:
                decoder.lists.mirror(trials[i])


cdef void anchor_sooner(Decoder decoder, Schedule* schedule, Schedule* counterpart) noexcept nogil:
    discard(counterpart)
    if is_draft(decoder, schedule) and not reverse(decoder, schedule):
        return
    decoder.lists.mirror_and_sort(schedule)
    while schedule.makespan > decoder.graph.critical_path or schedule.cost.violation:
        copy_schedule(counterpart, schedule, decoder.graph.size)
        counterpart.anchor = max(0, schedule.makespan - 1)
        if is_late(schedule):  # activities without a deadline must be free to move later
            counterpart.anchor = min(schedule.makespan + schedule.cost.violation,
                                     decoder.graph.horizon)
        if not decoder.serial_any(counterpart, NEVER, 0):
            return
        if counterpart.makespan > counterpart.anchor and not is_late(schedule):
            decoder.lists.mirror_and_sort(counterpart)
            counterpart.cost = Cost(schedule.cost.violation, counterpart.makespan, 0)
            return
        if not reverse(decoder, counterpart):
            return
        decoder.lists.mirror_and_sort(counterpart)
        if not better(&counterpart.cost, &schedule.cost):
            return
        swap_schedules(schedule, counterpart)
        discard(counterpart)


cdef void anchored(Decoder decoder, Schedule** schedules, Schedule** counterparts, int count,
                   int _rounds, const Cost* _incumbent, tick_t _gate) noexcept nogil:
    cdef int i
    for i in range(count):
        anchor_sooner(decoder, schedules[i], counterparts[i])


cdef FbiVariant fbi_variant(str name) except NULL:
    cdef FbiVariant variants[3]
    variants = [by_rounds, alternating, anchored]
    return variants[("rounds", "alternating", "anchored").index(name)]
