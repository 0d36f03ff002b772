# Literals, and the trail of the changes that made them true.


cdef inline Literal literal(int view, int64_t value) noexcept nogil:
    return value * ONE + view


cdef inline int view_of(Literal lit) noexcept nogil:
    return <int>(lit & (ONE - 1))


cdef inline int64_t value_of(Literal lit) noexcept nogil:
    return lit >> VIEW_BITS


cdef inline Literal negation(Literal lit) noexcept nogil:
    return ONE - (lit & -ONE) + (view_of(lit) ^ 1)


cdef inline bint holds(const State* s, Literal lit) noexcept nogil:
    return s.low[lit & (ONE - 1)] >= lit


cdef inline bint fails(const State* s, Literal lit) noexcept nogil:
    return holds(s, negation(lit))


cdef inline int64_t least(const State* s, int view) noexcept nogil:
    return value_of(s.low[view])


cdef inline int64_t most(const State* s, int view) noexcept nogil:
    return -value_of(s.low[view ^ 1])


cdef inline int bucket_of(const State* s, Literal lit) noexcept nogil:
    cdef const Facet* facet = &s.facets[view_of(lit)]
    return facet.first_bucket + <int>((lit - facet.origin) >> facet.shift)


cdef inline int when(const State* s, Literal lit) noexcept nogil:
    """The change that made it true; -1 if it always was."""
    cdef int at = s.facets[view_of(lit)].last
    while at >= 0 and s.trail[at].old >= lit:
        at = s.trail[at].previous
    return at


cdef inline Literal low_before(const State* s, int view, int change) noexcept nogil:
    cdef Literal low = s.low[view]
    cdef int at = s.facets[view].last
    while at >= change:
        low, at = s.trail[at].old, s.trail[at].previous
    return low


cdef inline void mark_moved(Timetable* table, int variable) noexcept nogil:
    table.moved[table.moved_count] = variable
    table.moved_count += not table.is_moved[variable]
    table.is_moved[variable] = True


cdef inline void record(State* s, Literal lit, Reason why) noexcept nogil:
    cdef int view = view_of(lit)
    if not likely(s.size < s.most_changes):
        s.has_overflowed = True
        return
    s.trail[s.size] = Change(lit, s.low[view], TRUE, s.facets[view].last, s.level, why)
    s.facets[view].last, s.low[view] = s.size, lit
    s.size += 1
    mark_moved(&s.timetable, view >> 1)


cdef inline bint infer(State* s, Literal lit, Reason why) noexcept nogil:
    """False for a conflict, as in all that propagates."""
    if holds(s, lit):
        return True
    if fails(s, lit):
        s.failed, s.failure = lit, why
        return False
    record(s, lit, why)
    return True


cdef inline bint clash(State* s, Reason why) noexcept nogil:
    """A conflict that is about no one literal."""
    s.failed, s.failure = ONE, why
    return False


cdef inline void open_level(State* s) noexcept nogil:
    s.level_begin[s.level] = s.size
    s.level += 1


cdef void retract(State* s, int level) noexcept nogil:
    cdef const Change* change
    cdef int view, at
    for at in range(s.size - 1, s.level_begin[level] - 1, -1):
        change = &s.trail[at]
        view = view_of(change.old)
        s.low[view], s.facets[view].last = change.old, change.previous
        mark_moved(&s.timetable, view >> 1)
    s.head = s.size = s.level_begin[level]
    s.level = level


cdef void clear_trail(State* s) noexcept nogil:
    """At the root, where nothing needs a reason."""
    cdef int at
    for at in range(s.size):
        s.facets[view_of(s.trail[at].new)].last = -1
    s.head = s.size = 0


cdef void reconsider_all(State* s) noexcept nogil:
    """At the root: every propagator will look at every view."""
    cdef int view
    clear_trail(s)
    for view in range(s.views):
        record(s, s.low[view], Reason(DECISION, 0, 0, 0))


cdef inline bint is_out_of_time(State* s) noexcept nogil:
    """Reads the clock once enough work has been counted since it was last read."""
    cdef int64_t work = min(s.work - s.work_at_last_look, <int64_t>WORK_PER_LOOK)
    s.work_at_last_look = s.work
    return should_halt(&s.lookout, 1 + <int>(work >> 2))
