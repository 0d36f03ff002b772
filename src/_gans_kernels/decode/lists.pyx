"""Activity lists: sorting, mirroring, drawing and mutating them."""

cimport cython
from libc.string cimport memcpy, memset

from ..base.common cimport BACKWARD, FORWARD, LOAD_GROUP, NEVER, likely
from ..base.rng cimport below, uniform
from ..base.vector cimport gans_highest_bit, gans_running_sum
from ..network.modes cimport assess, row_of
from ..network.network cimport ActivityData, Graph, capacity_varies

cdef enum:  # the state of an activity, while a list is made precedence-feasible
    WAITING
    EARLY  # it comes before one of its predecessors
    LISTED


cdef inline void sort_by_digit(ActivityLists lists, index_t* order, const tick_t* key, int shift,
                               tick_t mask, Py_ssize_t digits) noexcept nogil:
    """Sorts `lists.spare` into `order`, by counting."""
    cdef const index_t* source = lists.spare
    cdef index_t* counts = lists.counts
    cdef index_t* digit = lists.position
    cdef index_t* place = lists.stack
    cdef Py_ssize_t size = lists.graph.size, first, i
    cdef Py_ssize_t some[LOAD_GROUP]
    cdef index_t earlier
    memset(counts, 0, digits * sizeof(index_t))
    first = 0
    while first + LOAD_GROUP <= size:
        for i in range(LOAD_GROUP):
            some[i] = (key[source[first + i]] >> shift) & mask
        for i in range(LOAD_GROUP):
            earlier = counts[some[i]]
            counts[some[i]], digit[first + i], place[first + i] = earlier + 1, some[i], earlier
        first += LOAD_GROUP
    for i in range(first, size):
        digit[i] = (key[source[i]] >> shift) & mask
        place[i] = counts[digit[i]]
        counts[digit[i]] += 1
    gans_running_sum(counts, digits)
    first = 0
    while first + LOAD_GROUP <= size:
        for i in range(LOAD_GROUP):
            some[i] = counts[digit[first + i]] + place[first + i]
        for i in range(LOAD_GROUP):
            order[some[i]] = source[first + i]
        first += LOAD_GROUP
    for i in range(first, size):
        order[counts[digit[i]] + place[i]] = source[i]


cdef inline bint insert_in_order(index_t* order, int size, const tick_t* key,
                                 int most_moves) noexcept nogil:
    """Insertion sort, which gives up if the list is far from sorted."""
    cdef int i, at
    cdef index_t j
    for i in range(1, size):
        j, at = order[i], i
        while at and key[order[at - 1]] > key[j]:
            order[at] = order[at - 1]
            at -= 1
        order[at], most_moves = j, most_moves - (i - at)
        if most_moves < 0:
            return False
    return True


cdef inline double relative_slack(const Graph* graph, const View* view, index_t j) noexcept nogil:
    """From 0 to 1: how long the activity can wait, given its tail and the deadlines."""
    cdef double slack = 1 - view.activities[j].tail / (graph.critical_path + 1.0), until_deadline
    if graph.deadline == NULL:
        return slack
    until_deadline = max(0, graph.latest[j]) / (max(graph.critical_path, graph.last_deadline) + 1.0)
    return min(slack, until_deadline) if view.deadline == NULL else max(slack, 1 - until_deadline)


