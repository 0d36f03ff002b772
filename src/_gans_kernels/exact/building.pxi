# Lays out the state for a `gans_core.search.exact.model.Model`. All memory is taken here.

cdef enum:
    MOST_CHANGES = 1 << 21
    MOST_BUCKETS = 1 << 20  # beyond a few for each view
    LEARNT_WORDS = 1 << 22
    FIRST_CLAUSES = 4000


cdef lay_trail(State* s, Memory memory, const tick_t[::1] lows, const tick_t[::1] highs):
    cdef const Card* cards = s.graph.views[FORWARD].cards
    cdef int x, j
    s.views = 2 * lows.shape[0]
    s.low = <Literal*>memory.take(s.views, sizeof(Literal))
    s.facets = <Facet*>memory.take(s.views, sizeof(Facet))
    for x in range(lows.shape[0]):
        s.low[2 * x], s.low[2 * x + 1] = literal(2 * x, lows[x]), literal(2 * x + 1, -highs[x])
    for j in range(s.graph.size):  # arcs would find these too, but in many more steps
        x = 2 * (FIRST_START + j)
        s.low[x] = max(s.low[x], literal(x, cards[j].head))
        s.low[x + 1] = max(s.low[x + 1], literal(x + 1, cards[j].tail - highs[END]))
    for x in range(s.views):
        s.facets[x].last = -1
    s.most_changes = min(<int64_t>MOST_CHANGES, <int64_t>1024 * s.views) + s.views
    s.trail = <Change*>memory.reserve(s.most_changes, sizeof(Change))
    s.level_begin = <int*>memory.reserve(s.most_changes + 2, sizeof(int))
    s.analysis.seen = <int*>memory.reserve(s.most_changes + 1, sizeof(int))
    s.analysis.stamps = <int64_t*>memory.take(s.views, sizeof(int64_t))
    s.analysis.scratch = <Literal*>memory.reserve((DEPTH + 1) * (2 * s.views + 8), sizeof(Literal))
    s.analysis.learnt = <Literal*>memory.reserve(s.views + 1, sizeof(Literal))
    s.analysis.strongest = <int*>memory.reserve(s.views, sizeof(int))
    memset(s.analysis.strongest, -1, s.views * sizeof(int))


cdef inline void list_arc(State* s, int source, int target, tick_t lag, Literal condition) noexcept:
    """Until there is room for the lists, it only counts."""
    cdef int64_t step = literal(target, lag) - source
    cdef int view
    if condition == TRUE:
        if s.steps != NULL:
            s.steps[s.facets[source].step_end] = step
        s.facets[source].step_end += 1
        return
    for view in (source, view_of(condition)):
        if s.guarded != NULL:
            s.guarded[s.facets[view].guarded_end] = Guarded(condition, step, source)
        s.facets[view].guarded_end += 1


cdef void list_arcs(State* s, const tick_t[:, ::1] arcs) noexcept:
    cdef Literal condition
    cdef int source, target, a
    for a in range(arcs.shape[0]):
        source, target = 2 * arcs[a, 0], 2 * arcs[a, 1]
        condition = literal(arcs[a, 3], arcs[a, 4])
        list_arc(s, source, target, arcs[a, 2], condition)
        list_arc(s, target + 1, source + 1, arcs[a, 2], condition)


cdef lay_arcs(State* s, Memory memory, const tick_t[:, ::1] arcs):
    """The arena of guarded arcs has room for every list to double as precedences are added."""
    cdef size_t added = 4 * s.forbidden_sets.most_variables
    cdef Facet* facet
    cdef int steps = 0, guarded = 0, view
    list_arcs(s, arcs)
    for view in range(s.views):
        facet = &s.facets[view]
        facet.step_begin, facet.step_end, steps = steps, steps, steps + facet.step_end
        facet.guarded_begin, facet.guarded_end, guarded = (
            guarded, guarded, guarded + facet.guarded_end
        )
        facet.guarded_limit = s.guarded_used = guarded
    s.steps = <int64_t*>memory.take(steps, sizeof(int64_t))
    s.guarded = <Guarded*>memory.reserve(
        guarded + (4 * (guarded + added + s.views) if added else 0), sizeof(Guarded)
    )
    list_arcs(s, arcs)


