# The general profile: its cost follows the number of activities, not the size of any value.
from libc.stdint cimport uint8_t, uint64_t
from libc.string cimport memcpy, memset

from ..base.common cimport FORWARD, NEVER, index_t, likely, tick_t
from ..base.memory cimport Memory
from ..base.vector cimport (
    GANS_VECTORS, gans_clashes, gans_highest_bit, gans_lowest_bit, gans_move_up, gans_unite,
)
from ..network.network cimport ONE_WORD, Card, Packing, Graph, last_not_after
from ..profile.profile cimport Profile

VECTORS = GANS_VECTORS.decode()

include "timeline.pxi"
include "sieve.pxi"

# Starts at which a kind of card was found not to fit. Within a pass that stays true, and real plans
# repeat the same work floor after floor.
cdef struct Barred:
    tick_t since
    tick_t until

cdef struct Breakpoints:
    Timeline* lines  # one for each word
    Cursor* found    # for each word of the activity in hand, the segment in which it fits
    Barred* barred   # for each kind
    Sieve sieve


cdef int allocate(Profile* profile, object owner) except -1:
    cdef Memory memory = owner
    cdef const Graph* graph = profile.graph
    cdef const Packing* packing = &graph.packing
    cdef Breakpoints* own = <Breakpoints*>memory.take(1, sizeof(Breakpoints))
    cdef Timeline* line
    cdef int k, i, word, segments, chunks = 0
    profile.breakpoints = own
    own.lines = <Timeline*>memory.take(packing.words, sizeof(Timeline))
    own.barred = <Barred*>memory.take(packing.kinds, sizeof(Barred))
    own.found = <Cursor*>memory.take(packing.words, sizeof(Cursor))
    for k in range(graph.resources):
        line = &own.lines[packing.word[k]]
        line.guards |= 1ULL << packing.bits[k] << packing.shift[k]
        line.fields |= ((1ULL << packing.bits[k]) - 1) << packing.shift[k]
    for i in range(packing.need_begin[graph.cards]):
        own.lines[packing.need_word[i]].count += 2
    for word in range(packing.words):
        segments = own.lines[word].count + packing.step_begin[word + 1] - packing.step_begin[word]
        # All chunks are at least half full, but for the last of the calendar's.
        own.lines[word].count = 1 if segments < CHUNK // 2 else segments // (CHUNK // 2) + 2
        chunks += own.lines[word].count
    own.lines[0].store = <Chunk*>memory.take(chunks, sizeof(Chunk))
    own.lines[0].chunks = <Chunk**>memory.take(chunks, sizeof(void*))
    own.lines[0].since = <tick_t*>memory.take(chunks, sizeof(tick_t))
    for word in range(1, packing.words):
        line = &own.lines[word - 1]
        line[1].store, line[1].chunks = line.store + line.count, line.chunks + line.count
        line[1].since = line.since + line.count
    return allocate_sieve(&own.sieve, graph, memory)


cdef void clear(Profile* profile, int direction, tick_t anchor) noexcept nogil:
    cdef const Packing* packing = &profile.graph.packing
    cdef Breakpoints* own = <Breakpoints*>profile.breakpoints
    cdef Timeline* line
    cdef tick_t time
    cdef int word, step, first, count
    own.sieve.drawn = 0
    memset(own.barred, 0, packing.kinds * sizeof(Barred))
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
    """Asks each word in turn until all agree, and leaps by the sieve when that takes long."""
    cdef const Graph* graph = profile.graph
    cdef Breakpoints* own = <Breakpoints*>profile.breakpoints
    cdef int first = graph.packing.need_begin[j], end = graph.packing.need_begin[j + 1]
    cdef int i = first, agreed = 0, moves = 0
    cdef tick_t asked
    cdef bint fits
    while agreed < end - first:
        asked = ready
        fits = scan(&own.lines[graph.packing.need_word[i]], graph.packing.need[i],
                    graph.duration[j], &ready, &own.found[i - first])
        agreed = agreed + 1 if ready == asked else fits
        i = i + 1 if i + 1 < end else first
        moves += ready != asked
        if own.sieve.pages and ready != asked and moves > 2 and agreed < end - first:
            note_miss(&own.sieve, graph, own.lines, asked)
            draw_up_to(&own.sieve, graph, own.lines, asked)
            asked, ready = ready, sift(&own.sieve, graph, j, ready)
            agreed *= ready == asked
    return ready


cdef inline tick_t search(const Profile* profile, const Card* card, tick_t ready) noexcept nogil:
    cdef const Packing* packing = &profile.graph.packing
    cdef Breakpoints* own = <Breakpoints*>profile.breakpoints
    cdef uint64_t need
    if likely(card.shape == ONE_WORD):
        need = packing.need[packing.need_begin[card.row]]
        if likely(scan(own.lines + card.lane[0], need, card.duration, &ready, own.found)):
            return ready
    return long_search(profile, card.row, ready)


cdef inline tick_t earliest_fit(const Profile* profile, const Card* card,
                                tick_t ready) noexcept nogil:
    cdef const Packing* packing = &profile.graph.packing
    cdef Barred* barred = (<Breakpoints*>profile.breakpoints).barred
    cdef tick_t since = ready
    if not packing.kinds:
        return search(profile, card, ready)
    barred += packing.kind[card.row]
    if barred.since <= ready <= barred.until:
        since, ready = barred.since, barred.until
    ready = search(profile, card, ready)
    if since <= barred.until and barred.since <= ready:
        barred[0] = Barred(min(since, barred.since), max(ready, barred.until))
    elif ready > since:
        barred[0] = Barred(since, ready)
    return ready


cdef inline void book(const Profile* profile, const Card* card, tick_t start) noexcept nogil:
    cdef const Packing* packing = &profile.graph.packing
    cdef Timeline* line
    cdef int i
    for i in range(packing.need_begin[card.row], packing.need_begin[card.row + 1]):
        line = &(<Breakpoints*>profile.breakpoints).lines[packing.need_word[i]]
        take(line, locate(line, start), packing.need[i], start, start + card.duration)
    note_booking(&(<Breakpoints*>profile.breakpoints).sieve, start, start + card.duration)


cdef inline tick_t place(const Profile* profile, const Card* card, tick_t ready) noexcept nogil:
    """The search finds the segments that booking needs."""
    cdef const Packing* packing = &profile.graph.packing
    cdef Breakpoints* own = <Breakpoints*>profile.breakpoints
    cdef int first = packing.need_begin[card.row], i
    ready = earliest_fit(profile, card, ready)
    for i in range(first, packing.need_begin[card.row + 1]):
        take(own.lines + packing.need_word[i], own.found[i - first], packing.need[i], ready,
             ready + card.duration)
    note_booking(&own.sieve, ready, ready + card.duration)
    return ready
