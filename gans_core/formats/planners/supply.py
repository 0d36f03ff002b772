"""Who is needed, how much there is of each, and who is overloaded as the plan was saved."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import datetime
from fractions import Fraction
from functools import cache
from itertools import groupby
from math import floor
from operator import itemgetter
from typing import Any

from gans_core.base import limits
from gans_core.base.errors import InputError, shown
from gans_core.formats.base.text import suggestion
from gans_core.formats.plan.exact import Exact, simplest
from gans_core.formats.plan.findings import NOWHERE, Findings
from gans_core.formats.plan.record import Plan, Resource, Steps
from gans_core.formats.planners.programs.stored import Fields, Stored, StoredResource
from gans_core.formats.planners.working_time import WorkingTime
from gans_core.formats.table.columns.options import SharedName

FINEST = 10**6  # parts of a unit. Programs write a third with as many digits as they have.

Load = tuple[Exact, Exact, Exact]  # from, to, and how much


def read_supply(
    stored: Stored,
    plan: Plan,
    time: WorkingTime,
    saved: Mapping[int, tuple[Exact, Exact]],
    capacities: Mapping[str, Any],
    findings: Findings,
) -> tuple[list[Resource], tuple[str, ...], tuple[str, ...]]:
    """Also those who are overloaded as saved, and those who must stay so."""
    demands = _demands(stored, plan, findings)
    limits.check_count(len(demands), limits.RESOURCES, "resources")
    counts = Counter(stored.resources[key].name for key in demands)
    names = {
        key: (name := stored.resources[key].name) + f" #{key}" * (counts[name] > 1)
        for key in demands
    }
    given = dict(_given(capacities, names))
    pins = {limit.task: limit.time for limit in plan.limits if limit.kind == "fixed"}
    lengths = {j: task.ways[0].duration for j, task in enumerate(plan.tasks) if task.ways}
    resources, overloaded, left = [], [], []
    for key, needs in demands.items():
        own, name = stored.resources[key], shown(names[key])
        levels = _levels([(None, given[key])] if key in given else own.steps, name, time, findings)
        loads = [(*saved[j], n) for j, n in needs.items() if j in saved]
        if any(load > level for _, level, load in _beside(levels, loads)):
            overloaded.append(names[key])
        steps = _without_days_off(levels, own, time, findings)
        most = max((n for j, n in needs.items() if j not in pins), default=0)
        if most > max(level for _, level in steps):
            findings.note("raised the capacity to what one task needs", name)
            left.append(names[key])
            steps = [(at, level and most) for at, level in steps]
        if most > steps[-1][1]:
            findings.note("took as available after their last period, as tasks need them", name)
            steps = [*steps[:-1], (steps[-1][0], most)]
        fixed = list(
            _beside(
                steps, [(pins[j], pins[j] + lengths[j], n) for j, n in needs.items() if j in pins]
            )
        )
        if any(load > level for _, level, load in fixed):
            findings.note("left the overloads of tasks that have begun or cannot move", name)
            left.append(names[key])
            steps = [(at, max(level, load)) for at, level, load in fixed]
        resources.append(Resource(names[key], _without_repeats(steps), needs, lambda _: NOWHERE))
    return resources, tuple(overloaded), tuple(dict.fromkeys(left))


@cache
def _rounded(units: Exact) -> Exact:
    return simplest(Fraction(floor(units * FINEST + Fraction(1, 1000)), FINEST))


def _demands(stored: Stored, plan: Plan, findings: Findings) -> dict[str, dict[int, Exact]]:
    rows = {task.key: row for row, task in enumerate(stored.tasks)}
    demands: dict[str, dict[int, Exact]] = {key: {} for key in stored.resources}
    for key, resource, units in stored.assignments:
        row, own = rows[key], demands[resource]
        if stored.resources[resource].is_consumed:
            findings.note("ignored the materials and costs", shown(stored.resources[resource].name))
        elif stored.tasks[row].role != "task":
            stored.ignored["assignments to summaries, or to tasks that are left out"] += 1
        elif plan.tasks[row].ways[0].duration and _rounded(units):
            own[row] = own.get(row, 0) + _rounded(units)
    return {key: own for key, own in demands.items() if own}


def _given(capacities: Mapping[str, Any], names: dict[str, str]) -> Iterator[tuple[str, Exact]]:
    keys = {name.casefold(): key for key, name in names.items()} | {n: k for k, n in names.items()}
    for name, value in capacities.items():
        if (key := keys.get(name, keys.get(name.casefold()))) is None:
            if isinstance(name, SharedName):
                continue
            raise InputError(
                f"no task needs a resource {shown(name)}{suggestion(name, names.values())}"
            )
        text = str(value).strip()
        amount = Fields({"the capacity": text.rstrip("%")}, shown(name)).number(
            "the capacity", None, least=0
        )
        yield key, Fraction(amount, 100 if text.endswith("%") else 1)


def _levels(
    steps: Sequence[tuple[datetime | None, Exact]], name: str, time: WorkingTime, findings: Findings
) -> Steps:
    if not steps:
        findings.note("assumed a capacity of 1, which --capacity NAME=N changes", name)
    levels: dict[Exact, Exact] = {0: 1}
    for since, level in steps:
        levels[max(0, time.seconds_at(since)) if since else 0] = _rounded(level)
    return sorted(levels.items())


def _without_days_off(
    steps: Steps, resource: StoredResource, time: WorkingTime, findings: Findings
) -> Steps:
    name = shown(resource.name)
    if resource.calendar and resource.calendar.week != time.calendar.week:
        findings.note("took the plan's week for those who work other hours", name)
    days = time.days_off(resource.calendar) if resource.calendar else []
    if days:
        findings.note("tasks wait, and do not pause, for the days off of", name)
    away = [(time.seconds_at(day), time.seconds_at(day, True), 1) for day in days]
    return _without_repeats(
        (at, 0 if is_away else level) for at, level, is_away in _beside(steps, away)
    )


def _beside(steps: Steps, loads: Iterable[Load]) -> Iterator[tuple[Exact, Exact, Exact]]:
    """Each time at which the capacity or the load changes, with both."""
    changes: dict[Exact, Exact] = defaultdict(int)
    for begin, end, amount in loads:
        changes[max(0, begin)] += amount
        changes[max(0, end)] -= amount
    levels, level, load = dict(steps), steps[0][1], steps[0][0]
    for at in sorted({*levels, *changes}):
        level, load = levels.get(at, level), load + changes.get(at, 0)
        yield at, level, load


def _without_repeats(steps: Iterable[tuple[Exact, Exact]]) -> Steps:
    return [next(same) for _, same in groupby(steps, itemgetter(1))]
