"""Lazy clause generation, after Schutt, Feydy, Stuckey and Wallace. state.pxd has the layout."""

cimport cython
from libc.stdint cimport int64_t, uint8_t, uint64_t
from libc.stdlib cimport qsort
from libc.string cimport memcpy, memmove, memset

from ..base.common cimport FORWARD, NEVER, amount_t, likely, tick_t
from ..base.memory cimport Memory
from ..base.rng cimport scramble
from ..base.vector cimport gans_highest_bit, gans_lowest_bit
from ..base.watch cimport WORK_PER_LOOK, Watch, should_halt
from ..network.network cimport Card, Graph, Network, Packing, has_modes, last_not_after
from .state cimport (
    ARC, BOTH, BUDGET, CLAUSE, CYCLE, DECISION, END, FIRST_START, FORBIDDEN_SET, LOAD, ONE, TRUE,
    VIEW_BITS, Analysis, Branching, Bucket, Change, Clause, Clauses, Facet, ForbiddenSets, Guarded,
    Line, Literal, Parked, Part, Precedence, Reason, Segment, State, Timetable, User, Watcher, Watchers,
)

include "trail.pxi"
include "clauses.pxi"
include "timetable.pxi"
include "propagators.pxi"
include "forbidden_sets.pxi"
include "branching.pxi"
include "analysis.pxi"
include "building.pxi"

MOST_VARIABLES = ONE // 2
MOST_TIME = 2**42  # so that a time plus a lag still fits in a literal
VERDICTS = ("open", "found", "refuted", "exhausted")

cdef enum Verdict:
    OPEN       # its allowance or the time ran out
    FOUND
    REFUTED    # the assumptions cannot hold
    EXHAUSTED  # there is no schedule within the limit

cdef enum:
    RESTART = 100  # conflicts, times the terms of Luby's sequence


