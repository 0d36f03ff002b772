"""Gives the columns of the table of tasks their roles."""

import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from itertools import accumulate

from gans_core.base.errors import shown
from gans_core.formats.base.text import suggestion
from gans_core.formats.plan.building import LIMITS
from gans_core.formats.plan.findings import NOWHERE, Findings
from gans_core.formats.table.cells import vocabulary
from gans_core.formats.table.cells.date_cells import is_date
from gans_core.formats.table.cells.grid import is_blank, letters
from gans_core.formats.table.cells.quantities import (
    Unreadable,
    is_amount,
    looks_numeric,
    number,
    unit_named,
)
from gans_core.formats.table.columns.columns import (
    BY_CELLS,
    CALENDAR,
    COST,
    DEMAND,
    GIVEN,
    IGNORED,
    PROGRESS,
    UNKNOWN,
    Column,
    Columns,
    date_columns,
    is_unique,
)
from gans_core.formats.table.columns.estimate_columns import ESTIMATES, find_estimates
from gans_core.formats.table.columns.laying_out import lay_out
from gans_core.formats.table.columns.layout import Layout
from gans_core.formats.table.columns.options import Options, folded
from gans_core.formats.table.columns.recognising import recognise, steps_by_one
from gans_core.formats.table.columns.supply_rows import take_budget_row, take_capacity_row
from gans_core.model.time.timescale import number_text


def assign_roles(
    layout: Layout, resources: Iterable[str], options: Options, findings: Findings
) -> Columns:
    """`resources` are the names that have a capacity from outside this table."""
    columns = _obey(lay_out(layout.tasks, findings), options, findings)
    columns = take_budget_row(take_capacity_row(columns, findings), findings)
    named = set(map(folded, resources))
    columns = replace(columns, all=[column.cast(_role_of(column, named)) for column in columns.all])
    columns = recognise(find_estimates(columns), bool(layout.of("links")), findings)
    for step in (_choose_duration, _join_units, _choose_names, _choose_lists):
        columns = step(columns, findings)
    columns = _find_projects_and_weights(columns, options.soft_deadlines)
    for role in (*LIMITS, "weight", "project", "mode", "units", *PROGRESS, *ESTIMATES):
        columns = _choose_one(columns, role, findings)
    if column := columns.one("project"):  # an empty cell goes on from the one above
        cells = list(accumulate(column.cells, lambda above, own: own.strip() or above.strip()))
        columns = columns.swapping({column: replace(column, cells=cells)})
    return columns


def _find_projects_and_weights(columns: Columns, has_soft_deadlines: bool) -> Columns:
    unknown = columns.of(UNKNOWN)
    projects = [c for c in unknown if vocabulary.PROJECT.fullmatch(c.title.words)]
    projects = [c for c in projects if len(c.filled) > 1 and not is_unique(c.cells)]
    columns = columns.casting(projects[: not columns.of("project")], "project")
    if not columns.of("due_date", "project", *["deadline"] * has_soft_deadlines):
        return columns
    weights = [c for c in unknown if vocabulary.WEIGHT.fullmatch(c.title.words)]
    is_whole = re.compile(r"\d+([.,]0+)?").fullmatch
    return columns.casting([c for c in weights if all(map(is_whole, c.filled))], "weight")


def _obey(columns: Columns, options: Options, findings: Findings) -> Columns:
    wishes = [*options.columns.items(), *((title, IGNORED) for title in options.ignore)]
    given: dict[Column, Column] = {}
    for title, role in wishes:
        meant = [column for column in columns.all if column.name == title] or [
            column
            for column in columns.all
            if folded(title) in (folded(column.name), f"column {letters(column.index).lower()}")
        ]
        for column in meant:
            if column in given and given[column].role != role:
                findings.refuse(NOWHERE, f"the column {shown(column.name)} is given two roles")
            given[column] = replace(column, role=role, rank=GIVEN)
        hint = "" if meant else suggestion(title, [column.name for column in columns.all])
        if not meant and role == IGNORED:
            findings.note(f"found no column {shown(title)} to ignore{hint}")
        elif not meant:
            findings.refuse(columns.header_place, f"there is no column {shown(title)}{hint}")
    return columns.swapping(given)


