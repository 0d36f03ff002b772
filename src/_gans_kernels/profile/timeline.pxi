# The use of one word's resources over time, as segments in chunks: a new breakpoint moves at most
# one chunk. A field of `used` is its largest value less the spare capacity, so that a demand which
# does not fit carries into its guard bit.

cdef enum:
    CHUNK = 128
    PADDING = 40  # vectors read and write this far past the last segment

cdef struct Chunk:
    int count
    Chunk* next
    tick_t time[CHUNK + PADDING]  # segment i ends at time[i + 1], and the last of all at NEVER
    uint64_t used[CHUNK + PADDING]

cdef struct Timeline:
    int count
    Chunk* store
    Chunk** chunks  # in order of time
    tick_t* since   # the time at which each chunk begins
    uint64_t guards
    uint64_t fields  # all bits but the guards

cdef struct Cursor:
    Chunk* chunk
    int at


cdef inline Chunk* add_chunk(Timeline* line, tick_t since) noexcept nogil:
    cdef Chunk* chunk = &line.store[line.count]
    cdef int at = line.count
    while at and line.since[at - 1] > since:
        line.since[at], line.chunks[at] = line.since[at - 1], line.chunks[at - 1]
        at -= 1
    line.since[at], line.chunks[at], chunk.count, chunk.next = since, chunk, 0, NULL
    if at:
        chunk.next, line.chunks[at - 1].next = line.chunks[at - 1].next, chunk
    line.count += 1
    return chunk


cdef inline void append_step(Timeline* line, tick_t time, uint64_t capacity) noexcept nogil:
    cdef Chunk* chunk = line.chunks[line.count - 1] if line.count else add_chunk(line, time)
    chunk.time[chunk.count] = time
    if chunk.count == CHUNK // 2:
        chunk = add_chunk(line, time)
        chunk.time[0] = time
    chunk.used[chunk.count], chunk.time[chunk.count + 1] = line.fields - capacity, NEVER
    chunk.count += 1


cdef inline Cursor locate(const Timeline* line, tick_t time) noexcept nogil:
    cdef Chunk* chunk = line.chunks[last_not_after(line.since, line.count, time)]
    cdef int at = chunk.count - 32, step
    if not likely(at >= 0 and chunk.time[at] <= time):
        return Cursor(chunk, last_not_after(chunk.time, at if at > 0 else chunk.count, time))
    for step in range(4, -1, -1):  # most searches are near the end
        at = at + (1 << step) if chunk.time[at + (1 << step)] <= time else at
    return Cursor(chunk, at)


cdef inline bint scan(const Timeline* line, uint64_t demand, tick_t duration, tick_t* start,
                      Cursor* found) noexcept nogil:
    """Moves `start` on towards the first fit, and says whether it is there, in segment `found`.

    It returns after the first 32 segments in which it had to move, so that the caller can skip
    ahead.
    """
    cdef tick_t ready = start[0]
    cdef Cursor cursor = locate(line, ready)
    cdef Chunk* chunk = cursor.chunk
    cdef int at = cursor.at, width
    cdef uint64_t full, past
    while True:
        width = min(32, chunk.count - at)
        full = gans_overloads(chunk.used + at, demand, line.guards) & ((1ULL << width) - 1)
        while full and chunk.time[at + gans_lowest_bit(full)] < ready + duration:
            past = full + (full & (~full + 1))  # carries to the end of this run of full segments
            cursor = Cursor(chunk, at + gans_lowest_bit(past))
            ready, full = chunk.time[cursor.at], full & past
        at += width
        if chunk.time[at] >= ready + duration or ready != start[0]:
            start[0], found[0] = ready, cursor
            return chunk.time[at] >= ready + duration
        if at == chunk.count:
            chunk, at = chunk.next, 0


cdef inline void split(Chunk* chunk, int at, tick_t time) noexcept nogil:
    """Cuts segment `at` in two."""
    cdef int block = at + max(8, (chunk.count - at) & ~7)  # usually two rounds, and so predictable
    while block >= at:
        gans_move_up(chunk.time + block)
        gans_move_up(chunk.used + block)
        block -= 8
    chunk.time[at + 1] = time
    chunk.count += 1


cdef void halve(Timeline* line, Chunk* chunk) noexcept nogil:
    cdef Chunk* later = add_chunk(line, chunk.time[CHUNK // 2])
    later.count, chunk.count = chunk.count - CHUNK // 2, CHUNK // 2
    memcpy(later.time, chunk.time + CHUNK // 2, (later.count + 1) * sizeof(tick_t))
    memcpy(later.used, chunk.used + CHUNK // 2, later.count * sizeof(uint64_t))


cdef inline void take(Timeline* line, Cursor cursor, uint64_t demand, tick_t start,
                      tick_t finish) noexcept nogil:
    """Books the demand. The cursor must be at the segment that holds `start`."""
    cdef Chunk* chunk = cursor.chunk
    cdef int at = cursor.at
    if chunk.time[at] < start:
        split(chunk, at, start)
        at += 1
    while True:
        while at < chunk.count and chunk.time[at + 1] <= finish:
            chunk.used[at] += demand
            at += 1
        if at < chunk.count or chunk.time[at] == finish:
            break
        chunk, at = chunk.next, 0
    if chunk.time[at] < finish:
        split(chunk, at, finish)
        chunk.used[at] += demand
    if chunk.count >= CHUNK:
        halve(line, chunk)
    if cursor.chunk.count >= CHUNK:
        halve(line, cursor.chunk)
