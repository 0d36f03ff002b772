# Packs the resources into the words of a profile, and tabulates what the slots need.

# Slots pay for each tick and breakpoints for each activity or step; this is where they cross.
cdef tick_t SLOTS_PER_EVENT = 96
cdef tick_t MOST_SLOTS = 1 << 23  # of all words together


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
    packing.slots = graph.horizon + graph.span * (has_calendar(graph) + graph.overtaking)
    if graph.due != NULL:  # which may hold an activity back until the anchor
        packing.slots += graph.horizon
    # An odd number of cache lines keeps the words' slots out of each other's cache sets.
    packing.slots = (packing.slots + 127) & ~31 | 16
    if (
        highest > 0xFFFF
        or graph.horizon > SLOTS_PER_EVENT * events + 1024
        or packing.slots > MOST_SLOTS // packing.words
        or packing.slots * packing.words > 16 * SLOTS_PER_EVENT * events + 4096
        # Every pass copies the calendar.
        or graph.moment[graph.moments - 1] * packing.words > SLOTS_PER_EVENT * events + 1024
    ):
        return False
    allocate_fields(graph, memory)
    for k in range(graph.resources):
        packing.word[k], packing.bits[k] = k // lanes, 32 // lanes
        packing.shift[k] = k % lanes * packing.bits[k]
    pack_needs(graph, memory)
    pack_steps(graph, memory)
    shape_cards(graph)
    if has_calendar(graph):
        tabulate_calendar(packing, memory)
    return True


cdef pack_breakpoints(Graph* graph, Memory memory):
    """Each field is as wide as its capacity, with a guard bit above it."""
    cdef Packing* packing = &graph.packing
    cdef int k, j, first, direction, taken = 0
    cdef Card* card
    allocate_fields(graph, memory)
    packing.words = 1
    for k in range(graph.resources):
        packing.bits[k] = gans_highest_bit(graph.peak[k] | 1) + 1
        if taken + packing.bits[k] >= 64:
            packing.words, taken = packing.words + 1, 0
        packing.word[k], packing.shift[k] = packing.words - 1, taken
        taken += packing.bits[k] + 1
    pack_needs(graph, memory)
    pack_steps(graph, memory)
    find_kinds(graph, memory)
    for j in range(graph.cards):
        first = packing.need_begin[j]
        for direction in range(2):
            card = &graph.views[direction].cards[j]
            card.shape = ANY_SHAPE
            if packing.need_begin[j + 1] == first + 1:
                card.shape, card.lane[0] = ONE_WORD, packing.need_word[first]


cdef find_kinds(Graph* graph, Memory memory):
    cdef Packing* packing = &graph.packing
    cdef dict kinds = {}
    cdef int j, first, count
    packing.kind = <index_t*>memory.take(graph.cards, sizeof(index_t))
    for j in range(graph.cards):
        first, count = packing.need_begin[j], packing.need_begin[j + 1] - packing.need_begin[j]
        needs = (<char*>(packing.need + first))[:count * sizeof(uint64_t)]
        words = (<char*>(packing.need_word + first))[:count * sizeof(index_t)]
        packing.kind[j] = kinds.setdefault((graph.duration[j], needs, words), len(kinds))
        if 3 * len(kinds) > 2 * graph.cards:
            return
    packing.kinds = len(kinds)


cdef allocate_fields(Graph* graph, Memory memory):
    graph.packing.word = <index_t*>memory.take(graph.resources, sizeof(index_t))
    graph.packing.shift = <uint8_t*>memory.take(graph.resources, 1)
    graph.packing.bits = <uint8_t*>memory.take(graph.resources, 1)


cdef pack_needs(Graph* graph, Memory memory):
    cdef Packing* packing = &graph.packing
    cdef size_t most = min(<size_t>graph.use_begin[graph.cards],
                           <size_t>graph.cards * packing.words)
    cdef int j, use, k, count = 0
    packing.need_begin = <index_t*>memory.take(graph.cards + 1, sizeof(index_t))
    packing.need_word = <index_t*>memory.take(most, sizeof(index_t))
    packing.need = <uint64_t*>memory.take(most, sizeof(uint64_t))
    for j in range(graph.cards):
        for use in range(graph.use_begin[j], graph.use_begin[j + 1]):
            k = graph.use_resource[use]
            if count == packing.need_begin[j] or packing.need_word[count - 1] != packing.word[k]:
                packing.need_word[count] = packing.word[k]
                count += 1
            packing.need[count - 1] |= <uint64_t>graph.use_amount[use] << packing.shift[k]
        packing.need_begin[j + 1] = count


cdef pack_steps(Graph* graph, Memory memory):
    """Merges the steps of the resources in each word."""
    cdef Packing* packing = &graph.packing
    cdef index_t* step = <index_t*>memory.copy(graph.step_begin, graph.resources, sizeof(index_t))
    cdef int most = graph.step_begin[graph.resources] + 1, count = 0, first = 0, end = 0, word, k
    cdef tick_t now
    packing.step_begin = <index_t*>memory.take(packing.words + 1, sizeof(index_t))
    packing.step_time = <tick_t*>memory.take(most, sizeof(tick_t))
    packing.step_level = <uint64_t*>memory.take(most, sizeof(uint64_t))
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


cdef shape_cards(Graph* graph):
    cdef Packing* packing = &graph.packing
    cdef int direction, j, i, first, count
    cdef tick_t found
    cdef Card* card
    cdef Shape usual = TWO_WORDS if packing.words > 1 else ONE_WORD
    packing.shape = usual = TWO_WIDE_WORDS if packing.wide else usual
    for direction in range(2):
        for j in range(graph.cards):
            card = &graph.views[direction].cards[j]
            first, count = packing.need_begin[j], packing.need_begin[j + 1] - packing.need_begin[j]
            card.shape = ANY_SHAPE if card.duration > QUICK or count > 2 else usual
            if card.shape == ANY_SHAPE and j < graph.size:
                packing.shape = ANY_SHAPE
            for i in range(min(count, 2)):
                card.need[i] = <uint32_t>packing.need[first + i]
                card.lane[i] = <uint32_t>(packing.need_word[first + i] * packing.slots)
            if count == 1:  # nothing more is needed, of another word
                card.lane[1] = 0 if card.lane[0] else (packing.words - 1) * packing.slots
            found = 1
            for i in range(5):
                card.shifts[i] = max(0, min(found, card.duration - found))
                found += card.shifts[i]


cdef tabulate_calendar(Packing* packing, Memory memory):
    cdef tick_t slots = packing.slots, t
    cdef uint32_t* row
    cdef int word, step, last
    packing.calendar = <uint32_t*>memory.take(3 * slots * packing.words, sizeof(uint32_t))
    for word in range(packing.words):
        row, last = packing.calendar + 3 * slots * word, packing.step_begin[word + 1] - 1
        for t in range(3 * slots):
            row[t] = <uint32_t>packing.step_level[last]
        for step in range(packing.step_begin[word], last):
            for t in range(packing.step_time[step], packing.step_time[step + 1]):
                row[slots - 1 - t] = row[2 * slots + t] = <uint32_t>packing.step_level[step]
