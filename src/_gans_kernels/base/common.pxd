# The types that every kernel shares.
from libc.stdint cimport int32_t, int64_t
from libc.string cimport memcpy

ctypedef int64_t tick_t
ctypedef int64_t amount_t
ctypedef int32_t index_t

cdef extern from *:
    # Later than any time in a project, with room left for sums of a few of them.
    const tick_t NEVER "((int64_t)1 << 61)"
    const tick_t OVERSPENT "((int64_t)1 << 60)"  # a violation that is worse than any lateness
    bint likely(bint condition) nogil  # Cython's own hint to the C compiler

# BACKWARD is the mirrored project: arcs reversed, and time running back from the end.
cdef enum:
    FORWARD = 0
    BACKWARD = 1

# A load may stall until the address of every earlier store is known. Loops that store to computed
# addresses therefore work in groups of this size: first all the loads, then all the stores.
cdef enum:
    LOAD_GROUP = 8

# What ranks a solution. While a schedule is late, the search minimises its total lateness in place
# of the project's objective, and that objective becomes the tiebreak.
cdef struct Cost:
    # 0 if the schedule is feasible. Otherwise its greatest lateness, or more than OVERSPENT if it
    # overspends a budget. NEVER if there is no schedule.
    tick_t violation
    tick_t objective
    double tiebreak  # the makespan, where the objective is the total weighted tardiness

cdef struct Schedule:
    index_t* activity_list  # the paper's L
    tick_t* start    # s_j, in the time of `direction`
    tick_t makespan  # its length; NEVER while `start` holds no schedule
    Cost cost        # filled by `assess`
    tick_t anchor    # the real time at which backward time is zero
    int direction
    # With modes, the next three arrays are one allocation. Without, `duration` is the graph's.
    int mode_bytes
    tick_t* duration  # p_j
    amount_t* budget_left    # of each budget; negative where it is overdrawn
    index_t* mode     # for each activity, the row of its mode in the graph


# All kernels rank solutions by this one comparison. `objective.py` has the same for Python.
cdef inline bint better(const Cost* a, const Cost* b) noexcept nogil:
    if a.violation != b.violation:
        return a.violation < b.violation
    return a.objective < b.objective if a.objective != b.objective else a.tiebreak < b.tiebreak


cdef inline void discard(Schedule* schedule) noexcept nogil:
    schedule.makespan, schedule.cost = NEVER, Cost(NEVER, NEVER, 0)


cdef inline bint is_late(const Schedule* schedule) noexcept nogil:
    return 0 < schedule.cost.violation < OVERSPENT


cdef inline void copy_modes(Schedule* to, const Schedule* source) noexcept nogil:
    if to.mode_bytes:
        memcpy(to.duration, source.duration, to.mode_bytes)


# Copies everything but the starts.
cdef inline void copy_list(Schedule* to, const Schedule* source, int size) noexcept nogil:
    memcpy(to.activity_list, source.activity_list, size * sizeof(index_t))
    to.makespan, to.anchor, to.direction = source.makespan, source.anchor, source.direction
    to.cost = source.cost
    copy_modes(to, source)


cdef inline void copy_schedule(Schedule* to, const Schedule* source, int size) noexcept nogil:
    copy_list(to, source, size)
    memcpy(to.start, source.start, size * sizeof(tick_t))


cdef inline void swap_schedules(Schedule* a, Schedule* b) noexcept nogil:
    a[0], b[0] = b[0], a[0]
