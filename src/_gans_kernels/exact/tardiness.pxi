# The propagator for total weighted tardiness, and its lazy explanations.


cdef inline int64_t tardiness_at(const DueDate* due, Literal finish) noexcept nogil:
    return max(0, value_of(finish) - due.time)


cdef bint propagate_tardiness(State* s) noexcept nogil:
    """The earliest finishes give the least tardiness. What the limit leaves bounds each finish."""
    cdef Tardiness* own = &s.tardiness
    cdef const DueDate* due
    cdef int64_t total = 0, limit = (upper_bound(s, own.view) + 1) * own.scale - 1, latest
    cdef Literal condition = s.low[own.view ^ 1]
    cdef int i
    own.is_stale = False
    s.work += 1 + (own.count >> 3)
    if own.most <= limit:
        limit, condition = own.most, TRUE
    for i in range(own.count):
        due = &own.due_dates[i]
        total += due.weight * tardiness_at(due, s.low[due.view])
    if total > limit:
        return set_conflict(s, Reason(TARDINESS, 0, limit, condition))
    latest = total // own.scale
    enqueue(s, literal(own.view, latest), Reason(TARDINESS, 0, 0, TRUE))
    for i in range(own.count):
        due = &own.due_dates[i]
        latest = max(due.time, lower_bound(s, due.view)) + (limit - total) // due.weight
        if latest < upper_bound(s, due.view):
            unchecked_enqueue(s, literal(due.view ^ 1, -latest),
                              Reason(TARDINESS, 0, limit, condition))
    return True


cdef void explain_tardiness(State* s, Literal lit, Reason why, int entry) noexcept nogil:
    """The earliest finishes of the tardy activities, each weakened as far as the excess allows."""
    cdef const Tardiness* own = &s.tardiness
    cdef const DueDate* due
    cdef int pushed = -1 if lit == ONE else view_of(lit) ^ 1, i
    cdef int64_t excess = -1 - why.x, tardiness, spare
    cdef Literal low
    if pushed == own.view ^ 1:
        excess = -value_of(lit) * own.scale
    add_to_reason(s, why.y)
    s.work += own.count >> 2
    for i in range(own.count):
        due = &own.due_dates[i]
        low = negation(lit) if due.view == pushed else low_before(s, due.view, entry)
        excess += due.weight * tardiness_at(due, low)
    for i in range(own.count):
        due = &own.due_dates[i]
        low = low_before(s, due.view, entry)
        tardiness = tardiness_at(due, low)
        if due.view != pushed and tardiness and entry_of(s, low) >= 0:
            spare = min(tardiness, excess // due.weight)
            excess -= spare * due.weight
            if spare < tardiness:
                add_to_reason(s, low - spare * ONE)
