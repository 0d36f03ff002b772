"""The tasks of the search: one new member, one child, or one walk."""

cimport cython

from .blocks cimport EMPTY, MOVED
from .common cimport NEVER, copy_schedule, swap_schedules
from .crossovers cimport cross_window
from .fbi cimport justify_and_squeeze, justify_by_turns, justify_in_rounds
from .pools cimport work_before
from .profile cimport Foresight
from .rng cimport below, random_bits, uniform
from .settings cimport (
    CROSSOVER_A, CROSSOVER_B, FBI, MUTATION, NEIGHBOURHOOD_A, NEIGHBOURHOOD_B, SAMPLING,
    WINDOW_CROSSOVER,
)

cdef enum:
    # The parallel scheme is quadratic in wide networks.
    LARGEST_FOR_PARALLEL = 2000
    OVERTAKING_ROUNDS = 4


cdef inline tick_t tabu_status(const Schedule* schedule, int size) noexcept nogil:
    """The paper's TS, the sum of the starts. It may wrap."""
    cdef unsigned long long total = 0
    cdef int j
    for j in range(size):
        total += schedule.start[j]
    return <tick_t>total


cdef inline bint is_listed(const tick_t* tabu, int length, tick_t status) noexcept nogil:
    cdef int i
    for i in range(length):
        if tabu[i] == status:
            return True
    return False


