"""Gives the columns of the table of tasks their roles."""

import re
from collections.abc import Iterable
from itertools import zip_longest
from typing import Any

from gans_core.base import limits
from gans_core.base.errors import shown
from gans_core.formats.base.text import suggestion
from gans_core.formats.plan.findings import Findings, flag
from gans_core.formats.table.cells import vocabulary
from gans_core.formats.table.cells.date_cells import is_date
from gans_core.formats.table.cells.grid import Row, is_blank, letters
from gans_core.formats.table.cells.quantities import looks_numeric, unit_named
from gans_core.formats.table.cells.titles import meaning_of, read_title
from gans_core.formats.table.columns.columns import (
    CALENDAR,
    COST,
    DEMAND,
    GIVEN,
    IGNORED,
    LISTS,
    UNKNOWN,
    Column,
    Columns,
    date_columns,
    is_unique,
)
from gans_core.formats.table.columns.layout import Table
from gans_core.formats.table.columns.options import Options, folded
from gans_core.formats.table.columns.supply_rows import take_budget_row, take_capacity_row


def assign_roles(
    table: Table, resources: Iterable[str], options: Options, findings: Findings
) -> Columns:
    """`resources` are the names that have a capacity from outside this table."""
    columns = _lay_out(table, findings)
    _obey(columns, options, findings)
    take_capacity_row(columns, findings)
    take_budget_row(columns, findings)
    named = set(map(folded, resources))
    for column in columns.all:
        if column.rank == GIVEN:
            continue
        if vocabulary.CALENDAR_CELL.fullmatch(column.supply.strip()) and not column.filled():
            column.role = CALENDAR
        elif column.budget and is_blank(column.supply):
            column.role = COST
        else:
            column.role = DEMAND if _has_capacity(column, named) else _role_by_cells(column)
    _choose_duration(columns, findings)
    _join_units(columns, findings)
    _choose_names(columns, findings)
    _choose_lists(columns)
    for role in ("release", "fixed", "deadline", "mode", "units"):
        _choose_one(columns, role, findings)
    return columns


def _lay_out(table: Table, findings: Findings) -> Columns:
    grid, titles = table.grid, table.header.cells
    rows = [row for row in table.rows if row.cells[: len(titles)] != titles]
    if len(rows) < len(table.rows):
        findings.note("ignored the rows that repeat the header")
    if grid.separator is not None:
        rows = _fit_to_header(table, rows, findings)
    width = max(map(len, (row.cells for row in [table.header, *rows])))
    limits.check_count(width * len(rows), limits.SHEET_CELLS, "cells")
    by_column: Any = zip_longest(titles, *(row.cells for row in rows), fillvalue="")
    columns = []
    for index, (title, *cells) in enumerate(by_column):
        if title.strip() or any(map(str.strip, cells)):
            role, rank = meaning_of(title) or (UNKNOWN, 0)
            columns.append(Column(index, table.title(index), read_title(title), role, rank, cells))
    return Columns(table, columns, rows)


def _fit_to_header(table: Table, rows: list[Row], findings: Findings) -> list[Row]:
    """In CSV, a row that is too long has lost its quotes, and a short last one its end."""
    grid, titles = table.grid, table.header.cells
    width, last = len(titles), meaning_of(titles[-1])
    fitted = []
    for row in rows:
        if len(row.cells) > width and any(map(str.strip, row.cells[width:])):
            if last is None or last.role not in LISTS:
                problem = (
                    f"line {row.line} has {len(row.cells)} cells, but the header has {width}; "
                    f"a cell that holds {shown(grid.separator)} needs quotes"
                )
                findings.refuse("", problem, "number of cells")
            else:
                findings.note(f"took the cells past the last title as more {shown(titles[-1])}")
                row = Row(row.line, [*row.cells[: width - 1], ";".join(row.cells[width - 1 :])])
        fitted.append(Row(row.line, row.cells[:width]) if len(row.cells) > width else row)
    titled = max(i for i, cell in enumerate(titles, start=1) if cell.strip())
    if grid.ends_in_mid_line and grid.rows[-1] is table.header:
        findings.refuse("", "the file is cut off before its first activity")
    elif grid.ends_in_mid_line:
        short = [row for row in rows if len(row.cells) < titled]
        if short == grid.rows[-1:]:
            place = grid.place(short[0].line)
            findings.refuse(place, "the file is cut off: its last row lacks cells")
    return fitted


def _obey(columns: Columns, options: Options, findings: Findings) -> None:
    wishes = [*options.columns.items(), *((title, IGNORED) for title in options.ignore)]
    for title, role in wishes:
        meant = [column for column in columns.all if column.name == title] or [
            column
            for column in columns.all
            if folded(title) in (folded(column.name), f"column {letters(column.index).lower()}")
        ]
        for column in meant:
            if column.rank == GIVEN and column.role != role:
                findings.refuse("", f"the column {shown(column.name)} is given two roles")
            column.role, column.rank = role, GIVEN
        hint = "" if meant else suggestion(title, [column.name for column in columns.all])
        if not meant and role == IGNORED:
            findings.note(f"found no column {shown(title)} to ignore{hint}")
        elif not meant:
            findings.refuse(columns.header_place, f"there is no column {shown(title)}{hint}")


def _has_capacity(column: Column, named: set[str]) -> bool:
    supply = column.supply.strip()
    if not (supply or column.title.aside or folded(column.name) in named):
        return False
    if column.role in ("id", "name", "code") and not all(map(is_amount, column.filled())):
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
    if not column.filled() and column.role != UNKNOWN:
        return False
    if not all(map(is_amount, column.filled())):
        return column.role == UNKNOWN and folded(column.name) in named
    return folded(column.name) in named or (
        column.role in (UNKNOWN, "resources")
        and bool(vocabulary.TITLE_CAPACITY.fullmatch(column.title.aside))
        and not vocabulary.BOOKKEEPING.search(column.title.words)
    )


