# The clause database, in an arena of fixed size, with two watched literals for each clause.

cdef enum:
    HEADER = 2      # words before a clause's literals
    CORE_LBD = 3   # clauses up to this LBD are the last to be deleted
    MORE_CLAUSES = 300  # the growth of the limit after each `reduce_db`


cdef inline Clause* clause_at(const State* s, int at) noexcept nogil:
    return <Clause*>(s.clauses.words + at)


cdef inline Literal* literals_at(const State* s, int at) noexcept nogil:
    return s.clauses.words + at + HEADER


cdef bint grow_watch_list(State* s, Watchers* watchers) noexcept nogil:
    cdef Clauses* clauses = &s.clauses
    cdef int room = max(4, 2 * watchers.room)
    if clauses.used_watchers + room > clauses.most_watchers:
        s.has_overflowed = True
        return False
    memcpy(clauses.watchers + clauses.used_watchers, clauses.watchers + watchers.begin,
           watchers.size * sizeof(Watcher))
    watchers.begin, watchers.room = clauses.used_watchers, room
    clauses.used_watchers += room
    return True


cdef inline void add_watch(State* s, Literal watched, Watcher watcher) noexcept nogil:
    cdef Watchers* watchers = &s.clauses.lists[bucket_of(s, negation(watched))]
    if likely(watchers.size < watchers.room) or grow_watch_list(s, watchers):
        s.clauses.watchers[watchers.begin + watchers.size] = watcher
        watchers.size += 1


cdef int add_clause(State* s, const Literal* literals, int size, int lbd,
                    int64_t used) noexcept nogil:
    """There must be room. The literals may lie further on in the arena."""
    cdef int at = s.clauses.used_words
    cdef Literal* own = literals_at(s, at)
    memmove(own, literals, size * sizeof(Literal))
    clause_at(s, at)[0] = Clause(size, lbd, used)
    s.clauses.used_words += HEADER + size
    s.clauses.count += lbd > 0
    add_watch(s, own[0], Watcher(own[1], at))
    add_watch(s, own[1], Watcher(own[0], at))
    return at


cdef inline bint propagate_watches(State* s, Watchers* watchers, int falling) noexcept nogil:
    """Visits the clauses of a bucket, in which literals of the view `falling` may have failed."""
    cdef Watcher* kept = s.clauses.watchers + watchers.begin
    cdef Watcher* next_up = kept
    cdef Watcher* end = kept + watchers.size
    cdef Watcher watcher
    cdef Literal* literals
    cdef Literal own
    cdef int size, other
    cdef bint is_consistent = True
    s.work += watchers.size >> 2
    while next_up < end and is_consistent:
        watcher = kept[0] = next_up[0]
        next_up, kept = next_up + 1, kept + 1
        if holds(s, watcher.blocker):
            continue
        literals = literals_at(s, watcher.clause)
        own = literals[0] if view_of(literals[0]) == falling else literals[1]
        (kept - 1).blocker = watcher.blocker = literals[0] ^ literals[1] ^ own
        if holds(s, watcher.blocker) or not fails(s, own):
            continue
        size, other = clause_at(s, watcher.clause).size, 2
        while other < size and fails(s, literals[other]):
            other += 1
        if other < size:
            literals[0], literals[1], literals[other] = watcher.blocker, literals[other], own
            add_watch(s, literals[1], watcher)
            kept -= 1
        else:
            is_consistent = enqueue(s, watcher.blocker, Reason(CLAUSE, watcher.clause, 0, 0))
    while next_up < end:
        kept[0], kept, next_up = next_up[0], kept + 1, next_up + 1
    watchers.size -= <int>(end - kept)
    return is_consistent


cdef inline int64_t clause_rank(const Clause* clause) noexcept nogil:
    return clause.used + (<int64_t>(clause.lbd <= CORE_LBD) << 60)


cdef int compare_ranks(const void* a, const void* b) noexcept nogil:
    cdef int64_t first = (<const int64_t*>a)[0], second = (<const int64_t*>b)[0]
    return (first > second) - (first < second)


cdef int64_t median_rank(State* s) noexcept nogil:
    cdef int64_t* ranks = <int64_t*>s.clauses.watchers  # the watches are rebuilt next
    cdef int count = 0, at = 0
    while at < s.clauses.used_words:
        ranks[count] = clause_rank(clause_at(s, at))
        count += clause_at(s, at).lbd > 0
        at += HEADER + clause_at(s, at).size
    qsort(ranks, count, sizeof(int64_t), compare_ranks)
    return ranks[count // 2] if count else 0


cdef bint reduce_db(State* s) noexcept nogil:
    """At the root, deletes half of the learnt clauses, and the decided literals of the rest."""
    cdef int64_t middle = median_rank(s)
    cdef int end = s.clauses.used_words, at = 0, size, i
    cdef Literal* literals
    cdef Clause clause
    memset(s.clauses.lists, 0, s.buckets * sizeof(Watchers))
    s.clauses.used_words = s.clauses.used_watchers = s.clauses.count = 0
    s.work += (end + s.buckets) >> 3
    while at < end:
        clause, literals = clause_at(s, at)[0], literals_at(s, at)
        at, size = at + HEADER + clause.size, 0
        if clause.lbd and clause_rank(&clause) <= middle:
            continue
        for i in range(clause.size):
            if holds(s, literals[i]):
                break
            literals[size] = literals[i]
            size += not fails(s, literals[i])
        else:
            if size > 1:
                add_clause(s, literals, size, clause.lbd, clause.used)
            elif not (size and enqueue(s, literals[0], Reason(DECISION, 0, 0, 0))):
                return False
    return True
