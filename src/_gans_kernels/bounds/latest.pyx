"""How late the activities of a feasible schedule can be."""

from libc.stdint cimport uint8_t
from libc.string cimport memcpy

from ..base.common cimport Schedule, copy_schedule, index_t, swap_schedules, tick_t
from ..decode.batches cimport decoder_for
from ..decode.decoder cimport Decoder
from ..network.choices cimport new_schedule
from ..network.network cimport Network
from ..network.precedence cimport ready_time

cdef enum:
    MOST_ROUNDS = 100
    PLAIN_ROUNDS = 4


cdef void repair_from(Decoder decoder, Schedule* schedule, const index_t* plain, int first,
                      uint8_t* is_repaired) noexcept nogil:
    """The list becomes `plain` up to `first`, and topological from there on."""
    cdef int size = decoder.graph.size, i
    cdef index_t* to = schedule.order + size
    decoder.lists.make_topological(schedule)
    for i in range(size):
        is_repaired[plain[i]] = i >= first
    for i in range(size - 1, -1, -1):
        if is_repaired[schedule.order[i]]:
            to -= 1
            to[0] = schedule.order[i]
    memcpy(schedule.order, plain, first * sizeof(index_t))


cdef int hasten(Decoder decoder, Schedule* schedule, Schedule* trial, const tick_t* given,
                int first, uint8_t* marks) noexcept nogil:
    """Where activities overtake, a gain takes a round to pass each such arc. One repaired list
    passes them all, but may put some activity before its `given` start. Returns the place in the
    list from which to repair next time.
    """
    cdef int size = decoder.graph.size, i
    cdef tick_t end = schedule.makespan
    cdef double gain = 0
    cdef bint is_sound
    cdef index_t j
    copy_schedule(trial, schedule, size)
    repair_from(decoder, trial, schedule.order, first, marks)
    for j in range(size):
        decoder.profile.finish[j] = schedule.start[j] + schedule.duration[j]
    if not (decoder.serial_as_chosen(trial, decoder.graph.horizon) and decoder.meets_arcs(trial)):
        return first + (size - first) // 8
    is_sound = True
    for i in range(size):
        j = schedule.order[i]
        gain += schedule.start[j] - trial.start[j]
        if end - trial.start[j] - trial.duration[j] < given[j]:
            is_sound, first = False, max(first, i + 1)
    if is_sound and gain > 0:
        swap_schedules(schedule, trial)
        schedule.makespan = end
        decoder.lists.sort_by_start(schedule)
    return first


def latest_row(Network network not None, tick_t[::1] starts):
    """Moves each activity as late as it goes within the makespan, and none the other way."""
    cdef Decoder decoder = decoder_for(network, starts.shape[0], True)
    cdef int size = network.graph.size, first = 0, j, rounds
    cdef Schedule schedule = new_schedule(decoder.graph, decoder.memory)
    cdef Schedule trial = new_schedule(decoder.graph, decoder.memory)
    cdef const tick_t* given = <tick_t*>decoder.memory.copy(&starts[0], size, sizeof(tick_t))
    cdef uint8_t* marks = <uint8_t*>decoder.memory.take(size, 1)
    cdef tick_t end, start
    cdef bint moves
    with nogil:
        for rounds in range(MOST_ROUNDS):
            decoder.lists.adopt(&schedule, &starts[0])
            decoder.lists.turn(&schedule)
            end, moves = schedule.makespan, False
            if rounds >= PLAIN_ROUNDS:
                first = hasten(decoder, &schedule, &trial, given, first, marks)
            if not decoder.shift_strictly(&schedule):
                break
            for j in range(size):
                start = end - schedule.start[j] - schedule.duration[j]
                starts[j], moves = start, moves or start != starts[j]
            if not (moves and decoder.needs_repair):
                break
    decoder.watch.raise_pending()


def leap_row(Network network not None, tick_t[::1] starts):
    """Finds for each activity of a feasible schedule the last start at which a copy of it would fit
    beside them all; its own if none is later. The network must be on breakpoints.
    """
    cdef Decoder decoder = decoder_for(network, starts.shape[0], False)
    cdef Schedule schedule = new_schedule(decoder.graph, decoder.memory)
    cdef tick_t end, fit
    cdef index_t j
    if network.path != "breakpoints":
        raise ValueError("a fit may lie past the last slot")
    decoder.lists.adopt(&schedule, &starts[0])
    decoder.lists.turn(&schedule)
    end = schedule.makespan
    decoder.open_pass(&schedule)
    for j in range(network.graph.size):
        decoder.book(&schedule, schedule.order[j], schedule.start[schedule.order[j]])
    for j in range(network.graph.size):
        fit = ready_time(decoder.profile.view, decoder.profile.finish, j)
        if fit < schedule.start[j]:
            starts[j] = max(starts[j], end - decoder.earliest_fit(j, fit) - schedule.duration[j])
