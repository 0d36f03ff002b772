# Builds the state for a `gans_core.search.exact.model.Model`. All memory is allocated here.

cdef enum:
    MOST_ENTRIES = 1 << 21
    MOST_BUCKETS = 1 << 20  # in all, beyond a few for each view
    LEARNT_WORDS = 1 << 22
    FIRST_CLAUSES = 4000


cdef build_trail(State* s, Memory memory, const tick_t[::1] lows, const tick_t[::1] highs):
    cdef const ActivityData* activities = s.graph.views[FORWARD].activities
    cdef int x, j
    s.views = 2 * lows.shape[0]
    s.low = <Literal*>memory.allocate(s.views, sizeof(Literal))
    s.view_data = <ViewData*>memory.allocate(s.views, sizeof(ViewData))
    for x in range(lows.shape[0]):
        s.low[2 * x], s.low[2 * x + 1] = literal(2 * x, lows[x]), literal(2 * x + 1, -highs[x])
    for j in range(s.graph.size):  # propagation would find these too, in many more steps
        x = 2 * (FIRST_START + j)
        s.low[x] = max(s.low[x], literal(x, activities[j].head))
        s.low[x + 1] = max(s.low[x + 1], literal(x + 1, activities[j].tail - highs[MAKESPAN]))
    for x in range(s.views):
        s.view_data[x].last = -1
    s.most_entries = min(<int64_t>MOST_ENTRIES, <int64_t>1024 * s.views) + s.views
    s.trail = <TrailEntry*>memory.allocate_raw(s.most_entries, sizeof(TrailEntry))
    s.level_begin = <int*>memory.allocate_raw(s.most_entries + 2, sizeof(int))
    s.analysis.seen = <int*>memory.allocate_raw(s.most_entries + 1, sizeof(int))
    s.analysis.stamps = <int64_t*>memory.allocate(s.views, sizeof(int64_t))
    s.analysis.scratch = <Literal*>memory.allocate_raw((DEPTH + 1) * (2 * s.views + 8),
                                                       sizeof(Literal))
    s.analysis.learnt = <Literal*>memory.allocate_raw(s.views + 1, sizeof(Literal))
    s.analysis.strongest = <int*>memory.allocate_raw(s.views, sizeof(int))
    memset(s.analysis.strongest, -1, s.views * sizeof(int))


cdef inline void list_arc(State* s, int source, int target, tick_t lag, Literal condition) noexcept:
    """Adds an arc to its lists, or only counts it while they are not allocated."""
    cdef int64_t step = literal(target, lag) - source
    cdef int view
    if condition == TRUE:
        if s.steps != NULL:
            s.steps[s.view_data[source].step_end] = step
        s.view_data[source].step_end += 1
        return
    for view in (source, view_of(condition)):
        if s.reified != NULL:
            s.reified[s.view_data[view].reified_end] = HalfReifiedArc(condition, step, source)
        s.view_data[view].reified_end += 1


cdef void list_arcs(State* s, const tick_t[:, ::1] arcs) noexcept:
    cdef Literal condition
    cdef int source, target, a
    for a in range(arcs.shape[0]):
        source, target = 2 * arcs[a, 0], 2 * arcs[a, 1]
        condition = literal(arcs[a, 3], arcs[a, 4])
        list_arc(s, source, target, arcs[a, 2], condition)
        list_arc(s, target + 1, source + 1, arcs[a, 2], condition)


cdef build_arcs(State* s, Memory memory, const tick_t[:, ::1] arcs):
    """The arena of half-reified arcs has room for every list to double as precedences are added."""
    cdef size_t added = 4 * s.forbidden_sets.most_variables
    cdef ViewData* data
    cdef int steps = 0, reified = 0, view
    list_arcs(s, arcs)
    for view in range(s.views):
        data = &s.view_data[view]
        data.step_begin, data.step_end, steps = steps, steps, steps + data.step_end
        data.reified_begin, data.reified_end, reified = (
            reified, reified, reified + data.reified_end
        )
        data.reified_limit = s.reified_used = reified
    s.steps = <int64_t*>memory.allocate(steps, sizeof(int64_t))
    s.reified = <HalfReifiedArc*>memory.allocate_raw(
        reified + (4 * (reified + added + s.views) if added else 0), sizeof(HalfReifiedArc)
    )
    list_arcs(s, arcs)


cdef int* copy_variables(Memory memory, const tick_t[::1] values) except NULL:
    cdef int* variables = <int*>memory.allocate(values.shape[0], sizeof(int))
    cdef Py_ssize_t i
    for i in range(values.shape[0]):
        variables[i] = <int>values[i]
    return variables


