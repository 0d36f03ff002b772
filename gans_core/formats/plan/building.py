"""Makes the project, in whole ticks and whole units, from the exact numbers of a table."""

from collections.abc import Iterable
from fractions import Fraction
from itertools import accumulate, pairwise
from math import lcm
from typing import Any

import numpy as np

from gans_core.base import limits
from gans_core.base.errors import InputError, shown
from gans_core.base.values import Integers
from gans_core.formats.table.cells.quantities import Exact, distinct
from gans_core.formats.table.resources.modes import Modes
from gans_core.formats.table.resources.resources import Resource
from gans_core.formats.table.tasks.entries import Entries
from gans_core.formats.table.tasks.tasks import Arc
from gans_core.formats.table.tasks.time_unit import TimeUnit
from gans_core.model.facts import Labels
from gans_core.model.modes import Mode
from gans_core.model.project import Project, labelled
from gans_core.model.time.timescale import number_text


def build(
    entries: Entries,
    modes: Modes,
    arcs: list[Arc],
    moments: dict[str, dict[int, Exact]],
    resources: list[Resource],
    budgets: list[Resource],
    time_unit: TimeUnit,
) -> Project:
    """Counts time, and each resource, in the largest part of its unit that keeps all whole."""
    tasks, rows = modes.rows, [row for own in modes.rows.values() for row in own]
    lengths, lags = [modes.durations[row] for row in rows], [arc[2] for arc in arcs]
    times = distinct([*lengths, *lags, *(t for by in moments.values() for t in by.values())])
    times.update(time for resource in resources for time, _ in resource.steps)
    ticks = _common_parts(times, "times")
    limits.check_count(len(rows) * len(resources), limits.DEMANDS, "modes times resources")
    (demands, parts), (costs, budget_parts) = _amounts(resources, rows), _amounts(budgets, rows)

    ways: dict[str, Any] = {"durations": _in_parts(lengths, ticks), "demands": demands}
    if budgets or len(rows) > len(tasks):
        every = list(map(Mode, ways["durations"], demands.tolist(), costs.tolist()))
        begin = accumulate(map(len, tasks.values()), initial=0)
        ways = {"modes": [every[first:end] for first, end in pairwise(begin)]}
    numbers = {row: number for number, row in enumerate(tasks)}
    pins, deadlines = (
        {numbers[row]: int(time * ticks) for row, time in moments[role].items() if row in tasks}
        for role in ("fixed", "deadline")
    )
    project = Project(
        **ways,
        capacities=[
            [(int(time * ticks), int(level * part)) for time, level in resource.steps]
            for resource, part in zip(resources, parts, strict=True)
        ],
        precedences=[
            (i, j, lag, kind)
            for (i, j, _, kind), lag in zip(arcs, _in_parts(lags, ticks), strict=True)
        ],
        names=[entries.names[row] for row in tasks],
        resource_names=[resource.name for resource in resources],
        releases=[int(moments["release"].get(row, 0) * ticks) for row in tasks],
        fixed=pins,
        deadlines=deadlines,
        budgets=[int(b.steps[0][1] * part) for b, part in zip(budgets, budget_parts, strict=True)],
        budget_names=[budget.name for budget in budgets],
        dates=time_unit.working_days.dates,
        unit=time_unit.unit,
        tick=Fraction(1, ticks),
    )
    ids = tuple(entries.ids[row] for row in tasks)
    return labelled(project, Labels(ids if any(ids) else (), parts, budget_parts, _labels(modes)))


def _labels(modes: Modes) -> tuple[str, ...]:
    """None if they only number the modes as we do."""
    pairs = [
        (modes.labels.get(row, ""), at) for own in modes.rows.values() for at, row in enumerate(own)
    ]
    says_more = any(label not in ("", str(at)) for label, at in pairs)
    return tuple(label for label, _ in pairs) if says_more else ()


def _amounts(resources: list[Resource], rows: list[int]) -> tuple[Integers, tuple[int, ...]]:
    """What each of these rows needs of each, and the parts that each is counted in."""
    numbers = {row: number for number, row in enumerate(rows)}
    matrix, parts = np.zeros((len(rows), len(resources)), dtype=np.int64), []
    for k, resource in enumerate(resources):
        amounts = distinct(resource.demands.values()) | {level for _, level in resource.steps}
        parts.append(_common_parts(amounts, f"amounts of {shown(resource.name)}"))
        users = [numbers[row] for row in resource.demands]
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
