"""The paper's crossovers A and B, and the window crossover."""

cimport cython
from libc.stdint cimport uint64_t
from libc.string cimport memcpy, memset

from ..base.common cimport LOAD_GROUP, better, copy_list, copy_modes, copy_schedule
from ..base.rng cimport below
from ..network.modes cimport inherit_modes
from ..network.network cimport View, gap_of
from .genes cimport find_dense_genes


cdef inline void inherit_direction_and_modes(Schedule* child, const Schedule* a,
                                             const Schedule* b) noexcept nogil:
    child.direction, child.anchor = a.direction, min(a.anchor, b.anchor)
    copy_modes(child, b)


cdef inline int count_before(const Schedule* schedule, tick_t time, int size) noexcept nogil:
    """How many activities start before `time`."""
    cdef const tick_t* start = schedule.start
    cdef uint64_t count = 0
    cdef int j
    # Vectors count faster than a binary search finds, and they load starts that are needed next.
    for j in range(size):
        count += <uint64_t>(start[j] - time) >> 63
    return <int>count


cdef inline index_t* append_starting_from(index_t* to, const index_t* source, const index_t* stop,
                                          const tick_t* start, tick_t time) noexcept nogil:
    """Appends those that start at `time` or later. May write one entry past them."""
    cdef index_t some[LOAD_GROUP]
    cdef Py_ssize_t is_late[LOAD_GROUP]
    cdef int i
    # Each is written and then counted or not, because a branch here would be unpredictable.
    while stop - source >= LOAD_GROUP:
        for i in range(LOAD_GROUP):
            some[i], is_late[i] = source[i], start[source[i]] >= time
        for i in range(LOAD_GROUP):
            to[0] = some[i]
            to += is_late[i]
        source += LOAD_GROUP
    while source < stop:
        to[0] = source[0]
        to, source = to + (start[source[0]] >= time), source + 1
    return to


cdef void cross_window(Schedule* child, const Schedule* donor, const Schedule* host, tick_t since,
                       tick_t until, const Graph* graph) noexcept nogil:
    cdef int size = graph.size
    cdef int kept = count_before(host, since, size), given = count_before(donor, until, size)
    cdef index_t* end = child.activity_list + kept
    inherit_direction_and_modes(child, donor, host)
    memcpy(child.activity_list, host.activity_list, kept * sizeof(index_t))
    end = append_starting_from(end, donor.activity_list, donor.activity_list + given, host.start,
                               since)
    inherit_modes(graph, child, donor, child.activity_list + kept, end - child.activity_list - kept)
    append_starting_from(end, host.activity_list + kept, host.activity_list + size, donor.start,
                         until)


cdef void cross_finishes(Schedule* child, const Schedule* donor, const Schedule* host, tick_t since,
                         tick_t until, const Graph* graph) noexcept nogil:
    """The three parts do not overlap in time, so no finish comes before a predecessor's."""
    cdef tick_t* start = child.start
    cdef tick_t hosts, donors, finish
    cdef index_t j
    copy_list(child, host, graph.size)
    for j in range(graph.mode_slots):
        if host.start[j] + host.duration[j] < until and donor.start[j] + donor.duration[j] >= since:
            inherit_modes(graph, child, donor, &j, 1)
    for j in range(graph.size):
        hosts, donors = host.start[j] + host.duration[j], donor.start[j] + donor.duration[j]
        finish = min(donors, until - 1) if donors >= since else min(hosts, since - 1)
        start[j] = (hosts if hosts >= until else finish) - child.duration[j]


