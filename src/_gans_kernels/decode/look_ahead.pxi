# A scheme between the serial and the parallel SGS: of the next few activities in the list, it
# places the one that can start soonest.
#
# An activity has a penalty for each position that it jumps, and a credit for its resource load. As
# in interleaved.pxi, several lists are decoded at once.

cdef enum:
    DEPTH = 6  # activities considered at each step
    PLACES = 8  # array entries for those, in each lane

cdef extern from *:
    # Keeps a gain, in sixteenths and packed with its jump, inside 64 bits.
    const tick_t GAIN_CAP "((int64_t)1 << 50)"

cdef struct Lane:
    Profile profile
    Profile* shared
    Schedule* schedule
    index_t* queue    # the activities not yet placed
    tick_t start      # the earliest fit of the first of those
    tick_t greatest   # the greatest gain, times PLACES, less its jump


cdef inline tick_t known_bound(const Profile* profile, const View* view, index_t j) noexcept nogil:
    """A lower bound on j's earliest fit; about NEVER while a predecessor is not placed."""
    cdef tick_t bound = profile.fit_bound[j]
    if likely(view.activities[j].arc_pattern == FEW_ARCS):
        return max(bound, ready_after_few(&view.activities[j], profile.finish))
    if bound < 0:
        bound = ready_time(view, profile.finish, j)
        profile.fit_bound[j] = bound if bound < NEVER // 2 else -1
    return bound


cdef inline uint64_t find_candidates(const Lane* lane, const View* view,
                                     const LookAheadParams* params, int depth,
                                     tick_t* bounds) noexcept nogil:
    """A bit for each jump that would gain if its activity fitted at its bound."""
    cdef tick_t threshold = params.credit[lane.queue[0]] + depth * params.step_cost
    cdef uint64_t candidates = 0
    cdef Py_ssize_t jump
    cdef index_t j
    for jump in range(depth - 1, 0, -1):
        j, threshold = lane.queue[jump], threshold - params.step_cost
        bounds[jump] = known_bound(&lane.profile, view, j)
        candidates += bounds[jump] - lane.start < (params.credit[j] - threshold + 15) >> 4
        candidates *= 2
    return candidates


cdef inline void try_jump(Lane* lane, const View* view, const LookAheadParams* params, int jump,
                          tick_t bound) noexcept nogil:
    cdef index_t j = lane.queue[jump]
    cdef tick_t fit = earliest_fit(&lane.profile, &view.activities[j], bound)
    cdef tick_t gain = 16 * min(lane.start - fit, GAIN_CAP) - jump * params.step_cost
    gain += params.credit[j] - params.credit[lane.queue[0]]
    lane.profile.fit_bound[j] = fit
    lane.greatest = max(lane.greatest, PLACES * max(gain, -1) - jump)


cdef inline bint place_best(Lane* lane, const View* view, int depth, tick_t cutoff) noexcept nogil:
    cdef Py_ssize_t chosen = -lane.greatest & (PLACES - 1), jump
    cdef index_t* queue = lane.queue
    cdef index_t j = queue[chosen]
    cdef const ActivityData* data = &view.activities[j]
    cdef tick_t start = lane.profile.fit_bound[j]
    lane.shared.length = max(lane.shared.length, start + data.tail)
    if not likely(start + data.tail <= cutoff):
        return False
    for jump in range(depth - 1, 0, -1):
        queue[jump] = queue[jump - (jump <= chosen)]
    queue[0], lane.queue = j, queue + 1
    book(&lane.profile, data, start)
    lane.schedule.start[j], lane.profile.finish[j] = start, start + data.duration
    return True


cdef inline int advance(Lane* lanes, int count, const View* view, const LookAheadParams* params,
                        int depth, tick_t cutoff) noexcept nogil:
    """Places one activity in each lane, and returns how many are still within the cutoff."""
    cdef tick_t bounds[MAX_LANES * PLACES]
    cdef uint64_t candidates = 0
    cdef Py_ssize_t at
    cdef Lane* lane
    cdef index_t j
    for at in range(count):
        lane, j = &lanes[at], lanes[at].queue[0]
        lane.start = earliest_fit(&lane.profile, &view.activities[j],
                                  known_bound(&lane.profile, view, j))
        lane.greatest = 0
    for at in range(count):
        lane = &lanes[at]
        candidates |= find_candidates(lane, view, params, depth,
                                      bounds + PLACES * at) << PLACES * at
    for at in range(count):
        lanes[at].profile.fit_bound[lanes[at].queue[0]] = lanes[at].start
    while candidates:
        at = gans_lowest_bit(candidates)
        candidates &= candidates - 1
        try_jump(&lanes[<size_t>at // PLACES], view, params, <size_t>at % PLACES, bounds[at])
    for at in range(count - 1, -1, -1):
        if not likely(place_best(&lanes[at], view, depth, cutoff)):
            count -= 1
            lanes[at] = lanes[count]
    return count


cdef bint look_ahead(Profile* profiles, Schedule** schedules, int count, int begin, int end,
                     tick_t cutoff, const LookAheadParams* shared) noexcept nogil:
    """`fit_bound` must begin at -1. The lists are rewritten in the order of placement."""
    cdef View view = profiles.view[0]
    cdef LookAheadParams params = shared[0]
    cdef Lane lanes[MAX_LANES]
    cdef int size = profiles.graph.size, i
    for i in range(count):
        lanes[i] = Lane(profiles[i], &profiles[i], schedules[i], schedules[i].activity_list + begin,
                        0, 0)
    for i in range(begin, end):
        if likely(size - i >= DEPTH):  # inlined separately, with its loops unrolled
            count = advance(lanes, count, &view, &params, DEPTH, cutoff)
        else:
            count = advance(lanes, count, &view, &params, size - i, cutoff)
        if not count:
            return False
    return True
