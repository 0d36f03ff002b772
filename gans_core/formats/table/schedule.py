"""Schedules as tables: the rows that we write, and finding the starts in anyone's."""

from fractions import Fraction

import numpy as np

from gans_core.formats.table import vocabulary
from gans_core.formats.table.grid import Grid, Row, guard
from gans_core.formats.table.matching import match_rows
from gans_core.formats.table.plain import titles_of, under_header
from gans_core.formats.table.quantities import Span, Unreadable, convert, decimal_mark, span
from gans_core.formats.table.titles import read_title
from gans_core.model.errors import InputError, listed, shown
from gans_core.model.project import Project, labels_of, timescale_of
from gans_core.model.timescale import number_text
from gans_core.search.result import Result

TIMES = ("start", "finish", "duration")


def csv_rows(result: Result) -> list[list[object]]:
    scale = timescale_of(result.project)
    rows = (
        [row["activity"], guard(row["name"]), *(scale.value(row[key]) for key in TIMES)]
        for row in result.rows()
    )
    return [["activity", "name", *TIMES], *rows]


def workbook_rows(result: Result) -> list[list[object]]:
    """For people: with the table's own ids, and who does each task."""
    project = result.project
    ids: list[object] = [
        int(key)
        if key.isascii() and key.isdigit() and key[0] != "0" and len(key) < 15
        else guard(key)
        for key in labels_of(project).ids or map(str, range(1, len(project.names) + 1))
    ]
    header, *rows = csv_rows(result)
    return [
        ["id", *header[1:5], "resources", *header[5:]],
        *([ids[j], *row[1:5], guard(who(project, j)), *row[5:]] for j, row in enumerate(rows)),
    ]


def who(project: Project, j: int) -> str:
    """As a cell of resources has it: Ada[50%]; fitter[2]."""
    parts, needs = labels_of(project).parts, []
    for k in np.flatnonzero(project.demands[j]):
        amount = Fraction(int(project.demands[j, k]), parts[k] if parts else 1)
        how_much = amount if amount.denominator == 1 else f"{number_text(100 * amount)}%"
        needs.append(project.resource_names[k] + (f"[{how_much}]" if amount != 1 else ""))
    return "; ".join(needs)


def is_header(titles: list[str]) -> bool:
    return any(map(vocabulary.SCHEDULE_START.fullmatch, titles))


def read_starts_in(project: Project, grids: list[Grid]) -> list[int]:
    tables = [(grid, rows) for grid in grids if (rows := under_header(grid, is_header))]
    if len(tables) != 1:
        sheets = listed([grid.sheet or "" for grid, _ in tables])
        raise InputError(
            f"the sheets {sheets} all have a 'start' column; keep one"
            if tables
            else "this is no schedule: it is not JSON, and no header has a 'start' column"
        )
    grid, (header, *rows) = tables[0]
    activities = match_rows(project, grid, header, rows)
    starts: dict[int, int] = {}
    for j, row, start in zip(activities, rows, _times(project, grid, header, rows), strict=True):
        if j in starts:
            raise InputError(
                f"{grid.place(row.line)}: {shown(project.names[j])} has a start already"
            )
        starts[j] = start
    missing = [name for j, name in enumerate(project.names) if j not in starts]
    if missing:
        raise InputError(f"there is no start for {listed(missing)}")
    return [starts[j] for j in range(len(starts))]


def _times(project: Project, grid: Grid, header: Row, rows: list[Row]) -> list[int]:
    titles = titles_of(header.cells)
    at = next(at for at, title in enumerate(titles) if is_header([title]))
    at = titles.index("start") if "start" in titles else at
    titled, starts = read_title(header.cells[at]).unit, []
    mark = decimal_mark([row.cells[at] for row in rows], grid.separator)
    for row in rows:
        try:
            amount, unit = span(row.cells[at], mark)
            own = Span(amount, unit or titled or project.unit)
            ticks = (convert(own, project.unit) if project.unit else amount) / project.tick
            if ticks.denominator != 1:
                whole = "whole number" if project.tick == 1 else f"multiple of {project.tick}"
                raise Unreadable(f"must be a {whole}, not {shown(row.cells[at].strip())}")
        except Unreadable as error:
            raise InputError(f"{grid.place(row.line, at)}: the start {error}") from None
        starts.append(int(ticks))
    return starts
