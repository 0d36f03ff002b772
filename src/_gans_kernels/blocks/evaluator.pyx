"""Decodes batches of activity lists or priorities, with the decoder that the search uses."""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport INT64_MAX, int64_t, uint64_t
from libc.stdlib cimport qsort
from libc.string cimport memcpy, memset

from ..base.common cimport NEVER, Schedule, index_t, tick_t
from ..base.memory cimport Memory
from ..base.ranking cimport Ranked, compare_ranked
from ..base.timer cimport Timer, should_stop
from ..base.vector cimport gans_lowest_bit, gans_running_sum
from ..decode.decoder cimport Decoder
from ..decode.fbi cimport MOST_ROUNDS, fbi_rounds
from ..network.modes cimport load_modes, new_schedule
from ..profile.profile cimport MAX_LANES
from .tables cimport ProjectTables

cdef enum:
    BUCKETS_PER_ACTIVITY = 4


@cython.final
cdef class Evaluator:
    """Only one thread at a time may use it, and none after it has raised."""

    cdef ProjectTables tables
    cdef Decoder decoder
    cdef Schedule schedules[MAX_LANES]
    cdef Schedule spare
    cdef int64_t stamp    # grows with each list, so that `places` need not be cleared
    cdef int64_t* places  # per activity, the stamp plus its position in the list
    cdef Ranked* ranked
    cdef index_t* counts
    cdef index_t* rank
    cdef index_t* waiting   # per activity, its predecessors that are not yet listed
    cdef uint64_t* eligible  # a bit for each rank

    def __cinit__(self, ProjectTables tables not None):
        cdef int size = tables.size, lane
        self.tables, self.decoder = tables, Decoder(tables.network, Timer())
        cdef Memory memory = self.decoder.memory
        for lane in range(self.decoder.lane_count):
            self.schedules[lane] = new_schedule(self.decoder.graph, memory)
        self.spare = new_schedule(self.decoder.graph, memory)
        self.places = <int64_t*>memory.allocate(size, sizeof(int64_t))
        self.ranked = <Ranked*>memory.allocate(size, sizeof(Ranked))
        self.counts = <index_t*>memory.allocate(BUCKETS_PER_ACTIVITY * size + 1, sizeof(index_t))
        self.rank = <index_t*>memory.allocate(size, sizeof(index_t))
        self.waiting = <index_t*>memory.allocate(size, sizeof(index_t))
        self.eligible = <uint64_t*>memory.allocate(size // 64 + 1, sizeof(uint64_t))

    def cancel(self):
        """Ends a run on another thread, whose results are then void, as are all later ones."""
        self.decoder.timer.expire_at(0)

    def run(self, const int64_t[:, ::1] orders, const double[:, ::1] priorities,
            const int64_t[:, ::1] modes, bint is_parallel, bint justifies, tick_t[:, ::1] starts,
            tick_t[:, ::1] values):
        """Fills `starts`, and `values` with each row's objective and violation.

        One of `orders` and `priorities` is None, and `modes` is None where there is no choice.
        Returns how many rows came before the first invalid one, and the schedules that it made.
        """
        cdef Decoder decoder = self.decoder
        cdef Schedule* each[MAX_LANES]
        cdef Py_ssize_t rows = starts.shape[0], row = 0
        cdef int size = self.tables.size, lanes = 1 if is_parallel else decoder.lane_count
        cdef int count = lanes, i
        cdef bint has_orders = orders is not None, has_modes = modes is not None
        if (
            (starts.shape[1], values.shape[0], values.shape[1]) != (size, rows, 2)
            or has_modes != (decoder.graph.mode_slots > 0)
            or has_modes and (modes.shape[0], modes.shape[1]) != (rows, size)
            or has_orders and (orders.shape[0], orders.shape[1]) != (rows, size)
            or not has_orders and (priorities.shape[0], priorities.shape[1]) != (rows, size)
        ):
            raise ValueError("the arrays do not match the project")
        decoder.allowance = INT64_MAX
        with nogil:
            while count == lanes and not should_stop(&decoder.stop_check, size):
                count = 0
                while count < lanes and row + count < rows:
                    each[count] = &self.schedules[count]
                    if has_modes and not self._read_modes(&modes[row + count, 0], each[count]):
                        break
                    if not (
                        self._read_order(&orders[row + count, 0], each[count]) if has_orders
                        else self._read_priorities(&priorities[row + count, 0], each[count],
                                                   is_parallel)
                    ):
                        break
                    count += 1
                if is_parallel and count:
                    decoder.parallel_sgs(each[0])
                else:
                    decoder.serial_each(each, count, NEVER, NULL)
                for i in range(count):
                    if justifies and not decoder.stop_check.stopped:
                        decoder.lists.load(each[i], each[i].start)
                        fbi_rounds(decoder, each[i], &self.spare, MOST_ROUNDS)
                    self._write_starts(each[i], &starts[row, 0])
                    values[row, 0], values[row, 1] = self.tables.assess(
                        &starts[row, 0], &modes[row, 0] if has_modes else NULL
                    )
                    row += 1
        decoder.timer.raise_pending()
        return row, (INT64_MAX - decoder.allowance) // decoder.pass_cost

    cdef inline void _write_starts(self, const Schedule* schedule, tick_t* starts) noexcept nogil:
        cdef tick_t origin = self.tables.origin, unit = self.tables.unit
        cdef int i
        memcpy(starts, schedule.start, self.tables.size * sizeof(tick_t))
        for i in range(self.tables.size if origin or unit > 1 else 0):
            starts[i] = origin + unit * starts[i]
        for i in range(self.tables.pinned_count):  # a backward pass may have moved them
            starts[self.tables.pinned[i]] = self.tables.pin[self.tables.pinned[i]]

    cdef bint _read_modes(self, const int64_t* modes, Schedule* schedule) noexcept nogil:
        cdef const index_t* begin = self.tables.begin
        cdef int j
        for j in range(self.tables.size):
            if not 0 <= modes[j] < begin[j + 1] - begin[j]:
                return False
        load_modes(self.decoder.graph, schedule, modes)
        return True

    cdef bint _read_order(self, const int64_t* row, Schedule* schedule) noexcept nogil:
        """Copies the row, and says whether it is a permutation that keeps precedence."""
        cdef int64_t* places = self.places
        cdef index_t* order = schedule.activity_list
        cdef const index_t* before = self.tables.before
        cdef const index_t* after = self.tables.after
        cdef int64_t size = self.tables.size, stamp = self.stamp + size, wrong = 0, i, j
        self.stamp = stamp
        for i in range(size):
            j = row[i]
            if <uint64_t>j >= <uint64_t>size:
                return False
            places[j], order[i] = stamp + i, <index_t>j
        for j in range(size):  # each fault sets the sign, which spares a branch
            wrong |= places[j] - stamp
        for i in range(self.tables.link_begin[size]):
            wrong |= places[after[i]] - places[before[i]]
        return wrong >= 0

    cdef bint _read_priorities(self, const double* priorities, Schedule* schedule,
                               bint is_parallel) noexcept nogil:
        """Makes the activity list for a scheme. False if a priority is not finite."""
        cdef int i
        if not self._rank(priorities):
            return False
        if is_parallel:  # that scheme looks after precedence itself
            for i in range(self.tables.size):
                schedule.activity_list[i] = self.ranked[i].activity
        else:
            self._list_most_urgent_eligible(schedule.activity_list)
        return True

    cdef bint _rank(self, const double* priorities) noexcept nogil:
        """Sorts the activities into `ranked`: by buckets, and then by insertion within them."""
        cdef Ranked* ranked = self.ranked
        cdef index_t* counts = self.counts
        cdef index_t* bucket = self.rank
        cdef int size = self.tables.size, buckets = BUCKETS_PER_ACTIVITY * size, j, at
        cdef int64_t moves = 8 * size
        cdef double least = INFINITY, greatest = -INFINITY, zero = 0, scale
        cdef Ranked moved
        for j in range(size):
            least, greatest = min(least, priorities[j]), max(greatest, priorities[j])
            zero += 0 * priorities[j]  # infinity or NaN makes it NaN
        if zero != 0:
            return False
        # Where the range is too wide or too narrow to scale, all share the first bucket.
        scale = buckets / (greatest - least) if 1e-290 < greatest - least < INFINITY else 0
        memset(counts, 0, (buckets + 1) * sizeof(index_t))
        for j in range(size):
            bucket[j] = <index_t>((priorities[j] - least) * scale) if scale else 0
            counts[bucket[j]] += 1
        gans_running_sum(counts, buckets + 1)
        for j in range(size):
            ranked[counts[bucket[j]]] = Ranked(priorities[j], j)
            counts[bucket[j]] += 1
        for j in range(1, size):
            if ranked[j - 1].priority > ranked[j].priority:
                moved, at = ranked[j], j
                while at and ranked[at - 1].priority > moved.priority:
                    ranked[at], at = ranked[at - 1], at - 1
                ranked[at], moves = moved, moves - (j - at)
                if moves < 0:  # the priorities are bunched
                    qsort(ranked, size, sizeof(Ranked), compare_ranked)
                    break
        return True

    cdef void _list_most_urgent_eligible(self, index_t* order) noexcept nogil:
        cdef const index_t* link_begin = self.tables.link_begin
        cdef const index_t* after = self.tables.after
        cdef uint64_t* eligible = self.eligible  # all clear between calls
        cdef index_t* waiting = self.waiting
        cdef index_t* rank = self.rank
        cdef int size = self.tables.size, word = 0, i, j, link, place
        cdef bint is_ready
        memcpy(waiting, self.tables.predecessor_count, size * sizeof(index_t))
        for i in range(size):
            j = self.ranked[i].activity
            rank[j] = i
            eligible[i >> 6] |= <uint64_t>(waiting[j] == 0) << (i & 63)
        for i in range(size):
            while not eligible[word]:
                word += 1
            order[i] = j = self.ranked[64 * word + gans_lowest_bit(eligible[word])].activity
            eligible[word] &= eligible[word] - 1
            for link in range(link_begin[j], link_begin[j + 1]):
                waiting[after[link]] -= 1
                place, is_ready = rank[after[link]], waiting[after[link]] == 0
                eligible[place >> 6] |= <uint64_t>is_ready << (place & 63)
                word = min(word, place >> 6)
