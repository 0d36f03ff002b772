# The propagators for arcs and budgets, and the loop that runs all propagators to a fixpoint.

cdef enum Propagation:
    FIXPOINT
    CONFLICT
    PAUSED  # by the limit on time or work; it can be resumed


cdef inline bint propagate_arcs(State* s, int view) noexcept nogil:
    cdef const ViewData* data = &s.view_data[view]
    cdef const HalfReifiedArc* arc
    cdef Literal low = s.low[view], result
    cdef int i
    for i in range(data.step_begin, data.step_end):
        if not enqueue(s, low + s.steps[i], Reason(ARC, 0, -s.steps[i], TRUE)):
            return False
    s.work += 1 + ((data.reified_end - data.reified_begin) >> 3)
    for i in range(data.reified_begin, data.reified_end):
        arc = &s.reified[i]
        low = s.low[arc.source]
        result = low + arc.step
        if holds(s, result) | fails(s, arc.condition):
            continue
        if holds(s, arc.condition):
            if not enqueue(s, result, Reason(ARC, 0, -arc.step, arc.condition)):
                return False
        elif fails(s, result):
            unchecked_enqueue(s, negation(arc.condition), Reason(BOTH, 0, low, negation(result)))
    return True


cdef void drop_inactive_arcs(State* s) noexcept nogil:
    """At the root, removes the arcs that can never apply or never bind."""
    cdef ViewData* data
    cdef HalfReifiedArc arc
    cdef int view, end, i
    for view in range(s.views):
        data = &s.view_data[view]
        end, data.step_end = data.step_end, data.step_begin
        for i in range(data.step_begin, end):
            s.steps[data.step_end] = s.steps[i]
            data.step_end += not holds(s, literal(view, upper_bound(s, view)) + s.steps[i])
        end, data.reified_end = data.reified_end, data.reified_begin
        for i in range(data.reified_begin, end):
            s.reified[data.reified_end] = arc = s.reified[i]
            data.reified_end += not (
                fails(s, arc.condition)
                or holds(s, literal(arc.source, upper_bound(s, arc.source)) + arc.step)
            )


cdef inline int antecedent_of(const State* s, int entry) noexcept nogil:
    """The trail entry from which an arc led to this one, or -1."""
    cdef const TrailEntry* own = &s.trail[entry]
    return entry_of(s, own.new + own.reason.x) if own.reason.cause == ARC else -1


cdef bint refute_cycle(State* s, int entry) noexcept nogil:
    """Detects a cycle of positive length, round which bounds would rise until they cross.

    Each bound that an arc sets is the one before plus its lag, so a view that recurs shows a cycle.
    """
    cdef int view
    while entry >= 0:
        view = view_of(s.trail[entry].new)
        if s.analysis.stamps[view] == -s.work:
            return set_conflict(s, Reason(CYCLE, s.analysis.seen[view], 0, 0))
        s.analysis.stamps[view], s.analysis.seen[view] = -s.work, entry
        entry = antecedent_of(s, entry)
    return True


cdef bint propagate_budgets(State* s) noexcept nogil:
    cdef int size = s.graph.size, b, j
    cdef const int* costs
    cdef amount_t left
    s.budgets.are_stale = False
    s.work += s.budgets.count * size >> 3
    for b in range(s.budgets.count):
        costs, left = s.budgets.costs + b * size, s.graph.modes.budget[b]
        for j in range(size):
            left -= lower_bound(s, 2 * costs[j])
        if left < 0:
            return set_conflict(s, Reason(BUDGET, b, 0, 0))
        for j in range(size):
            if upper_bound(s, 2 * costs[j]) - lower_bound(s, 2 * costs[j]) > left:
                unchecked_enqueue(s, literal(2 * costs[j] + 1, -lower_bound(s, 2 * costs[j])
                                             - left), Reason(BUDGET, b, 0, 0))
    return True


cdef Propagation propagate(State* s) noexcept nogil:
    cdef int view, bucket, at
    cdef Literal new, old
    while not s.has_overflowed:
        if s.head == s.size:
            if s.budgets.are_stale:
                if not propagate_budgets(s):
                    return CONFLICT
            elif s.tardiness.is_stale:
                if not propagate_tardiness(s):
                    return CONFLICT
            elif not s.timetable.moved_count:
                break
            elif not propagate_timetable(s):
                return CONFLICT
            continue
        at, new, old = s.head, s.trail[s.head].new, s.trail[s.head].old
        if not likely(at & 63) and (is_out_of_time(s) or s.work > s.work_limit):
            return PAUSED
        s.head, view = at + 1, view_of(new)
        if s.low[view] == new and not propagate_arcs(s, view):
            return CONFLICT
        s.budgets.are_stale |= view >= s.budgets.first_view
        s.tardiness.is_stale = s.tardiness.view
        for bucket in range(bucket_of(s, old + ONE), bucket_of(s, new) + (new > old)):
            if (s.clauses.lists[bucket].size
                    and not propagate_watches(s, &s.clauses.lists[bucket], view ^ 1)):
                return CONFLICT
        s.until_cycle_check -= 1
        if not likely(s.until_cycle_check >= 0):
            s.until_cycle_check, s.work = s.cycle_interval, s.work + 1
            if not refute_cycle(s, at):
                return CONFLICT
    return FIXPOINT
