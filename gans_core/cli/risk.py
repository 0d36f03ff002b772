"""`gans risk`: a plan, a policy that begins from it, and that policy's fate in fresh scenarios."""

from argparse import Namespace
from collections.abc import Callable
from dataclasses import replace
from math import inf
from typing import Any

from _gans_kernels.base.timer import Timer
from gans_core.base.errors import InputError
from gans_core.base.values import whole_number
from gans_core.cli.levelling import as_saved, level
from gans_core.model.project import Project, data_of
from gans_core.risk.report import Risk, assess
from gans_core.risk.rules import refuse_what_has_no_rule
from gans_core.risk.scenarios import OVER_RANGES, Sampler
from gans_core.risk.search import (
    DEFAULT_SCHEDULES,
    PLAN_SHARE,
    dispersion_of,
    improve_plan,
    request_for_the_plan,
)
from gans_core.search.driver.solver import solve_request
from gans_core.search.request import read_request
from gans_core.search.result import Result

DEFAULT_SCENARIOS, FITTED_SCENARIOS, MOST_SCENARIOS = 10_000, 4096, 10**8
FULL_EFFORT_UP_TO = 500  # activities; the defaults for a larger project are less in proportion
SEARCH_SHARE = 0.75  # of a time limit


def assess_risk(
    project: Project, hint: Result | None, flags: Namespace, show: Callable[[float, str], None]
) -> Risk:
    if flags.distribution in OVER_RANGES and not (project.duration_ranges or flags.spread):
        raise InputError(
            "no task has a range of durations; add the columns 'Optimistic' and 'Pessimistic', "
            "write durations such as 2-4, or give every task a range with --spread 0.8,1.5"
        )
    share = FULL_EFFORT_UP_TO / max(FULL_EFFORT_UP_TO, len(project.names))
    count = max(100, int(share * DEFAULT_SCENARIOS)) if flags.scenarios is None else flags.scenarios
    count = whole_number(count, "--scenarios", 2, MOST_SCENARIOS)
    schedules, seconds, timer = flags.schedules, flags.time_limit, Timer()
    if schedules is None and seconds is None:
        schedules = max(100, int(share * DEFAULT_SCHEDULES))
    request = read_request(
        schedules, seconds, flags.seed, flags.threads, None, objective=flags.objective
    )
    request = replace(request, time_limit=seconds and SEARCH_SHARE * seconds)
    refuse_what_has_no_rule(data_of(project))
    hint = hint or as_saved(project)

    def progress(first: float, width: float, caption: str) -> Callable[..., Any]:
        def tell(done: float, _: object = None) -> bool:
            show(first + width * done, caption)
            return timer.elapsed() < (seconds or inf)

        return tell

    middle = PLAN_SHARE * SEARCH_SHARE
    arguments = request_for_the_plan(request), None, hint, None, progress(0, middle, "planning")
    plan = level(project, lambda each: solve_request(each, *arguments))
    plan = replace(plan, solved=plan.project.in_modes(plan.modes), modes=0 * plan.modes)

    sampler = Sampler(plan.project, flags.distribution, flags.spread, request.seed)
    fitted = sampler.draw(max(1, int(share * FITTED_SCENARIOS)))
    searching = progress(middle, SEARCH_SHARE - middle, "finding a policy")
    dispersion = dispersion_of(data_of(plan.project), fitted)
    policy = improve_plan(plan, fitted, dispersion, request, timer, searching)
    simulating = progress(SEARCH_SHARE, 1 - SEARCH_SHARE, "simulating")
    return assess(plan, policy, sampler, count, request.threads, simulating)
