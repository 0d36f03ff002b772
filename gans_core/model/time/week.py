"""Days of the week and hours of the day, as people write them."""

import re
from collections.abc import Iterable
from itertools import pairwise
from typing import Any

from gans_core.base.errors import InputError, shown

WEEK = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
USUAL_WORKDAYS, USUAL_HOURS = "Mon Tue Wed Thu Fri", "08:00-12:00 13:00-17:00"
MIDNIGHT = 24 * 60

Shifts = tuple[tuple[int, int], ...]  # from and to, in minutes of the day


def weekday_named(word: str) -> int | None:
    """From 0 for Monday, by two letters or more."""
    days = (i for i, day in enumerate(WEEK) if day.lower().startswith(word.lower()))
    return next(days, None) if len(word) > 1 else None


def _parts(text: str) -> list[str]:
    return re.findall(r"[^\s,;]+", re.sub(r"\s*[-–]\s*", "-", text))


def read_weekdays(text: Any, what: str = "workdays") -> set[int]:
    wrong = InputError(f"{what} must name days, as 'Mon Tue Wed' does, not {shown(text)}")
    if isinstance(text, list | tuple):
        text = " ".join(map(str, text))
    if not isinstance(text, str):
        raise wrong
    days: set[int] = set()
    for part in _parts(text):
        first, last = (weekday_named(word) for word in (part.split("-", 1) * 2)[:2])
        if first is None or last is None:
            raise wrong
        days.update((first + step) % 7 for step in range((last - first) % 7 + 1))
    if not days:
        raise wrong
    return days


def weekdays_text(days: Iterable[int]) -> str:
    return " ".join(WEEK[day][:3] for day in sorted(days))


def read_shifts(text: Any) -> Shifts:
    wrong = InputError(
        f"hours must lie within one day and not overlap, as {USUAL_HOURS!r} do, not {shown(text)}"
    )
    if not isinstance(text, str):
        raise wrong
    shifts = []
    for part in _parts(text):
        found = re.fullmatch(r"([0-9]{1,2})(?::([0-5][0-9]))?-([0-9]{1,2})(?::([0-5][0-9]))?", part)
        if not found:
            raise wrong
        first, last = (60 * int(found[at]) + int(found[at + 1] or 0) for at in (1, 3))
        shifts.append((first, last or MIDNIGHT))
    shifts.sort()
    if any(not a < b <= MIDNIGHT for a, b in shifts) or any(
        a[1] > b[0] for a, b in pairwise(shifts)
    ):
        raise wrong
    return tuple(shifts)


def shifts_text(shifts: Shifts) -> str:
    return " ".join("-".join(f"{t // 60:02}:{t % 60:02}" for t in shift) for shift in shifts)
