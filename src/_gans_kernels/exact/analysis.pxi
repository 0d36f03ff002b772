# Explains a conflict, and learns the clause at its first unique implication point.

cdef enum:
    DEPTH = 2  # of reasons, through which a literal is sought among the others


cdef inline void cite(State* s, Literal lit) noexcept nogil:
    s.analysis.scratch[s.analysis.scratch_size] = lit
    s.analysis.scratch_size += lit != TRUE


cdef inline amount_t amount_before(const State* s, const Part* part, int k,
                                   int change) noexcept nogil:
    if part.is_flexible and amount_view(s, part, k):
        return value_of(low_before(s, amount_view(s, part, k), change))
    return field_of(&s.graph.packing, part.need, k)


cdef inline void cite_amount(State* s, const Part* part, int k, amount_t amount) noexcept nogil:
    if part.is_flexible and amount_view(s, part, k):
        cite(s, literal(amount_view(s, part, k), amount))


cdef void explain_load(State* s, Literal lit, Reason why, int change) noexcept nogil:
    """Who was sure to use the resource from `since` to `until`. The latest to arrive are left out
    if the rest suffice.
    """
    cdef const Part* parts = s.timetable.parts
    cdef const Part* part = &parts[why.at]
    cdef const Line* line = &s.timetable.lines[part.line]
    cdef User* users = s.timetable.users
    cdef tick_t since = why.x, until = why.x + 1
    cdef int k = <int>why.y, pushed = -1 if lit == ONE else why.at, count = 0, at, i, arrival
    cdef amount_t amount, excess = -1 - field_of(
        &s.graph.packing, line.segments[segment_at(line, since)].capacity, k
    )
    if pushed >= 0:
        amount = amount_before(s, part, k, change)
        excess += amount
        cite_amount(s, part, k, amount)
        if view_of(lit) == part.start:
            cite(s, literal(part.finish, until - part.offset))
            until = max(until, value_of(lit))
        else:
            cite(s, literal(part.start ^ 1, -since))
            since = min(since, part.offset - value_of(lit))
    s.work += (line.part_end - line.part_begin) >> 4
    for at in range(line.part_begin, line.part_end):
        part = &parts[at]
        if likely((since - part.last_start) | (part.first_finish - until) < 0) or at == pushed:
            continue
        amount = amount_before(s, part, k, change)
        if not amount:
            continue
        arrival = max(when(s, literal(part.finish, until - part.offset)),
                      when(s, literal(part.start ^ 1, -since)))
        if arrival < change:
            i, count, excess = count, count + 1, excess + amount
            while i and users[i - 1].since < arrival:
                users[i], i = users[i - 1], i - 1
            users[i] = User(arrival, at, amount)
    s.work += <int64_t>count * count >> 8
    for i in range(count):
        part = &parts[users[i].part]
        if users[i].amount <= excess:
            excess -= users[i].amount
            continue
        cite(s, literal(part.finish, until - part.offset))
        cite(s, literal(part.start ^ 1, -since))
        cite_amount(s, part, k, users[i].amount)


cdef void explain_budget(State* s, Literal lit, int budget, int change) noexcept nogil:
    """The least costs of the others, but for those that the excess makes up for."""
    cdef const int* costs = s.budgets.costs + budget * s.graph.size
    cdef amount_t excess = -1 - s.graph.choices.budget[budget], cost
    cdef int own = -1 if lit == ONE else view_of(lit) >> 1, j
    for j in range(s.graph.size):
        excess += value_of(
            negation(lit) if costs[j] == own else low_before(s, 2 * costs[j], change)
        )
    for j in range(s.graph.size):
        cost = 0 if costs[j] == own else value_of(low_before(s, 2 * costs[j], change))
        if cost <= excess:
            excess -= cost
        else:
            cite(s, literal(2 * costs[j], cost))


cdef void explain_cycle(State* s, int change) noexcept nogil:
    cdef int view = view_of(s.trail[change].new)
    while True:
        cite(s, s.trail[change].reason.y)
        change = cause_of(s, change)
        if view_of(s.trail[change].new) == view:
            return


cdef inline void explain(State* s, Literal lit, Reason why, int change) noexcept nogil:
    """Adds to the scratch literals that held before this change, and imply `lit`."""
    cdef const Literal* literals
    cdef int i
    if why.cause == ARC or why.cause == BOTH:
        cite(s, lit + why.x if why.cause == ARC else why.x)
        cite(s, why.y)
    elif why.cause == CLAUSE:
        literals, clause_at(s, why.at).used = literals_at(s, why.at), s.conflicts
        for i in range(clause_at(s, why.at).size):
            if view_of(literals[i]) != view_of(lit):
                cite(s, negation(literals[i]))
    elif why.cause == LOAD:
        explain_load(s, lit, why, change)
    elif why.cause == BUDGET:
        explain_budget(s, lit, why.at, change)
    elif why.cause == CYCLE:
        explain_cycle(s, why.at)
    else:
        explain_forbidden_set(s)


