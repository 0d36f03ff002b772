"""Runs batches of tasks without the GIL, within the schedule limit, and keeps the incumbent."""

cimport cython
from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memset

from ..base.common cimport (
    BACKWARD, FORWARD, NEVER, Schedule, amount_t, better, copy_schedule, index_t, is_late, tick_t,
)
from ..base.thread_pool cimport ThreadPool
from ..base.memory cimport Memory
from ..base.rng cimport stream
from ..base.timer cimport Timer
from ..bounds.prices cimport LagrangianPrices
from ..decode.fbi cimport OFFSPRING_BATCH
from ..network.modes cimport new_schedule, store_modes
from ..network.network cimport Graph, Network, has_modes, last_not_after
from ..operators.genes cimport Loads
from . cimport tasks
from .individual cimport Individual, weighted_slack
from .populations cimport Population, Populations
from .settings cimport OPERATOR_COUNT, OperatorCounts, Settings
from .worker cimport Worker


OPERATORS = (
    "sampling", "crossover_a", "crossover_b", "window_crossover", "mutation", "fbi",
    "neighbourhood_a", "neighbourhood_b",
)

cdef enum:
    PASSES_PER_CHILD = 32
    PASSES_PER_SIBLING = 8  # the children of a task share its allowance, and few need much
    LARGE = 2000  # activities; from here FBI on the first schedule would delay the search

cdef enum Task:
    SAMPLE
    ADD_SCHEDULE
    DECODE_HINT
    BREED
    TABU_SEARCH

cdef struct Batch:
    Task task
    int64_t first_number  # tasks are numbered through the whole run
    int children          # for each task, as is the allowance
    int64_t allowance
    Individual** places
    int64_t* passes
    const tick_t* starts  # for ADD_SCHEDULE and DECODE_HINT, as are the modes
    const int64_t* modes


cdef find_usual_modes(LagrangianPrices prices, index_t* usual, float* work_content):
    """Finds each activity's cheapest mode. Its price without the budgets' part is its work content.
    """
    cdef const index_t* begin = prices.graph.modes.begin
    cdef index_t j, mode, best
    for j in range(prices.graph.size):
        best = begin[j]
        for mode in range(begin[j], begin[j + 1]):
            best = mode if prices.price[mode] < prices.price[best] else best
        usual[j], work_content[j] = best, max(0, prices.price[best] - prices.budget_price(best))


cdef weigh_demands(const Graph* graph, const index_t* usual, const double[::1] weights,
                   double* load):
    cdef int j, use, k
    if weights.shape[0] != graph.resources:
        raise ValueError("there must be one weight for each resource")
    for j in range(graph.size):
        load[j] = 0
        for use in range(graph.use_begin[usual[j]], graph.use_begin[usual[j] + 1]):
            k = graph.use_resource[use]
            load[j] += weights[k] * graph.use_amount[use] / graph.peak[k]


cdef weigh_capacities(const Graph* graph, const double[::1] weights, double* supply):
    cdef amount_t level
    cdef int step, k, at
    memset(supply, 0, graph.moments * sizeof(double))
    for k in range(graph.resources):
        level, at = 0, -1
        for step in range(graph.step_begin[k], graph.step_begin[k + 1]):
            at += 1
            if graph.moment[at] != graph.step_time[step]:
                at = last_not_after(graph.moment, graph.moments, graph.step_time[step])
            supply[at] += weights[k] * (graph.step_level[step] - level) / graph.peak[k]
            level = graph.step_level[step]
    for step in range(1, graph.moments):
        supply[step] += supply[step - 1]


cdef void run_task(void* engine, int task, int thread) noexcept nogil:
    (<Engine>engine)._run_task(task, <Worker>(<Engine>engine).worker_pointers[thread])


