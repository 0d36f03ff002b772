# Conflict analysis, which learns the clause at the first unique implication point (1UIP).

cdef enum:
    DEPTH = 2  # how deep `lit_redundant` follows reasons


cdef inline amount_t demand_before(const State* s, const Task* task, int k,
                                   int entry) noexcept nogil:
    if task.demand_varies and demand_view(s, task, k):
        return value_of(low_before(s, demand_view(s, task, k), entry))
    return field_of(&s.graph.packing, task.demand, k)


cdef inline void add_demand_to_reason(State* s, const Task* task, int k,
                                      amount_t amount) noexcept nogil:
    if task.demand_varies and demand_view(s, task, k):
        add_to_reason(s, literal(demand_view(s, task, k), amount))


cdef void explain_load(State* s, Literal lit, Reason why, int entry) noexcept nogil:
    """The tasks that were sure to use the resource from `since` to `until`. Those that became sure
    last are left out if the rest suffice.
    """
    cdef const Task* tasks = s.timetable.tasks
    cdef const Task* task = &tasks[why.at]
    cdef const WordProfile* profile = &s.timetable.profiles[task.profile]
    cdef User* users = s.timetable.users
    cdef tick_t since = why.x, until = why.x + 1
    cdef int k = <int>why.y, pushed = -1 if lit == ONE else why.at, count = 0, at, i, arrival
    cdef amount_t amount, excess = -1 - field_of(
        &s.graph.packing, profile.segments[segment_at(profile, since)].capacity, k
    )
    if pushed >= 0:
        amount = demand_before(s, task, k, entry)
        excess += amount
        add_demand_to_reason(s, task, k, amount)
        if view_of(lit) == task.start:
            add_to_reason(s, literal(task.finish, until - task.offset))
            until = max(until, value_of(lit))
        else:
            add_to_reason(s, literal(task.start ^ 1, -since))
            since = min(since, task.offset - value_of(lit))
    s.work += (profile.task_end - profile.task_begin) >> 4
    for at in range(profile.task_begin, profile.task_end):
        task = &tasks[at]
        if likely((since - task.last_start) | (task.first_finish - until) < 0) or at == pushed:
            continue
        amount = demand_before(s, task, k, entry)
        if not amount:
            continue
        arrival = max(entry_of(s, literal(task.finish, until - task.offset)),
                      entry_of(s, literal(task.start ^ 1, -since)))
        if arrival < entry:
            i, count, excess = count, count + 1, excess + amount
            while i and users[i - 1].since < arrival:
                users[i], i = users[i - 1], i - 1
            users[i] = User(arrival, at, amount)
    s.work += <int64_t>count * count >> 8
    for i in range(count):
        task = &tasks[users[i].task]
        if users[i].amount <= excess:
            excess -= users[i].amount
            continue
        add_to_reason(s, literal(task.finish, until - task.offset))
        add_to_reason(s, literal(task.start ^ 1, -since))
        add_demand_to_reason(s, task, k, users[i].amount)


cdef void explain_budget(State* s, Literal lit, int budget, int entry) noexcept nogil:
    """The least costs of the other activities, without those that the excess makes unnecessary."""
    cdef const int* costs = s.budgets.costs + budget * s.graph.size
    cdef amount_t excess = -1 - s.graph.modes.budget[budget], cost
    cdef int own = -1 if lit == ONE else view_of(lit) >> 1, j
    for j in range(s.graph.size):
        excess += value_of(
            negation(lit) if costs[j] == own else low_before(s, 2 * costs[j], entry)
        )
    for j in range(s.graph.size):
        cost = 0 if costs[j] == own else value_of(low_before(s, 2 * costs[j], entry))
        if cost <= excess:
            excess -= cost
        else:
            add_to_reason(s, literal(2 * costs[j], cost))


cdef void explain_cycle(State* s, int entry) noexcept nogil:
    cdef int view = view_of(s.trail[entry].new)
    while True:
        add_to_reason(s, s.trail[entry].reason.y)
        entry = antecedent_of(s, entry)
        if view_of(s.trail[entry].new) == view:
            return


cdef inline void explain(State* s, Literal lit, Reason why, int entry) noexcept nogil:
    """Adds to `scratch` literals that held before this trail entry, and that imply `lit`."""
    cdef const Literal* literals
    cdef int i
    if why.cause == ARC or why.cause == BOTH:
        add_to_reason(s, lit + why.x if why.cause == ARC else why.x)
        add_to_reason(s, why.y)
    elif why.cause == CLAUSE:
        literals, clause_at(s, why.at).used = literals_at(s, why.at), s.conflicts
        for i in range(clause_at(s, why.at).size):
            if view_of(literals[i]) != view_of(lit):
                add_to_reason(s, negation(literals[i]))
    elif why.cause == TIMETABLE:
        explain_load(s, lit, why, entry)
    elif why.cause == BUDGET:
        explain_budget(s, lit, why.at, entry)
    elif why.cause == TARDINESS:
        explain_tardiness(s, lit, why, entry)
    elif why.cause == CYCLE:
        explain_cycle(s, why.at)
    else:
        explain_forbidden_set(s)


