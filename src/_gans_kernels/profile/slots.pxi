# The fast profile: one byte for each resource and tick, read and written in aligned blocks of 32.
# Unaligned windows would stall on the stores of the activity before.
from libc.stdint cimport uint8_t, uint32_t, uint64_t
from libc.string cimport memcpy

from ..base.common cimport FORWARD, index_t, likely, tick_t
from ..base.memory cimport Memory
from ..base.vector cimport (
    GANS_VECTORS, gans_full, gans_highest_bit, gans_lowest_bit, gans_need, gans_spread, gans_take,
)
from ..network.plan cimport Card, Plan, has_calendar
from ..profile.profile cimport Profile

VECTORS = GANS_VECTORS.decode()


cdef int allocate(Profile* profile, object memory) except -1:
    cdef const Plan* plan = profile.plan
    profile.slots = <uint8_t*>(<Memory>memory).take_aligned(plan.slots * 4 * plan.groups)
    profile.dirty = plan.slots
    return 0


cdef void clear(Profile* profile, int direction, tick_t anchor) noexcept nogil:
    cdef const Plan* plan = profile.plan
    cdef tick_t slots = plan.slots, shaped = 0, stale, block
    cdef const uint8_t* source = plan.calendar + 2 * slots
    cdef uint8_t* target = profile.slots
    cdef int k, rows = 4 * plan.groups
    if direction == FORWARD:
        shaped = plan.step_time[plan.steps - 1]
    elif has_calendar(plan):
        shaped, source = anchor, plan.calendar + slots - anchor
    stale = min(slots, max(profile.dirty, profile.reach, shaped))
    for block in range((stale + 31) >> 5):
        for k in range(rows):
            memcpy(target, source + 3 * slots * k + 32 * block, 32)
            target += 32
    profile.dirty = shaped


cdef inline int quick_search(const uint8_t* slots, tick_t* block, const Card* card,
                             const gans_need* need, tick_t ready) noexcept nogil:
    """Moves the time `block` on until the 64 slots from there hold a fit; returns its slot."""
    cdef uint64_t full = gans_full(slots + 4 * block[0], need) | ((1ULL << (ready & 31)) - 1)
    cdef uint64_t runs
    while True:
        full |= gans_full(slots + 4 * block[0] + 128, need) << 32
        runs = ~full
        runs &= runs >> card.shifts[0]
        runs &= runs >> card.shifts[1]
        runs &= runs >> card.shifts[2]
        runs &= runs >> card.shifts[3]
        if likely(runs):
            return gans_lowest_bit(runs)
        full >>= 32
        block[0] += 32


cdef inline bint uses_any(const uint32_t* four) noexcept nogil:
    return (four[0] | four[1] | four[2] | four[3]) != 0


cdef inline uint64_t room_in(const Plan* plan, const uint8_t* slots, index_t j,
                             tick_t block) noexcept nogil:
    cdef uint64_t room = 0xFFFFFFFFULL
    cdef const uint32_t* needs = plan.needs + 4 * plan.groups * j
    cdef gans_need need
    cdef int group
    for group in range(plan.groups):
        need = gans_spread(needs + 4 * group)
        room &= ~gans_full(slots + 128 * (block * plan.groups + group), &need)
    return room


cdef tick_t general_fit(const Plan* plan, const uint8_t* slots, index_t j,
                        tick_t ready) noexcept nogil:
    """For any duration and any number of resources."""
    cdef tick_t duration = plan.duration[j], block = ready >> 5
    cdef uint64_t from_ready = 0xFFFFFFFFULL >> (ready & 31) << (ready & 31)
    cdef uint64_t room = room_in(plan, slots, j, block), runs, full
    cdef int i
    if duration <= 32:
        room &= from_ready
        while True:
            room |= room_in(plan, slots, j, block + 1) << 32
            runs = room
            for i in range(5):
                runs &= runs >> plan.views[0].cards[j].shifts[i]
            if runs:
                return 32 * block + gans_lowest_bit(runs)
            room >>= 32
            block += 1

    # No gap inside a block is long enough, so only its first and last full slots matter.
    full = ~room & from_ready
    while True:
        if full:
            if 32 * block + gans_lowest_bit(full) >= ready + duration:
                return ready
            ready = 32 * block + gans_highest_bit(full) + 1
        block += 1
        if 32 * block >= ready + duration:
            return ready
        full = room_in(plan, slots, j, block) ^ 0xFFFFFFFFULL


cdef void general_book(const Plan* plan, uint8_t* slots, index_t j, tick_t start) noexcept nogil:
    cdef const uint32_t* needs = plan.needs + 4 * plan.groups * j
    cdef tick_t finish = start + plan.duration[j], block, first, last
    cdef gans_need need
    cdef int group
    for group in range(plan.groups):
        if uses_any(needs + 4 * group):
            need = gans_spread(needs + 4 * group)
            for block in range(start >> 5, (finish + 31) >> 5):
                first, last = max(start - 32 * block, 0), min(finish - 32 * block, 32)
                gans_take(slots + 128 * (block * plan.groups + group), &need,
                          first, last - first, 1)


cdef inline tick_t earliest_fit(const Profile* profile, const Card* card, index_t j,
                                tick_t ready) noexcept nogil:
    if not likely(card.quick):
        return general_fit(profile.plan, profile.slots, j, ready)
    cdef gans_need need = gans_spread(card.need)
    cdef tick_t block = ready & ~31
    cdef int slot = quick_search(profile.slots, &block, card, &need, ready)
    return block + slot


cdef inline void book(const Profile* profile, const Card* card, index_t j,
                      tick_t start) noexcept nogil:
    if not likely(card.quick):
        general_book(profile.plan, profile.slots, j, start)
        return
    cdef gans_need need = gans_spread(card.need)
    gans_take(profile.slots + 4 * (start & ~31), &need, start & 31, card.duration, 2)


cdef inline tick_t place(const Profile* profile, const Card* card, index_t j,
                         tick_t ready) noexcept nogil:
    """`earliest_fit` and `book` at once, on the two blocks that are already loaded."""
    if not likely(card.quick):
        ready = general_fit(profile.plan, profile.slots, j, ready)
        general_book(profile.plan, profile.slots, j, ready)
        return ready
    cdef gans_need need = gans_spread(card.need)
    cdef tick_t block = ready & ~31
    cdef int slot = quick_search(profile.slots, &block, card, &need, ready)
    gans_take(profile.slots + 4 * block, &need, slot, card.duration, 2)
    return block + slot