def _role_of(column: Column, named: set[str]) -> str:
    if column.rank == GIVEN:
        return column.role
    if vocabulary.CALENDAR_CELL.fullmatch(column.supply.strip()) and not column.filled:
        return CALENDAR
    if column.budget and is_blank(column.supply):
        return COST
    return DEMAND if _has_capacity(column, named) else _role_by_cells(column)


def _has_capacity(column: Column, named: set[str]) -> bool:
    supply = column.supply.strip()
    if not (supply or column.title.aside or folded(column.name) in named):
        return False
    if column.role in ("id", "name", "code") and not all(map(is_amount, column.filled)):
        return False
    if column.role == "id" and column.index == 0 and is_unique([*column.cells, supply]):
        return False  # the row of capacities is numbered with the rest
    if column.role != UNKNOWN or vocabulary.GUARDED_TITLES.fullmatch(column.name):
        # A remark such as "2 crews" beside the capacities is none.
        steps = [part.partition(vocabulary.STEP_FROM) for part in supply.split(";")]
        has_dates = any(looks_numeric(level) and is_date(since) for level, _, since in steps)
        if has_dates or re.fullmatch(r"(?i)\d(?:[\d.,;%\s/]|from|e\+)*", supply):
            return True
    elif not is_blank(supply) and (column.holds_numbers() or supply.lstrip("+-")[:1].isdigit()):
        return True
    if not column.filled and column.role != UNKNOWN:
        return False
    if not all(map(is_amount, column.filled)):
        return column.role == UNKNOWN and folded(column.name) in named
    return folded(column.name) in named or (
        column.role in (UNKNOWN, "resources")
        and bool(vocabulary.TITLE_CAPACITY.fullmatch(column.title.aside))
        and not vocabulary.BOOKKEEPING.search(column.title.words)
    )


def _role_by_cells(column: Column) -> str:
    """Some titles have several meanings."""
    role = column.role
    if role == "type":
        kinds = re.compile("|".join(vocabulary.KINDS.values()), re.IGNORECASE)
        firsts = {re.split("[,;]", cell)[0].strip() for cell in column.filled}
        is_kind = 2 * sum(map(bool, map(kinds.fullmatch, firsts))) > len(firsts)
        return "kind" if is_kind else role
    if role in ("summary", "milestone", "active") and not all(map(is_amount, column.filled)):
        return UNKNOWN if role == "active" else "label"
    if role == "assignments" and not all(map(vocabulary.LOADS_BY_ID.fullmatch, column.filled)):
        return "resources"
    if role == "resources" and column.holds_numbers():
        return UNKNOWN
    if role == "unit" and not all(map(unit_named, column.filled)):
        return "units" if column.title.words == "units" else UNKNOWN
    if role in PROGRESS and not any(map(str.isdigit, "".join(column.filled))):
        return IGNORED
    if role == "level" and column.rank and not all(map(str.isdigit, column.filled)):
        return UNKNOWN
    return role


def _choose_one(columns: Columns, role: str, findings: Findings) -> Columns:
    """The surest column keeps the role; the others are ignored."""
    chosen = columns.one(role)
    rivals = [column for column in columns.of(role) if column is not chosen]
    for rival in rivals:
        if chosen is not None and rival.rank == chosen.rank and role not in PROGRESS:
            name = f"column {letters(rival.index)}" if rival.name == chosen.name else rival.name
            findings.refuse(
                columns.header_place,
                f"both {shown(chosen.name)} and {shown(rival.name)} could be the {role} "
                "column; leave one out with --ignore",
                advice=[("ignore", name)],
            )
    return columns.casting(rivals, IGNORED)