def is_amount(cell: str) -> bool:
    return looks_numeric(cell) or bool(
        vocabulary.YES.fullmatch(cell) or vocabulary.NO.fullmatch(cell)
    )


def _role_by_cells(column: Column) -> str:
    """Some titles have several meanings."""
    role = column.role
    if role == "type":
        kinds = re.compile("|".join(vocabulary.KINDS.values()), re.IGNORECASE)
        firsts = {re.split("[,;]", cell)[0].strip() for cell in column.filled()}
        is_kind = 2 * sum(map(bool, map(kinds.fullmatch, firsts))) > len(firsts)
        return "kind" if is_kind else role
    if role in ("summary", "milestone", "active") and not all(map(is_amount, column.filled())):
        return UNKNOWN if role == "active" else "label"
    if role == "assignments" and not all(map(vocabulary.LOADS_BY_ID.fullmatch, column.filled())):
        return "resources"
    if role == "resources" and column.holds_numbers():
        return UNKNOWN
    if role == "unit" and not all(map(unit_named, column.filled())):
        return "units" if column.title.words == "units" else UNKNOWN
    if role == "level" and column.rank and not all(map(str.isdigit, column.filled())):
        return UNKNOWN
    return role


def _choose_one(columns: Columns, role: str, findings: Findings) -> Column | None:
    """The surest column for a role; the others are ignored."""
    chosen = columns.one(role)
    for rival in columns.of(role):
        if chosen is not None and rival is not chosen:
            rival.role = IGNORED
            if rival.rank == chosen.rank:
                name = f"column {letters(rival.index)}" if rival.name == chosen.name else rival.name
                findings.refuse(
                    columns.header_place,
                    f"both {shown(chosen.name)} and {shown(rival.name)} could be the {role} "
                    f"column; leave one out, as with {flag('ignore', name)}",
                )
    return chosen


def _choose_duration(columns: Columns, findings: Findings) -> None:
    for column in columns.of("duration"):
        if not column.filled() and (
            any(other.filled() for other in columns.of("duration")) or date_columns(columns)
        ):
            column.role = IGNORED
    surest = columns.one("duration")
    for column in columns.of("duration"):
        # Beside a sure duration, numbers titled "Time" or "Hours" are bookkeeping.
        if surest is not None and column.rank > surest.rank:
            column.role = IGNORED
    chosen = _choose_one(columns, "duration", findings)
    if chosen is None and not date_columns(columns):
        likely = [c.name for c in columns.of(UNKNOWN, IGNORED) if c.holds_numbers()] or ["TITLE"]
        findings.refuse(
            columns.header_place,
            "no header row has a column 'duration'; if it has another title, say so, as with "
            + flag("column", f"{likely[0]}=duration"),
        )
    elif chosen is not None and chosen.rank >= vocabulary.GUESSED_FROM["duration"]:
        findings.note(f"took {shown(chosen.name)} as the duration")


def _join_units(columns: Columns, findings: Findings) -> None:
    """A column may give the unit of each duration."""
    units, durations = _choose_one(columns, "unit", findings), columns.one("duration")
    if units is not None and durations is not None:
        durations.cells = [
            type(cell)(f"{cell} {unit}") if looks_numeric(cell) and not is_blank(unit) else cell
            for cell, unit in zip(durations.cells, units.cells, strict=True)
        ]


def _choose_names(columns: Columns, findings: Findings) -> None:
    """One column of ids and one of names. Spare ones may yet prove to be what links refer to."""
    names = sorted(columns.of("name"), key=lambda column: column.rank)
    if len(names) > 1 and names[0].rank == names[1].rank:
        _choose_one(columns, "name", findings)
    for spare in names[1:]:
        spare.role = "spare"
    ids = sorted(columns.of("id"), key=lambda column: column.rank)
    # "Activity" beside "Activity name" holds the ids.
    ids += [spare for spare in names[1:2] if is_unique(spare.cells)]
    for column in ids:
        column.role = "id" if column is ids[0] else "spare"
    has_sure_ids = bool(ids) and ids[0].rank <= 1
    labels = sorted(columns.of("label"), key=lambda column: column.rank)
    for column in labels:
        column.role = "name" if column is labels[0] and not (names or has_sure_ids) else "spare"
    if not columns.of("id", "name", "code", "outline"):
        first = next(iter(columns.of(UNKNOWN)), None)
        if first is not None and first is columns.all[0] and is_unique(first.cells):
            first.role = "name"
            findings.note(f"took {shown(first.name)} as the names")
        else:
            findings.refuse(
                columns.header_place,
                "no column has the tasks' names or ids; say which with --column TITLE=name",
            )


def _choose_lists(columns: Columns) -> None:
    """Links and resources may come from several columns, but not from those that repeat others."""
    for role in ("predecessors", "successors"):
        if any(column.rank < vocabulary.REPEATS_FROM for column in columns.of(role)):
            for column in columns.of(role):
                column.role = role if column.rank < vocabulary.REPEATS_FROM else IGNORED
    surest = min((c.rank for c in columns.of("resources") if c.filled()), default=0)
    for column in columns.of("resources"):
        if column.rank > max(0, surest):
            column.role = "spare"
    if not columns.of("resources"):
        for column in columns.of("units"):
            column.role = UNKNOWN
