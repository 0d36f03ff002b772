# The task that searches neighbourhoods, and its steps.


cdef void walk(Worker worker, const Pool* pool) noexcept nogil:
    """The paper's NS: a tabu walk from a good member, for as long as the allowance lasts.

    Each step goes to a neighbour that is not tabu. The best that it meets is left in the brood.
    """
    cdef const Member* first = draw_member(pool, worker.settings.start_probability, &worker.rng)
    cdef int size = worker.graph.size, length = min(worker.settings.tabu_length, <int>MAX_TABU)
    cdef Schedule record = first.schedule  # only its makespan and infeasibility are read
    cdef tick_t steps = 0
    cdef Operator best_by = NEIGHBOURHOOD_A
    copy_schedule(&worker.current, &first.schedule, size)
    worker.best.makespan, worker.tabu[0] = NEVER, tabu_status(&worker.current, size)
    while worker.decoder.can_open():
        if not make_neighbour(worker, worker.gate_past(&record)):
            continue
        if is_tabu(worker, min(steps + 1, length)):
            continue
        swap_schedules(&worker.current, worker.child)
        steps += 1
        worker.tabu[steps % length] = tabu_status(&worker.current, size)
        if is_ahead(&worker.current, &record):
            worker.tallies[<int>worker.origin].wins += 1
            record = worker.current
        if not is_ahead(&worker.best, &worker.current):
            copy_schedule(&worker.best, &worker.current, size)
            best_by = worker.origin
    swap_schedules(worker.child, &worker.best)
    worker.twin.makespan, worker.origin = NEVER, best_by


cdef inline bint make_neighbour(Worker worker, tick_t cutoff) noexcept nogil:
    """Makes `child` a neighbour of `current`: a block is rescheduled (N_A) or repacked (N_B)."""
    cdef int _
    worker.blocks.create(&worker.current, below(&worker.rng, worker.graph.size),
                         worker.settings.block_size, &worker.rng)
    worker.origin = NEIGHBOURHOOD_A if random_bits(&worker.rng) & 1 else NEIGHBOURHOOD_B
    if worker.origin == NEIGHBOURHOOD_B:
        return try_move(worker, cutoff)
    for _ in range(worker.settings.reschedulings):
        if try_move(worker, cutoff) and is_ahead(worker.child, &worker.current):
            return True
    return False


cdef inline bint try_move(Worker worker, tick_t cutoff) noexcept nogil:
    cdef Schedule* child = worker.child
    cdef const double* load = worker.loads.load
    cdef Move move
    copy_schedule(child, &worker.current, worker.graph.size)
    if worker.origin == NEIGHBOURHOOD_A:
        move = worker.blocks.reschedule(child, load, worker.tosses_for_mirror(), &worker.rng)
    else:
        move = worker.blocks.repack(child, load, cutoff, &worker.rng)
    worker.bill(worker.origin, 1)
    worker.tallies[<int>worker.origin].empty += move == EMPTY
    if move == MOVED:
        worker.settle()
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