@cython.final
cdef class Engine:
    """Each batch leaves its schedules as the offspring of `populations`, for Python to select from.
    """

    cdef readonly Populations populations
    cdef readonly int pass_cost  # what one schedule adds to `used`, and to the counts
    cdef int64_t used
    cdef int64_t schedule_limit
    cdef uint64_t seed
    cdef Memory memory
    cdef ThreadPool thread_pool
    cdef readonly list workers
    cdef void** worker_pointers  # the workers, reachable without the GIL
    cdef const Graph* graph
    cdef Settings settings
    cdef Loads loads
    cdef LagrangianPrices prices
    cdef index_t* usual  # per activity, the row by which its load is weighed
    cdef void (*breed_task)(Worker, const Population*, int) noexcept nogil
    cdef bint has_drafts  # the forward population holds drafts, as fbi.pxd describes
    cdef Batch batch
    cdef Schedule incumbent
    # (schedules, seconds, operator, violation, objective, makespan) at each new incumbent.
    cdef readonly list history

    def __cinit__(self, Network network not None, Timer timer not None,
                  ThreadPool thread_pool not None, *, uint64_t seed, int64_t schedule_limit,
                  int capacity, int most_children, str fbi, bint mutates_first):
        cdef int size = network.graph.size, threads = thread_pool.threads, thread, j
        cdef Worker worker
        self.seed, self.graph, self.history = seed, &network.graph, []
        self.memory, self.thread_pool = Memory(), thread_pool
        self.populations = Populations(network, timer, self.thread_pool, seed, capacity,
                                       most_children)
        self.breed_task = tasks.breed_mutating_first if mutates_first else tasks.breed_mutating_last
        self.has_drafts = fbi == "anchored"
        self.incumbent = new_schedule(self.graph, self.memory)
        self.loads.load = <double*>self.memory.allocate(size, sizeof(double))
        self.loads.supply = <double*>self.memory.allocate(self.graph.moments, sizeof(double))
        self.loads.credit = <tick_t*>self.memory.allocate(size, sizeof(tick_t))
        self.batch.passes = <int64_t*>self.memory.allocate(most_children, sizeof(int64_t))
        self.workers = [Worker(self.populations, fbi, thread == 0) for thread in range(threads)]
        self.worker_pointers = <void**>self.memory.allocate(threads, sizeof(void*))
        for thread, worker in enumerate(self.workers):
            worker.settings, worker.loads = &self.settings, &self.loads
            self.worker_pointers[thread] = <void*>worker
            self.pass_cost = worker.decoder.pass_cost
        self.schedule_limit = min(schedule_limit, 2 * NEVER // self.pass_cost) * self.pass_cost
        self.usual = <index_t*>self.memory.allocate(size, sizeof(index_t))
        for j in range(size):
            self.usual[j] = j

    def configure(self, dict settings):
        self.settings = settings

    def set_prices(self, LagrangianPrices prices not None):
        """Call it before setting weights, which use the cheapest modes."""
        if prices.graph != self.graph:
            raise ValueError("the prices are of another network")
        self.prices, self.loads.price = prices, prices.price
        find_usual_modes(prices, self.usual, self.populations.scaling.work_content)

    def set_weights(self, const double[::1] weights):
        """Sets the paper's w_k, for dense genes and blocks."""
        weigh_demands(self.graph, self.usual, weights, self.loads.load)
        weigh_capacities(self.graph, weights, self.loads.supply)

    def set_work_weights(self, const double[::1] weights, double credit):
        """Sets the weights for the window crossover and the look-ahead. `credit` is ticks per load.
        """
        cdef int j
        cdef double* intensity = <double*>self.memory.allocate(self.graph.size, sizeof(double))
        weigh_demands(self.graph, self.usual, weights, intensity)
        for j in range(self.graph.size):
            self.loads.credit[j] = <tick_t>(16 * credit * intensity[j])
            if not has_modes(self.graph):
                self.populations.scaling.work_content[j] = intensity[j] * self.graph.duration[j]

    def sample(self, int count):
        if self.incumbent.makespan == NEVER and count > 0:
            # The first runs alone, because backward passes are anchored at its makespan.
            self._run(SAMPLE, 1, PASSES_PER_CHILD if self.graph.size <= LARGE else 3)
            count -= 1
        self._run(SAMPLE, count, PASSES_PER_CHILD)

    def add_schedule(self, const tick_t[::1] starts, const int64_t[::1] modes):
        """Adds a schedule that keeps the resources and arcs, and ends within the horizon."""
        self._take(ADD_SCHEDULE, starts, modes)

    def decode_hint(self, const tick_t[::1] hint, const int64_t[::1] modes):
        """Makes a schedule with its activities in the order of these times, from 0 to 2^58.

        It takes these modes as far as the budgets allow, and the cheapest for one that is -1.
        """
        self._take(DECODE_HINT, hint, modes)

    cdef _take(self, Task task, const tick_t[::1] times, const int64_t[::1] modes):
        cdef const index_t* begin = self.graph.modes.begin
        cdef index_t j
        if not times.shape[0] == modes.shape[0] == self.graph.size:
            raise ValueError("there must be one time and one mode for each activity")
        for j in range(self.graph.mode_slots):
            if not -<int>(task == DECODE_HINT) <= modes[j] < begin[j + 1] - begin[j]:
                raise ValueError(f"activity {j} has no mode {modes[j]}")
        self.batch.starts, self.batch.modes = &times[0], &modes[0]
        self._run(task, 1, PASSES_PER_CHILD)

    def breed(self, int count):
        if not (self.populations.by_direction[FORWARD].parent_count
                or self.populations.by_direction[BACKWARD].parent_count):
            raise ValueError("no parents are chosen")
        cdef int ways = self.settings.directions
        cdef int offspring_batch = max(1, min(self.settings.offspring_batch, <int>OFFSPRING_BATCH))
        cdef int batches = min(count, ways * ((count - 1) // (ways * offspring_batch) + 1))
        if count > 0:
            offspring_batch = count // batches
            self._run(BREED, batches, PASSES_PER_CHILD + PASSES_PER_SIBLING * (offspring_batch - 1),
                      offspring_batch)

    def tabu_search(self, int count, int64_t schedules_each):
        cdef int forward = 0 if self.has_drafts else self.populations.by_direction[FORWARD].size
        if not (forward or self.populations.by_direction[BACKWARD].size):
            raise ValueError("the population is empty")
        self._run(TABU_SEARCH, count, max(1, schedules_each))

    @property
    def spent(self):
        return (self.used + self.pass_cost - 1) // self.pass_cost

    @property
    def cost(self):
        """The incumbent's violation, objective and tiebreak."""
        cdef const Schedule* best = &self.incumbent
        return best.cost.violation, best.cost.objective, best.cost.tiebreak

    @property
    def makespan(self):
        """The incumbent's length; 2^61 before the first schedule."""
        return self.incumbent.makespan

    def write_incumbent(self, tick_t[::1] starts, int64_t[::1] modes):
        cdef const Schedule* incumbent = &self.incumbent
        cdef int j
        if not starts.shape[0] == modes.shape[0] == self.graph.size:
            raise ValueError("there must be one start and one mode for each activity")
        store_modes(self.graph, incumbent, &modes[0])
        for j in range(self.graph.size):
            starts[j] = incumbent.start[j]
            if incumbent.direction == BACKWARD:
                starts[j] = incumbent.makespan - incumbent.start[j] - incumbent.duration[j]

    def counts_of(self, int operator):
        """The sums of the workers' `OperatorCounts`, which settings.pxd explains."""
        cdef OperatorCounts total = OperatorCounts(0, 0, 0, 0, 0, 0)
        cdef Worker worker
        cdef const OperatorCounts* part
        if not 0 <= operator < OPERATOR_COUNT:
            raise IndexError(operator)
        for worker in self.workers:
            part = &worker.counts[operator]
            total = OperatorCounts(
                total.calls + part.calls, total.schedules + part.schedules, total.cost + part.cost,
                total.wins + part.wins, total.empty + part.empty, total.genes + part.genes,
            )
        return total.calls, total.schedules, total.cost, total.wins, total.empty, total.genes

    cdef _run(self, Task task, int count, int64_t allowance, int children=1):
        cdef Worker leader = self.workers[0]
        cdef int wave
        if has_modes(self.graph) and self.prices is None:
            raise ValueError("the modes have no prices")
        # A wave has only as many tasks as the limit can pay in full, so that no task's allowance
        # depends on how soon another ends.
        while count > 0 and self.used + self.pass_cost <= self.schedule_limit:
            if leader.decoder.stop_check.stopped:
                break
            self.batch.task = task
            self.batch.allowance = min(allowance * self.pass_cost, self.schedule_limit - self.used)
            wave = min(<int64_t>count, (self.schedule_limit - self.used) // self.batch.allowance)
            self.batch.places = self.populations.allocate_offspring(wave * children)
            self.batch.children = children
            with nogil:
                self.thread_pool.run(run_task, <void*>self, wave, &leader.decoder.stop_check)
            self._update_incumbent(wave)
            count -= wave
        self.populations.timer.raise_pending()

    cdef void _run_task(self, int task, Worker worker) noexcept nogil:
        cdef const Batch* batch = &self.batch
        cdef int64_t number = batch.first_number + task
        cdef int direction = number & (self.settings.directions >> 1), i
        cdef Individual** places = batch.places + 2 * task * batch.children
        cdef Individual* place
        worker.begin(places, stream(self.seed, number), batch.allowance, &self.incumbent)
        if batch.task == SAMPLE:
            tasks.sample(worker, direction if self.incumbent.makespan != NEVER else FORWARD)
        elif batch.task == ADD_SCHEDULE:
            tasks.add_schedule(worker, batch.starts, batch.modes)
        elif batch.task == DECODE_HINT:
            tasks.decode_hint(worker, batch.starts, batch.modes)
        else:
            if batch.task == TABU_SEARCH and self.has_drafts:
                direction = BACKWARD  # N_A needs a feasible schedule, not a draft
            elif self.populations.by_direction[direction].size == 0:
                direction = 1 - direction
            if batch.task == BREED:
                self.breed_task(worker, &self.populations.by_direction[direction], batch.children)
            else:
                tasks.tabu_search(worker, &self.populations.by_direction[direction])
        batch.passes[task] = batch.allowance - worker.decoder.allowance
        for i in range(2 * batch.children):
            place = places[i]
            place.birth, place.origin = 2 * OFFSPRING_BATCH * number + i, worker.origin
            place.is_sorted, place.cost = i % 2 == 0, place.schedule.cost
            if (
                self.has_drafts and place.schedule.makespan != NEVER
                and not is_late(&place.schedule)
            ):
                place.cost.tiebreak -= weighted_slack(&self.populations.scaling, &place.schedule,
                                                      self.settings.ample_slack)

    cdef _update_incumbent(self, int count):
        """Counts the passes and looks for a new incumbent, in the order of the tasks."""
        cdef const Schedule* best = &self.incumbent
        cdef const Schedule* schedule
        cdef int places_each = 2 * self.batch.children, i
        for i in range(places_each * count):
            if i % places_each == 0:
                self.used += self.batch.passes[i // places_each]
            schedule = &self.batch.places[i].schedule
            is_draft = self.has_drafts and schedule.direction == FORWARD
            if schedule.makespan == NEVER or is_draft and not better(&schedule.cost, &best.cost):
                continue
            if better(&schedule.cost, &best.cost):
                found = self.spent, self.populations.timer.elapsed(), self.batch.places[i].origin
                self.history.append(
                    (*found, schedule.cost.violation, schedule.cost.objective, schedule.makespan)
                )
            # An equal one is taken too, so that a window which gains nothing still changes.
            best = best if better(&best.cost, &schedule.cost) else schedule
        if best != &self.incumbent:
            copy_schedule(&self.incumbent, best, self.graph.size)
        self.batch.first_number += count
