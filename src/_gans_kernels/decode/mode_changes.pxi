# The serial SGS, in which an activity may take another mode as it is placed.


cdef inline index_t find_other_mode(const Profile* profile, const Schedule* schedule, index_t j,
                                    tick_t ready, tick_t until, double price_limit,
                                    const ModeChanges* mode_changes, uint64_t bits) noexcept nogil:
    """An affordable mode under the price limit that could end by `until`; or -1."""
    cdef const Modes* table = &profile.graph.modes
    cdef index_t first = table.begin[j], end = table.begin[j + 1], mode
    cdef int _
    mode = first + <index_t>((bits >> 32) * (end - first) >> 32)
    for _ in range(end - first):
        if (
            (ready + profile.graph.duration[mode] <= until) & (mode != schedule.mode[j])
            & (mode_changes.price[mode] < price_limit)
        ) and can_afford(table, schedule, j, mode):
            return mode
        mode = mode + 1 if mode + 1 < end else first
    return -1


cdef inline bint try_mode(const Profile* profile, Schedule* schedule, index_t j, index_t mode,
                          tick_t ready, tick_t until, tick_t* start) noexcept nogil:
    """Takes the mode if it fits so as to end by `until`."""
    cdef const View* view = profile.view
    cdef const ActivityData* data = &view.activities[mode]
    if data.arc_pattern == GENERAL_ARCS:
        ready = general_ready_time(view, data, profile.finish, j)
    ready = earliest_fit(profile, data, ready)
    if ready + data.duration > until:
        return False
    set_mode(profile.graph, schedule, j, mode)
    view.activities[j], start[0] = data[0], ready
    return True


cdef bint serial_with_mode_changes(Profile* shared, Schedule* schedule, int begin, int end,
                                   tick_t cutoff, ModeChanges* mode_changes) noexcept nogil:
    """In FBI an activity tries a cheaper mode that ends by its old finish. Otherwise some try a
    mode that ends sooner than their own. Each such second try counts against the allowance.
    """
    cdef Profile profile = shared[0]
    cdef const View* view = shared.view
    cdef const ActivityData* data
    cdef uint64_t bits
    cdef tick_t ready, start, until
    cdef index_t j, other
    cdef bint may_try, is_placed
    cdef int faster_share = <int>(65536 * mode_changes.faster_share[mode_changes.tries_cheaper]), i
    for i in range(begin, end):
        j = schedule.activity_list[i]
        data, ready = &view.activities[j], ready_time(view, profile.finish, j)
        bits, is_placed, may_try = (
            random_bits(mode_changes.rng), False, mode_changes.allowance[0] > 0
        )
        if may_try and mode_changes.tries_cheaper:
            until = schedule.start[j] + data.duration
            other = find_other_mode(&profile, schedule, j, ready, until,
                                    mode_changes.price[data.row], mode_changes, bits)
            if other >= 0:
                is_placed = try_mode(&profile, schedule, j, other, ready, until, &start)
                mode_changes.allowance[0] -= not is_placed
                may_try = False
        if not is_placed:
            start = earliest_fit(&profile, data, ready)
        if may_try and <uint16_t>bits < faster_share:
            until = start + data.duration - 1
            other = find_other_mode(&profile, schedule, j, ready, until, INFINITY, mode_changes,
                                    bits)
            if other >= 0:
                mode_changes.allowance[0] -= 1
                try_mode(&profile, schedule, j, other, ready, until, &start)
        if not likely(start + data.tail <= cutoff):
            return False
        book(&profile, data, start)
        schedule.start[j], profile.finish[j] = start, start + data.duration
        shared.length = max(shared.length, start + data.tail)
    return True
