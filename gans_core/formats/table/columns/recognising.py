"""Knows a column by its cells, where its title is strange. Each such guess is told."""

import re
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from itertools import groupby, pairwise

from gans_core.base.errors import shown
from gans_core.formats.plan.findings import Findings
from gans_core.formats.table.cells import vocabulary
from gans_core.formats.table.cells.date_cells import is_date
from gans_core.formats.table.cells.grid import is_blank, says_nothing
from gans_core.formats.table.cells.quantities import Unreadable, is_amount, span, unit_named
from gans_core.formats.table.columns.columns import (
    BY_CELLS,
    DEMAND,
    SAMPLE,
    UNKNOWN,
    Column,
    Columns,
    date_columns,
    is_unique,
)

_PARTS = re.compile(r"\s*[,;|]\s*|\s+and\s+")
_TAIL = re.compile(r"(?<=\S)\s*(?:FS|SS|FF|SF)\b.*")


def recognise(columns: Columns, has_links: bool, findings: Findings) -> Columns:
    """Only for the roles that no title has."""
    tests: dict[str, Callable[[Columns, Column], bool]] = {
        "unit": lambda _, column: column.holds(unit_named, 1) and max(map(len, column.filled)) > 1,
        "predecessors": lambda columns, column: direction_of(columns, column) < 0,
        "successors": lambda columns, column: direction_of(columns, column) > 0,
        "id": _counts_rows,
        "duration": _holds_durations,
        "name": _holds_names,
        "resources": _holds_people,
    }
    for role, fits in tests.items():
        # Beside links, a column that refers to earlier rows may as well hold parents.
        if columns.of(role) or (role == "predecessors" and (has_links or columns.of("successors"))):
            continue
        found = [
            c for c in columns.of(UNKNOWN) if c.filled and _is_open(c, role) and fits(columns, c)
        ]
        if role == "duration":  # where several fit, a title with a unit tells
            found = [column for column in found if column.title.unit] or found
        if len(found) == 1 or (found and role in ("id", "name")):
            columns = columns.swapping({found[0]: replace(found[0], role=role, rank=BY_CELLS)})
            if role != "resources":  # which is told when it is sure to bind
                findings.note("took by their cells", f"{shown(found[0].name)} as the {role}")
    return columns


def _is_open(column: Column, role: str) -> bool:
    """A title such as "Tasks to complete first" is more than its one known word."""
    is_wordy = role.endswith("cessors") and " " in column.title.words and not column.holds_numbers()
    return column.is_strange() or is_wordy


def direction_of(columns: Columns, column: Column) -> int:
    """-1 if its cells refer to the keys of earlier rows, 1 if to those of later ones, else 0."""
    cells = [(row, cell.strip()) for row, cell in enumerate(column.cells[:SAMPLE])]
    cells = [(row, cell) for row, cell in cells if not (says_nothing(cell) or cell == "0")]
    # Single numbers are as likely demands, unless they range over the rows.
    if column.holds(str.isdigit, 1) and not (
        len(cells) < len(column.cells[:SAMPLE]) < 2 * len({cell for _, cell in cells}) > 4
    ):
        return 0
    timed = columns.one("duration")
    for keys in columns.of("id", "name", "label", "code", "outline", UNKNOWN):
        rows = {key.strip(): row for row, key in enumerate(keys.cells) if key.strip()}
        if keys is column or not is_unique(keys.cells):
            continue
        steps: Counter[int] = Counter()
        for row, cell in cells:
            parts = [cell] if cell in rows else _PARTS.split(cell.strip("[](){},; "))
            for part in parts if parts[1:] or cell in rows else cell.split():
                other = rows.get(part.strip("'\""), rows.get(_TAIL.sub("", part), row))
                is_heading = timed is not None and is_blank(timed.cells[other])
                steps[0 if is_heading else (other > row) - (other < row)] += 1
        if steps and steps[0] <= steps.total() / 5:
            return 1 if steps[1] > 3 * steps[-1] else -1
    return 0


def _counts_rows(columns: Columns, column: Column) -> bool:
    cells = [cell.strip() for cell in column.cells[:SAMPLE]]
    if column is not columns.all[0] or not column.title.words or not all(map(str.isdecimal, cells)):
        return False
    return len(cells) > 1 and all(int(b) == int(a) + 1 for a, b in pairwise(cells))


def _holds_durations(columns: Columns, column: Column) -> bool:
    def is_span(cell: str) -> bool:
        with suppress(Unreadable):
            return span(cell).amount >= 0
        return False

    is_full = 2 * sum(map(is_blank, column.cells[:SAMPLE])) <= len(column.cells[:SAMPLE])
    is_needed = date_columns(columns) is None and column is not columns.all[0]
    is_needed &= bool(column.title.words or column.title.unit) or not columns.table.header.line
    return is_needed and is_full and column.holds(is_span) and not steps_by_one(column)


def steps_by_one(column: Column) -> bool:
    """As the levels of an outline do."""
    if not column.holds(lambda cell: cell.isdecimal() and len(cell) < 3, 1):
        return False
    levels = [int(cell) for cell in column.cells[:SAMPLE] if cell.strip().isdecimal()]
    rises = [b - a for a, b in pairwise(levels)]
    return max(rises, default=0) == 1 and levels[0] == min(levels) <= 1 and min(rises) <= 0


def _holds_names(columns: Columns, column: Column) -> bool:
    is_needed = not columns.of("label") and all(
        c.rank == BY_CELLS or c.holds_numbers() for c in columns.of("id")
    )
    is_varied = 3 * len(column.filled) > 2 * len(column.cells)
    is_text = column.holds(lambda cell: re.match(r"[^\W\d]", cell) and not is_date(cell), 0.75)
    return is_needed and is_varied and is_text


def _holds_people(columns: Columns, column: Column) -> bool:
    """A few short names that repeat, and not in one run each, as the names of phases would."""
    cells = [cell.strip() for cell in column.cells[:SAMPLE] if not says_nothing(cell)]
    runs, names = sum(1 for _ in groupby(cells)), set(cells)
    if (
        columns.of(DEMAND)
        or vocabulary.GROUPING.search(column.title.words)
        or not column.title.words
    ):
        return False
    return (
        1 < len(names) <= 0.75 * len(cells)
        and (runs > len(names) or len(cells) < 6)
        and column.holds(
            lambda cell: re.fullmatch(r"[^\W\d_][\w.'-]*(?:[ ,;&]+\w[\w.'-]*){0,3}", cell)
        )
        and not any(vocabulary.REMARK.fullmatch(name) or is_amount(name) for name in names)
    )
