"""One thread's tools."""

cimport cython

from ..base.common cimport NEVER
from ..base.rng cimport random_bits, uniform
from ..decode.fbi cimport justify_and_squeeze, justify_by_turns, justify_in_rounds
from ..profile.profile cimport Foresight
from .settings cimport FBI, SAMPLING

cdef enum:
    OVERTAKING_ROUNDS = 4


@cython.final
cdef class Worker:
    def __cinit__(self, Pools pools not None, bint leads):
        cdef int size = pools.network.plan.size
        self.pools, self.plan, self.memory = pools, &pools.network.plan, Memory()
        self.decoder = Decoder(pools.network, pools.watch, leads)
        self.crossovers, self.blocks = Crossovers(self.decoder.lists), Blocks(self.decoder)
        self.child, self.twin = self.memory.schedule(size), self.memory.schedule(size)
        self.current, self.chosen = self.memory.schedule(size), self.memory.schedule(size)
        self.best = self.memory.schedule(size)

    cdef void begin(self, Rng rng, int64_t allowance, tick_t record) noexcept nogil:
        self.rng, self.origin, self.record = rng, SAMPLING, record
        self.decoder.allowance = self.unbilled = allowance
        self.child.makespan = self.twin.makespan = NEVER

    cdef void bill(self, Operator operator) noexcept nogil:
        cdef int64_t passes = self.unbilled - self.decoder.allowance
        self.unbilled = self.decoder.allowance
        self.tallies[<int>operator].calls += 1
        self.tallies[<int>operator].schedules += passes
        self.tallies[<int>self.origin].cost += passes

    cdef bint chance(self, double probability) noexcept nogil:
        return uniform(&self.rng) < probability

    cdef bint tosses_for_mirror(self) noexcept nogil:
        return not self.settings.both_directions and random_bits(&self.rng) & 1

    cdef tick_t gate_past(self, tick_t makespan) noexcept nogil:
        return makespan + self.settings.gate_margin if self.settings.gated else NEVER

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

    cdef void justify(self) noexcept nogil:
        cdef tick_t decoded = self.child.makespan
        if decoded == NEVER:
            return
        if self.settings.squeezes:
            justify_and_squeeze(self.decoder, &self.child, &self.twin)
        elif self.settings.both_directions:
            justify_by_turns(self.decoder, &self.child, &self.twin, 2 * self.settings.fbi_rounds,
                             self.record if self.settings.fbi_rounds else 0)
        else:
            justify_in_rounds(self.decoder, &self.child, &self.twin, self.settings.fbi_rounds)
            self.twin.makespan = NEVER
            if self.child.makespan != NEVER:
                self.decoder.lists.sort_by_start(&self.child)
        self.bill(FBI)
        self.tallies[<int>FBI].wins += self.child.makespan < decoded

    cdef void settle(self) noexcept nogil:
        if self.settings.both_directions:
            self.justify()
        else:
            self.decoder.lists.sort_by_start(&self.child)