@cython.final
cdef class ActivityLists:
    def __cinit__(self, Network network not None):
        cdef int size = network.graph.size
        self.network, self.graph, self.memory = network, &network.graph, Memory()
        # Wide enough that a usual makespan is one digit, and sorting one counting pass.
        self.digit_bits = min(16, max(8, gans_highest_bit(size) + 4))
        self.counts = <index_t*>self.memory.allocate(1 << self.digit_bits, sizeof(index_t))
        self.spare = <index_t*>self.memory.allocate(size, sizeof(index_t))
        self.position = <index_t*>self.memory.allocate(size, sizeof(index_t))
        self.stack = <index_t*>self.memory.allocate(size, sizeof(index_t))
        self.state = <uint8_t*>self.memory.allocate(size, 1)
        self.keys = <tick_t*>self.memory.allocate(size, sizeof(tick_t))

    cdef void _sort_spare(self, index_t* order, const tick_t* key, tick_t largest) noexcept nogil:
        """Radix-sorts `spare` into `order`, least significant digit first."""
        cdef tick_t mask = (1 << self.digit_bits) - 1
        cdef int size = self.graph.size, shift = 0
        if largest <= mask:
            sort_by_digit(self, order, key, 0, -1, largest + 1)
            return
        # Keys are seldom so bunched that one pass by their top digit leaves much to do.
        shift = gans_highest_bit(largest) - gans_highest_bit(size) - 1
        if shift > 0 and largest >> shift <= mask:
            sort_by_digit(self, order, key, shift, -1, (largest >> shift) + 1)
            if insert_in_order(order, size, key, 4 * size):
                return
        shift = 0
        while largest >> shift:
            if shift:
                memcpy(self.spare, order, size * sizeof(index_t))
            sort_by_digit(self, order, key, shift, mask, min(mask, largest >> shift) + 1)
            shift = min(shift + self.digit_bits, 63)

    cdef void sort(self, index_t* order, const tick_t* key, tick_t largest) noexcept nogil:
        memcpy(self.spare, order, self.graph.size * sizeof(index_t))
        self._sort_spare(order, key, largest)

    cdef void sort_by_start(self, Schedule* schedule) noexcept nogil:
        self.sort(schedule.activity_list, schedule.start, schedule.makespan)

    cdef void load(self, Schedule* schedule, const tick_t* starts) noexcept nogil:
        cdef const ActivityData* activities = self.graph.views[FORWARD].activities
        cdef tick_t tail
        cdef int j
        schedule.direction, schedule.makespan = FORWARD, 0
        for j in range(self.graph.size):
            schedule.activity_list[j], schedule.start[j] = self.graph.topological[j], starts[j]
            tail = activities[row_of(schedule, j)].tail
            schedule.makespan = max(schedule.makespan, starts[j] + tail)
        assess(self.graph, schedule)
        self.sort_by_start(schedule)

    cdef void mirror(self, Schedule* schedule) noexcept nogil:
        self._mirror_to_spare(schedule)
        memcpy(schedule.activity_list, self.spare, self.graph.size * sizeof(index_t))

    cdef void mirror_and_sort(self, Schedule* schedule) noexcept nogil:
        self._mirror_to_spare(schedule)
        self._sort_spare(schedule.activity_list, schedule.start, schedule.makespan)

    cdef void mirror_guess(self, Schedule* schedule) noexcept nogil:
        cdef const tick_t* duration = schedule.duration
        cdef tick_t* start = schedule.start
        cdef tick_t first = NEVER, last = 0
        cdef int j
        for j in range(self.graph.size):
            first, last = min(first, start[j] + duration[j]), max(last, start[j] + duration[j])
        schedule.makespan = last
        self._mirror_to_spare(schedule)
        self._sort_spare(schedule.activity_list, start, last - first)
        schedule.anchor = min(last, self.graph.horizon)

    cdef void _mirror_to_spare(self, Schedule* schedule) noexcept nogil:
        cdef int size = self.graph.size, i
        cdef const tick_t* duration = schedule.duration
        cdef tick_t* start = schedule.start
        cdef const index_t* order = schedule.activity_list
        cdef index_t* spare = self.spare
        cdef tick_t end = schedule.makespan
        if schedule.direction == BACKWARD and capacity_varies(self.graph):
            # Varying capacities tie it to real time, so idle time at its front must stay.
            schedule.makespan = end = max(end, schedule.anchor)
            assess(self.graph, schedule)
        for i in range(size):
            start[i] = end - start[i] - duration[i]
        # The list is reversed, so that ties stay in order of precedence.
        for i in range(size):
            spare[i] = order[size - 1 - i]
        schedule.makespan = schedule.anchor = end
        schedule.direction = 1 - schedule.direction

    cdef void make_topological(self, Schedule* schedule) noexcept nogil:
        cdef const View* view = &self.graph.views[schedule.direction]
        cdef const index_t* source = self.spare
        cdef index_t* order = schedule.activity_list
        cdef uint8_t* state = self.state
        cdef int size = self.graph.size, i
        cdef index_t j
        self._find_early(view, order)
        memcpy(self.spare, order, size * sizeof(index_t))
        memcpy(self.position, view.begin, size * sizeof(index_t))
        for i in range(size):
            j = source[i]
            if likely(state[j] == WAITING):
                order[0], state[j], order = j, LISTED, order + 1
            elif state[j] == EARLY:
                order = self._list_with_predecessors(view, j, order)

    cdef void _find_early(self, const View* view, const index_t* order) noexcept nogil:
        cdef const index_t* position = self.position
        cdef const index_t* before = view.before
        cdef const index_t* after = view.after
        cdef uint8_t* state = self.state
        cdef int a
        self.locate(order)
        memset(state, WAITING, self.graph.size)
        for a in range(view.begin[self.graph.size]):
            if not likely(position[before[a]] < position[after[a]]):
                state[after[a]] = EARLY

    cdef index_t* _list_with_predecessors(self, const View* view, index_t j,
                                          index_t* order) noexcept nogil:
        """Appends j after its unlisted predecessors, depth first. `position` has each one's next
        arc.
        """
        cdef index_t* next_arc = self.position
        cdef index_t before
        cdef int depth = 1
        self.stack[0], self.state[j] = j, LISTED
        while depth:
            j = self.stack[depth - 1]
            if next_arc[j] == view.begin[j + 1]:
                order[0], order, depth = j, order + 1, depth - 1
                continue
            before = view.before[next_arc[j]]
            next_arc[j] += 1
            if self.state[before] != LISTED:
                self.stack[depth], self.state[before] = before, LISTED
                depth += 1
        return order

    cdef void repair(self, Schedule* schedule) noexcept nogil:
        if self.graph.overtaking:
            self.make_topological(schedule)

    cdef void draw(self, Schedule* schedule, double noise, Rng* rng) noexcept nogil:
        cdef const View* view = &self.graph.views[schedule.direction]
        cdef int size = self.graph.size, levels = 1 << self.digit_bits, i, j
        cdef double lateness
        for i in range(size):
            j = self.graph.topological[i if schedule.direction == FORWARD else size - 1 - i]
            lateness = uniform(rng)
            if noise >= 0:
                lateness = (relative_slack(self.graph, view, j) + noise * lateness) / (1 + noise)
            self.spare[i], self.keys[j] = j, <tick_t>(lateness * (levels - 1))
        self._sort_spare(schedule.activity_list, self.keys, levels - 1)
        self.make_topological(schedule)

    cdef void locate(self, const index_t* order) noexcept nogil:
        cdef index_t* position = self.position
        cdef index_t some[LOAD_GROUP]
        cdef Py_ssize_t size = self.graph.size, first, i
        first = 0
        while first + LOAD_GROUP <= size:
            for i in range(LOAD_GROUP):
                some[i] = order[first + i]
            for i in range(LOAD_GROUP):
                position[some[i]] = first + i
            first += LOAD_GROUP
        for i in range(first, size):
            position[order[i]] = i

    cdef (int, int) _free_range(self, int direction, index_t j) noexcept nogil:
        """The positions that j may take. An arc that lets its successor start first does not bind.
        """
        cdef const View* back = &self.graph.views[direction]
        cdef const View* onward = &self.graph.views[1 - direction]
        cdef const tick_t* duration = self.graph.duration
        cdef bint all_bind = not self.graph.overtaking
        cdef int low = 0, high = self.graph.size - 1, a
        for a in range(back.begin[j], back.begin[j + 1]):
            if all_bind or back.gap[a] + duration[back.before[a]] >= 0:
                low = max(low, self.position[back.before[a]] + 1)
        for a in range(onward.begin[j], onward.begin[j + 1]):
            if all_bind or onward.gap[a] + duration[j] >= 0:
                high = min(high, self.position[onward.before[a]] - 1)
        return min(low, self.position[j]), max(high, self.position[j])

    cdef void mutate(self, Schedule* schedule, int swaps, int moves, Rng* rng) noexcept nogil:
        cdef index_t* order = schedule.activity_list
        cdef index_t* position = self.position
        cdef int source, target, low, high, step, _
        cdef index_t j, other
        self.locate(order)
        for _ in range(swaps):
            source = below(rng, self.graph.size)
            j = order[source]
            low, high = self._free_range(schedule.direction, j)
            target = low + below(rng, high - low + 1)
            other = order[target]
            low, high = self._free_range(schedule.direction, other)
            if low <= source <= high:
                order[source], order[target] = other, j
                position[other], position[j] = source, target
        for _ in range(moves):
            source = below(rng, self.graph.size)
            j = order[source]
            low, high = self._free_range(schedule.direction, j)
            target = low + below(rng, high - low + 1)
            step = 1 if target > source else -1
            while source != target:
                order[source] = order[source + step]
                position[order[source]] = source
                source += step
            order[target], position[j] = j, target
