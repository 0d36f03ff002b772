"""The table's working days, and the durations of one that gives only start and finish dates."""

import re
from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from typing import NamedTuple

from gans_core.base.errors import InputError, shown
from gans_core.formats.plan.findings import NOWHERE, Findings, flag
from gans_core.formats.table.cells import vocabulary
from gans_core.formats.table.cells.date_cells import DateReader
from gans_core.formats.table.cells.grid import Grid, says_nothing
from gans_core.formats.table.cells.quantities import Unreadable
from gans_core.formats.table.cells.titles import Title
from gans_core.formats.table.columns.columns import CALENDAR, GIVEN, Column, Columns, date_columns
from gans_core.formats.table.columns.options import Options, WorkingWeek
from gans_core.model.time.dates import Dates, clock_of, hours_of
from gans_core.model.time.timescale import Timescale, number_text
from gans_core.model.time.week import USUAL_WORKDAYS, WEEK

LEAST_ON_WEEKENDS = 3  # dates; fewer may be slips


def calendar_text(dates: Dates) -> str:
    """As a cell holds it."""
    parts = {"start": dates.start, "workdays": dates.workdays}
    parts["holidays"] = " ".join(map(str, dates.holidays))
    for key, hours in hours_of(dates).items():
        parts[key] = ", ".join(map(" ".join, hours.items()))
    return "; ".join(f"{key} {value}" for key, value in parts.items() if value)


class WorkingDays(NamedTuple):
    reader: DateReader
    dates: Dates | None

    def workday(self, cell: str) -> date:
        day = self.reader.read(cell)
        if self.dates is not None and not clock_of(self.dates).is_workday(day):
            if day in self.dates.holidays:
                raise Unreadable(f"is {day}, which is a holiday")
            name = WEEK[day.weekday()]
            advice = [("workdays", "Sat Sun" if name == WEEK[6] else name)]
            raise Unreadable(f"is {day}, a {name}, which is a day off", advice)
        return day


def find_working_days(
    grids: list[Grid], columns: Columns, options: Options, findings: Findings
) -> tuple[Columns, WorkingDays]:
    """A table with dates and no durations gets a column of those."""

    def all_cells() -> Iterator[str]:
        yield from (cell for grid in grids for row in grid.rows for cell in row.cells)
        yield from (value for value in options.capacities.values() if isinstance(value, str))

    days = WorkingDays(DateReader(all_cells), options.dates or _own_dates(columns, findings))
    ends, is_timed = date_columns(columns), bool(columns.of("duration"))
    has_start = days.dates is not None and not isinstance(days.dates, WorkingWeek)
    if ends and not has_start and (days.dates or not is_timed or ends[0].rank == GIVEN):
        days = _from_dates(days, ends, findings)
    if isinstance(days.dates, WorkingWeek):
        findings.refuse(NOWHERE, WorkingWeek.NEEDS_START)
    if ends is None or is_timed:
        return columns, days
    starts, finishes = ends
    cells = [_length(columns, row, ends, days, findings) for row in range(len(columns.rows))]
    note = f"took the durations from {shown(starts.name)} to {shown(finishes.name)}"
    if starts.rank != GIVEN:
        note += f"; tasks may start sooner, unless {flag('column', f'{starts.name}=release')}"
    findings.note(note)
    title = Title("duration", "", "days")
    durations = Column(finishes.index, finishes.name, title, "duration", 0, cells)
    columns = columns.casting([column for column in ends if column.rank != GIVEN], CALENDAR)
    return replace(columns, all=[*columns.all, durations]), days


def _own_dates(columns: Columns, findings: Findings) -> Dates | None:
    for column in columns.of(CALENDAR):
        found = vocabulary.CALENDAR_CELL.fullmatch(column.supply.strip())
        assert found is not None
        try:
            holidays = (found["holidays"] or "").replace(",", " ").split()
            hours = {key: _hours_in(found[key] or "") for key in ("hours", "exceptions")}
            workdays = found["workdays"] or USUAL_WORKDAYS
            weekly = hours["hours"].get("") or hours["hours"]
            return Dates(
                found["start"], workdays, holidays, hours=weekly, exceptions=hours["exceptions"]
            )
        except InputError as error:
            place = columns.table.grid.place(columns.supply_line or 0, column.index)
            findings.refuse(place, str(error))
    return None


def _hours_in(text: str) -> dict[str, str]:
    """From "Mon-Thu 08:00-17:00, Fri 08:00-12:00"."""
    parts = (re.split(r"(?=\b\d+:)", part, maxsplit=1) for part in text.split(",") if part.strip())
    return {days.strip(): "".join(hours) or days for days, *hours in parts}


def _from_dates(days: WorkingDays, ends: tuple[Column, Column], findings: Findings) -> WorkingDays:
    """The first start, and the weekend too if work often starts and finishes on it."""
    starts, finishes = ({*map(days.reader.find, column.filled)} - {None} for column in ends)
    week = days.dates or WorkingWeek()
    weekend = [day for day in starts | finishes if day and day.weekday() > 4]
    if not days.dates and len(weekend) >= LEAST_ON_WEEKENDS and not starts.isdisjoint(weekend):
        week = WorkingWeek(workdays=f"Mon-{WEEK[max(map(date.weekday, weekend))][:3]}")
        findings.note(f"took the week as {week.workdays}, as the dates show; --workdays changes it")
    dates = Dates(min(filter(None, starts), default=week.start), week.workdays, week.holidays)
    findings.note(f"took {dates.start} as the start, which --start changes")
    return days._replace(dates=dates)


def _length(
    columns: Columns, row: int, ends: tuple[Column, Column], days: WorkingDays, findings: Findings
) -> str:
    """Working days, with both ends counted."""
    if days.dates is None or any(says_nothing(column.cells[row]) for column in ends):
        return ""
    column = ends[0]
    try:
        start = days.workday(column.cells[row])
        column = ends[1]
        finish = days.reader.read(column.cells[row])
    except Unreadable as error:
        problem = f"{shown(column.name)} {error}"
        findings.refuse(columns.place(row, column), problem, "dates", error.advice)
        return "0"
    if not clock_of(days.dates).is_workday(finish):
        findings.note("counted only working days, up to finishes on days off", str(finish))
    if finish < start:
        problem = f"{shown(ends[1].name)} is before {shown(ends[0].name)}"
        findings.refuse(columns.place(row, ends[1]), problem, "dates")
    marks = {"milestone": vocabulary.YES, "type": vocabulary.MILESTONE_TYPE}
    is_milestone = any(marks[c.role].fullmatch(c.cells[row].strip()) for c in columns.of(*marks))
    at = Timescale(dates=days.dates).ticks_at
    return (
        "0" if is_milestone and start == finish else number_text(abs(at(finish, True) - at(start)))
    )