cdef int* copy_variables(Memory memory, const tick_t[::1] values) except NULL:
    cdef int* variables = <int*>memory.take(values.shape[0], sizeof(int))
    cdef Py_ssize_t i
    for i in range(values.shape[0]):
        variables[i] = <int>values[i]
    return variables


cdef lay_line(State* s, Memory memory, int word, bint is_dense):
    cdef const Packing* packing = &s.graph.packing
    cdef Line* line = &s.timetable.lines[word]
    cdef tick_t horizon = most(s, 2 * END), time = 0
    cdef int step = packing.step_begin[word], end = packing.step_begin[word + 1], k
    cdef uint64_t level
    for k in range(line.resource_begin, line.resource_end):
        line.guards |= 1ULL << packing.bits[k] << packing.shift[k]
    line.is_dense, line.since = is_dense, NEVER
    line.segments = <Segment*>memory.reserve(
        4 + (horizon if is_dense else end - step + 2 * (line.part_end - line.part_begin)),
        sizeof(Segment),
    )
    while time < horizon:
        level = packing.step_level[step]
        line.segments[line.count] = Segment(time, level | line.guards, level, 1)
        line.count += 1
        time = time + 1 if is_dense else packing.step_time[step + 1] if step + 1 < end else horizon
        step += step + 1 < end and packing.step_time[step + 1] == time
    line.segments[line.count] = Segment(horizon, line.guards, 0, 1)
    line.count += 1


cdef lay_timetable(State* s, Memory memory, model):
    cdef const Graph* graph = s.graph
    cdef const Packing* packing = &graph.packing
    cdef Timetable* table = &s.timetable
    cdef const tick_t[::1] finishes = model.finishes, offsets = model.offsets
    words = [packing.word[k] for k in range(graph.resources)]
    cdef const tick_t[:, ::1] parts = model.parts_on(words)
    cdef int variables = s.views // 2, count = parts.shape[0], at, i, j, word
    cdef Part* part
    cdef Line* line
    table.lines = <Line*>memory.take(packing.words, sizeof(Line))
    table.parts, table.part_count = <Part*>memory.take(count, sizeof(Part)), count
    table.amounts = copy_variables(memory, model.amounts.ravel())
    for i in range(graph.resources - 1, -1, -1):
        line = &table.lines[packing.word[i]]
        line.resource_begin, line.resource_end = i, max(i + 1, line.resource_end)
    for at in range(count):
        part, word, j = &table.parts[at], parts[at, 0], parts[at, 1]
        part.line, part.activity, part.offset = word, j, offsets[j]
        part.start, part.finish = 2 * (FIRST_START + j), 2 * finishes[j]
        for i in range(packing.need_begin[j], packing.need_begin[j + 1]):
            part.need |= packing.need[i] if packing.need_word[i] == word else 0
        if not table.lines[word].part_end:
            table.lines[word].part_begin = at
        table.lines[word].part_end = at + 1
    cdef bint is_dense = (
        not model.has_fine_times and most(s, 2 * END) <= MOST_BUCKETS // packing.words
    )
    for word in range(packing.words):
        lay_line(s, memory, word, is_dense)
    table.part_begin = <int*>memory.take(variables + 2, sizeof(int))
    list_parts(s, count)
    for i in range(variables + 1):
        table.part_begin[i + 1] += table.part_begin[i]
    table.part_of = <int*>memory.take(table.part_begin[variables], sizeof(int))
    list_parts(s, count)
    table.moved = <int*>memory.take(variables + 1, sizeof(int))
    table.is_moved = <uint8_t*>memory.take(variables, 1)
    for i in range(variables):
        table.is_moved[i] = table.part_begin[i] == table.part_begin[i + 1]
    table.doubted = <int*>memory.take(count + 1, sizeof(int))
    table.is_doubted = <uint8_t*>memory.take(count, 1)
    table.users = <User*>memory.take(graph.size, sizeof(User))


