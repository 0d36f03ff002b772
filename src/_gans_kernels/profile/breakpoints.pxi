# The general profile: its cost follows the number of activities, not the size of any value.
from libc.stdint cimport uint64_t, uint8_t
from libc.string cimport memcpy, memset

from ..base.common cimport FORWARD, NEVER, index_t, likely, tick_t
from ..base.memory cimport Memory
from ..base.vector cimport (
    GANS_VECTORS, gans_highest_bit, gans_lowest_bit, gans_move_up, gans_overloads, gans_unite,
)
from ..network.network cimport ONE_WORD, ActivityData, Graph, Packing, last_not_after
from ..profile.profile cimport Profile

VECTORS = GANS_VECTORS.decode()

include "timeline.pxi"
include "skip_index.pxi"

# Starts at which activities of one kind were found not to fit. That stays true within a pass, and
# real plans repeat the same work many times.
cdef struct InfeasibleStarts:
    tick_t since
    tick_t until

cdef struct Breakpoints:
    Timeline* lines  # one for each word
    Cursor* found    # for each word of the current activity, the segment in which it fits
    InfeasibleStarts* infeasible   # one for each kind
    SkipIndex skip_index


cdef int allocate(Profile* profile, object owner) except -1:
    cdef Memory memory = owner
    cdef const Graph* graph = profile.graph
    cdef const Packing* packing = &graph.packing
    cdef Breakpoints* own = <Breakpoints*>memory.allocate(1, sizeof(Breakpoints))
    cdef Timeline* line
    cdef int k, i, word, segments, chunks = 0
    profile.breakpoints = own
    own.lines = <Timeline*>memory.allocate(packing.words, sizeof(Timeline))
    own.infeasible = <InfeasibleStarts*>memory.allocate(packing.kinds, sizeof(InfeasibleStarts))
    own.found = <Cursor*>memory.allocate(packing.words, sizeof(Cursor))
    for k in range(graph.resources):
        line = &own.lines[packing.word[k]]
        line.guards |= 1ULL << packing.bits[k] << packing.shift[k]
        line.fields |= ((1ULL << packing.bits[k]) - 1) << packing.shift[k]
    for i in range(packing.demand_begin[graph.rows]):
        own.lines[packing.demand_word[i]].count += 2
    for word in range(packing.words):
        segments = own.lines[word].count + packing.step_begin[word + 1] - packing.step_begin[word]
        # All chunks are at least half full, except the last of the capacity steps.
        own.lines[word].count = 1 if segments < CHUNK // 2 else segments // (CHUNK // 2) + 2
        chunks += own.lines[word].count
    own.lines[0].store = <Chunk*>memory.allocate(chunks, sizeof(Chunk))
    own.lines[0].chunks = <Chunk**>memory.allocate(chunks, sizeof(void*))
    own.lines[0].since = <tick_t*>memory.allocate(chunks, sizeof(tick_t))
    for word in range(1, packing.words):
        line = &own.lines[word - 1]
        line[1].store, line[1].chunks = line.store + line.count, line.chunks + line.count
        line[1].since = line.since + line.count
    return allocate_skip_index(&own.skip_index, graph, memory)


cdef void clear(Profile* profile, int direction, tick_t anchor) noexcept nogil:
    cdef const Packing* packing = &profile.graph.packing
    cdef Breakpoints* own = <Breakpoints*>profile.breakpoints
    cdef Timeline* line
    cdef tick_t time
    cdef int word, step, first, count
    own.skip_index.valid_pages = 0
    memset(own.infeasible, 0, packing.kinds * sizeof(InfeasibleStarts))
    for word in range(packing.words):
        line, first = &own.lines[word], packing.step_begin[word]
        line.count, count, time = 0, packing.step_begin[word + 1] - first, 0
        if direction == FORWARD or count == 1:
            for step in range(first, first + count):
                append_step(line, packing.step_time[step], packing.step_level[step])
            continue
        if anchor > 0:
            step = first + last_not_after(packing.step_time + first, count, anchor - 1)
            while step >= first:
                append_step(line, time, packing.step_level[step])
                time, step = anchor - packing.step_time[step], step - 1
        # Before real time 0 the last step holds, so that the pass always ends.
        append_step(line, time, packing.step_level[first + count - 1])


