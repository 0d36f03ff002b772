"""The tables in a Primavera `.xer` file, and its calendars."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date, timedelta

from gans_core.base.errors import InputError, shown
from gans_core.formats.planners.programs.stored import (
    STANDARD,
    CapacityProfile,
    Fields,
    Period,
    shifts_of,
)
from gans_core.model.time.week import Shifts

DAY_ZERO = date(1899, 12, 30)


@dataclass
class Table:
    first: int  # the index of its line "%T"
    names: list[str] = field(default_factory=list)
    rows: list[int] = field(default_factory=list)


class Tables:
    def __init__(self, text: str) -> None:
        self.lines = text.split("\n")
        self.tables: dict[str, Table] = {}
        table, self.end = None, 0
        for at, line in enumerate(self.lines):
            if line.startswith("%R") and table and table.names:
                table.rows.append(at)
            elif line.startswith("%T"):
                table = self.tables.setdefault(line[2:].strip(), Table(at))
            elif line.startswith("%F") and table and table.names in ([], self.cells(at)):
                table.names = self.cells(at)
            elif line.startswith("%E"):
                self.end = at
                break
            elif line.startswith(("%R", "%F")):
                raise InputError(f"line {at + 1}: this belongs to no table with such fields")
        if not self.end:
            raise InputError(
                f"line {len(self.lines)}: the file is cut off: it has no last line '%E'"
            )

    def cells(self, at: int) -> list[str]:
        return self.lines[at].rstrip("\r").split("\t")[1:]

    def numbered(self, name: str) -> Iterator[tuple[int, Fields]]:
        table = self.tables.get(name, Table(0))
        for at in table.rows:
            yield at, Fields(dict(zip(table.names, self.cells(at), strict=False)), f"line {at + 1}")

    def rows(self, name: str) -> Iterator[Fields]:
        return (row for _, row in self.numbered(name))


def read_calendars(tables: Tables) -> dict[str, CapacityProfile]:
    rows = {row.text("clndr_id"): row for row in tables.rows("CALENDAR")}
    own = {key: _calendar(row) for key, row in rows.items()}
    bases = {key: own.get(row.text("base_clndr_id")) for key, row in rows.items()}
    # A calendar takes the holidays of the global one that it is based on.
    return {
        key: own[key]._replace(periods=base.periods + own[key].periods) if base else own[key]
        for key, base in bases.items()
    }


def _calendar(row: Fields) -> CapacityProfile:
    name, text = row.text("clndr_name"), re.sub(r"[\s\x7f]", "", row.text("clndr_data"))
    place = f"{row.place}: calendar {shown(name)}"
    if text.count("(") != text.count(")"):
        raise InputError(f"{place} is cut off or damaged")
    days: dict[int | date, list[tuple[str, str]]] = {}
    pairs: list[tuple[str, str]] = []
    for weekday, number, shift in re.findall(
        r"\|\|([1-7])\(\)|\(d\|([0-9]{1,6})\)|\(([sf]\|[^()]*)\)", text
    ):
        if shift:
            ends = dict(zip(shift.split("|")[::2], shift.split("|")[1::2], strict=False))
            pairs.append((ends.get("s", ""), ends.get("f", "")))
        else:
            key = (int(weekday) + 5) % 7 if weekday else DAY_ZERO + timedelta(int(number))
            pairs = days[key] = []
    shifts: dict[int | date, Shifts] = {key: shifts_of(own, place) for key, own in days.items()}
    week = tuple(shifts.get(day, ()) for day in range(7)) if "DaysOfWeek" in text else STANDARD.week
    periods = (Period(day, day, own) for day, own in shifts.items() if isinstance(day, date))
    return CapacityProfile(name, week, tuple(periods))
