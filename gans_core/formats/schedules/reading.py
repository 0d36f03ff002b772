"""Finds what a schedule says of each activity, in anyone's table."""

from typing import NamedTuple

from gans_core.base.errors import InputError, listed, shown
from gans_core.formats.base.files import tell
from gans_core.formats.plan.exact import Exact
from gans_core.formats.schedules.matching import match_rows
from gans_core.formats.schedules.times import read_times
from gans_core.formats.table.cells import vocabulary
from gans_core.formats.table.cells.grid import Grid, unguard
from gans_core.formats.table.cells.plain import titles_of, under_header
from gans_core.formats.table.cells.quantities import Unreadable
from gans_core.formats.table.columns.options import folded
from gans_core.model.data import Progress
from gans_core.model.portfolio import finish_milestones
from gans_core.model.project import Project, data_of, labels_of
from gans_core.search.rows import who


class Saved(NamedTuple):
    """By activity. Times are exact, in the project's unit."""

    progress: dict[int, Progress]  # of those that have a start
    modes: list[int]


def is_header(titles: list[str]) -> bool:
    return any(map(vocabulary.SCHEDULE_START.fullmatch, titles))


def read_saved(project: Project, grids: list[Grid], now: Exact | None = None) -> Saved:
    """Each activity needs a start and a mode; but in replanning, only those begun by `now`."""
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
    saved, seen = Saved({}, [0] * len(project.names)), set()
    times = read_times(project, grid, header, rows, activities, now)
    for j, row, progress in zip(activities, rows, times, strict=True):
        place, name = grid.place(row.line), shown(project.names[j])
        if j in seen:
            raise InputError(f"{place}: {name} has a start already")
        seen.add(j)
        if progress.start is not None:
            saved.progress[j] = progress
        try:
            saved.modes[j] = _mode_of(project, j, dict(zip(titles, row.cells, strict=True)))
        except Unreadable as error:
            if now is None or (progress.start is not None and progress.start < now):
                raise InputError(f"{place}: the mode of {name} {error}") from None
    for j in sorted({*finish_milestones(project)} - seen):
        saved.progress[j] = Progress(_finish_before(project, saved, j))
        seen.add(j)
    missing = [name for j, name in enumerate(project.names) if j not in seen]
    if missing and now is None:
        raise InputError(f"there is no start for {listed(missing)}")
    if missing:
        tell(f"took as not begun, as they have no start: {listed(missing)}")
    return saved


def _finish_before(project: Project, saved: Saved, milestone: int) -> Exact:
    """The finish of a project whose milestone the schedule lacks."""
    data = data_of(project)
    finishes = (
        (saved.progress[j].start or 0)
        + int(data.durations[data.begin[j] + saved.modes[j]]) * project.tick
        for j in data.links.before[data.links.after == milestone].tolist()
        if j in saved.progress
    )
    return max(finishes, default=0)


def _mode_of(project: Project, j: int, cells: dict[str, str]) -> int:
    """By its label and by who does the work; by its number only where those do not tell."""
    first, end = data_of(project).begin[j : j + 2].tolist()
    if end - first == 1:
        return 0
    labels, numbers = labels_of(project).modes[first:end], list(map(str, range(end - first)))
    label, number, people = (
        unguard(cells.get(key, "")) for key in ("mode name", "mode", "resources")
    )
    if labels and "mode name" not in cells and number in labels:
        label, number = number, ""
    left = list(range(end - first))
    teams = [who(project, row) for row in range(first, end)]
    for cell, choices, key in ((label, labels, str), (people, teams, _team)):
        fitting = [mode for mode in left if choices and key(choices[mode]) == key(cell)]
        if cell and choices and not fitting and (choices is labels or not label):
            raise Unreadable(f"must be one of {listed(choices)}, not {shown(cell)}")
        left = fitting if cell and fitting else left
    if len(left) == 1:
        if number not in ("", numbers[left[0]]):
            tell(f"took the mode of {shown(project.names[j])} by its names, not by its number")
        return left[0]
    if number not in numbers or int(number) not in left:
        known = labels if labels and "mode name" not in cells else [numbers[mode] for mode in left]
        raise Unreadable(
            f"must be one of {listed(known)}, not {shown(number)}" if number else "is missing"
        )
    return int(number)


def _team(cell: str) -> frozenset[str]:
    return frozenset(folded(name) for name in cell.split(";"))
