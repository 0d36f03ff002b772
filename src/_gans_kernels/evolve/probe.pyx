"""Runs one operator at a time on given schedules, so that each can be tested by itself."""

cimport cython
from libc.stdint cimport uint64_t

from ..base.common cimport NEVER, Schedule, tick_t
from ..base.rng cimport stream
from ..decode.fbi cimport LITTER
from ..network.choices cimport new_schedule
from ..operators.blocks cimport Move
from ..operators.crossovers cimport cross_interval
from ..operators.genes cimport Gene
from .member cimport Member
from .parents cimport draw_member
from .pools cimport Pool, Pools
from .tasks cimport try_mutant
from .worker cimport Worker


@cython.final
cdef class Probe:
    """Schedules are lists of starts, which must be feasible and within the network's horizon."""

    cdef object engine
    cdef Worker worker
    cdef int size
    cdef Member own[2]
    cdef Member* places[2]

    def __cinit__(self, engine, uint64_t seed):
        cdef Worker leader = engine.workers[0]
        self.engine, self.worker, self.size = engine, Worker(engine.pools, True), leader.graph.size
        self.worker.settings, self.worker.loads = leader.settings, leader.loads
        for i in range(2):
            self.own[i].schedule = new_schedule(leader.graph, leader.pools.memory)
            self.places[i] = &self.own[i]
        self.worker.begin(self.places, stream(seed, 0), NEVER, NEVER)

    @property
    def passes(self):
        return NEVER - self.worker.decoder.allowance

    cdef Schedule* _load(self, Schedule* schedule, starts) except NULL:
        cdef tick_t* buffer = self.worker.best.start
        for j in range(self.size):
            buffer[j] = starts[j]
        self.worker.decoder.lists.adopt(schedule, buffer)
        return schedule

    cdef list _order(self):
        return [self.worker.child.order[i] for i in range(self.size)]

    cdef _outcome(self, Move move):
        name = ("empty", "fruitless", "moved")[move]
        return name, [self.worker.child.start[j] for j in range(self.size)]

    cdef _pair(self, first, second, double threshold):
        self.worker.crossovers.pair(
            self._load(&self.worker.current, first), self._load(self.worker.twin, second),
            self.worker.loads, threshold,
        )

    def dense_genes(self, starts, double threshold):
        """(time, v_t) of each."""
        self._pair(starts, starts, threshold)
        cdef const Gene* genes = self.worker.crossovers.genes[0]
        return [
            (genes[i].time, genes[i].surplus) for i in range(self.worker.crossovers.gene_counts[0])
        ]

    def cross_a(self, first, second, double threshold):
        self._pair(first, second, threshold)
        self.worker.crossovers.cross_a(self.worker.child)
        return self._order()

    def cross_b(self, first, second, double threshold, bint mirrored):
        """The activities of the span that would be repacked."""
        self._pair(first, second, threshold)
        self.worker.crossovers.cross_b(self.worker.child, mirrored, &self.worker.rng)
        return self._order()[self.worker.crossovers.span_begin:self.worker.crossovers.span_end]

    def cross_interval(self, donor, host, tick_t since, tick_t until):
        cross_interval(self.worker.child, self._load(&self.worker.current, donor),
                       self._load(self.worker.twin, host), since, until, self.worker.graph)
        return self._order()

    def mutate(self, starts, int swaps, int moves):
        self.worker.decoder.lists.mutate(
            self._load(self.worker.child, starts), swaps, moves, &self.worker.rng
        )
        return self._order()

    def try_mutation(self, starts):
        """The makespan afterwards."""
        self._load(self.worker.child, starts)
        try_mutant(self.worker)
        return self.worker.child.makespan

    def look_ahead(self, starts):
        """The list as it was placed, and its starts."""
        self.worker.decode(self._load(self.worker.child, starts), True)
        return self._order(), [self.worker.child.start[j] for j in range(self.size)]

    def decode_together(self, orders):
        """The starts of up to a litter of topological lists, decoded in step."""
        cdef Schedule own[LITTER]
        cdef Schedule* each[LITTER]
        cdef int count = min(len(orders), LITTER), i
        for i in range(count):
            own[i], each[i] = new_schedule(self.worker.graph, self.worker.pools.memory), &own[i]
            for at in range(self.size):
                own[i].order[at] = orders[i][at]
        self.worker.decoder.serial_each(each, count, NEVER, NULL)
        return [[own[i].start[j] for j in range(self.size)] for i in range(count)]

    def create_block(self, starts, int core, int size):
        self.worker.blocks.create(
            self._load(self.worker.child, starts), core, size, &self.worker.rng
        )
        return {self.worker.blocks.picks[i].activity for i in range(self.worker.blocks.size)}

    # Each of these three comes after `create_block`.
    def fill_time_windows(self):
        return self._outcome(self.worker.blocks._fill_time_windows(
            self.worker.child, self.worker.loads.load, &self.worker.rng
        ))

    def neighbour_a(self, bint latest):
        return self._outcome(self.worker.blocks.reschedule(
            self.worker.child, self.worker.loads.load, latest, &self.worker.rng
        ))

    def neighbour_b(self):
        return self._outcome(self.worker.blocks.repack(
            self.worker.child, self.worker.loads.load, NEVER, &self.worker.rng
        ))

    def tabu_list(self, int length):
        """As the last walk left it."""
        return [(<Worker>self.engine.workers[0]).tabu[i] for i in range(length)]

    def members(self, int direction=0):
        """The starts of each, best first, in the time of that direction."""
        cdef Pools pools = self.worker.pools
        return [
            [pools.pools[direction].ranked[i].schedule.start[j] for j in range(self.size)]
            for i in range(pools.pools[direction].size)
        ]

    def parents(self):
        """Their places in the ranking."""
        cdef const Pool* pool = &self.worker.pools.pools[0]
        ranking = [<size_t>pool.ranked[i] for i in range(pool.size)]
        return [ranking.index(<size_t>pool.parents[i]) for i in range(pool.parent_count)]

    def draw_member(self, double probability):
        """Its place in the ranking."""
        cdef Pools pools = self.worker.pools
        ranking = [<size_t>pools.pools[0].ranked[i] for i in range(pools.pools[0].size)]
        return ranking.index(<size_t>draw_member(&pools.pools[0], probability, &self.worker.rng))
