"""Builds the graph that the kernels read from a problem, for both directions of time."""

cimport cython

from ..base.common cimport BACKWARD, FORWARD, NEVER
from ..base.system cimport gans_has_avx2
from ..base.vector cimport gans_highest_bit

cdef bint HAS_AVX2 = gans_has_avx2()
# Slots cost time for each tick, and breakpoints for each activity or step. Here they break even.
cdef tick_t SLOTS_PER_EVENT = 96
cdef tick_t MOST_SLOTS = 1 << 23  # for all words together


def cpu_paths():
    """The resource profiles that this machine can run, fastest first."""
    return ["avx2"] * HAS_AVX2 + ["portable", "breakpoints"]


cdef tick_t* copy_values(Memory memory, const tick_t[::1] values) except NULL:
    cdef Py_ssize_t count = values.shape[0]
    return <tick_t*>memory.copy(&values[0] if count else NULL, count, sizeof(tick_t))


cdef index_t* copy_indices(Memory memory, const tick_t[::1] values) except NULL:
    cdef index_t* indices = <index_t*>memory.allocate(values.shape[0], sizeof(index_t))
    cdef Py_ssize_t i
    for i in range(values.shape[0]):
        indices[i] = <index_t>values[i]
    return indices


cdef list_demands(Graph* graph, Memory memory, const amount_t[:, ::1] demands):
    cdef int j, k, count = 0
    for j in range(graph.rows):
        for k in range(graph.resources):
            count += demands[j, k] > 0
    graph.use_begin = <index_t*>memory.allocate(graph.rows + 1, sizeof(index_t))
    graph.use_resource = <index_t*>memory.allocate(count, sizeof(index_t))
    graph.use_amount = <amount_t*>memory.allocate(count, sizeof(amount_t))
    count = 0
    for j in range(graph.rows):
        for k in range(graph.resources):
            if demands[j, k] > 0:
                graph.use_resource[count], graph.use_amount[count] = k, demands[j, k]
                count += 1
        graph.use_begin[j + 1] = count


cdef tuple borrow_capacities(Graph* graph, Memory memory, availability):
    """Returns the borrowed arrays, which must be kept alive."""
    cdef const tick_t[::1] times = availability.times, levels = availability.levels
    moments = availability.moments()
    graph.step_begin = copy_indices(memory, availability.begin)
    if times.shape[0]:
        graph.step_time, graph.step_level = &times[0], &levels[0]
    graph.peak = copy_values(memory, availability.peaks())
    graph.moments, graph.moment = len(moments), copy_values(memory, moments)
    return times, levels


cdef tick_t general_ready_time(const View* view, const ActivityData* data, const tick_t* finish,
                               index_t j) noexcept nogil:
    cdef tick_t ready = data.head, gap
    cdef int a
    if view.deadline != NULL:
        ready = max(ready, finish[ANCHOR] - view.deadline[data.row])
    if view.due_limits:
        ready = max(ready, finish[view.due_limits + j])
    for a in range(view.begin[j], view.begin[j + 1]):
        gap = gap_of(view, a, view.activities[view.before[a]].duration, data.duration)
        ready = max(ready, finish[view.before[a]] + gap)
    return ready


