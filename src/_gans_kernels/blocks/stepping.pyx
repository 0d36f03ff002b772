"""A schedule generation scheme that lets its caller choose each activity."""

import numpy as np

from libc.stdint cimport INT64_MAX, int64_t, uint8_t

from ..base.common cimport FORWARD, NEVER, Schedule, index_t, tick_t
from ..base.timer cimport Timer
from ..decode.decoder cimport Decoder
from ..network.modes cimport new_schedule, set_mode
from ..network.network cimport ActivityData, general_ready_time
from ..network.precedence cimport ready_time
from ..profile.profile cimport Profile
from .tables cimport ProjectTables


cdef class Stepper:
    """The base of `gans_core.PartialSchedule`, which gives it `_start` and `_refuse`."""

    cdef ProjectTables tables
    cdef Decoder decoder
    cdef Schedule partial
    cdef bint is_parallel, is_busy
    cdef int size, count, ready_count
    cdef tick_t now, end  # in the network's time, and in the project's
    cdef index_t* waiting  # per activity, its predecessors that are not yet scheduled
    cdef index_t* ready    # the unscheduled activities that wait for none
    cdef tick_t* fit       # per activity; in the parallel scheme, a lower bound on its next fit
    cdef object arrays     # which own the next four
    cdef uint8_t* is_eligible
    cdef int64_t* start_of
    cdef int64_t* mode_of
    cdef int64_t* history  # the activities in the order in which they were scheduled

    def __cinit__(self, *_arguments, **_keywords):
        self.arrays = np.zeros(0, dtype=np.bool_), np.zeros((3, 0), dtype=np.int64)

    def _start(self, ProjectTables tables not None, bint is_parallel):
        cdef int size = tables.size
        if self.tables is not None:
            raise TypeError("a PartialSchedule cannot be initialised twice")
        self.arrays = np.zeros(size, dtype=np.bool_), np.zeros((3, size), dtype=np.int64)
        cdef uint8_t[::1] flags = self.arrays[0].view(np.uint8)
        cdef int64_t[:, ::1] numbers = self.arrays[1]
        self.is_eligible, self.start_of = &flags[0], &numbers[0, 0]
        self.mode_of, self.history = &numbers[1, 0], &numbers[2, 0]
        self.decoder = Decoder(tables.network, Timer(), False)
        self.partial = new_schedule(self.decoder.graph, self.decoder.memory)
        self.waiting = <index_t*>self.decoder.memory.allocate(size, sizeof(index_t))
        self.ready = <index_t*>self.decoder.memory.allocate(size, sizeof(index_t))
        self.fit = <tick_t*>self.decoder.memory.allocate(size, sizeof(tick_t))
        self.tables, self.size, self.is_parallel = tables, size, is_parallel
        self.reset()

    def reset(self):
        """Go back to the empty schedule."""
        cdef int j
        if self.tables is None:
            return
        self._claim()
        with nogil:
            self.decoder.allowance = INT64_MAX
            self.decoder.open_pass(&self.partial)
            self.count = self.ready_count = self.now = self.end = 0
            for j in range(self.size):
                self.start_of[j] = self.mode_of[j] = -1
                self.is_eligible[j], self.waiting[j] = False, self.tables.predecessor_count[j]
                if not self.waiting[j] or self.is_parallel and self.tables.pin[j] >= 0:
                    self._make_ready(j)
            if self.is_parallel:
                self._advance()
        self.is_busy = False

    @property
    def done(self):
        """Whether every activity is scheduled."""
        return self.count == self.size

    @property
    def eligible(self):
        """A new Boolean array of the activities that may be scheduled next."""
        return self.arrays[0].copy()

    @property
    def starts(self):
        """A new array of the starts, with -1 for what is not yet scheduled."""
        return self.arrays[1][0].copy()

    @property
    def modes(self):
        """A new array of the modes, with -1 for what is not yet scheduled."""
        return self.arrays[1][1].copy()

    @property
    def makespan(self):
        """The latest finish so far."""
        return self.end

    @property
    def time(self):
        """The parallel scheme's decision time. In the serial scheme, the last start chosen."""
        return 0 if self.tables is None else self.tables.origin + self.tables.unit * self.now

    def _steps(self):
        return [(self.history[i], self.mode_of[self.history[i]]) for i in range(self.count)]

    def earliest_starts(self):
        """Where each eligible activity would start, in its soonest mode.

        It is -1 for the others, and for one that finds no room before a capacity ends for good.
        """
        found = np.full(self.size, -1, dtype=np.int64)
        cdef int64_t[::1] starts = found
        cdef tick_t start
        cdef int i, j
        self._claim()
        with nogil:
            for i in range(self.ready_count):
                j = self.ready[i]
                if self.is_eligible[j]:
                    start = self.now if self.is_parallel else self._soonest_fit(j, 0)
                    if self._has_room_in_some_mode(j, start):
                        starts[j] = self.tables.origin + self.tables.unit * start
        self.is_busy = False
        return found

    def schedule(self, activity, mode=None):
        """Start an eligible activity as early as it can, and return that start.

        `mode` is needed where the activity has a choice. A refusal changes nothing.
        """
        cdef Py_ssize_t j, choice = 0
        cdef tick_t start
        cdef bint has_room
        try:
            j = activity
            if mode is not None:
                choice = mode
        except (TypeError, OverflowError):
            return self._refuse(activity, mode)
        if (activity is True or activity is False
                or not (0 <= j < self.size and self.is_eligible[j])):
            return self._refuse(activity, mode)
        cdef int first = self.tables.begin[j], count = self.tables.begin[j + 1] - first
        if not 0 <= choice < count or count > 1 and mode is None:
            return self._refuse(activity, mode)
        if self.tables.shortage[first + choice]:
            return self._refuse(activity, mode)
        self._claim()
        with nogil:
            start = self._fit_in_mode(j, choice, self.now if self.is_parallel else 0)
            has_room = self._has_room(first + choice, start)
            if has_room and (start == self.now or not self.is_parallel):
                self._place(j, choice, start)
        self.is_busy = False
        return self.start_of[j] if self.start_of[j] >= 0 else self._refuse(activity, mode, has_room)

    cdef inline bint _has_room(self, int row, tick_t start) noexcept nogil:
        """Past the horizon, the network has capacities that have really ended for good."""
        start = self.tables.origin + self.tables.unit * start
        return start + self.tables.duration[row] <= self.tables.horizon

    cdef bint _has_room_in_some_mode(self, int j, tick_t start) noexcept nogil:
        cdef int row
        for row in range(self.tables.begin[j], self.tables.begin[j + 1]):
            if self._has_room(row, start):
                return True
        return False

    cdef int _claim(self) except -1:
        """The GIL is released during a step, so a second thread must be turned away."""
        if self.is_busy:
            raise RuntimeError("another thread is using this PartialSchedule; give each a copy")
        self.is_busy = True
        return 0

    cdef inline void _make_ready(self, int j) noexcept nogil:
        self.ready[self.ready_count], self.ready_count = j, self.ready_count + 1
        self.is_eligible[j], self.fit[j] = not self.is_parallel, 0

    cdef inline tick_t _fit_in_mode(self, int j, int mode, tick_t since) noexcept nogil:
        cdef const Profile* profile = self.decoder.profile
        cdef const ActivityData* data
        if not profile.graph.mode_slots:
            since = max(since, ready_time(profile.view, profile.finish, j))
            return self.decoder.earliest_fit(j, since)
        mode += profile.graph.modes.begin[j]
        data = &profile.view.activities[mode]
        since = max(since, general_ready_time(profile.view, data, profile.finish, j))
        return self.decoder.earliest_fit(mode, since)

    cdef tick_t _soonest_fit(self, int j, tick_t since) noexcept nogil:
        cdef int first = self.tables.begin[j], mode
        cdef tick_t soonest = NEVER
        for mode in range(self.tables.begin[j + 1] - first):
            if not self.tables.shortage[first + mode]:
                soonest = min(soonest, self._fit_in_mode(j, mode, since))
        return soonest

    cdef void _place(self, int j, int mode, tick_t start) noexcept nogil:
        cdef ActivityData* activities = self.decoder.views[<int>FORWARD].activities
        cdef int at = self.ready_count - 1, link, successor
        if self.decoder.graph.mode_slots:
            set_mode(self.decoder.graph, &self.partial, j, self.decoder.graph.modes.begin[j] + mode)
            activities[j] = activities[self.partial.mode[j]]
        self.decoder.book(&self.partial, j, start)
        self.start_of[j], self.mode_of[j] = self.tables.origin + self.tables.unit * start, mode
        self.end = max(self.end, self.start_of[j] + self.tables.unit * self.partial.duration[j])
        self.history[self.count], self.count, self.now = j, self.count + 1, start
        while self.ready[at] != j:
            at -= 1
        self.ready_count -= 1
        self.ready[at], self.is_eligible[j] = self.ready[self.ready_count], False
        for link in range(self.tables.link_begin[j], self.tables.link_begin[j + 1]):
            successor = self.tables.after[link]
            self.waiting[successor] -= 1
            if not (self.waiting[successor]
                    or self.is_parallel and self.tables.pin[successor] >= 0):
                self._make_ready(successor)
        if self.is_parallel:
            self._advance()

    cdef void _advance(self) noexcept nogil:
        """Moves the parallel scheme on to the first time at which a ready activity fits."""
        cdef tick_t soonest = NEVER
        cdef bint is_found = not self.ready_count
        cdef int i, j
        while not is_found:
            soonest = NEVER
            for i in range(self.ready_count):
                j = self.ready[i]
                if self.fit[j] <= self.now:
                    self.fit[j] = self._soonest_fit(j, self.now)
                self.is_eligible[j], soonest = self.fit[j] == self.now, min(soonest, self.fit[j])
            is_found, self.now = soonest == self.now, soonest
