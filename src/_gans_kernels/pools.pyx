"""Storage for the population, and the loops over it: ranking, survival, drawing parents."""

cimport cython
from libc.stdlib cimport qsort
from libc.string cimport memset

from .common cimport NEVER, index_t
from .network cimport Card
from .rng cimport scramble, stream, uniform
from .vector cimport gans_distance


cdef inline bint outranks(const Member* a, const Member* b) noexcept nogil:
    if a.schedule.makespan != b.schedule.makespan:
        return a.schedule.makespan < b.schedule.makespan
    if a.ease != b.ease:
        return a.ease > b.ease
    return a.birth > b.birth


cdef int by_rank(const void* a, const void* b) noexcept nogil:
    cdef const Member* first = (<Member**>a)[0]
    cdef const Member* second = (<Member**>b)[0]
    return outranks(second, first) - outranks(first, second)


cdef void merge(Pool* pool, int old_count, int fresh_count) noexcept nogil:
    """Ranks the best `old_count` members and the fresh ones together, in `candidates`."""
    cdef int old = 0, fresh = 0
    while old < old_count or fresh < fresh_count:
        if fresh == fresh_count or (
            old < old_count and outranks(pool.ranked[old], pool.fresh[fresh])
        ):
            pool.candidates[old + fresh] = pool.ranked[old]
            old += 1
        else:
            pool.candidates[old + fresh] = pool.fresh[fresh]
            fresh += 1
    pool.candidate_count = old_count + fresh_count


cdef inline bint any_within(const uint8_t* sketch, const uint8_t** others, int count, int width,
                            int radius) noexcept nogil:
    cdef int i
    # From the end: a child's nearest relatives rank just above it more often than at the top.
    for i in range(count - 1, -1, -1):
        if gans_distance(sketch, others[i], width) <= radius:
            return True
    return False


cdef bint has_twin(const Member* member, Member** others, int count) noexcept nogil:
    cdef int i
    for i in range(count):
        if others[i].fingerprint == member.fingerprint:
            return True
    return False


cdef uint64_t fingerprint(const Schedule* schedule, int size) noexcept nogil:
    cdef uint64_t bits = 0
    cdef int j
    for j in range(size):
        bits = (bits + <uint64_t>schedule.start[j] + 1) * 0x9E3779B97F4A7C15ULL
        bits ^= bits >> 32
    return scramble(bits)


cdef void survive_job(void* pools, int direction, int _hand) noexcept nogil:
    (<Pools>pools)._survive(direction)


