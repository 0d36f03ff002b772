"""Decodes and justifies rows of NumPy arrays, outside any search."""

cimport cython
from libc.stdint cimport INT64_MAX, int64_t, uint64_t
from libc.string cimport memcmp, memcpy

from ..base.common cimport FORWARD, NEVER, Schedule, index_t, tick_t
from ..base.timer cimport Timer
from ..network.modes cimport new_schedule
from ..network.network cimport Network, View, has_modes
from ..profile.profile cimport MAX_LANES
from .decoder cimport Decoder
from .fbi cimport fbi_rounds
from .lists cimport ActivityLists

# Far more than FBI needs; it keeps the cost from depending on the size of the times.
cdef int MOST_ROUNDS = 100


cdef Decoder decoder_for(Network network, Py_ssize_t width, bint is_main_thread):
    cdef Decoder decoder = Decoder(network, Timer(), is_main_thread)
    if has_modes(&network.graph) or width != network.graph.size:
        raise ValueError("the rows do not match the network")
    decoder.allowance = INT64_MAX
    return decoder


@cython.final
cdef class OrderReader:
    """Checks activity lists that come from the user."""

    cdef const View* view
    cdef int size
    cdef int64_t stamp    # grows with each row, so that `places` need not be cleared
    cdef int64_t* places  # per activity, the stamp plus its position in the list

    def __cinit__(self, Decoder decoder not None):
        self.view, self.size = &decoder.views[FORWARD], decoder.graph.size
        self.places = <int64_t*>decoder.memory.allocate(self.size, sizeof(int64_t))

    cdef bint read(self, const int64_t* row, index_t* order) noexcept nogil:
        """Copies the row, and says whether it is a permutation that keeps precedence."""
        cdef int64_t* places = self.places
        cdef const index_t* before = self.view.before
        cdef const index_t* after = self.view.after
        cdef int64_t stamp = self.stamp + self.size, size = self.size, wrong = 0, i, j
        self.stamp = stamp
        for i in range(size):
            j = row[i]
            if <uint64_t>j >= <uint64_t>size:
                return False
            places[j], order[i] = stamp + i, <index_t>j
        for j in range(size):  # each fault sets the sign, which spares a branch
            wrong |= places[j] - stamp
        for i in range(self.view.begin[size]):
            wrong |= places[after[i]] - places[before[i]]
        return wrong >= 0


def decode_rows(Network network not None, const int64_t[:, ::1] orders, tick_t[:, ::1] starts,
                bint parallel):
    """Fills `starts`, and returns how many rows came before the first that is no valid list."""
    cdef Decoder decoder = decoder_for(network, orders.shape[1], True)
    cdef OrderReader reader = OrderReader(decoder)
    cdef int width = min(orders.shape[0], 1 if parallel else decoder.lane_count), count = width, i
    cdef Schedule schedules[MAX_LANES]
    cdef Schedule* each[MAX_LANES]
    cdef Py_ssize_t row = 0
    if starts.shape[1] != network.graph.size or starts.shape[0] != orders.shape[0]:
        raise ValueError("the starts do not match the orders")
    for i in range(width):
        schedules[i], each[i] = new_schedule(decoder.graph, decoder.memory), &schedules[i]
    with nogil:
        while count == width > 0 and not decoder.stop_check.stopped:
            count = 0
            while count < width and row < orders.shape[0]:
                if not reader.read(&orders[row, 0], schedules[count].activity_list):
                    break
                schedules[count].start, count, row = &starts[row, 0], count + 1, row + 1
            if parallel and count:
                decoder.parallel_sgs(each[0])
            else:
                decoder.serial_each(each, count, NEVER, NULL)
    decoder.timer.raise_pending()
    return row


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
