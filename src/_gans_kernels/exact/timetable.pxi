# The resources: a time-table of compulsory parts, which pushes activities out of what is full.


cdef inline int segment_at(const Line* line, tick_t time) noexcept nogil:
    cdef int low = 0, count = line.count, half
    if line.is_dense:
        return <int>time
    while count > 1:
        half = count >> 1
        low = low + half if line.segments[low + half].time <= time else low
        count -= half
    return low


cdef void hold_end(Line* line, tick_t time, int change) noexcept nogil:
    """Keeps a segment beginning at this time for one more, or one less."""
    cdef int at = segment_at(line, time)
    cdef Segment* segment = &line.segments[at]
    if segment.time < time:
        memmove(segment + 1, segment, (line.count - at) * sizeof(Segment))
        segment[1].time, segment[1].ends = time, 1
        line.count += 1
    elif segment.ends + change:
        segment.ends += change
    else:
        line.count -= 1
        memmove(segment, segment + 1, (line.count - at) * sizeof(Segment))


cdef inline void cover(Line* line, tick_t since, tick_t until, uint64_t need,
                       uint64_t* guards) noexcept nogil:
    """Takes the need between these times; gives it back if they are the wrong way round."""
    cdef Segment* segment
    if since == until:
        return
    if since < until:
        line.since, line.until = min(line.since, since), max(line.until, until)
    else:
        since, until, need = until, since, -need
    segment = &line.segments[segment_at(line, since)]
    while segment.time < until:
        segment.room -= need
        guards[0] &= segment.room
        segment += 1


cdef inline int amount_view(const State* s, const Part* part, int resource) noexcept nogil:
    return 2 * s.timetable.amounts[<size_t>part.activity * s.graph.resources + resource]


cdef uint64_t least_need(const State* s, const Part* part) noexcept nogil:
    cdef const Packing* packing = &s.graph.packing
    cdef const Line* line = &s.timetable.lines[part.line]
    cdef uint64_t need = part.need
    cdef int k
    for k in range(line.resource_begin, line.resource_end):
        if amount_view(s, part, k):
            need += <uint64_t>(
                least(s, amount_view(s, part, k)) - field_of(packing, need, k)
            ) << packing.shift[k]
    return need


cdef inline amount_t field_of(const Packing* packing, uint64_t word, int k) noexcept nogil:
    return (word >> packing.shift[k]) & ((1ULL << packing.bits[k]) - 1)


cdef inline int lacking(const State* s, const Line* line, uint64_t room) noexcept nogil:
    """The first resource whose guard bit is cleared."""
    cdef int bit = gans_lowest_bit(~room & line.guards), k = line.resource_begin
    while s.graph.packing.shift[k] + s.graph.packing.bits[k] != bit:
        k += 1
    return k


cdef inline bint book(State* s, Part* part) noexcept nogil:
    """Brings a part up to date. Its old and new extent lie one inside the other."""
    cdef Line* line = &s.timetable.lines[part.line]
    cdef tick_t old_begin = part.last_start, old_end = part.first_finish
    cdef tick_t begin = most(s, part.start), end = least(s, part.finish) + part.offset
    cdef uint64_t need = least_need(s, part) if part.is_flexible else part.need
    cdef uint64_t guards = line.guards
    cdef bint had = old_begin < old_end, has = begin < end, stays = had and has
    part.first_start, part.last_start = least(s, part.start), begin
    part.first_finish, part.last_finish = end, most(s, part.finish) + part.offset
    if has and not line.is_dense:
        if not (stays and begin == old_begin):
            hold_end(line, begin, 1)
        if not (stays and end == old_end):
            hold_end(line, end, 1)
    if stays and need == part.need:
        cover(line, begin, old_begin, need, &guards)
        cover(line, old_end, end, need, &guards)
    else:
        if had:
            cover(line, old_end, old_begin, part.need, &guards)
        if has:
            cover(line, begin, end, need, &guards)
    part.need = need
    if had and not line.is_dense:
        if not (stays and begin == old_begin):
            hold_end(line, old_begin, -1)
        if not (stays and end == old_end):
            hold_end(line, old_end, -1)
    return guards == line.guards