@cython.final
cdef class Pools:
    def __cinit__(self, Network network not None, Watch watch not None, Crew crew not None,
                  uint64_t seed, int capacity, int most_tasks):
        cdef Memory memory = Memory()
        cdef size_t size = network.plan.size, total = 2 * (capacity + most_tasks), i
        cdef Pool* pool
        self.network, self.watch, self.crew, self.memory = network, watch, crew, memory
        self.plan, self.lookout, self.rng = &network.plan, watch.lookout(True), stream(~seed, 0)
        self.capacity, self.most_tasks = capacity, most_tasks
        self.bulk = <float*>memory.take(size, sizeof(float))
        self.sketch_width = (size + 31) & ~31
        for i in range(2):
            pool = &self.pools[i]
            pool.ranked = <Member**>memory.take(capacity, sizeof(void*))
            pool.parents = <Member**>memory.take(capacity, sizeof(void*))
            pool.candidates = <Member**>memory.take(total, sizeof(void*))
            pool.fresh = <Member**>memory.take(total, sizeof(void*))
            pool.kept = <const uint8_t**>memory.take(capacity, sizeof(void*))
            pool.kept_anew = <const uint8_t**>memory.take(capacity, sizeof(void*))
        self.brood = <Member**>memory.take(2 * most_tasks, sizeof(void*))
        self.vacant = <Member**>memory.take(total, sizeof(void*))

        cdef Member* members = <Member*>memory.take(total, sizeof(Member))
        cdef index_t* orders = <index_t*>memory.take(total * size, sizeof(index_t))
        cdef tick_t* starts = <tick_t*>memory.take(total * size, sizeof(tick_t))
        cdef uint8_t* sketches = <uint8_t*>memory.take_aligned(total * self.sketch_width)
        cdef float* curves = <float*>memory.take(total * (CELLS + 1), sizeof(float))
        for i in range(total):
            members[i].schedule.order = orders + i * size
            members[i].schedule.start = starts + i * size
            members[i].sketch = sketches + i * self.sketch_width
            members[i].work = curves + i * (CELLS + 1)
            self.vacant[total - 1 - i] = &members[i]
        self.vacancies = total

    def choose_parents(self, int count, double probability):
        """The paper's parent set: each member by chance, best first, then the best of the rest."""
        cdef Pool* pool
        cdef int direction, i, wanted, passed
        for direction in range(2):
            pool = &self.pools[direction]
            wanted, passed, pool.parent_count = min(count, pool.size), 0, 0
            for i in range(pool.size):
                if pool.parent_count < wanted and uniform(&self.rng) < probability:
                    pool.parents[pool.parent_count] = pool.ranked[i]
                    pool.parent_count += 1
                else:
                    pool.fresh[passed] = pool.ranked[i]
                    passed += 1
            for i in range(wanted - pool.parent_count):
                pool.parents[pool.parent_count + i] = pool.fresh[i]
            pool.parent_count = wanted

    def replace_worst(self, int size, int newcomers, bint unique):
        """The brood's best `newcomers` join, and the worst members leave to make room.

        Returns how many of the brood were looked at, and how many of those were copies.
        """
        cdef Pool* pool
        cdef Member* member
        cdef int direction, fresh, staying, i, seen = 0, copies = 0
        size = max(1, min(size, self.capacity))
        for direction in range(2):
            pool, fresh = &self.pools[direction], 0
            for i in range(self._rank_brood(direction)):
                member = pool.fresh[i]
                if fresh == min(newcomers, size - (pool.size > 0)):
                    self.vacant[self.vacancies], self.vacancies = member, self.vacancies + 1
                    continue
                member.fingerprint = fingerprint(&member.schedule, self.plan.size)
                seen += 1
                if has_twin(member, pool.ranked, pool.size) or has_twin(member, pool.fresh, fresh):
                    copies += 1
                    if unique:
                        self.vacant[self.vacancies], self.vacancies = member, self.vacancies + 1
                        continue
                self._sketch(member)
                self._chart_work(member)
                member.admitted = True
                pool.fresh[fresh], fresh = member, fresh + 1
            staying = min(pool.size, size - fresh)
            for i in range(staying, pool.size):
                self.vacant[self.vacancies], self.vacancies = pool.ranked[i], self.vacancies + 1
            merge(pool, staying, fresh)
            pool.size, pool.candidate_count = pool.candidate_count, 0
            for i in range(pool.size):
                pool.ranked[i] = pool.candidates[i]
        self._close_brood()
        return seen, copies

    def survive_by_distance(self, int size, double radius):
        """Members and brood, best first, stay unless within `radius` of one that stays."""
        cdef int direction, i
        if <int>radius > self.radius:
            for direction in range(2):
                for i in range(self.pools[direction].size):
                    self.pools[direction].ranked[i].spaced = False
        self.target_size, self.radius = max(1, min(size, self.capacity)), <int>radius
        with nogil:
            self.crew.run(survive_job, <void*>self, 2, &self.lookout)
            self._close_brood()
        self.watch.raise_pending()

    def calibrate(self):
        """Fits the scale of sketches to the present members, and returns their mean distance."""
        cdef Pool* pool
        cdef tick_t longest = 0
        cdef double total = 0, pairs = 0
        cdef int direction, i, other
        for direction in range(2):
            pool = &self.pools[direction]
            if pool.size:
                longest = max(longest, pool.ranked[pool.size // 2].schedule.makespan)
        self.sketch_shift = self.cell_shift = 0
        while longest >> self.sketch_shift > 255:
            self.sketch_shift += 1
        while longest >> self.cell_shift > CELLS:
            self.cell_shift += 1
        for direction in range(2):
            pool = &self.pools[direction]
            for i in range(pool.size):
                self._sketch(pool.ranked[i])
                self._chart_work(pool.ranked[i])
                for other in range(i):
                    total += gans_distance(pool.ranked[i].sketch, pool.ranked[other].sketch,
                                           self.sketch_width)
                    pairs += 1
        return total / max(pairs, 1)

    cdef Member** open_brood(self, int tasks) except NULL:
        cdef Member** opened = self.brood + self.brood_size
        cdef int i
        if not 0 <= tasks <= self.most_tasks - self.brood_size // 2:
            raise ValueError(f"the brood has no room for {tasks} more tasks")
        for i in range(2 * tasks):
            self.vacancies -= 1
            opened[i] = self.vacant[self.vacancies]
            opened[i].schedule.makespan = NEVER
            opened[i].admitted = opened[i].spaced = False
        self.brood_size += 2 * tasks
        return opened

    cdef const Member* draw_member(self, int direction, double probability,
                                   Rng* rng) noexcept nogil:
        cdef const Pool* pool = &self.pools[direction]
        cdef int at = 0
        while uniform(rng) >= probability:
            at = (at + 1) % pool.size
        return pool.ranked[at]

    cdef double ease_of(self, const Schedule* schedule, double ample) noexcept nogil:
        cdef const Card* cards = self.plan.views[schedule.direction].cards
        cdef double ease = 0, slack
        cdef int j
        for j in range(self.plan.size):
            slack = max(0, schedule.start[j] - cards[j].head)
            ease += self.bulk[j] * slack / (slack + ample)
        return ease

    cdef void _sketch(self, Member* member) noexcept nogil:
        cdef const tick_t* start = member.schedule.start
        cdef uint8_t* sketch = member.sketch
        cdef int shift = self.sketch_shift, size = self.plan.size, j
        if member.schedule.makespan >> shift <= 255:
            for j in range(size):
                sketch[j] = <uint8_t>(start[j] >> shift)
        else:
            for j in range(size):
                sketch[j] = <uint8_t>min(255, start[j] >> shift)

    cdef void _chart_work(self, Member* member) noexcept nogil:
        """Each activity's work counts at its midpoint, which is exact enough to choose a window."""
        cdef const tick_t* start = member.schedule.start
        cdef const tick_t* duration = self.plan.duration
        cdef const float* bulk = self.bulk
        cdef float* work = member.work
        cdef int shift = self.cell_shift + 1, size = self.plan.size, j, cell
        cdef float done = 0
        memset(work, 0, (CELLS + 1) * sizeof(float))
        for j in range(size):
            work[min(<tick_t>CELLS, (2 * start[j] + duration[j]) >> shift)] += bulk[j]
        for cell in range(CELLS + 1):
            work[cell], done = done, done + work[cell]

    cdef int _rank_brood(self, int direction) noexcept nogil:
        """Sorts this direction's part of the brood into `fresh`."""
        cdef Pool* pool = &self.pools[direction]
        cdef const Schedule* schedule
        cdef int count = 0, i
        for i in range(self.brood_size):
            schedule = &self.brood[i].schedule
            if schedule.makespan != NEVER and schedule.direction == direction:
                pool.fresh[count] = self.brood[i]
                count += 1
        qsort(pool.fresh, count, sizeof(void*), by_rank)
        return count

    cdef void _survive(self, int direction) noexcept nogil:
        """Leaves the losers in `candidates`, for `_close_brood`."""
        cdef Pool* pool = &self.pools[direction]
        cdef int kept = 0, anew = 0, losers = 0, shortfall, i
        cdef Member* member
        merge(pool, pool.size, self._rank_brood(direction))
        for i in range(pool.candidate_count):
            member = pool.candidates[i]
            if kept == self.target_size:
                member.spaced = False
                continue
            if not member.admitted:
                self._sketch(member)
            # The radius only falls, so members that were apart are still apart.
            if member.spaced:
                member.spaced = not any_within(
                    member.sketch, pool.kept_anew, anew, self.sketch_width, self.radius
                )
            elif not any_within(member.sketch, pool.kept, kept, self.sketch_width, self.radius):
                member.spaced = True
                pool.kept_anew[anew], anew = member.sketch, anew + 1
            if member.spaced:
                pool.kept[kept], kept = member.sketch, kept + 1

        # Crowded members fill a pool up to half its size, so that there is something to cross.
        shortfall, pool.size = self.target_size // 2 - kept, 0
        for i in range(pool.candidate_count):
            member = pool.candidates[i]
            if member.spaced or shortfall > 0:
                shortfall -= not member.spaced
                if not member.admitted:
                    self._chart_work(member)
                    member.admitted = True
                pool.ranked[pool.size] = member
                pool.size += 1
            else:
                pool.candidates[losers] = member
                losers += 1
        pool.candidate_count = losers

    cdef void _close_brood(self) noexcept nogil:
        """Vacates the losers, and the places of tasks that made nothing."""
        cdef Pool* pool
        cdef int direction, i
        for direction in range(2):
            pool = &self.pools[direction]
            for i in range(pool.candidate_count):
                self.vacant[self.vacancies] = pool.candidates[i]
                self.vacancies += 1
            pool.candidate_count = pool.parent_count = 0
        for i in range(self.brood_size):
            if self.brood[i].schedule.makespan == NEVER:
                self.vacant[self.vacancies] = self.brood[i]
                self.vacancies += 1
        self.brood_size = 0
