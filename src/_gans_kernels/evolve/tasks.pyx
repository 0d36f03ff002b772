"""The tasks of the genetic algorithm: a new individual, a batch of children, or a tabu search."""

from libc.math cimport INFINITY
from libc.stdint cimport uint64_t

from ..base.common cimport NEVER, Cost, Schedule, better, copy_schedule, discard, swap_schedules
from ..base.rng cimport below, random_bits, uniform
from ..decode.fbi cimport OFFSPRING_BATCH
from ..network.modes cimport load_modes
from ..network.network cimport Graph, has_modes
from ..operators.blocks cimport EMPTY, MOVED, Move
from ..operators.crossovers cimport cross_finishes, cross_window
from ..operators.modes cimport change_mode, draw_modes, repair_budgets
from .individual cimport Individual, Scaling, work_before
from .parents cimport draw_individual
from .settings cimport (
    CROSSOVER_A, CROSSOVER_B, MUTATION, NEIGHBOURHOOD_A, NEIGHBOURHOOD_B, SAMPLING,
    WINDOW_CROSSOVER, Operator, Settings,
)
from .worker cimport MAX_TABU

cdef enum:
    LARGEST_FOR_PARALLEL = 2000  # the parallel SGS is quadratic in wide networks
    MOST_PAIRS = 16
    NUDGES_PER_DURATION = 8
    BITS = 21  # so that one random word gives three numbers
    MASK = (1 << BITS) - 1

cdef struct Window:
    const Individual* donor
    const Individual* host
    tick_t since
    tick_t until
    float extra_work  # the donor's work in the window, less the host's


cdef void sample(Worker worker, int direction) noexcept nogil:
    """Draws a list, decodes it and improves it. A run's first schedule ignores the time limit."""
    cdef Schedule* child = worker.child
    child.direction, child.anchor = direction, worker.incumbent.makespan
    choose_modes(worker, NULL, worker.settings.mode_noise)
    if worker.graph.due_count and worker.settings.noise >= 0:
        worker.projects.draw(child, worker.populations.scaling.work_content, &worker.rng)
    else:
        worker.decoder.lists.draw(child, worker.settings.noise, &worker.rng)
    if worker.incumbent.makespan == NEVER:
        worker.decoder.first_schedule(child)
    elif worker.graph.size <= LARGEST_FOR_PARALLEL and not worker.graph.due_count:
        worker.decoder.parallel_sgs(child)
    else:
        worker.decode(child, worker.settings.look_share > 0)
    worker.count_passes(SAMPLING, 1)
    worker.improve(1)


cdef void add_schedule(Worker worker, const tick_t* starts, const int64_t* modes) noexcept nogil:
    """Takes a feasible schedule as it is, and improves it by FBI."""
    load_modes(worker.graph, worker.child, modes)
    worker.decoder.lists.load(worker.child, starts)
    worker.improve(1)


cdef void decode_hint(Worker worker, const tick_t* hint, const int64_t* modes) noexcept nogil:
    """Decodes the activities in the order of some times, and improves the result by FBI."""
    choose_modes(worker, modes, 0)
    worker.decoder.lists.load(worker.child, hint)
    worker.decoder.lists.make_topological(worker.child)
    worker.decoder.serial_as_chosen(worker.child, NEVER)
    worker.count_passes(SAMPLING, 1)
    worker.improve(1)


cdef inline void choose_modes(Worker worker, const int64_t* wishes, double noise) noexcept nogil:
    if not has_modes(worker.graph):
        return
    noise *= 0.25 + 1.5 * uniform(&worker.rng)
    draw_modes(worker.graph, worker.child, worker.loads.price, noise, &worker.rng)
    if wishes != NULL:
        load_modes(worker.graph, worker.child, wishes)
    repair_budgets(worker.graph, worker.child, worker.loads.price, -1, &worker.rng)


cdef void breed_mutating_first(Worker worker, const Population* parents, int count) noexcept nogil:
    """Crossover, mutation, decoding, FBI. The cutoff drops a child that its mutation has harmed."""
    cdef Cost to_beat[OFFSPRING_BATCH]
    make_offspring(worker, parents, count, True, to_beat)
    worker.improve(count)
    count_wins(worker, count, to_beat)


