"""The times of a saved schedule, in its own unit and by its own dates.

The plan may have changed its unit, its start or its holidays since. What has begun keeps its dates.
"""

from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, datetime
from functools import cache
from itertools import islice, pairwise
from math import ceil, floor
from typing import NamedTuple, NoReturn

from gans_core.base import limits
from gans_core.base.errors import InputError, listed, shown
from gans_core.formats.base.files import tell
from gans_core.formats.plan.exact import Exact
from gans_core.formats.table.cells import vocabulary
from gans_core.formats.table.cells.date_cells import DateReader, is_date, time_of_day
from gans_core.formats.table.cells.grid import Grid, Row, says_nothing
from gans_core.formats.table.cells.plain import titles_of
from gans_core.formats.table.cells.quantities import (
    Span,
    Unreadable,
    convert,
    decimal_mark,
    span,
    unit_named,
)
from gans_core.formats.table.cells.titles import read_title
from gans_core.model.data import Progress
from gans_core.model.project import Project, data_of, timescale_of
from gans_core.model.time.dates import Dates
from gans_core.model.time.timescale import MINUTES_IN, Timescale

Times = list[Exact | None]  # one for each row


class _Sheet:
    def __init__(self, project: Project, grid: Grid, header: Row, rows: list[Row]) -> None:
        self.project, self.grid, self.header, self.rows = project, grid, header, rows
        self._titles = titles_of(header.cells)
        self._dates = DateReader(lambda: (cell for row in rows for cell in row.cells))

    def columns(self, key: str) -> list[int]:
        """The one whose title is just the key comes first."""
        found = [
            at
            for at, title in enumerate(self._titles)
            if vocabulary.SCHEDULE_TIMES[key].fullmatch(title) and at != self._clock_column(key)
        ]
        return sorted(found, key=lambda at: self._titles[at] != key)

    def _clock_column(self, key: str) -> int | None:
        """Beside a date, a "time" is that of the day."""
        has_both = {f"{key} date", f"{key} time"} <= {*self._titles}
        return self._titles.index(f"{key} time") if has_both else None

    def fail(self, row: int, at: int, problem: str) -> NoReturn:
        raise InputError(f"{self.grid.place(self.rows[row].line, at)}: {problem}")

    def _moment(self, key: str, row: int, cell: str) -> date:
        at, day = self._clock_column(key), self._dates.read(cell)
        clock = time_of_day(cell if at is None else self.rows[row].cells[at])
        has_hours = self.project.dates and self.project.dates.hours
        return datetime.combine(day, clock) if clock and has_hours else day

    def read(self, key: str) -> tuple[list[Span | None], list[date | None]]:
        """For each row, its first number and its first date under such titles."""
        spans: list[Span | None] = [None] * len(self.rows)
        days: list[date | None] = [None] * len(self.rows)
        for at in reversed(self.columns(key)):
            cells, titled = (
                [row.cells[at] for row in self.rows],
                read_title(self.header.cells[at]).unit,
            )
            mark = decimal_mark(cells, self.grid.separator or ",")
            for row, cell in (
                (row, cell) for row, cell in enumerate(cells) if not says_nothing(cell)
            ):
                try:
                    if is_date(cell):
                        days[row] = self._moment(key, row, cell)
                    else:
                        amount, unit = span(cell, mark, limits.START)
                        spans[row] = Span(amount, unit or titled)
                except Unreadable as error:
                    self.fail(row, at, f"the {key} {error}")
        return spans, days


def read_times(
    project: Project,
    grid: Grid,
    header: Row,
    rows: list[Row],
    activities: list[int],
    now: Exact | None,
) -> list[Progress]:
    """Finishes matter only in replanning, and only where they are not just as planned."""
    sheet = _Sheet(project, grid, header, rows)
    given = {
        key: sheet.read(key)
        for key in vocabulary.SCHEDULE_TIMES
        if now is not None or key in ("start", "finish", "duration")
    }
    unit = _own_unit(sheet, activities, given["duration"][0])

    def times_of(key: str) -> Times:
        spans = given[key][0]
        with _naming(sheet, key):
            return [
                s
                and (
                    convert(Span(s.amount, s.unit or unit), project.unit)
                    if project.unit
                    else s.amount
                )
                for s in spans
            ]

    times = {key: times_of(key) for key in given}
    lengths = times["duration"]
    dated = _by_dates(
        sheet, {key: (times[key], given[key][1]) for key in given if key != "duration"}, lengths
    )
    for row, start in enumerate(dated["start"]):
        if start is None and now is None:
            sheet.fail(row, 0, "the start is missing")
    if now is None:
        return [Progress(start) for start in dated["start"]]
    ends, found, changed = {0, *times["finish"]}, [], []
    for row, j in enumerate(activities):
        start, finish, length = times["start"][row], times["finish"][row], lengths[row]
        real_start, real_finish, remaining = (
            dated[key][row] for key in ("actual start", "actual finish", "remaining")
        )
        # Where an edit has left a row at odds with itself, the untouched end is where another ends.
        is_stale = (
            start is not None
            and finish is not None
            and length is not None
            and (finish - start == length or (start not in ends and finish - length in ends))
        )
        begin = dated["start"][row] if real_start is None else real_start
        if real_finish is None and remaining is None and real_start is None and not is_stale:
            real_finish = dated["finish"][row] if begin is not None and begin < now else None
        if is_stale and begin is not None and begin < now and not _is_planned(project, j, length):
            changed.append(project.names[j])
        if real_start is not None and real_finish is remaining is None:
            real_finish = max(now, real_start + (length or 0)) if length is not None else None
        if real_finish is not None and begin is not None and real_finish < begin:
            sheet.fail(row, 0, f"{shown(project.names[j])} finishes before it starts")
        found.append(Progress(begin, real_finish, remaining))
    if changed:
        way = "a column 'actual finish' would overrule it"
        tell(f"took the plan's durations, not the schedule's, for {listed(changed)}; {way}")
    return found


