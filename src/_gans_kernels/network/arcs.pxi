# The arcs of a graph, and the times that follow from them.


cdef tick_t unusual_ready(const View* view, const Card* card, const tick_t* finish,
                          index_t j) noexcept nogil:
    cdef tick_t ready = card.head, gap
    cdef int a
    if view.due != NULL:
        ready = max(ready, finish[ANCHOR] - view.due[card.row])
    for a in range(view.begin[j], view.begin[j + 1]):
        gap = gap_of(view, a, view.cards[view.before[a]].duration, card.duration)
        ready = max(ready, finish[view.before[a]] + gap)
    return ready


cdef link(Graph* graph, Memory memory, int direction, const tick_t[::1] source,
          const tick_t[::1] target, const tick_t[::1] gap, const tick_t[::1] lag,
          const tick_t[::1] stretch, const tick_t[::1] longest):
    """The last three are None, unless some gap follows the modes."""
    cdef View* view = &graph.views[direction]
    cdef int size = graph.size, arcs = gap.shape[0], j, a, at
    cdef tick_t lead
    cdef Card* card
    view.cards = <Card*>memory.take_aligned(graph.cards * sizeof(Card))
    view.begin = <index_t*>memory.take(size + 1, sizeof(index_t))
    view.before = <index_t*>memory.take(arcs, sizeof(index_t))
    view.after = <index_t*>memory.take(arcs, sizeof(index_t))
    view.lag = view.gap = <tick_t*>memory.take(arcs, sizeof(tick_t))
    if stretch is not None:
        view.lag = <tick_t*>memory.take(arcs, sizeof(tick_t))
        view.stretch = <uint8_t*>memory.take(arcs, 1)

    for a in range(arcs):
        view.begin[target[a]] += 1
    for j in range(size):
        view.cards[j].arrival = FEW_ARCS if view.begin[j] <= 3 else MANY_ARCS
    for j in range(size):
        view.begin[j + 1] += view.begin[j]
    for a in range(arcs - 1, -1, -1):
        view.begin[target[a]] -= 1
        at = view.begin[target[a]]
        view.before[at], view.after[at] = <index_t>source[a], <index_t>target[a]
        view.gap[at] = gap[a]
        card, lead = &view.cards[target[a]], gap[a] + graph.duration[source[a]]
        if gap[a]:
            card.arrival = max(card.arrival, <uint8_t>GAPPED_ARCS)
        if stretch is not None:
            view.lag[at], view.stretch[at] = lag[a], stretch[a]
            card.arrival = UNUSUAL_ARCS if stretch[a] else card.arrival
            lead = gap[a] + longest[source[a]] if stretch[a] & OF_BEFORE else lead
        graph.overtaking |= lead < 0
    for j in range(graph.cards):
        view.cards[j].row, view.cards[j].duration = j, graph.duration[j]
    for j in range(size):
        card = &view.cards[j]
        for a in range(3):
            at = view.begin[j] + a
            card.first[a] = view.before[at] if at < view.begin[j + 1] else size


cdef find_heads_and_tails(Graph* graph, Memory memory, const tick_t[::1] heads,
                          const tick_t[::1] tails):
    """What precedes an activity in one direction follows it in the other."""
    cdef View* view
    cdef View* opposite
    cdef tick_t head, own
    cdef int direction, i, j, a
    for direction in range(2):
        view, opposite = &graph.views[direction], &graph.views[1 - direction]
        opposite.ends = <index_t*>memory.take(graph.size, sizeof(index_t))
        for i in range(graph.size):
            j = graph.topological[i if direction == FORWARD else graph.size - 1 - i]
            own, head = heads[j] if direction == FORWARD else tails[j], -1
            for a in range(view.begin[j], view.begin[j + 1]):
                head = max(head, opposite.cards[view.before[a]].tail + view.gap[a])
            if own > head:
                head, opposite.ends[opposite.end_count] = own, j
                opposite.end_count += 1
            view.cards[j].head = head
            opposite.cards[j].tail = head + graph.duration[j]
    view = &graph.views[FORWARD]
    for j in range(graph.size):
        graph.critical_path = max(graph.critical_path, view.cards[j].head + view.cards[j].tail)
