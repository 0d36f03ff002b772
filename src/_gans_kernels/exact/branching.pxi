# Branching: VSIDS picks a literal, and the guide, which is the incumbent, gives its phase.

cdef double VSIDS_DECAY = 0.95


cdef inline void insert_var_order(Branching* branching, int bucket) noexcept nogil:
    cdef Bucket* buckets = branching.buckets
    cdef int* heap = branching.heap  # it counts from 1
    cdef double vsids_score = buckets[bucket].vsids_score
    cdef int at = buckets[bucket].place
    if not at:
        branching.heap_size += 1
        at = branching.heap_size
    while at > 1 and buckets[heap[at >> 1]].vsids_score < vsids_score:
        heap[at] = heap[at >> 1]
        buckets[heap[at]].place, at = at, at >> 1
    heap[at], buckets[bucket].place = bucket, at


cdef inline void remove_top(Branching* branching, int level) noexcept nogil:
    cdef Bucket* buckets = branching.buckets
    cdef int* heap = branching.heap
    cdef int top = heap[1], last = heap[branching.heap_size], at = 1, child = 2
    branching.heap_size -= 1
    while child <= branching.heap_size:
        child += buckets[heap[child + 1]].vsids_score > buckets[heap[child]].vsids_score
        if buckets[heap[child]].vsids_score <= buckets[last].vsids_score:
            break
        heap[at] = heap[child]
        buckets[heap[at]].place, at, child = at, child, 2 * child
    heap[at], buckets[last].place = last, at
    buckets[top].place = 0
    if not buckets[top].is_removed:
        buckets[top].is_removed = True
        branching.removed[branching.removed_count] = Removed(top, level)
        branching.removed_count += 1


cdef inline void bump_vsids_score(State* s, Literal lit) noexcept nogil:
    cdef int bucket
    lit = negation(lit) if lit & 1 else lit
    bucket = bucket_of(s, lit)
    s.branching.buckets[bucket].vsids_score += s.branching.increment
    s.branching.buckets[bucket].literal = lit
    insert_var_order(&s.branching, bucket)


cdef void decay_vsids_scores(State* s) noexcept nogil:
    cdef int bucket
    s.branching.increment /= VSIDS_DECAY
    if s.branching.increment > 1e200:
        s.branching.increment *= 1e-200
        for bucket in range(s.buckets):
            if s.branching.buckets[bucket].vsids_score:
                s.branching.buckets[bucket].vsids_score *= 1e-200


cdef void cancel_until(State* s, int level) noexcept nogil:
    if level >= s.level:
        return
    undo_trail(s, level)
    restore_timetable(s)
    s.branching.cursor = 0
    restore_var_order(&s.branching, level)


cdef void restore_var_order(Branching* branching, int level) noexcept nogil:
    """Returns to the heap what was taken from it above this level."""
    cdef int bucket
    while branching.removed_count and branching.removed[branching.removed_count - 1].level > level:
        branching.removed_count -= 1
        bucket = branching.removed[branching.removed_count].bucket
        branching.buckets[bucket].is_removed = False
        insert_var_order(branching, bucket)


cdef inline bint is_fixed(const State* s, int variable) noexcept nogil:
    return lower_bound(s, 2 * variable) == upper_bound(s, 2 * variable)


cdef Literal next_in_order(State* s) noexcept nogil:
    """Decides a mode as the guide has it, or a start at its lower bound. TRUE if all are fixed."""
    cdef Branching* branching = &s.branching
    cdef int variable, other, i
    while (branching.cursor < branching.order_size
           and is_fixed(s, branching.order[branching.cursor])):
        branching.cursor += 1
    if branching.cursor == branching.order_size:
        return TRUE
    variable = branching.order[branching.cursor]
    if variable >= FIRST_START + s.graph.size:
        return literal(2 * variable, 1)
    if branching.is_guided:
        return literal(2 * variable + 1, -lower_bound(s, 2 * variable))
    s.work += (branching.order_size - branching.cursor) >> 4
    for i in range(branching.cursor, branching.order_size):
        other = branching.order[i]
        if not is_fixed(s, other) and (
            lower_bound(s, 2 * other) < lower_bound(s, 2 * variable)
            or lower_bound(s, 2 * other) == lower_bound(s, 2 * variable)
            and upper_bound(s, 2 * other) < upper_bound(s, 2 * variable)
        ):
            variable = other
    return literal(2 * variable + 1, -lower_bound(s, 2 * variable))


cdef Literal pick_by_vsids(State* s) noexcept nogil:
    """The undecided literal with the highest VSIDS score; TRUE if none has been in a conflict."""
    cdef Branching* branching = &s.branching
    cdef Literal lit
    cdef int variable
    while branching.heap_size:
        lit = branching.buckets[branching.heap[1]].literal
        variable = view_of(lit) >> 1
        if not (holds(s, lit) or fails(s, lit) or variable == MAKESPAN or 2 * variable
                == s.tardiness.view or s.forbidden_sets.is_active and branching.is_time[variable]):
            return lit if branching.guide[variable] >= value_of(lit) else negation(lit)
        remove_top(branching, s.level)
        s.work += 1
    return TRUE


cdef Propagation next_decision(State* s, Literal* decision) noexcept nogil:
    """The decision is TRUE if the lower bounds are a schedule."""
    decision[0] = pick_by_vsids(s)
    if decision[0] != TRUE:
        return FIXPOINT
    decision[0] = next_in_order(s)
    if not (s.forbidden_sets.is_active and s.branching.is_time[view_of(decision[0]) >> 1]):
        return FIXPOINT
    if not find_forbidden_set(s):
        decision[0] = TRUE
        return FIXPOINT
    return resolve_forbidden_set(s, decision)