@cython.final
cdef class Crossovers:
    def __cinit__(self, ActivityLists lists not None):
        cdef int size = lists.graph.size
        self.lists, self.graph, self.memory = lists, lists.graph, Memory()
        self.genes[0] = <Gene*>self.memory.allocate(size, sizeof(Gene))
        self.genes[1] = <Gene*>self.memory.allocate(size, sizeof(Gene))
        self.scratch = <index_t*>self.memory.allocate(size, sizeof(index_t))
        self.marked = <uint8_t*>self.memory.allocate(size, 1)

    cdef int pair(self, const Schedule* first, const Schedule* second, const Loads* loads,
                  double threshold) noexcept nogil:
        cdef int side
        self.parents[0], self.parents[1] = first, second
        for side in range(2):
            self.gene_counts[side] = find_dense_genes(
                self.lists, loads, self.parents[side], threshold, self.genes[side], self.scratch
            )
        memset(self.marked, 0, self.graph.size)
        return self.gene_counts[0] + self.gene_counts[1]

    cdef bint _is_untouched(self, int side, const Gene* gene) noexcept nogil:
        """Whether none of the gene's activities is in the child yet."""
        cdef const Schedule* parent = self.parents[side]
        # Genes share no activity, so this one's all come after the last of the one before.
        cdef int first = 0 if gene == self.genes[side] else (gene - 1).last + 1, i
        cdef index_t j
        for i in range(first, gene.last + 1):
            j = parent.activity_list[i]
            if self.marked[j] and parent.start[j] + parent.duration[j] > gene.time:
                return False
        return True

    cdef int _append(self, Schedule* child, int size, const Schedule* parent, int begin,
                     int end) noexcept nogil:
        cdef index_t j
        cdef int had = size, i
        for i in range(begin, end):
            j = parent.activity_list[i]
            if not self.marked[j]:
                child.activity_list[size], self.marked[j] = j, True
                size += 1
        inherit_modes(self.graph, child, parent, child.activity_list + had, size - had)
        return size

    cdef void cross_a(self, Schedule* child) noexcept nogil:
        cdef Gene* gene[2]
        cdef Gene* end[2]
        cdef int copied[2]
        cdef int size = 0, side
        inherit_direction_and_modes(child, self.parents[0], self.parents[1])
        for side in range(2):
            gene[side], end[side] = self.genes[side], self.genes[side] + self.gene_counts[side]
            copied[side] = 0
        while True:
            for side in range(2):
                while gene[side] < end[side] and not self._is_untouched(side, gene[side]):
                    gene[side] += 1
            if gene[0] < end[0] and gene[1] < end[1]:
                side = gene[1].surplus < gene[0].surplus
            elif gene[0] < end[0] or gene[1] < end[1]:
                side = gene[1] < end[1]
            else:
                break
            size = self._append(child, size, self.parents[side], copied[side], gene[side].last + 1)
            copied[side] = gene[side].last + 1
            gene[side] += 1
        side = better(&self.parents[1].cost, &self.parents[0].cost)
        self._append(child, size, self.parents[side], 0, self.graph.size)

    cdef void cross_b(self, Schedule* child, bint mirrored, Rng* rng) noexcept nogil:
        cdef const tick_t* duration
        cdef int size = self.graph.size, begin = size, end = 0, donor = 0, side, i, a
        cdef const View* onward
        cdef Gene densest
        cdef tick_t gap
        cdef bint found = False
        cdef index_t j
        for side in range(2):
            for i in range(self.gene_counts[side]):
                if not found or self.genes[side][i].surplus < densest.surplus:
                    densest, donor, found = self.genes[side][i], side, True
        if found:
            duration = self.parents[donor].duration
            for i in range(densest.last + 1):
                j = self.parents[donor].activity_list[i]
                self.marked[j] = self.parents[donor].start[j] + duration[j] > densest.time
        else:
            self.marked[below(rng, size)] = True

        copy_schedule(child, self.parents[1 - donor], size)
        if mirrored:
            self.lists.mirror_and_sort(child)
        self.lists.repair(child)
        # The paper's outgoing network G_S is all that the gene reaches by arcs with no slack.
        onward = &self.graph.views[1 - child.direction]
        duration = child.duration
        for i in range(size):
            j = child.activity_list[i]
            if self.marked[j]:
                begin, end = min(begin, i), i + 1
                for a in range(onward.begin[j], onward.begin[j + 1]):
                    gap = gap_of(onward, a, duration[onward.before[a]], duration[j])
                    if child.start[j] + duration[j] + gap == child.start[onward.before[a]]:
                        self.marked[onward.before[a]] = True
        self.span_begin, self.span_end = begin, end