cdef link(Graph* graph, Memory memory, int direction, const tick_t[::1] source,
          const tick_t[::1] target, const tick_t[::1] gap, const tick_t[::1] lag,
          const tick_t[::1] link_kind, const tick_t[::1] longest):
    """Builds the arcs of one direction. The last three are None unless a gap depends on the modes.
    """
    cdef View* view = &graph.views[direction]
    cdef int size = graph.size, arcs = gap.shape[0], j, a, at
    cdef tick_t lead
    cdef ActivityData* data
    view.activities = <ActivityData*>memory.allocate_aligned(graph.rows * sizeof(ActivityData))
    view.begin = <index_t*>memory.allocate(size + 1, sizeof(index_t))
    view.before = <index_t*>memory.allocate(arcs, sizeof(index_t))
    view.after = <index_t*>memory.allocate(arcs, sizeof(index_t))
    view.lag = view.gap = <tick_t*>memory.allocate(arcs, sizeof(tick_t))
    if link_kind is not None:
        view.lag = <tick_t*>memory.allocate(arcs, sizeof(tick_t))
        view.link_kind = <uint8_t*>memory.allocate(arcs, 1)

    for a in range(arcs):
        view.begin[target[a]] += 1
    for j in range(size):
        view.activities[j].arc_pattern = FEW_ARCS if view.begin[j] <= 3 else MANY_ARCS
    for j in range(size):
        view.begin[j + 1] += view.begin[j]
    for a in range(arcs - 1, -1, -1):
        view.begin[target[a]] -= 1
        at = view.begin[target[a]]
        view.before[at], view.after[at] = <index_t>source[a], <index_t>target[a]
        view.gap[at] = gap[a]
        data, lead = &view.activities[target[a]], gap[a] + graph.duration[source[a]]
        if gap[a]:
            data.arc_pattern = max(data.arc_pattern, <uint8_t>GAPPED_ARCS)
        if link_kind is not None:
            view.lag[at], view.link_kind[at] = lag[a], link_kind[a]
            data.arc_pattern = GENERAL_ARCS if link_kind[a] else data.arc_pattern
            lead = gap[a] + longest[source[a]] if link_kind[a] & OF_BEFORE else lead
        graph.overtaking |= lead < 0
    for j in range(graph.rows):
        view.activities[j].row, view.activities[j].duration = j, graph.duration[j]
    for j in range(size):
        data = &view.activities[j]
        for a in range(3):
            at = view.begin[j] + a
            data.first[a] = view.before[at] if at < view.begin[j + 1] else size


cdef find_heads_and_tails(Graph* graph, Memory memory, const tick_t[::1] heads,
                          const tick_t[::1] tails):
    """One forward pass in each direction. The heads of one are the tails of the other."""
    cdef View* view
    cdef View* opposite
    cdef tick_t head, own
    cdef int direction, i, j, a
    for direction in range(2):
        view, opposite = &graph.views[direction], &graph.views[1 - direction]
        opposite.ends = <index_t*>memory.allocate(graph.size, sizeof(index_t))
        for i in range(graph.size):
            j = graph.topological[i if direction == FORWARD else graph.size - 1 - i]
            own, head = heads[j] if direction == FORWARD else tails[j], -1
            for a in range(view.begin[j], view.begin[j + 1]):
                head = max(head, opposite.activities[view.before[a]].tail + view.gap[a])
            if own > head:
                head, opposite.ends[opposite.end_count] = own, j
                opposite.end_count += 1
            view.activities[j].head = head
            opposite.activities[j].tail = head + graph.duration[j]
    view = &graph.views[FORWARD]
    for j in range(graph.size):
        graph.critical_path = max(graph.critical_path,
                                  view.activities[j].head + view.activities[j].tail)


cdef copy_mode_table(Graph* graph, Memory memory, given, int first_row):
    """A mode's row is a copy of its activity's, with the mode's duration."""
    cdef Modes* table = &graph.modes
    cdef const tick_t[::1] begin = given.begin
    cdef const amount_t[::1] most = given.most_costs()
    cdef ActivityData* activities
    cdef int direction, j, mode, b
    graph.mode_slots = graph.size
    table.begin = copy_indices(memory, given.begin + first_row)
    table.budgets, table.budget = len(given.budgets), copy_values(memory, given.budgets)
    table.cost = copy_values(memory, given.costs.ravel())
    table.scale = <double*>memory.allocate(table.budgets, sizeof(double))
    for b in range(table.budgets):
        table.scale[b] = 1.0 / max(1, most[b])
    for direction in range(2):
        activities = graph.views[direction].activities
        for j in range(graph.size):
            for mode in range(first_row + begin[j], first_row + begin[j + 1]):
                activities[mode] = activities[j]
                activities[mode].row, activities[mode].duration = mode, graph.duration[mode]
                activities[mode].tail += graph.duration[mode] - graph.duration[j]


cdef copy_deadlines(Graph* graph, Memory memory, const tick_t[::1] deadlines,
                    const tick_t[::1] with_deadline):
    """In a backward pass, a deadline is a release that depends on the anchor."""
    cdef View* onward = &graph.views[BACKWARD]
    cdef tick_t finish
    cdef int i, j, a
    graph.deadline = onward.deadline = copy_values(memory, deadlines)
    graph.with_deadline = copy_indices(memory, with_deadline)
    graph.deadline_count = with_deadline.shape[0]
    graph.latest = <tick_t*>memory.allocate(graph.size, sizeof(tick_t))
    for i in range(graph.deadline_count):
        onward.activities[with_deadline[i]].arc_pattern = GENERAL_ARCS
        graph.last_deadline = max(graph.last_deadline, deadlines[with_deadline[i]])
    for i in range(graph.size - 1, -1, -1):
        j = graph.topological[i]
        finish = deadlines[j]
        for a in range(onward.begin[j], onward.begin[j + 1]):
            finish = min(finish, graph.latest[onward.before[a]] - onward.gap[a])
        graph.latest[j] = finish - graph.duration[j]


