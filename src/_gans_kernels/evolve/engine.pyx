"""Runs whole batches of tasks without the GIL, within the budget, and keeps the record."""

cimport cython
from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memset

from ..base.common cimport (
    BACKWARD, FORWARD, NEVER, Schedule, amount_t, copy_schedule, index_t, is_ahead, is_late, tick_t,
)
from ..base.crew cimport Crew
from ..base.memory cimport Memory
from ..base.rng cimport stream
from ..base.watch cimport Watch
from ..bounds.prices cimport LagrangianPrices
from ..decode.fbi cimport LITTER
from ..network.choices cimport new_schedule, store_modes
from ..network.network cimport Network, Graph, has_modes, last_not_after
from ..operators.genes cimport Loads
from . cimport tasks
from .member cimport Member, ease_of, punctuality_of
from .pools cimport Pools
from .settings cimport OPERATOR_COUNT, Settings, Tally
from .worker cimport Worker

include "weighing.pxi"

OPERATORS = (
    "sampling", "crossover_a", "crossover_b", "window_crossover", "mutation", "fbi",
    "neighbourhood_a", "neighbourhood_b",
)

cdef enum:
    PASSES_PER_CHILD = 32
    PASSES_PER_SIBLING = 8  # a litter shares its allowance, and few children need much
    LARGE = 2000  # activities; FBI would then gain a little for many passes, and delay the rest

cdef enum Task:
    SAMPLE
    ADOPT
    FOLLOW
    BREED
    WALK

cdef struct Batch:
    Task task
    int64_t first_number  # tasks are numbered through the whole run
    int children          # of each task
    int64_t allowance     # of each task
    Member** places
    int64_t* passes
    const tick_t* starts  # to adopt or follow, as are the modes
    const int64_t* modes


cdef void run_task(void* engine, int task, int hand) noexcept nogil:
    (<Engine>engine)._run_task(task, <Worker>(<Engine>engine).hands[hand])


