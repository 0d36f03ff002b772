"""Who stays: the paper's replacement of the worst, or survival by distance."""

from libc.stdint cimport uint8_t
from libc.string cimport memcpy

from ..base.common cimport FORWARD, NEVER, Schedule, tick_t
from ..base.vector cimport gans_distance
from .member cimport CELLS, Member, chart_work, draw_sketch, fingerprint, outranks
from .pools cimport Pool, Pools


cdef inline void merge_by_rank(Member** to, Member** a, int a_count, Member** b,
                               int b_count) noexcept nogil:
    cdef Member** a_end = a + a_count
    cdef Member** b_end = b + b_count
    cdef bint takes_a
    while a < a_end and b < b_end:
        takes_a = outranks(a[0], b[0])
        to[0] = a[0] if takes_a else b[0]
        to, a, b = to + 1, a + takes_a, b + (not takes_a)
    memcpy(to, a if a < a_end else b, ((a_end - a) + (b_end - b)) * sizeof(void*))


cdef void sort_by_rank(Member** members, int count, Member** spare) noexcept nogil:
    cdef int half = count // 2, i, at
    cdef Member* member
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


cdef int rank_brood(Pools pools, int direction) noexcept nogil:
    """Sorts this direction's part of the brood into `fresh`."""
    cdef Pool* pool = &pools.pools[direction]
    cdef const Schedule* schedule
    cdef int count = 0, i
    for i in range(pools.brood_size):
        schedule = &pools.brood[i].schedule
        if schedule.makespan != NEVER and schedule.direction == direction:
            pool.fresh[count] = pools.brood[i]
            count += 1
    sort_by_rank(pool.fresh, count, pool.candidates)
    return count


cdef void merge(Pool* pool, int old_count, int fresh_count) noexcept nogil:
    """Ranks the best `old_count` members and the fresh ones together, in `candidates`."""
    merge_by_rank(pool.candidates, pool.ranked, old_count, pool.fresh, fresh_count)
    pool.candidate_count = old_count + fresh_count


cdef void admit(Pools pools, Member* member) noexcept nogil:
    """Readies a member to be a parent."""
    if not member.is_sorted and member.schedule.direction == FORWARD:
        pools.forward_lists.sort_by_start(&member.schedule)
    elif not member.is_sorted:
        pools.backward_lists.sort_by_start(&member.schedule)
    chart_work(&pools.scales, member)
    member.admitted = member.is_sorted = True


cdef bint has_twin(const Member* member, Member** others, int count) noexcept nogil:
    cdef int i
    for i in range(count):
        if others[i].fingerprint == member.fingerprint:
            return True
    return False


def replace_worst(Pools pools not None, int size, int newcomers, bint unique):
    """The brood's best `newcomers` join, and the worst members leave to make room.

    Returns how many of the brood were looked at, and how many of those were copies.
    """
    cdef Pool* pool
    cdef Member* member
    cdef int direction, fresh, staying, i, seen = 0, copies = 0
    size = max(1, min(size, pools.capacity))
    for direction in range(2):
        pool, fresh = &pools.pools[direction], 0
        for i in range(rank_brood(pools, direction)):
            member = pool.fresh[i]
            if fresh == min(newcomers, size - (pool.size > 0)):
                pools.vacate(member)
                continue
            member.fingerprint = fingerprint(&member.schedule, pools.scales.graph.size)
            seen += 1
            if has_twin(member, pool.ranked, pool.size) or has_twin(member, pool.fresh, fresh):
                copies += 1
                if unique:
                    pools.vacate(member)
                    continue
            draw_sketch(&pools.scales, member)
            admit(pools, member)
            pool.fresh[fresh], fresh = member, fresh + 1
        staying = min(pool.size, size - fresh)
        for i in range(staying, pool.size):
            pools.vacate(pool.ranked[i])
        merge(pool, staying, fresh)
        pool.size, pool.candidate_count = pool.candidate_count, 0
        for i in range(pool.size):
            pool.ranked[i] = pool.candidates[i]
    pools.close_brood()
    return seen, copies


