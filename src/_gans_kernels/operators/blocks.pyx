"""Block rescheduling: the paper's CreateBlock and its neighbourhoods N_A and N_B."""

cimport cython
from libc.string cimport memcpy, memset

from ..base.common cimport NEVER
from ..base.rng cimport random_bits
from ..base.timer cimport should_stop
from ..network.modes cimport assess
from ..network.network cimport View, gap_of
from ..network.precedence cimport ready_time

cdef enum:  # how arcs relate an activity to a block
    PRECEDES = 1
    FOLLOWS = 2


cdef inline bint comes_first(const BlockMember* a, const BlockMember* b) noexcept nogil:
    return a.distance < b.distance or (a.distance == b.distance and a.draw < b.draw)


@cython.final
cdef class Blocks:
    def __cinit__(self, Decoder decoder not None):
        cdef int size = decoder.graph.size
        self.decoder, self.graph, self.memory = decoder, decoder.graph, Memory()
        self.members = <BlockMember*>self.memory.allocate(size + 1, sizeof(BlockMember))
        self.queue = <index_t*>self.memory.allocate(size, sizeof(index_t))
        self.inside = <uint8_t*>self.memory.allocate(size, 1)
        self.relations = <uint8_t*>self.memory.allocate(size, 1)

    cdef void create(self, const Schedule* schedule, index_t core, int size,
                     Rng* rng) noexcept nogil:
        # The paper raises b by one until the block is full. Keeping the nearest, ties at random,
        # gives the same blocks at a cost that does not grow with the times.
        cdef const tick_t* duration = schedule.duration
        cdef tick_t core_start = schedule.start[core], core_finish = core_start + duration[core]
        cdef BlockMember* members = self.members
        cdef BlockMember member
        cdef int count = 0, at
        cdef index_t j
        for at in range(self.size):
            self.inside[members[at].activity] = False
        size = min(size, self.graph.size)
        for j in range(self.graph.size):
            member.distance = -1 if j == core else max(
                0, core_start - duration[j] - schedule.start[j], schedule.start[j] - core_finish
            )
            if count == size and member.distance > members[size - 1].distance:
                continue
            member.draw, member.activity, at = random_bits(rng), j, count
            while at and comes_first(&member, &members[at - 1]):
                members[at] = members[at - 1]
                at -= 1
            members[at], count = member, min(count + 1, size)
        self.core, self.size = core, size
        for at in range(size):
            self.inside[members[at].activity] = True

    cdef tick_t _latest_start(self, const Schedule* schedule, index_t j,
                              tick_t makespan) noexcept nogil:
        """LFT_j - p_j: what the successors outside the block, and the makespan, allow."""
        cdef const View* onward = &self.graph.views[1 - schedule.direction]
        cdef tick_t latest = makespan - self.decoder.profile.view.activities[j].tail, gap
        cdef int a
        for a in range(onward.begin[j], onward.begin[j + 1]):
            if not self.inside[onward.before[a]]:
                gap = gap_of(onward, a, schedule.duration[onward.before[a]], schedule.duration[j])
                latest = min(latest, schedule.start[onward.before[a]] - gap - schedule.duration[j])
        return latest

    cdef Move _fill_time_windows(self, Schedule* schedule, const double* load,
                                 Rng* rng) noexcept nogil:
        """One pass, in which only the block's activities move, into the capacity that the rest
        leave.
        """
        cdef tick_t makespan = schedule.makespan, start
        cdef index_t* queue = self.queue
        cdef int left = 0, at, i
        cdef bint moved = False
        cdef index_t j
        if not self.decoder.open_pass(schedule):
            return UNCHANGED
        for i in range(self.graph.size):
            j = schedule.activity_list[i]
            if should_stop(&self.decoder.stop_check, 1):
                return UNCHANGED
            if not self.inside[j]:
                self.decoder.book(schedule, j, schedule.start[j])
                continue
            self.decoder.profile.finish[j], at = NEVER, left
            while at and load[queue[at - 1]] < load[j]:
                queue[at] = queue[at - 1]
                at -= 1
            queue[at], left = j, left + 1

        # The heaviest come first, and each that is eligible is taken with probability 1/2.
        at = 0
        while left:
            j = queue[at]
            start = ready_time(self.decoder.profile.view, self.decoder.profile.finish, j)
            if start > NEVER // 2 or random_bits(rng) & 1:
                at = (at + 1) % left
                continue
            start = self.decoder.earliest_fit(j, start)
            if start > self._latest_start(schedule, j, makespan):
                return EMPTY
            moved |= start != schedule.start[j]
            self.decoder.book(schedule, j, start)
            left -= 1
            for i in range(at, left):
                queue[i] = queue[i + 1]
            at = 0
        schedule.makespan = makespan
        assess(self.graph, schedule)
        return MOVED if moved else UNCHANGED

    cdef Move reschedule(self, Schedule* schedule, const double* load, bint latest,
                         Rng* rng) noexcept nogil:
        cdef Move move
        if latest:
            self.decoder.lists.mirror_and_sort(schedule)
        move = self._fill_time_windows(schedule, load, rng)
        if move != MOVED:
            return move
        if latest:
            self.decoder.lists.mirror_and_sort(schedule)
        else:
            self.decoder.lists.sort_by_start(schedule)
        return MOVED if self.decoder.justify(schedule) else UNCHANGED

    cdef Move repack(self, Schedule* schedule, const double* load, tick_t cutoff,
                     Rng* rng) noexcept nogil:
        cdef const View* view = &self.graph.views[schedule.direction]
        cdef int begin, end, i
        for i in range(view.begin[self.core], view.begin[self.core + 1]):
            if self.inside[view.before[i]]:
                return EMPTY
        self.decoder.lists.repair(schedule)
        begin, end = self._gather(schedule)
        return MOVED if self.decoder.repack(schedule, begin, end, load, rng, cutoff) else UNCHANGED

    cdef (int, int) _gather(self, Schedule* schedule) noexcept nogil:
        """Rewrites the list as the paper's A1, block, A2, and returns where the block stands.

        Of the others that stood among the block, A1 takes those that some of it waits for.
        """
        cdef const View* view = &self.graph.views[schedule.direction]
        cdef index_t* order = schedule.activity_list
        cdef uint8_t* relations = self.relations
        cdef int first = self.graph.size, last = 0, count = 0, begin = 0, end = 0, part, i, a
        cdef index_t j
        memset(relations, 0, self.graph.size)
        for i in range(self.graph.size):
            if self.inside[order[i]]:
                first, last, relations[order[i]] = min(first, i), i, PRECEDES | FOLLOWS
        for i in range(first, last + 1):
            for a in range(view.begin[order[i]], view.begin[order[i] + 1]):
                relations[order[i]] |= relations[view.before[a]] & FOLLOWS
        for i in range(last, first - 1, -1):
            for a in range(view.begin[order[i]], view.begin[order[i] + 1]):
                relations[view.before[a]] |= relations[order[i]] & PRECEDES
        # An activity that both follows and precedes the block has to join it.
        for part in range(3):
            begin, end = end, first + count
            for i in range(first, last + 1):
                j = order[i]
                if part == (2 if not relations[j] & PRECEDES else 1 if relations[j] & FOLLOWS
                            else 0):
                    self.queue[count], count = j, count + 1
        memcpy(order + first, self.queue, count * sizeof(index_t))
        return begin, end
