"""The state that one thread of the genetic algorithm works with."""

cimport cython

from ..base.common cimport BACKWARD, NEVER, Cost, better
from ..base.memory cimport Memory
from ..base.rng cimport random_bits, uniform
from ..decode.fbi cimport OFFSPRING_BATCH, fbi_variant
from ..network.modes cimport new_schedule
from ..profile.profile cimport LookAheadParams
from .settings cimport FBI, SAMPLING

cdef enum:
    OVERTAKING_ROUNDS = 4


@cython.final
cdef class Worker:
    def __cinit__(self, Populations populations not None, str fbi, bint is_main_thread):
        # Schedules swap buffers with individuals, so all must live as long as the populations.
        cdef Memory memory = populations.memory
        self.populations, self.graph = populations, &populations.network.graph
        self.decoder = Decoder(populations.network, populations.timer, is_main_thread)
        self.fbi = fbi_variant(fbi)
        self.crossovers, self.blocks = Crossovers(self.decoder.lists), Blocks(self.decoder)
        if self.graph.due_date != NULL:
            self.projects = Projects(self.decoder.lists)
        self.current, self.best = new_schedule(self.graph, memory), new_schedule(self.graph, memory)

    cdef void begin(self, Individual** places, Rng rng, int64_t allowance,
                    const Schedule* incumbent) noexcept nogil:
        self.places, self.rng, self.origin = places, rng, SAMPLING
        self.incumbent, self.fbi_gate = incumbent, NEVER
        self.decoder.allowance = self.uncounted = allowance
        self.decoder.mode_changes.faster_share = [self.settings.faster_mode_share,
                                                  self.settings.faster_mode_share_in_fbi]
        self.decoder.mode_changes.price, self.decoder.mode_changes.rng = self.loads.price, &self.rng
        self.select_child(0)

    cdef void select_child(self, int number) noexcept nogil:
        self.child = &self.places[2 * number].schedule
        self.counterpart = &self.places[2 * number + 1].schedule

    cdef void count_passes(self, Operator operator, int calls) noexcept nogil:
        cdef int64_t passes = self.uncounted - self.decoder.allowance
        self.uncounted = self.decoder.allowance
        self.counts[<int>operator].calls += calls
        self.counts[<int>operator].schedules += passes
        self.counts[<int>self.origin].cost += passes

    cdef bint chance(self, double probability) noexcept nogil:
        return uniform(&self.rng) < probability

    cdef bint draws_mirror(self) noexcept nogil:
        return self.settings.directions == 1 and random_bits(&self.rng) & 1

    cdef tick_t cutoff_for(self, const Schedule* schedule) noexcept nogil:
        if schedule.cost.violation:
            return NEVER
        return min(NEVER, schedule.makespan + self.settings.cutoff_margin)

    cdef bint prepare(self, Schedule* schedule, tick_t cutoff) noexcept nogil:
        if not self.decoder.needs_repair:
            return True
        if self.chance(self.settings.overtaking_share):
            self.decoder.serial_any(schedule, cutoff, OVERTAKING_ROUNDS)
            return False
        self.decoder.lists.make_topological(schedule)
        return True

    cdef void decode_each(self, Schedule** schedules, int count, tick_t cutoff,
                          bint looks_ahead) noexcept nogil:
        cdef LookAheadParams params = LookAheadParams(self.settings.look_step_cost,
                                                      self.loads.credit)
        self.decoder.serial_each(schedules, count, cutoff, &params if looks_ahead else NULL)

    cdef void decode(self, Schedule* schedule, bint looks_ahead) noexcept nogil:
        if self.prepare(schedule, NEVER):
            self.decode_each(&schedule, 1, NEVER, looks_ahead)

    cdef void improve(self, int count) noexcept nogil:
        cdef Schedule* children[OFFSPRING_BATCH]
        cdef Schedule* counterparts[OFFSPRING_BATCH]
        cdef Cost decoded[OFFSPRING_BATCH]
        cdef int made = 0, i
        for i in range(count):
            self.select_child(i)
            children[made], counterparts[made] = self.child, self.counterpart
            decoded[made] = self.child.cost
            made += self.child.makespan != NEVER
        self.fbi(self.decoder, children, counterparts, made, self.settings.rounds_of_fbi,
                 &self.incumbent.cost, self.fbi_gate)
        self.count_passes(FBI, made)
        for i in range(made):
            self.counts[<int>FBI].wins += better(&children[i].cost, &decoded[i])

    cdef void justify_or_sort(self) noexcept nogil:
        if self.settings.directions == 2 or self.child.direction == BACKWARD:
            self.improve(1)
        else:
            self.decoder.lists.sort_by_start(self.child)
