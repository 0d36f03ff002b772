# An index that lets a search on breakpoints skip times at which a resource is full.
#
# Time is cut into cells, a few to a mean duration. For each resource and level, one bit of each
# cell says whether less is spare somewhere in it, and another whether everywhere in it. A pass only
# takes capacity away, so a stale bit can cost time but never skips a fit. A page of 64 cells is
# refreshed after several false positives.

cdef enum:
    LEVELS = 16
    LEAST_TO_INDEX = 600      # activities
    MOST_TO_INDEX = 1 << 20   # activities times resources
    PAGES_AT_ONCE = 16  # the number that `gans_unite` reads
    PATIENCE = 6

cdef struct SkipIndex:
    int cell_shift
    int pages
    int valid_pages          # the pages before this one belong to the current pass
    uint64_t* bits     # [resource, somewhere or everywhere, level, page]
    int* misses        # per page: 0 while it is up to date, then 1 plus its false positives
    const uint64_t** rows  # the bitmaps of the current activity
    uint8_t* coarseness  # per resource: an amount shifted by this is a level


cdef int allocate_skip_index(SkipIndex* skip_index, const Graph* graph, Memory memory) except -1:
    cdef tick_t total = 0
    cdef int j, use, k
    if graph.size < LEAST_TO_INDEX or graph.size * graph.resources > MOST_TO_INDEX:
        return 0
    skip_index.coarseness = <uint8_t*>memory.allocate(graph.resources, 1)
    for j in range(graph.size):
        total += graph.duration[j]
    for use in range(graph.use_begin[graph.rows]):
        k = graph.use_resource[use]
        while graph.use_amount[use] >> skip_index.coarseness[k] >= LEVELS:
            skip_index.coarseness[k] += 1
    skip_index.cell_shift = gans_highest_bit(total // graph.size // 5 | 1)
    skip_index.pages = min(graph.horizon >> skip_index.cell_shift, <tick_t>8 * graph.size) // 64 | 8
    skip_index.rows = <const uint64_t**>memory.allocate(graph.resources, sizeof(void*))
    skip_index.misses = <int*>memory.allocate(skip_index.pages, sizeof(int))
    skip_index.bits = <uint64_t*>memory.allocate(
        <size_t>graph.resources * 2 * LEVELS * skip_index.pages + PAGES_AT_ONCE, sizeof(uint64_t)
    )
    return 0


cdef inline uint64_t* bitmap_of(const SkipIndex* skip_index, int k, bint everywhere,
                                int level) noexcept nogil:
    return skip_index.bits + (<size_t>(2 * k + everywhere) * LEVELS + level) * skip_index.pages


cdef void refresh_page(SkipIndex* skip_index, const Graph* graph, const Timeline* lines,
                       int page) noexcept nogil:
    cdef const Packing* packing = &graph.packing
    cdef tick_t begin = <tick_t>page << skip_index.cell_shift << 6, first, last
    cdef uint64_t touched[LEVELS]  # the cells that have a moment with just this level spare
    cdef uint64_t spare, cells, lower, higher
    cdef Cursor cursor
    cdef int k, level
    skip_index.misses[page] = 0
    for k in range(graph.resources):
        memset(touched, 0, sizeof(touched))
        cursor, first = locate(&lines[packing.word[k]], begin), 0
        while first < 64:
            last = min(63, (cursor.chunk.time[cursor.at + 1] - 1 - begin) >> skip_index.cell_shift)
            cells = (~0ULL << first) & (~0ULL >> (63 - last))
            spare = ~cursor.chunk.used[cursor.at] >> packing.shift[k]
            spare &= (1ULL << packing.bits[k]) - 1
            touched[min(spare >> skip_index.coarseness[k], <uint64_t>LEVELS - 1)] |= cells
            cursor.at += 1
            first = (cursor.chunk.time[cursor.at] - begin) >> skip_index.cell_shift
            if cursor.at == cursor.chunk.count:
                cursor = Cursor(cursor.chunk.next, 0)
        lower = higher = 0
        for level in range(LEVELS):
            bitmap_of(skip_index, k, False, level)[page] = lower
            lower |= touched[level]
            higher |= touched[LEVELS - 1 - level]
            bitmap_of(skip_index, k, True, LEVELS - 1 - level)[page] = ~higher


cdef inline void refresh_up_to(SkipIndex* skip_index, const Graph* graph, const Timeline* lines,
                               tick_t time) noexcept nogil:
    while skip_index.valid_pages < min(time >> skip_index.cell_shift >> 6,
                                       <tick_t>skip_index.pages):
        refresh_page(skip_index, graph, lines, skip_index.valid_pages)
        skip_index.valid_pages += 1


cdef inline void note_booking(SkipIndex* skip_index, tick_t start, tick_t finish) noexcept nogil:
    cdef tick_t page = start >> skip_index.cell_shift >> 6
    while page < skip_index.valid_pages and page <= finish >> skip_index.cell_shift >> 6:
        skip_index.misses[page] = max(skip_index.misses[page], 1)
        page += 1


cdef inline void note_miss(SkipIndex* skip_index, const Graph* graph, const Timeline* lines,
                           tick_t time) noexcept nogil:
    """Counts a false positive: a run of cells that looked free begins just after this time."""
    cdef tick_t page = ((time >> skip_index.cell_shift) + 1) >> 6
    if page < skip_index.valid_pages and skip_index.misses[page]:
        skip_index.misses[page] += 1
        if skip_index.misses[page] > PATIENCE:
            refresh_page(skip_index, graph, lines, <int>page)


cdef tick_t skip_full_cells(const SkipIndex* skip_index, const Graph* graph, index_t j,
                            tick_t ready) noexcept nogil:
    """A time from `ready` on, before which j does not fit."""
    cdef int shift = skip_index.cell_shift, count = 0, i, use, k, level, found, step
    # Wherever it starts, j covers this many whole cells. If none, only its start is tested.
    cdef tick_t whole = min(((graph.duration[j] + 1) >> shift) - 1, 32)
    cdef tick_t lead = (<tick_t>1 << shift) - 1 if whole > 0 else 0
    cdef tick_t cell = (ready + lead) >> shift, page = cell >> 6
    cdef uint64_t full[PAGES_AT_ONCE]  # unset where a run of `found` cells with room begins
    cdef uint64_t everywhere
    for use in range(graph.use_begin[j], graph.use_begin[j + 1]):
        k = graph.use_resource[use]
        level = graph.use_amount[use] >> skip_index.coarseness[k]
        skip_index.rows[count] = bitmap_of(skip_index, k, whole <= 0, level)
        count += 1
    while page < skip_index.valid_pages:
        gans_unite(full, skip_index.rows, count, page)
        if page == cell >> 6:
            full[0] |= ~(~0ULL << (cell & 63))
        # A run that reaches the next page counts as long enough.
        found = 1
        while found < whole:
            step = min(found, whole - found)
            for i in range(PAGES_AT_ONCE):
                full[i] |= full[i] >> step
            found += step
        everywhere = ~0ULL
        for i in range(PAGES_AT_ONCE):
            everywhere &= full[i]
        for i in range(min(<tick_t>PAGES_AT_ONCE, skip_index.valid_pages - page) if ~everywhere
                       else 0):
            if ~full[i]:
                return max(ready, ((64 * (page + i) + gans_lowest_bit(~full[i])) << shift) - lead)
        page += PAGES_AT_ONCE
    return max(ready, (<tick_t>skip_index.valid_pages << shift << 6) - lead)
