from ..base.common cimport index_t, likely, tick_t
from .network cimport FEW_ARCS, GENERAL_ARCS, MANY_ARCS, ActivityData, View, general_ready_time


cdef inline tick_t latest_of_four(const tick_t* finish, const index_t* four) noexcept nogil:
    return max(max(finish[four[0]], finish[four[1]]), max(finish[four[2]], finish[four[3]]))


cdef inline tick_t ready_after_few(const ActivityData* data, const tick_t* finish) noexcept nogil:
    return max(max(data.head, finish[data.first[0]]),
               max(finish[data.first[1]], finish[data.first[2]]))


# The earliest start that the arcs and the release time allow.
cdef inline tick_t ready_time(const View* view, const tick_t* finish, index_t j) noexcept nogil:
    cdef const ActivityData* data = &view.activities[j]
    cdef const index_t* four
    cdef const index_t* last
    cdef tick_t ready
    cdef int a
    if likely(data.arc_pattern == FEW_ARCS):
        return ready_after_few(data, finish)
    ready = data.head
    if data.arc_pattern == MANY_ARCS:
        # The last four may overlap the four before them, which spares a remainder loop.
        four, last = view.before + view.begin[j], view.before + view.begin[j + 1] - 4
        while four < last:
            ready = max(ready, latest_of_four(finish, four))
            four += 4
        return max(ready, latest_of_four(finish, last))
    if data.arc_pattern == GENERAL_ARCS:
        return general_ready_time(view, data, finish, j)
    for a in range(view.begin[j], view.begin[j + 1]):
        ready = max(ready, finish[view.before[a]] + view.gap[a])
    return ready