cdef build_profile(State* s, Memory memory, int word, bint is_dense):
    cdef const Packing* packing = &s.graph.packing
    cdef WordProfile* profile = &s.timetable.profiles[word]
    cdef tick_t horizon = upper_bound(s, 2 * MAKESPAN), time = 0
    cdef int step = packing.step_begin[word], end = packing.step_begin[word + 1], k
    cdef uint64_t level
    for k in range(profile.resource_begin, profile.resource_end):
        profile.guards |= 1ULL << packing.bits[k] << packing.shift[k]
    profile.is_dense, profile.since = is_dense, NEVER
    profile.segments = <Segment*>memory.allocate_raw(
        4 + (horizon if is_dense else end - step + 2 * (profile.task_end - profile.task_begin)),
        sizeof(Segment),
    )
    while time < horizon:
        level = packing.step_level[step]
        profile.segments[profile.count] = Segment(time, level | profile.guards, level, 1)
        profile.count += 1
        time = time + 1 if is_dense else packing.step_time[step + 1] if step + 1 < end else horizon
        step += step + 1 < end and packing.step_time[step + 1] == time
    profile.segments[profile.count] = Segment(horizon, profile.guards, 0, 1)
    profile.count += 1


cdef build_timetable(State* s, Memory memory, model):
    cdef const Graph* graph = s.graph
    cdef const Packing* packing = &graph.packing
    cdef Timetable* table = &s.timetable
    cdef const tick_t[::1] finishes = model.finishes, offsets = model.offsets
    words = [packing.word[k] for k in range(graph.resources)]
    cdef const tick_t[:, ::1] tasks = model.tasks_on(words)
    cdef int variables = s.views // 2, count = tasks.shape[0], at, i, j, word
    cdef Task* task
    cdef WordProfile* profile
    table.profiles = <WordProfile*>memory.allocate(packing.words, sizeof(WordProfile))
    table.tasks, table.task_count = <Task*>memory.allocate(count, sizeof(Task)), count
    table.amounts = copy_variables(memory, model.amounts.ravel())
    for i in range(graph.resources - 1, -1, -1):
        profile = &table.profiles[packing.word[i]]
        profile.resource_begin, profile.resource_end = i, max(i + 1, profile.resource_end)
    for at in range(count):
        task, word, j = &table.tasks[at], tasks[at, 0], tasks[at, 1]
        task.profile, task.activity, task.offset = word, j, offsets[j]
        task.start, task.finish = 2 * (FIRST_START + j), 2 * finishes[j]
        for i in range(packing.demand_begin[j], packing.demand_begin[j + 1]):
            task.demand |= packing.demand[i] if packing.demand_word[i] == word else 0
        if not table.profiles[word].task_end:
            table.profiles[word].task_begin = at
        table.profiles[word].task_end = at + 1
    cdef bint is_dense = (
        not model.has_fine_times and upper_bound(s, 2 * MAKESPAN) <= MOST_BUCKETS // packing.words
    )
    for word in range(packing.words):
        build_profile(s, memory, word, is_dense)
    table.task_begin = <int*>memory.allocate(variables + 2, sizeof(int))
    index_tasks(s, count)
    for i in range(variables + 1):
        table.task_begin[i + 1] += table.task_begin[i]
    table.task_of = <int*>memory.allocate(table.task_begin[variables], sizeof(int))
    index_tasks(s, count)
    table.moved = <int*>memory.allocate(variables + 1, sizeof(int))
    table.is_moved = <uint8_t*>memory.allocate(variables, 1)
    for i in range(variables):
        table.is_moved[i] = table.task_begin[i] == table.task_begin[i + 1]
    table.pending = <int*>memory.allocate(count + 1, sizeof(int))
    table.is_pending = <uint8_t*>memory.allocate(count, 1)
    table.users = <User*>memory.allocate(graph.size, sizeof(User))


cdef inline void index_task(Timetable* table, int view, int at) noexcept:
    """Lists a task under a variable, or only counts it while the lists are not allocated."""
    if table.task_of == NULL:
        table.task_begin[view >> 1] += 1
    else:
        table.task_begin[view >> 1] -= 1
        table.task_of[table.task_begin[view >> 1]] = at