cdef inline bint any_within(const uint8_t* sketch, const uint8_t** others, int count, int width,
                            int radius) noexcept nogil:
    cdef int i
    # From the end: a child's nearest relatives rank just above it more often than at the top.
    for i in range(count - 1, -1, -1):
        if gans_distance(sketch, others[i], width) <= radius:
            return True
    return False


cdef void survive(Pools pools, int direction) noexcept nogil:
    """Leaves the losers in `candidates`, for `close_brood`."""
    cdef Pool* pool = &pools.pools[direction]
    cdef int kept = 0, anew = 0, losers = 0, width = pools.scales.sketch_width, shortfall, i
    cdef Member* member
    merge(pool, pool.size, rank_brood(pools, direction))
    for i in range(pool.candidate_count):
        member = pool.candidates[i]
        if kept == pools.target_size:
            member.spaced = False
            continue
        if not member.admitted:
            draw_sketch(&pools.scales, member)
        # The radius only falls, so members that were apart are still apart.
        if member.spaced:
            member.spaced = not any_within(
                member.sketch, pool.kept_anew, anew, width, pools.radius
            )
        elif not any_within(member.sketch, pool.kept, kept, width, pools.radius):
            member.spaced = True
            pool.kept_anew[anew], anew = member.sketch, anew + 1
        if member.spaced:
            pool.kept[kept], kept = member.sketch, kept + 1

    # Crowded members fill a pool up to half its size, so that there is something to cross.
    shortfall, pool.size = pools.target_size // 2 - kept, 0
    for i in range(pool.candidate_count):
        member = pool.candidates[i]
        if member.spaced or shortfall > 0:
            shortfall -= not member.spaced
            if not member.admitted:
                admit(pools, member)
            pool.ranked[pool.size] = member
            pool.size += 1
        else:
            pool.candidates[losers] = member
            losers += 1
    pool.candidate_count = losers


cdef void survive_job(void* pools, int direction, int _hand) noexcept nogil:
    survive(<Pools>pools, direction)


def survive_by_distance(Pools pools not None, int size, double radius):
    """Members and brood, best first, stay unless within `radius` of one that stays."""
    cdef int direction, i
    if <int>radius > pools.radius:
        for direction in range(2):
            for i in range(pools.pools[direction].size):
                pools.pools[direction].ranked[i].spaced = False
    pools.target_size, pools.radius = max(1, min(size, pools.capacity)), <int>radius
    with nogil:
        pools.crew.run(survive_job, <void*>pools, 2, &pools.lookout)
        pools.close_brood()
    pools.watch.raise_pending()


def calibrate(Pools pools not None, tick_t mode_distance=0):
    """Fits the scale of sketches to the present members, and returns their mean distance.

    Another mode is as far as a start that differs by `mode_distance`.
    """
    cdef Pool* pool
    cdef tick_t longest = 0
    cdef double total = 0, pairs = 0
    cdef int direction, i, other
    for direction in range(2):
        pool = &pools.pools[direction]
        if pool.size:
            longest = max(longest, pool.ranked[pool.size // 2].schedule.makespan)
    pools.scales.sketch_shift = pools.scales.cell_shift = 0
    while longest >> pools.scales.sketch_shift > 255:
        pools.scales.sketch_shift += 1
    while longest >> pools.scales.cell_shift > CELLS:
        pools.scales.cell_shift += 1
    pools.scales.mode_step = min(mode_distance >> pools.scales.sketch_shift, 62) | 1
    for direction in range(2):
        pool = &pools.pools[direction]
        for i in range(pool.size):
            draw_sketch(&pools.scales, pool.ranked[i])
            chart_work(&pools.scales, pool.ranked[i])
            for other in range(i):
                total += gans_distance(pool.ranked[i].sketch, pool.ranked[other].sketch,
                                       pools.scales.sketch_width)
                pairs += 1
    return total / max(pairs, 1)