cdef copy_due_dates(Graph* graph, Memory memory, due_dates):
    cdef View* onward = &graph.views[BACKWARD]
    cdef tick_t finish, through
    cdef int i, j, a, after
    graph.due_date = copy_values(memory, due_dates.times)
    graph.weight, graph.end_weight = copy_values(memory, due_dates.weights), due_dates.end_weight
    graph.with_due_date = copy_indices(memory, due_dates.activities)
    graph.latest_for_due = <tick_t*>memory.allocate(graph.size, sizeof(tick_t))
    graph.project_of = <index_t*>memory.allocate(graph.size, sizeof(index_t))
    onward.due_limits = graph.size + 1
    for i in range(graph.size - 1, -1, -1):
        j = graph.topological[i]
        finish, graph.project_of[j] = NEVER, -1
        for a in range(onward.begin[j], onward.begin[j + 1]):
            after = onward.before[a]
            through = graph.latest_for_due[after] - onward.gap[a]
            if graph.project_of[after] >= 0 and through < finish:
                finish = through
                if onward.gap[a] + graph.duration[after] >= 0:
                    graph.project_of[j] = graph.project_of[after]
        if graph.weight[j]:
            finish, graph.project_of[j] = min(finish, graph.due_date[j]), j
            onward.activities[j].arc_pattern, graph.due_count = GENERAL_ARCS, graph.due_count + 1
        graph.latest_for_due[j] = finish - graph.duration[j]
        if finish == NEVER:
            graph.latest_for_due[j] = graph.critical_path - graph.views[FORWARD].activities[j].tail


