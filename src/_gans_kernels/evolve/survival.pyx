"""Survivor selection: the paper's replacement of the worst, or survival by distance."""

from libc.stdint cimport uint8_t
from libc.string cimport memcpy

from ..base.common cimport FORWARD, NEVER, Schedule, tick_t
from ..base.vector cimport gans_distance
from .individual cimport (
    TIME_BUCKETS, Individual, accumulate_work, outranks, quantise_starts, start_hash,
)
from .populations cimport Population, Populations


cdef inline void merge_by_rank(Individual** to, Individual** a, int a_count, Individual** b,
                               int b_count) noexcept nogil:
    cdef Individual** a_end = a + a_count
    cdef Individual** b_end = b + b_count
    cdef bint takes_a
    while a < a_end and b < b_end:
        takes_a = outranks(a[0], b[0])
        to[0] = a[0] if takes_a else b[0]
        to, a, b = to + 1, a + takes_a, b + (not takes_a)
    memcpy(to, a if a < a_end else b, ((a_end - a) + (b_end - b)) * sizeof(void*))


cdef void sort_by_rank(Individual** individuals, int count, Individual** spare) noexcept nogil:
    cdef int half = count // 2, i, at
    cdef Individual* individual
    if count > 8:
        sort_by_rank(individuals, half, spare)
        sort_by_rank(individuals + half, count - half, spare)
        merge_by_rank(spare, individuals, half, individuals + half, count - half)
        memcpy(individuals, spare, count * sizeof(void*))
        return
    for i in range(1, count):
        individual, at = individuals[i], i
        while at and outranks(individual, individuals[at - 1]):
            individuals[at] = individuals[at - 1]
            at -= 1
        individuals[at] = individual


cdef int rank_offspring(Populations populations, int direction) noexcept nogil:
    """Sorts the offspring of this direction into `entrants`, and returns their number."""
    cdef Population* population = &populations.by_direction[direction]
    cdef const Schedule* schedule
    cdef int count = 0, i
    for i in range(populations.offspring_count):
        schedule = &populations.offspring[i].schedule
        if schedule.makespan != NEVER and schedule.direction == direction:
            population.entrants[count] = populations.offspring[i]
            count += 1
    sort_by_rank(population.entrants, count, population.candidates)
    return count


cdef void merge(Population* population, int old_count, int newcomer_count) noexcept nogil:
    """Ranks the best `old_count` individuals and the entrants together, in `candidates`."""
    merge_by_rank(population.candidates, population.ranked, old_count, population.entrants,
                  newcomer_count)
    population.candidate_count = old_count + newcomer_count


cdef void admit(Populations populations, Individual* individual) noexcept nogil:
    """Prepares an individual to be a parent."""
    if not individual.is_sorted and individual.schedule.direction == FORWARD:
        populations.forward_lists.sort_by_start(&individual.schedule)
    elif not individual.is_sorted:
        populations.backward_lists.sort_by_start(&individual.schedule)
    accumulate_work(&populations.scaling, individual)
    individual.admitted = individual.is_sorted = True


cdef bint is_duplicate(const Individual* individual, Individual** others, int count) noexcept nogil:
    cdef int i
    for i in range(count):
        if others[i].start_hash == individual.start_hash:
            return True
    return False


def replace_worst(Populations populations not None, int size, int newcomers, bint unique):
    """The best `newcomers` of the offspring join, and the worst individuals leave to make room.

    Returns how many of the offspring were looked at, and how many of those were duplicates.
    """
    cdef Population* population
    cdef Individual* individual
    cdef int direction, entrants, staying, i, seen = 0, duplicates = 0
    size = max(1, min(size, populations.capacity))
    for direction in range(2):
        population, entrants = &populations.by_direction[direction], 0
        for i in range(rank_offspring(populations, direction)):
            individual = population.entrants[i]
            if entrants == min(newcomers, size - (population.size > 0)):
                populations.release(individual)
                continue
            individual.start_hash = start_hash(&individual.schedule, populations.scaling.graph.size)
            seen += 1
            if (is_duplicate(individual, population.ranked, population.size)
                    or is_duplicate(individual, population.entrants, entrants)):
                duplicates += 1
                if unique:
                    populations.release(individual)
                    continue
            quantise_starts(&populations.scaling, individual)
            admit(populations, individual)
            population.entrants[entrants], entrants = individual, entrants + 1
        staying = min(population.size, size - entrants)
        for i in range(staying, population.size):
            populations.release(population.ranked[i])
        merge(population, staying, entrants)
        population.size, population.candidate_count = population.candidate_count, 0
        for i in range(population.size):
            population.ranked[i] = population.candidates[i]
    populations.release_losers()
    return seen, duplicates