@cython.final
cdef class Worker:
    def __cinit__(self, Pools pools not None, bint leads):
        cdef int size = pools.plan.size
        self.pools, self.plan, self.memory = pools, pools.plan, Memory()
        self.decoder = Decoder(pools.network, pools.watch, leads)
        self.crossovers, self.blocks = Crossovers(self.decoder.lists), Blocks(self.decoder)
        self.child, self.twin = self.memory.schedule(size), self.memory.schedule(size)
        self.current, self.chosen = self.memory.schedule(size), self.memory.schedule(size)
        self.best = self.memory.schedule(size)

    cdef void begin(self, Rng rng, int64_t allowance, tick_t record) noexcept nogil:
        self.rng, self.origin, self.record = rng, SAMPLING, record
        self.decoder.allowance = self.unbilled = allowance
        self.child.makespan = self.twin.makespan = NEVER

    cdef void _bill(self, Operator operator) noexcept nogil:
        cdef int64_t passes = self.unbilled - self.decoder.allowance
        self.unbilled = self.decoder.allowance
        self.tallies[<int>operator].calls += 1
        self.tallies[<int>operator].schedules += passes
        self.tallies[<int>self.origin].cost += passes

    cdef void _improve(self) noexcept nogil:
        """FBI on a decoded child, which then has the form of a member."""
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
        self._bill(FBI)
        self.tallies[<int>FBI].wins += self.child.makespan < decoded

    cdef bint _decode(self, Schedule* schedule, tick_t cutoff, bint look) noexcept nogil:
        cdef const Settings* settings = self.settings
        cdef Foresight foresight
        if self.plan.overtaking:
            if uniform(&self.rng) < settings.overtaking_share:
                return self.decoder.serial_any(schedule, cutoff, OVERTAKING_ROUNDS)
            self.decoder.lists.make_topological(schedule)
        if look:
            foresight = Foresight(settings.look_window, settings.look_step_cost, self.loads.pull)
            return self.decoder.look_ahead(schedule, cutoff, &foresight)
        return self.decoder.serial(schedule, cutoff)

    cdef void sample(self, int direction) noexcept nogil:
        self.child.direction, self.child.anchor = direction, self.record
        self.decoder.lists.draw(&self.child, self.settings.noise, &self.rng)
        if self.record == NEVER:
            self.decoder.first_schedule(&self.child)
        elif self.plan.size <= LARGEST_FOR_PARALLEL:
            self.decoder.parallel(&self.child)
        else:
            self._decode(&self.child, NEVER, self.settings.look_share > 0)
        self._bill(SAMPLING)
        self._improve()

    cdef void adopt(self, const tick_t* starts) noexcept nogil:
        self.decoder.lists.adopt(&self.child, starts)
        self._improve()

    cdef tick_t _cross_window(self, const Pool* pool) noexcept nogil:
        """Of a few pairs and windows, crosses where the donor is busiest beside the host.

        Returns the shorter parent's makespan.
        """
        cdef const Member* donor = NULL
        cdef const Member* host = NULL
        cdef const Member* a = NULL
        cdef const Member* b = NULL
        cdef int shift = self.pools.cell_shift, attempt
        cdef tick_t since = 0, until = 0, length = 0, begin
        cdef double least = self.settings.window_least, leeway = self.settings.window_most - least
        cdef float lead, greatest = 0
        for attempt in range(self.settings.window_tries):
            if attempt % 3 == 0:
                a = pool.parents[below(&self.rng, pool.parent_count)]
                b = pool.parents[below(&self.rng, pool.parent_count)]
                length = 1 + <tick_t>(a.schedule.makespan * (least + leeway * uniform(&self.rng)))
            begin = <tick_t>((a.schedule.makespan - length + 1) * uniform(&self.rng))
            lead = (
                work_before(a, begin + length, shift) - work_before(a, begin, shift)
                - work_before(b, begin + length, shift) + work_before(b, begin, shift)
            )
            if attempt == 0 or lead > greatest:
                greatest, donor, host, since, until = lead, a, b, begin, begin + length
        cross_window(&self.child, &donor.schedule, &host.schedule, since, until, self.plan.size)
        return min(donor.schedule.makespan, host.schedule.makespan)

    cdef void _mutate(self, Schedule* schedule) noexcept nogil:
        self.decoder.lists.mutate(schedule, self.settings.swaps, self.settings.moves, &self.rng)

    cdef void _try_mutation(self) noexcept nogil:
        """The paper's way: decode the mutant too, and undo the mutation if it harms."""
        copy_schedule(&self.twin, &self.child, self.plan.size)
        self._mutate(&self.twin)
        if self._decode(&self.twin, self.child.makespan, False):
            self.tallies[<int>MUTATION].wins += self.twin.makespan < self.child.makespan
            swap_schedules(&self.child, &self.twin)
        self.twin.makespan = NEVER
        self._bill(MUTATION)

    cdef void breed(self, int direction) noexcept nogil:
        cdef const Settings* settings = self.settings
        cdef const Pool* pool = &self.pools.pools[direction]
        cdef const Schedule* first
        cdef const Schedule* second
        cdef double choice = uniform(&self.rng)
        cdef bint mutates = uniform(&self.rng) < settings.mutation_rate
        cdef tick_t gate = NEVER, rival
        cdef int begin, end
        if settings.gated:
            gate = pool.ranked[pool.size - 1].schedule.makespan + settings.gate_margin

        if choice < settings.share_a + settings.share_b:
            self.origin = CROSSOVER_A if choice < settings.share_a else CROSSOVER_B
            first = &pool.parents[below(&self.rng, pool.parent_count)].schedule
            second = &pool.parents[below(&self.rng, pool.parent_count)].schedule
            rival = min(first.makespan, second.makespan)
            self.tallies[<int>self.origin].genes += self.crossovers.pair(
                first, second, self.loads, settings.density_threshold
            )
        else:
            self.origin = WINDOW_CROSSOVER
            rival = self._cross_window(pool)

        if self.origin == CROSSOVER_B:
            # With both directions, half the parents are mirrored already.
            begin, end = self.crossovers.cross_b(
                &self.child, not settings.both_directions and random_bits(&self.rng) & 1, &self.rng
            )
            self.decoder.repack(&self.child, begin, end, self.loads.load, &self.rng, gate)
        else:
            if self.origin == CROSSOVER_A:
                self.crossovers.cross_a(&self.child)
            if mutates and settings.gated:
                # The gate drops a harmed child, so the mutant needs no decode of its own.
                self._mutate(&self.child)
                self._bill(MUTATION)
            self._decode(&self.child, gate, uniform(&self.rng) < settings.look_share)
        self._bill(self.origin)

        if mutates and not settings.gated and self.child.makespan != NEVER:
            self._try_mutation()
        self._improve()
        self.tallies[<int>self.origin].wins += self.child.makespan < rival

    cdef Move _neighbour(self, tick_t cutoff) noexcept nogil:
        """Makes `child` a neighbour of `current`, in the form of a member."""
        cdef const Settings* settings = self.settings
        cdef Move move
        copy_schedule(&self.child, &self.current, self.plan.size)
        self.blocks.create(
            &self.child, below(&self.rng, self.plan.size), settings.block_size, &self.rng
        )
        if random_bits(&self.rng) & 1:
            self.origin = NEIGHBOURHOOD_A
            move = self.blocks.reschedule(
                &self.child, self.loads.load,
                not settings.both_directions and random_bits(&self.rng) & 1, &self.rng,
            )
        else:
            self.origin = NEIGHBOURHOOD_B
            move = self.blocks.repack(&self.child, self.loads.load, cutoff, &self.rng)
        self._bill(self.origin)
        self.tallies[<int>self.origin].empty += move == EMPTY
        if move != MOVED:
            self.child.makespan = NEVER
        elif settings.both_directions:
            self._improve()
        else:
            self.decoder.lists.sort_by_start(&self.child)
        return move

    cdef void walk(self, int direction) noexcept nogil:
        cdef const Settings* settings = self.settings
        cdef int size = self.plan.size, length = min(settings.tabu_length, <int>MAX_TABU), _
        cdef Operator chosen_by = NEIGHBOURHOOD_A, best_by = NEIGHBOURHOOD_A
        cdef int64_t steps = 0
        cdef tick_t record, cutoff
        copy_schedule(
            &self.current,
            &self.pools.draw_member(direction, settings.start_probability, &self.rng).schedule,
            size,
        )
        record, self.best.makespan = self.current.makespan, NEVER
        self.tabu[0] = tabu_status(&self.current, size)

        while self.decoder.allowance > 0 and not self.decoder.lookout.halted:
            # The best of a few neighbours that are not tabu; behind a gate, none that is far worse.
            self.chosen.makespan = NEVER
            cutoff = record + settings.gate_margin if settings.gated else NEVER
            for _ in range(settings.neighbours):
                self._neighbour(min(cutoff, self.chosen.makespan))
                if self.child.makespan < self.chosen.makespan and not is_listed(
                    self.tabu, min(steps + 1, length), tabu_status(&self.child, size)
                ):
                    swap_schedules(&self.chosen, &self.child)
                    chosen_by = self.origin
            if self.chosen.makespan == NEVER:
                continue
            swap_schedules(&self.current, &self.chosen)
            steps += 1
            self.tabu[steps % length] = tabu_status(&self.current, size)
            if self.current.makespan < record:
                record = self.current.makespan
                self.tallies[<int>chosen_by].wins += 1
            if self.current.makespan <= self.best.makespan:
                copy_schedule(&self.best, &self.current, size)
                best_by = chosen_by
        swap_schedules(&self.child, &self.best)
        self.twin.makespan, self.origin = NEVER, best_by
