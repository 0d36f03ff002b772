# S-SGS in which an activity may take another mode as it is placed.


cdef inline index_t find_other(const Profile* profile, const Schedule* schedule, index_t j,
                               tick_t ready, tick_t until, double price_limit,
                               const Choosing* choosing, uint64_t dice) noexcept nogil:
    """A mode under the limit that the budgets allow, and that could end by `until`; or -1."""
    cdef const Choices* choices = &profile.graph.choices
    cdef index_t first = choices.begin[j], end = choices.begin[j + 1], mode
    cdef int _
    mode = first + <index_t>((dice >> 32) * (end - first) >> 32)
    for _ in range(end - first):
        if (
            (ready + profile.graph.duration[mode] <= until) & (mode != schedule.mode[j])
            & (choosing.price[mode] < price_limit)
        ) and can_afford(choices, schedule, j, mode):
            return mode
        mode = mode + 1 if mode + 1 < end else first
    return -1


cdef inline bint try_mode(const Profile* profile, Schedule* schedule, index_t j, index_t mode,
                          tick_t ready, tick_t until, tick_t* start) noexcept nogil:
    """Takes the mode if it fits so as to end by `until`."""
    cdef const View* view = profile.view
    cdef const Card* card = &view.cards[mode]
    if card.arrival == UNUSUAL_ARCS:
        ready = unusual_ready(view, card, profile.finish, j)
    ready = earliest_fit(profile, card, ready)
    if ready + card.duration > until:
        return False
    set_mode(profile.graph, schedule, j, mode)
    view.cards[j], start[0] = card[0], ready
    return True


cdef bint serial_choosing(Profile* shared, Schedule* schedule, int begin, int end, tick_t cutoff,
                          Choosing* choosing) noexcept nogil:
    """Activities may relax: they take a cheaper mode that ends by their old finish. Some hurry:
    they take a mode that ends sooner than their own. Each second try is paid for.
    """
    cdef Profile profile = shared[0]
    cdef const View* view = shared.view
    cdef const Card* card
    cdef uint64_t dice
    cdef tick_t ready, start, until
    cdef index_t j, other
    cdef bint may_try, is_placed
    cdef int hurry = <int>(65536 * choosing.hurry[choosing.relaxes]), i
    for i in range(begin, end):
        j = schedule.order[i]
        card, ready = &view.cards[j], ready_time(view, profile.finish, j)
        dice, is_placed, may_try = random_bits(choosing.rng), False, choosing.allowance[0] > 0
        if may_try and choosing.relaxes:
            until = schedule.start[j] + card.duration
            other = find_other(&profile, schedule, j, ready, until, choosing.price[card.row],
                               choosing, dice)
            if other >= 0:
                is_placed = try_mode(&profile, schedule, j, other, ready, until, &start)
                choosing.allowance[0] -= not is_placed
                may_try = False
        if not is_placed:
            start = earliest_fit(&profile, card, ready)
        if may_try and <uint16_t>dice < hurry:
            until = start + card.duration - 1
            other = find_other(&profile, schedule, j, ready, until, INFINITY, choosing, dice)
            if other >= 0:
                choosing.allowance[0] -= 1
                try_mode(&profile, schedule, j, other, ready, until, &start)
        if not likely(start + card.tail <= cutoff):
            return False
        book(&profile, card, start)
        schedule.start[j], profile.finish[j] = start, start + card.duration
        shared.reach = max(shared.reach, start + card.tail)
    return True
