"""The table's unit of time, and its times in that unit."""

import re
from collections import Counter
from contextlib import suppress
from datetime import date, datetime, timedelta
from fractions import Fraction

from gans_core.base.errors import shown
from gans_core.formats.plan.exact import Exact, simplest
from gans_core.formats.plan.findings import Findings
from gans_core.formats.table.cells import vocabulary
from gans_core.formats.table.cells.date_cells import is_date, time_of_day
from gans_core.formats.table.cells.quantities import Span, Unreadable, convert, decimal_mark, span
from gans_core.formats.table.columns.columns import Columns
from gans_core.formats.table.tasks.working_days import WorkingDays
from gans_core.model.time.timescale import MINUTES_IN, Timescale

EVERY_DAY = "Mon Tue Wed Thu Fri Sat Sun"
SPREADSHEET_EPOCH = date(1899, 12, 30)


class TimeUnit:
    """The unit is that of the durations: their title's, else the one that their cells use."""

    def __init__(self, columns: Columns, working_days: WorkingDays, findings: Findings) -> None:
        self.working_days = working_days
        self._findings, column = findings, columns.one("duration")
        cells = columns.cells("duration")
        self.mark = decimal_mark(cells, columns.table.grid.separator)
        self._separator = columns.table.grid.separator or ","
        used: Counter[str] = Counter()
        for cell, count in Counter(cells).items():
            with suppress(Unreadable):
                amount, unit = _likeliest(_estimates(cell, self.mark))
                used.update({unit: count} if unit and amount else {})
        titled = column.title.unit if column else None
        dates = working_days.dates if titled == "elapsed time" else None
        if column and dates and (dates.workdays != EVERY_DAY or dates.holidays):
            problem = f"{shown(column.name)} counts days off too, but here work pauses on them"
            findings.refuse(columns.header_place, problem, advice=[("workdays", EVERY_DAY)])
        titled = "days" if titled == "elapsed time" else None if titled == "m" else titled
        # Beside days or weeks alone, "2m" may be months.
        self._m_is_minutes = "hours" in {*used, titled} or not {*used, titled} & {"days", "weeks"}
        used.update({"minutes": used.pop("m")} if "m" in used else {})
        if "days" in used or {"weeks", "hours"} <= set(used):
            self.unit: str | None = titled or "days"
        else:
            self.unit = titled or max(used, key=lambda unit: MINUTES_IN[unit], default=None)
        if working_days.dates and working_days.dates.hours and self.unit in (None, "days", "weeks"):
            findings.note("took a day as 8 working hours, however long the days are")
        self._is_titled = titled is not None
        self._has_units = bool(used)

    def adopt(self, unit: str, why: str) -> None:
        """For durations that have none."""
        self.unit = unit
        self._findings.note(f"took the durations as {unit}, {why}")

    def duration(self, cell: str) -> Exact:
        length = _likeliest(lengths := _estimates(cell, self.mark))
        if lengths[1:] and vocabulary.THREE_POINTS.fullmatch(cell.strip()):
            self._findings.note("took the likeliest of each three estimates")
        elif lengths[1:]:
            self._findings.note("took the middle of each range as the likeliest duration")
        if length.unit is None and length.amount and self._has_units and not self._is_titled:
            if self.unit != "days":
                raise Unreadable(
                    "has no unit, where others have; give it one, or put one in the title"
                )
            self._findings.note("took durations without a unit as days")
        return self._in_unit(length)

    def range_in(self, cell: str) -> tuple[Exact, Exact] | None:
        """Of a duration's cell that holds several estimates."""
        with suppress(Unreadable):
            if not cell.isdigit() and (lengths := _estimates(cell, self.mark))[1:]:
                return self._in_unit(lengths[0]), self._in_unit(lengths[2])
        return None

    def estimate(self, cell: str, titled: str | None) -> Exact:
        """The least or the greatest duration; `titled` is the unit in the title of its column."""
        amount, unit = span(cell, self.mark or decimal_mark([cell], self._separator))
        if amount < 0:
            raise Unreadable("must not be negative")
        return self._in_unit(Span(amount, unit or (self.unit and titled)))

    def time(self, cell: str, titled: str | None = None) -> Exact:
        """A lag or a moment; `titled` is the unit in the title of its column."""
        length = span(cell, self.mark or decimal_mark([cell], self._separator))
        if length.unit is None and titled is not None:
            length = Span(length.amount, titled)
        if self.unit is None and length.amount and length.unit is not None:
            if length.unit not in ("days", titled) or length.unit not in MINUTES_IN:
                raise Unreadable(
                    f"is in {length.unit}, but the durations have no unit; put theirs in their "
                    "title, as in 'Duration (days)'"
                )
            self.adopt(length.unit, "like the other times")
        return self._in_unit(length)

    def moment(self, cell: str, role: str, titled: str | None = None) -> Exact:
        """A time, or a date: its morning, but its evening for a deadline or a due date."""
        if not is_date(cell):
            serial = self._serial_date(cell, titled or self.unit)
            if serial is None:
                return self.time(cell, titled)
            cell = str(serial)
        dates = self.working_days.dates
        if dates is None:
            advice = [("start", str(day)) for day in [self.working_days.reader.earliest] if day]
            raise Unreadable("is a date, so give the project's with --start DATE", advice)
        if self.unit not in (None, *MINUTES_IN):
            raise Unreadable(f"is a date, which cannot be counted in {self.unit}")
        day = (
            self.working_days.workday(cell)
            if role == "fixed"
            else self.working_days.reader.read(cell)
        )
        if dates.hours and (clock := time_of_day(cell)):
            day = datetime.combine(day, clock)
        elif ":" in cell:
            self._findings.note("took dates as whole days, without their times of day")
        time = simplest(
            Timescale(self.unit, dates=dates).ticks_at(
                day, is_end=role in ("deadline", "due_date", "actual_finish")
            )
        )
        return time if role in ("fixed", "deadline") else max(0, time)

    def _serial_date(self, cell: str, unit: str | None) -> date | None:
        """A spreadsheet saves a date that has lost its format as the days since 1899-12-30. As a
        time in days or weeks such a number would be centuries away. In a finer unit it could be
        either, and stays a time.
        """
        dates, found = self.working_days.dates, re.fullmatch(r"(\d{5})([.,]\d+)?", cell.strip())
        if not found:
            return None
        day = SPREADSHEET_EPOCH + timedelta(int(found[1]))
        is_long_unit = unit in ("days", "weeks") or (unit is None and dates is not None)
        if dates is None:
            is_near = is_long_unit and 2000 <= day.year < 2100
        else:
            is_near = -1 <= day.year - dates.start.year <= 30
        if is_near and is_long_unit and dates is not None:
            self._findings.note("took as a spreadsheet's number for a date", f"{cell} ({day})")
            return day
        if is_near:
            text = "took as a time, though it may be a spreadsheet's number for a date"
            self._findings.note(text, f"{cell} ({day})")
        return None

    def _in_unit(self, length: Span) -> Exact:
        if length.unit == "m" and length.amount:
            if not self._m_is_minutes:
                raise Unreadable("is in 'm', which may be minutes or months; write 'min' or 'wk'")
            self._findings.note("took 'm' as minutes")
            length = Span(length.amount, "minutes")
        return length.amount if length.unit is None else convert(length, self.unit)


def _estimates(cell: str, mark: str | None) -> list[Span]:
    """The least, the likeliest and the most of "(1, 2, 4) days" or "2-4"; or the one length."""
    found = vocabulary.THREE_POINTS.fullmatch(cell.strip())
    with suppress(ValueError):
        is_three = found and float(found[1]) <= float(found[3]) <= float(found[4])
        if (
            found
            and is_three
            and not (is_date(cell) or re.fullmatch(r"\d+(,\d{3})+", cell.strip()))
        ):
            likeliest = span(found[3] + found[5], mark)
            with suppress(Unreadable):
                return [span(found[1] + found[5], mark), likeliest, span(found[4] + found[5], mark)]
            return [likeliest]
    if found := vocabulary.TWO_POINTS.fullmatch(cell.strip()):
        with suppress(Unreadable):
            (amount, own), most = span(found[1], mark), span(found[2], mark)
            least = convert(Span(amount, own or most.unit), most.unit)
            if 0 <= least <= most.amount:
                middle = simplest(Fraction(least + most.amount, 2))
                return [Span(least, most.unit), Span(middle, most.unit), most]
    return [span(cell, mark)]


def _likeliest(lengths: list[Span]) -> Span:
    return lengths[len(lengths) // 2]
