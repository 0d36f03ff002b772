"""The decoder, which runs the schedule generation schemes and counts each pass as one schedule."""

from functools import cache
from importlib import import_module

cimport cython
from libc.string cimport memcpy, memset

from ..base.common cimport BACKWARD, NEVER, better, copy_schedule, discard
from ..base.timer cimport WORK_PER_CHECK, should_stop
from ..network.modes cimport assess, new_schedule
from ..network.network cimport ANCHOR, ActivityData, capacity_varies, has_modes
from ..network.precedence cimport ready_time

load_module = cache(import_module)


@cython.final
cdef class Decoder:
    def __cinit__(self, Network network not None, Timer timer not None, bint is_main_thread=True):
        cdef int size = network.graph.size, lane, direction
        cdef size_t data_bytes = network.graph.rows * sizeof(ActivityData)
        cdef int finishes = size + 2 + size * (network.graph.due_date != NULL)
        cdef Memory memory = Memory()
        self.network, self.timer, self.memory = network, timer, memory
        self.graph, self.lists = &network.graph, ActivityLists(network)
        self.backup = new_schedule(self.graph, memory)
        self.pass_cost = size if has_modes(self.graph) else 1
        self.needs_repair = self.graph.overtaking
        self.justifies_by_serial = not (self.needs_repair or has_modes(self.graph))
        self.mode_changes.allowance = &self.allowance
        for direction in range(2):
            self.views[direction] = self.graph.views[direction]
            if has_modes(self.graph):
                self.views[direction].activities = (
                    <ActivityData*>memory.allocate_aligned(data_bytes)
                )
                memcpy(self.views[direction].activities, self.graph.views[direction].activities,
                       data_bytes)
        self.stop_check = timer.stop_check(is_main_thread)
        self.stride = size if size <= 2 * WORK_PER_CHECK else WORK_PER_CHECK // 2
        # The functions are reached by address, as the AVX2 module must not load on other CPUs.
        module = load_module(f"_gans_kernels.decode.{network.module}")
        self.path = <const Path*><size_t>module.ADDRESS
        self.lane_count = 1
        if self.stride == size and self.path.serial_interleaved and not has_modes(self.graph):
            self.lane_count = MAX_LANES
        for lane in range(self.lane_count):
            self.lanes[lane].graph = self.graph
            self.lanes[lane].finish = <tick_t*>memory.allocate(finishes, sizeof(tick_t)) + 1
            self.lanes[lane].fit_bound = <tick_t*>memory.allocate(size, sizeof(tick_t))
            self.path.allocate(&self.lanes[lane], memory)
        self.profile = self.lanes
        self.profile.waiting = <index_t*>memory.allocate(size, sizeof(index_t))
        self.profile.rank = <index_t*>memory.allocate(size, sizeof(index_t))
        self.profile.eligible = <index_t*>memory.allocate(size, sizeof(index_t))
        self.profile.fitting = <index_t*>memory.allocate(size, sizeof(index_t))

    cdef bint can_open(self) noexcept nogil:
        return self.allowance >= self.pass_cost and not self.stop_check.stopped

    cdef bint open_pass(self, Schedule* schedule) noexcept nogil:
        cdef const View* view = &self.views[schedule.direction]
        cdef index_t j
        discard(schedule)
        if not self.can_open():
            return False
        self.allowance -= self.pass_cost
        self.stop_check.work += self.graph.moments >> 2  # clearing takes time too
        self.path.clear(self.profile, schedule.direction, schedule.anchor)
        self.profile.view = view
        self.profile.length = 0
        self.profile.finish[ANCHOR] = min(schedule.anchor, self.graph.horizon)
        if view.due_limits:
            self._limit_due_activities(schedule)
        for j in range(self.graph.mode_slots):
            view.activities[j] = view.activities[schedule.mode[j]]
        for j in range(view.boundary, view.boundary + view.boundary_count):
            self.path.book(self.profile, &view.activities[j], 0)
            self.profile.length = max(self.profile.length, self.graph.duration[j])
        return True

    cdef void _limit_due_activities(self, const Schedule* schedule) noexcept nogil:
        """A backward pass ends each by its due date, or else by the finish that it has. So it never
        makes a schedule more tardy.
        """
        cdef tick_t* limits = self.profile.finish + self.profile.view.due_limits
        cdef tick_t anchor = self.profile.finish[ANCHOR]
        cdef index_t i, j
        for i in range(self.graph.due_count):
            j = self.graph.with_due_date[i]
            limits[j] = min(min(schedule.start[j], anchor), anchor - self.graph.due_date[j])

    cdef bint close_pass(self, Schedule* schedule, bint whole, tick_t cutoff) noexcept nogil:
        cdef const View* far = &self.graph.views[1 - schedule.direction]
        cdef tick_t length, start
        cdef index_t bar
        if not whole:
            return False
        # In a subproblem, the schedule ends at the earliest time at which the far boundary fits.
        for bar in range(far.boundary + far.boundary_count, far.boundary + 2 * far.boundary_count):
            length = self.graph.duration[bar]
            start = self.earliest_fit(bar, max(0, self.profile.length - length))
            self.profile.length = start + length
        if self.profile.length <= cutoff:
            schedule.makespan = self.profile.length
            assess(self.graph, schedule)
        return self.profile.length <= cutoff

    cdef tick_t earliest_fit(self, index_t j, tick_t ready) noexcept nogil:
        return self.path.earliest_fit(self.profile, &self.profile.view.activities[j], ready)

    cdef void book(self, Schedule* schedule, index_t j, tick_t start) noexcept nogil:
        self.path.book(self.profile, &self.profile.view.activities[j], start)
        schedule.start[j], self.profile.finish[j] = start, start + schedule.duration[j]
        self.profile.length = max(self.profile.length, start + self.profile.view.activities[j].tail)

    cdef void clear_finishes(self) noexcept nogil:
        cdef tick_t* finish = self.profile.finish
        cdef int j
        for j in range(self.graph.size):
            finish[j] = NEVER

    cdef bint _serial_span(self, Schedule* schedule, int begin, int end, tick_t cutoff,
                           ModeChanges* mode_changes) noexcept nogil:
        cdef int stop
        while begin < end:
            stop = min(end, begin + self.stride)
            if should_stop(&self.stop_check, stop - begin):
                return False
            if mode_changes == NULL:
                if not self.path.serial_sgs(self.profile, schedule, begin, stop, cutoff):
                    return False
            elif not self.path.serial_with_mode_changes(self.profile, schedule, begin, stop, cutoff,
                                                        mode_changes):
                return False
            begin = stop
        return True

    cdef bint serial_as_chosen(self, Schedule* schedule, tick_t cutoff) noexcept nogil:
        return self.open_pass(schedule) and self.close_pass(
            schedule, self._serial_span(schedule, 0, self.graph.size, cutoff, NULL), cutoff
        )

    cdef bint _serial(self, Schedule* schedule, tick_t cutoff, bint tries_cheaper) noexcept nogil:
        cdef ModeChanges mode_changes = self.mode_changes
        if mode_changes.price == NULL:
            return self.serial_as_chosen(schedule, cutoff)
        mode_changes.tries_cheaper = tries_cheaper
        return self.open_pass(schedule) and self.close_pass(
            schedule, self._serial_span(schedule, 0, self.graph.size, cutoff, &mode_changes), cutoff
        )

    cdef bint serial_sgs(self, Schedule* schedule, tick_t cutoff) noexcept nogil:
        return self._serial(schedule, cutoff, False)

    cdef void serial_each(self, Schedule** schedules, int count, tick_t cutoff,
                          const LookAheadParams* params) noexcept nogil:
        cdef int groups = (count + self.lane_count - 1) // self.lane_count, width
        while count:
            width = count // groups
            if width == 1 and params == NULL:
                self.serial_sgs(schedules[0], cutoff)
            else:
                self._interleave(schedules, width, cutoff, params)
            schedules, count, groups = schedules + width, count - width, groups - 1

    cdef void _interleave(self, Schedule** schedules, int count, tick_t cutoff,
                          const LookAheadParams* params) noexcept nogil:
        cdef int opened = 0, lane
        cdef bint is_whole = True
        should_stop(&self.stop_check, count * self.stride)
        for lane in range(count):
            self.profile = &self.lanes[lane]
            opened += self.open_pass(schedules[lane])
        if opened and params != NULL:
            is_whole = self._look_ahead(schedules, opened, cutoff, params)
        elif opened > 1:
            self.path.serial_interleaved(self.lanes, schedules, opened)
        elif opened:
            self.path.serial_sgs(self.lanes, schedules[0], 0, self.graph.size, NEVER)
        for lane in range(opened):
            self.profile = &self.lanes[lane]
            self.close_pass(schedules[lane], is_whole and self.profile.length <= cutoff, cutoff)
        self.profile = self.lanes

    cdef bint _look_ahead(self, Schedule** schedules, int count, tick_t cutoff,
                          const LookAheadParams* params) noexcept nogil:
        cdef int size = self.graph.size, begin = 0, stop, lane
        for lane in range(count):
            self.profile = &self.lanes[lane]
            self.clear_finishes()
            memset(self.profile.fit_bound, -1, size * sizeof(tick_t))
        while begin < size:
            stop = min(size, begin + self.stride)
            if begin and should_stop(&self.stop_check, stop - begin):
                return False
            if not self.path.look_ahead(self.lanes, schedules, count, begin, stop, cutoff, params):
                return False
            begin = stop
        return True

    cdef bint first_schedule(self, Schedule* schedule) noexcept nogil:
        cdef tick_t floor = 0, start
        cdef index_t j
        cdef int i
        if not self.open_pass(schedule):
            return False
        if self.stride == self.graph.size:
            return self.close_pass(schedule,
                                   self.path.parallel_sgs(self.profile, schedule, 0,
                                                          self.graph.size, NULL, NULL, NULL), NEVER)
        for i in range(self.graph.size):
            j = schedule.activity_list[i]
            start = ready_time(self.profile.view, self.profile.finish, j)
            if should_stop(&self.stop_check, 1):
                start = max(start, floor)
            start = self.earliest_fit(j, start)
            self.book(schedule, j, start)
            floor = max(floor, start)
        return self.close_pass(schedule, True, NEVER)

    cdef bint parallel_sgs(self, Schedule* schedule) noexcept nogil:
        cdef int size = self.graph.size
        return self.open_pass(schedule) and self.close_pass(
            schedule,
            self.path.parallel_sgs(self.profile, schedule, 0, size, NULL, NULL, &self.stop_check),
            NEVER,
        )

    cdef bint repack(self, Schedule* schedule, int begin, int end, const double* load, Rng* rng,
                     tick_t cutoff) noexcept nogil:
        cdef StopCheck* check = &self.stop_check
        return self.open_pass(schedule) and self.close_pass(
            schedule,
            self._serial_span(schedule, 0, begin, cutoff, NULL)
            and self.path.parallel_sgs(self.profile, schedule, begin, end, load, rng, check)
            and self._serial_span(schedule, end, self.graph.size, cutoff, NULL),
            cutoff,
        )

    cdef bint justify(self, Schedule* schedule) noexcept nogil:
        if not self.needs_repair:
            return self._serial(schedule, NEVER, True)
        # A precedence-feasible list lets every activity use the room that its predecessors free.
        # But it is no longer sorted by start, so the schedule may get worse.
        copy_schedule(&self.backup, schedule, self.graph.size)
        self.lists.make_topological(schedule)
        if schedule.cost.violation and self.views[schedule.direction].deadline != NULL:
            return self._serial(schedule, NEVER, True)  # deadlines will move some activities back
        if self._serial(schedule, self.backup.makespan, True):
            if not better(&self.backup.cost, &schedule.cost):
                return True
        copy_schedule(schedule, &self.backup, self.graph.size)
        return self.justify_strictly(schedule)

    cdef bint justify_strictly(self, Schedule* schedule) noexcept nogil:
        """A predecessor that comes later in the list counts at its old finish."""
        cdef int j
        for j in range(self.graph.size):
            self.profile.finish[j] = schedule.start[j] + schedule.duration[j]
        return self.serial_as_chosen(schedule, NEVER)

    cdef void justify_each(self, Schedule** schedules, int count) noexcept nogil:
        cdef int i
        if self.justifies_by_serial:
            self.serial_each(schedules, count, NEVER, NULL)
            return
        for i in range(count):
            self.justify(schedules[i])

    cdef bint serial_any(self, Schedule* schedule, tick_t cutoff, int rounds) noexcept nogil:
        cdef const ActivityData* activities = self.graph.views[schedule.direction].activities
        cdef int j
        for j in range(self.graph.size if self.needs_repair else 0):
            schedule.start[j] = activities[j].head
        return self.serial_from_guess(schedule, cutoff, rounds)

    cdef bint serial_from_guess(self, Schedule* schedule, tick_t cutoff, int rounds) noexcept nogil:
        """Where a successor may start first, precedence-feasible lists can miss the optimum.

        So each of up to `rounds` passes keeps the list, and assumes that a predecessor still to
        come finishes where the pass before put it. The first pass that meets every arc is the
        result.
        """
        cdef tick_t limit = self.graph.horizon
        cdef int j, _
        if not self.needs_repair:
            return self.serial_sgs(schedule, cutoff)
        if schedule.direction == BACKWARD and capacity_varies(self.graph):
            limit = schedule.anchor + self.graph.span
        for j in range(self.graph.size):
            self.profile.finish[j] = schedule.start[j] + schedule.duration[j]
        for _ in range(rounds):
            if not self.serial_as_chosen(schedule, min(cutoff, limit)):
                break
            if self.meets_arcs(schedule):
                return True
        self.lists.make_topological(schedule)
        return self.serial_sgs(schedule, cutoff)

    cdef bint meets_arcs(self, const Schedule* schedule) noexcept nogil:
        cdef int j
        for j in range(self.graph.size):
            if schedule.start[j] < ready_time(self.profile.view, self.profile.finish, j):
                return False
        return True
