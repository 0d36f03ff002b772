# The fast profile, with one packed word of a few resources for each tick. vector.h has its layout.
from libc.stdint cimport uint32_t, uint64_t
from libc.string cimport memcpy

from ..base.common cimport FORWARD, index_t, likely, tick_t
from ..base.memory cimport Memory
from ..base.vector cimport (
    GANS_VECTORS, gans_fill, gans_highest_bit, gans_lowest_bit, gans_room, gans_take,
)
from ..network.network cimport (
    ANY_LAYOUT, ONE_WORD, SHORT_DURATION, TWO_WORDS, ActivityData, Graph, Packing, capacity_varies,
)
from ..profile.profile cimport Profile

VECTORS = GANS_VECTORS.decode()


cdef int allocate(Profile* profile, object memory) except -1:
    cdef const Packing* packing = &profile.graph.packing
    profile.slots = <uint32_t*>(<Memory>memory).allocate_aligned(4 * packing.slots * packing.words)
    profile.dirty = packing.slots
    return 0


cdef void clear(Profile* profile, int direction, tick_t anchor) noexcept nogil:
    cdef const Graph* graph = profile.graph
    cdef tick_t slots = graph.packing.slots, shaped = 0, offset = 2 * slots, stale, t
    cdef uint32_t* target
    cdef uint32_t level
    cdef int word
    if capacity_varies(graph):
        shaped = graph.moment[graph.moments - 1] if direction == FORWARD else anchor
        offset = 2 * slots if direction == FORWARD else slots - anchor
    stale = min(slots, max(profile.dirty, profile.length, shaped))
    for word in range(graph.packing.words):
        target = profile.slots + word * slots
        if capacity_varies(graph):
            memcpy(target, graph.packing.capacity_table + 3 * slots * word + offset, 4 * stale)
        else:
            level = <uint32_t>graph.packing.step_level[word]
            for t in range(0, stale, 16):
                gans_fill(target + t, level)
    profile.dirty = shaped


cdef inline uint64_t runs_in(uint64_t room, const ActivityData* data) noexcept nogil:
    """The slots that begin a run with room for a SHORT_DURATION or less."""
    room &= room >> data.shifts[0]
    room &= room >> data.shifts[1]
    room &= room >> data.shifts[2]
    return room & (room >> data.shifts[3])


cdef inline uint64_t quick_room(const uint32_t* slots, const ActivityData* data, bint two,
                                bint wide) noexcept nogil:
    if not two:
        return gans_room(slots, data.demand[0], False)
    return (
        gans_room(slots + data.lane[0], data.demand[0], wide)
        & gans_room(slots + data.lane[1], data.demand[1], wide)
    )


cdef inline tick_t quick_fit(const uint32_t* slots, const ActivityData* data, tick_t ready,
                             bint two, bint wide) noexcept nogil:
    """Reads 64 slots at once, because a second read would be an unpredictable branch."""
    cdef tick_t block = ready & ~7
    cdef uint64_t later = quick_room(slots + block + 32, data, two, wide)
    cdef uint64_t runs = runs_in(quick_room(slots + block, data, two, wide) | later << 32, data)
    runs >>= ready & 7
    while not likely(runs):
        ready = block = block + 32
        runs, later = later, quick_room(slots + block + 32, data, two, wide)
        runs = runs_in(runs | later << 32, data)
    return ready + gans_lowest_bit(runs)


cdef inline uint64_t room_in(const Packing* packing, const uint32_t* slots,
                             index_t j) noexcept nogil:
    cdef uint64_t room = 0xFFFFFFFFULL
    cdef const uint32_t* lane
    cdef int i
    for i in range(packing.demand_begin[j], packing.demand_begin[j + 1]):
        lane = slots + packing.demand_word[i] * packing.slots
        room &= gans_room(lane, <uint32_t>packing.demand[i], packing.wide)
    return room


cdef tick_t general_fit(const Packing* packing, const uint32_t* slots, const ActivityData* data,
                        tick_t ready) noexcept nogil:
    """The earliest fit, for any duration and any number of resources."""
    cdef tick_t duration = data.duration, block = ready & ~7
    cdef uint64_t from_ready = 0xFFFFFFFFULL >> (ready & 7) << (ready & 7)
    cdef uint64_t room = room_in(packing, slots + block, data.row), runs, full
    if duration <= 32:
        room &= from_ready
        while True:
            room |= room_in(packing, slots + block + 32, data.row) << 32
            runs = runs_in(room, data)
            runs &= runs >> data.shifts[4]
            if runs:
                return block + gans_lowest_bit(runs)
            room >>= 32
            block += 32

    # No gap inside a block is long enough, so only its first and last full slots matter.
    full = ~room & from_ready
    while True:
        if full:
            if block + gans_lowest_bit(full) >= ready + duration:
                return ready
            ready = block + gans_highest_bit(full) + 1
        block += 32
        if block >= ready + duration:
            return ready
        full = room_in(packing, slots + block, data.row) ^ 0xFFFFFFFFULL


cdef void general_book(const Packing* packing, uint32_t* slots, const ActivityData* data,
                       tick_t start) noexcept nogil:
    cdef tick_t finish = start + data.duration, since
    cdef uint32_t* lane
    cdef int i
    for i in range(packing.demand_begin[data.row], packing.demand_begin[data.row + 1]):
        lane, since = slots + packing.demand_word[i] * packing.slots, start
        while since < finish:
            gans_take(lane, <uint32_t>packing.demand[i], since,
                      min(<tick_t>SHORT_DURATION, finish - since))
            since += SHORT_DURATION


cdef tick_t other_fit(const Graph* graph, const uint32_t* slots, const ActivityData* data,
                      tick_t ready) noexcept nogil:
    if data.layout == ANY_LAYOUT:
        return general_fit(&graph.packing, slots, data, ready)
    if data.layout == TWO_WORDS:
        return quick_fit(slots, data, ready, True, False)
    return quick_fit(slots, data, ready, True, True)


cdef inline tick_t earliest_fit(const Profile* profile, const ActivityData* data,
                                tick_t ready) noexcept nogil:
    if likely(data.layout == ONE_WORD):
        return quick_fit(profile.slots, data, ready, False, False)
    return other_fit(profile.graph, profile.slots, data, ready)


cdef inline void book(const Profile* profile, const ActivityData* data,
                      tick_t start) noexcept nogil:
    if likely(data.layout == ONE_WORD):
        gans_take(profile.slots, data.demand[0], start, data.duration)
    elif data.layout == ANY_LAYOUT:
        general_book(&profile.graph.packing, profile.slots, data, start)
    else:
        gans_take(profile.slots + data.lane[0], data.demand[0], start, data.duration)
        gans_take(profile.slots + data.lane[1], data.demand[1], start, data.duration)


cdef inline tick_t place(const Profile* profile, const ActivityData* data,
                         tick_t ready) noexcept nogil:
    ready = earliest_fit(profile, data, ready)
    book(profile, data, ready)
    return ready
