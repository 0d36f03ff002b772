"""Decoding and justifying rows that Python holds, outside any search."""

from libc.stdint cimport INT64_MAX, int64_t
from libc.string cimport memcmp, memcpy

from ..base.common cimport NEVER, Schedule, index_t, tick_t
from ..base.watch cimport Watch
from ..network.choices cimport new_schedule
from ..network.network cimport Network, View, has_modes
from ..network.precedence cimport ready_time
from .decoder cimport Decoder
from .fbi cimport fbi_rounds
from .lists cimport Lists

# Far more than FBI needs; it keeps the cost from depending on the size of the times.
cdef int MOST_ROUNDS = 100


cdef Decoder decoder_for(Network network, Py_ssize_t width, bint leads=True):
    """For rows of this width. Only the caller's thread `leads`."""
    cdef Decoder decoder = Decoder(network, Watch(), leads)
    if has_modes(&network.graph) or width != network.graph.size:
        raise ValueError("the rows do not match the network")
    decoder.allowance = INT64_MAX
    return decoder


cdef bint read_order(const int64_t* row, index_t* order, int64_t* met_in, int64_t stamp,
                     int size) noexcept nogil:
    """Copies a row if it is a permutation."""
    cdef int i
    cdef int64_t j
    for i in range(size):
        j = row[i]
        if <size_t>j >= <size_t>size or met_in[j] == stamp:
            return False
        met_in[j], order[i] = stamp, <index_t>j
    return True


cdef bint is_topological(Decoder decoder, const Schedule* schedule) noexcept nogil:
    cdef const View* view = &decoder.graph.views[schedule.direction]
    cdef int j, a
    decoder.lists.locate(schedule.order)
    for j in range(decoder.graph.size):
        for a in range(view.begin[j], view.begin[j + 1]):
            if decoder.lists.position[view.before[a]] > decoder.lists.position[j]:
                return False
    return True


def decode_rows(Network network not None, const int64_t[:, ::1] orders, tick_t[:, ::1] starts,
                bint parallel):
    """Fills `starts`, and returns how many rows came before the first that is no valid list."""
    cdef Decoder decoder = decoder_for(network, orders.shape[1])
    cdef int size = network.graph.size
    cdef Schedule schedule = new_schedule(decoder.graph, decoder.memory)
    cdef int64_t* met_in = <int64_t*>decoder.memory.take(size, sizeof(int64_t))
    cdef Py_ssize_t row = 0
    cdef bint made
    if starts.shape[1] != size or starts.shape[0] != orders.shape[0]:
        raise ValueError("the starts do not match the orders")
    with nogil:
        while row < orders.shape[0]:
            if not read_order(&orders[row, 0], schedule.order, met_in, row + 1, size):
                break
            schedule.start = &starts[row, 0]
            if parallel:
                made = is_topological(decoder, &schedule) and decoder.parallel(&schedule)
            else:
                # A predecessor that is not yet placed finishes at NEVER, which trips the cutoff.
                decoder.forget_finishes()
                made = decoder.serial(&schedule, NEVER // 2)
            if not made:
                break
            row += 1
    decoder.watch.raise_pending()
    return row


def justify_rows(Network network not None, tick_t[:, ::1] starts):
    """Improves each row in place. Rows must be feasible and end within the network's horizon."""
    cdef Decoder decoder = decoder_for(network, starts.shape[1])
    cdef int size = network.graph.size
    cdef Schedule schedule = new_schedule(decoder.graph, decoder.memory)
    cdef Schedule spare = new_schedule(decoder.graph, decoder.memory)
    cdef Py_ssize_t row
    with nogil:
        for row in range(starts.shape[0]):
            decoder.lists.adopt(&schedule, &starts[row, 0])
            fbi_rounds(decoder, &schedule, &spare, MOST_ROUNDS)
            if decoder.lookout.halted:
                break
            memcpy(&starts[row, 0], schedule.start, size * sizeof(tick_t))
    decoder.watch.raise_pending()


def shift_row(Network network not None, tick_t[::1] starts, bint late, int passes):
    """Justifies one feasible schedule in place, left or right, and returns the passes it took.

    One is enough, unless activities overtake: then it goes on while something moves.
    """
    cdef Decoder decoder = decoder_for(network, starts.shape[0], False)
    cdef int size = network.graph.size
    cdef size_t width = size * sizeof(tick_t)
    cdef Schedule schedule = new_schedule(decoder.graph, decoder.memory)
    cdef bint moves = True
    decoder.allowance = passes
    with nogil:
        while moves:
            decoder.lists.adopt(&schedule, &starts[0])
            if late:
                decoder.lists.turn(&schedule)
            if not decoder.shift(&schedule):
                break
            if late:
                decoder.lists.turn(&schedule)
            moves = decoder.needs_repair and memcmp(&starts[0], schedule.start, width)
            memcpy(&starts[0], schedule.start, width)
    return passes - decoder.allowance


def order_row(Network network not None, const tick_t[::1] times, int64_t[::1] order):
    """Lists the activities by these times, from 0 to 2^60, as far as their arcs allow."""
    cdef Lists lists = Lists(network)
    cdef int size = network.graph.size, i
    cdef Schedule schedule = new_schedule(lists.graph, lists.memory)
    if not times.shape[0] == order.shape[0] == size:
        raise ValueError("the arrays do not match the network")
    lists.adopt(&schedule, &times[0])
    lists.make_topological(&schedule)
    for i in range(size):
        order[i] = schedule.order[i]


def latest_row(Network network not None, tick_t[::1] starts):
    """Moves each activity of a feasible schedule as late as it goes within the makespan."""
    cdef Decoder decoder = decoder_for(network, starts.shape[0])
    cdef int size = network.graph.size, j, _
    cdef Schedule schedule = new_schedule(decoder.graph, decoder.memory)
    cdef tick_t end, start
    cdef bint moves
    with nogil:
        for _ in range(MOST_ROUNDS):
            decoder.lists.adopt(&schedule, &starts[0])
            decoder.lists.turn(&schedule)
            end, moves = schedule.makespan, False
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
