"""Storage for the population."""

cimport cython
from libc.stdint cimport uint64_t

from ..base.common cimport NEVER, index_t, tick_t
from ..base.rng cimport stream
from ..network.choices cimport equip
from .member cimport CELLS


@cython.final
cdef class Pools:
    def __cinit__(self, Network network not None, Watch watch not None, Crew crew not None,
                  uint64_t seed, int capacity, int most_children):
        cdef Memory memory = Memory()
        cdef size_t size = network.graph.size, total = 2 * (capacity + most_children), i
        cdef Pool* pool
        self.network, self.watch, self.crew, self.memory = network, watch, crew, memory
        self.lookout, self.rng = watch.lookout(True), stream(~seed, 0)
        self.capacity, self.most_children = capacity, most_children
        self.forward_lists, self.backward_lists = Lists(network), Lists(network)
        self.scales.graph, self.scales.mode_step = &network.graph, 1
        self.scales.bulk = <float*>memory.take(size, sizeof(float))
        self.scales.sketch_width = (size + network.graph.mode_slots + 31) & ~31
        for i in range(2):
            pool = &self.pools[i]
            pool.ranked = <Member**>memory.take(capacity, sizeof(void*))
            pool.parents = <Member**>memory.take(capacity, sizeof(void*))
            pool.candidates = <Member**>memory.take(total, sizeof(void*))
            pool.fresh = <Member**>memory.take(total, sizeof(void*))
            pool.kept = <const uint8_t**>memory.take(capacity, sizeof(void*))
            pool.kept_anew = <const uint8_t**>memory.take(capacity, sizeof(void*))
        self.brood = <Member**>memory.take(2 * most_children, sizeof(void*))
        self.vacant = <Member**>memory.take(total, sizeof(void*))

        cdef Member* members = <Member*>memory.take(total, sizeof(Member))
        cdef index_t* orders = <index_t*>memory.take(total * (size + 1), sizeof(index_t))
        cdef tick_t* starts = <tick_t*>memory.take(total * size, sizeof(tick_t))
        cdef uint8_t* sketches = <uint8_t*>memory.take_aligned(total * self.scales.sketch_width)
        cdef float* curves = <float*>memory.take(total * (CELLS + 1), sizeof(float))
        for i in range(total):
            members[i].schedule.order = orders + i * (size + 1)  # as in `new_schedule`
            members[i].schedule.start = starts + i * size
            equip(&members[i].schedule, &network.graph, memory)
            members[i].sketch = sketches + i * self.scales.sketch_width
            members[i].work = curves + i * (CELLS + 1)
            self.vacant[total - 1 - i] = &members[i]
        self.vacancies = total

    cdef Member** open_brood(self, int children) except NULL:
        cdef Member** opened = self.brood + self.brood_size
        cdef int i
        if not 0 <= children <= self.most_children - self.brood_size // 2:
            raise ValueError(f"the brood has no room for {children} more children")
        for i in range(2 * children):
            self.vacancies -= 1
            opened[i] = self.vacant[self.vacancies]
            opened[i].schedule.makespan = NEVER
            opened[i].admitted = opened[i].spaced = False
        self.brood_size += 2 * children
        return opened

    cdef void vacate(self, Member* member) noexcept nogil:
        self.vacant[self.vacancies] = member
        self.vacancies += 1

    cdef void close_brood(self) noexcept nogil:
        cdef Pool* pool
        cdef int direction, i
        for direction in range(2):
            pool = &self.pools[direction]
            for i in range(pool.candidate_count):
                self.vacate(pool.candidates[i])
            pool.candidate_count = pool.parent_count = 0
        for i in range(self.brood_size):
            if self.brood[i].schedule.makespan == NEVER:
                self.vacate(self.brood[i])
        self.brood_size = 0
