# Time-table propagation of the cumulative resources, with explanations at single points of time.


cdef inline int segment_at(const WordProfile* profile, tick_t time) noexcept nogil:
    cdef int low = 0, count = profile.count, half
    if profile.is_dense:
        return <int>time
    while count > 1:
        half = count >> 1
        low = low + half if profile.segments[low + half].time <= time else low
        count -= half
    return low


cdef void count_breakpoint(WordProfile* profile, tick_t time, int change) noexcept nogil:
    """Adds or removes one reference to the breakpoint at this time, which exists while it has any.
    """
    cdef int at = segment_at(profile, time)
    cdef Segment* segment = &profile.segments[at]
    if segment.time < time:
        memmove(segment + 1, segment, (profile.count - at) * sizeof(Segment))
        segment[1].time, segment[1].ends = time, 1
        profile.count += 1
    elif segment.ends + change:
        segment.ends += change
    else:
        profile.count -= 1
        memmove(segment, segment + 1, (profile.count - at) * sizeof(Segment))


cdef inline void add_demand(WordProfile* profile, tick_t since, tick_t until, uint64_t demand,
                            uint64_t* guards) noexcept nogil:
    """Takes the demand between these times, or gives it back if `since` is the later."""
    cdef Segment* segment
    if since == until:
        return
    if since < until:
        profile.since, profile.until = min(profile.since, since), max(profile.until, until)
    else:
        since, until, demand = until, since, -demand
    segment = &profile.segments[segment_at(profile, since)]
    while segment.time < until:
        segment.room -= demand
        guards[0] &= segment.room
        segment += 1


cdef inline int demand_view(const State* s, const Task* task, int resource) noexcept nogil:
    return 2 * s.timetable.amounts[<size_t>task.activity * s.graph.resources + resource]


cdef uint64_t least_demand(const State* s, const Task* task) noexcept nogil:
    cdef const Packing* packing = &s.graph.packing
    cdef const WordProfile* profile = &s.timetable.profiles[task.profile]
    cdef uint64_t demand = task.demand
    cdef int k
    for k in range(profile.resource_begin, profile.resource_end):
        if demand_view(s, task, k):
            demand += <uint64_t>(
                lower_bound(s, demand_view(s, task, k)) - field_of(packing, demand, k)
            ) << packing.shift[k]
    return demand


cdef inline amount_t field_of(const Packing* packing, uint64_t word, int k) noexcept nogil:
    return (word >> packing.shift[k]) & ((1ULL << packing.bits[k]) - 1)


cdef inline int overloaded_resource(const State* s, const WordProfile* profile,
                                    uint64_t room) noexcept nogil:
    """The first resource whose guard bit is cleared."""
    cdef int bit = gans_lowest_bit(~room & profile.guards), k = profile.resource_begin
    while s.graph.packing.shift[k] + s.graph.packing.bits[k] != bit:
        k += 1
    return k


cdef inline bint update_compulsory_part(State* s, Task* task) noexcept nogil:
    """Updates a task's compulsory part. Of the old and the new part, one contains the other."""
    cdef WordProfile* profile = &s.timetable.profiles[task.profile]
    cdef tick_t old_begin = task.last_start, old_end = task.first_finish
    cdef tick_t begin = upper_bound(s, task.start), end = lower_bound(s, task.finish) + task.offset
    cdef uint64_t demand = least_demand(s, task) if task.demand_varies else task.demand
    cdef uint64_t guards = profile.guards
    cdef bint had = old_begin < old_end, has = begin < end, stays = had and has
    task.first_start, task.last_start = lower_bound(s, task.start), begin
    task.first_finish, task.last_finish = end, upper_bound(s, task.finish) + task.offset
    if has and not profile.is_dense:
        if not (stays and begin == old_begin):
            count_breakpoint(profile, begin, 1)
        if not (stays and end == old_end):
            count_breakpoint(profile, end, 1)
    if stays and demand == task.demand:
        add_demand(profile, begin, old_begin, demand, &guards)
        add_demand(profile, old_end, end, demand, &guards)
    else:
        if had:
            add_demand(profile, old_end, old_begin, task.demand, &guards)
        if has:
            add_demand(profile, begin, end, demand, &guards)
    task.demand = demand
    if had and not profile.is_dense:
        if not (stays and begin == old_begin):
            count_breakpoint(profile, old_begin, -1)
        if not (stays and end == old_end):
            count_breakpoint(profile, old_end, -1)
    return guards == profile.guards