cdef int explain_conflict(State* s) noexcept nogil:
    """Leaves in the scratch literals that cannot all hold, and returns their highest level."""
    cdef Literal lit = s.failed
    cdef int level = 0, change, i
    s.analysis.scratch_size = 0
    if lit != ONE:
        if s.failure.cause == ARC:  # the least of it that fails is the easiest to explain
            lit = negation(s.low[view_of(lit) ^ 1])
        cite(s, negation(lit))
    explain(s, lit, s.failure, s.size)
    for i in range(s.analysis.scratch_size):
        change = when(s, s.analysis.scratch[i])
        level = max(level, s.trail[change].level if change >= 0 else 0)
    return level


cdef bint is_implied(State* s, Literal lit, int change, int depth) noexcept nogil:
    """By the literals of the clause that come before it."""
    cdef Analysis* analysis = &s.analysis
    cdef int first = analysis.scratch_size, since, kept, i
    cdef Literal cited
    cdef bint is_so = depth > 0 and s.trail[change].reason.cause != DECISION
    if not is_so or is_out_of_time(s):
        return False
    explain(s, lit, s.trail[change].reason, change)
    s.work += (analysis.scratch_size - first) >> 4
    for i in range(first, analysis.scratch_size):
        cited = analysis.scratch[i]
        kept = analysis.strongest[view_of(cited)]
        if 0 <= kept < change and s.trail[kept].need >= cited:
            continue
        since = when(s, cited)
        if since >= 0 and not is_implied(s, cited, since, depth - 1):
            is_so = False
            break
    analysis.scratch_size = first
    return is_so


cdef int resolve(State* s, int level) noexcept nogil:
    """Replaces the literals of this level by their reasons, until one is left.

    Lists in `seen` the changes that remain, with that one last, and returns how many. Returns 0
    if it had to stop for the time limit.
    """
    cdef Analysis* analysis = &s.analysis
    cdef int at = s.size, count = 0, pending = 0, change, i
    cdef Literal lit
    while True:
        s.work += analysis.scratch_size
        if is_out_of_time(s):
            return 0
        for i in range(analysis.scratch_size):
            lit = analysis.scratch[i]
            change = when(s, lit)
            if change < 0 or s.trail[change].need != TRUE and s.trail[change].need >= lit:
                continue
            if s.trail[change].need == TRUE:
                analysis.seen[count] = change
                count += s.trail[change].level < level
                pending += s.trail[change].level == level
            s.trail[change].need = lit
            bump(s, lit)
        at, pending, analysis.scratch_size = at - 1, pending - 1, 0
        while s.trail[at].need == TRUE:
            at -= 1
        if not pending:
            analysis.seen[count] = at
            return count + 1
        lit, s.trail[at].need = s.trail[at].need, TRUE
        explain(s, lit, s.trail[at].reason, at)


cdef Clause learn(State* s, int level) noexcept nogil:
    """Leaves the clause in `learnt`, jumps back, and infers its first literal there.

    Of several bounds on one view only the strongest stays. At the time limit it may instead go back
    to the root, and return an empty clause.
    """
    cdef Analysis* analysis = &s.analysis
    cdef Literal* learnt = analysis.learnt
    cdef int count = resolve(s, level), size = 0, glue = 0, back = 0, change, view, i
    if not count:
        backjump(s, 0)
        return Clause(0, 0, 0)
    for i in range(count):
        view = view_of(s.trail[analysis.seen[i]].new)
        analysis.strongest[view] = max(analysis.strongest[view], analysis.seen[i])
    for i in range(count - 1, -1, -1):
        change = analysis.seen[i]
        if analysis.strongest[view_of(s.trail[change].new)] != change or (
            size and is_implied(s, s.trail[change].need, change, DEPTH)
        ):
            continue
        learnt[size], level = negation(s.trail[change].need), s.trail[change].level
        if size and level > back:
            back, learnt[1], learnt[size] = level, learnt[size], learnt[1]
        size, glue = size + 1, glue + (analysis.stamps[level % s.views] != s.conflicts)
        analysis.stamps[level % s.views] = s.conflicts
    for i in range(count):
        analysis.strongest[view_of(s.trail[analysis.seen[i]].new)] = -1
        s.trail[analysis.seen[i]].need = TRUE
    backjump(s, back)
    age_activities(s)
    change = add_clause(s, learnt, size, glue, s.conflicts) if size > 1 else 0
    record(s, learnt[0], Reason(CLAUSE, change, 0, 0))
    return Clause(size, glue, 0)
