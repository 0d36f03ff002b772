"""A problem laid out for the kernels, in both directions."""

cimport cython

from ..base.common cimport BACKWARD, FORWARD, NEVER
from ..base.system cimport gans_has_avx2
from ..base.vector cimport gans_highest_bit

include "arcs.pxi"
include "choices.pxi"
include "packing.pxi"

cdef bint HAS_AVX2 = gans_has_avx2()


def cpu_paths():
    """The resource profiles that this machine can run, fastest first."""
    return ["avx2"] * HAS_AVX2 + ["portable", "breakpoints"]


cdef tick_t* copy_values(Memory memory, const tick_t[::1] values) except NULL:
    cdef Py_ssize_t count = values.shape[0]
    return <tick_t*>memory.copy(&values[0] if count else NULL, count, sizeof(tick_t))


cdef index_t* copy_indices(Memory memory, const tick_t[::1] values) except NULL:
    cdef index_t* indices = <index_t*>memory.take(values.shape[0], sizeof(index_t))
    cdef Py_ssize_t i
    for i in range(values.shape[0]):
        indices[i] = <index_t>values[i]
    return indices


cdef list_demands(Graph* graph, Memory memory, const amount_t[:, ::1] demands):
    cdef int j, k, count = 0
    for j in range(graph.cards):
        for k in range(graph.resources):
            count += demands[j, k] > 0
    graph.use_begin = <index_t*>memory.take(graph.cards + 1, sizeof(index_t))
    graph.use_resource = <index_t*>memory.take(count, sizeof(index_t))
    graph.use_amount = <amount_t*>memory.take(count, sizeof(amount_t))
    count = 0
    for j in range(graph.cards):
        for k in range(graph.resources):
            if demands[j, k] > 0:
                graph.use_resource[count], graph.use_amount[count] = k, demands[j, k]
                count += 1
        graph.use_begin[j + 1] = count


cdef tuple take_calendar(Graph* graph, Memory memory, calendar):
    """Returns the arrays that it borrows."""
    cdef const tick_t[::1] times = calendar.times, levels = calendar.levels
    moments = calendar.moments()
    graph.step_begin = copy_indices(memory, calendar.begin)
    if times.shape[0]:
        graph.step_time, graph.step_level = &times[0], &levels[0]
    graph.peak = copy_values(memory, calendar.peaks())
    graph.moments, graph.moment = len(moments), copy_values(memory, moments)
    return times, levels


@cython.final
cdef class Network:
    """`problem` is a `gans_core.search.problem.Problem`, whose arrays must be valid.

    `path` is a wish. A problem that slots cannot hold gets breakpoints.
    """

    def __init__(self, problem, str path):
        cdef Graph* graph = &self.graph
        cdef Memory memory = Memory()
        cdef int direction
        if path not in cpu_paths():
            raise ValueError(f"this machine has no CPU path {path!r}")
        self.memory = memory
        durations, demands = problem.cards()
        graph.size, (graph.cards, graph.resources) = len(problem.durations), demands.shape
        graph.span, graph.horizon = problem.span, problem.horizon
        graph.duration = copy_values(memory, durations)
        graph.topological = copy_indices(memory, problem.topological)
        graph.views[FORWARD].boundary = graph.size
        for direction in range(2):
            graph.views[direction].boundary_count = len(problem.boundaries[direction].lengths)
        graph.views[BACKWARD].boundary = graph.size + 2 * graph.views[FORWARD].boundary_count

        choices, ends = problem.choices, (problem.before, problem.after)
        for direction in range(2):
            lags = stretches = longest = None
            if choices is not None and choices.stretches.any():
                lags, longest = choices.lags, choices.longest()
                stretches = (choices.mirrored() if direction else choices).stretches
            link(graph, memory, direction, ends[direction], ends[1 - direction], problem.gaps, lags,
                 stretches, longest)
        find_heads_and_tails(graph, memory, problem.heads, problem.tails)
        if problem.dues is not None:
            copy_dues(graph, memory, problem.card_dues(), problem.pressed())
        if choices is not None:
            copy_choices(graph, memory, choices, graph.cards - len(choices.durations))
        list_demands(graph, memory, demands)
        self.steps = take_calendar(graph, memory, problem.calendar)
        if path != "breakpoints" and pack_slots(graph, memory):
            self.path, self.module = path, f"path_{path}"
        else:
            pack_breakpoints(graph, memory)
            has_avx2 = path != "portable" and HAS_AVX2
            self.path, self.module = "breakpoints", "path_breakpoints" + "_avx2" * has_avx2

    @property
    def critical_path(self):
        return self.graph.critical_path

    @property
    def has_modes(self):
        return has_modes(&self.graph)