@cython.final
cdef class Engine:
    """Each batch leaves its schedules in the brood of `pools`, for Python to admit."""

    cdef readonly Pools pools
    cdef readonly int pass_cost  # of a schedule, in the unit of the next two and of tallies
    cdef int64_t used
    cdef int64_t budget
    cdef uint64_t seed
    cdef Memory memory
    cdef Crew crew
    cdef readonly list workers
    cdef void** hands  # the workers, reachable without the GIL
    cdef const Graph* graph
    cdef Settings settings
    cdef Loads loads
    cdef LagrangianPrices prices
    cdef index_t* usual  # per activity: the card that it is weighed by
    cdef Batch batch
    cdef Schedule record
    cdef double record_ease
    # (schedules, seconds, infeasibility, makespan, operator) at each new record.
    cdef readonly list history

    def __cinit__(self, Network network not None, Watch watch not None, Crew crew not None, *,
                  uint64_t seed, int64_t budget, int capacity, int most_children):
        cdef int size = network.graph.size, threads = crew.hands, hand, j
        cdef Worker worker
        self.seed, self.graph, self.history = seed, &network.graph, []
        self.memory, self.crew = Memory(), crew
        self.pools = Pools(network, watch, self.crew, seed, capacity, most_children)
        self.record = new_schedule(self.graph, self.memory)
        self.loads.load = <double*>self.memory.take(size, sizeof(double))
        self.loads.supply = <double*>self.memory.take(self.graph.moments, sizeof(double))
        self.loads.pull = <tick_t*>self.memory.take(size, sizeof(tick_t))
        self.batch.passes = <int64_t*>self.memory.take(most_children, sizeof(int64_t))
        self.workers = [Worker(self.pools, hand == 0) for hand in range(threads)]
        self.hands = <void**>self.memory.take(threads, sizeof(void*))
        for hand, worker in enumerate(self.workers):
            worker.settings, worker.loads = &self.settings, &self.loads
            self.hands[hand] = <void*>worker
            self.pass_cost = worker.decoder.pass_cost
        self.budget = min(budget, 2 * NEVER // self.pass_cost) * self.pass_cost
        self.usual = <index_t*>self.memory.take(size, sizeof(index_t))
        for j in range(size):
            self.usual[j] = j

    def configure(self, dict settings):
        self.settings = settings

    def set_prices(self, LagrangianPrices prices not None):
        """It comes before the weights, which go by the cheapest modes."""
        if prices.graph != self.graph:
            raise ValueError("the prices are of another network")
        self.prices, self.loads.price = prices, prices.price
        find_usual_modes(prices, self.usual, self.pools.scales.bulk)

    def set_weights(self, const double[::1] weights):
        """The paper's w_k, for dense genes and blocks."""
        weigh_demands(self.graph, self.usual, weights, self.loads.load)
        weigh_capacities(self.graph, weights, self.loads.supply)

    def set_strain(self, const double[::1] weights, double pull):
        """The weights for the window crossover and the look-ahead; `pull` is ticks per load."""
        cdef int j
        cdef double* strain = <double*>self.memory.take(self.graph.size, sizeof(double))
        weigh_demands(self.graph, self.usual, weights, strain)
        for j in range(self.graph.size):
            self.loads.pull[j] = <tick_t>(16 * pull * strain[j])
            if not has_modes(self.graph):
                self.pools.scales.bulk[j] = strain[j] * self.graph.duration[j]

    def sample(self, int count):
        if self.record.makespan == NEVER and count > 0:
            # Alone, because backward passes need its makespan for their anchor.
            self._run(SAMPLE, 1, PASSES_PER_CHILD if self.graph.size <= LARGE else 3)
            count -= 1
        self._run(SAMPLE, count, PASSES_PER_CHILD)

    def adopt(self, const tick_t[::1] starts, const int64_t[::1] modes):
        """Takes in a schedule that fits the resources and arcs, and ends within the horizon."""
        self._take(ADOPT, starts, modes)

    def follow(self, const tick_t[::1] hint, const int64_t[::1] modes):
        """Makes a schedule with its activities in the order of these times, from 0 to 2^58.

        It takes these modes as far as the budgets allow, and the cheapest for one that is -1.
        """
        self._take(FOLLOW, hint, modes)

    cdef _take(self, Task task, const tick_t[::1] times, const int64_t[::1] modes):
        cdef const index_t* begin = self.graph.choices.begin
        cdef index_t j
        if not times.shape[0] == modes.shape[0] == self.graph.size:
            raise ValueError("there must be one time and one mode for each activity")
        for j in range(self.graph.mode_slots):
            if not -<int>(task == FOLLOW) <= modes[j] < begin[j + 1] - begin[j]:
                raise ValueError(f"activity {j} has no mode {modes[j]}")
        self.batch.starts, self.batch.modes = &times[0], &modes[0]
        self._run(task, 1, PASSES_PER_CHILD)

    def breed(self, int count):
        if not (self.pools.pools[FORWARD].parent_count or self.pools.pools[BACKWARD].parent_count):
            raise ValueError("no parents are chosen")
        cdef int ways = 1 + self.settings.both_directions
        cdef int litter = max(1, min(self.settings.litter, <int>LITTER))
        cdef int litters = min(count, ways * ((count - 1) // (ways * litter) + 1))
        if count > 0:
            litter = count // litters
            self._run(BREED, litters, PASSES_PER_CHILD + PASSES_PER_SIBLING * (litter - 1), litter)

    def walk(self, int count, int64_t schedules_each):
        cdef int forward = 0 if self.settings.squeezes else self.pools.pools[FORWARD].size
        if not (forward or self.pools.pools[BACKWARD].size):
            raise ValueError("the population is empty")
        self._run(WALK, count, max(1, schedules_each))

    @property
    def spent(self):
        return (self.used + self.pass_cost - 1) // self.pass_cost

    @property
    def infeasibility(self):
        """Of the record: see `Schedule`."""
        return self.record.infeasibility

    @property
    def makespan(self):
        """Of the record; 2^61 before the first schedule."""
        return self.record.makespan

    def write_record(self, tick_t[::1] starts, int64_t[::1] modes):
        cdef const Schedule* record = &self.record
        cdef int j
        if not starts.shape[0] == modes.shape[0] == self.graph.size:
            raise ValueError("there must be one start and one mode for each activity")
        store_modes(self.graph, record, &modes[0])
        for j in range(self.graph.size):
            starts[j] = record.start[j]
            if record.direction == BACKWARD:
                starts[j] = record.makespan - record.start[j] - record.duration[j]

    def tally(self, int operator):
        """(calls, schedules, cost, wins, empty, genes): see settings.pxd."""
        cdef Tally total = Tally(0, 0, 0, 0, 0, 0)
        cdef Worker worker
        cdef const Tally* part
        if not 0 <= operator < OPERATOR_COUNT:
            raise IndexError(operator)
        for worker in self.workers:
            part = &worker.tallies[operator]
            total = Tally(
                total.calls + part.calls, total.schedules + part.schedules, total.cost + part.cost,
                total.wins + part.wins, total.empty + part.empty, total.genes + part.genes,
            )
        return total.calls, total.schedules, total.cost, total.wins, total.empty, total.genes

    cdef _run(self, Task task, int count, int64_t allowance, int children=1):
        cdef Worker leader = self.workers[0]
        cdef int wave
        if has_modes(self.graph) and self.prices is None:
            raise ValueError("the modes have no prices")
        # Tasks run side by side only as far as the budget covers the most that each may spend,
        # so no task's allowance depends on how soon another ends.
        while count > 0 and self.used + self.pass_cost <= self.budget:
            if leader.decoder.lookout.halted:
                break
            self.batch.task = task
            self.batch.allowance = min(allowance * self.pass_cost, self.budget - self.used)
            wave = min(<int64_t>count, (self.budget - self.used) // self.batch.allowance)
            self.batch.places = self.pools.open_brood(wave * children)
            self.batch.children = children
            with nogil:
                self.crew.run(run_task, <void*>self, wave, &leader.decoder.lookout)
            self._settle(wave)
            count -= wave
        self.pools.watch.raise_pending()

    cdef void _run_task(self, int task, Worker worker) noexcept nogil:
        cdef const Batch* batch = &self.batch
        cdef int64_t number = batch.first_number + task
        cdef int direction = number & 1 if self.settings.both_directions else FORWARD, i
        cdef Member** places = batch.places + 2 * task * batch.children
        cdef Member* place
        worker.begin(places, stream(self.seed, number), batch.allowance, self.record.makespan)
        if batch.task == SAMPLE:
            tasks.sample(worker, direction if self.record.makespan != NEVER else FORWARD)
        elif batch.task == ADOPT:
            tasks.adopt(worker, batch.starts, batch.modes)
        elif batch.task == FOLLOW:
            tasks.follow(worker, batch.starts, batch.modes)
        else:
            if batch.task == WALK and self.settings.squeezes:
                direction = BACKWARD  # N_A needs a feasible schedule, not a draft
            elif self.pools.pools[direction].size == 0:
                direction = 1 - direction
            if batch.task == BREED:
                tasks.breed(worker, &self.pools.pools[direction], batch.children)
            else:
                tasks.walk(worker, &self.pools.pools[direction])
        batch.passes[task] = batch.allowance - worker.decoder.allowance
        for i in range(2 * batch.children):
            place = places[i]
            place.birth, place.origin, place.ease = 2 * LITTER * number + i, worker.origin, 0
            place.is_sorted = i % 2 == 0
            if place.schedule.makespan == NEVER:
                continue
            if is_late(&place.schedule):
                place.ease = punctuality_of(self.graph, &place.schedule)
            elif self.settings.squeezes:
                place.ease = ease_of(&self.pools.scales, &place.schedule, self.settings.ample_slack)

    cdef _settle(self, int count):
        """Counts the passes and looks for a record, in the order of the tasks."""
        cdef const Member* member
        cdef const Member* latest_equal = NULL
        cdef int places_each = 2 * self.batch.children, verdict, i
        for i in range(places_each * count):
            if i % places_each == 0:
                self.used += self.batch.passes[i // places_each]
            member = self.batch.places[i]
            verdict = self._against_record(member)
            if verdict > 0:
                copy_schedule(&self.record, &member.schedule, self.graph.size)
                standing = self.record.infeasibility, self.record.makespan, member.origin
                self.history.append((self.spent, self.pools.watch.elapsed(), *standing))
                self.record_ease, latest_equal = member.ease, NULL
            elif verdict == 0:
                if not (self.settings.squeezes and member.schedule.direction == FORWARD):
                    latest_equal = member
        # A window that cannot be shortened still drifts, and so gives the next one a new chance.
        if latest_equal != NULL:
            copy_schedule(&self.record, &latest_equal.schedule, self.graph.size)
        self.batch.first_number += count

    cdef inline int _against_record(self, const Member* member) noexcept:
        """1 if it is better, 0 if as good, else -1."""
        cdef const Schedule* schedule = &member.schedule
        if schedule.makespan == NEVER:
            return -1
        if is_late(schedule) and schedule.infeasibility == self.record.infeasibility:
            if member.ease != self.record_ease:
                return 1 if member.ease > self.record_ease else -1
        return is_ahead(schedule, &self.record) - is_ahead(&self.record, schedule)