cdef inline void list_part(Timetable* table, int view, int at) noexcept:
    """Until there is room for the lists, it only counts."""
    if table.part_of == NULL:
        table.part_begin[view >> 1] += 1
    else:
        table.part_begin[view >> 1] -= 1
        table.part_of[table.part_begin[view >> 1]] = at


cdef void list_parts(State* s, int count) noexcept:
    """Under each variable that they follow."""
    cdef Timetable* table = &s.timetable
    cdef Part* part
    cdef int at, k
    for at in range(count):
        part = &table.parts[at]
        list_part(table, part.start, at)
        if part.finish != part.start:
            list_part(table, part.finish, at)
        for k in range(table.lines[part.line].resource_begin, table.lines[part.line].resource_end):
            if has_modes(s.graph) and amount_view(s, part, k):
                part.is_flexible = True
                list_part(table, amount_view(s, part, k), at)


cdef lay_forbidden_sets(State* s, Memory memory, model):
    cdef ForbiddenSets* sets = &s.forbidden_sets
    cdef const tick_t[:] firsts = model.pairs[0], seconds = model.pairs[1], orders = model.orders
    cdef int parts = s.timetable.part_count, first, second, i
    cdef Literal lit
    sets.table_mask = (4ULL << gans_highest_bit(sets.most_variables + 2 * orders.shape[0])) - 1
    sets.table = <Precedence*>memory.take(sets.table_mask + 1, sizeof(Precedence))
    sets.arcs = <Guarded*>memory.reserve(sets.most_variables, sizeof(Guarded))
    sets.running = <int*>memory.reserve(s.graph.size, sizeof(int))
    sets.members = <int*>memory.reserve(s.graph.size, sizeof(int))
    sets.by_start = <int*>memory.reserve(parts, sizeof(int))
    for i in range(parts):
        sets.by_start[i] = i
    for i in range(orders.shape[0]):
        first, second, lit = firsts[i], seconds[i], literal(2 * orders[i], 1)
        precedence_slot(s, first, second)[0] = Precedence(lit, first, second)
        precedence_slot(s, second, first)[0] = Precedence(negation(lit), second, first)


cdef lay_buckets(State* s, Memory memory, double mean_duration):
    """Over the values that are left. A bucket of times is a fraction of an activity."""
    cdef int finest = gans_highest_bit(<uint64_t>(mean_duration / 4) | 1), view, shift
    cdef int64_t each = 2 + min(1024, MOST_BUCKETS // s.cycle_interval), span
    s.buckets = 0
    for view in range(s.views):
        span = most(s, view) - least(s, view)
        shift = 0 if span < 16 else finest
        while span >> shift >= each:
            shift += 1
        s.facets[view].origin, s.facets[view].shift = s.low[view], shift + VIEW_BITS
        s.facets[view].first_bucket = s.buckets
        s.buckets += (span >> shift) + 1
    s.clauses.lists = <Watchers*>memory.take(s.buckets, sizeof(Watchers))
    s.branching.buckets = <Bucket*>memory.take(s.buckets, sizeof(Bucket))
    s.branching.heap = <int*>memory.reserve(s.buckets + 2, sizeof(int))
    s.branching.parked = <Parked*>memory.reserve(s.buckets, sizeof(Parked))


cdef lay_clauses(State* s, Memory memory, list given):
    """Each is a list of (view, value). They lie unwatched until the first forgetting."""
    cdef Clauses* clauses = &s.clauses
    cdef int words = sum([HEADER + len(clause) for clause in given]), i
    clauses.most, clauses.most_words = FIRST_CLAUSES, words + LEARNT_WORDS + 2 * s.views
    clauses.most_watchers = clauses.most_words // 2 + 8 * len(given)
    clauses.words = <int64_t*>memory.reserve(clauses.most_words, sizeof(int64_t))
    clauses.watchers = <Watcher*>memory.reserve(clauses.most_watchers, sizeof(Watcher))
    for clause in given:
        clause_at(s, clauses.used_words)[0] = Clause(len(clause), 0, 0)
        for i, (view, value) in enumerate(clause):
            literals_at(s, clauses.used_words)[i] = literal(view, value)
        clauses.used_words += HEADER + len(clause)
