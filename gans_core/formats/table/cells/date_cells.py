"""Dates as spreadsheets spell them."""

import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from datetime import date, time
from functools import cached_property, lru_cache

from gans_core.base.errors import shown
from gans_core.formats.table.cells import vocabulary
from gans_core.formats.table.cells.quantities import Unreadable
from gans_core.model.time.week import weekday_named

LONGEST = 60  # characters
DAY_FIRST, MONTH_FIRST, EITHER = "day first", "month first", "either"


@lru_cache(maxsize=8192)
def _readings(cell: str) -> dict[str, date] | None:
    """By the order that each takes; empty for no real date. None if it does not look like one."""
    found = vocabulary.DATE_CELL.fullmatch(cell.strip()) if len(cell) <= LONGEST else None
    parts = found and next(
        filter(None, (f.fullmatch(found["date"]) for f in vocabulary.DATES)), None
    )
    if not found or not parts:
        return None
    fields = parts.groupdict()
    year = int(fields["year"]) + 2000 * (len(fields["year"]) == 2)
    if "first" in fields:
        first, second = int(fields["first"]), int(fields["second"])
        orders = {DAY_FIRST: (second, first), MONTH_FIRST: (first, second)}
        # Those who write points put the day first.
        orders = {EITHER: (second, first)} if first == second or "." in parts[0] else orders
    else:
        orders = {EITHER: (_month(fields["month"]), int(fields["day"]))}
    readings = {}
    for order, (month, day) in orders.items():
        with suppress(ValueError):
            readings[order] = date(year, month, day)
    weekday = weekday_named(found["weekday"] or "")
    return {order: day for order, day in readings.items() if day.weekday() == weekday} or readings


def _month(text: str) -> int:
    names = enumerate(vocabulary.MONTHS, start=1)
    return (
        int(text) if text.isdigit() else next(n for n, name in names if re.match(name, text, re.I))
    )


def time_of_day(cell: str) -> time | None:
    found = re.search(
        r"(?i)(?<![\d:])([01]?\d|2[0-3]):([0-5]\d)(?::([0-5]\d))?[.\d]* ?([ap]m)?", cell
    )
    if found is None:
        return None
    hour = int(found[1]) % 12 + 12 * (found[4].lower() == "pm") if found[4] else int(found[1])
    return time(hour, int(found[2]), int(found[3] or 0))


def is_date(cell: str) -> bool:
    return _readings(cell) is not None


class DateReader:
    """Whether 03/04/2027 has the day first is settled by the other dates in the file."""

    def __init__(self, all_cells: Callable[[], Iterable[str]]) -> None:
        self._all_cells = all_cells

    @cached_property
    def _orders(self) -> set[str]:
        cells = (cell for cell in set(self._all_cells()) if "/" in cell or "-" in cell)
        words = {word for cell in cells for word in [cell, *vocabulary.DATE_WITHIN.findall(cell)]}
        sure = (readings for word in words if len(readings := _readings(word) or {}) == 1)
        return {order for readings in sure for order in readings} - {EITHER}

    def find(self, cell: str) -> date | None:
        with suppress(Unreadable):
            return self.read(cell) if is_date(cell) else None
        return None

    @cached_property
    def earliest(self) -> date | None:
        return min(filter(None, map(self.find, set(self._all_cells()))), default=None)

    def read(self, cell: str) -> date:
        readings, text = _readings(cell), shown(cell.strip())
        if not readings:
            raise Unreadable(f"must be a date such as 2027-01-04, not {text}")
        if len(readings) == 1:
            return next(iter(readings.values()))
        if len(self._orders) != 1:
            raise Unreadable(
                f"is {text}, which is ambiguous: write it as {readings[DAY_FIRST]} or as "
                f"{readings[MONTH_FIRST]}"
            )
        return readings[next(iter(self._orders))]