cdef bint pack_slots(Graph* graph, Memory memory) except -1:
    """Returns False if slots cannot hold the graph, or would be slower than breakpoints."""
    cdef Packing* packing = &graph.packing
    cdef amount_t highest = 0
    cdef int k, lanes, events = graph.size + graph.moments
    for k in range(graph.resources):
        highest = max(highest, graph.peak[k])
    packing.wide = highest > 0xFF
    lanes = 2 if packing.wide else 4
    packing.words = max(1, (graph.resources + lanes - 1) // lanes)
    # A backward pass may run one span past its anchor, and so may each pass that starts from an
    # earlier one's starts. Reads go up to two blocks further.
    packing.slots = graph.horizon + graph.span * (capacity_varies(graph) + graph.overtaking)
    if graph.deadline != NULL or graph.due_date != NULL:  # they hold activities until the anchor
        packing.slots += graph.horizon
    # An odd number of cache lines keeps the words' slots out of each other's cache sets.
    packing.slots = (packing.slots + 127) & ~31 | 16
    if (
        highest > 0xFFFF
        or graph.horizon > SLOTS_PER_EVENT * events + 1024
        or packing.slots > MOST_SLOTS // packing.words
        or packing.slots * packing.words > 16 * SLOTS_PER_EVENT * events + 4096
        # Every pass copies the table of capacities.
        or graph.moment[graph.moments - 1] * packing.words > SLOTS_PER_EVENT * events + 1024
    ):
        return False
    allocate_fields(graph, memory)
    for k in range(graph.resources):
        packing.word[k], packing.bits[k] = k // lanes, 32 // lanes
        packing.shift[k] = k % lanes * packing.bits[k]
    pack_demands(graph, memory)
    pack_steps(graph, memory)
    choose_layouts(graph)
    if capacity_varies(graph):
        tabulate_capacities(packing, memory)
    return True


cdef pack_breakpoints(Graph* graph, Memory memory):
    """Each field is as wide as its capacity, with a guard bit above it."""
    cdef Packing* packing = &graph.packing
    cdef int k, j, first, direction, taken = 0
    cdef ActivityData* data
    allocate_fields(graph, memory)
    packing.words = 1
    for k in range(graph.resources):
        packing.bits[k] = gans_highest_bit(graph.peak[k] | 1) + 1
        if taken + packing.bits[k] >= 64:
            packing.words, taken = packing.words + 1, 0
        packing.word[k], packing.shift[k] = packing.words - 1, taken
        taken += packing.bits[k] + 1
    pack_demands(graph, memory)
    pack_steps(graph, memory)
    find_kinds(graph, memory)
    for j in range(graph.rows):
        first = packing.demand_begin[j]
        for direction in range(2):
            data = &graph.views[direction].activities[j]
            data.layout = ANY_LAYOUT
            if packing.demand_begin[j + 1] == first + 1:
                data.layout, data.lane[0] = ONE_WORD, packing.demand_word[first]


cdef find_kinds(Graph* graph, Memory memory):
    cdef Packing* packing = &graph.packing
    cdef dict kinds = {}
    cdef int j, first, count
    packing.kind = <index_t*>memory.allocate(graph.rows, sizeof(index_t))
    for j in range(graph.rows):
        first = packing.demand_begin[j]
        count = packing.demand_begin[j + 1] - first
        packed = (<char*>(packing.demand + first))[:count * sizeof(uint64_t)]
        words = (<char*>(packing.demand_word + first))[:count * sizeof(index_t)]
        packing.kind[j] = kinds.setdefault((graph.duration[j], packed, words), len(kinds))
        if 3 * len(kinds) > 2 * graph.rows:
            return
    packing.kinds = len(kinds)


cdef allocate_fields(Graph* graph, Memory memory):
    graph.packing.word = <index_t*>memory.allocate(graph.resources, sizeof(index_t))
    graph.packing.shift = <uint8_t*>memory.allocate(graph.resources, 1)
    graph.packing.bits = <uint8_t*>memory.allocate(graph.resources, 1)


cdef pack_demands(Graph* graph, Memory memory):
    cdef Packing* packing = &graph.packing
    cdef size_t most = min(<size_t>graph.use_begin[graph.rows], <size_t>graph.rows * packing.words)
    cdef int j, use, k, count = 0
    packing.demand_begin = <index_t*>memory.allocate(graph.rows + 1, sizeof(index_t))
    packing.demand_word = <index_t*>memory.allocate(most, sizeof(index_t))
    packing.demand = <uint64_t*>memory.allocate(most, sizeof(uint64_t))
    for j in range(graph.rows):
        for use in range(graph.use_begin[j], graph.use_begin[j + 1]):
            k = graph.use_resource[use]
            if (count == packing.demand_begin[j]
                    or packing.demand_word[count - 1] != packing.word[k]):
                packing.demand_word[count] = packing.word[k]
                count += 1
            packing.demand[count - 1] |= <uint64_t>graph.use_amount[use] << packing.shift[k]
        packing.demand_begin[j + 1] = count


cdef pack_steps(Graph* graph, Memory memory):
    """Merges the steps of the resources in each word."""
    cdef Packing* packing = &graph.packing
    cdef index_t* step = <index_t*>memory.copy(graph.step_begin, graph.resources, sizeof(index_t))
    cdef int most = graph.step_begin[graph.resources] + 1, count = 0, first = 0, end = 0, word, k
    cdef tick_t now
    packing.step_begin = <index_t*>memory.allocate(packing.words + 1, sizeof(index_t))
    packing.step_time = <tick_t*>memory.allocate(most, sizeof(tick_t))
    packing.step_level = <uint64_t*>memory.allocate(most, sizeof(uint64_t))
    for word in range(packing.words):
        first, now = end, 0
        while end < graph.resources and packing.word[end] == word:
            end += 1
        while now != NEVER:
            packing.step_time[count], now = now, NEVER
            for k in range(first, end):
                if step[k] < graph.step_begin[k + 1]:
                    step[k] += graph.step_time[step[k]] == packing.step_time[count]
                if step[k] < graph.step_begin[k + 1]:
                    now = min(now, graph.step_time[step[k]])
                packing.step_level[count] |= (
                    <uint64_t>graph.step_level[step[k] - 1] << packing.shift[k]
                )
            count += 1
        packing.step_begin[word + 1] = count


cdef choose_layouts(Graph* graph):
    cdef Packing* packing = &graph.packing
    cdef int direction, j, i, first, count
    cdef tick_t found
    cdef ActivityData* data
    cdef Layout usual = TWO_WORDS if packing.words > 1 else ONE_WORD
    packing.layout = usual = TWO_WIDE_WORDS if packing.wide else usual
    for direction in range(2):
        for j in range(graph.rows):
            data = &graph.views[direction].activities[j]
            first, count = (
                packing.demand_begin[j], packing.demand_begin[j + 1] - packing.demand_begin[j]
            )
            data.layout = ANY_LAYOUT if data.duration > SHORT_DURATION or count > 2 else usual
            if data.layout == ANY_LAYOUT and j < graph.size:
                packing.layout = ANY_LAYOUT
            for i in range(min(count, 2)):
                data.demand[i] = <uint32_t>packing.demand[first + i]
                data.lane[i] = <uint32_t>(packing.demand_word[first + i] * packing.slots)
            if count == 1:  # the second demand is 0, and must point at another word
                data.lane[1] = 0 if data.lane[0] else (packing.words - 1) * packing.slots
            found = 1
            for i in range(5):
                data.shifts[i] = max(0, min(found, data.duration - found))
                found += data.shifts[i]


cdef tabulate_capacities(Packing* packing, Memory memory):
    cdef tick_t slots = packing.slots, t
    cdef uint32_t* row
    cdef int word, step, last
    packing.capacity_table = <uint32_t*>memory.allocate(3 * slots * packing.words, sizeof(uint32_t))
    for word in range(packing.words):
        row, last = packing.capacity_table + 3 * slots * word, packing.step_begin[word + 1] - 1
        for t in range(3 * slots):
            row[t] = <uint32_t>packing.step_level[last]
        for step in range(packing.step_begin[word], last):
            for t in range(packing.step_time[step], packing.step_time[step + 1]):
                row[slots - 1 - t] = row[2 * slots + t] = <uint32_t>packing.step_level[step]


@cython.final
cdef class Network:
    """The arrays of `problem`, a `gans_core.search.problem.problem.Problem`, must be valid.

    A problem that slots cannot hold gets breakpoints, whichever `path` is asked for.
    """

    def __init__(self, problem, str path):
        cdef Graph* graph = &self.graph
        cdef Memory memory = Memory()
        cdef int direction
        if path not in cpu_paths():
            raise ValueError(f"this machine has no CPU path {path!r}")
        self.memory = memory
        durations, demands = problem.rows()
        graph.size, (graph.rows, graph.resources) = len(problem.durations), demands.shape
        graph.span, graph.horizon = problem.span, problem.horizon
        graph.duration = copy_values(memory, durations)
        graph.topological = copy_indices(memory, problem.topological)
        graph.views[FORWARD].boundary = graph.size
        for direction in range(2):
            graph.views[direction].boundary_count = len(problem.boundaries[direction].lengths)
        graph.views[BACKWARD].boundary = graph.size + 2 * graph.views[FORWARD].boundary_count

        mode_table, ends = problem.mode_table, (problem.before, problem.after)
        for direction in range(2):
            lags = link_kinds = longest = None
            if mode_table is not None and mode_table.link_kinds.any():
                lags, longest = mode_table.lags, mode_table.longest()
                link_kinds = (mode_table.mirrored() if direction else mode_table).link_kinds
            link(graph, memory, direction, ends[direction], ends[1 - direction], problem.gaps, lags,
                 link_kinds, longest)
        find_heads_and_tails(graph, memory, problem.heads, problem.tails)
        if problem.deadlines is not None:
            copy_deadlines(graph, memory, problem.row_deadlines(), problem.with_deadline())
        if problem.due_dates is not None:
            copy_due_dates(graph, memory, problem.due_dates)
        if mode_table is not None:
            copy_mode_table(graph, memory, mode_table, graph.rows - len(mode_table.durations))
        list_demands(graph, memory, demands)
        self.steps = borrow_capacities(graph, memory, problem.availability)
        if path != "breakpoints" and pack_slots(graph, memory):
            self.path, self.module = path, f"path_{path}"
        else:
            pack_breakpoints(graph, memory)
            has_avx2 = path != "portable" and HAS_AVX2
            self.path, self.module = "breakpoints", "path_breakpoints" + "_avx2" * has_avx2

    def write_due_activities(self, tick_t[::1] heads, tick_t[::1] owners):
        """Writes each activity's earliest start, and its entry in `Graph.project_of`."""
        cdef const Graph* graph = &self.graph
        cdef int j
        if graph.due_date == NULL or not heads.shape[0] == owners.shape[0] == graph.size:
            raise ValueError("the arrays do not match the network")
        for j in range(graph.size):
            heads[j], owners[j] = graph.views[FORWARD].activities[j].head, graph.project_of[j]

    @property
    def critical_path(self):
        return self.graph.critical_path

    @property
    def has_modes(self):
        return has_modes(&self.graph)
