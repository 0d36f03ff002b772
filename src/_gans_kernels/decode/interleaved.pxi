# The serial SGS on up to four activity lists at once, to hide latency.
#
# Each placement waits for the one before it, which leaves most of a core idle. Other lists fill
# that time, provided that all read their profiles before any writes. The lanes are written out,
# because compilers do not unroll so large a loop.

from ..base.vector cimport gans_subtract, gans_take_unaligned
from ..network.network cimport TWO_WIDE_WORDS, Layout

cdef struct Placement:
    const ActivityData* data
    Py_ssize_t activity
    tick_t start
    uint64_t room  # a bit for each of 64 slots, from a multiple of 8, that has room


cdef inline Placement next_placement(const View* view, const Profile* profile,
                                     index_t j) noexcept nogil:
    return Placement(&view.activities[j], j, ready_time(view, profile.finish, j), 0)


cdef inline void read_room(const Profile* profile, Placement* placement,
                           Layout layout) noexcept nogil:
    cdef const uint32_t* slots = profile.slots + (placement.start & ~7)
    cdef bint two = layout != ONE_WORD, wide = layout == TWO_WIDE_WORDS
    if layout != ANY_LAYOUT:
        placement.room = (
            quick_room(slots, placement.data, two, wide)
            | quick_room(slots + 32, placement.data, two, wide) << 32
        )


cdef inline void fit(const Profile* profile, Placement* placement, Layout layout) noexcept nogil:
    cdef uint64_t runs = runs_in(placement.room, placement.data) >> (placement.start & 7)
    if layout == ANY_LAYOUT:
        placement.start = earliest_fit(profile, placement.data, placement.start)
    elif likely(runs):
        placement.start += gans_lowest_bit(runs)
    else:
        placement.start = earliest_fit(profile, placement.data,
                                       (placement.start & ~7) + 64 - SHORT_DURATION)


cdef inline void reserve(const Profile* profile, Placement placement, Layout layout) noexcept nogil:
    cdef const ActivityData* data = placement.data
    cdef uint32_t* slots = profile.slots + placement.start
    profile.finish[placement.activity] = placement.start + data.duration
    if layout == ANY_LAYOUT:
        book(profile, data, placement.start)
    elif layout == ONE_WORD:
        gans_take_unaligned(slots, data.demand[0], data.duration)
    else:
        gans_take_unaligned(slots + data.lane[0], data.demand[0], data.duration)
        gans_take_unaligned(slots + data.lane[1], data.demand[1], data.duration)


cdef inline void interleave(const Profile* shared, Schedule** schedules, int count,
                            Layout layout) noexcept nogil:
    cdef View view = shared.view[0]
    cdef Profile lanes[4]
    cdef const index_t* orders[4]
    cdef Placement a, b, c, d
    cdef Py_ssize_t i
    for i in range(4):
        lanes[i], orders[i] = shared[i], schedules[min(i, count - 1)].activity_list
    for i in range(shared.graph.size):
        a = next_placement(&view, &lanes[0], orders[0][i])
        b = next_placement(&view, &lanes[1], orders[1][i])
        c = next_placement(&view, &lanes[2], orders[2][i]) if count > 2 else a
        d = next_placement(&view, &lanes[3], orders[3][i]) if count > 3 else a
        read_room(&lanes[0], &a, layout)
        read_room(&lanes[1], &b, layout)
        if count > 2:
            read_room(&lanes[2], &c, layout)
        if count > 3:
            read_room(&lanes[3], &d, layout)
        fit(&lanes[0], &a, layout)
        fit(&lanes[1], &b, layout)
        if count > 2:
            fit(&lanes[2], &c, layout)
        if count > 3:
            fit(&lanes[3], &d, layout)
        reserve(&lanes[0], a, layout)
        reserve(&lanes[1], b, layout)
        if count > 2:
            reserve(&lanes[2], c, layout)
        if count > 3:
            reserve(&lanes[3], d, layout)


cdef void serial_interleaved(Profile* profiles, Schedule** schedules, int count) noexcept nogil:
    cdef const Graph* graph = profiles.graph
    cdef const View* view = profiles.view
    cdef const tick_t* start
    cdef int lane, end
    # Each call is inlined separately, without the branches that its constants decide.
    if graph.packing.layout == TWO_WIDE_WORDS:
        interleave(profiles, schedules, count, TWO_WIDE_WORDS)
    elif graph.packing.layout != ONE_WORD:
        interleave(profiles, schedules, count, ANY_LAYOUT)
    elif count == 4:
        interleave(profiles, schedules, 4, ONE_WORD)
    else:
        interleave(profiles, schedules, 3 if count == 3 else 2, ONE_WORD)
    for lane in range(count):
        gans_subtract(schedules[lane].start, profiles[lane].finish, graph.duration, graph.size)
        start = schedules[lane].start
        for end in range(view.end_count):
            profiles[lane].length = max(
                profiles[lane].length, start[view.ends[end]] + view.activities[view.ends[end]].tail
            )


path.serial_interleaved = serial_interleaved
