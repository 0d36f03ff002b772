"""A project as a CP-SAT model. It works from the project's own data, and none of the search's."""

from collections.abc import Callable
from itertools import pairwise
from typing import Any

import numpy as np

from gans_core.model.capacity import steps_of
from gans_core.model.modes import most_of
from gans_core.model.project import Project, data_of
from gans_core.search.problem.problem import Solution

CLOCK_EVERY = 500  # steps of building


class OutOfTime(Exception):
    """The model was not built in time."""


def load_cp_model() -> Any:
    try:
        from ortools.sat.python import cp_model
    except ImportError as error:
        raise ImportError(
            "CP-SAT needs OR-Tools: install gans-core's extra `exact`, or `pip install ortools`"
        ) from error
    return cp_model


def horizon_of(project: Project) -> int:
    """If there is a schedule, one ends by then: past every step, it need never stand idle."""
    data = data_of(project)
    opening = max(data.earliest.starts.max(), data.availability.times.max(initial=0))
    # A link to a finish, or from a start, has a gap of no more than its lag.
    waits = np.zeros(len(data.names), dtype=np.int64)
    links = data.links.joined(data.back_links)
    np.maximum.at(waits, links.before, links.lag)
    return int(opening + most_of(data.durations, data.begin).sum() + waits.sum())


class Translation:
    """It minimises the makespan, from `least` to `most`. The project must have an activity."""

    def __init__(
        self, project: Project, least: int, most: int, is_out_of_time: Callable[[], bool] = bool
    ) -> None:
        self._data = data_of(project)
        self._is_out_of_time, self._steps, self._most = is_out_of_time, 0, most
        self.model = load_cp_model().CpModel()
        self.starts: list[Any] = []
        self._finishes: list[Any] = []
        self._intervals: list[Any] = []  # of each mode, as is the next
        self._is_chosen: list[Any] = []
        self._tardiness: dict[int, Any] = {}
        self._makespan = self.model.new_int_var(least, most, "")
        for j in range(len(self._data.names)):
            self._add_activity(j)
        self._add_links()
        for k in range(len(self._data.capacities)):
            self._add_resource(k)
        for costs, budget in zip(self._data.costs.T.tolist(), self._data.budgets, strict=True):
            spent = load_cp_model().LinearExpr.weighted_sum(self._is_chosen, costs)
            self.model.add(spent <= budget)
        self.model.minimize(self._makespan)

    def minimise_tardiness(self) -> None:
        """In place of the makespan."""
        data, model = self._data, self.model
        for j, due in data.due_dates.items():
            self._tardiness[j] = model.new_int_var(0, max(0, self._most - due), "")
            model.add(self._tardiness[j] >= self._finishes[j] - due)
            self._step()
        weights = list(map(data.weight_of, self._tardiness))
        model.minimize(
            load_cp_model().LinearExpr.weighted_sum([*self._tardiness.values()], weights)
        )

    def suggest(self, solution: Solution) -> None:
        data = self._data
        finishes = solution.starts + data.in_modes(solution.modes).durations
        self.model.add_hint(self._makespan, int(finishes.max()))
        for j, tardiness in self._tardiness.items():
            self.model.add_hint(tardiness, max(0, int(finishes[j]) - data.due_dates[j]))
        for j, (first, end) in enumerate(pairwise(data.begin.tolist())):
            self.model.add_hint(self.starts[j], int(solution.starts[j]))
            if end - first > 1:
                self.model.add_hint(self._finishes[j], int(finishes[j]))
                for row in range(first, end):
                    self.model.add_hint(self._is_chosen[row], row - first == int(solution.modes[j]))

    def solution_in(self, solver: Any) -> Solution:
        rows = np.flatnonzero([solver.value(chosen) for chosen in self._is_chosen])
        starts = np.array([solver.value(start) for start in self.starts], dtype=np.int64)
        return Solution(starts, rows - self._data.begin[:-1])

    def _step(self) -> None:
        self._steps += 1
        if self._steps % CLOCK_EVERY == 0 and self._is_out_of_time():
            raise OutOfTime

    def _add_activity(self, j: int) -> None:
        model, data, release = self.model, self._data, int(self._data.releases[j])
        start = model.new_int_var(release, max(release, self._most), "")
        durations = data.durations[data.begin[j] : data.begin[j + 1]].tolist()
        if len(durations) == 1:
            finish, chosen = start + durations[0], [model.new_constant(1)]
            self._intervals.append(model.new_fixed_size_interval_var(start, durations[0], ""))
        else:
            finish = model.new_int_var(0, self._most, "")
            chosen = [model.new_bool_var("") for _ in durations]
            model.add_exactly_one(chosen)
            model.add(finish == start + load_cp_model().LinearExpr.weighted_sum(chosen, durations))
            for duration, is_chosen in zip(durations, chosen, strict=True):
                self._intervals.append(
                    model.new_optional_fixed_size_interval_var(start, duration, is_chosen, "")
                )
        if j in data.fixed:
            model.add(start == data.fixed[j])
        if j in data.deadlines:
            model.add(finish <= data.deadlines[j])
        model.add(finish <= self._makespan)
        self.starts.append(start)
        self._finishes.append(finish)
        self._is_chosen += chosen
        self._step()

    def _add_links(self) -> None:
        ends = self._finishes, self.starts
        for before, after, lag, kind in zip(*(c.tolist() for c in self._data.links), strict=True):
            self.model.add(ends[1 - (kind >> 1)][after] >= ends[kind & 1][before] + lag)
            self._step()
        for before, after, lag, kind in zip(
            *(c.tolist() for c in self._data.max_lags), strict=True
        ):
            self.model.add(ends[1 - (kind >> 1)][after] <= ends[kind & 1][before] + lag)
            self._step()

    def _add_resource(self, k: int) -> None:
        """Where the capacity is below its peak, a fixed interval takes up the rest."""
        data = self._data
        times, levels = (values.tolist() for values in steps_of(data.capacities[k]))
        rows = np.flatnonzero(data.demands[:, k] * (data.durations > 0)).tolist()
        intervals, demands = [self._intervals[row] for row in rows], data.demands[rows, k].tolist()
        peak = max(levels)
        for since, until, level in zip(times, [*times[1:], self._most], levels, strict=True):
            length = min(until, self._most) - since
            if level < peak and length > 0:
                intervals.append(self.model.new_fixed_size_interval_var(since, length, ""))
                demands.append(peak - level)
                self._step()
        self.model.add_cumulative(intervals, demands, peak)
        if self._is_out_of_time():
            raise OutOfTime
