# Literals, and the trail of the bound changes that made them true.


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


cdef inline int64_t lower_bound(const State* s, int view) noexcept nogil:
    return value_of(s.low[view])


cdef inline int64_t upper_bound(const State* s, int view) noexcept nogil:
    return -value_of(s.low[view ^ 1])


cdef inline int bucket_of(const State* s, Literal lit) noexcept nogil:
    cdef const ViewData* data = &s.view_data[view_of(lit)]
    return data.first_bucket + <int>((lit - data.origin) >> data.shift)


cdef inline int entry_of(const State* s, Literal lit) noexcept nogil:
    """The trail entry that made the literal true; -1 if it is true at the root."""
    cdef int at = s.view_data[view_of(lit)].last
    while at >= 0 and s.trail[at].old >= lit:
        at = s.trail[at].previous
    return at


cdef inline Literal low_before(const State* s, int view, int entry) noexcept nogil:
    cdef Literal low = s.low[view]
    cdef int at = s.view_data[view].last
    while at >= entry:
        low, at = s.trail[at].old, s.trail[at].previous
    return low


cdef inline void mark_moved(Timetable* table, int variable) noexcept nogil:
    table.moved[table.moved_count] = variable
    table.moved_count += not table.is_moved[variable]
    table.is_moved[variable] = True


cdef inline void unchecked_enqueue(State* s, Literal lit, Reason why) noexcept nogil:
    cdef int view = view_of(lit)
    if not likely(s.size < s.most_entries):
        s.has_overflowed = True
        return
    s.trail[s.size] = TrailEntry(lit, s.low[view], TRUE, s.view_data[view].last, s.level, why)
    s.view_data[view].last, s.low[view] = s.size, lit
    s.size += 1
    mark_moved(&s.timetable, view >> 1)


cdef inline bint enqueue(State* s, Literal lit, Reason why) noexcept nogil:
    """Returns False for a conflict, as every propagator does."""
    if holds(s, lit):
        return True
    if fails(s, lit):
        s.failed, s.failure = lit, why
        return False
    unchecked_enqueue(s, lit, why)
    return True


cdef inline bint set_conflict(State* s, Reason why) noexcept nogil:
    """Sets a conflict that no single literal has failed in."""
    s.failed, s.failure = ONE, why
    return False


cdef inline void add_to_reason(State* s, Literal lit) noexcept nogil:
    s.analysis.scratch[s.analysis.scratch_size] = lit
    s.analysis.scratch_size += lit != TRUE


cdef inline void new_decision_level(State* s) noexcept nogil:
    s.level_begin[s.level] = s.size
    s.level += 1


cdef void undo_trail(State* s, int level) noexcept nogil:
    cdef const TrailEntry* entry
    cdef int view, at
    for at in range(s.size - 1, s.level_begin[level] - 1, -1):
        entry = &s.trail[at]
        view = view_of(entry.old)
        s.low[view], s.view_data[view].last = entry.old, entry.previous
        mark_moved(&s.timetable, view >> 1)
    s.head = s.size = s.level_begin[level]
    s.level = level


cdef void clear_trail(State* s) noexcept nogil:
    """Empties the trail at the root, where nothing needs a reason."""
    cdef int at
    for at in range(s.size):
        s.view_data[view_of(s.trail[at].new)].last = -1
    s.head = s.size = 0


cdef void requeue_all(State* s) noexcept nogil:
    """At the root, makes every propagator look at every view again."""
    cdef int view
    clear_trail(s)
    for view in range(s.views):
        unchecked_enqueue(s, s.low[view], Reason(DECISION, 0, 0, 0))


cdef inline bint is_out_of_time(State* s) noexcept nogil:
    """Reads the clock once enough work has been counted since it was last read."""
    cdef int64_t work = min(s.work - s.work_at_last_check, <int64_t>WORK_PER_CHECK)
    s.work_at_last_check = s.work
    return should_stop(&s.stop_check, 1 + <int>(work >> 2))