cdef bint report_overload(State* s, int at) noexcept nogil:
    """Sets the conflict that this task's compulsory part has caused, in the middle of its segment.
    """
    cdef const Task* task = &s.timetable.tasks[at]
    cdef const WordProfile* profile = &s.timetable.profiles[task.profile]
    cdef const Segment* segment = &profile.segments[segment_at(profile, task.last_start)]
    while segment.room & profile.guards == profile.guards:
        segment += 1
    cdef tick_t time = (segment.time + segment[1].time) >> 1
    return set_conflict(s,
                        Reason(TIMETABLE, at, time, overloaded_resource(s, profile, segment.room)))


cdef inline bint may_push(const State* s, Task* task, const WordProfile* profile) noexcept nogil:
    """A task can pass each segment only once. If it is pushed more often than that, it is itself
    moving the segments, through a cycle of arcs, and that could go on for as many rounds as there
    are ticks. Skipping a push loses only an inference, because an overload is still a conflict.
    """
    task.pushes = task.pushes + 1 if task.propagation == s.propagations else 1
    task.propagation = s.propagations
    return task.pushes <= profile.count + 4


cdef inline bint push(State* s, int at) noexcept nogil:
    """Raises the earliest start past a segment without room, or else lowers the latest finish."""
    cdef Task* task = &s.timetable.tasks[at]
    cdef const WordProfile* profile = &s.timetable.profiles[task.profile]
    cdef uint64_t demand = task.demand, guards = profile.guards
    cdef tick_t until = min(task.first_finish, task.last_start), since = task.first_start
    cdef const Segment* segment
    cdef Reason why
    if since < until:
        segment = &profile.segments[segment_at(profile, until - 1)]
        while (segment.room - demand) & guards == guards and segment.time > since:
            segment -= 1
        if (segment.room - demand) & guards != guards and may_push(s, task, profile):
            until = min(segment[1].time, task.first_finish)
            why = Reason(TIMETABLE, at, until - 1,
                         overloaded_resource(s, profile, segment.room - demand))
            return enqueue(s, literal(task.start, segment[1].time), why)
    since, until = max(task.first_finish, task.last_start), task.last_finish
    if since < until:
        segment = &profile.segments[segment_at(profile, since)]
        while (segment.room - demand) & guards == guards and segment[1].time < until:
            segment += 1
        if (segment.room - demand) & guards != guards and may_push(s, task, profile):
            since = max(segment.time, task.last_start)
            why = Reason(TIMETABLE, at, since,
                         overloaded_resource(s, profile, segment.room - demand))
            return enqueue(s, literal(task.finish ^ 1, task.offset - segment.time), why)
    return True


cdef inline int mark_pending(Timetable* table, int count, int at, bint is_touched) noexcept nogil:
    table.pending[count] = at
    count += is_touched & (not table.is_pending[at])
    table.is_pending[at] |= is_touched
    return count


cdef bint propagate_timetable(State* s) noexcept nogil:
    """Updates the compulsory parts, and pushes each task that moved or overlaps lost capacity."""
    cdef Timetable* table = &s.timetable
    cdef const Task* task
    cdef WordProfile* profile
    cdef tick_t since, until
    cdef int count = 0, variable, i, at
    cdef bint is_consistent = True
    s.work += 2 * table.moved_count
    while table.moved_count and is_consistent:
        variable = table.moved[table.moved_count - 1]
        for i in range(table.task_begin[variable], table.task_begin[variable + 1]):
            at = table.task_of[i]
            count = mark_pending(table, count, at, True)
            if not update_compulsory_part(s, &table.tasks[at]):
                is_consistent = report_overload(s, at)
                break
        else:
            table.is_moved[variable] = False
            table.moved_count -= 1
    for i in range(s.graph.packing.words):
        profile = &table.profiles[i]
        since, until, profile.since, profile.until = profile.since, profile.until, NEVER, 0
        if not (since < until and is_consistent):
            continue
        s.work += (profile.task_end - profile.task_begin) >> 4
        for at in range(profile.task_begin, profile.task_end):
            task = &table.tasks[at]
            if (task.first_start - until) & (since - task.last_finish) & (
                task.first_finish - task.last_finish | task.first_start - task.last_start
            ) < 0:
                count = mark_pending(table, count, at,
                                     (since < task.first_finish) | (task.last_start < until))
    for i in range(count):
        table.is_pending[table.pending[i]] = False
        is_consistent = is_consistent and push(s, table.pending[i])
    return is_consistent


cdef void restore_timetable(State* s) noexcept nogil:
    """Brings the compulsory parts up to date after a backjump."""
    cdef Timetable* table = &s.timetable
    cdef int variable, i, at
    for at in range(table.moved_count):
        variable = table.moved[at]
        table.is_moved[variable] = False
        for i in range(table.task_begin[variable], table.task_begin[variable + 1]):
            update_compulsory_part(s, &table.tasks[table.task_of[i]])
    table.moved_count = 0
