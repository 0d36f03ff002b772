"""One thread's tools."""

cimport cython

from ..base.common cimport NEVER
from ..base.memory cimport Memory
from ..base.rng cimport random_bits, uniform
from ..decode.fbi cimport LITTER, justify_and_squeeze, justify_by_turns, justify_in_rounds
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
        self.pools, self.plan = pools, &pools.network.plan
        self.decoder = Decoder(pools.network, pools.watch, leads)
        self.crossovers, self.blocks = Crossovers(self.decoder.lists), Blocks(self.decoder)
        self.current, self.chosen = new_schedule(self.plan, memory), new_schedule(self.plan, memory)
        self.best = new_schedule(self.plan, memory)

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
        if schedule.fault or not self.settings.gated:
            return NEVER
        return schedule.makespan + self.settings.gate_margin

    cdef bint decode(self, Schedule* schedule, tick_t cutoff, bint looks_ahead) noexcept nogil:
        cdef const Settings* settings = self.settings
        cdef Foresight foresight
        if self.plan.overtaking:
            if self.chance(settings.overtaking_share):
                return self.decoder.serial_any(schedule, cutoff, OVERTAKING_ROUNDS)
            self.decoder.lists.make_topological(schedule)
        if looks_ahead:
            foresight = Foresight(settings.look_window, settings.look_step_cost, self.loads.pull)
            return self.decoder.look_ahead(schedule, cutoff, &foresight)
        return self.decoder.serial(schedule, cutoff)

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
                justify_and_squeeze(self.decoder, children[i], twins[i])
        elif settings.both_directions:
            justify_by_turns(self.decoder, children, twins, made, 2 * settings.fbi_rounds,
                             self.record if settings.fbi_rounds else 0)
        else:
            for i in range(made):
                justify_in_rounds(self.decoder, children[i], twins[i], settings.fbi_rounds)
                twins[i].makespan = NEVER
                if children[i].makespan != NEVER:
                    self.decoder.lists.sort_by_start(children[i])
        self.bill(FBI, made)
        for i in range(made):
            self.tallies[<int>FBI].wins += children[i].makespan < decoded[i]

    cdef void settle(self) noexcept nogil:
        if self.settings.both_directions:
            self.justify(1)
        else:
            self.decoder.lists.sort_by_start(self.child)
