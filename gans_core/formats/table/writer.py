"""A project as the rows of a task table: a column for each resource, and a row of capacities."""

import re
from collections.abc import Iterable, Sequence
from fractions import Fraction

import numpy as np

from gans_core.formats.base.text import numbered
from gans_core.formats.plan.exact import Exact, simplest
from gans_core.formats.table.cells.grid import guard
from gans_core.formats.table.cells.titles import is_guarded_title, may_be_total
from gans_core.formats.table.columns.estimate_columns import ESTIMATES
from gans_core.formats.table.tasks.directory import has_tail
from gans_core.formats.table.tasks.working_days import calendar_text
from gans_core.model.display import capacity_text, links_texts, moments_of
from gans_core.model.modes import owners_of
from gans_core.model.project import Project, data_of, labels_of

_is_simple = re.compile(r"[^\W_]([\w ]*\w)?").fullmatch


def project_rows(project: Project) -> list[list[object]]:
    """A row for each mode. What holds for a whole activity stands in its first."""
    data, ids = data_of(project), _keys(project)
    names, scale, owners = data.names, data.scale, owners_of(data.begin).tolist()
    numbers = (np.arange(len(owners)) - data.begin[owners]).tolist()
    tops = ["capacity", *["budget"] * bool(data.budgets)]
    predecessors = links_texts(data, ids or names, len(names))

    def column(title: str, cells: Iterable[object], *top: object) -> list[object]:
        return [title, *[*top, "", ""][: len(tops)], *cells]

    def once(cells: Sequence[object]) -> list[object]:
        return ["" if number else cells[j] for j, number in zip(owners, numbers, strict=True)]

    columns = [column("id", [ids[j] for j in owners])] if ids else []
    columns.append(column("name", [guard(names[j], may_be_total) for j in owners], *tops))
    if data.has_choice:
        columns.append(column("mode", [*map(guard, labels_of(project).modes)] or numbers))
    unit = f" ({scale.unit})" if scale.unit else ""
    columns.append(column(f"duration{unit}", map(scale.value, data.durations.tolist())))
    for end, role in enumerate(ESTIMATES if data.duration_ranges else ()):
        ends = {j: _exact(own[end], scale.tick) for j, own in data.duration_ranges.items()}
        columns.append(column(role + unit, once([ends.get(j, "") for j in range(len(names))])))
    columns.append(column("predecessors", once(list(map(";".join, predecessors)))))
    for title, times in moments_of(data).items():
        cells = [scale.value(times[j]) if j in times else "" for j in range(len(names))]
        columns.append(column(title, once(cells)))
    if data.weights:
        columns.append(column("weight", once([data.weights.get(j, "") for j in range(len(names))])))
    projects = labels_of(project).projects
    # Reading would add a finish milestone to a project that has no due date.
    if projects and {*projects} == {projects[j] for j in data.due_dates} - {""}:
        columns.append(column("project", [guard(projects[j]) for j in owners]))
    for k, (name, capacity) in enumerate(zip(data.resource_names, data.capacities, strict=True)):
        supply = capacity if isinstance(capacity, int) else capacity_text(capacity, scale)
        demands = (demand or "" for demand in data.demands[:, k].tolist())
        columns.append(column(guard(name, is_guarded_title), demands, supply))
    for b, (name, budget) in enumerate(zip(data.budget_names, data.budgets, strict=True)):
        costs = (cost or "" for cost in data.costs[:, b].tolist())
        columns.append(column(guard(name, is_guarded_title), costs, "", budget))
    if scale.dates:
        columns.append(column("calendar", [""] * len(owners), calendar_text(scale.dates)))
    return list(map(list, zip(*columns, strict=True)))


def _exact(ticks: float, tick: Fraction) -> Exact:
    """A float stands for the simple fraction that it is nearest to, or else for its decimals."""
    simple = Fraction(ticks).limit_denominator(10_000)
    return simplest(tick * (simple if float(simple) == ticks else Fraction(repr(ticks))))


def _can_be_listed(keys: tuple[str, ...]) -> bool:
    return len(set(keys)) == len(keys) and not any(
        has_tail(key) or may_be_total(key) for key in keys
    )


def _keys(project: Project) -> list[str] | None:
    """Ids for the rows: the table's own, or None if every name can stand for its activity."""
    names, own = project.names, labels_of(project).ids
    if own and own != names and _can_be_listed(own):
        others = {name for name, key in zip(names, own, strict=True) if name != key}
        if others.isdisjoint(own) and all(_is_simple(key.replace("-", "")) for key in own):
            return list(own)
    if _can_be_listed(names) and all(map(_is_simple, names)):
        return None
    ids = numbered(len(names))
    while any(
        name.startswith(ids[0][:-1]) and name[len(ids[0]) - 1 :][:1].isdigit() for name in names
    ):
        ids = [f"t{key}" for key in ids]
    return ids
