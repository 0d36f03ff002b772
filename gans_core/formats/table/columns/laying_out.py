"""Turns the rows of the table of tasks into columns, with the roles that their titles give."""

from itertools import zip_longest
from typing import Any

from gans_core.base import limits
from gans_core.base.errors import shown
from gans_core.formats.plan.findings import NOWHERE, Findings, Place
from gans_core.formats.table.cells import vocabulary
from gans_core.formats.table.cells.delimited import HEADER_WITHIN
from gans_core.formats.table.cells.grid import Row, says_nothing
from gans_core.formats.table.cells.titles import meaning_of, read_title
from gans_core.formats.table.columns.columns import LISTS, SAMPLE, UNKNOWN, Column, Columns
from gans_core.formats.table.columns.layout import Table


def lay_out(table: Table, findings: Findings) -> Columns:
    grid, titles = table.grid, table.header.cells
    # Titles that are merged down, as beside a chart's weeks and days, repeat too.
    merged = {
        row.line
        for row in table.rows[:HEADER_WITHIN]
        for at, (cell, title) in enumerate(zip(row.cells, titles, strict=False))
        if cell == title != "" and (row.line, at) in grid.repeats and meaning_of(title)
    }
    rows = [r for r in table.rows if r.cells[: len(titles)] != titles and r.line not in merged]
    if len(rows) < len(table.rows):
        findings.note("ignored the rows that repeat the header")
    if not rows and not grid.ends_in_mid_line:
        findings.refuse(grid.place(table.header.line), "there is a header, but no task under it")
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
    width, fitted = len(titles), rows.copy()
    whole = [row.cells for row in rows[:SAMPLE] if len(row.cells) == width]
    usual = [{*map(_shape, cells)} for cells in zip(*whole, strict=True)]
    for i, (line, cells) in ((i, row) for i, row in enumerate(rows) if len(row.cells) > width):
        if "".join(cells[width:]).strip():
            if (at := _unquoted_column(titles, cells, usual)) is None:
                problem = (
                    f"line {line} has {len(cells)} cells, but the header has {width}; "
                    f"a cell that holds {shown(grid.separator)} needs quotes"
                )
                findings.refuse(Place("", line), problem, "number of cells")
            else:
                findings.note(f"took the cells past the last title as more {shown(titles[at])}")
                cells = _joined(cells, at, width)
        fitted[i] = Row(line, cells[:width])
    titled = max((i for i, cell in enumerate(titles, start=1) if cell.strip()), default=0)
    if grid.ends_in_mid_line and grid.rows[-1] is table.header:
        findings.refuse(NOWHERE, "the file is cut off before its first activity")
    elif grid.ends_in_mid_line:
        short = [row for row in rows if len(row.cells) < titled]
        if short == grid.rows[-1:]:
            place = grid.place(short[0].line)
            findings.refuse(place, "the file is cut off: its last row lacks cells")
    return fitted


def _unquoted_column(titles: list[str], cells: list[str], usual: list[set[str]]) -> int | None:
    """A list at the end; or else the one list or remark that leaves the rest like other rows."""
    roles, last = [(meaning_of(title) or (UNKNOWN,))[0] for title in titles], len(titles) - 1
    if roles[last] in LISTS:
        return last
    fitting = [
        at
        for at in range(len(usual))
        if roles[at] in LISTS or vocabulary.REMARKS.search(titles[at])
        if all(
            i == at or _shape(cell) in {"", *usual[i]}
            for i, cell in enumerate(_joined(cells, at, len(titles)))
        )
    ]
    return fitting[0] if len(fitting) == 1 else None


def _shape(cell: str) -> str:
    return "" if says_nothing(cell) else "number" if cell.lstrip()[0].isdigit() else "text"


def _joined(cells: list[str], at: int, width: int) -> list[str]:
    end = at + len(cells) - width + 1
    return [*cells[:at], ";".join(cells[at:end]), *cells[end:]]
