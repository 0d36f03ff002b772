"""Lazy clause generation (Schutt, Feydy, Stuckey and Wallace, 2011). state.pxd has the layout."""

cimport cython
from libc.stdint cimport int64_t, uint64_t, uint8_t
from libc.stdlib cimport qsort
from libc.string cimport memcpy, memmove, memset

from ..base.common cimport FORWARD, NEVER, amount_t, likely, tick_t
from ..base.memory cimport Memory
from ..base.rng cimport scramble
from ..base.vector cimport gans_highest_bit, gans_lowest_bit
from ..base.timer cimport WORK_PER_CHECK, Timer, should_stop
from ..network.network cimport ActivityData, Graph, Network, Packing, has_modes, last_not_after
from .state cimport (
    ARC, BOTH, BUDGET, CLAUSE, CYCLE, DECISION, FIRST_START, FORBIDDEN_SET, MAKESPAN, ONE,
    TARDINESS, TIMETABLE, TRUE, VIEW_BITS, Analysis, Branching, Bucket, Clause, Clauses, DueDate,
    ForbiddenSets, HalfReifiedArc, Literal, Precedence, Reason, Removed, Segment, State, Tardiness,
    Task, Timetable, TrailEntry, User, ViewData, Watcher, Watchers, WordProfile,
)

include "trail.pxi"
include "clauses.pxi"
include "timetable.pxi"
include "tardiness.pxi"
include "propagators.pxi"
include "forbidden_sets.pxi"
include "branching.pxi"
include "analysis.pxi"
include "building.pxi"

MOST_VARIABLES = ONE // 2
MOST_TIME = 2**42  # so that a time plus a lag still fits in a literal
STATUSES = ("unknown", "satisfiable", "assumptions fail", "unsatisfiable")

cdef enum:
    RESTART = 100  # conflicts, multiplied by the terms of Luby's sequence


