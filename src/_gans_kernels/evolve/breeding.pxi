# The task that makes a litter of children, and its steps.
from libc.math cimport INFINITY
from libc.stdint cimport uint64_t

cdef enum:
    MOST_PAIRS = 16
    DIE_BITS = 21  # so that a random word is three dice
    DIE = (1 << DIE_BITS) - 1

cdef struct Interval:
    const Member* donor
    const Member* host
    tick_t since
    tick_t until
    float lead  # of the donor's work in it, over the host's


cdef void breed(Worker worker, const Pool* pool, int count) noexcept nogil:
    """Crosses pairs of parents, mutates some children, and justifies those that pass the gate."""
    cdef tick_t gate = worker.gate_past(&pool.ranked[pool.size - 1].schedule)
    cdef tick_t shorter_parent[LITTER]
    cdef Schedule* waiting[2][LITTER]  # those that do not look ahead, and those that do
    cdef int counts[2]
    cdef int looks_ahead, i
    counts = [0, 0]
    worker.origin = choose_crossover(worker)
    for i in range(count):
        worker.attend(i)
        shorter_parent[i] = cross(worker, pool)
        if has_modes(worker.graph) and not vary_modes(worker) and gate != NEVER:
            worker.child.makespan = NEVER
        elif is_left_to_decode(worker, gate, &looks_ahead):
            waiting[looks_ahead][counts[looks_ahead]] = worker.child
            counts[looks_ahead] += 1
    for looks_ahead in range(2):
        worker.decode_each(waiting[looks_ahead], counts[looks_ahead], gate, looks_ahead)
    worker.bill(worker.origin, count)
    if not worker.settings.gated and worker.chance(worker.settings.mutation_rate):
        try_mutant(worker)  # without the gate, a litter is one child
    else:
        worker.justify(count)
    for i in range(count):
        worker.attend(i)
        worker.tallies[<int>worker.origin].wins += worker.child.makespan < shorter_parent[i]


cdef inline Operator choose_crossover(Worker worker) noexcept nogil:
    cdef double choice = uniform(&worker.rng)
    if choice >= worker.settings.share_a + worker.settings.share_b:
        return WINDOW_CROSSOVER
    return CROSSOVER_A if choice < worker.settings.share_a else CROSSOVER_B


cdef inline tick_t cross(Worker worker, const Pool* pool) noexcept nogil:
    """Writes the child's list, and returns the shorter parent's makespan."""
    if worker.origin == WINDOW_CROSSOVER:
        return cross_busiest_interval(worker, pool)
    cdef int count = pool.parent_count, one = below(&worker.rng, count)
    cdef int another = (one + 1 + below(&worker.rng, count - 1)) % count
    cdef const Schedule* first = &pool.parents[one].schedule
    cdef const Schedule* second = &pool.parents[another].schedule
    worker.tallies[<int>worker.origin].genes += worker.crossovers.pair(
        first, second, worker.loads, worker.settings.density_threshold
    )
    if worker.origin == CROSSOVER_A:
        worker.crossovers.cross_a(worker.child)
    else:
        worker.crossovers.cross_b(worker.child, worker.tosses_for_mirror(), &worker.rng)
    return min(first.makespan, second.makespan)


cdef inline void try_pair(Worker worker, const Pool* pool, Interval* three) noexcept nogil:
    """Draws a donor, a host and three intervals of one length, from two random words."""
    cdef const Scales* scales = &worker.pools.scales
    cdef const Settings* settings = worker.settings
    cdef uint64_t dice = random_bits(&worker.rng), places = random_bits(&worker.rng)
    cdef const Member* a = pool.parents[(dice & DIE) * pool.parent_count >> DIE_BITS]
    cdef const Member* b = pool.parents[(dice >> DIE_BITS & DIE) * pool.parent_count >> DIE_BITS]
    cdef double leeway = (settings.interval_most - settings.interval_least) * (1.0 / (DIE + 1))
    cdef double share = settings.interval_least + leeway * <int>(dice >> 2 * DIE_BITS & DIE)
    cdef tick_t length = 1 + <tick_t>(a.schedule.makespan * share), since, until
    cdef double room = (a.schedule.makespan - length + 1) * (1.0 / (DIE + 1))
    cdef int i
    for i in range(3):
        since = <tick_t>(room * <int>(places >> i * DIE_BITS & DIE))
        until = since + length
        three[i] = Interval(
            a, b, since, until,
            work_before(scales, a, until) - work_before(scales, a, since)
            - work_before(scales, b, until) + work_before(scales, b, since),
        )


