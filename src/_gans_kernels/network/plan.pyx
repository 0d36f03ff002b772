"""A project laid out for the kernels, in both directions."""

cimport cython
from libc.string cimport memset

from ..base.common cimport BACKWARD, FORWARD
from ..base.system cimport gans_has_avx2

# Slots pay for each tick and breakpoints for each activity or step; this is where they cross.
cdef tick_t SLOTS_PER_EVENT = 128
cdef amount_t SLOT_CAPACITY = 254  # vector.h says why
cdef tick_t MAX_SLOT_BYTES = 1 << 25


def cpu_paths():
    """The resource profiles that this machine can run, fastest first."""
    return ["avx2"] * gans_has_avx2() + ["portable", "breakpoints"]


@cython.final
cdef class Network:
    """Arrays must be valid: `gans_core.search.encoding` makes them from a checked project.

    `path` is a wish. A project that slots cannot hold gets breakpoints.
    """

    def __init__(
        self,
        const tick_t[::1] durations,
        const amount_t[:, ::1] demands,
        const index_t[::1] before,
        const index_t[::1] after,
        const tick_t[::1] gaps,
        const index_t[::1] topological,
        const tick_t[::1] earliest,
        const tick_t[::1] step_times,
        const amount_t[:, ::1] step_capacities,
        tick_t span,
        tick_t horizon,
        str path,
    ):
        cdef Plan* plan = &self.plan
        cdef int step, k
        cdef Memory memory = Memory()
        if path not in cpu_paths():
            raise ValueError(f"this machine has no CPU path {path!r}")
        self.memory = memory
        plan.size, plan.resources = demands.shape[0], demands.shape[1]
        plan.steps, plan.span, plan.horizon = step_times.shape[0], span, horizon
        plan.duration = <tick_t*>memory.copy(&durations[0], plan.size, sizeof(tick_t))
        plan.topological = <index_t*>memory.copy(&topological[0], plan.size, sizeof(index_t))
        plan.step_time = <tick_t*>memory.copy(&step_times[0], plan.steps, sizeof(tick_t))
        plan.step_capacity = <amount_t*>memory.take(plan.steps * plan.resources, sizeof(amount_t))
        plan.peak = <amount_t*>memory.take(plan.resources, sizeof(amount_t))
        for step in range(plan.steps):
            for k in range(plan.resources):
                plan.step_capacity[step * plan.resources + k] = step_capacities[step, k]
                plan.peak[k] = max(plan.peak[k], step_capacities[step, k])

        if gaps.shape[0]:
            self._link(FORWARD, gaps.shape[0], &before[0], &after[0], &gaps[0])
            self._link(BACKWARD, gaps.shape[0], &after[0], &before[0], &gaps[0])
        else:
            self._link(FORWARD, 0, NULL, NULL, NULL)
            self._link(BACKWARD, 0, NULL, NULL, NULL)
        self._time(&earliest[0])
        self._list_demands(&demands[0, 0] if plan.resources else NULL)
        self.path = path if self._fits_slots() else "breakpoints"
        if self.path != "breakpoints":
            self._tabulate_slots()

    @property
    def critical_path(self):
        return self.plan.critical_path

    cdef _link(self, int direction, int arcs, const index_t* source, const index_t* target,
               const tick_t* gap):
        cdef View* view = &self.plan.views[direction]
        cdef int size = self.plan.size, j, a, at
        cdef Card* card
        view.cards = <Card*>self.memory.take_aligned(size * sizeof(Card))
        view.begin = <index_t*>self.memory.take(size + 1, sizeof(index_t))
        view.before = <index_t*>self.memory.take(arcs, sizeof(index_t))
        view.gap = <tick_t*>self.memory.take(arcs, sizeof(tick_t))

        for a in range(arcs):
            view.begin[target[a]] += 1
        for j in range(size):
            view.cards[j].arrival = FEW_ARCS if view.begin[j] <= 3 else MANY_ARCS
        for j in range(size):
            view.begin[j + 1] += view.begin[j]
        for a in range(arcs - 1, -1, -1):
            view.begin[target[a]] -= 1
            at = view.begin[target[a]]
            view.before[at], view.gap[at] = source[a], gap[a]
            if gap[a]:
                view.cards[target[a]].arrival = GAPPED_ARCS
            if gap[a] + self.plan.duration[source[a]] < 0:
                self.plan.overtaking = True
        for j in range(size):
            card = &view.cards[j]
            card.duration = self.plan.duration[j]
            for a in range(3):
                at = view.begin[j] + a
                card.first[a] = view.before[at] if at < view.begin[j + 1] else size

    cdef _time(self, const tick_t* earliest):
        """Heads and tails. What precedes an activity in one direction follows it in the other."""
        cdef Plan* plan = &self.plan
        cdef View* back = &plan.views[BACKWARD]
        cdef Card* cards = plan.views[FORWARD].cards
        cdef int i, j, a
        cdef tick_t follows
        for i in range(plan.size - 1, -1, -1):
            j = plan.topological[i]
            follows = 0
            for a in range(back.begin[j], back.begin[j + 1]):
                follows = max(follows, back.gap[a] + cards[back.before[a]].tail)
            cards[j].head, cards[j].tail = earliest[j], follows + plan.duration[j]
            back.cards[j].head, back.cards[j].tail = follows, earliest[j] + plan.duration[j]
            plan.critical_path = max(plan.critical_path, earliest[j] + cards[j].tail)

    cdef _list_demands(self, const amount_t* demands):
        cdef Plan* plan = &self.plan
        cdef int j, k, count = 0
        for j in range(plan.size):
            for k in range(plan.resources):
                count += demands[j * plan.resources + k] > 0
        plan.use_begin = <index_t*>self.memory.take(plan.size + 1, sizeof(index_t))
        plan.use_resource = <index_t*>self.memory.take(count, sizeof(index_t))
        plan.use_amount = <amount_t*>self.memory.take(count, sizeof(amount_t))
        count = 0
        for j in range(plan.size):
            for k in range(plan.resources):
                if demands[j * plan.resources + k] > 0:
                    plan.use_resource[count] = k
                    plan.use_amount[count] = demands[j * plan.resources + k]
                    count += 1
            plan.use_begin[j + 1] = count

    cdef bint _fits_slots(self):
        cdef Plan* plan = &self.plan
        cdef int k
        for k in range(plan.resources):
            if plan.peak[k] > SLOT_CAPACITY:
                return False
        plan.groups = max(1, (plan.resources + 3) // 4)
        # A backward pass may run one span past its anchor, and so may each pass that starts from
        # an earlier one's starts. Reads go up to two blocks further.
        plan.slots = plan.horizon + plan.span * (has_calendar(plan) + plan.overtaking)
        plan.slots = (plan.slots + 127) & ~31
        return (
            plan.horizon <= SLOTS_PER_EVENT * (plan.size + plan.steps) + 1024
            and plan.slots * 4 * plan.groups <= MAX_SLOT_BYTES
        )

    cdef _tabulate_slots(self):
        cdef Plan* plan = &self.plan
        cdef int rows = 4 * plan.groups, j, k, use, step, level, direction
        cdef tick_t found, since, until, slots = plan.slots
        cdef Card* card
        cdef uint8_t* row
        plan.needs = <uint32_t*>self.memory.take(plan.size * rows, sizeof(uint32_t))
        for j in range(plan.size):
            for use in range(plan.use_begin[j], plan.use_begin[j + 1]):
                plan.needs[j * rows + plan.use_resource[use]] = plan.use_amount[use] * 0x01010101
            for direction in range(2):
                card = &plan.views[direction].cards[j]
                card.quick = plan.groups == 1 and card.duration <= 16
                for k in range(4):
                    card.need[k] = plan.needs[j * rows + k]
                found = 1
                for k in range(5):
                    card.shifts[k] = max(0, min(found, card.duration - found))
                    found += card.shifts[k]

        plan.calendar = <uint8_t*>self.memory.take(rows * slots, 3)
        for k in range(plan.resources):
            row = plan.calendar + 3 * k * slots
            memset(row, SLOT_CAPACITY - plan.step_capacity[(plan.steps - 1) * plan.resources + k],
                   3 * slots)
            for step in range(plan.steps - 1):
                since, until = plan.step_time[step], plan.step_time[step + 1]
                level = SLOT_CAPACITY - plan.step_capacity[step * plan.resources + k]
                memset(row + slots - until, level, until - since)
                memset(row + 2 * slots + since, level, until - since)
