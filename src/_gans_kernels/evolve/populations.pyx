"""Storage for the populations and their offspring."""

cimport cython
from libc.stdint cimport uint64_t

from ..base.common cimport NEVER, discard, index_t, tick_t
from ..base.rng cimport stream
from ..network.modes cimport allocate_modes
from .individual cimport TIME_BUCKETS


@cython.final
cdef class Populations:
    def __cinit__(self, Network network not None, Timer timer not None,
                  ThreadPool thread_pool not None, uint64_t seed, int capacity, int most_children):
        cdef Memory memory = Memory()
        cdef size_t size = network.graph.size, total = 2 * (capacity + most_children), i
        cdef Population* population
        self.network, self.timer, self.thread_pool, self.memory = (
            network, timer, thread_pool, memory
        )
        self.stop_check, self.rng = timer.stop_check(True), stream(~seed, 0)
        self.capacity, self.most_children = capacity, most_children
        self.forward_lists, self.backward_lists = ActivityLists(network), ActivityLists(network)
        self.scaling.graph, self.scaling.mode_step = &network.graph, 1
        self.scaling.work_content = <float*>memory.allocate(size, sizeof(float))
        self.scaling.row_bytes = (size + network.graph.mode_slots + 31) & ~31
        for i in range(2):
            population = &self.by_direction[i]
            population.ranked = <Individual**>memory.allocate(capacity, sizeof(void*))
            population.parents = <Individual**>memory.allocate(capacity, sizeof(void*))
            population.candidates = <Individual**>memory.allocate(total, sizeof(void*))
            population.entrants = <Individual**>memory.allocate(total, sizeof(void*))
            population.kept = <const uint8_t**>memory.allocate(capacity, sizeof(void*))
            population.newly_kept = <const uint8_t**>memory.allocate(capacity, sizeof(void*))
        self.offspring = <Individual**>memory.allocate(2 * most_children, sizeof(void*))
        self.unused = <Individual**>memory.allocate(total, sizeof(void*))

        cdef Individual* individuals = <Individual*>memory.allocate(total, sizeof(Individual))
        cdef index_t* orders = <index_t*>memory.allocate(total * (size + 1), sizeof(index_t))
        cdef tick_t* starts = <tick_t*>memory.allocate(total * size, sizeof(tick_t))
        cdef uint8_t* quantised = <uint8_t*>memory.allocate_aligned(total * self.scaling.row_bytes)
        cdef float* curves = <float*>memory.allocate(total * (TIME_BUCKETS + 1), sizeof(float))
        for i in range(total):
            individuals[i].schedule.activity_list = orders + i * (size + 1)  # as in `new_schedule`
            individuals[i].schedule.start = starts + i * size
            allocate_modes(&individuals[i].schedule, &network.graph, memory)
            individuals[i].quantised_starts = quantised + i * self.scaling.row_bytes
            individuals[i].work = curves + i * (TIME_BUCKETS + 1)
            self.unused[total - 1 - i] = &individuals[i]
        self.unused_count = total

    cdef Individual** allocate_offspring(self, int children) except NULL:
        cdef Individual** opened = self.offspring + self.offspring_count
        cdef int i
        if not 0 <= children <= self.most_children - self.offspring_count // 2:
            raise ValueError(f"there is no room for {children} more children")
        for i in range(2 * children):
            self.unused_count -= 1
            opened[i] = self.unused[self.unused_count]
            discard(&opened[i].schedule)
            opened[i].admitted = opened[i].is_distant = False
        self.offspring_count += 2 * children
        return opened

    cdef void release(self, Individual* individual) noexcept nogil:
        self.unused[self.unused_count] = individual
        self.unused_count += 1

    cdef void release_losers(self) noexcept nogil:
        cdef Population* population
        cdef int direction, i
        for direction in range(2):
            population = &self.by_direction[direction]
            for i in range(population.candidate_count):
                self.release(population.candidates[i])
            population.candidate_count = population.parent_count = 0
        for i in range(self.offspring_count):
            if self.offspring[i].schedule.makespan == NEVER:
                self.release(self.offspring[i])
        self.offspring_count = 0
