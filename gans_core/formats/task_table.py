"""The CSV task table: a row for each activity, a column for each resource, a row of capacities."""

import re

from gans_core.formats import table_columns
from gans_core.formats.files import about
from gans_core.formats.sheet import (
    Row,
    find_sheet,
    guard,
    is_blank,
    number,
    render_rows,
    title_of,
    unguard,
)
from gans_core.formats.table_columns import Columns, is_header, is_reserved
from gans_core.formats.table_links import LINK, Directory
from gans_core.formats.text import numbered
from gans_core.model import limits
from gans_core.model.calendar import Capacity, read_capacity
from gans_core.model.display import capacity_text, link_text
from gans_core.model.errors import InputError, shown
from gans_core.model.project import Project, structure_of
from gans_core.model.values import whole_number


def recognises(text: str) -> bool:
    return find_sheet(text, is_header) is not None


def parse(text: str) -> Project:
    sheet = find_sheet(text, is_header)
    if sheet is None:
        raise InputError("line 1: no header row has the columns 'name' (or 'id') and 'duration'")
    roles = table_columns.find_roles(sheet.header)
    capacity, tasks = None, []
    for row in sheet.rows:
        if not _is_capacity_row(row, roles):
            tasks.append(row)
            limits.check_count(len(tasks), limits.ACTIVITIES, "activities")
        elif capacity is None:
            capacity = row
        else:
            raise InputError(f"line {row.line}: line {capacity.line} gave the capacities already")
    if not tasks and not text.endswith(("\r", "\n")):
        raise InputError("the file is cut off before its first activity")
    columns = table_columns.classify(sheet.header, roles, capacity, tasks)
    return _build(sheet.header, columns, capacity, tasks)


def _cell(row: Row, roles: dict[str, int], role: str) -> str:
    return row.cells[roles[role]] if role in roles else ""


def _is_capacity_row(row: Row, roles: dict[str, int]) -> bool:
    labels = {title_of(_cell(row, roles, role)) for role in ("id", "name")}
    return bool(labels & {"capacity", "capacities"}) and is_blank(_cell(row, roles, "duration"))


def _amount(cell: str, what: str) -> int:
    return 0 if is_blank(cell) else whole_number(number(cell, what), what)


def _build(header: Row, columns: Columns, capacity: Row | None, tasks: list[Row]) -> Project:
    roles, resources = columns.roles, columns.resources
    ids = [re.sub(r"^(\d+)[.,]0$", r"\1", unguard(_cell(row, roles, "id"))) for row in tasks]
    names = [unguard(_cell(row, roles, "name")) or key for row, key in zip(tasks, ids, strict=True)]
    directory = Directory(ids, names, [row.line for row in tasks])
    _check_ignored(header, columns, tasks, directory)

    durations, demands, releases, fixed, precedences = [], [], [], {}, []
    for j, (row, name) in enumerate(zip(tasks, names, strict=True)):
        with about(f"line {row.line}"):
            of = f"of {shown(name)}"
            if not name:
                raise InputError("the activity has no name")
            if is_blank(_cell(row, roles, "duration")):
                raise InputError(f"the duration {of} is missing")
            durations.append(_amount(_cell(row, roles, "duration"), f"the duration {of}"))
            if j > 1 and title_of(name) in ("total", "sum") and 2 * durations[j] == sum(durations):
                raise InputError("this looks like a row of totals, not an activity; delete it")
            demands.append(
                [
                    _amount(row.cells[column], f"the demand {of} for {resource!r}")
                    for resource, column in resources.items()
                ]
            )
            releases.append(_amount(_cell(row, roles, "release"), f"the release {of}"))
            if not is_blank(pin := _cell(row, roles, "fixed")):
                fixed[j] = _amount(pin, f"the fixed start {of}")
            for before, lag, kind in directory.read(_cell(row, roles, "predecessors")):
                precedences.append((before, j, lag, kind))
            limits.check_count(len(precedences), limits.ARCS, "arcs")
    capacities = []
    if capacity is not None:
        with about(f"line {capacity.line}"):
            capacities = [_capacity(capacity.cells[k], name) for name, k in resources.items()]
    return Project(
        durations,
        demands,
        capacities,
        precedences,
        names=names,
        resource_names=resources.keys(),
        releases=releases,
        fixed=fixed,
    )


def _check_ignored(header: Row, columns: Columns, tasks: list[Row], directory: Directory) -> None:
    """A column of links under a title that we do not know must not pass for notes."""
    for column in columns.ignored if "predecessors" not in columns.roles else ():
        filled = [row.cells[column] for row in tasks if not is_blank(row.cells[column])]
        if filled and all(map(directory.knows, filled)):
            raise InputError(
                f"line {header.line}: the column {shown(header.cells[column])} names activities; "
                "title it 'predecessors' if that is what they are, or else 'notes'"
            )


def _capacity(cell: str, resource: str) -> Capacity:
    """Such as ``10; 6 from 5; 10 from 8``."""
    what, steps = f"the capacity of {shown(resource)}", []
    for step in re.split(r";|,\s", cell.strip("; ")):
        level, _, time = step.lower().partition("from")
        steps.append((number(time, f"a time in {what}") if time else 0, number(level, what)))
    return read_capacity(steps, resource)


def _keys(names: tuple[str, ...]) -> list[str] | None:
    """Ids for the rows, or None if every name can stand in a list of predecessors."""
    is_simple = re.compile(r"[^\W_]([\w ]*\w)?").fullmatch
    if len(set(names)) == len(names) and all(is_simple(n) and not LINK.search(n) for n in names):
        return None
    ids = numbered(len(names))
    while any(
        name.startswith(ids[0][:-1]) and name[len(ids[0]) - 1 :][:1].isdigit() for name in names
    ):
        ids = [f"t{key}" for key in ids]
    return ids


def render(project: Project) -> str:
    names, ids = project.names, _keys(project.names)
    predecessors: list[list[str]] = [[] for _ in names]
    links = (column.tolist() for column in structure_of(project).links)
    for before, after, lag, kind in zip(*links, strict=True):
        predecessors[after].append(link_text((ids or names)[before], lag, kind))

    columns: dict[str, list[object]] = {"id": ["", *ids]} if ids else {}
    columns["name"] = ["capacity", *map(guard, names)]
    columns["duration"] = ["", *project.durations.tolist()]
    columns["predecessors"] = ["", *map(";".join, predecessors)]
    if project.releases.any():
        columns["release"] = ["", *(release or "" for release in project.releases.tolist())]
    if project.fixed:
        columns["fixed"] = ["", *(project.fixed.get(j, "") for j in range(len(names)))]
    for k, resource in enumerate(project.resource_names):
        demands = (demand or "" for demand in project.demands[:, k].tolist())
        columns[guard(resource, is_reserved)] = [capacity_text(project.capacities[k]), *demands]
    return render_rows([list(columns), *zip(*columns.values(), strict=True)])