cdef inline bint any_within(const uint8_t* quantised_starts, const uint8_t** others, int count,
                            int width, int radius) noexcept nogil:
    cdef int i
    # From the end: a child's nearest relatives rank just above it more often than at the top.
    for i in range(count - 1, -1, -1):
        if gans_distance(quantised_starts, others[i], width) <= radius:
            return True
    return False


cdef void survive(Populations populations, int direction) noexcept nogil:
    """Selects in one direction, and leaves the losers in `candidates` for `release_losers`."""
    cdef Population* population = &populations.by_direction[direction]
    cdef int kept = 0, new_count = 0, losers = 0, width = populations.scaling.row_bytes
    cdef int shortfall, i
    cdef Individual* individual
    merge(population, population.size, rank_offspring(populations, direction))
    for i in range(population.candidate_count):
        individual = population.candidates[i]
        if kept == populations.target_size:
            individual.is_distant = False
            continue
        if not individual.admitted:
            quantise_starts(&populations.scaling, individual)
        # The radius only falls, so individuals that were apart are still apart.
        if individual.is_distant:
            individual.is_distant = not any_within(individual.quantised_starts,
                                                   population.newly_kept, new_count, width,
                                                   populations.radius)
        elif not any_within(individual.quantised_starts, population.kept, kept, width,
                            populations.radius):
            individual.is_distant = True
            population.newly_kept[new_count], new_count = individual.quantised_starts, new_count + 1
        if individual.is_distant:
            population.kept[kept], kept = individual.quantised_starts, kept + 1

    # Closer individuals fill the population up to half its size, so that there are parents to
    # cross.
    shortfall, population.size = populations.target_size // 2 - kept, 0
    for i in range(population.candidate_count):
        individual = population.candidates[i]
        if individual.is_distant or shortfall > 0:
            shortfall -= not individual.is_distant
            if not individual.admitted:
                admit(populations, individual)
            population.ranked[population.size] = individual
            population.size += 1
        else:
            population.candidates[losers] = individual
            losers += 1
    population.candidate_count = losers


cdef void survive_job(void* populations, int direction, int _thread) noexcept nogil:
    survive(<Populations>populations, direction)


def survive_by_distance(Populations populations not None, int size, double radius):
    """Individuals and offspring survive, best first, unless within `radius` of a survivor."""
    cdef int direction, i
    if <int>radius > populations.radius:
        for direction in range(2):
            for i in range(populations.by_direction[direction].size):
                populations.by_direction[direction].ranked[i].is_distant = False
    populations.target_size = max(1, min(size, populations.capacity))
    populations.radius = <int>radius
    with nogil:
        populations.thread_pool.run(survive_job, <void*>populations, 2, &populations.stop_check)
        populations.release_losers()
    populations.timer.raise_pending()


def calibrate(Populations populations not None, tick_t mode_distance=0):
    """Fits the scale of the quantised starts to the populations, and returns their mean distance.

    Another mode counts as a start that differs by `mode_distance`.
    """
    cdef Population* population
    cdef tick_t longest = 0
    cdef double total = 0, pairs = 0
    cdef int direction, i, other
    for direction in range(2):
        population = &populations.by_direction[direction]
        if population.size:
            longest = max(longest, population.ranked[population.size // 2].schedule.makespan)
    populations.scaling.quantised_shift = populations.scaling.bucket_shift = 0
    while longest >> populations.scaling.quantised_shift > 255:
        populations.scaling.quantised_shift += 1
    while longest >> populations.scaling.bucket_shift > TIME_BUCKETS:
        populations.scaling.bucket_shift += 1
    populations.scaling.mode_step = min(mode_distance >> populations.scaling.quantised_shift,
                                        62) | 1
    for direction in range(2):
        population = &populations.by_direction[direction]
        for i in range(population.size):
            quantise_starts(&populations.scaling, population.ranked[i])
            accumulate_work(&populations.scaling, population.ranked[i])
            for other in range(i):
                total += gans_distance(population.ranked[i].quantised_starts,
                                       population.ranked[other].quantised_starts,
                                       populations.scaling.row_bytes)
                pairs += 1
    return total / max(pairs, 1)
