# The modes and due times of a graph.


cdef copy_choices(Graph* graph, Memory memory, given, int first_card):
    """A mode's card is its activity's, with the mode's duration and needs."""
    cdef Choices* choices = &graph.choices
    cdef const tick_t[::1] begin = given.begin
    cdef const amount_t[::1] most = given.most_costs()
    cdef Card* cards
    cdef int direction, j, mode, b
    graph.mode_slots = graph.size
    choices.begin = copy_indices(memory, given.begin + first_card)
    choices.budgets, choices.budget = len(given.budgets), copy_values(memory, given.budgets)
    choices.cost = copy_values(memory, given.costs.ravel())
    choices.scale = <double*>memory.take(choices.budgets, sizeof(double))
    for b in range(choices.budgets):
        choices.scale[b] = 1.0 / max(1, most[b])
    for direction in range(2):
        cards = graph.views[direction].cards
        for j in range(graph.size):
            for mode in range(first_card + begin[j], first_card + begin[j + 1]):
                cards[mode] = cards[j]
                cards[mode].row, cards[mode].duration = mode, graph.duration[mode]
                cards[mode].tail += graph.duration[mode] - graph.duration[j]


cdef copy_dues(Graph* graph, Memory memory, const tick_t[::1] dues, const tick_t[::1] pressed):
    """Going backward, a due time is a head, which depends on where the pass is anchored."""
    cdef View* onward = &graph.views[BACKWARD]
    cdef tick_t finish
    cdef int i, j, a
    graph.due = onward.due = copy_values(memory, dues)
    graph.pressed, graph.pressed_count = copy_indices(memory, pressed), pressed.shape[0]
    graph.latest = <tick_t*>memory.take(graph.size, sizeof(tick_t))
    for i in range(graph.pressed_count):
        onward.cards[pressed[i]].arrival = UNUSUAL_ARCS
        graph.last_due = max(graph.last_due, dues[pressed[i]])
    for i in range(graph.size - 1, -1, -1):
        j = graph.topological[i]
        finish = dues[j]
        for a in range(onward.begin[j], onward.begin[j + 1]):
            finish = min(finish, graph.latest[onward.before[a]] - onward.gap[a])
        graph.latest[j] = finish - graph.duration[j]