def _choose_duration(columns: Columns, findings: Findings) -> Columns:
    if any(column.filled for column in columns.of("duration")) or date_columns(columns):
        columns = columns.casting([c for c in columns.of("duration") if not c.filled], IGNORED)
    bare = {c.title.unit: c for c in columns.of("duration") if not c.title.words}
    if bare.keys() == {"hours", "days"}:  # the effort, and how long it takes
        columns = columns.casting([bare["hours"]], IGNORED)
    columns = _choose_one(columns, "duration", findings)
    chosen = columns.one("duration")
    if chosen is None and not date_columns(columns):
        if (ends := date_columns(columns, looks_numeric)) and (cells := _differences(*ends)):
            findings.note(f"took the durations as {shown(ends[1].name)} less {shown(ends[0].name)}")
            return columns.swapping({ends[1]: replace(ends[1], role="duration", cells=cells)})
        likely = [
            c.name
            for c in columns.of(UNKNOWN, IGNORED)
            if c.holds_numbers()
            and 3 * sum(map(bool, c.cells)) > len(c.cells)
            and not (steps_by_one(c) or vocabulary.START_DATE.match(c.title.words))
        ]
        findings.refuse(
            columns.header_place,
            "no header row has a column 'duration'; name it with --column TITLE=duration",
            advice=[("column", f"{name}=duration") for name in likely[:1]],
        )
    elif chosen is not None and BY_CELLS > chosen.rank >= vocabulary.GUESSED_FROM["duration"]:
        findings.note(f"took {shown(chosen.name)} as the duration")
    return columns


def _differences(starts: Column, finishes: Column) -> list[str] | None:
    with suppress(Unreadable):
        pairs = zip(starts.cells, finishes.cells, strict=True)
        return [number_text(number(b) - number(a)) if a or b else "" for a, b in pairs]
    return None


def _join_units(columns: Columns, findings: Findings) -> Columns:
    """A column may give the unit of each duration."""
    columns = _choose_one(columns, "unit", findings)
    if (units := columns.one("unit")) is None:
        return columns
    for column in columns.of("duration", *ESTIMATES):
        cells = [
            type(cell)(f"{cell} {unit}") if looks_numeric(cell) and not is_blank(unit) else cell
            for cell, unit in zip(column.cells, units.cells, strict=True)
        ]
        columns = columns.swapping({column: replace(column, cells=cells)})
    return columns


def _choose_names(columns: Columns, findings: Findings) -> Columns:
    """One column of ids and one of names. Spare ones may yet prove to be what links refer to."""
    names, ids, labels = (
        sorted(columns.of(role), key=lambda column: column.rank) for role in ("name", "id", "label")
    )
    _choose_one(columns, "name", findings)  # refuses two that are as sure
    # "Activity" beside "Activity name" holds the ids.
    ids += [spare for spare in names[1:2] if is_unique(spare.cells)]
    has_sure_ids = bool(ids) and ids[0].rank <= 1
    roles = dict.fromkeys([*names, *ids, *labels], "spare") | dict.fromkeys(ids[:1], "id")
    roles |= dict.fromkeys(names[:1] if names or has_sure_ids else labels[:1], "name")
    columns = columns.swapping({column: column.cast(role) for column, role in roles.items()})
    if columns.of("id", "name", "code", "outline"):
        return columns
    texts = [
        column for column in columns.of(UNKNOWN) if not column.holds(re.compile(r"\d").match, 0.5)
    ]
    first = columns.all[0]
    if not (first.role == UNKNOWN and is_unique(first.cells)):
        first = max(texts, key=lambda column: len(column.filled), default=first)
    if first.role == UNKNOWN and is_unique(first.cells):
        findings.note(f"took {shown(first.name)} as the names")
        return columns.casting([first], "name")
    problem = "no column has the tasks' names or ids; say which with --column TITLE=name"
    findings.refuse(columns.header_place, problem, advice=first.advice("name"))
    return columns


def _choose_lists(columns: Columns, _: Findings) -> Columns:
    """Links and resources may come from several columns, but not from those that repeat others."""
    for role in ("predecessors", "successors"):
        repeats = [column for column in columns.of(role) if column.rank >= vocabulary.REPEATS_FROM]
        if len(repeats) < len(columns.of(role)):
            columns = columns.casting(repeats, IGNORED)
    surest = max(0, min((c.rank for c in columns.of("resources") if c.filled), default=0))
    columns = columns.casting([c for c in columns.of("resources") if c.rank > surest], "spare")
    return columns if columns.of("resources") else columns.casting(columns.of("units"), UNKNOWN)