cdef void breed_mutating_last(Worker worker, const Population* parents, int count) noexcept nogil:
    """The paper's order: crossover and decoding, and then mutation with FBI. `count` must be 1."""
    cdef Cost to_beat[OFFSPRING_BATCH]
    make_offspring(worker, parents, count, False, to_beat)
    if worker.chance(worker.settings.mutation_rate):
        try_mutant(worker)
    else:
        worker.improve(count)
    count_wins(worker, count, to_beat)


cdef inline void make_offspring(Worker worker, const Population* parents, int count,
                                bint may_mutate, Cost* to_beat) noexcept nogil:
    """Crosses pairs of parents and decodes the children. `to_beat` gets the better parents' costs.
    """
    cdef const Schedule* worst = &parents.ranked[parents.size - 1].schedule
    cdef tick_t cutoff = worker.cutoff_for(worst)
    cdef Schedule* waiting[2][OFFSPRING_BATCH]  # for the serial SGS, and for the look-ahead scheme
    cdef int counts[2]
    cdef int looks_ahead, i
    counts = [0, 0]
    worker.origin = choose_crossover(worker)
    cdef bint goes_backward = worker.graph.due_date != NULL and worker.chance(
        worker.settings.backward_share
    )
    if not worst.cost.violation:
        worker.fbi_gate = min(NEVER, worst.cost.objective + worker.settings.fbi_margin)
    for i in range(count):
        worker.select_child(i)
        to_beat[i] = cross(worker, parents, goes_backward)
        if has_modes(worker.graph) and not vary_modes(worker) and cutoff != NEVER:
            discard(worker.child)
        elif is_left_to_decode(worker, may_mutate, cutoff, &looks_ahead):
            waiting[looks_ahead][counts[looks_ahead]] = worker.child
            counts[looks_ahead] += 1
    for looks_ahead in range(2):
        worker.decode_each(waiting[looks_ahead], counts[looks_ahead], cutoff, looks_ahead)
    worker.count_passes(worker.origin, count)


cdef inline void count_wins(Worker worker, int count, const Cost* to_beat) noexcept nogil:
    cdef int i
    for i in range(count):
        worker.select_child(i)
        worker.counts[<int>worker.origin].wins += better(&worker.child.cost, &to_beat[i])


cdef inline Operator choose_crossover(Worker worker) noexcept nogil:
    cdef double choice = uniform(&worker.rng)
    if choice >= worker.settings.share_a + worker.settings.share_b:
        return WINDOW_CROSSOVER
    return CROSSOVER_A if choice < worker.settings.share_a else CROSSOVER_B


cdef inline Cost cross(Worker worker, const Population* population,
                       bint goes_backward) noexcept nogil:
    """Writes the child's activity list, and returns the better parent's cost."""
    if worker.origin == WINDOW_CROSSOVER:
        return cross_busiest_window(worker, population, goes_backward)
    cdef int count = population.parent_count, one = below(&worker.rng, count)
    cdef int another = (one + 1 + below(&worker.rng, count - 1)) % count
    cdef const Schedule* first = &population.parents[one].schedule
    cdef const Schedule* second = &population.parents[another].schedule
    worker.counts[<int>worker.origin].genes += worker.crossovers.pair(
        first, second, worker.loads, worker.settings.density_threshold
    )
    if worker.origin == CROSSOVER_A:
        worker.crossovers.cross_a(worker.child)
    else:
        worker.crossovers.cross_b(worker.child, worker.draws_mirror(), &worker.rng)
    return first.cost if better(&first.cost, &second.cost) else second.cost


cdef inline void try_pair(Worker worker, const Population* population,
                          Window* three) noexcept nogil:
    """Draws a donor, a host and three time windows of one length, from two random words."""
    cdef const Scaling* scaling = &worker.populations.scaling
    cdef const Settings* settings = worker.settings
    cdef uint64_t bits = random_bits(&worker.rng), places = random_bits(&worker.rng)
    cdef int count = population.parent_count
    cdef const Individual* a = population.parents[(bits & MASK) * count >> BITS]
    cdef const Individual* b = population.parents[(bits >> BITS & MASK) * count >> BITS]
    cdef double leeway = (settings.window_most - settings.window_least) * (1.0 / (MASK + 1))
    cdef double share = settings.window_least + leeway * <int>(bits >> 2 * BITS & MASK)
    cdef tick_t length = 1 + <tick_t>(a.schedule.makespan * share), since, until
    cdef double room = (a.schedule.makespan - length + 1) * (1.0 / (MASK + 1))
    cdef int i
    for i in range(3):
        since = <tick_t>(room * <int>(places >> i * BITS & MASK))
        until = since + length
        three[i] = Window(
            a, b, since, until,
            work_before(scaling, a, until) - work_before(scaling, a, since)
            - work_before(scaling, b, until) + work_before(scaling, b, since),
        )


