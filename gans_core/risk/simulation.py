"""`simulate`: what a policy does in each scenario."""

from collections.abc import Callable
from functools import cached_property, partial
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import ArrayLike, NDArray

from _gans_kernels.base.timer import Timer
from _gans_kernels.simulation.simulator import Simulator
from _gans_kernels.simulation.tables import SimulationTables
from gans_core.base.cores import usable_cores
from gans_core.base.errors import InputError
from gans_core.base.threads import run_on_threads
from gans_core.base.values import Integers, whole_number
from gans_core.model.project import Project, data_of
from gans_core.model.structure import Structure
from gans_core.risk.policy import Policy, check_policy, install
from gans_core.risk.rules import milestones_with_demands, rules_of
from gans_core.risk.scenarios import Reals, as_reals, check_durations, chunks_of, read_scenarios
from gans_core.search.problem.objective import Objective, read_objective

MOST_KEPT_TIMES = 2**22  # starts; more are worked out only if they are asked for

_TABLES: WeakKeyDictionary[Structure, dict[str, SimulationTables]] = WeakKeyDictionary()


class Outcome:
    """What `simulate` returns, in ticks. For a single scenario, the first axis is left out.

    Attributes
    ----------
    makespans, objectives
        ``(m,)``.
    criticality
        ``(n,)``: the share of the scenarios in which an activity is on a chain, of links or of
        waits for resources, that sets the end.
    starts, finishes
        ``(m, n)``. A finish is later than the start plus the duration only where a lead or a link
        to the finish holds it back. Large ones are simulated again when they are first read, so the
        scenarios must not have changed by then.
    """

    def __init__(
        self, values: Reals, criticality: Reals, times: Reals | Callable[[], Reals]
    ) -> None:
        self.makespans, self.objectives = values[..., 0].copy()[()], values[..., 1].copy()[()]
        self.criticality, self._source = criticality, times

    @cached_property
    def _times(self) -> Reals:
        return self._source() if callable(self._source) else self._source

    @property
    def starts(self) -> Reals:
        return self._times[0, ...]

    @property
    def finishes(self) -> Reals:
        return self._times[1, ...]

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_source": self._times}

    def __repr__(self) -> str:
        values = np.atleast_1d(self.objectives)
        mean = f", mean objective {values.mean():.6g}" if len(values) else ""
        error = f" ± {standard_error(values):.2g}" if len(values) > 1 else ""
        return f"<Outcome: {len(values):,} scenarios{mean}{error}>"


def standard_error(values: NDArray[Any]) -> float:
    """Of their mean."""
    return float(values.std(ddof=1) / np.sqrt(len(values)))


def simulate(
    project: Project,
    policy: Policy,
    scenarios: ArrayLike,
    threads: int = 1,
    *,
    objective: str | None = None,
) -> Outcome:
    """Follow a policy through each scenario, with no knowledge of a duration before it has passed.

    Deadlines are not kept; compare them with the finishes.

    Parameters
    ----------
    project
        Its durations are the planned ones, by which the policy looks ahead to leads, pins and falls
        of capacity.
    policy
        A `Policy` for its activities.
    scenarios
        Any ``(m, n)`` durations of 0 or more, in ticks; or one scenario, ``(n,)``.
    threads
        They change no result.
    objective
        As in `solve`.

    Raises
    ------
    InputError
        If the project has a choice of modes, maximal lags, or a capacity that ends for good.
    """
    data = data_of(project)
    check_policy(data, policy)
    given, goal = read_scenarios(data, scenarios), read_objective(objective, data)
    arguments = project, goal, policy, given, whole_number(threads, "threads", 1)
    is_small = given.size <= MOST_KEPT_TIMES
    values, counts, times = _simulate(*arguments, is_small)
    criticality = counts / max(1, len(np.atleast_2d(given)))
    return Outcome(
        values, criticality, times if is_small else partial(_times_again, arguments, values)
    )


def _times_again(
    arguments: tuple[Project, Objective, Policy, NDArray[Any], int], values: Reals
) -> Reals:
    again, _, times = _simulate(*arguments, True)
    if not np.array_equal(again, values):
        raise InputError("the scenarios have changed since they were simulated")
    return times


def _simulate(
    project: Project,
    objective: Objective,
    policy: Policy,
    given: NDArray[Any],
    threads: int,
    keeps_times: bool,
) -> tuple[Reals, Integers, Reals]:
    data, scenarios, timer = data_of(project), np.atleast_2d(given), Timer()
    known = _TABLES.setdefault(data, {})
    if objective.name not in known:
        known[objective.name] = SimulationTables(rules_of(data, objective))
    values, milestones = np.zeros((len(scenarios), 2)), milestones_with_demands(data)
    times = np.zeros((2, *scenarios.shape) if keeps_times else (2, 0, 0))
    chunks = chunks_of(*scenarios.shape) if scenarios.size else []
    threads = min(threads, len(chunks), usable_cores() if threads > 1 else 1)

    def run(own: list[slice]) -> tuple[Integers, int]:
        """The counts of criticality, and the first scenario that it could not simulate."""
        simulator = Simulator(known[objective.name], timer, threads <= 1)
        counts = np.zeros(len(data.names), dtype=np.int64)
        install(policy, data, simulator)
        for rows in own:
            if len(milestones) and scenarios[rows, milestones].any():
                return counts, rows.start + int(np.argwhere(scenarios[rows, milestones])[0, 0])
            kept = times[:, rows] if keeps_times else None
            end = rows.start + simulator.simulate(
                as_reals(scenarios[rows]), values[rows], counts, kept
            )
            if end < rows.stop:
                return counts, end
        return counts, len(scenarios)

    jobs = [partial(run, chunks[thread::threads]) for thread in range(threads)]
    parts = (
        run_on_threads(jobs, threads, partial(timer.expire_at, 0)) if threads > 1 else [run(chunks)]
    )
    end = min(end for _, end in parts)
    check_durations(data, as_reals(scenarios[end : end + 1]), end)
    counts = np.sum([own for own, _ in parts], axis=0)
    return (values, counts, times) if given.ndim == 2 else (values[0], counts, times[:, 0])
