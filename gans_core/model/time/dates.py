"""Working days on the calendar."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, datetime
from typing import Any

import numpy as np

from gans_core.base.errors import InputError, shown
from gans_core.base.values import Integers, as_items

WEEK = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
USUAL_WORKDAYS = "Mon Tue Wed Thu Fri"
MOST_DAYS = 4_000_000  # more than there are up to the year 9999


@dataclass(frozen=True, init=False)
class Dates:
    """Ties a project's time to dates: it counts working days, so work pauses over days off.

    Attributes
    ----------
    start
        A date, or text such as ``"2027-01-04"``. Time 0 is the first working day from then on.
    workdays
        Such as ``"Mon Tue Wed Thu"`` or ``"Sun-Thu"``.
    holidays
        More days off.
    """

    start: date
    workdays: str
    holidays: tuple[date, ...]

    def __init__(
        self,
        start: date | str,
        workdays: str = USUAL_WORKDAYS,
        holidays: Iterable[date | str] = (),
    ) -> None:
        days_off = (
            [holidays] if isinstance(holidays, str | date) else as_items(holidays, "holidays")
        )
        vars(self).update(
            start=read_date(start, "the start"),
            workdays=_read_workdays(workdays),
            holidays=tuple(sorted({read_date(day, "each holiday") for day in days_off})),
        )
        vars(self)["_days"] = np.busdaycalendar(self.workdays, list(self.holidays))

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.start, self.workdays, self.holidays)


Dates.__module__ = "gans_core"  # so that pickles outlive the layout of the package


def read_date(value: Any, what: str) -> date:
    day = value.astype("datetime64[D]").item() if isinstance(value, np.datetime64) else value
    try:
        day = datetime.fromisoformat(day.strip()) if isinstance(day, str) else day
        return date(day.year, day.month, day.day)
    except (ValueError, TypeError, AttributeError):
        raise InputError(f"{what} must be a date such as 2027-01-04, not {shown(value)}") from None


def weekday_named(word: str) -> int | None:
    """From 0 for Monday, by two letters or more."""
    days = (i for i, day in enumerate(WEEK) if day.lower().startswith(word.lower()))
    return next(days, None) if len(word) > 1 else None


def _read_workdays(text: Any) -> str:
    wrong = InputError(f"workdays must name days, as 'Mon Tue Wed' does, not {shown(text)}")
    if isinstance(text, list | tuple):
        text = " ".join(map(str, text))
    if not isinstance(text, str):
        raise wrong
    days: set[int] = set()
    for part in re.findall(r"[^\s,;]+", re.sub(r"\s*[-–]\s*", "-", text)):
        first, last = (weekday_named(word) for word in (part.split("-", 1) * 2)[:2])
        if first is None or last is None:
            raise wrong
        days.update((first + step) % 7 for step in range((last - first) % 7 + 1))
    if not days:
        raise wrong
    return " ".join(WEEK[day][:3] for day in sorted(days))


def dates_of(dates: Dates, days: Integers) -> list[date | None]:
    """The working days with these numbers, from 0. None for one outside the years 1 to 9999."""
    near = np.clip(days, -MOST_DAYS, MOST_DAYS)
    found = np.busday_offset([dates.start], near, "forward", busdaycal=vars(dates)["_days"])
    return [day if isinstance(day, date) else None for day in found.tolist()]


def days_before(dates: Dates, day: date) -> int:
    """The working days from the start up to this date, which is not counted; negative if early."""
    first, last = sorted([dates.start, day])
    count = int(np.busday_count(first, last, busdaycal=vars(dates)["_days"]))
    return count if day >= dates.start else -count


def is_workday(dates: Dates, day: date) -> bool:
    return bool(np.is_busday(day, busdaycal=vars(dates)["_days"]))
