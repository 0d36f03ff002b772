"""From cells to a project: the steps of reading a table, in order."""

from collections.abc import Iterable
from fractions import Fraction
from math import lcm

import numpy as np

from gans_core.formats.table import delimited
from gans_core.formats.table.clock import Clock
from gans_core.formats.table.columns import Columns, assign_roles
from gans_core.formats.table.demands import DemandReader
from gans_core.formats.table.entries import Entries, read_entries
from gans_core.formats.table.findings import Findings, flag
from gans_core.formats.table.grid import Grid, says_nothing
from gans_core.formats.table.layout import NO_NAMES, find_layout, likeness
from gans_core.formats.table.leftovers import judge_leftovers
from gans_core.formats.table.links import LinkReader, find_directory
from gans_core.formats.table.options import Options
from gans_core.formats.table.outline import Outline, find_outline
from gans_core.formats.table.quantities import Exact, Unreadable, distinct
from gans_core.formats.table.resources import Register, Resource, listed_names
from gans_core.formats.table.tasks import Arc, bind_tasks, find_tasks
from gans_core.model import limits
from gans_core.model.errors import InputError, shown
from gans_core.model.links import read_links, topological_order
from gans_core.model.project import Labels, Project, labelled
from gans_core.model.timescale import number_text


def recognises(text: str) -> bool:
    _, score = delimited.find_separator(text, lambda cells: likeness(cells, Options()))
    return score >= NO_NAMES


def parse(text: str, options: Options) -> Project:
    return read_project(
        [delimited.read_grid(text, lambda cells: likeness(cells, options))], options
    )


def read_project(grids: list[Grid], options: Options) -> Project:
    findings = Findings()
    layout = find_layout(grids, options, findings)
    with_capacity = [*options.capacities, *listed_names(layout.of("resources"))]
    columns = assign_roles(layout.tasks, with_capacity, options, findings)
    clock = Clock(columns, findings)
    entries = read_entries(columns, clock, findings)

    directory = find_directory(columns, entries, clock, findings)
    links = LinkReader(columns, directory, clock, findings).read(layout.of("links"))
    outline = find_outline(columns, entries, directory, findings)
    tasks = find_tasks(columns, entries, outline, links, findings)
    arcs = bind_tasks(links, entries, outline, tasks, findings)
    moments = {
        role: _read_moments(role, columns, entries, outline, clock, findings)
        for role in ("release", "fixed")
    }

    register = Register(clock, findings)
    demands = DemandReader(columns, entries.names, tasks, register, clock.mark, findings)
    demands.read(layout, directory, options.capacities)
    register.override(options.capacities)
    resources = register.settle(columns, entries.names, tasks)
    judge_leftovers(columns, directory, findings)

    if findings.has_refusals:
        _refuse_cycle([entries.names[row] for row in tasks], arcs, findings)
        findings.stop()
    project = _build(entries, tasks, arcs, moments, resources, clock.unit)
    findings.publish()
    return project


def _read_moments(
    role: str,
    columns: Columns,
    entries: Entries,
    outline: Outline,
    clock: Clock,
    findings: Findings,
) -> dict[int, Exact]:
    """Release times or pins, by row. A summary's release holds for every task under it."""
    column, moments = columns.one(role), dict[int, Exact]()
    for row, cell in enumerate(column.cells) if column else ():
        if column is None or says_nothing(cell):
            continue
        try:
            time, leaves = clock.time(cell, column.title.unit), outline.under(row)
            if time < 0:
                raise Unreadable("must not be negative")
            if role == "fixed" and len(leaves) > 1:
                raise Unreadable("cannot be kept, as it is a summary; pin one of its tasks")
            moments |= {leaf: max(time, moments.get(leaf, 0)) for leaf in leaves}
        except Unreadable as error:
            what = (
                f"the {'fixed start' if role == 'fixed' else role} of {shown(entries.names[row])}"
            )
            problem = f"{what} {error}; or use {flag('ignore', column.name)}"
            findings.refuse(columns.place(row, column), problem, f"column {shown(column.name)}")
    return moments


def _refuse_cycle(names: list[str], arcs: list[Arc], findings: Findings) -> None:
    try:
        topological_order(read_links([arc[:2] for arc in arcs], len(names)), names)
    except InputError as error:
        findings.refuse("", str(error))


def _build(
    entries: Entries,
    tasks: dict[int, Exact],
    arcs: list[Arc],
    moments: dict[str, dict[int, Exact]],
    resources: list[Resource],
    unit: str | None,
) -> Project:
    """Counts time, and each resource, in the largest part of its unit that keeps all whole."""
    lags = [arc[2] for arc in arcs]
    times = distinct([*tasks.values(), *lags, *(t for by in moments.values() for t in by.values())])
    times.update(time for resource in resources for time, _ in resource.steps)
    ticks = _common_parts(times, "times")
    numbers = {row: number for number, row in enumerate(tasks)}
    demands = np.zeros((len(tasks), len(resources)), dtype=np.int64)
    capacities, parts = [], []
    for k, resource in enumerate(resources):
        amounts = distinct(resource.demands.values()) | {level for _, level in resource.steps}
        parts.append(_common_parts(amounts, f"amounts of {shown(resource.name)}"))
        rows = [numbers[row] for row in resource.demands]
        demands[rows, k] = _in_parts(resource.demands.values(), parts[k])
        capacities.append([(int(t * ticks), int(level * parts[k])) for t, level in resource.steps])
    pins = {numbers[row]: int(t * ticks) for row, t in moments["fixed"].items() if row in tasks}
    project = Project(
        _in_parts(tasks.values(), ticks),
        demands,
        capacities,
        [
            (i, j, lag, kind)
            for (i, j, _, kind), lag in zip(arcs, _in_parts(lags, ticks), strict=True)
        ],
        names=[entries.names[row] for row in tasks],
        resource_names=[resource.name for resource in resources],
        releases=[int(moments["release"].get(row, 0) * ticks) for row in tasks],
        fixed=pins,
        unit=unit,
        tick=Fraction(1, ticks),
    )
    ids = tuple(entries.ids[row] for row in tasks)
    return labelled(project, Labels(ids if any(ids) else (), tuple(parts)))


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
