# An index of the past, by which a search on breakpoints leaps over what is full.
#
# Time is cut into cells, a few to a mean duration. For each resource and level, one bit of each cell
# says whether that much is spare throughout it, and another whether anywhere in it. A pass only
# takes capacity away, so an old bit can be too hopeful but never wrong. A page of 64 cells is drawn
# again when it has raised false hopes.

cdef enum:
    LEVELS = 16
    LEAST_TO_SIEVE = 600      # activities
    MOST_TO_SIEVE = 1 << 21   # activities times resources
    PAGES_AT_ONCE = 8

cdef struct Sieve:
    int cell_shift
    int pages
    int drawn          # the pages before this one are of the present pass
    uint64_t* bits     # [resource, throughout or anywhere, level, page]
    int* misses        # per page
    uint8_t* coarseness  # per resource: an amount shifted by this is a level


cdef int allocate_sieve(Sieve* sieve, const Plan* plan, Memory memory) except -1:
    cdef tick_t total = 0
    cdef int j, use, k
    if plan.size < LEAST_TO_SIEVE or plan.size * plan.resources > MOST_TO_SIEVE:
        return 0
    sieve.coarseness = <uint8_t*>memory.take(plan.resources, 1)
    for j in range(plan.size):
        total += plan.duration[j]
    for use in range(plan.use_begin[plan.cards]):
        k = plan.use_resource[use]
        while plan.use_amount[use] >> sieve.coarseness[k] >= LEVELS:
            sieve.coarseness[k] += 1
    sieve.cell_shift = gans_highest_bit(total // plan.size // 6 | 1)
    sieve.pages = min(plan.horizon >> sieve.cell_shift, <tick_t>8 * plan.size) // 64 | 8
    sieve.misses = <int*>memory.take(sieve.pages, sizeof(int))
    sieve.bits = <uint64_t*>memory.take(
        <size_t>plan.resources * 2 * LEVELS * sieve.pages + PAGES_AT_ONCE, sizeof(uint64_t)
    )
    return 0


cdef inline uint64_t* row_of(const Sieve* sieve, int k, bint anywhere, int level) noexcept nogil:
    return sieve.bits + (<size_t>(2 * k + anywhere) * LEVELS + level) * sieve.pages


cdef void draw_page(Sieve* sieve, const Plan* plan, const Timeline* lines, int page) noexcept nogil:
    cdef const Packing* packing = &plan.packing
    cdef tick_t begin = <tick_t>page << sieve.cell_shift << 6, first, last
    cdef uint64_t touched[LEVELS]  # the cells that have a moment with just this level spare
    cdef uint64_t spare, cells, lower, higher
    cdef Cursor cursor
    cdef int k, level
    for k in range(plan.resources):
        memset(touched, 0, sizeof(touched))
        cursor, first = locate(&lines[packing.word[k]], begin), 0
        while first < 64:
            last = min(63, (cursor.chunk.time[cursor.at + 1] - 1 - begin) >> sieve.cell_shift)
            cells = (~0ULL << first) & (~0ULL >> (63 - last))
            spare = ~cursor.chunk.used[cursor.at] >> packing.shift[k]
            spare &= (1ULL << packing.bits[k]) - 1
            touched[min(spare >> sieve.coarseness[k], <uint64_t>LEVELS - 1)] |= cells
            cursor.at += 1
            first = (cursor.chunk.time[cursor.at] - begin) >> sieve.cell_shift
            if cursor.at == cursor.chunk.count:
                cursor = Cursor(cursor.chunk.next, 0)
        lower = higher = 0
        for level in range(LEVELS):
            row_of(sieve, k, False, level)[page] = ~lower
            lower |= touched[level]
            higher |= touched[LEVELS - 1 - level]
            row_of(sieve, k, True, LEVELS - 1 - level)[page] = higher


cdef inline void draw_up_to(Sieve* sieve, const Plan* plan, const Timeline* lines,
                            tick_t time) noexcept nogil:
    while sieve.drawn < min(time >> sieve.cell_shift >> 6, <tick_t>sieve.pages):
        draw_page(sieve, plan, lines, sieve.drawn)
        sieve.misses[sieve.drawn] = 0
        sieve.drawn += 1


cdef inline void note_miss(Sieve* sieve, const Plan* plan, const Timeline* lines,
                           tick_t time) noexcept nogil:
    """Less and less often, as most false hopes come from the coarseness of the cells."""
    cdef tick_t page = time >> sieve.cell_shift >> 6
    if page < sieve.drawn:
        sieve.misses[page] += 1
        if sieve.misses[page] >= 4 and not sieve.misses[page] & (sieve.misses[page] - 1):
            draw_page(sieve, plan, lines, <int>page)


cdef tick_t sift(const Sieve* sieve, const Plan* plan, index_t j, tick_t ready) noexcept nogil:
    """A time from `ready` on, before which j does not fit."""
    cdef int shift = sieve.cell_shift, i, use, k, found
    # It covers at least this many whole cells, wherever it starts. If none, its start must do.
    cdef tick_t whole = min(((plan.duration[j] + 1) >> shift) - 1, 32)
    cdef tick_t lead = (<tick_t>1 << shift) - 1 if whole > 0 else 0
    cdef tick_t cell = (ready + lead) >> shift, page = cell >> 6
    cdef uint64_t hopes[PAGES_AT_ONCE]
    cdef uint64_t full
    cdef const uint64_t* row
    while page < sieve.drawn:
        for i in range(PAGES_AT_ONCE):
            hopes[i] = ~0ULL
        for use in range(plan.use_begin[j], plan.use_begin[j + 1]):
            k = plan.use_resource[use]
            row = row_of(sieve, k, whole <= 0, plan.use_amount[use] >> sieve.coarseness[k]) + page
            for i in range(PAGES_AT_ONCE):
                hopes[i] &= row[i]
        if page == cell >> 6:
            hopes[0] &= ~0ULL << (cell & 63)
        for i in range(min(<tick_t>PAGES_AT_ONCE, sieve.drawn - page)):
            if not hopes[i]:
                continue
            full, found = ~hopes[i], 1  # a run that reaches the next page is given the benefit
            while found < whole:
                full |= full >> min(found, whole - found)
                found += min(found, whole - found)
            if ~full:
                return max(ready, ((64 * (page + i) + gans_lowest_bit(~full)) << shift) - lead)
        page += PAGES_AT_ONCE
    return max(ready, (<tick_t>sieve.drawn << shift << 6) - lead)