cdef tick_t long_search(const Profile* profile, index_t j, tick_t ready) noexcept nogil:
    """Scans each word in turn until all agree, with the skip index if that takes long."""
    cdef const Graph* graph = profile.graph
    cdef Breakpoints* own = <Breakpoints*>profile.breakpoints
    cdef int first = graph.packing.demand_begin[j], end = graph.packing.demand_begin[j + 1]
    cdef int i = first, agreed = 0, moves = 0
    cdef tick_t asked
    cdef bint fits
    while agreed < end - first:
        asked = ready
        fits = scan(&own.lines[graph.packing.demand_word[i]], graph.packing.demand[i],
                    graph.duration[j], &ready, &own.found[i - first])
        agreed = agreed + 1 if ready == asked else fits
        i = i + 1 if i + 1 < end else first
        moves += ready != asked
        if own.skip_index.pages and ready != asked and moves > 2 and agreed < end - first:
            note_miss(&own.skip_index, graph, own.lines, asked)
            refresh_up_to(&own.skip_index, graph, own.lines, asked)
            asked, ready = ready, skip_full_cells(&own.skip_index, graph, j, ready)
            agreed *= ready == asked
    return ready


cdef inline tick_t search(const Profile* profile, const ActivityData* data,
                          tick_t ready) noexcept nogil:
    cdef const Packing* packing = &profile.graph.packing
    cdef Breakpoints* own = <Breakpoints*>profile.breakpoints
    cdef uint64_t demand
    if likely(data.layout == ONE_WORD):
        demand = packing.demand[packing.demand_begin[data.row]]
        if likely(scan(own.lines + data.lane[0], demand, data.duration, &ready, own.found)):
            return ready
    return long_search(profile, data.row, ready)


cdef inline tick_t earliest_fit(const Profile* profile, const ActivityData* data,
                                tick_t ready) noexcept nogil:
    cdef const Packing* packing = &profile.graph.packing
    cdef InfeasibleStarts* infeasible = (<Breakpoints*>profile.breakpoints).infeasible
    cdef tick_t since = ready
    if not packing.kinds:
        return search(profile, data, ready)
    infeasible += packing.kind[data.row]
    if infeasible.since <= ready <= infeasible.until:
        since, ready = infeasible.since, infeasible.until
    ready = search(profile, data, ready)
    if since <= infeasible.until and infeasible.since <= ready:
        infeasible[0] = InfeasibleStarts(min(since, infeasible.since), max(ready, infeasible.until))
    elif ready > since:
        infeasible[0] = InfeasibleStarts(since, ready)
    return ready


cdef inline void book(const Profile* profile, const ActivityData* data,
                      tick_t start) noexcept nogil:
    cdef const Packing* packing = &profile.graph.packing
    cdef Timeline* line
    cdef int i
    for i in range(packing.demand_begin[data.row], packing.demand_begin[data.row + 1]):
        line = &(<Breakpoints*>profile.breakpoints).lines[packing.demand_word[i]]
        take(line, locate(line, start), packing.demand[i], start, start + data.duration)
    note_booking(&(<Breakpoints*>profile.breakpoints).skip_index, start, start + data.duration)


cdef inline tick_t place(const Profile* profile, const ActivityData* data,
                         tick_t ready) noexcept nogil:
    """Finds the earliest fit and books it, at the segments that the search found."""
    cdef const Packing* packing = &profile.graph.packing
    cdef Breakpoints* own = <Breakpoints*>profile.breakpoints
    cdef int first = packing.demand_begin[data.row], i
    ready = earliest_fit(profile, data, ready)
    for i in range(first, packing.demand_begin[data.row + 1]):
        take(own.lines + packing.demand_word[i], own.found[i - first], packing.demand[i], ready,
             ready + data.duration)
    note_booking(&own.skip_index, ready, ready + data.duration)
    return ready
