# Branching on forbidden sets, after Bartusch, Möhring and Radermacher (1988).
#
# Decisions on start times lead to clauses about single ticks, so where times are fine a search may
# refute one tick after another. This branching decides only which of two activities comes first, or
# on which side of a capacity step one lies. The number of such decisions does not depend on the
# size of the times. Every start stays at its lower bound, which gives the earliest-start schedule.


cdef Precedence* precedence_slot(const State* s, int before, int after) noexcept nogil:
    """The entry of the hash table for two activities. Its literal is TRUE while it is unused."""
    cdef const ForbiddenSets* sets = &s.forbidden_sets
    cdef uint64_t at = scramble(<uint64_t>before << 32 | <uint64_t>after) & sets.table_mask
    while sets.table[at].literal != TRUE and not (
        sets.table[at].before == before and sets.table[at].after == after
    ):
        at = (at + 1) & sets.table_mask
    return &sets.table[at]


cdef void append_arc(State* s, int view, HalfReifiedArc arc) noexcept nogil:
    """A full list moves to the end of the arena, with twice the room."""
    cdef ViewData* data = &s.view_data[view]
    cdef int size = data.reified_end - data.reified_begin
    if data.reified_end == data.reified_limit:
        memcpy(s.reified + s.reified_used, s.reified + data.reified_begin,
               size * sizeof(HalfReifiedArc))
        data.reified_begin, data.reified_end = s.reified_used, s.reified_used + size
        data.reified_limit = s.reified_used = s.reified_used + 2 * size + 2
    s.reified[data.reified_end] = arc
    data.reified_end += 1


cdef void evaluate_precedences(const State* s, int first) noexcept nogil:
    """Gives the precedence variables from number `first` on their values in the guide."""
    cdef const ForbiddenSets* sets = &s.forbidden_sets
    cdef tick_t* values = s.branching.guide
    cdef const HalfReifiedArc* arc
    cdef Literal implied
    cdef int i
    for i in range(first, sets.variable_count):
        arc = &sets.arcs[i]
        implied = literal(arc.source, values[arc.source >> 1]) + arc.step
        values[sets.first_variable + i] = values[view_of(implied) >> 1] >= value_of(implied)


cdef Literal precedence_literal(State* s, const Task* before, const Task* after) noexcept nogil:
    """The literal that one activity finishes before another starts, which is made when it is first
    needed. TRUE if the model has no variable left for it.
    """
    cdef ForbiddenSets* sets = &s.forbidden_sets
    cdef Precedence* slot = precedence_slot(s, before.activity, after.activity)
    cdef HalfReifiedArc arc
    if slot.literal != TRUE or sets.variable_count == sets.most_variables:
        return slot.literal
    slot[0] = Precedence(
        literal(2 * (sets.first_variable + sets.variable_count), 1), before.activity, after.activity
    )
    arc = HalfReifiedArc(slot.literal, literal(after.start, before.offset) - before.finish,
                         before.finish)
    sets.arcs[sets.variable_count] = arc
    append_arc(s, arc.source, arc)
    append_arc(s, view_of(slot.literal), arc)
    arc.source = after.start ^ 1
    arc.step = literal(before.finish ^ 1, before.offset) - arc.source
    append_arc(s, arc.source, arc)
    append_arc(s, view_of(slot.literal), arc)
    sets.variable_count += 1
    evaluate_precedences(s, sets.variable_count - 1)
    return slot.literal


cdef void sort_by_earliest_start(const Task* tasks, int* order, int count) noexcept nogil:
    """Shell sort, because the order changes little from one decision to the next."""
    cdef int gap = 1, i, at, moved
    while gap < count // 16:
        gap = 4 * gap + 1
    while gap:
        for i in range(gap, count):
            at, moved = i, order[i]
            while at >= gap and tasks[order[at - gap]].first_start > tasks[moved].first_start:
                order[at], at = order[at - gap], at - gap
            order[at] = moved
        gap //= 4


cdef tick_t first_overload(State* s, int word, tick_t until) noexcept nogil:
    """The first time before `until` at which the earliest-start schedule overloads a resource of
    this word; else `until`. The resource and its users then are left in `forbidden_sets`.
    """
    cdef ForbiddenSets* sets = &s.forbidden_sets
    cdef const Packing* packing = &s.graph.packing
    cdef const WordProfile* profile = &s.timetable.profiles[word]
    cdef const Task* tasks = s.timetable.tasks
    cdef int* running = sets.running
    cdef int step = packing.step_begin[word], last_step = packing.step_begin[word + 1] - 1
    cdef int at = profile.task_begin, count = 0, kept, i
    cdef tick_t time = 0
    cdef uint64_t room
    sort_by_earliest_start(tasks, sets.by_start + at, profile.task_end - at)
    while time < until:
        while step < last_step and packing.step_time[step + 1] <= time:
            step += 1
        while at < profile.task_end and tasks[sets.by_start[at]].first_start <= time:
            running[count], count, at = sets.by_start[at], count + 1, at + 1
        room, kept = packing.step_level[step] | profile.guards, 0
        s.work += 1 + (count >> 3)
        for i in range(count):
            if tasks[running[i]].first_finish > time:
                running[kept], kept, room = running[i], kept + 1, room - tasks[running[i]].demand
                if room & profile.guards != profile.guards:
                    sets.resource, sets.size = overloaded_resource(s, profile, room), kept
                    memcpy(sets.members, running, kept * sizeof(int))
                    return time
        count, time = kept, tasks[sets.by_start[at]].first_start if at < profile.task_end else NEVER
        if count and step < last_step:
            time = min(time, packing.step_time[step + 1])
    return until


