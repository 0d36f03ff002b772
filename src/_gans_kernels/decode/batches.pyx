"""Justifies rows of NumPy arrays, outside any search."""

from libc.stdint cimport INT64_MAX, int64_t
from libc.string cimport memcmp, memcpy

from ..base.common cimport NEVER, Schedule, tick_t
from ..base.timer cimport Timer
from ..network.modes cimport new_schedule
from ..network.network cimport Network, has_modes
from .decoder cimport Decoder
from .fbi cimport MOST_ROUNDS, fbi_rounds
from .lists cimport ActivityLists


cdef Decoder decoder_for(Network network, Py_ssize_t width, bint is_main_thread):
    cdef Decoder decoder = Decoder(network, Timer(), is_main_thread)
    if has_modes(&network.graph) or width != network.graph.size:
        raise ValueError("the rows do not match the network")
    decoder.allowance = INT64_MAX
    return decoder


def improve_rows(Network network not None, tick_t[:, ::1] starts):
    """Applies FBI to each row in place. Rows must be feasible, and end within the horizon."""
    cdef Decoder decoder = decoder_for(network, starts.shape[1], True)
    cdef int size = network.graph.size
    cdef Schedule schedule = new_schedule(decoder.graph, decoder.memory)
    cdef Schedule spare = new_schedule(decoder.graph, decoder.memory)
    cdef Py_ssize_t row
    with nogil:
        for row in range(starts.shape[0]):
            decoder.lists.load(&schedule, &starts[row, 0])
            fbi_rounds(decoder, &schedule, &spare, MOST_ROUNDS)
            if decoder.stop_check.stopped:
                break
            memcpy(&starts[row, 0], schedule.start, size * sizeof(tick_t))
    decoder.timer.raise_pending()


def justify_row(Network network not None, tick_t[::1] starts, bint late, int passes):
    """Justifies one feasible schedule in place, left or right, and returns the passes it took.

    One pass is enough, unless a successor may start first. Then it repeats while anything moves.
    """
    cdef Decoder decoder = decoder_for(network, starts.shape[0], False)
    cdef int size = network.graph.size
    cdef size_t width = size * sizeof(tick_t)
    cdef Schedule schedule = new_schedule(decoder.graph, decoder.memory)
    cdef bint moves = True
    decoder.allowance = passes
    with nogil:
        while moves:
            decoder.lists.load(&schedule, &starts[0])
            if late:
                decoder.lists.mirror_and_sort(&schedule)
            if not decoder.justify(&schedule):
                break
            if late:
                decoder.lists.mirror_and_sort(&schedule)
            moves = decoder.needs_repair and memcmp(&starts[0], schedule.start, width)
            memcpy(&starts[0], schedule.start, width)
    return passes - decoder.allowance


def decode_hint_row(Network network not None, tick_t[::1] starts, int passes):
    """Turns any times from 0 to 2^60 into a schedule in place, and returns the passes it took.

    One pass is enough. Where a successor may start first, more can keep closer to the hint.
    """
    cdef Decoder decoder = decoder_for(network, starts.shape[0], False)
    cdef Schedule schedule = new_schedule(decoder.graph, decoder.memory)
    decoder.allowance = passes
    with nogil:
        decoder.lists.load(&schedule, &starts[0])
        if not decoder.needs_repair:  # otherwise that follows the passes that keep the order
            decoder.lists.make_topological(&schedule)
        decoder.serial_from_guess(&schedule, NEVER, passes - 1)
    memcpy(&starts[0], schedule.start, network.graph.size * sizeof(tick_t))
    return passes - decoder.allowance


def sort_row(Network network not None, const tick_t[::1] times, int64_t[::1] order):
    """Lists the activities by these times, from 0 to 2^60, as far as their arcs allow."""
    cdef ActivityLists lists = ActivityLists(network)
    cdef int size = network.graph.size, i
    cdef Schedule schedule = new_schedule(lists.graph, lists.memory)
    if not times.shape[0] == order.shape[0] == size:
        raise ValueError("the arrays do not match the network")
    lists.load(&schedule, &times[0])
    lists.make_topological(&schedule)
    for i in range(size):
        order[i] = schedule.activity_list[i]
