# The general profile: its cost follows the number of activities, not the size of any value.
from libc.string cimport memcpy, memmove

from ..base.common cimport FORWARD, NEVER, amount_t, index_t, tick_t
from ..base.memory cimport Memory
from ..network.plan cimport Card, Plan, has_calendar, last_not_after, step_at
from ..profile.profile cimport Breakpoints, Profile

VECTORS = "breakpoints"


cdef int allocate(Profile* profile, object owner) except -1:
    cdef Memory memory = owner
    cdef size_t most = 2 * profile.plan.size + profile.plan.steps + 1
    cdef Breakpoints* segments = <Breakpoints*>memory.take_aligned(64)
    segments.time = <tick_t*>memory.take(most + 1, sizeof(tick_t))
    segments.row = <index_t*>memory.take(most, sizeof(index_t))
    segments.spare = <amount_t*>memory.take(most * profile.plan.resources, sizeof(amount_t))
    profile.segments = segments
    return 0


cdef inline void append_step(Profile* profile, tick_t time, int step) noexcept nogil:
    cdef Breakpoints* segments = profile.segments
    cdef size_t width = profile.plan.resources, at = segments.count
    segments.time[at], segments.row[at] = time, at
    memcpy(segments.spare + at * width, profile.plan.step_capacity + step * width,
           width * sizeof(amount_t))
    segments.count += 1


cdef void clear(Profile* profile, int direction, tick_t anchor) noexcept nogil:
    cdef const Plan* plan = profile.plan
    cdef tick_t time = 0
    cdef int step
    profile.segments.count = 0
    if direction == FORWARD or not has_calendar(plan):
        for step in range(plan.steps):
            append_step(profile, plan.step_time[step], step)
    else:
        if anchor > 0:
            for step in range(step_at(plan, anchor - 1), -1, -1):
                append_step(profile, time, step)
                time = anchor - plan.step_time[step]
        # Before real time 0 the last step holds, so that the pass always ends.
        append_step(profile, time, plan.steps - 1)
    profile.segments.time[profile.segments.count] = NEVER


cdef inline tick_t earliest_fit(const Profile* profile, const Card* card, index_t j,
                                tick_t ready) noexcept nogil:
    cdef const Plan* plan = profile.plan
    cdef const Breakpoints* segments = profile.segments
    cdef int first = plan.use_begin[j], last = plan.use_begin[j + 1], at, use
    cdef tick_t duration = card.duration
    cdef const amount_t* spare
    cdef amount_t left
    if first == last:
        return ready
    at = last_not_after(segments.time, segments.count, ready)
    while segments.time[at] < ready + duration:
        spare = segments.spare + <size_t>segments.row[at] * plan.resources
        left = 0
        for use in range(first, last):
            left |= spare[plan.use_resource[use]] - plan.use_amount[use]
        at += 1
        ready = segments.time[at] if left < 0 else ready
    return ready


cdef inline int split(Breakpoints* segments, size_t width, int at, tick_t time) noexcept nogil:
    """The segment that begins at `time`, cut from segment `at` if need be."""
    cdef size_t later = segments.count - at - 1
    if segments.time[at] == time:
        return at
    memmove(segments.time + at + 2, segments.time + at + 1, (later + 1) * sizeof(tick_t))
    memmove(segments.row + at + 2, segments.row + at + 1, later * sizeof(index_t))
    memcpy(segments.spare + segments.count * width, segments.spare + segments.row[at] * width,
           width * sizeof(amount_t))
    segments.time[at + 1], segments.row[at + 1] = time, segments.count
    segments.count += 1
    return at + 1


cdef inline void book(const Profile* profile, const Card* card, index_t j,
                      tick_t start) noexcept nogil:
    cdef const Plan* plan = profile.plan
    cdef Breakpoints* segments = profile.segments
    cdef int first = plan.use_begin[j], last = plan.use_begin[j + 1], at, use
    cdef tick_t finish = start + card.duration
    cdef amount_t* spare
    if first == last:
        return
    at = last_not_after(segments.time, segments.count, start)
    at = split(segments, plan.resources, at, start)
    while segments.time[at] < finish:
        if segments.time[at + 1] > finish:
            split(segments, plan.resources, at, finish)
        spare = segments.spare + <size_t>segments.row[at] * plan.resources
        for use in range(first, last):
            spare[plan.use_resource[use]] -= plan.use_amount[use]
        at += 1


cdef inline tick_t place(const Profile* profile, const Card* card, index_t j,
                         tick_t ready) noexcept nogil:
    ready = earliest_fit(profile, card, j, ready)
    book(profile, card, j, ready)
    return ready