cdef bint find_forbidden_set(State* s) noexcept nogil:
    """Finds a minimal one in the earliest-start schedule, if that is not feasible."""
    cdef ForbiddenSets* sets = &s.forbidden_sets
    cdef const Graph* graph = s.graph
    cdef tick_t time = NEVER
    cdef amount_t total = 0, amount
    cdef int word, i, k, begin, end, first, last, kept = 0
    for word in range(graph.packing.words):
        time = first_overload(s, word, time)
    if time == NEVER:
        return False
    k = sets.resource
    begin, end = graph.step_begin[k], graph.step_begin[k + 1]
    first = last = begin + last_not_after(graph.step_time + begin, end - begin, time)
    for i in range(sets.size):
        total += field_of(&graph.packing, s.timetable.tasks[sets.members[i]].demand, k)
    for i in range(sets.size):
        amount = field_of(&graph.packing, s.timetable.tasks[sets.members[i]].demand, k)
        if total - amount > graph.step_level[first]:
            total -= amount
        else:
            sets.members[kept], kept = sets.members[i], kept + 1
    while first > begin and graph.step_level[first - 1] < total:
        first -= 1
    while last < end and graph.step_level[last] < total:
        last += 1
    s.work += (last - first + kept * kept) >> 2
    sets.size, sets.since = kept, graph.step_time[first]
    sets.until = graph.step_time[last] if last < end else NEVER
    return True


cdef inline bint is_refuted(const State* s, const Task* before, const Task* after) noexcept nogil:
    cdef Literal lit = precedence_slot(s, before.activity, after.activity).literal
    return lit != TRUE and fails(s, lit)


cdef Propagation resolve_forbidden_set(State* s, Literal* decision) noexcept nogil:
    """Intervals that overlap in pairs have a time in common. So some member must wait for another,
    or until the capacity suffices. It chooses the wait with the most slack, first among those that
    the guide has too. If the model has no variable left for it, `decision` stays as it is.
    """
    cdef const ForbiddenSets* sets = &s.forbidden_sets
    cdef const tick_t* guide = s.branching.guide
    cdef const Task* best_before = NULL
    cdef const Task* best_after = NULL
    cdef const Task* before
    cdef const Task* after
    cdef tick_t best = -1, score, finish, guided_finish
    cdef int i, j
    for j in range(sets.size):
        after = &s.timetable.tasks[sets.members[j]]
        for i in range(sets.size):
            before = NULL if i == j else &s.timetable.tasks[sets.members[i]]
            finish = guided_finish = sets.until
            if before != NULL:
                finish = before.first_finish
                guided_finish = guide[before.finish >> 1] + before.offset
            score = after.last_start - finish
            if score >= 0 and s.branching.is_guided and guide[after.start >> 1] >= guided_finish:
                score += NEVER
            if score > best and not (before != NULL and is_refuted(s, before, after)):
                best, best_before, best_after = score, before, after
    if best_after == NULL:
        set_conflict(s, Reason(FORBIDDEN_SET, 0, 0, 0))
        return CONFLICT
    if best_before == NULL:
        decision[0] = literal(best_after.start, sets.until)
    else:
        decision[0] = precedence_literal(s, best_before, best_after) or decision[0]
    return FIXPOINT


cdef void explain_forbidden_set(State* s) noexcept nogil:
    """Why no member can wait for another, or lie outside the time of too little capacity."""
    cdef const ForbiddenSets* sets = &s.forbidden_sets
    cdef const Task* task
    cdef const Task* other
    cdef tick_t least_finish, most_start
    cdef int i, j
    for i in range(sets.size):
        task = &s.timetable.tasks[sets.members[i]]
        least_finish, most_start = sets.since + 1, sets.until - 1
        for j in range(sets.size):
            other = &s.timetable.tasks[sets.members[j]]
            if i == j:
                continue
            if is_refuted(s, task, other):
                add_to_reason(s,
                              negation(precedence_slot(s, task.activity, other.activity).literal))
            else:
                least_finish = max(least_finish, other.last_start + 1)
            if not is_refuted(s, other, task):
                most_start = task.last_start
        add_to_reason(s, literal(task.finish, least_finish - task.offset))
        if most_start < NEVER - 1:
            add_to_reason(s, literal(task.start ^ 1, -most_start))
        add_demand_to_reason(s, task, sets.resource,
                             field_of(&s.graph.packing, task.demand, sets.resource))