cdef inline tick_t cross_busiest_interval(Worker worker, const Pool* pool) noexcept nogil:
    """Of a few pairs and intervals, crosses where the donor is busiest beside the host."""
    cdef Interval tried[3 * MOST_PAIRS]
    cdef int pairs = min(worker.settings.pairs_tried, <int>MOST_PAIRS), at = 0, i
    cdef float greatest = -INFINITY
    for i in range(pairs):
        try_pair(worker, pool, tried + 3 * i)
    for i in range(3 * pairs):
        at += (i - at) * (tried[i].lead > greatest)  # a branch would often be mispredicted
        greatest = max(greatest, tried[i].lead)
    cdef const Schedule* donor = &tried[at].donor.schedule
    cdef const Schedule* host = &tried[at].host.schedule
    cross_interval(worker.child, donor, host, tried[at].since, tried[at].until, worker.graph)
    return min(donor.makespan, host.makespan)


cdef inline bint vary_modes(Worker worker) noexcept nogil:
    """Perhaps changes one of the child's modes. False if its budgets cannot then be repaired."""
    cdef index_t changed = -1
    if worker.chance(worker.settings.change_rate):
        changed = change_mode(worker.graph, worker.child, worker.loads.price,
                              worker.settings.change_draws, &worker.rng)
    return repair_budgets(worker.graph, worker.child, worker.loads.price, changed, &worker.rng)


cdef inline bint is_left_to_decode(Worker worker, tick_t gate, int* looks_ahead) noexcept nogil:
    """Decodes the child if it needs a scheme of its own. The rest are best done together.

    Behind a gate the mutation comes first, for the gate drops a child that it harmed.
    """
    cdef bint mutates = worker.settings.gated and worker.chance(worker.settings.mutation_rate)
    if worker.origin == CROSSOVER_B:
        worker.decoder.repack(worker.child, worker.crossovers.span_begin,
                              worker.crossovers.span_end, worker.loads.load, &worker.rng, gate)
        return False
    if mutates:
        mutate(worker, worker.child)
        worker.tallies[<int>MUTATION].calls += 1
    looks_ahead[0] = worker.chance(worker.settings.look_share)
    return worker.prepare(worker.child, gate)


cdef inline void mutate(Worker worker, Schedule* schedule) noexcept nogil:
    worker.decoder.lists.mutate(schedule, worker.settings.swaps, worker.settings.moves, &worker.rng)


cdef void try_mutant(Worker worker) noexcept nogil:
    """The paper's way: mutation and then FBI, and back to the child if that leaves it worse."""
    cdef Schedule* unmutated = &worker.current
    if worker.child.makespan == NEVER:
        return
    copy_schedule(unmutated, worker.child, worker.graph.size)
    if worker.settings.rounds_of_fbi:  # from the other end, the mutant's decode also begins FBI
        worker.decoder.lists.turn(worker.child)
    mutate(worker, worker.child)
    worker.decode(worker.child, False)
    worker.bill(MUTATION, 1)
    worker.justify(1)
    worker.tallies[<int>MUTATION].wins += worker.child.makespan < unmutated.makespan
    if is_ahead(unmutated, worker.child):
        swap_schedules(worker.child, unmutated)
        worker.twin.makespan = NEVER
        worker.settle()
