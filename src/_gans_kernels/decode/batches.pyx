"""Decoding and justifying a caller's rows, for `gans.decode` and `gans.justify`."""

from libc.stdint cimport INT64_MAX, int64_t
from libc.string cimport memcpy

from ..base.common cimport NEVER, Schedule, index_t, tick_t
from ..base.watch cimport Watch
from ..network.plan cimport Network, View
from .decoder cimport Decoder
from .fbi cimport justify_in_rounds

# Far more than FBI needs; it keeps the cost from depending on the size of the times.
cdef int MOST_ROUNDS = 100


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
    cdef const View* view = &decoder.plan.views[schedule.direction]
    cdef int j, a
    decoder.lists.locate(schedule.order)
    for j in range(decoder.plan.size):
        for a in range(view.begin[j], view.begin[j + 1]):
            if decoder.lists.position[view.before[a]] > decoder.lists.position[j]:
                return False
    return True


def decode_rows(Network network not None, const int64_t[:, ::1] orders, tick_t[:, ::1] starts,
                bint parallel):
    """Fills `starts`, and returns how many rows came before the first that is no valid list."""
    cdef Decoder decoder = Decoder(network, Watch())
    cdef int size = network.plan.size
    cdef Schedule schedule = decoder.memory.schedule(size)
    cdef int64_t* met_in = <int64_t*>decoder.memory.take(size, sizeof(int64_t))
    cdef Py_ssize_t row = 0
    cdef bint made
    if not (orders.shape[1] == starts.shape[1] == size and orders.shape[0] == starts.shape[0]):
        raise ValueError("the arrays do not match the network")
    decoder.allowance = INT64_MAX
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
    cdef Decoder decoder = Decoder(network, Watch())
    cdef int size = network.plan.size
    cdef Schedule schedule = decoder.memory.schedule(size)
    cdef Schedule spare = decoder.memory.schedule(size)
    cdef Py_ssize_t row
    if starts.shape[1] != size:
        raise ValueError("the array does not match the network")
    decoder.allowance = INT64_MAX
    with nogil:
        for row in range(starts.shape[0]):
            decoder.lists.adopt(&schedule, &starts[row, 0])
            justify_in_rounds(decoder, &schedule, &spare, MOST_ROUNDS)
            if decoder.lookout.halted:
                break
            memcpy(&starts[row, 0], schedule.start, size * sizeof(tick_t))
    decoder.watch.raise_pending()
