# The types that every kernel shares.
from libc.stdint cimport int32_t, int64_t
from libc.string cimport memcpy

ctypedef int64_t tick_t
ctypedef int64_t amount_t
ctypedef int32_t index_t

cdef extern from *:
    # Later than any time in a project, with room left for sums of a few of them.
    const tick_t NEVER "((int64_t)1 << 61)"
    const tick_t OVERSPENT "((int64_t)1 << 60)"  # an infeasibility that is worse than any lateness
    bint likely(bint condition) nogil  # Cython's own hint to the C compiler

# BACKWARD is the mirrored project: arcs reversed, and time running back from the end.
cdef enum:
    FORWARD = 0
    BACKWARD = 1

# A load may have to wait until every store before it knows its place. So loops that store to places
# which they look up go a handful at a time: all the loads, then all the stores.
cdef enum:
    LOAD_GROUP = 8

cdef struct Schedule:
    index_t* activity_list  # the paper's activity list L
    tick_t* start    # s_j, in the time of `direction`
    tick_t makespan  # NEVER while `start` holds no schedule
    # 0 if it is allowed; else its greatest lateness, or more than OVERSPENT.
    tick_t infeasibility
    tick_t anchor    # the real time at which backward time is zero
    int direction
    # With modes, the next three are one block of its own. Without, there is only the graph's first.
    int mode_bytes
    tick_t* duration  # p_j
    amount_t* budget_left    # of each budget; negative where it is overdrawn
    index_t* mode     # the card of each activity


# Whether a is the better: by infeasibility, then by makespan. Any schedule is ahead of none.
cdef inline bint is_ahead(const Schedule* a, const Schedule* b) noexcept nogil:
    if a.infeasibility != b.infeasibility and a.makespan != NEVER and b.makespan != NEVER:
        return a.infeasibility < b.infeasibility
    return a.makespan < b.makespan


cdef inline bint is_late(const Schedule* schedule) noexcept nogil:
    return 0 < schedule.infeasibility < OVERSPENT


cdef inline void copy_modes(Schedule* to, const Schedule* source) noexcept nogil:
    if to.mode_bytes:
        memcpy(to.duration, source.duration, to.mode_bytes)


# All but the starts.
cdef inline void copy_list(Schedule* to, const Schedule* source, int size) noexcept nogil:
    memcpy(to.activity_list, source.activity_list, size * sizeof(index_t))
    to.makespan, to.anchor, to.direction = source.makespan, source.anchor, source.direction
    to.infeasibility = source.infeasibility
    copy_modes(to, source)


cdef inline void copy_schedule(Schedule* to, const Schedule* source, int size) noexcept nogil:
    copy_list(to, source, size)
    memcpy(to.start, source.start, size * sizeof(tick_t))


cdef inline void swap_schedules(Schedule* a, Schedule* b) noexcept nogil:
    a[0], b[0] = b[0], a[0]