@contextmanager
def _naming(sheet: _Sheet, key: str) -> Iterator[None]:
    try:
        yield
    except Unreadable as error:
        raise InputError(f"{sheet.grid.place(sheet.header.line)}: a {key} {error}") from None


def _is_planned(project: Project, j: int, length: Exact | None) -> bool:
    data = data_of(project)
    return (
        length is not None
        and length / project.tick in data.durations[data.begin[j] : data.begin[j + 1]].tolist()
    )


def _own_unit(sheet: _Sheet, activities: list[int], lengths: list[Span | None]) -> str | None:
    """The one that its sheet is named for, else that in which the most durations are the plan's."""
    project, named = (
        sheet.project,
        unit_named((sheet.grid.sheet or "").removeprefix("Schedule in ")),
    )
    if named or project.unit not in MINUTES_IN:
        return named or project.unit

    def agreement(unit: str | None) -> int:
        pairs = islice(zip(activities, lengths, strict=True), 500)
        return sum(
            _is_planned(project, j, convert(Span(n.amount, unit), project.unit))
            for j, n in pairs
            if n and n.amount
        )

    unit = max([project.unit, *MINUTES_IN], key=agreement)
    if unit != project.unit:
        tell(f"took its times as {unit}, in which its durations are the plan's")
    return unit


def _by_dates(
    sheet: _Sheet, given: dict[str, tuple[Times, list[date | None]]], lengths: Times
) -> dict[str, Times]:
    """A date gives the day, and a time beside it the time of that day."""
    scale, found = (
        timescale_of(sheet.project),
        {key: times.copy() for key, (times, _) in given.items()},
    )
    points, milestones, overruled = [], [], []
    morning_of = cache(lambda day, is_end=False: scale.ticks_at(day, is_end) * scale.tick)
    for key, (times, days) in given.items():
        for row, (time, day) in enumerate(zip(times, days, strict=True)):
            if day is not None and scale.dates is None and time is None:
                problem = f"the {key} is a date, so give the project's with --start DATE"
                sheet.fail(row, sheet.columns(key)[0], problem)
            if day is None or scale.dates is None:
                continue
            length, is_end = scale.day * scale.tick, "finish" in key
            if time is None:
                found[key][row] = morning_of(day, is_end)
            elif scale.dates.hours:
                if not morning_of(day) <= time <= morning_of(day, True):
                    found[key][row] = morning_of(day, is_end)
                    overruled.append(sheet.rows[row].line)
            elif lengths[row] == 0 and not time % length:  # it may bear the date of either day
                milestones.append((key, row, time // length, day))
            else:
                count = ceil(time / length) - 1 if is_end else floor(time / length)
                found[key][row] = morning_of(day) + time - count * length
                points.append(_Point(count, day, row, key))
    if overruled:
        tell(f"took the dates where the times differ, first on {sheet.grid.place(min(overruled))}")
    _check_points(sheet, sorted(points))
    dates_of = {point.days_in: point.day for point in points}
    for key, row, count, day in milestones:
        is_morning = dates_of.get(count) == day or not count
        is_unknown = day not in (dates_of.get(count), dates_of.get(count - 1))
        if not (is_unknown and found[key][row] == morning_of(day)):
            found[key][row] = morning_of(day, not is_morning)
    return found


class _Point(NamedTuple):
    days_in: int  # working days since the start, by a time
    day: date
    row: int
    key: str


def _check_points(sheet: _Sheet, points: list[_Point]) -> None:
    """Times and dates must agree on some calendar: today's, or it without some of its holidays."""
    dates = sheet.project.dates
    if dates is None:
        return
    counts, weekdays = (
        cache(Timescale(dates=each).ticks_at)
        for each in (dates, Dates(dates.start, dates.workdays))
    )
    usual = Counter(counts(point.day) - point.days_in for point in points)
    for a, b in pairwise(points):
        if (
            not counts(b.day) - counts(a.day)
            <= b.days_in - a.days_in
            <= weekdays(b.day) - weekdays(a.day)
        ):
            odd = min(b, a, key=lambda point: usual[counts(point.day) - point.days_in])
            problem = (
                f"its {odd.key} and its date, {odd.day}, differ; correct one, or empty the other"
            )
            sheet.fail(odd.row, sheet.columns(odd.key)[0], problem)
