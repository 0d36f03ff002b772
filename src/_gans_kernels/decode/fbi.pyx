"""Forward-backward improvement (FBI)."""

from ..base.common cimport (
    BACKWARD, NEVER, copy_list, copy_schedule, is_ahead, is_late, swap_schedules,
)
from ..network.network cimport capacity_varies


cdef bint is_draft(Decoder decoder, const Schedule* schedule) noexcept nogil:
    """Where the capacity varies, only a forward pass says how long a backward one really is."""
    return schedule.direction == BACKWARD and capacity_varies(decoder.graph)


cdef bint reverse(Decoder decoder, Schedule* schedule) noexcept nogil:
    """The first pass in the other direction."""
    # A draft may begin before real time 0, so only its order can be trusted.
    cdef bint overruns = is_draft(decoder, schedule) and schedule.makespan > schedule.anchor
    decoder.lists.mirror_and_sort(schedule)
    return decoder.serial_any(schedule, NEVER, 0) if overruns else decoder.justify(schedule)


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


cdef void by_rounds(Decoder decoder, Schedule** schedules, Schedule** counterparts, int count,
                    int rounds, tick_t _incumbent) noexcept nogil:
    cdef int i
    for i in range(count):
        fbi_rounds(decoder, schedules[i], counterparts[i], rounds)
        counterparts[i].makespan = NEVER
        if schedules[i].makespan != NEVER:
            decoder.lists.sort_by_start(schedules[i])


cdef void alternating(Decoder decoder, Schedule** schedules, Schedule** counterparts, int count,
                      int rounds, tick_t incumbent) noexcept nogil:
    cdef Schedule* gaining[OFFSPRING_BATCH]
    cdef Schedule* trials[OFFSPRING_BATCH]
    cdef int passes = 2 * rounds, left = 0, i
    incumbent = incumbent if rounds else 0
    for i in range(count):
        counterparts[i].makespan = NEVER
        if is_draft(decoder, schedules[i]) and not reverse(decoder, schedules[i]):
            continue
        decoder.lists.mirror_and_sort(schedules[i])
        if passes > 0 or schedules[i].makespan < incumbent:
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
            if is_ahead(trials[i], gaining[i]):
                decoder.lists.mirror_and_sort(trials[i])
                swap_schedules(gaining[i], trials[i])
                trials[i].makespan = NEVER
                if passes > 0 or gaining[i].makespan < incumbent:
                    gaining[left], trials[left], left = gaining[i], trials[i], left + 1
            elif trials[i].makespan != NEVER:
                decoder.lists.mirror(trials[i])


cdef void anchor_sooner(Decoder decoder, Schedule* schedule, Schedule* counterpart) noexcept nogil:
    counterpart.makespan = NEVER
    if is_draft(decoder, schedule) and not reverse(decoder, schedule):
        return
    decoder.lists.mirror_and_sort(schedule)
    while schedule.makespan > decoder.graph.critical_path or schedule.infeasibility:
        copy_schedule(counterpart, schedule, decoder.graph.size)
        counterpart.anchor = max(0, schedule.makespan - 1)
        if is_late(schedule):  # what is not due must be free to get out of the way
            counterpart.anchor = min(schedule.makespan + schedule.infeasibility,
                                     decoder.graph.horizon)
        if not decoder.serial_any(counterpart, NEVER, 0):
            return
        if counterpart.makespan > counterpart.anchor and not is_late(schedule):
            counterpart.infeasibility = schedule.infeasibility
            decoder.lists.mirror_and_sort(counterpart)
            return
        if not reverse(decoder, counterpart):
            return
        decoder.lists.mirror_and_sort(counterpart)
        if not is_ahead(counterpart, schedule):
            return
        swap_schedules(schedule, counterpart)
        counterpart.makespan = NEVER


cdef void anchored(Decoder decoder, Schedule** schedules, Schedule** counterparts, int count,
                   int _rounds, tick_t _incumbent) noexcept nogil:
    cdef int i
    for i in range(count):
        anchor_sooner(decoder, schedules[i], counterparts[i])


cdef FbiVariant fbi_variant(str name) except NULL:
    cdef FbiVariant variants[3]
    variants = [by_rounds, alternating, anchored]
    return variants[("rounds", "alternating", "anchored").index(name)]
