from ..base.common cimport index_t, likely, tick_t
from .network cimport FEW_ARCS, MANY_ARCS, UNUSUAL_ARCS, Card, View, unusual_ready


cdef inline tick_t latest_of_four(const tick_t* finish, const index_t* four) noexcept nogil:
    return max(max(finish[four[0]], finish[four[1]]), max(finish[four[2]], finish[four[3]]))


cdef inline tick_t ready_after_few(const Card* card, const tick_t* finish) noexcept nogil:
    return max(max(card.head, finish[card.first[0]]),
               max(finish[card.first[1]], finish[card.first[2]]))


# The earliest start that the arcs and the release time allow.
cdef inline tick_t ready_time(const View* view, const tick_t* finish, index_t j) noexcept nogil:
    cdef const Card* card = &view.cards[j]
    cdef const index_t* four
    cdef const index_t* last
    cdef tick_t ready
    cdef int a
    if likely(card.arrival == FEW_ARCS):
        return ready_after_few(card, finish)
    ready = card.head
    if card.arrival == MANY_ARCS:
        # The last four may overlap the four before them, which spares a remainder loop.
        four, last = view.before + view.begin[j], view.before + view.begin[j + 1] - 4
        while four < last:
            ready = max(ready, latest_of_four(finish, four))
            four += 4
        return max(ready, latest_of_four(finish, last))
    if card.arrival == UNUSUAL_ARCS:
        return unusual_ready(view, card, finish, j)
    for a in range(view.begin[j], view.begin[j + 1]):
        ready = max(ready, finish[view.before[a]] + view.gap[a])
    return ready
