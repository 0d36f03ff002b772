"""`find_policy`: a plan from GANS, and then a stochastic gradient on its priorities."""

from collections.abc import Callable
from dataclasses import replace
from math import sqrt
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from _gans_kernels.base.timer import Timer
from _gans_kernels.simulation.gradient import GradientSearch
from _gans_kernels.simulation.simulator import Simulator
from _gans_kernels.simulation.tables import SimulationTables
from gans_core.base.errors import InputError
from gans_core.base.values import least
from gans_core.blocks.measures import priority_rule
from gans_core.model.project import Project, data_of
from gans_core.model.structure import Structure
from gans_core.risk.policy import Policy, install
from gans_core.risk.rules import DUE_DATE, Rules, rules_of
from gans_core.risk.scenarios import as_reals, check_durations, chunks_of, read_scenarios
from gans_core.risk.simulation import standard_error
from gans_core.search.driver.solver import solve_request
from gans_core.search.effort import UNLIMITED, Effort
from gans_core.search.problem.objective import MAKESPAN, OBJECTIVES, read_objective
from gans_core.search.request import Request, read_request
from gans_core.search.result import Result
from gans_core.search.slack import slack_of

DEFAULT_SCHEDULES = 25_000
PLAN_SHARE = 0.25  # of the effort
SLACK_PASSES = 2  # that are counted for finding the plan's slack
CHOICE_SHARE, MOST_FOR_THE_CHOICE = 0.03, 200  # of the effort, and scenarios
REACH, MOST_REACH = 15, 0.45  # in mean variances over the mean duration, and in critical paths
WIDTH, MOST_WIDTH = 7, 0.1  # of the perturbations: in the same units
RATE = 2  # of the steps: in widths, over the square root of the simulations
SHRINK = 0.85  # of the widths and the steps, over the run
MISTRUST = 3  # of the plan, for each unit of the relative variance
MAKESPAN_TIEBREAK = 1e-3  # its weight beside the tardiness
STEPS_PER_SLICE = 100
CELLS_PER_SECOND = 5 * 10**6  # of the scenarios; the search could use about as many