cdef inline Cost cross_busiest_window(Worker worker, const Population* population,
                                      bint goes_backward) noexcept nogil:
    """Of a few pairs and windows, crosses where the donor does the most work beyond the host's."""
    cdef Window tried[3 * MOST_PAIRS]
    cdef int pairs = min(worker.settings.pairs_tried, <int>MOST_PAIRS), at = 0, i
    cdef float greatest = -INFINITY
    for i in range(pairs):
        try_pair(worker, population, tried + 3 * i)
    for i in range(3 * pairs):
        at += (i - at) * (tried[i].extra_work > greatest)  # a branch would often be mispredicted
        greatest = max(greatest, tried[i].extra_work)
    cdef const Schedule* donor = &tried[at].donor.schedule
    cdef const Schedule* host = &tried[at].host.schedule
    if goes_backward:
        cross_backward(worker, donor, host, tried[at].since, tried[at].until)
    else:
        cross_window(worker.child, donor, host, tried[at].since, tried[at].until, worker.graph)
    return donor.cost if better(&donor.cost, &host.cost) else host.cost


cdef void cross_backward(Worker worker, const Schedule* donor, const Schedule* host, tick_t since,
                         tick_t until) noexcept nogil:
    """With due dates, both parents run forward, and the child is to be packed back from its
    projects' finishes. So moving those finishes is a mutation.
    """
    cdef const Graph* graph = worker.graph
    cdef const Settings* settings = worker.settings
    cdef Schedule* child = worker.child
    cdef double choice = uniform(&worker.rng) if graph.due_count else 2
    cdef bint moves_projects = choice < settings.shift_rate + settings.swap_rate
    cdef index_t j
    if moves_projects:
        copy_schedule(child, donor, graph.size)
        if choice < settings.shift_rate:
            worker.projects.shift_one(child, &worker.rng)
        else:
            worker.projects.swap_two(child, &worker.rng)
    else:
        cross_finishes(child, donor, host, since, until, graph)
    worker.decoder.lists.mirror_guess(child)
    if moves_projects:
        worker.decoder.lists.make_topological(child)
    elif graph.due_count and worker.chance(settings.nudge_rate):
        j = graph.with_due_date[below(&worker.rng, graph.due_count)]
        child.start[j] += 1 + settings.mean_duration // NUDGES_PER_DURATION


cdef inline bint vary_modes(Worker worker) noexcept nogil:
    """Perhaps changes one of the child's modes. False if its budgets cannot then be repaired."""
    cdef index_t changed = -1
    if worker.chance(worker.settings.change_rate):
        changed = change_mode(worker.graph, worker.child, worker.loads.price,
                              worker.settings.change_draws, &worker.rng)
    return repair_budgets(worker.graph, worker.child, worker.loads.price, changed, &worker.rng)


cdef inline bint is_left_to_decode(Worker worker, bint may_mutate, tick_t cutoff,
                                   int* looks_ahead) noexcept nogil:
    """Decodes the child now if it needs a scheme of its own. The others are decoded together."""
    cdef bint mutates = may_mutate and worker.chance(worker.settings.mutation_rate)
    if worker.origin == CROSSOVER_B:
        worker.decoder.repack(worker.child, worker.crossovers.span_begin,
                              worker.crossovers.span_end, worker.loads.load, &worker.rng, cutoff)
        return False
    if mutates:
        mutate(worker, worker.child)
        worker.counts[<int>MUTATION].calls += 1
    looks_ahead[0] = worker.chance(worker.settings.look_share)
    return worker.prepare(worker.child, cutoff)


cdef inline void mutate(Worker worker, Schedule* schedule) noexcept nogil:
    worker.decoder.lists.mutate(schedule, worker.settings.swaps, worker.settings.moves, &worker.rng)


