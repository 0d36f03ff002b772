"""Schedules as tables: the rows that we write, and finding the starts in anyone's."""

from fractions import Fraction
from typing import Any

from gans_core.base.errors import InputError, listed, shown
from gans_core.formats.base.files import tell
from gans_core.formats.schedules.matching import match_rows
from gans_core.formats.table.cells import vocabulary
from gans_core.formats.table.cells.date_cells import DateReader, is_date
from gans_core.formats.table.cells.grid import Grid, Row, guard, is_blank, unguard
from gans_core.formats.table.cells.plain import titles_of, under_header
from gans_core.formats.table.cells.quantities import Span, Unreadable, convert, decimal_mark, span
from gans_core.formats.table.cells.titles import read_title
from gans_core.model.project import Project, facts_of, labels_of, timescale_of
from gans_core.search.result import Result
from gans_core.search.rows import columns_of, who

TIMES = ("start", "finish", "duration", "slack")
TEXTS = ("name", "mode_name", "resources")


def _columns(result: Result) -> dict[str, list[Any]]:
    columns, scale = (
        columns_of(result.project, result.starts, result.modes),
        timescale_of(result.project),
    )
    for title, cells in columns.items():
        change: Any = scale.value if title in TIMES else guard if title in TEXTS else None
        cells[:] = ["" if cell is None else change(cell) if change else cell for cell in cells]
    return columns


def _rows(columns: dict[str, list[Any]]) -> list[list[object]]:
    return [list(columns), *map(list, zip(*columns.values(), strict=True))]


def csv_rows(result: Result) -> list[list[object]]:
    return _rows(_columns(result))


def workbook_rows(result: Result) -> list[list[object]]:
    """For people: with the table's own ids, and who does each task."""
    project, columns = result.project, _columns(result)
    ids: list[object] = [
        int(key)
        if key.isascii() and key.isdigit() and key[0] != "0" and len(key) < 15
        else guard(key)
        for key in labels_of(project).ids or map(str, range(1, len(project.names) + 1))
    ]
    needs = [guard(who(project, row)) for row in facts_of(project).begin[:-1] + result.modes]
    first = {title: columns[title] for title in ("name", "start", "finish", "duration")}
    del columns["activity"]
    return _rows({"id": ids} | first | {"resources": needs} | columns)


def is_header(titles: list[str]) -> bool:
    return any(map(vocabulary.SCHEDULE_START.fullmatch, titles))


def read_schedule_in(
    project: Project, grids: list[Grid], unstarted: int | None = None
) -> tuple[list[int], list[int]]:
    """The starts and the modes. An activity with no start gets `unstarted`, if that is given."""
    tables = [(grid, rows) for grid in grids if (rows := under_header(grid, is_header))]
    if len(tables) != 1:
        sheets = listed([grid.sheet or "" for grid, _ in tables])
        raise InputError(
            f"the sheets {sheets} all have a 'start' column; keep one"
            if tables
            else "this is no schedule: it is not JSON, and no header has a 'start' column"
        )
    grid, (header, *rows) = tables[0]
    activities, titles = match_rows(project, grid, header, rows), titles_of(header.cells)
    starts: dict[int, int] = {}
    modes = [0] * len(project.names)
    times = _times(project, grid, header, rows, unstarted)
    for j, row, start in zip(activities, rows, times, strict=True):
        if j in starts:
            raise InputError(
                f"{grid.place(row.line)}: {shown(project.names[j])} has a start already"
            )
        starts[j] = start
        try:
            modes[j] = _mode_of(project, j, dict(zip(titles, row.cells, strict=True)))
        except Unreadable as error:
            what = f"the mode of {shown(project.names[j])}"
            if unstarted is None or start < unstarted:
                raise InputError(f"{grid.place(row.line)}: {what} {error}") from None
    missing = [name for j, name in enumerate(project.names) if j not in starts]
    if missing and unstarted is None:
        raise InputError(f"there is no start for {listed(missing)}")
    if missing:
        tell(f"took as not begun, as they have no start: {listed(missing)}")
    return [starts.get(j, unstarted or 0) for j in range(len(modes))], modes


def _mode_of(project: Project, j: int, cells: dict[str, str]) -> int:
    """By its name in the project's table, its number from 0, or who does the work."""
    first, end = facts_of(project).begin[j : j + 2].tolist()
    if end - first == 1:
        return 0
    names, numbers = labels_of(project).modes[first:end], list(map(str, range(end - first)))
    keys = {"mode name": names, "mode": numbers if "mode name" in cells or not names else names}
    if is_blank(cells.get("mode", "") + cells.get("mode name", "")):
        keys = {"resources": [who(project, row) for row in range(first, end)]}
    found = set()
    for title, known in keys.items():
        cell = unguard(cells.get(title, ""))
        if cell and known and known.count(cell) != 1:
            raise Unreadable(f"must be one of {listed(known)}, not {shown(cell)}")
        found |= {known.index(cell)} if cell and known else set()
    if len(found) != 1:
        raise Unreadable("has a number and a name that disagree" if found else "is missing")
    return found.pop()


def _times(
    project: Project, grid: Grid, header: Row, rows: list[Row], unstarted: int | None
) -> list[int]:
    titles = titles_of(header.cells)
    at = next(at for at, title in enumerate(titles) if is_header([title]))
    at = titles.index("start") if "start" in titles else at
    titled, starts = read_title(header.cells[at]).unit, []
    mark = decimal_mark([row.cells[at] for row in rows], grid.separator)
    dates = DateReader(lambda: (cell for row in rows for cell in row.cells))
    for row in rows:
        try:
            if unstarted is not None and is_blank(row.cells[at]):
                ticks = Fraction(unstarted)
            elif is_date(row.cells[at]):
                if project.dates is None:
                    raise Unreadable("is a date, so give the project's with --start DATE")
                ticks = timescale_of(project).ticks_at(dates.read(row.cells[at]))
            else:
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
