"""The table's working days, and the durations of one that gives only start and finish dates."""

from collections.abc import Iterator
from contextlib import suppress
from datetime import date

from gans_core.base.errors import InputError, shown
from gans_core.formats.plan.findings import Findings, flag
from gans_core.formats.table.cells import vocabulary
from gans_core.formats.table.cells.date_cells import DateReader
from gans_core.formats.table.cells.grid import Grid, says_nothing
from gans_core.formats.table.cells.quantities import Unreadable
from gans_core.formats.table.cells.titles import Title
from gans_core.formats.table.columns.columns import CALENDAR, GIVEN, Column, Columns, date_columns
from gans_core.formats.table.columns.options import Options, WorkingWeek
from gans_core.model.time.dates import USUAL_WORKDAYS, Dates, days_before, is_workday


def calendar_text(dates: Dates) -> str:
    """As a cell holds it."""
    holidays = f"; holidays {' '.join(map(str, dates.holidays))}" * bool(dates.holidays)
    return f"start {dates.start}; workdays {dates.workdays}{holidays}"


class WorkingDays:
    def __init__(
        self, grids: list[Grid], columns: Columns, options: Options, findings: Findings
    ) -> None:
        def all_cells() -> Iterator[str]:
            yield from (cell for grid in grids for row in grid.rows for cell in row.cells)
            yield from (value for value in options.capacities.values() if isinstance(value, str))

        self.reader, self._columns, self._findings = DateReader(all_cells), columns, findings
        self.dates = options.dates or self._own_dates()
        ends = None if columns.of("duration") else date_columns(columns)
        if ends is not None:
            self._add_durations(*ends)
        if isinstance(self.dates, WorkingWeek) and ends is None:
            findings.refuse("", WorkingWeek.NEEDS_START)

    def workday(self, cell: str) -> date:
        day = self.reader.read(cell)
        if self.dates is not None and not is_workday(self.dates, day):
            if day in self.dates.holidays:
                raise Unreadable(f"is {day}, which is a holiday")
            way = flag("workdays", f"{self.dates.workdays} {day:%a}")
            raise Unreadable(f"is {day}, a {day:%A}, which is a day off; use {way}")
        return day

    def _own_dates(self) -> Dates | None:
        for column in self._columns.of(CALENDAR):
            found = vocabulary.CALENDAR_CELL.fullmatch(column.supply.strip())
            assert found is not None
            try:
                holidays = (found["holidays"] or "").replace(",", " ").split()
                return Dates(found["start"], found["workdays"] or USUAL_WORKDAYS, holidays)
            except InputError as error:
                place = self._columns.table.grid.place(self._columns.supply_line or 0, column.index)
                self._findings.refuse(place, str(error))
        return None

    def _add_durations(self, starts: Column, finishes: Column) -> None:
        if self.dates is None or isinstance(self.dates, WorkingWeek):
            days = []
            for cell in starts.filled():
                with suppress(Unreadable):
                    days.append(self.reader.read(cell))
            week = self.dates or WorkingWeek()
            self.dates = Dates(min(days, default=week.start), week.workdays, week.holidays)
            self._findings.note(f"took {self.dates.start} as the start, which --start changes")
        cells = [self._length(row, starts, finishes) for row in range(len(starts.cells))]
        title = Title("duration", "", "days")
        self._columns.all.append(Column(finishes.index, finishes.name, title, "duration", 0, cells))
        note = f"took the durations from {shown(starts.name)} to {shown(finishes.name)}"
        if starts.rank != GIVEN:
            note += f"; tasks may start sooner, unless {flag('column', f'{starts.name}=release')}"
        self._findings.note(note)
        for column in (starts, finishes):
            column.role = column.role if column.rank == GIVEN else CALENDAR

    def _length(self, row: int, starts: Column, finishes: Column) -> str:
        """Working days, with both ends counted."""
        columns, days = self._columns, []
        if self.dates is None or any(says_nothing(c.cells[row]) for c in (starts, finishes)):
            return ""
        for column in (starts, finishes):
            try:
                days.append(days_before(self.dates, self.workday(column.cells[row])))
            except Unreadable as error:
                problem = f"{shown(column.name)} {error}"
                self._findings.refuse(columns.place(row, column), problem, "dates")
                return "0"
        if days[1] < days[0]:
            problem = f"{shown(finishes.name)} is before {shown(starts.name)}"
            self._findings.refuse(columns.place(row, finishes), problem, "dates")
        is_milestone = any(
            pattern.fullmatch(column.cells[row].strip())
            for role, pattern in (
                ("milestone", vocabulary.YES),
                ("type", vocabulary.MILESTONE_TYPE),
            )
            for column in columns.of(role)
        )
        return "0" if is_milestone and days[0] == days[1] else str(max(0, days[1] - days[0] + 1))
