# The schedule generation schemes (Kolisch, 1996), compiled once for each CPU path. profile.pxd has
# the contract.
#
# Loops work on a local copy of the profile: a store of bytes may alias anything that a pointer
# reaches, and would make the compiler reload every field.
from libc.math cimport INFINITY
from libc.stdint cimport uint16_t, uint64_t

from ..base.common cimport NEVER, Schedule, index_t, likely, tick_t
from ..base.rng cimport Rng, random_bits
from ..base.vector cimport gans_lowest_bit
from ..base.timer cimport StopCheck, should_stop
from ..network.modes cimport can_afford, set_mode
from ..network.network cimport FEW_ARCS, GENERAL_ARCS, ActivityData, Modes, View, general_ready_time
from ..network.precedence cimport ready_after_few, ready_time
from ..profile.profile cimport MAX_LANES, LookAheadParams, ModeChanges, Path, Profile


cdef bint serial_sgs(Profile* shared, Schedule* schedule, int begin, int end,
                     tick_t cutoff) noexcept nogil:
    """The serial SGS: each activity in list order, at its earliest feasible start."""
    cdef Profile profile = shared[0]
    cdef View view = shared.view[0]
    cdef const index_t* next_up = schedule.activity_list + begin
    cdef const index_t* stop = schedule.activity_list + end
    cdef const ActivityData* data
    cdef tick_t* starts = schedule.start
    cdef tick_t start, reach = shared.length
    cdef index_t j
    while next_up < stop:
        j = next_up[0]
        data, start = &view.activities[j], ready_time(&view, profile.finish, j)
        if not likely(start + data.tail <= cutoff):
            break
        start = place(&profile, data, start)
        starts[j], profile.finish[j] = start, start + data.duration
        reach = max(reach, start + data.tail)
        next_up += 1
    shared.length = reach
    return next_up == stop and reach <= cutoff


cdef inline int make_eligible(Profile* profile, int count, index_t j, tick_t now) noexcept nogil:
    """Adds an activity to the eligible set, which is kept in list order."""
    cdef int at = count
    profile.fit_bound[j] = max(now, ready_time(profile.view, profile.finish, j))
    while at and profile.rank[profile.eligible[at - 1]] > profile.rank[j]:
        profile.eligible[at] = profile.eligible[at - 1]
        at -= 1
    profile.eligible[at] = j
    return count + 1


cdef inline int first_fitting(Profile* profile, int begin, int count, tick_t now) noexcept nogil:
    """The first eligible activity from `begin` on that can start now, or `count`."""
    cdef index_t j
    while begin < count:
        j = profile.eligible[begin]
        if profile.fit_bound[j] == now:
            profile.fit_bound[j] = earliest_fit(profile, &profile.view.activities[j], now)
            if profile.fit_bound[j] == now:
                break
        begin += 1
    return begin


cdef inline int knapsack_choice(Profile* profile, int first, int count, tick_t now,
                                const double* load, Rng* rng) noexcept nogil:
    """GRASP for the paper's (9)-(11): the heaviest of a random half of those that fit."""
    cdef int fitting = 0, chosen = -1, at = first, i
    while at < count:
        profile.fitting[fitting] = at
        fitting += 1
        at = first_fitting(profile, at + 1, count, now)
    while chosen < 0:
        for i in range(fitting):
            at = profile.fitting[i]
            if random_bits(rng) & 1 and (
                chosen < 0 or load[profile.eligible[at]] > load[profile.eligible[chosen]]
            ):
                chosen = at
    return chosen


cdef bint parallel_sgs(Profile* profile, Schedule* schedule, int begin, int end, const double* load,
                       Rng* rng, StopCheck* stop_check) noexcept nogil:
    """The parallel SGS: at each time it starts what fits, in list order or by the knapsack.

    Predecessors before `begin` must be placed. The list is rewritten in the order of placement.
    """
    cdef const View* view = profile.view
    cdef const View* onward = &profile.graph.views[1 - schedule.direction]
    cdef int count = 0, first = 0, i, a, at
    cdef tick_t now = 0
    cdef index_t j, successor
    for i in range(profile.graph.size):
        profile.rank[schedule.activity_list[i]] = i
    for i in range(begin, end):
        j = schedule.activity_list[i]
        profile.waiting[j] = 0
        for a in range(view.begin[j], view.begin[j + 1]):
            profile.waiting[j] += profile.rank[view.before[a]] >= begin
        if not profile.waiting[j]:
            count = make_eligible(profile, count, j, now)

    for i in range(begin, end):
        first = first_fitting(profile, first, count, now)
        while first == count:
            if stop_check != NULL and should_stop(stop_check, count):
                return False
            now = NEVER
            for at in range(count):
                now = min(now, profile.fit_bound[profile.eligible[at]])
            first = first_fitting(profile, 0, count, now)
        at = first if load == NULL else knapsack_choice(profile, first, count, now, load, rng)
        if stop_check != NULL and should_stop(stop_check, 1 if load == NULL else count):
            return False

        j = schedule.activity_list[i] = profile.eligible[at]
        count -= 1
        for a in range(at, count):
            profile.eligible[a] = profile.eligible[a + 1]
        book(profile, &view.activities[j], now)
        schedule.start[j], profile.finish[j] = now, now + view.activities[j].duration
        profile.length = max(profile.length, now + view.activities[j].tail)
        for a in range(onward.begin[j], onward.begin[j + 1]):
            successor = onward.before[a]
            if profile.rank[successor] < end:
                profile.waiting[successor] -= 1
                if not profile.waiting[successor]:
                    count = make_eligible(profile, count, successor, now)
                    if profile.fit_bound[successor] == now:
                        first = 0
    return True


include "mode_changes.pxi"
include "look_ahead.pxi"

cdef Path path = Path(allocate, clear, earliest_fit, book, serial_sgs, serial_with_mode_changes,
                      look_ahead, parallel_sgs, NULL)
ADDRESS = <size_t>&path
