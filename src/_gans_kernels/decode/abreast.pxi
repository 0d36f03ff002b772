# S-SGS on up to four lists in step.
#
# A placing must wait for the booking before it, which leaves most of a core idle. Other lists fill
# that time, provided that all look before any books: a load may wait for the stores before it.
# The lanes are spelt out: compilers do not unroll so large a loop, and then run out of registers.

from ..base.vector cimport gans_subtract, gans_take_unaligned

cdef struct Placing:
    const Card* card
    Py_ssize_t activity
    tick_t start


cdef inline Placing next_of(const View* view, const Profile* profile, index_t j) noexcept nogil:
    return Placing(&view.cards[j], j, ready_time(view, profile.finish, j))


cdef inline void look(const Profile* profile, Placing* placing, bint uniform) noexcept nogil:
    if uniform:
        placing.start = quick_fit(profile.slots, placing.card, placing.start, False, False)
    else:
        placing.start = earliest_fit(profile, placing.card, placing.start)


cdef inline void settle(const Profile* profile, Placing placing, bint uniform) noexcept nogil:
    cdef const Card* card = placing.card
    profile.finish[placing.activity] = placing.start + card.duration
    if uniform:
        gans_take_unaligned(profile.slots + placing.start, card.need[0], card.duration)
    else:
        book(profile, card, placing.start)


cdef inline void in_step(const Profile* shared, Schedule** schedules, int count,
                         bint uniform) noexcept nogil:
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
        look(&lanes[0], &a, uniform)
        look(&lanes[1], &b, uniform)
        if count > 2:
            look(&lanes[2], &c, uniform)
        if count > 3:
            look(&lanes[3], &d, uniform)
        settle(&lanes[0], a, uniform)
        settle(&lanes[1], b, uniform)
        if count > 2:
            settle(&lanes[2], c, uniform)
        if count > 3:
            settle(&lanes[3], d, uniform)


cdef void serial_abreast(Profile* profiles, Schedule** schedules, int count) noexcept nogil:
    cdef const Graph* graph = profiles.graph
    cdef const View* view = profiles.view
    cdef const tick_t* start
    cdef int lane, end
    # Each call is compiled apart, without the branches that its constants settle.
    if not graph.packing.is_uniform:
        in_step(profiles, schedules, count, False)
    elif count == 4:
        in_step(profiles, schedules, 4, True)
    else:
        in_step(profiles, schedules, 3 if count == 3 else 2, True)
    for lane in range(count):
        gans_subtract(schedules[lane].start, profiles[lane].finish, graph.duration, graph.size)
        start = schedules[lane].start
        for end in range(view.end_count):
            profiles[lane].reach = max(
                profiles[lane].reach, start[view.ends[end]] + view.cards[view.ends[end]].tail
            )


path.serial_abreast = serial_abreast
