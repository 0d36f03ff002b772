"""One thread's tools."""

cimport cython

from ..base.common cimport BACKWARD, NEVER
from ..base.memory cimport Memory
from ..base.rng cimport random_bits, uniform
from ..decode.fbi cimport LITTER, fbi_anchored, fbi_alternating, fbi_rounds
from ..network.choices cimport new_schedule
from ..profile.profile cimport Foresight
from .settings cimport FBI, SAMPLING

cdef enum:
    OVERTAKING_ROUNDS = 4


@cython.final
cdef class Worker:
    def __cinit__(self, Pools pools not None, bint leads):
        # Schedules trade buffers with the members, so all must live as long as the pools.
        cdef Memory memory = pools.memory
        self.pools, self.graph = pools, &pools.network.graph
        self.decoder = Decoder(pools.network, pools.watch, leads)
        self.crossovers, self.blocks = Crossovers(self.decoder.lists), Blocks(self.decoder)
        self.current, self.best = new_schedule(self.graph, memory), new_schedule(self.graph, memory)

    cdef void begin(self, Member** places, Rng rng, int64_t allowance,
                    tick_t record) noexcept nogil:
        self.places, self.rng, self.origin, self.record = places, rng, SAMPLING, record
        self.decoder.allowance = self.unbilled = allowance
        self.decoder.choosing.hurry = [self.settings.hurry_share, self.settings.hurry_share_in_fbi]
        self.decoder.choosing.price, self.decoder.choosing.rng = self.loads.price, &self.rng
        self.attend(0)

    cdef void attend(self, int pair) noexcept nogil:
        self.child, self.twin = &self.places[2 * pair].schedule, &self.places[2 * pair + 1].schedule

    cdef void bill(self, Operator operator, int calls) noexcept nogil:
        cdef int64_t passes = self.unbilled - self.decoder.allowance
        self.unbilled = self.decoder.allowance
        self.tallies[<int>operator].calls += calls
        self.tallies[<int>operator].schedules += passes
        self.tallies[<int>self.origin].cost += passes

    cdef bint chance(self, double probability) noexcept nogil:
        return uniform(&self.rng) < probability

    cdef bint tosses_for_mirror(self) noexcept nogil:
        return not self.settings.both_directions and random_bits(&self.rng) & 1

    cdef tick_t gate_past(self, const Schedule* schedule) noexcept nogil:
        if schedule.infeasibility or not self.settings.gated:
            return NEVER
        return schedule.makespan + self.settings.gate_margin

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
        cdef Foresight foresight = Foresight(self.settings.look_step_cost, self.loads.pull)
        self.decoder.serial_each(schedules, count, cutoff, &foresight if looks_ahead else NULL)

    cdef void decode(self, Schedule* schedule, bint looks_ahead) noexcept nogil:
        if self.prepare(schedule, NEVER):
            self.decode_each(&schedule, 1, NEVER, looks_ahead)

    cdef void justify(self, int count) noexcept nogil:
        cdef const Settings* settings = self.settings
        cdef Schedule* children[LITTER]
        cdef Schedule* twins[LITTER]
        cdef tick_t decoded[LITTER]
        cdef int made = 0, i
        for i in range(count):
            self.attend(i)
            children[made], twins[made], decoded[made] = self.child, self.twin, self.child.makespan
            made += self.child.makespan != NEVER
        if settings.squeezes:
            for i in range(made):
                fbi_anchored(self.decoder, children[i], twins[i])
        elif settings.both_directions:
            fbi_alternating(self.decoder, children, twins, made, 2 * settings.rounds_of_fbi,
                            self.record if settings.rounds_of_fbi else 0)
        else:
            for i in range(made):
                fbi_rounds(self.decoder, children[i], twins[i], settings.rounds_of_fbi)
                twins[i].makespan = NEVER
                if children[i].makespan != NEVER:
                    self.decoder.lists.sort_by_start(children[i])
        self.bill(FBI, made)
        for i in range(made):
            self.tallies[<int>FBI].wins += children[i].makespan < decoded[i]

    cdef void settle(self) noexcept nogil:
        if self.settings.both_directions or self.child.direction == BACKWARD:
            self.justify(1)
        else:
            self.decoder.lists.sort_by_start(self.child)
