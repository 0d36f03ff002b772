"""Reaches into the kernels for the tests. `probing.py` compiles it; no wheel holds it."""

cimport cython
from libc.stdint cimport uint64_t

from _gans_kernels.base.common cimport NEVER, Schedule, tick_t
from _gans_kernels.base.rng cimport stream
from _gans_kernels.decode.fbi cimport OFFSPRING_BATCH
from _gans_kernels.exact.lcg_solver cimport LcgSolver
from _gans_kernels.exact.state cimport ONE, Clause
from _gans_kernels.network.modes cimport new_schedule
from _gans_kernels.operators.blocks cimport Move
from _gans_kernels.operators.crossovers cimport cross_window
from _gans_kernels.operators.genes cimport Gene
from _gans_kernels.evolve.individual cimport Individual
from _gans_kernels.evolve.parents cimport draw_individual
from _gans_kernels.evolve.populations cimport Population, Populations
from _gans_kernels.evolve.tasks cimport try_mutant
from _gans_kernels.evolve.worker cimport Worker


@cython.final
cdef class Probe:
    """Schedules are lists of starts, which must be feasible and within the network's horizon."""

    cdef object engine
    cdef Worker worker
    cdef int size
    cdef Schedule none
    cdef Individual own[2]
    cdef Individual* places[2]

    def __cinit__(self, engine, str fbi, uint64_t seed):
        cdef Worker leader = engine.workers[0]
        self.engine, self.size = engine, leader.graph.size
        self.worker = Worker(engine.populations, fbi, True)
        self.worker.settings, self.worker.loads = leader.settings, leader.loads
        for i in range(2):
            self.own[i].schedule = new_schedule(leader.graph, leader.populations.memory)
            self.places[i] = &self.own[i]
        self.none = new_schedule(leader.graph, leader.populations.memory)
        self.worker.begin(self.places, stream(seed, 0), NEVER, &self.none)

    @property
    def passes(self):
        return NEVER - self.worker.decoder.allowance

    cdef Schedule* _load(self, Schedule* schedule, starts) except NULL:
        cdef tick_t* buffer = self.worker.best.start
        for j in range(self.size):
            buffer[j] = starts[j]
        self.worker.decoder.lists.load(schedule, buffer)
        return schedule

    cdef list _order(self):
        return [self.worker.child.activity_list[i] for i in range(self.size)]

    cdef _outcome(self, Move move):
        name = ("empty", "fruitless", "moved")[move]
        return name, [self.worker.child.start[j] for j in range(self.size)]

    cdef _pair(self, first, second, double threshold):
        self.worker.crossovers.pair(
            self._load(&self.worker.current, first), self._load(self.worker.counterpart, second),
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

    def cross_window(self, donor, host, tick_t since, tick_t until):
        cross_window(self.worker.child, self._load(&self.worker.current, donor),
                     self._load(self.worker.counterpart, host), since, until, self.worker.graph)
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
        cdef Schedule own[OFFSPRING_BATCH]
        cdef Schedule* each[OFFSPRING_BATCH]
        cdef int count = min(len(orders), OFFSPRING_BATCH), i
        for i in range(count):
            own[i], each[i] = new_schedule(self.worker.graph,
                                           self.worker.populations.memory), &own[i]
            for at in range(self.size):
                own[i].activity_list[at] = orders[i][at]
        self.worker.decoder.serial_each(each, count, NEVER, NULL)
        return [[own[i].start[j] for j in range(self.size)] for i in range(count)]

    def create_block(self, starts, int core, int size):
        self.worker.blocks.create(
            self._load(self.worker.child, starts), core, size, &self.worker.rng
        )
        return {self.worker.blocks.members[i].activity for i in range(self.worker.blocks.size)}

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
        cdef Populations populations = self.worker.populations
        return [
            [populations.by_direction[direction].ranked[i].schedule.start[j] for j in range(self.size)]
            for i in range(populations.by_direction[direction].size)
        ]

    def parents(self):
        """Their places in the ranking."""
        cdef const Population* population = &self.worker.populations.by_direction[0]
        ranking = [<size_t>population.ranked[i] for i in range(population.size)]
        return (
            [ranking.index(<size_t>population.parents[i]) for i in range(population.parent_count)]
        )

    def draw_individual(self, double probability):
        """Its place in the ranking."""
        cdef Populations populations = self.worker.populations
        cdef const Population* population = &populations.by_direction[0]
        ranking = [<size_t>population.ranked[i] for i in range(population.size)]
        return ranking.index(<size_t>draw_individual(population, probability, &self.worker.rng))


def inferences_against(LcgSolver solver, values):
    """How many of the solver's clauses and root bounds a schedule's values break.

    The solver must be at the root. It gives the variables for precedences their values here.
    """
    cdef Clause* clause
    values, at = values.tolist(), 0

    def holds(literal):
        value, view = divmod(literal, ONE)
        return values[view // 2] * (-1 if view % 2 else 1) >= value

    for i in range(solver.state.forbidden_sets.variable_count):
        source = solver.state.forbidden_sets.arcs[i].source
        step = solver.state.forbidden_sets.arcs[i].step
        implied = values[source // 2] * ONE + source + step
        values[solver.state.forbidden_sets.first_variable + i] = int(holds(implied))
    broken = sum([not holds(solver.state.low[view]) for view in range(solver.state.views)])
    while at < solver.state.clauses.used_words:
        clause = <Clause*>(solver.state.clauses.words + <int>at)
        broken += not any([holds(solver.state.clauses.words[at + 2
                                                            + i]) for i in range(clause.size)])
        at += 2 + clause.size
    return broken