@cython.final
cdef class Learner:
    """Seeks a schedule of a model that ends by a limit. What it learns holds for all lower limits.

    `network` must be that of the model's problem, on breakpoints.
    """

    cdef Network network
    cdef Memory memory
    cdef Watch watch
    cdef State state
    cdef bint is_exhausted
    cdef Literal* assumptions
    cdef int assumption_count
    cdef int64_t restart_at, runs, luby
    cdef readonly double glue      # the mean of the latest clauses
    cdef readonly int64_t wrong_clauses  # that the witness breaks

    def __cinit__(self, model, Network network not None, Watch watch not None):
        cdef State* s = &self.state
        cdef Memory memory = Memory()
        cdef int view
        if network.path != "breakpoints" or len(model.lows) > MOST_VARIABLES:
            raise ValueError("the model does not fit")
        self.network, self.memory, self.watch, s.graph = network, memory, watch, &network.graph
        self.runs, self.luby, s.branching.bump = 1, 1, 1
        self.restart_at, s.lookout = RESTART, watch.lookout(False)
        lay_trail(s, memory, model.lows, model.highs)
        self.assumptions = <Literal*>memory.take(s.views, sizeof(Literal))
        s.branching.guide = <tick_t*>memory.take(s.views // 2, sizeof(tick_t))
        s.branching.order = <int*>memory.take(s.views // 2, sizeof(int))
        s.branching.is_time = <uint8_t*>memory.take(s.views // 2, 1)
        for view in (*model.starts.tolist(), *model.finishes.tolist()):
            s.branching.is_time[view] = True
        s.forbidden_sets.first_variable = model.precedences.start
        s.forbidden_sets.most_variables = len(model.precedences)
        s.until_cycle_check = s.cycle_interval = s.views - 2 * len(model.precedences)
        for view in range(s.views):
            self.is_exhausted |= least(s, view) > most(s, view)
        if self.is_exhausted:
            return
        lay_arcs(s, memory, model.arcs)
        lay_timetable(s, memory, model)
        if model.precedences:
            lay_forbidden_sets(s, memory, model)
        lay_buckets(s, memory, model.mean_duration)
        lay_clauses(s, memory, model.clauses)
        s.budgets.count, s.budgets.first_view = len(model.costs), 2 * model.first_cost
        s.budgets.costs = copy_variables(memory, model.costs.ravel())
        reconsider_all(s)
        drop_settled_arcs(s)
        self.is_exhausted = not forget(s)

    @property
    def conflicts(self):
        return self.state.conflicts

    @property
    def work(self):
        """A count of its steps, each about as long as the placing of an activity."""
        return self.state.work

    @property
    def least_end(self):
        """No schedule within the limit ends sooner."""
        cdef const State* s = &self.state
        return value_of(low_before(s, 2 * END, s.level_begin[0] if s.level else s.size))

    def confine_end(self, tick_t least_end, tick_t most_end):
        """For good. Both must be from -1 to MOST_TIME."""
        cdef State* s = &self.state
        cdef Reason given = Reason(DECISION, 0, 0, 0)
        backjump(&self.state, 0)
        self.is_exhausted = self.is_exhausted or not (
            infer(s, literal(2 * END, least_end), given)
            and infer(s, literal(2 * END + 1, -most_end), given)
        )

    def assume(self, const tick_t[::1] variables, const tick_t[::1] highs):
        """Until the next call, these variables are at most these values."""
        cdef int i
        self._check(variables)
        backjump(&self.state, 0)
        self.assumption_count = variables.shape[0]
        for i in range(variables.shape[0]):
            self.assumptions[i] = literal(2 * variables[i] + 1, -highs[i])

    def follow(self, const tick_t[::1] guide, const tick_t[::1] order, bint is_guided):
        """See `Branching`."""
        cdef Branching* branching = &self.state.branching
        cdef int i
        self._check(order)
        self._copy_values(branching.guide, guide)
        branching.order_size, branching.cursor, branching.is_guided = order.shape[0], 0, is_guided
        for i in range(order.shape[0]):
            branching.order[i] = order[i]

    def check_against(self, const tick_t[::1] witness):
        """Counts the clauses that this schedule's values break, while it is within the limit."""
        self.state.witness = <tick_t*>self.memory.take(self.state.views // 2, sizeof(tick_t))
        self._copy_values(self.state.witness, witness)

    def branch_on_forbidden_sets(self, bint is_active):
        """Chooses between that and branching on start times, if the model has precedences."""
        cdef State* s = &self.state
        if s.forbidden_sets.table != NULL and is_active != s.forbidden_sets.is_active:
            backjump(s, 0)
            unpark(&s.branching, -1)
            s.forbidden_sets.is_active = is_active

    def write_values(self, tick_t[::1] values):
        """Of the schedule that was just found."""
        cdef int x
        for x in range(min(values.shape[0], self.state.views // 2)):
            values[x] = least(&self.state, 2 * x)

    def search(self, int64_t conflicts, int64_t work):
        """Goes on for at most this much more, and returns one of VERDICTS.

        It heeds the watch but not Ctrl-C, so it may run on any thread, and calls should be short.
        """
        cdef Verdict verdict = EXHAUSTED
        if not self.is_exhausted:
            self.state.lookout.halted = False
            with nogil:
                verdict = self._search(self.state.conflicts + conflicts, self.state.work + work)
        self.is_exhausted = verdict == EXHAUSTED
        return VERDICTS[verdict]

    cdef _check(self, const tick_t[::1] variables):
        cdef int count = self.state.views // 2, i
        for i in range(variables.shape[0]):
            if not 0 <= variables[i] < count or i >= count:
                raise ValueError("the variables do not match the model")

    cdef _copy_values(self, tick_t* to, const tick_t[::1] values):
        if values.shape[0] != self.state.views // 2:
            raise ValueError("there must be one value for each variable")
        memcpy(to, &values[0], values.shape[0] * sizeof(tick_t))
        evaluate_precedences(&self.state, to, 0)

    cdef Verdict _search(self, int64_t last_conflict, int64_t last_work) noexcept nogil:
        cdef State* s = &self.state
        cdef Outlook outlook
        cdef Literal decision
        cdef int level
        s.work_limit = last_work
        while s.conflicts < last_conflict and s.work < last_work and not is_out_of_time(s):
            outlook = propagate(s)
            if outlook == PAUSED:
                break
            s.propagations, s.until_cycle_check = s.propagations + 1, s.cycle_interval
            if outlook == CONFLICT:
                pass
            elif s.has_overflowed or (s.level == 0 and s.clauses.count > s.clauses.most):
                if not self._tidy():
                    return EXHAUSTED
            elif s.conflicts >= self.restart_at:
                self._plan_restart()
                backjump(s, self.assumption_count > 0 and s.clauses.count <= s.clauses.most)
            elif s.level == 0 and self.assumption_count:
                clear_trail(s)
                if not self._assume():
                    backjump(&self.state, 0)
                    return REFUTED
            else:
                if s.level == 0:
                    clear_trail(s)
                outlook = next_decision(s, &decision)
                if outlook == SETTLED:
                    if decision == TRUE:
                        return FOUND
                    open_level(s)
                    record(s, decision, Reason(DECISION, 0, 0, 0))
            if outlook == CONFLICT:
                s.conflicts += 1
                level = explain_conflict(s) if s.level else 0
                if level <= (self.assumption_count > 0):
                    backjump(&self.state, 0)
                    return REFUTED if level else EXHAUSTED
                self._note(learn(s, level))
                if s.clauses.used_words + s.views + HEADER > s.clauses.most_words:
                    s.has_overflowed = True
        return OPEN

    cdef bint _assume(self) noexcept nogil:
        """All on the first level, where a conflict is therefore final."""
        cdef int i
        open_level(&self.state)
        for i in range(self.assumption_count):
            if not infer(&self.state, self.assumptions[i], Reason(DECISION, 0, 0, 0)):
                return False
        return True

    cdef void _plan_restart(self) noexcept nogil:
        if self.runs & -self.runs == self.luby:
            self.runs, self.luby = self.runs + 1, 1
        else:
            self.luby *= 2
        self.restart_at = self.state.conflicts + RESTART * self.luby

    cdef bint _tidy(self) noexcept nogil:
        cdef State* s = &self.state
        backjump(&self.state, 0)
        if s.has_overflowed:
            s.has_overflowed, s.conflicts = False, s.conflicts + 1  # so that a budget runs out
            reconsider_all(s)
        else:
            s.clauses.most += MORE_CLAUSES
        drop_settled_arcs(s)
        return forget(s)

    cdef void _note(self, Clause clause) noexcept nogil:
        cdef const State* s = &self.state
        cdef Literal lit
        cdef int i
        if not clause.size:
            return
        self.glue += (clause.glue - self.glue) / min(s.conflicts, 500)
        if s.witness == NULL or s.witness[<int>END] > -value_of(low_before(s, 2 * END + 1, 0)):
            return
        for i in range(clause.size):
            lit = s.analysis.learnt[i]
            if s.witness[view_of(lit) >> 1] * (-1 if lit & 1 else 1) >= value_of(lit):
                return
        self.wrong_clauses += 1
