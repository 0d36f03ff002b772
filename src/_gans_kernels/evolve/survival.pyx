"""Who stays: the paper's replacement of the worst, or survival by distance."""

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


cdef void sort_by_rank(Individual** members, int count, Individual** spare) noexcept nogil:
    cdef int half = count // 2, i, at
    cdef Individual* member
    if count > 8:
        sort_by_rank(members, half, spare)
        sort_by_rank(members + half, count - half, spare)
        merge_by_rank(spare, members, half, members + half, count - half)
        memcpy(members, spare, count * sizeof(void*))
        return
    for i in range(1, count):
        member, at = members[i], i
        while at and outranks(member, members[at - 1]):
            members[at] = members[at - 1]
            at -= 1
        members[at] = member


cdef int rank_offspring(Populations populations, int direction) noexcept nogil:
    """Sorts this direction's part of the brood into `entrants`."""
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
    """Ranks the best `old_count` members and the fresh ones together, in `candidates`."""
    merge_by_rank(population.candidates, population.ranked, old_count, population.entrants,
                  newcomer_count)
    population.candidate_count = old_count + newcomer_count


cdef void admit(Populations populations, Individual* member) noexcept nogil:
    """Readies a member to be a parent."""
    if not member.is_sorted and member.schedule.direction == FORWARD:
        populations.forward_lists.sort_by_start(&member.schedule)
    elif not member.is_sorted:
        populations.backward_lists.sort_by_start(&member.schedule)
    accumulate_work(&populations.scaling, member)
    member.admitted = member.is_sorted = True


cdef bint is_duplicate(const Individual* member, Individual** others, int count) noexcept nogil:
    cdef int i
    for i in range(count):
        if others[i].start_hash == member.start_hash:
            return True
    return False


def replace_worst(Populations populations not None, int size, int newcomers, bint unique):
    """The brood's best `newcomers` join, and the worst members leave to make room.

    Returns how many of the brood were looked at, and how many of those were copies.
    """
    cdef Population* population
    cdef Individual* member
    cdef int direction, entrants, staying, i, seen = 0, duplicates = 0
    size = max(1, min(size, populations.capacity))
    for direction in range(2):
        population, entrants = &populations.by_direction[direction], 0
        for i in range(rank_offspring(populations, direction)):
            member = population.entrants[i]
            if entrants == min(newcomers, size - (population.size > 0)):
                populations.release(member)
                continue
            member.start_hash = start_hash(&member.schedule, populations.scaling.graph.size)
            seen += 1
            if is_duplicate(member, population.ranked,
                            population.size) or is_duplicate(member, population.entrants, entrants):
                duplicates += 1
                if unique:
                    populations.release(member)
                    continue
            quantise_starts(&populations.scaling, member)
            admit(populations, member)
            population.entrants[entrants], entrants = member, entrants + 1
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
    """Leaves the losers in `candidates`, for `release_losers`."""
    cdef Population* population = &populations.by_direction[direction]
    cdef int kept = 0, new_count = 0, losers = 0, width = populations.scaling.quantised_width, shortfall, i
    cdef Individual* member
    merge(population, population.size, rank_offspring(populations, direction))
    for i in range(population.candidate_count):
        member = population.candidates[i]
        if kept == populations.target_size:
            member.is_distant = False
            continue
        if not member.admitted:
            quantise_starts(&populations.scaling, member)
        # The radius only falls, so members that were apart are still apart.
        if member.is_distant:
            member.is_distant = not any_within(
                member.quantised_starts, population.newly_kept, new_count, width, populations.radius
            )
        elif not any_within(member.quantised_starts, population.kept, kept, width,
                            populations.radius):
            member.is_distant = True
            population.newly_kept[new_count], new_count = member.quantised_starts, new_count + 1
        if member.is_distant:
            population.kept[kept], kept = member.quantised_starts, kept + 1

    # Crowded members fill a pool up to half its size, so that there is something to cross.
    shortfall, population.size = populations.target_size // 2 - kept, 0
    for i in range(population.candidate_count):
        member = population.candidates[i]
        if member.is_distant or shortfall > 0:
            shortfall -= not member.is_distant
            if not member.admitted:
                admit(populations, member)
            population.ranked[population.size] = member
            population.size += 1
        else:
            population.candidates[losers] = member
            losers += 1
    population.candidate_count = losers


cdef void survive_job(void* populations, int direction, int _thread) noexcept nogil:
    survive(<Populations>populations, direction)


def survive_by_distance(Populations populations not None, int size, double radius):
    """Members and brood, best first, stay unless within `radius` of one that stays."""
    cdef int direction, i
    if <int>radius > populations.radius:
        for direction in range(2):
            for i in range(populations.by_direction[direction].size):
                populations.by_direction[direction].ranked[i].is_distant = False
    populations.target_size, populations.radius = max(1,
                                                      min(size, populations.capacity)), <int>radius
    with nogil:
        populations.thread_pool.run(survive_job, <void*>populations, 2, &populations.stop_check)
        populations.release_losers()
    populations.timer.raise_pending()


def calibrate(Populations populations not None, tick_t mode_distance=0):
    """Fits the scale of sketches to the present members, and returns their mean distance.

    Another mode is as far as a start that differs by `mode_distance`.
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
                                       populations.scaling.quantised_width)
                pairs += 1
    return total / max(pairs, 1)
