# S-SGS on up to four lists in step.
#
# A placing must wait for the booking before it, which leaves most of a core idle. Other lists fill
# that time, provided that all look before any books: a load may wait for the stores before it.
# The lanes are spelt out: compilers do not unroll so large a loop, and then run out of registers.

from ..base.vector cimport gans_subtract, gans_take_unaligned
from ..network.network cimport TWO_WIDE_WORDS, Shape

cdef struct Placing:
    const Card* card
    Py_ssize_t activity
    tick_t start
    uint64_t room  # of 64 slots, from a multiple of 8


cdef inline Placing next_of(const View* view, const Profile* profile, index_t j) noexcept nogil:
    return Placing(&view.cards[j], j, ready_time(view, profile.finish, j), 0)


cdef inline void look(const Profile* profile, Placing* placing, Shape shape) noexcept nogil:
    cdef const uint32_t* slots = profile.slots + (placing.start & ~7)
    cdef bint two = shape != ONE_WORD, wide = shape == TWO_WIDE_WORDS
    if shape != ANY_SHAPE:
        placing.room = (
            quick_room(slots, placing.card, two, wide)
            | quick_room(slots + 32, placing.card, two, wide) << 32
        )


cdef inline void fit(const Profile* profile, Placing* placing, Shape shape) noexcept nogil:
    cdef uint64_t runs = runs_in(placing.room, placing.card) >> (placing.start & 7)
    if shape == ANY_SHAPE:
        placing.start = earliest_fit(profile, placing.card, placing.start)
    elif likely(runs):
        placing.start += gans_lowest_bit(runs)
    else:
        placing.start = earliest_fit(profile, placing.card, (placing.start & ~7) + 64 - QUICK)


cdef inline void settle(const Profile* profile, Placing placing, Shape shape) noexcept nogil:
    cdef const Card* card = placing.card
    cdef uint32_t* slots = profile.slots + placing.start
    profile.finish[placing.activity] = placing.start + card.duration
    if shape == ANY_SHAPE:
        book(profile, card, placing.start)
    elif shape == ONE_WORD:
        gans_take_unaligned(slots, card.need[0], card.duration)
    else:
        gans_take_unaligned(slots + card.lane[0], card.need[0], card.duration)
        gans_take_unaligned(slots + card.lane[1], card.need[1], card.duration)


cdef inline void in_step(const Profile* shared, Schedule** schedules, int count,
                         Shape shape) noexcept nogil:
    cdef View view = shared.view[0]
    cdef Profile lanes[4]
    cdef const index_t* orders[4]
    cdef Placing a, b, c, d
    cdef Py_ssize_t i
    for i in range(4):
        lanes[i], orders[i] = shared[i], schedules[min(i, count - 1)].order
    for i in range(shared.graph.size):
        a = next_of(&view, &lanes[0], orders[0][i])
        b = next_of(&view, &lanes[1], orders[1][i])
        c = next_of(&view, &lanes[2], orders[2][i]) if count > 2 else a
        d = next_of(&view, &lanes[3], orders[3][i]) if count > 3 else a
        look(&lanes[0], &a, shape)
        look(&lanes[1], &b, shape)
        if count > 2:
            look(&lanes[2], &c, shape)
        if count > 3:
            look(&lanes[3], &d, shape)
        fit(&lanes[0], &a, shape)
        fit(&lanes[1], &b, shape)
        if count > 2:
            fit(&lanes[2], &c, shape)
        if count > 3:
            fit(&lanes[3], &d, shape)
        settle(&lanes[0], a, shape)
        settle(&lanes[1], b, shape)
        if count > 2:
            settle(&lanes[2], c, shape)
        if count > 3:
            settle(&lanes[3], d, shape)


cdef void serial_abreast(Profile* profiles, Schedule** schedules, int count) noexcept nogil:
    cdef const Graph* graph = profiles.graph
    cdef const View* view = profiles.view
    cdef const tick_t* start
    cdef int lane, end
    # Each call is compiled apart, without the branches that its constants settle.
    if graph.packing.shape == TWO_WIDE_WORDS:
        in_step(profiles, schedules, count, TWO_WIDE_WORDS)
    elif graph.packing.shape != ONE_WORD:
        in_step(profiles, schedules, count, ANY_SHAPE)
    elif count == 4:
        in_step(profiles, schedules, 4, ONE_WORD)
    else:
        in_step(profiles, schedules, 3 if count == 3 else 2, ONE_WORD)
    for lane in range(count):
        gans_subtract(schedules[lane].start, profiles[lane].finish, graph.duration, graph.size)
        start = schedules[lane].start
        for end in range(view.end_count):
            profiles[lane].reach = max(
                profiles[lane].reach, start[view.ends[end]] + view.cards[view.ends[end]].tail
            )


path.serial_abreast = serial_abreast
