"""Makes the project, in whole ticks and whole units, from the exact numbers of a plan."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import accumulate, pairwise
from math import lcm
from operator import attrgetter
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gans_core.base import limits
from gans_core.base.errors import InputError, shown
from gans_core.base.values import Integers
from gans_core.formats.base.files import tell
from gans_core.formats.plan.exact import Exact, distinct
from gans_core.formats.plan.findings import NOWHERE, Findings
from gans_core.formats.plan.record import Limit, Plan, Resource, Task
from gans_core.model.data import Labels
from gans_core.model.links import KINDS, Links, read_links, topological_order
from gans_core.model.modes import Mode
from gans_core.model.portfolio import with_finish_milestones
from gans_core.model.project import Project, labelled, labels_of
from gans_core.model.time.timescale import number_text

LIMITS = "release", "fixed", "deadline", "due_date"


def build(plan: Plan, findings: Findings) -> Project:
    """From a settled plan. Raises what was refused, or else tells the notes."""
    project = project_of(plan, findings)
    for note in findings.notes():
        tell(note)
    return project


def project_of(plan: Plan, findings: Findings) -> Project:
    numbers = {j: n for n, j in enumerate(j for j, task in enumerate(plan.tasks) if task.ways)}
    if findings.count:
        _refuse_cycle(plan, numbers, findings)
        findings.stop()
    project = _in_whole_numbers(plan, numbers)
    return _as_portfolio(project, plan, numbers, findings)


def _as_portfolio(
    project: Project, plan: Plan, numbers: dict[int, int], findings: Findings
) -> Project:
    """A project with no due date of its own gets a finish milestone, with its rows' one weight."""
    owners = tuple(plan.projects[j] for j in numbers) if plan.projects else ()
    weights: dict[str, set[int]] = {name: set() for name in owners if name}
    for j in project.due_dates if owners else ():
        weights.pop(owners[j], None)
    for j, weight in plan.weights.items():
        if owners and plan.projects[j] in weights:
            weights[plan.projects[j]].add(weight)
        elif numbers.get(j) not in project.due_dates:
            findings.note(
                "ignored the weights of tasks with no due date", shown(plan.tasks[j].name)
            )
    for name, own in weights.items():
        findings.note(
            "added a finish milestone, due as early as it can be reached, to", shown(name)
        )
        if len(own) > 1:
            findings.note("ignored the weights, which differ between the tasks of", shown(name))
    labelled(project, labels_of(project)._replace(projects=owners))
    finishes = {name: (None, min(own) if len(own) == 1 else None) for name, own in weights.items()}
    return with_finish_milestones(project, finishes) if finishes else project


def _refuse_cycle(plan: Plan, numbers: dict[int, int], findings: Findings) -> None:
    arcs = [
        (numbers[link.before], numbers[link.after]) for link in plan.links if not link.is_maximal
    ]
    try:
        topological_order(read_links(arcs, len(numbers)), [plan.tasks[j].name for j in numbers])
    except InputError as error:
        findings.refuse(NOWHERE, str(error))