@cython.final
cdef class LcgSolver:
    """Seeks a schedule within limits on the makespan and the tardiness. What it learns holds for
    all lower limits.

    `network` must be that of the model's problem, on breakpoints.
    """

    def __cinit__(self, model, Network network not None, Timer timer not None):
        cdef State* s = &self.state
        cdef Memory memory = Memory()
        cdef int view
        if network.path != "breakpoints" or len(model.lows) > MOST_VARIABLES:
            raise ValueError("the model does not fit")
        self.network, self.memory, self.timer, s.graph = network, memory, timer, &network.graph
        self.runs, self.luby, s.branching.increment = 1, 1, 1
        self.restart_at, s.stop_check = RESTART, timer.stop_check(False)
        build_trail(s, memory, model.lows, model.highs)
        self.assumptions = <Literal*>memory.allocate(s.views, sizeof(Literal))
        s.branching.guide = <tick_t*>memory.allocate(s.views // 2, sizeof(tick_t))
        s.branching.order = <int*>memory.allocate(s.views // 2, sizeof(int))
        s.branching.is_time = <uint8_t*>memory.allocate(s.views // 2, 1)
        for view in (*model.starts.tolist(), *model.finishes.tolist()):
            s.branching.is_time[view] = True
        s.forbidden_sets.first_variable = model.precedences.start
        s.forbidden_sets.most_variables = len(model.precedences)
        s.until_cycle_check = s.cycle_interval = s.views - 2 * len(model.precedences)
        for view in range(s.views):
            self.is_unsatisfiable |= lower_bound(s, view) > upper_bound(s, view)
        if self.is_unsatisfiable:
            return
        build_arcs(s, memory, model.arcs)
        build_timetable(s, memory, model)
        if model.precedences:
            build_forbidden_sets(s, memory, model)
        build_buckets(s, memory, model.mean_duration)
        build_clauses(s, memory, model.clauses)
        s.budgets.count, s.budgets.first_view = len(model.costs), 2 * model.first_cost
        s.budgets.costs = copy_variables(memory, model.costs.ravel())
        if model.tardiness:
            build_tardiness(s, memory, model)
        requeue_all(s)
        drop_inactive_arcs(s)
        self.is_unsatisfiable = not reduce_db(s)

    @property
    def conflicts(self):
        return self.state.conflicts

    @property
    def work(self):
        """A count of its steps, each about as long as the placement of an activity."""
        return self.state.work

    def least(self, int variable):
        """Its lower bound, among the schedules within the limits."""
        cdef const State* s = &self.state
        self._check_one(variable)
        return value_of(low_before(s, 2 * variable, s.level_begin[0] if s.level else s.size))

    def restrict(self, int variable, tick_t low, tick_t high):
        """Tightens a variable's bounds permanently. Both must be from -1 to MOST_TIME."""
        cdef State* s = &self.state
        cdef Reason given = Reason(DECISION, 0, 0, 0)
        self._check_one(variable)
        cancel_until(&self.state, 0)
        self.is_unsatisfiable = self.is_unsatisfiable or not (
            enqueue(s, literal(2 * variable, low), given)
            and enqueue(s, literal(2 * variable + 1, -high), given)
        )

    def restrict_tardiness(self, int64_t most):
        """Lowers the limit on the total weighted tardiness permanently."""
        cdef Tardiness* own = &self.state.tardiness
        cancel_until(&self.state, 0)
        own.most, own.is_stale = min(own.most, most), own.view

    def assume(self, const tick_t[::1] variables, const tick_t[::1] highs,
               const tick_t[::1] lows=None):
        """Until the next call, these variables are at most these values, and at least those."""
        cdef int count = variables.shape[0], i
        self._check(variables)
        cancel_until(&self.state, 0)
        self.assumption_count = count if lows is None else 2 * count
        for i in range(count):
            self.assumptions[i] = literal(2 * variables[i] + 1, -highs[i])
            if lows is not None:
                self.assumptions[count + i] = literal(2 * variables[i], lows[i])

    def set_phases(self, const tick_t[::1] guide, const tick_t[::1] order, bint is_guided):
        """Sets the values that decisions prefer, and the order in which a schedule is completed."""
        cdef Branching* branching = &self.state.branching
        cdef int i
        self._check(order)
        if guide.shape[0] != self.state.views // 2:
            raise ValueError("there must be one value for each variable")
        memcpy(branching.guide, &guide[0], guide.shape[0] * sizeof(tick_t))
        evaluate_precedences(&self.state, 0)
        branching.order_size, branching.cursor, branching.is_guided = order.shape[0], 0, is_guided
        for i in range(order.shape[0]):
            branching.order[i] = order[i]

    def branch_on_forbidden_sets(self, bint is_active):
        """Chooses between that and branching on start times, if the model has precedences."""
        cdef State* s = &self.state
        if s.forbidden_sets.table != NULL and is_active != s.forbidden_sets.is_active:
            cancel_until(s, 0)
            restore_var_order(&s.branching, -1)
            s.forbidden_sets.is_active = is_active

    def write_values(self, tick_t[::1] values):
        """Writes the values of the schedule that was just found."""
        cdef int x
        for x in range(min(values.shape[0], self.state.views // 2)):
            values[x] = lower_bound(&self.state, 2 * x)

    def search(self, int64_t conflicts, int64_t work):
        """Goes on for at most this many more conflicts and this much work. Returns one of STATUSES.

        It heeds the time limit but not Ctrl-C, so it may run on any thread, and calls should be
        short.
        """
        cdef Status status = UNSATISFIABLE
        if not self.is_unsatisfiable:
            self.state.stop_check.stopped = False
            with nogil:
                status = self._search(self.state.conflicts + conflicts, self.state.work + work)
        self.is_unsatisfiable = status == UNSATISFIABLE
        return STATUSES[status]

    cdef _check(self, const tick_t[::1] variables):
        cdef int i
        for i in range(variables.shape[0]):
            self._check_one(max(i, variables[i]) if variables[i] >= 0 else -1)

    cdef _check_one(self, int64_t variable):
        if not 0 <= variable < self.state.views // 2:
            raise ValueError("the variables do not match the model")

    cdef Status _search(self, int64_t last_conflict, int64_t last_work) noexcept nogil:
        cdef State* s = &self.state
        cdef Propagation outcome
        cdef Literal decision
        cdef int level, lbd
        s.work_limit = last_work
        while s.conflicts < last_conflict and s.work < last_work and not is_out_of_time(s):
            outcome = propagate(s)
            if outcome == PAUSED:
                break
            s.propagations, s.until_cycle_check = s.propagations + 1, s.cycle_interval
            if outcome == CONFLICT:
                pass
            elif s.has_overflowed or (s.level == 0 and s.clauses.count > s.clauses.most):
                if not self._simplify():
                    return UNSATISFIABLE
            elif s.conflicts >= self.restart_at:
                self._plan_restart()
                cancel_until(s, self.assumption_count > 0 and s.clauses.count <= s.clauses.most)
            elif s.level == 0 and self.assumption_count:
                clear_trail(s)
                if not self._assume():
                    cancel_until(&self.state, 0)
                    return ASSUMPTIONS_FAIL
            else:
                if s.level == 0:
                    clear_trail(s)
                outcome = next_decision(s, &decision)
                if outcome == FIXPOINT:
                    if decision == TRUE:
                        return SATISFIABLE
                    new_decision_level(s)
                    unchecked_enqueue(s, decision, Reason(DECISION, 0, 0, 0))
            if outcome == CONFLICT:
                s.conflicts += 1
                level = explain_conflict(s) if s.level else 0
                if level <= (self.assumption_count > 0):
                    cancel_until(&self.state, 0)
                    return ASSUMPTIONS_FAIL if level else UNSATISFIABLE
                if lbd := learn(s, level):
                    self.lbd += (lbd - self.lbd) / min(s.conflicts, 500)
                if s.clauses.used_words + s.views + HEADER > s.clauses.most_words:
                    s.has_overflowed = True
        return UNKNOWN

    cdef bint _assume(self) noexcept nogil:
        """All assumptions are made on the first level, so a conflict there refutes them."""
        cdef int i
        new_decision_level(&self.state)
        for i in range(self.assumption_count):
            if not enqueue(&self.state, self.assumptions[i], Reason(DECISION, 0, 0, 0)):
                return False
        return True

    cdef void _plan_restart(self) noexcept nogil:
        if self.runs & -self.runs == self.luby:
            self.runs, self.luby = self.runs + 1, 1
        else:
            self.luby *= 2
        self.restart_at = self.state.conflicts + RESTART * self.luby

    cdef bint _simplify(self) noexcept nogil:
        cdef State* s = &self.state
        cancel_until(&self.state, 0)
        if s.has_overflowed:
            s.has_overflowed, s.conflicts = False, s.conflicts + 1  # so that a limit is reached
            requeue_all(s)
        else:
            s.clauses.most += MORE_CLAUSES
        drop_inactive_arcs(s)
        return reduce_db(s)
