"""A discrete-event simulation of a scheduling policy, which knows no duration before it has passed.

With an infinite reach it is the resource-based policy of the literature, and with 0 the
activity-based one (Stork, 2001; Ballestín, 2007).
"""

cimport cython
from libc.math cimport INFINITY
from libc.string cimport memcpy, memset

from ..base.timer cimport should_stop
from ..base.vector cimport gans_lowest_bit
from ..base.common cimport amount_t, tick_t
from ..network.network cimport last_not_after
from .tables cimport AFTER_FINISH, AFTER_START, ANTICIPATED, HOLDS_FINISH, NO_HOLD, Demand, DueDate

cdef double LONGEST = 2.0 ** 60  # duration

cdef enum:  # what of an activity is on a critical chain
    ITS_START = 1
    ITS_WORK = 2
    ITS_FINISH = 4


@cython.final
cdef class Simulator:
    def __cinit__(self, SimulationTables tables not None, Timer timer not None,
                  bint is_main_thread):
        cdef Memory memory = Memory()
        cdef int size = tables.size
        self.tables, self.memory, self.timer = tables, memory, timer
        self.stop_check = timer.stop_check(is_main_thread)
        self.order = <index_t*>memory.allocate(size, sizeof(index_t))
        self.rank = <index_t*>memory.allocate(size, sizeof(index_t))
        self.priority = <double*>memory.allocate(size + 1, sizeof(double))
        self.needs = <uint64_t*>memory.allocate(size, sizeof(uint64_t))
        self.events = <Event*>memory.allocate_raw(size + tables.link_count + 2, sizeof(Event))
        self.room = <uint64_t*>memory.allocate(tables.words, sizeof(uint64_t))
        self.eligible = <uint64_t*>memory.allocate(size // 64 + 1, sizeof(uint64_t))
        self.is_started = <uint8_t*>memory.allocate(size + 1, 1)
        self.is_met = <uint8_t*>memory.allocate(tables.link_count, 1)
        self.waiting = <index_t*>memory.allocate(size, sizeof(index_t))
        self.holds = <index_t*>memory.allocate(size, sizeof(index_t))
        self.ready = <double*>memory.allocate(size, sizeof(double))
        self.start = <double*>memory.allocate(size, sizeof(double))
        self.finish = <double*>memory.allocate(size, sizeof(double))
        self.ended = <index_t*>memory.allocate(size, sizeof(index_t))
        self.ended_before = <index_t*>memory.allocate(size, sizeof(index_t))
        self.marks = <uint8_t*>memory.allocate(size, 1)
        self.stack = <index_t*>memory.allocate(3 * size, sizeof(index_t))

    def set_policy(self, const int64_t[::1] order, const double[::1] priorities, double reach):
        """`order` lists every activity, by priority. A pinned one's must be minus infinity."""
        cdef int i
        if not order.shape[0] == priorities.shape[0] == self.tables.size:
            raise ValueError("the policy does not match the project")
        for i in range(self.tables.size):
            self.order[i], self.priority[i] = order[i], priorities[order[i]]
        self.reach = reach
        self.adopt_order()

    def simulate(self, const double[:, ::1] scenarios, double[:, ::1] values,
                 int64_t[::1] critical_counts, double[:, :, :] times=None):
        """Fills `values` with each row's makespan and objective, and any `times` with the starts
        and the finishes. Returns the number of rows before the first with an invalid duration.
        """
        cdef Py_ssize_t rows = scenarios.shape[0], row = 0
        cdef int size = self.tables.size, j
        cdef bint has_times = times is not None, is_valid = True
        if (
            (scenarios.shape[1], critical_counts.shape[0]) != (size, size)
            or (values.shape[0], values.shape[1]) != (rows, 2)
            or has_times and (times.shape[0], times.shape[1], times.shape[2]) != (2, rows, size)
        ):
            raise ValueError("the arrays do not match the project")
        with nogil:
            while row < rows:
                for j in range(size):
                    is_valid &= (0 <= scenarios[row, j]) & (scenarios[row, j] < LONGEST)
                if not is_valid:
                    break
                values[row, 1] = self.run(&scenarios[row, 0])
                values[row, 0] = self.now
                if self.stop_check.stopped:
                    break
                self._count_critical(&critical_counts[0])
                for j in range(size if has_times else 0):
                    times[0, row, j], times[1, row, j] = self.start[j], self.finish[j]
                row += 1
        self.timer.raise_pending()
        return row

    cdef void adopt_order(self) noexcept nogil:
        cdef const Demand* demand
        cdef int i
        for i in range(self.tables.size):
            self.rank[self.order[i]] = i
            demand = &self.tables.demands[self.tables.demand_begin[self.order[i]]]
            self.needs[i] = 0 if demand.word else demand.amounts

    cdef double run(self, const double* durations) noexcept nogil:
        cdef const DueDate* due = self.tables.due_dates
        cdef double objective = 0
        cdef int i
        self.durations = durations
        self._reset()
        while not should_stop(&self.stop_check, 1 + (self.tables.size >> 9)):
            while self.next_step.time <= self.now:
                self.room[self.next_step.word] += self.next_step.change
                self.next_step += 1
            while self.events[1].time <= self.now:
                self._handle(self._pop())
            if self.finished == self.tables.size:
                break
            if self._dispatch():
                self.now = min(self.events[1].time, self.next_step.time)
        for i in range(self.tables.due_count):
            objective += due[i].weight * max(0.0, self.finish[due[i].activity] - due[i].time)
        return objective + self.tables.end_weight * self.now

    cdef inline void _reset(self) noexcept nogil:
        cdef int size = self.tables.size, j
        self.now = self.running = self.finished = self.event_count = self.ended_count = 0
        self.front, self.next_step = self.tables.pinned_count, self.tables.steps
        self.events[1].time = INFINITY
        memcpy(self.room, self.tables.first_room, self.tables.words * sizeof(uint64_t))
        memcpy(self.waiting, self.tables.predecessor_count, size * sizeof(index_t))
        memcpy(self.ready, self.tables.release, size * sizeof(double))
        memset(self.is_started, 0, size)
        memset(self.eligible, 0, (size // 64 + 1) * sizeof(uint64_t))
        if not self.tables.is_plain:
            memcpy(self.holds, self.tables.hold_count, size * sizeof(index_t))
            memset(self.finish, 0, size * sizeof(double))
            memset(self.is_met, 0, self.tables.link_count)
        for j in range(size):
            if not self.waiting[j]:
                self.waiting[j] = 1
                self._let_start(j, 0)

    cdef inline void _push(self, double time, index_t subject, EventKind kind) noexcept nogil:
        """The entry after the heap's last is at infinity, which spares `_pop` a test."""
        cdef Event* events = self.events
        cdef int at = self.event_count + 1
        self.event_count, events[at + 1].time = at, INFINITY
        while at > 1 and events[at >> 1].time > time:
            events[at], at = events[at >> 1], at >> 1
        events[at] = Event(time, subject, kind)

    cdef inline Event _pop(self) noexcept nogil:
        cdef Event* events = self.events
        cdef int count = self.event_count - 1, at = 1, child = 2
        cdef Event top = events[1], last = events[count + 1]
        self.event_count, events[count + 1].time = count, INFINITY
        while child <= count:
            child += events[child + 1].time < events[child].time
            if events[child].time >= last.time:
                break
            events[at], at, child = events[child], child, 2 * child
        if count:
            events[at] = last
        return top

    cdef inline void _handle(self, Event event) noexcept nogil:
        cdef index_t j = event.subject, after
        cdef int link, rank
        if event.kind == WORK_ENDS:
            self._book(j, -1)
            self.ended[self.ended_count] = j
            self.running, self.ended_count = self.running - 1, self.ended_count + 1
            if not self.tables.is_plain:
                self._let_finish(j, self.now)
                return
            self.finish[j], self.finished = self.now, self.finished + 1
            for link in range(self.tables.out_begin[j], self.tables.out_begin[j + 1]):
                after = self.tables.successor[link]
                self.waiting[after] -= 1
                self.ready[after], rank = self.now, self.rank[after]
                self.eligible[rank >> 6] |= <uint64_t>(self.waiting[after] == 0) << (rank & 63)
        elif event.kind == BECOMES_READY:
            self.eligible[self.rank[j] >> 6] |= 1ULL << (self.rank[j] & 63)
        elif event.kind == FINISHES:
            self._finish(j)
        elif not self.is_met[j]:
            self.is_met[j] = True
            self._let_start(self.tables.successor[j], self.now)

    cdef inline bint _dispatch(self) noexcept nogil:
        """Starts what fits, most urgent first. Returns False if a start has made something else
        happen at once, so that this moment must be looked at again.
        """
        cdef const uint64_t* needs
        cdef uint64_t bits, room = self.room[0], guards = room & self.tables.first_guards
        cdef int word, bit, rank
        for word in range(self.tables.size // 64 + 1):
            bits, needs = self.eligible[word], self.needs + 64 * word
            while bits:
                bit, bits = gans_lowest_bit(bits), bits & (bits - 1)
                if (room - needs[bit]) & guards != guards:  # as it is for most
                    continue
                rank = 64 * word + bit
                if self.priority[rank] - self.priority[self.front] > self.reach and self.running:
                    return True
                if self._fits(self.order[rank]) and not self._start(rank):
                    return False
                room = self.room[0]
        return True

    cdef inline bint _fits(self, index_t j) noexcept nogil:
        cdef const Demand* demand
        cdef int at
        if self.tables.words == 1:
            demand = &self.tables.demands[j]
            if ~(self.room[0] - demand.amounts) & demand.guards:
                return False
        else:
            for at in range(self.tables.demand_begin[j], self.tables.demand_begin[j + 1]):
                demand = &self.tables.demands[at]
                if ~(self.room[demand.word] - demand.amounts) & demand.guards:
                    return False
        return not self.tables.looks_ahead or self.tables.is_pinned[j] or self._fits_ahead(j)

    cdef bint _fits_ahead(self, index_t j) noexcept nogil:
        """Whether it fits each fall of a capacity, if it and all that runs take their planned time.
        """
        cdef const amount_t* amounts = self.tables.amounts
        cdef const tick_t* times = self.tables.fall_time
        cdef const double* planned = self.tables.planned
        cdef size_t width = self.tables.resources, k
        cdef amount_t load
        cdef int fall, end, at
        cdef index_t i
        for k in range(width):
            fall, end = self.tables.fall_begin[k], self.tables.fall_begin[k + 1]
            if fall == end or not amounts[j * width + k]:
                continue
            fall += last_not_after(times + fall, end - fall, <tick_t>min(self.now, LONGEST))
            fall += times[fall] <= self.now
            while fall < end and times[fall] < self.now + planned[j]:
                load = amounts[j * width + k]
                for at in range(1, self.event_count + 1):
                    i = self.events[at].subject
                    if self.events[at].kind == WORK_ENDS and not self.tables.is_pinned[i]:
                        load += amounts[i * width + k] * (self.start[i] + planned[i] > times[fall])
                if load > self.tables.fall_level[fall] or should_stop(&self.stop_check, 1):
                    return False
                fall += 1
        return True

    cdef inline bint _start(self, int rank) noexcept nogil:
        """Returns False as `_dispatch` does."""
        cdef index_t j = self.order[rank]
        cdef const Link* link
        cdef bint is_quiet = True
        cdef int at
        self.eligible[rank >> 6] ^= 1ULL << (rank & 63)
        self.is_started[rank], self.running = True, self.running + 1
        while self.reach < INFINITY and self.is_started[self.front]:
            self.front += 1
        self.start[j], self.ended_before[j] = self.now, self.ended_count
        self._book(j, 1)
        self._push(self.now + self.durations[j], j, WORK_ENDS)
        if not self.tables.is_plain:
            for at in range(self.tables.out_begin[j], self.tables.out_begin[j + 1]):
                link = &self.tables.links[at]
                if link.rule == ANTICIPATED and link.delay >= 0:
                    self._push(self.now + link.delay, at, LINK_IS_MET)
                elif link.rule == AFTER_START:
                    is_quiet = False
                    if link.delay >= 0:
                        self._let_start(link.after, self.now + link.delay)
                    if link.hold != NO_HOLD:
                        self._let_finish(link.after, self._held_until(link))
        return is_quiet and self.events[1].time > self.now

    cdef inline void _book(self, index_t j, int sign) noexcept nogil:
        cdef int at
        if self.tables.words == 1:
            self.room[0] -= sign * self.tables.demands[j].amounts
            return
        for at in range(self.tables.demand_begin[j], self.tables.demand_begin[j + 1]):
            self.room[self.tables.demands[at].word] -= sign * self.tables.demands[at].amounts

    cdef inline void _let_start(self, index_t j, double time) noexcept nogil:
        self.ready[j], self.waiting[j] = max(self.ready[j], time), self.waiting[j] - 1
        if self.waiting[j]:
            return
        if self.ready[j] > self.now:
            self._push(self.ready[j], j, BECOMES_READY)
        else:
            self.eligible[self.rank[j] >> 6] |= 1ULL << (self.rank[j] & 63)

    cdef inline void _let_finish(self, index_t j, double time) noexcept nogil:
        self.finish[j], self.holds[j] = max(self.finish[j], time), self.holds[j] - 1
        if not self.holds[j]:
            self._push(self.finish[j], j, FINISHES)

    cdef void _finish(self, index_t j) noexcept nogil:
        cdef const Link* link
        cdef int at
        self.finished += 1
        for at in range(self.tables.out_begin[j], self.tables.out_begin[j + 1]):
            link = &self.tables.links[at]
            if link.rule == AFTER_START:
                continue
            if not self.is_met[at] and link.delay >= 0:
                self.is_met[at] = True
                self._let_start(link.after, self.now + link.delay * (link.rule == AFTER_FINISH))
            if link.hold != NO_HOLD:
                self._let_finish(link.after, self._held_until(link))

    cdef inline double _held_until(self, const Link* link) noexcept nogil:
        cdef const double* ends = self.start if link.rule == AFTER_START else self.finish
        cdef double work = 0 if link.hold == HOLDS_FINISH else self.durations[link.after]
        return ends[link.before] + max(0.0, link.lag + work)

    cdef void _count_critical(self, int64_t* counts) noexcept nogil:
        """Goes back from the last finishes, through every link and every wait that set a time."""
        cdef const Link* link
        cdef int depth = 0, end, at
        cdef index_t j
        memset(self.marks, 0, self.tables.size)
        for j in range(self.tables.size):
            if self.finish[j] == self.now:
                depth = self._mark(j, ITS_FINISH, depth)
        while depth:
            depth -= 1
            j, end = self.stack[depth] >> 3, self.stack[depth] & 7
            if end == ITS_START:
                depth = self._mark_causes_of_start(j, depth)
                continue
            if end == ITS_WORK or self.finish[j] == self.start[j] + self.durations[j]:
                depth = self._mark(j, ITS_START, depth)
            if end == ITS_FINISH and self.tables.hold_count[j] > 1:
                for at in range(self.tables.in_begin[j], self.tables.in_begin[j + 1]):
                    link = &self.tables.links[self.tables.into[at]]
                    if link.hold != NO_HOLD and self._held_until(link) == self.finish[j]:
                        end = ITS_START if link.rule == AFTER_START else ITS_FINISH
                        depth = self._mark(link.before, end, depth)
        for j in range(self.tables.size):
            counts[j] += self.marks[j] != 0

    cdef inline int _mark(self, index_t j, int end, int depth) noexcept nogil:
        if self.marks[j] & end:
            return depth
        self.marks[j], self.stack[depth] = self.marks[j] | end, j << 3 | end
        return depth + 1

    cdef inline int _mark_causes_of_start(self, index_t j, int depth) noexcept nogil:
        """If it waited, they are those that then ended and freed a resource that it needs; or all
        that then ended, as it may have waited for the policy's reach.
        """
        cdef const Link* link
        cdef double time = self.start[j], delay
        cdef int last = self.ended_before[j], first = last, at
        cdef bint any_shares = False
        cdef index_t i
        if time == self.ready[j]:
            for at in range(self.tables.in_begin[j], self.tables.in_begin[j + 1]):
                link = &self.tables.links[self.tables.into[at]]
                i, delay = link.before, link.delay * (link.rule == AFTER_FINISH)
                if link.rule != AFTER_FINISH and self.start[i] + link.delay == time:
                    depth = self._mark(i, ITS_START, depth)
                elif link.rule != AFTER_START and self.finish[i] + delay == time:
                    depth = self._mark(i, ITS_FINISH, depth)
            return depth
        while first:
            i = self.ended[first - 1]
            if self.start[i] + self.durations[i] != time:
                break
            first, any_shares = first - 1, any_shares or self._share_a_resource(i, j)
        should_stop(&self.stop_check, last - first)
        for at in range(first, 0 if self.stop_check.stopped else last):
            if not any_shares or self._share_a_resource(self.ended[at], j):
                depth = self._mark(self.ended[at], ITS_WORK, depth)
        return depth

    cdef inline bint _share_a_resource(self, index_t i, index_t j) noexcept nogil:
        cdef const Demand* demands = self.tables.demands
        cdef int a, b
        for a in range(self.tables.demand_begin[i], self.tables.demand_begin[i + 1]):
            for b in range(self.tables.demand_begin[j], self.tables.demand_begin[j + 1]):
                if demands[a].word == demands[b].word and demands[a].guards & demands[b].guards:
                    return True
        return False
