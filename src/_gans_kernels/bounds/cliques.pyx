"""The clique bound, from sets of activities of which no two can overlap."""

from libc.stdint cimport uint64_t, uint8_t
from libc.string cimport memcpy

from ..base.common cimport BACKWARD, FORWARD, amount_t, index_t, tick_t
from ..base.memory cimport Memory
from ..base.vector cimport gans_lowest_bit
from ..decode.lists cimport ActivityLists
from ..network.network cimport Graph, Network, View

# Only the longest activities are compared in pairs, which keeps the cost small at any size.
cdef enum:
    WORDS = 4
    MOST = 64 * WORDS

cdef struct Bits:
    uint64_t words[WORDS]


cdef inline void add(Bits* bits, int member) noexcept:
    bits.words[member >> 6] |= 1ULL << (member & 63)


cdef tick_t one_at_a_time(const Graph* graph, const uint8_t* chosen, const index_t* by_head,
                          const index_t* by_tail, int count) noexcept:
    """The one-machine bound: over runs of the chosen, the least head, their work and the least
    tail.
    """
    cdef const View* view
    cdef tick_t bound = 0, total, after
    cdef int direction, i
    cdef index_t j
    for direction in range(2):
        view = &graph.views[direction]
        total, after = 0, graph.critical_path
        for i in range(count - 1, -1, -1):
            j = by_head[i] if direction == FORWARD else by_tail[i]
            if chosen[j]:
                total += graph.duration[j]
                after = min(after, view.activities[j].tail - graph.duration[j])
                bound = max(bound, view.activities[j].head + total + after)
    return bound


cdef void sort_by_head(ActivityLists lists, int direction, index_t* order) noexcept:
    cdef int j
    for j in range(lists.graph.size):
        order[j], lists.keys[j] = j, lists.graph.views[direction].activities[j].head
    lists.sort(order, lists.keys, lists.graph.critical_path)


cdef Bits* find_exclusions(const Graph* graph, Memory memory, const index_t* longest,
                           const index_t* place, int count) except NULL:
    """For each of the longest activities, those among them that it can never overlap."""
    cdef Bits* apart = <Bits*>memory.allocate(count, sizeof(Bits))
    cdef Bits* related = <Bits*>memory.allocate(graph.size, sizeof(Bits))
    cdef amount_t* demand = <amount_t*>memory.allocate(graph.resources * count, sizeof(amount_t))
    cdef const View* view
    cdef amount_t room
    cdef int direction, i, j, a, word, use, other
    for direction in range(2):
        view = &graph.views[direction]
        for i in range(graph.size):
            j = graph.topological[i if direction == FORWARD else graph.size - 1 - i]
            for word in range(WORDS):
                related[j].words[word] = 0
            for a in range(view.begin[j], view.begin[j + 1]):
                if view.gap[a] >= 0:
                    for word in range(WORDS):
                        related[j].words[word] |= related[view.before[a]].words[word]
            if place[j] < count:
                for word in range(WORDS):
                    apart[place[j]].words[word] |= related[j].words[word]
                add(&related[j], place[j])

    for i in range(count):
        for use in range(graph.use_begin[longest[i]], graph.use_begin[longest[i] + 1]):
            demand[graph.use_resource[use] * count + i] = graph.use_amount[use]
    for i in range(count):
        for use in range(graph.use_begin[longest[i]], graph.use_begin[longest[i] + 1]):
            a = graph.use_resource[use]
            room = graph.peak[a] - graph.use_amount[use]
            for other in range(count):
                apart[i].words[other >> 6] |= (
                    <uint64_t>(demand[a * count + other] > room and other != i) << (other & 63)
                )
    return apart


def clique_bound(Network network not None):
    cdef const Graph* graph = &network.graph
    cdef int size = graph.size, count = min(size, <int>MOST), i, j, k, word, use, member, found
    cdef ActivityLists lists = ActivityLists(network)
    cdef Memory memory = Memory()
    cdef index_t* longest = <index_t*>memory.copy(graph.topological, size, sizeof(index_t))
    cdef index_t* by_head = <index_t*>memory.allocate(size, sizeof(index_t))
    cdef index_t* by_tail = <index_t*>memory.allocate(size, sizeof(index_t))
    cdef uint8_t* chosen = <uint8_t*>memory.allocate(size * max(1, graph.resources), 1)
    cdef tick_t bound = 0
    cdef Bits open_to
    sort_by_head(lists, FORWARD, by_head)
    sort_by_head(lists, BACKWARD, by_tail)

    # The activities that take over half of one resource are a clique.
    for j in range(size):
        for use in range(graph.use_begin[j], graph.use_begin[j + 1]):
            k = graph.use_resource[use]
            chosen[k * size + j] = 2 * graph.use_amount[use] > graph.peak[k]
    for k in range(graph.resources):
        bound = max(bound, one_at_a_time(graph, chosen + k * size, by_head, by_tail, size))

    # From each of the longest, a greedy clique is grown, longest first.
    for j in range(size):
        lists.keys[j], chosen[j] = graph.critical_path - graph.duration[j], False
    lists.sort(longest, lists.keys, graph.critical_path)
    lists.locate(longest)
    cdef Bits* apart = find_exclusions(graph, memory, longest, lists.position, count)
    found = member = 0
    for i in range(size):
        by_head[found], by_tail[member] = by_head[i], by_tail[i]
        found += lists.position[by_head[i]] < count
        member += lists.position[by_tail[i]] < count
    for i in range(count):
        for member in range(count):
            chosen[longest[member]] = member == i
        memcpy(&open_to, &apart[i], sizeof(Bits))
        for word in range(WORDS):
            while open_to.words[word]:
                member = 64 * word + gans_lowest_bit(open_to.words[word])
                chosen[longest[member]] = True
                for k in range(WORDS):
                    open_to.words[k] &= apart[member].words[k]
        bound = max(bound, one_at_a_time(graph, chosen, by_head, by_tail, count))
    return bound