cdef bint overload(State* s, int at) noexcept nogil:
    """The conflict that booking this part has met, in the middle of its segment."""
    cdef const Part* part = &s.timetable.parts[at]
    cdef const Line* line = &s.timetable.lines[part.line]
    cdef const Segment* segment = &line.segments[segment_at(line, part.last_start)]
    while segment.room & line.guards == line.guards:
        segment += 1
    cdef tick_t time = (segment.time + segment[1].time) >> 1
    return clash(s, Reason(LOAD, at, time, lacking(s, line, segment.room)))


cdef inline bint may_push(const State* s, Part* part, const Line* line) noexcept nogil:
    """A part can pass each segment only once. If it is pushed more often than that, it is itself
    moving the segments, through a cycle of arcs, and that could go on for as many rounds as there
    are ticks. Skipping a push loses only an inference, because an overload is still a conflict.
    """
    part.pushes = part.pushes + 1 if part.propagation == s.propagations else 1
    part.propagation = s.propagations
    return part.pushes <= line.count + 4


cdef inline bint push(State* s, int at) noexcept nogil:
    """Past the last segment without room that it would cover if early; or the same from the end."""
    cdef Part* part = &s.timetable.parts[at]
    cdef const Line* line = &s.timetable.lines[part.line]
    cdef uint64_t need = part.need, guards = line.guards
    cdef tick_t until = min(part.first_finish, part.last_start), since = part.first_start
    cdef const Segment* segment
    cdef Reason why
    if since < until:
        segment = &line.segments[segment_at(line, until - 1)]
        while (segment.room - need) & guards == guards and segment.time > since:
            segment -= 1
        if (segment.room - need) & guards != guards and may_push(s, part, line):
            until = min(segment[1].time, part.first_finish)
            why = Reason(LOAD, at, until - 1, lacking(s, line, segment.room - need))
            return infer(s, literal(part.start, segment[1].time), why)
    since, until = max(part.first_finish, part.last_start), part.last_finish
    if since < until:
        segment = &line.segments[segment_at(line, since)]
        while (segment.room - need) & guards == guards and segment[1].time < until:
            segment += 1
        if (segment.room - need) & guards != guards and may_push(s, part, line):
            since = max(segment.time, part.last_start)
            why = Reason(LOAD, at, since, lacking(s, line, segment.room - need))
            return infer(s, literal(part.finish ^ 1, part.offset - segment.time), why)
    return True


cdef inline int doubt(Timetable* table, int count, int at, bint is_touched) noexcept nogil:
    table.doubted[count] = at
    count += is_touched & (not table.is_doubted[at])
    table.is_doubted[at] |= is_touched
    return count


cdef bint follow_timetable(State* s) noexcept nogil:
    """Books what has moved, and pushes that and all that could overlap where room was lost."""
    cdef Timetable* table = &s.timetable
    cdef const Part* part
    cdef Line* line
    cdef tick_t since, until
    cdef int count = 0, variable, i, at
    cdef bint is_fine = True
    s.work += 2 * table.moved_count
    while table.moved_count and is_fine:
        variable = table.moved[table.moved_count - 1]
        for i in range(table.part_begin[variable], table.part_begin[variable + 1]):
            at = table.part_of[i]
            count = doubt(table, count, at, True)
            if not book(s, &table.parts[at]):
                is_fine = overload(s, at)
                break
        else:
            table.is_moved[variable] = False
            table.moved_count -= 1
    for i in range(s.graph.packing.words):
        line = &table.lines[i]
        since, until, line.since, line.until = line.since, line.until, NEVER, 0
        if not (since < until and is_fine):
            continue
        s.work += (line.part_end - line.part_begin) >> 4
        for at in range(line.part_begin, line.part_end):
            part = &table.parts[at]
            if (part.first_start - until) & (since - part.last_finish) & (
                part.first_finish - part.last_finish | part.first_start - part.last_start
            ) < 0:
                count = doubt(table, count, at,
                              (since < part.first_finish) | (part.last_start < until))
    for i in range(count):
        table.is_doubted[table.doubted[i]] = False
        is_fine = is_fine and push(s, table.doubted[i])
    return is_fine


cdef void unbook(State* s) noexcept nogil:
    """After changes are retracted."""
    cdef Timetable* table = &s.timetable
    cdef int variable, i, at
    for at in range(table.moved_count):
        variable = table.moved[at]
        table.is_moved[variable] = False
        for i in range(table.part_begin[variable], table.part_begin[variable + 1]):
            book(s, &table.parts[table.part_of[i]])
    table.moved_count = 0
