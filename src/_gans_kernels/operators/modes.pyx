"""The drawing, mutation and repair of modes."""

from libc.math cimport INFINITY

from ..base.rng cimport below, uniform
from ..network.modes cimport budget_excess, budget_excess_with, set_mode
from ..network.network cimport Modes

cdef enum:
    CANDIDATES = 12  # changes that one step of a repair compares
    ESCAPES = 6      # random changes, where no change helps

cdef struct ModeChange:
    index_t activity  # -1 for none
    index_t mode


cdef inline ModeChange any_change(const Graph* graph, const Schedule* schedule,
                                  Rng* rng) noexcept nogil:
    cdef index_t j = below(rng, graph.size), first = graph.modes.begin[j]
    cdef index_t others = graph.modes.begin[j + 1] - first - 1, mode = first + below(rng, others)
    return ModeChange(j if others else -1, mode + (mode >= schedule.mode[j]))


cdef void draw_modes(const Graph* graph, Schedule* schedule, const double* price, double noise,
                     Rng* rng) noexcept nogil:
    cdef double least, noisy, floor
    cdef index_t j, mode, chosen
    for j in range(graph.size):
        least, chosen, floor = INFINITY, graph.modes.begin[j], 0
        for mode in range(chosen, graph.modes.begin[j + 1]):
            floor = max(floor, 1e-6 * abs(price[mode]))
        for mode in range(graph.modes.begin[j], graph.modes.begin[j + 1]):
            noisy = price[mode] + (abs(price[mode]) + floor + 1e-9) * noise * uniform(rng)
            if noisy < least:
                least, chosen = noisy, mode
        set_mode(graph, schedule, j, chosen)


cdef index_t change_mode(const Graph* graph, Schedule* schedule, const double* price, int draws,
                         Rng* rng) noexcept nogil:
    cdef ModeChange best = ModeChange(-1, 0), change
    cdef double least = INFINITY, rise
    cdef int _
    for _ in range(draws):
        change = any_change(graph, schedule, rng)
        if change.activity >= 0:
            rise = price[change.mode] - price[schedule.mode[change.activity]]
            if rise < least:
                least, best = rise, change
    if best.activity >= 0:
        set_mode(graph, schedule, best.activity, best.mode)
    return best.activity


cdef inline ModeChange best_saving(const Graph* graph, const Schedule* schedule,
                                   const double* price, index_t protected, double excess,
                                   Rng* rng) noexcept nogil:
    """Of the next few changes that lessen the overspending, the one that costs least for its gain.
    """
    cdef const Modes* table = &graph.modes
    cdef ModeChange best = ModeChange(-1, 0)
    cdef double least = INFINITY, gain, loss
    cdef index_t j = below(rng, graph.size), mode
    cdef int seen = 0, _
    for _ in range(graph.size):
        for mode in range(table.begin[j], table.begin[j + 1] if j != protected else 0):
            gain = excess - budget_excess_with(table, schedule, j, mode)
            if gain > 0:
                loss = (price[mode] - price[schedule.mode[j]] + 1e-3) * (0.5 + uniform(rng)) / gain
                seen += 1
                if loss < least:
                    least, best = loss, ModeChange(j, mode)
        if seen >= CANDIDATES:
            break
        j = j + 1 if j + 1 < graph.size else 0
    return best


cdef bint repair_budgets(const Graph* graph, Schedule* schedule, const double* price,
                         index_t protected, Rng* rng) noexcept nogil:
    cdef double excess
    cdef int escapes = 0, _
    cdef ModeChange change
    for _ in range(graph.size + 4 * ESCAPES):
        excess = budget_excess(&graph.modes, schedule)
        if excess == 0:
            return True
        change = best_saving(graph, schedule, price, protected, excess, rng)
        if change.activity < 0:
            if escapes == ESCAPES:
                return False
            change, escapes = any_change(graph, schedule, rng), escapes + 1
        if change.activity >= 0:
            set_mode(graph, schedule, change.activity, change.mode)
    return budget_excess(&graph.modes, schedule) == 0
