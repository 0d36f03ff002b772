"""The rows that may be tasks: what each is called, and how long it takes."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from gans_core.base.errors import shown
from gans_core.formats.plan.exact import Exact
from gans_core.formats.plan.findings import Findings
from gans_core.formats.table.cells import vocabulary
from gans_core.formats.table.cells.grid import UNSAVED, is_blank, says_nothing, unguard
from gans_core.formats.table.cells.quantities import Unreadable
from gans_core.formats.table.cells.titles import is_reserved, is_total, may_be_total
from gans_core.formats.table.columns.columns import IGNORED, UNKNOWN, Columns
from gans_core.formats.table.columns.estimate_columns import ESTIMATES
from gans_core.formats.table.columns.layout import describe
from gans_core.formats.table.tasks.time_unit import TimeUnit

LINKS = ("predecessors", "successors")


class Entries(NamedTuple):
    """One item for each row of `Columns`. Summaries and headings are still among them."""

    ids: list[str]
    names: list[str]
    durations: list[Exact | Unreadable | None]  # an error counts only if the row is a task

    def of_rows(self, rows: Sequence[int]) -> "Entries":
        ids, names = [self.ids[row] for row in rows], [self.names[row] for row in rows]
        return Entries(ids, names, [self.durations[row] for row in rows])


def read_entries(
    columns: Columns, time_unit: TimeUnit, findings: Findings
) -> tuple[Columns, Entries]:
    durations = _read_durations(columns, time_unit)
    totals = _find_totals(columns, durations)
    for i in totals:
        findings.note("ignored as totals", describe(columns.table.grid, columns.rows[i]))
    kept = sorted(set(range(len(durations))).difference(totals))
    columns, failed = _refuse_unusable_cells(columns.without(totals), findings)
    named_by = columns.one("id") or columns.one("code") or columns.one("outline")
    is_id = named_by is not None and (named_by.role == "id" or not columns.one("name"))
    ids = keys_in(named_by.cells) if named_by and is_id else [""] * len(kept)
    names = [
        unguard(name, is_reserved) or key
        for name, key in zip(columns.cells("name"), ids, strict=True)
    ]
    lengths = [0 if at in failed else durations[i] for at, i in enumerate(kept)]
    return columns, Entries(ids, names, lengths)


def keys_in(cells: list[str]) -> list[str]:
    """A column of numbers with a gap in it comes back from pandas as 1.0, 2.0."""
    if "".join(cells).isalnum():  # the usual case, quickly
        return cells
    keys = ["" if cell in vocabulary.BLANKS else unguard(cell, is_reserved) for cell in cells]
    bare = [key[:-2] if key.endswith((".0", ",0")) and key[:-2].isdigit() else key for key in keys]
    return bare if len(set(bare)) == len(set(keys)) else keys


def _read_durations(columns: Columns, time_unit: TimeUnit) -> list[Exact | Unreadable | None]:
    milestones = zip(columns.cells("type"), columns.cells("milestone"), strict=True)
    known: dict[tuple[type, str], Exact | Unreadable] = {}
    durations: list[Exact | Unreadable | None] = []
    for cell, (kind, mark) in zip(columns.cells("duration"), milestones, strict=True):
        if (type(cell), cell) in known:
            durations.append(known[type(cell), cell])
        elif says_nothing(cell) or vocabulary.MILESTONE_TYPE.fullmatch(cell.strip()):
            is_milestone = vocabulary.YES.fullmatch(mark.strip()) or any(
                vocabulary.MILESTONE_TYPE.fullmatch(word.strip()) for word in (kind, cell)
            )
            durations.append(0 if is_milestone else None)
        else:
            try:
                known[type(cell), cell] = time_unit.duration(cell)
            except Unreadable as error:
                known[type(cell), cell] = error
            durations.append(known[type(cell), cell])
    return durations


def _find_totals(columns: Columns, durations: list[Exact | Unreadable | None]) -> list[int]:
    """A row called "Total" may be a task, unless it is the last, has no duration, or is a sum."""
    labels = [column.cells for column in {*columns.of("id", "name", "code"), columns.all[0]}]
    last = max((i for i, length in enumerate(durations) if length is not None), default=0)
    totals: list[int] = []
    whole: Exact = 0  # the sum of the tasks before row `counted`
    part: Exact = 0  # and of those since the last total
    counted = 0
    for i, label in enumerate(map(" ".join, zip(*labels, strict=True))):
        if not i or (label.strip() and not may_be_total(label)):
            continue
        more = sum(n for n in durations[counted:i] if n and not isinstance(n, Unreadable))
        whole, part, counted, length = whole + more, part + more, i, durations[i]
        words = [cells[i].strip() for cells in labels if cells[i].strip()]
        is_sum = bool(length) and length in (whole, part) and (i > 1 or not label.strip())
        is_odd = i >= last or length is None or isinstance(length, Unreadable)
        is_called_so = any(map(is_total, words))
        is_guarded = any(word.startswith("'") for word in words)
        is_linked = not all(says_nothing(c.cells[i]) for c in columns.of(*LINKS, "mode"))
        if (is_sum or (is_odd and is_called_so)) and not (is_guarded or is_linked):
            totals.append(i)
            part, counted = 0, i + 1
    return totals


def _refuse_unusable_cells(columns: Columns, findings: Findings) -> tuple[Columns, set[int]]:
    """Cells that a spreadsheet failed to calculate, and tasks merged over several rows.

    The former are emptied, so that they are refused once. Their rows are returned too.
    """
    grid, failed = columns.table.grid, set()
    for column in columns.all:
        if column.role in (IGNORED, UNKNOWN, "spare", "type", *ESTIMATES):
            continue
        text = "".join(column.cells)
        odd = set(column.cells) if UNSAVED in text or "#" in text else ()
        faulty = {cell for cell in odd if cell == UNSAVED or _is_error(cell, column.role)}
        for i, cell in enumerate(column.cells if faulty else ()):
            if cell in faulty:
                findings.refuse(columns.place(i, column), fault(cell, column.name), "formulas")
                failed.add(i)
        if faulty:
            cells = ["" if cell in faulty else cell for cell in column.cells]
            columns = columns.swapping({column: replace(column, cells=cells)})
        if column.role in ("name", "duration") and grid.repeats and not columns.of("mode"):
            for i, row in enumerate(columns.rows):
                if (row.line, column.index) in grid.repeats and not is_blank(column.cells[i]):
                    problem = f"its {column.role} is merged with the row above; give each its own"
                    findings.refuse(columns.place(i, column), problem, "merged cells")
    return columns, failed


def _is_error(cell: str, role: str) -> bool:
    return role not in ("id", "name", *LINKS) and bool(vocabulary.ERROR_VALUE.fullmatch(cell))


def fault(cell: str, title: str) -> str:
    if cell != UNSAVED:
        return f"{shown(title)} holds the spreadsheet's error {shown(cell.strip())}"
    return (
        f"the formula under {shown(title)} has no saved value; open the workbook in a spreadsheet "
        "program and save it"
    )
