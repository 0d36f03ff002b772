"""Working time on the calendar."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from functools import cached_property, partial
from types import MappingProxyType
from typing import Any

import numpy as np

from gans_core.base import limits
from gans_core.base.errors import InputError, shown
from gans_core.base.values import Integers, as_items
from gans_core.model.time.tally import LAST_DAY, Tally
from gans_core.model.time.week import (
    USUAL_HOURS,
    USUAL_WORKDAYS,
    WEEK,
    Shifts,
    read_shifts,
    read_weekdays,
    shifts_text,
    weekdays_text,
)


@dataclass(frozen=True, init=False)
class Dates:
    """Ties a project's time to dates: it counts working time, so work pauses over days off.

    Attributes
    ----------
    start
        A date, or text such as ``"2027-01-04"``. Time 0 is the first working day from then on.
    workdays
        Such as ``"Mon Tue Wed Thu"`` or ``"Sun-Thu"``.
    holidays
        More days off: dates, or ranges such as ``"2027-07-19..2027-07-30"`` with both ends.
    hours
        Such as ``{"Mon-Thu": "08:00-12:00 13:00-17:00", "Fri": "08:00-12:00"}``, which also gives
        the `workdays`; or one such text for all of those. A day of duration is then 8 working
        hours, however long the days are.
    exceptions
        The hours of single dates, or of ranges, whatever the week and the holidays say.
    """

    start: date
    workdays: str
    holidays: tuple[date, ...]
    hours: Mapping[str, str] = field(hash=False)
    exceptions: Mapping[date, str] = field(hash=False)

    def __init__(
        self,
        start: date | str,
        workdays: str = USUAL_WORKDAYS,
        holidays: Iterable[date | str] = (),
        *,
        hours: Mapping[str, str] | str | None = None,
        exceptions: Mapping[Any, str] | None = None,
    ) -> None:
        if not isinstance(exceptions, Mapping | None):
            raise InputError(f"exceptions must map dates to hours, not be {shown(exceptions)}")
        if not isinstance(hours, Mapping | str | None):
            raise InputError(f"hours must map days to their hours, not be {shown(hours)}")
        week = _read_week(read_weekdays(workdays), hours or USUAL_HOURS)
        given = (
            [holidays]
            if isinstance(holidays, str | date)
            else as_items(holidays, "holidays", limits.SPECIAL_DAYS)
        )
        special: dict[date, Shifts] = {}
        for days, text in [*((days, "") for days in given), *(exceptions or {}).items()]:
            what = "each exception" if text else "each holiday"
            special |= dict.fromkeys(_read_days(days, what), read_shifts(text))
            limits.check_count(len(special), limits.SPECIAL_DAYS, "holidays and exceptions")
        worked = {day: shifts_text(special[day]) for day in sorted(special) if special[day]}
        alike = {own: [d for d in range(7) if week[d] == own] for own in week if hours or worked}
        vars(self).update(
            start=read_date(start, "the start"),
            workdays=weekdays_text(day for day in range(7) if week[day]),
            holidays=tuple(sorted(special.keys() - worked.keys())),
            hours=MappingProxyType(
                {weekdays_text(d): shifts_text(s) for s, d in alike.items() if s}
            ),
            exceptions=MappingProxyType(worked),
        )
        vars(self)["_clock"] = Clock(self.start, week, special)

    def __reduce__(self) -> tuple[Any, ...]:
        make = partial(Dates, **hours_of(self)) if self.hours else type(self)
        return make, (self.start, self.workdays, self.holidays)

    def __repr__(self) -> str:
        given = {key: getattr(self, key) for key in ("start", "workdays", "holidays")}
        words = (f"{key}={value!r}" for key, value in (given | hours_of(self)).items())
        return f"{type(self).__name__}({', '.join(words)})"


Dates.__module__ = "gans_core"  # so that pickles outlive the layout of the package


def hours_of(dates: Dates) -> dict[str, Any]:
    """The keywords that only working hours need, as plain text."""
    exceptions = {str(day): hours for day, hours in dates.exceptions.items()}
    given = {"hours": dict(dates.hours), "exceptions": exceptions}
    return {key: value for key, value in given.items() if value}


def read_date(value: Any, what: str) -> date:
    return read_moment(value, what).date()


def read_moment(value: Any, what: str) -> datetime:
    day = value.astype("datetime64[s]").item() if isinstance(value, np.datetime64) else value
    try:
        day = datetime.fromisoformat(day.strip()) if isinstance(day, str) else day
        clock = day.time() if isinstance(day, datetime) else time()
        return datetime.combine(date(day.year, day.month, day.day), clock)
    except (ValueError, TypeError, AttributeError):
        raise InputError(f"{what} must be a date such as 2027-01-04, not {shown(value)}") from None


def _read_days(value: Any, what: str) -> list[date]:
    ends = value.split("..", 1) if isinstance(value, str) else [value]
    first, last = (read_date(end, what).toordinal() for end in (ends[0], ends[-1]))
    if last < first:
        raise InputError(f"the range {shown(value)} ends before it begins")
    limits.check_count(last - first + 1, limits.SPECIAL_DAYS, f"days in {shown(value)}")
    return list(map(date.fromordinal, range(first, last + 1)))


def _read_week(workdays: set[int], hours: Any) -> list[Shifts]:
    given = {weekdays_text(workdays): hours} if isinstance(hours, str) else hours
    week: dict[int, Shifts] = {}
    for days, text in given.items():
        for day in read_weekdays(days, "each key of hours"):
            if day in week:
                raise InputError(f"the hours of {WEEK[day]} are given twice")
            week[day] = read_shifts(text)
    worked = {day for day, shifts in week.items() if shifts}
    if not worked:
        raise InputError("the week has no working time")
    if workdays not in (worked, read_weekdays(USUAL_WORKDAYS)):
        raise InputError(f"the workdays are not those that have hours: {weekdays_text(worked)}")
    return [week.get(day, ()) for day in range(7)]


class Clock:
    """Between the calendar and seconds of work. Without hours of its own, a day has eight."""

    def __init__(self, start: date, week: list[Shifts], special: Mapping[date, Shifts]) -> None:
        self._first, self._week = start.toordinal(), week
        self._special = {day.toordinal(): shifts for day, shifts in special.items()}

    @cached_property
    def _seconds(self) -> Tally:
        def length(shifts: Shifts) -> int:
            return 60 * sum(end - begin for begin, end in shifts)

        special = {day: length(shifts) for day, shifts in self._special.items()}
        return Tally(self._first, list(map(length, self._week)), special)

    def _shifts(self, day: int) -> Shifts:
        return self._special.get(day, self._week[(day - 1) % 7])

    def is_workday(self, day: date) -> bool:
        return bool(self._shifts(day.toordinal()))

    def seconds_at(self, moment: date, is_end: bool = False) -> int:
        """Worked since the start; negative if early. A date is its morning, or its evening."""
        day, clock = moment.toordinal(), 86400 * is_end
        if isinstance(moment, datetime):
            clock = 3600 * moment.hour + 60 * moment.minute + moment.second
        today = sum(max(0, min(clock, 60 * end) - 60 * begin) for begin, end in self._shifts(day))
        return self._seconds.before(day) + today

    def days_at(self, seconds: Integers) -> list[date | None]:
        """On which each of these seconds is worked. None outside the years 1 to 9999."""
        days = self._seconds.days_of(seconds).tolist()
        return [date.fromordinal(day) if 0 < day <= LAST_DAY else None for day in days]

    def moment_on(self, day: date, seconds: int, is_end: bool) -> datetime:
        """When so much has been worked: before a pause for an end, and else after it."""
        left, clock = seconds - self._seconds.before(day.toordinal()), 0
        for begin, end in self._shifts(day.toordinal()):
            clock, left = 60 * begin + left, left - 60 * (end - begin)
            if left < is_end:
                break
        return datetime.combine(day, time()) + timedelta(
            seconds=min(clock, 86400 - (day == date.max))
        )


def clock_of(dates: Dates) -> Clock:
    clock: Clock = vars(dates)["_clock"]
    return clock
