"""What a project's ticks mean to people."""

from datetime import date, datetime, time
from fractions import Fraction
from math import ceil
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from gans_core.base import limits
from gans_core.base.errors import InputError, listed, shown
from gans_core.base.values import NOT_NUMBERS, Integers, whole_number
from gans_core.model.time.dates import Dates, clock_of, read_moment

UNITS = ("seconds", "minutes", "hours", "days", "weeks", "months", "years")
# A week is 5 days and a day 8 hours. The other units have no fixed length in working time.
MINUTES_IN: dict[str | None, int | Fraction] = {
    "seconds": Fraction(1, 60),
    "minutes": 1,
    "hours": 60,
    "days": 480,
    "weeks": 2400,
}


class Timescale(NamedTuple):
    unit: str | None = None
    tick: Fraction = Fraction(1)  # of the unit
    dates: Dates | None = None

    def value(self, ticks: Any) -> int | Fraction:
        whole, rest = divmod(int(ticks), self.tick.denominator)
        return int(ticks) * self.tick if rest else whole

    def text(self, ticks: Any) -> str:
        return number_text(self.value(ticks))

    def with_unit(self, ticks: Any) -> str:
        unit = self.unit and (self.unit[:-1] if self.value(ticks) == 1 else self.unit)
        return f"{self.text(ticks)} {unit}" if unit else self.text(ticks)

    @property
    def day(self) -> Fraction:
        """In ticks."""
        return Fraction(MINUTES_IN["days"], MINUTES_IN[self.unit or "days"]) / self.tick

    def _seconds(self, ticks: Any, are_ends: Any) -> Integers:
        """The second of work that each time begins, or ends."""
        tick = 60 * MINUTES_IN[self.unit or "days"] * self.tick
        parts = np.asarray(ticks, dtype=object) * tick.numerator - np.asarray(are_ends, object)
        seconds: Integers = np.clip(parts // tick.denominator, -(2**62), 2**62).astype(np.int64)
        return seconds

    def dates_at(self, ticks: Any, are_ends: Any = False) -> list[date | None]:
        """The working day that each time falls in; for an end, the last that was worked."""
        assert self.dates is not None
        return clock_of(self.dates).days_at(self._seconds(ticks, are_ends))

    def moments_at(self, ticks: Any, are_ends: Any = False) -> list[datetime | None]:
        """As `dates_at`, to the second."""
        assert self.dates is not None
        clock, seconds = clock_of(self.dates), self._seconds(ticks, are_ends)
        ends = np.broadcast_to(are_ends, seconds.shape).tolist()
        rows = zip(clock.days_at(seconds), seconds.tolist(), ends, strict=True)
        return [clock.moment_on(day, at + end, end) if day else None for day, at, end in rows]

    def ticks_at(self, day: date, is_end: bool = False) -> Fraction:
        """When work on this date begins or ends. A time of day counts where there are hours."""
        assert self.dates is not None
        if isinstance(day, datetime) and not (self.dates.hours and day.time() != time()):
            day = day.date()
        return (
            Fraction(clock_of(self.dates).seconds_at(day, is_end), 60 * MINUTES_IN["days"])
            * self.day
        )

    def date_text(self, ticks: Any, is_end: bool = False) -> str:
        """With the time of day, where there are hours."""
        at = [int(ticks)], [is_end and ticks > 0]
        if self.dates and self.dates.hours and (moment := self.moments_at(*at)[0]):
            return moment.isoformat(" ", "minutes")
        return str(self.dates_at(*at)[0] or "") if self.dates else ""

    def read_time(self, value: Any, what: str, is_end: bool = False) -> int:
        """Ticks as they are; a date as the first tick of its morning, or its evening."""
        if not isinstance(value, date | str | np.datetime64):
            return whole_number(value, what)
        if self.dates is None:
            raise InputError(f"{what} is {shown(value)}, but the project has no dates")
        return max(0, ceil(self.ticks_at(read_moment(value, what), is_end)))

    def moment(self, ticks: Any, is_end: bool = False) -> str:
        day = self.date_text(ticks, is_end)
        return f"{self.text(ticks)} ({day})" if day else self.text(ticks)


def read_timescale(unit: Any, tick: Any, dates: Any = None) -> Timescale:
    if unit is not None and (not isinstance(unit, str) or unit not in UNITS):
        raise InputError(f"unit must be None or one of {listed(UNITS)}, not {shown(unit)}")
    is_number = isinstance(tick, Real) and not isinstance(tick, NOT_NUMBERS)
    parts = round(1 / tick) if is_number and 1 / limits.VALUE < tick <= 1 else 0
    # A float stands for the fraction that it is nearest to.
    if not parts or tick not in (Fraction(1, parts), 1 / parts):
        raise InputError(f"tick must be 1 over a whole number, such as 1 or 0.5, not {shown(tick)}")
    if dates is not None and not isinstance(dates, Dates):
        raise InputError(f"dates must be a gans.Dates, not {shown(dates)}")
    if dates is not None and unit not in (None, *MINUTES_IN):
        raise InputError(f"dates need times in working days, hours or weeks, not in {unit}")
    return Timescale(unit, Fraction(1, parts), dates)


def number_text(value: int | Fraction) -> str:
    """Exact: a decimal where there is one, else as spreadsheets write fractions: 2 1/3."""
    if value.denominator == 1:
        return str(value)
    sign, (whole, rest) = "-" * (value < 0), divmod(abs(Fraction(value)), 1)
    places = next((p for p in range(1, 13) if 10**p % value.denominator == 0), None)
    if places is None:
        return f"{sign}{whole} {rest}"
    return f"{sign}{whole}.{int(rest * 10**places):0{places}}"