def find_policy(
    project: Project,
    scenarios: ArrayLike,
    schedules: int | None = None,
    seed: int = 0,
    *,
    time_limit: float | None = None,
    objective: str | None = None,
) -> Policy:
    """Search for the policy with the least expected objective. Time past a deadline counts too.

    It begins from a plan of `solve`. The policy is fitted to these scenarios, so judge it by
    others.

    Parameters
    ----------
    project
        As `simulate` takes it.
    scenarios
        ``(m, n)`` durations, as from `sample_durations`. Some thousands are best.
    schedules
        The most schedules to make, of which each simulation is one. With no time limit, 25,000.
    seed
        The same arguments give the same policy, unless the clock ends the search.
    time_limit
        Seconds.
    objective
        As in `solve`.

    Raises
    ------
    InputError
        As `simulate` does.
    NoSchedule
        If it finds no plan that meets the deadlines with the likeliest durations.
    """
    data, timer = data_of(project), Timer()
    if schedules is None and time_limit is None:
        schedules = DEFAULT_SCHEDULES
    request = read_request(schedules, time_limit, seed, 1, None, objective=objective)
    rules_of(data, read_objective(objective, data))  # which refuses before the work begins
    rows = np.atleast_2d(read_scenarios(data, scenarios))
    if not len(rows):
        raise InputError("there must be at least one scenario")
    if request.time_limit is not None:  # even checking them all could take too long
        rows = rows[: 1 + int(CELLS_PER_SECOND * request.time_limit) // max(1, rows.shape[1])]
    dispersion = dispersion_of(data, rows)
    plan = solve_request(project, request_for_the_plan(request) if dispersion else request)
    return improve_plan(plan, rows, dispersion, request, timer)


def request_for_the_plan(request: Request) -> Request:
    schedules, seconds = request.schedules, request.time_limit and PLAN_SHARE * request.time_limit
    schedules = schedules if schedules == UNLIMITED else max(1, int(PLAN_SHARE * schedules))
    return replace(request, schedules=schedules, time_limit=seconds)


def dispersion_of(data: Structure, scenarios: NDArray[Any]) -> float:
    """The mean square difference from the planned durations, over the mean duration. It also checks
    the scenarios.
    """
    squares = total = 0.0
    for rows in chunks_of(*scenarios.shape):
        check_durations(data, durations := as_reals(scenarios[rows]), rows.start)
        squares += float(np.square(durations - data.durations).sum())
        total += float(durations.sum())
    return squares / total if total else 0


def improve_plan(
    plan: Result,
    scenarios: NDArray[Any],
    dispersion: float,
    request: Request,
    timer: Timer,
    on_progress: Callable[[float], object] | None = None,
) -> Policy:
    """The plan has spent a part of the request's limits. Its project must have no choice."""
    data, as_planned = data_of(plan.project), Policy(plan.starts, reach=0)
    left = request.schedules - plan.schedules - SLACK_PASSES
    is_late = (
        request.time_limit is not None and timer.elapsed() > 2 * PLAN_SHARE * request.time_limit
    )
    if not dispersion or left < 2 or is_late:
        return as_planned
    if request.time_limit is not None:
        timer.expire_at(request.time_limit)
    simulator = Simulator(SimulationTables(_rules_for_the_search(plan)), timer, True)
    first = _first_policy(plan, dispersion)
    judged = as_reals(scenarios[: min(MOST_FOR_THE_CHOICE, int(CHOICE_SHARE * left / 3))])
    until = request.time_limit and (1 - CHOICE_SHARE) * request.time_limit
    left = UNLIMITED if request.schedules == UNLIMITED else left - 3 * len(judged)
    effort = Effort(timer, left, until, timer.elapsed())

    priorities = install(first, data, simulator)
    search = GradientSearch(simulator, priorities, request.seed)
    width = min(WIDTH * dispersion, MOST_WIDTH * _length_of(plan))
    while not effort.spent and (most := (effort.schedules - 2 * search.steps) // 2):
        steps = min(most, STEPS_PER_SLICE, 1 + search.steps)
        planned = effort.planned if search.steps else effort.expected(len(priorities))
        rows = scenarios[np.arange(search.steps, search.steps + steps) % len(scenarios)]
        scale, rate = 1 - SHRINK * effort.progress, RATE / sqrt(max(1, planned))
        search.advance(as_reals(rows), scale * width, rate)
        effort.update(2 * search.steps)
        if on_progress is not None:
            on_progress(min(1, effort.progress))
    priorities[data.pinned] = first.priorities[data.pinned]
    # With few resources a reach only delays, and with little uncertainty the plan may be best.
    finalists = [Policy(priorities, first.reach), Policy(priorities), as_planned]
    return _best_of(finalists, data, simulator, judged)


def _length_of(plan: Result) -> int:
    """Of the critical path, from the first release of an activity that is not pinned."""
    releases = np.delete(plan.project.releases, list(plan.project.fixed))
    return max(1, plan.critical_path - least(releases))


def _rules_for_the_search(plan: Result) -> Rules:
    """A tick past a deadline costs as much as the dearest tick of the objective."""
    data, objective = data_of(plan.project), OBJECTIVES[plan.objective_name]
    rules = rules_of(data, objective)
    weight = rules.due_dates["weight"].max(initial=1)
    deadlines = np.array([(time, weight, j) for j, time in data.deadlines.items()], dtype=DUE_DATE)
    return rules._replace(
        due_dates=np.concatenate([rules.due_dates, deadlines]),
        end_weight=rules.end_weight or MAKESPAN_TIEBREAK,
    )


def _first_policy(plan: Result, dispersion: float) -> Policy:
    """Each activity is halfway through its slack. The less certain the durations are, the more the
    latest-finish rule counts instead, and the further the policy reaches.
    """
    data, slack = data_of(plan.project), slack_of(plan.project, plan.starts, plan.modes)
    assert slack is not None
    priorities = plan.starts + slack / 2
    if OBJECTIVES[plan.objective_name] is MAKESPAN:
        trust = 1 / (1 + MISTRUST * dispersion / max(1e-9, float(data.durations.mean())))
        priorities = trust * priorities + (1 - trust) * priority_rule(plan.project, "LFT")
    return Policy(priorities, min(REACH * dispersion, MOST_REACH * _length_of(plan)))


def _best_of(
    policies: list[Policy], data: Structure, simulator: Simulator, scenarios: NDArray[Any]
) -> Policy:
    """The first, unless another is better by more than a standard error."""
    values = np.zeros((len(policies), len(scenarios), 2))
    counts, done = np.zeros(len(data.names), dtype=np.int64), len(scenarios)
    for policy, own in zip(policies, values, strict=True):
        install(policy, data, simulator)
        done = min(done, simulator.simulate(scenarios, own, counts))
    if done < 2:
        return policies[0]
    losses = values[:, :done, 1] - values[0, :done, 1]
    return policies[np.argmin([loss.mean() + standard_error(loss) for loss in losses])]