cdef void try_mutant(Worker worker) noexcept nogil:
    """The paper's mutation step: mutates, applies FBI, and restores the child if it was better."""
    cdef Schedule* unmutated = &worker.current
    if worker.child.makespan == NEVER:
        return
    copy_schedule(unmutated, worker.child, worker.graph.size)
    if worker.settings.rounds_of_fbi:  # decoding from the other end also begins FBI
        worker.decoder.lists.mirror_and_sort(worker.child)
    mutate(worker, worker.child)
    worker.decode(worker.child, False)
    worker.count_passes(MUTATION, 1)
    worker.improve(1)
    worker.counts[<int>MUTATION].wins += better(&worker.child.cost, &unmutated.cost)
    if better(&unmutated.cost, &worker.child.cost):
        swap_schedules(worker.child, unmutated)
        discard(worker.counterpart)
        worker.justify_or_sort()


cdef void tabu_search(Worker worker, const Population* population) noexcept nogil:
    """The paper's NS: a tabu search from a good individual, for as long as the allowance lasts.

    Each step goes to a neighbour that is not tabu. The best that it meets becomes the child.
    """
    cdef const Individual* first = draw_individual(population, worker.settings.start_probability,
                                                   &worker.rng)
    cdef int size = worker.graph.size, length = min(worker.settings.tabu_length, <int>MAX_TABU)
    cdef Schedule best_so_far = first.schedule  # only its cost and makespan are read
    cdef tick_t steps = 0
    cdef Operator best_by = NEIGHBOURHOOD_A
    copy_schedule(&worker.current, &first.schedule, size)
    discard(&worker.best)
    worker.tabu[0] = tabu_status(&worker.current, size)
    while worker.decoder.can_open():
        if not make_neighbour(worker, worker.cutoff_for(&best_so_far)):
            continue
        if is_tabu(worker, min(steps + 1, length)):
            continue
        swap_schedules(&worker.current, worker.child)
        steps += 1
        worker.tabu[steps % length] = tabu_status(&worker.current, size)
        if better(&worker.current.cost, &best_so_far.cost):
            worker.counts[<int>worker.origin].wins += 1
            best_so_far = worker.current
        if not better(&worker.best.cost, &worker.current.cost):
            copy_schedule(&worker.best, &worker.current, size)
            best_by = worker.origin
    swap_schedules(worker.child, &worker.best)
    discard(worker.counterpart)
    worker.origin = best_by


cdef inline bint make_neighbour(Worker worker, tick_t cutoff) noexcept nogil:
    """Makes `child` a neighbour of `current`: a block is rescheduled (N_A) or repacked (N_B)."""
    cdef int _
    worker.blocks.create(&worker.current, below(&worker.rng, worker.graph.size),
                         worker.settings.block_size, &worker.rng)
    worker.origin = NEIGHBOURHOOD_A if random_bits(&worker.rng) & 1 else NEIGHBOURHOOD_B
    if worker.origin == NEIGHBOURHOOD_B:
        return try_move(worker, cutoff)
    for _ in range(worker.settings.reschedulings):
        if try_move(worker, cutoff) and better(&worker.child.cost, &worker.current.cost):
            return True
    return False


cdef inline bint try_move(Worker worker, tick_t cutoff) noexcept nogil:
    cdef Schedule* child = worker.child
    cdef const double* load = worker.loads.load
    cdef Move move
    copy_schedule(child, &worker.current, worker.graph.size)
    if worker.origin == NEIGHBOURHOOD_A:
        move = worker.blocks.reschedule(child, load, worker.draws_mirror(), &worker.rng)
    else:
        move = worker.blocks.repack(child, load, cutoff, &worker.rng)
    worker.count_passes(worker.origin, 1)
    worker.counts[<int>worker.origin].empty += move == EMPTY
    if move == MOVED:
        worker.justify_or_sort()
    return move == MOVED and child.makespan != NEVER


cdef inline tick_t tabu_status(const Schedule* schedule, int size) noexcept nogil:
    """The paper's TS, the sum of the starts. It may wrap."""
    cdef unsigned long long total = 0
    cdef int j
    for j in range(size):
        total += schedule.start[j]
    return <tick_t>total


cdef inline bint is_tabu(Worker worker, int count) noexcept nogil:
    cdef tick_t status = tabu_status(worker.child, worker.graph.size)
    cdef int i
    for i in range(count):
        if worker.tabu[i] == status:
            return True
    return False