cdef void index_tasks(State* s, int count) noexcept:
    """Lists each task under the variables of its start, its finish and its demands."""
    cdef Timetable* table = &s.timetable
    cdef Task* task
    cdef int at, k
    for at in range(count):
        task = &table.tasks[at]
        index_task(table, task.start, at)
        if task.finish != task.start:
            index_task(table, task.finish, at)
        for k in range(table.profiles[task.profile].resource_begin,
                       table.profiles[task.profile].resource_end):
            if has_modes(s.graph) and demand_view(s, task, k):
                task.demand_varies = True
                index_task(table, demand_view(s, task, k), at)


cdef build_forbidden_sets(State* s, Memory memory, model):
    cdef ForbiddenSets* sets = &s.forbidden_sets
    cdef const tick_t[:] firsts = model.pairs[0], seconds = model.pairs[1], orders = model.orders
    cdef int tasks = s.timetable.task_count, first, second, i
    cdef Literal lit
    sets.table_mask = (4ULL << gans_highest_bit(sets.most_variables + 2 * orders.shape[0])) - 1
    sets.table = <Precedence*>memory.allocate(sets.table_mask + 1, sizeof(Precedence))
    sets.arcs = <HalfReifiedArc*>memory.allocate_raw(sets.most_variables, sizeof(HalfReifiedArc))
    sets.running = <int*>memory.allocate_raw(s.graph.size, sizeof(int))
    sets.members = <int*>memory.allocate_raw(s.graph.size, sizeof(int))
    sets.by_start = <int*>memory.allocate_raw(tasks, sizeof(int))
    for i in range(tasks):
        sets.by_start[i] = i
    for i in range(orders.shape[0]):
        first, second, lit = firsts[i], seconds[i], literal(2 * orders[i], 1)
        precedence_slot(s, first, second)[0] = Precedence(lit, first, second)
        precedence_slot(s, second, first)[0] = Precedence(negation(lit), second, first)


cdef build_tardiness(State* s, Memory memory, model):
    cdef const Graph* graph = s.graph
    cdef const tick_t[::1] finishes = model.finishes, offsets = model.offsets
    cdef DueDate* due_dates = <DueDate*>memory.allocate(graph.due_count, sizeof(DueDate))
    cdef int i, j
    for i in range(graph.due_count):
        j = graph.with_due_date[i]
        due_dates[i] = DueDate(2 * finishes[j], graph.due_date[j] - offsets[j], graph.weight[j])
    s.tardiness = Tardiness(due_dates, graph.due_count, 2 * model.tardiness, model.scale,
                            model.most_tardiness, True)


cdef build_buckets(State* s, Memory memory, double mean_duration):
    """Divides each view's domain into buckets. A bucket of times is a fraction of an activity."""
    cdef int finest = gans_highest_bit(<uint64_t>(mean_duration / 4) | 1), view, shift
    cdef int64_t each = 2 + min(1024, MOST_BUCKETS // s.cycle_interval), span
    s.buckets = 0
    for view in range(s.views):
        span = upper_bound(s, view) - lower_bound(s, view)
        shift = 0 if span < 16 else finest
        while span >> shift >= each:
            shift += 1
        s.view_data[view].origin, s.view_data[view].shift = s.low[view], shift + VIEW_BITS
        s.view_data[view].first_bucket = s.buckets
        s.buckets += (span >> shift) + 1
    s.clauses.lists = <Watchers*>memory.allocate(s.buckets, sizeof(Watchers))
    s.branching.buckets = <Bucket*>memory.allocate(s.buckets, sizeof(Bucket))
    s.branching.heap = <int*>memory.allocate_raw(s.buckets + 2, sizeof(int))
    s.branching.removed = <Removed*>memory.allocate_raw(s.buckets, sizeof(Removed))


cdef build_clauses(State* s, Memory memory, list given):
    """Each clause is a list of (view, value). The first `reduce_db` gives them their watches."""
    cdef Clauses* clauses = &s.clauses
    cdef int words = sum([HEADER + len(clause) for clause in given]), i
    clauses.most, clauses.most_words = FIRST_CLAUSES, words + LEARNT_WORDS + 2 * s.views
    clauses.most_watchers = clauses.most_words // 2 + 8 * len(given)
    clauses.words = <int64_t*>memory.allocate_raw(clauses.most_words, sizeof(int64_t))
    clauses.watchers = <Watcher*>memory.allocate_raw(clauses.most_watchers, sizeof(Watcher))
    for clause in given:
        clause_at(s, clauses.used_words)[0] = Clause(len(clause), 0, 0)
        for i, (view, value) in enumerate(clause):
            literals_at(s, clauses.used_words)[i] = literal(view, value)
        clauses.used_words += HEADER + len(clause)
