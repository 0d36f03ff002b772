"""First lists and mutations that treat each due date's activities as one project."""

cimport cython
from libc.stdlib cimport qsort

from ..base.common cimport FORWARD
from ..base.ranking cimport compare_ranked
from ..base.rng cimport below, uniform
from ..base.vector cimport gans_highest_bit
from ..network.network cimport ActivityData

cdef double WORK_NOISE = 1.0
cdef double START_NOISE = 2.0  # in mean durations
cdef double SOONER = 0.6       # the share of the shifts that go to the left


cdef inline tick_t finish_of(const Schedule* schedule, index_t j) noexcept nogil:
    return schedule.start[j] + schedule.duration[j]


@cython.final
cdef class Projects:
    def __cinit__(self, ActivityLists lists not None):
        cdef const Graph* graph = lists.graph
        cdef const ActivityData* activities = graph.views[FORWARD].activities
        cdef int j, own
        self.lists, self.graph, self.memory = lists, graph, Memory()
        self.projects = <Ranked*>self.memory.allocate(graph.due_count, sizeof(Ranked))
        self.work = <double*>self.memory.allocate(graph.size, sizeof(double))
        self.span = <tick_t*>self.memory.allocate(graph.size, sizeof(tick_t))
        self.offset = <double*>self.memory.allocate(graph.size, sizeof(double))
        for j in range(graph.size):
            own = graph.project_of[j]
            if own >= 0:
                self.span[own] = max(
                    self.span[own], activities[own].head + graph.duration[own] - activities[j].head
                )

    cdef void draw(self, Schedule* schedule, const float* work_content, Rng* rng) noexcept nogil:
        """Projects go by work over weight, with noise, as Smith's rule has it for one machine. Each
        is put off by a share of the lengths of those before it. With a small share, the latest
        starts for the due dates decide instead.
        """
        cdef const Graph* graph = self.graph
        cdef tick_t* keys = self.lists.keys
        cdef double noise = WORK_NOISE * uniform(rng), share = uniform(rng), time = 0, factor, key
        cdef tick_t largest = 0
        cdef int i, j, own
        for j in range(graph.size):
            self.work[j] = 0
        for j in range(graph.size):
            if graph.project_of[j] >= 0:
                self.work[graph.project_of[j]] += work_content[j]
        for i in range(graph.due_count):
            own, factor = graph.with_due_date[i], 1 + 0.5 * noise * (uniform(rng) - 0.5)
            self.projects[i] = Ranked(self.work[own] / graph.weight[own] * factor * factor, own)
        qsort(self.projects, graph.due_count, sizeof(Ranked), compare_ranked)
        for i in range(graph.due_count):
            own = self.projects[i].activity
            self.offset[own], time = time, time + share * self.span[own]
        noise = START_NOISE * graph.span / graph.size
        for i in range(graph.size):
            j = schedule.activity_list[i] = graph.topological[i]
            key = graph.latest_for_due[j] + noise * uniform(rng)
            key += time if graph.project_of[j] < 0 else self.offset[graph.project_of[j]]
            if graph.deadline != NULL:
                key = min(key, <double>graph.latest[j])
            keys[j] = <tick_t>max(0.0, min(key, 1e18))
            largest = max(largest, keys[j])
        self.lists.sort(schedule.activity_list, keys, largest)
        self.lists.make_topological(schedule)

    cdef void shift_one(self, Schedule* schedule, Rng* rng) noexcept nogil:
        """Each order of magnitude, up to half the makespan, is equally likely."""
        cdef int bits = below(rng, gans_highest_bit(schedule.makespan | 2))
        cdef tick_t shift = <tick_t>((1 + uniform(rng)) * (<tick_t>1 << bits))
        cdef index_t project = self.graph.with_due_date[below(rng, self.graph.due_count)]
        self._shift(schedule, project, -shift if uniform(rng) < SOONER else shift)

    cdef void swap_two(self, Schedule* schedule, Rng* rng) noexcept nogil:
        """A project changes places with the nearest of a few others."""
        cdef const index_t* due = self.graph.with_due_date
        cdef index_t one = due[below(rng, self.graph.due_count)], another = one, other
        cdef tick_t shift = 0, distance
        cdef int _
        for _ in range(3):
            other = due[below(rng, self.graph.due_count)]
            distance = finish_of(schedule, other) - finish_of(schedule, one)
            if distance and (not shift or distance * <double>distance < shift * <double>shift):
                another, shift = other, distance
        self._shift(schedule, one, shift)
        self._shift(schedule, another, -shift)

    cdef void _shift(self, Schedule* schedule, index_t project, tick_t shift) noexcept nogil:
        cdef int j
        for j in range(self.graph.size):
            schedule.start[j] += shift if self.graph.project_of[j] == project else 0