def _in_whole_numbers(plan: Plan, numbers: dict[int, int]) -> Project:
    """Counts time, and each resource, in the largest part of its unit that keeps all whole."""
    tasks, resources, budgets = [plan.tasks[j] for j in numbers], plan.resources, plan.budgets
    keys = [way.key for task in tasks for way in task.ways]
    lengths = [way.duration for task in tasks for way in task.ways]
    lags, moments = [link.lag for link in plan.links], _strictest(plan.limits, numbers)
    times = distinct([*lengths, *lags, *(t for by in moments.values() for t in by.values())])
    times.update(time for resource in resources for time, _ in resource.steps)
    ticks = _common_parts(times, "times")
    limits.check_count(len(keys) * len(resources), limits.DEMANDS, "modes times resources")
    (demands, parts), (costs, budget_parts) = _amounts(resources, keys), _amounts(budgets, keys)

    ways: dict[str, Any] = {"durations": _in_parts(lengths, ticks), "demands": demands}
    if budgets or len(keys) > len(tasks):
        every = list(map(Mode, ways["durations"], demands.tolist(), costs.tolist()))
        begin = accumulate((len(task.ways) for task in tasks), initial=0)
        ways = {"modes": [every[first:end] for first, end in pairwise(begin)]}
    releases, pins, deadlines, due_dates = (
        dict(zip(by, _in_parts(by.values(), ticks), strict=True)) for by in moments.values()
    )
    arcs, is_maximal = _arcs(plan, numbers, _in_parts(lags, ticks))
    project = Project(
        **ways,
        capacities=[
            [(int(time * ticks), int(level * part)) for time, level in resource.steps]
            for resource, part in zip(resources, parts, strict=True)
        ],
        precedences=arcs.where(~is_maximal),
        max_lags=arcs.where(is_maximal),
        names=[task.name for task in tasks],
        resource_names=[resource.name for resource in resources],
        releases=[releases.get(j, 0) for j in range(len(tasks))],
        fixed=pins,
        deadlines=deadlines,
        due_dates=due_dates,
        weights={numbers[j]: w for j, w in plan.weights.items() if numbers.get(j) in due_dates},
        duration_ranges={
            numbers[j]: (float(least * ticks), float(min(most * ticks, limits.VALUE)))
            for j, (least, most) in plan.ranges.items()
        },
        budgets=[int(b.steps[0][1] * part) for b, part in zip(budgets, budget_parts, strict=True)],
        budget_names=[budget.name for budget in budgets],
        dates=plan.dates,
        unit=plan.unit,
        tick=Fraction(1, ticks),
    )
    ids = tuple(task.id for task in tasks)
    progress = tuple((numbers[j], *own) for j, own in plan.progress.items() if j in numbers)
    labels = Labels(ids if any(ids) else (), parts, budget_parts, _labels(tasks), progress)
    done = tuple((numbers[j], float(share)) for j, share in plan.done.items())
    return labelled(project, labels._replace(done=done))


def _arcs(plan: Plan, numbers: dict[int, int], lags: list[int]) -> tuple[Links, NDArray[np.bool_]]:
    """Also which of them are maximal."""
    number = np.zeros(len(plan.tasks), dtype=np.int64)
    number[list(numbers)] = np.arange(len(numbers))
    fields = "before", "after", "kind", "is_maximal"
    befores, afters, kinds, maximal = (list(map(attrgetter(f), plan.links)) for f in fields)
    rest = np.array([lags, list(map(KINDS.index, kinds))], dtype=np.int64)
    return Links(number[befores], number[afters], *rest), np.array(maximal, dtype=np.bool_)


def _strictest(given: Sequence[Limit], numbers: dict[int, int]) -> dict[str, dict[int, Exact]]:
    moments: dict[str, dict[int, Exact]] = {kind: {} for kind in LIMITS}
    for task, kind, time, _ in given:
        stricter, times = max if kind in ("release", "fixed") else min, moments[kind]
        times[numbers[task]] = stricter(time, times.get(numbers[task], time))
    return moments


def _labels(tasks: list[Task]) -> tuple[str, ...]:
    """Of the modes; none if they only number the modes as we do."""
    pairs = [(way.label, at) for task in tasks for at, way in enumerate(task.ways)]
    says_more = any(label and label != str(at) for label, at in pairs)
    return tuple(label for label, _ in pairs) if says_more else ()


def _amounts(resources: Sequence[Resource], keys: list[int]) -> tuple[Integers, tuple[int, ...]]:
    """What each of these ways needs of each, and the parts that each is counted in."""
    numbers = {key: number for number, key in enumerate(keys)}
    matrix, parts = np.zeros((len(keys), len(resources)), dtype=np.int64), []
    for k, resource in enumerate(resources):
        amounts = distinct(resource.demands.values()) | {level for _, level in resource.steps}
        parts.append(_common_parts(amounts, f"amounts of {shown(resource.name)}"))
        users = [numbers[key] for key in resource.demands]
        matrix[users, k] = _in_parts(resource.demands.values(), parts[k])
    return matrix, tuple(parts)


def _in_parts(values: Iterable[Exact], parts: int) -> list[int]:
    return [v * parts if type(v) is int else v.numerator * parts // v.denominator for v in values]


def _common_parts(values: set[Exact], what: str) -> int:
    parts, largest = 1, max(max(values, default=0), -min(values, default=0))
    if largest >= limits.VALUE:
        raise InputError(f"the {what} must be below 2^40, but one is {number_text(largest)}")
    for value in sorted(values, key=lambda value: value.denominator):
        parts = lcm(parts, value.denominator)
        if max(1, largest) * parts >= limits.VALUE:
            raise InputError(
                f"the {what} are too fine to count exactly: {number_text(value)} is beside "
                f"{number_text(largest)}; round them, or write fractions such as 1/3"
            )
    return parts