cdef int explain_conflict(State* s) noexcept nogil:
    """Leaves in `scratch` literals that cannot all hold, and returns their highest level."""
    cdef Literal lit = s.failed
    cdef int level = 0, entry, i
    s.analysis.scratch_size = 0
    if lit != ONE:
        if s.failure.cause == ARC:  # the weakest bound that fails has the most general reason
            lit = negation(s.low[view_of(lit) ^ 1])
        add_to_reason(s, negation(lit))
    explain(s, lit, s.failure, s.size)
    for i in range(s.analysis.scratch_size):
        entry = entry_of(s, s.analysis.scratch[i])
        level = max(level, s.trail[entry].level if entry >= 0 else 0)
    return level


cdef bint lit_redundant(State* s, Literal lit, int entry, int depth) noexcept nogil:
    """Clause minimisation: whether earlier literals of the learnt clause imply this one."""
    cdef Analysis* analysis = &s.analysis
    cdef int first = analysis.scratch_size, since, kept, i
    cdef Literal cited
    cdef bint is_so = depth > 0 and s.trail[entry].reason.cause != DECISION
    if not is_so or is_out_of_time(s):
        return False
    explain(s, lit, s.trail[entry].reason, entry)
    s.work += (analysis.scratch_size - first) >> 4
    for i in range(first, analysis.scratch_size):
        cited = analysis.scratch[i]
        kept = analysis.strongest[view_of(cited)]
        if 0 <= kept < entry and s.trail[kept].needed >= cited:
            continue
        since = entry_of(s, cited)
        if since >= 0 and not lit_redundant(s, cited, since, depth - 1):
            is_so = False
            break
    analysis.scratch_size = first
    return is_so


cdef int analyze(State* s, int level) noexcept nogil:
    """Replaces the literals of this level by their reasons, until only the 1UIP is left.

    Lists the remaining trail entries in `seen`, with the 1UIP last, and returns how many. Returns 0
    if it had to stop for the time limit.
    """
    cdef Analysis* analysis = &s.analysis
    cdef int at = s.size, count = 0, pending = 0, entry, i
    cdef Literal lit
    while True:
        s.work += analysis.scratch_size
        if is_out_of_time(s):
            return 0
        for i in range(analysis.scratch_size):
            lit = analysis.scratch[i]
            entry = entry_of(s, lit)
            if entry < 0 or s.trail[entry].needed != TRUE and s.trail[entry].needed >= lit:
                continue
            if s.trail[entry].needed == TRUE:
                analysis.seen[count] = entry
                count += s.trail[entry].level < level
                pending += s.trail[entry].level == level
            s.trail[entry].needed = lit
            bump_vsids_score(s, lit)
        at, pending, analysis.scratch_size = at - 1, pending - 1, 0
        while s.trail[at].needed == TRUE:
            at -= 1
        if not pending:
            analysis.seen[count] = at
            return count + 1
        lit, s.trail[at].needed = s.trail[at].needed, TRUE
        explain(s, lit, s.trail[at].reason, at)


cdef int learn(State* s, int level) noexcept nogil:
    """Learns a clause, backjumps, and enqueues the clause's first literal. Returns its LBD.

    Of several bounds on one view only the strongest stays. At the time limit it may instead go back
    to the root, and return 0.
    """
    cdef Analysis* analysis = &s.analysis
    cdef Literal* learnt = analysis.learnt
    cdef int count = analyze(s, level), size = 0, lbd = 0, back = 0, entry, view, i
    if not count:
        cancel_until(s, 0)
        return 0
    for i in range(count):
        view = view_of(s.trail[analysis.seen[i]].new)
        analysis.strongest[view] = max(analysis.strongest[view], analysis.seen[i])
    for i in range(count - 1, -1, -1):
        entry = analysis.seen[i]
        if analysis.strongest[view_of(s.trail[entry].new)] != entry or (
            size and lit_redundant(s, s.trail[entry].needed, entry, DEPTH)
        ):
            continue
        learnt[size], level = negation(s.trail[entry].needed), s.trail[entry].level
        if size and level > back:
            back, learnt[1], learnt[size] = level, learnt[size], learnt[1]
        size, lbd = size + 1, lbd + (analysis.stamps[level % s.views] != s.conflicts)
        analysis.stamps[level % s.views] = s.conflicts
    for i in range(count):
        analysis.strongest[view_of(s.trail[analysis.seen[i]].new)] = -1
        s.trail[analysis.seen[i]].needed = TRUE
    cancel_until(s, back)
    decay_vsids_scores(s)
    entry = add_clause(s, learnt, size, lbd, s.conflicts) if size > 1 else 0
    unchecked_enqueue(s, learnt[0], Reason(CLAUSE, entry, 0, 0))
    return lbd
