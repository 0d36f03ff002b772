"""What a planning program's file says, on the calendar. Lengths are seconds of working time."""

import re
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple, NoReturn

from gans_core.base.errors import InputError, shown
from gans_core.formats.plan.exact import Exact, simplest
from gans_core.model.time.week import MIDNIGHT, USUAL_HOURS, Shifts, read_shifts

MARK, MARK_TITLE = "gans-core", "Constraint before levelling"


class Period(NamedTuple):
    """Days that have other hours than the week's, or none."""

    first: date
    last: date
    shifts: Shifts = ()
    holds: Callable[[date], bool] | None = None  # where it recurs


class CapacityProfile(NamedTuple):
    name: str
    week: tuple[Shifts, ...]  # from Monday
    periods: tuple[Period, ...] = ()  # a later one overrules an earlier


STANDARD = CapacityProfile("Standard", (read_shifts(USUAL_HOURS),) * 5 + ((), ()))


class Constraint(NamedTuple):
    end: str  # "start" or "finish"
    sense: str  # "after", "before", "on", or "mandatory" where links give way to it
    moment: datetime


@dataclass(slots=True)
class StoredTask:
    key: str  # by which the file refers to it
    id: str  # and people
    name: str
    length: Exact | None  # None where only its dates tell
    start: datetime | None
    finish: datetime | None
    parent: int | None = None
    calendar: str | None = None
    role: str = "task"  # or "summary"; "inactive"; "follower", which binds nothing
    has_begun: bool = False
    percent_done: Exact = 0  # of its duration, where the file says
    constraints: Sequence[Constraint] = ()
    is_morning: bool = False  # a milestone at the turn of a day has the later date
    is_marked: bool = False  # we have held it back, and `constraints` are those of before
    own: tuple[str, ...] = ()  # the fields that we would replace, as the user had them

    def __str__(self) -> str:
        return f"task {shown(self.id)[1:-1]} ({shown(self.name)})"


class StoredLink(NamedTuple):
    before: str
    after: str
    kind: str
    lag: Exact
    form: str = "work"  # or "share", or "elapsed"


class StoredResource(NamedTuple):
    name: str
    steps: Sequence[tuple[datetime | None, Exact]] = ()
    calendar: CapacityProfile | None = None
    is_consumed: bool = False


class Assignment(NamedTuple):
    task: str
    resource: str
    units: Exact


@dataclass
class Stored:
    start: datetime
    calendars: Mapping[str, CapacityProfile]
    calendar: str  # of the tasks that name none
    tasks: list[StoredTask] = field(default_factory=list)
    links: list[StoredLink] = field(default_factory=list)
    resources: dict[str, StoredResource] = field(default_factory=dict)
    assignments: list[Assignment] = field(default_factory=list)
    status: datetime | None = None  # which the program itself does not make tasks wait for
    project: str | None = None  # where the file has several
    counts_days: bool = False
    ignored: Counter[str] = field(default_factory=Counter)  # what we cannot honour


class Change(NamedTuple):
    """Of a task or a summary."""

    task: StoredTask
    start: datetime
    finish: datetime
    length: int
    has_moved: bool
    is_held: bool  # it needs a constraint to stay there


def mark(held_at: str, own: Sequence[str]) -> str:
    return "|".join([MARK, held_at, *own])


def unmarked(text: str, held_at: str | None, count: int) -> tuple[str, ...] | None:
    """What a mark kept; unless the user has since changed the constraint that it goes with."""
    parts = text.split("|")
    return tuple(parts[2:]) if parts[:2] == [MARK, held_at] and len(parts) == count + 2 else None


@lru_cache(maxsize=4096)
def _number(text: str) -> Exact | None:
    is_number = re.fullmatch(
        r"-?(?=[.,]?[0-9])[0-9]{0,15}([.,][0-9]{0,30})?([eE]-?[0-9]{1,2})?", text
    )
    return simplest(Fraction(text.replace(",", "."))) if is_number else None


class Fields:
    """Of one record. A refusal names it, and the field."""

    def __init__(self, values: Mapping[str, str | None], place: object, prefix: str = "") -> None:
        self._values, self.place, self._prefix = values, place, prefix

    def text(self, name: str) -> str:
        return (self._values.get(self._prefix + name) or "").strip()

    def refuse(self, name: str, needed: str) -> NoReturn:
        found = shown(self.text(name)) if self.text(name) else "missing"
        raise InputError(f"{self.place}: {name} must be {needed}, but is {found}")

    def is_set(self, name: str) -> bool:
        return self.text(name) in ("1", "true")

    def number(self, name: str, default: Exact | None = 0, least: float = -1e15) -> Exact:
        value = _number(self.text(name)) if self.text(name) else default
        if value is None or not least <= value < 1e15:
            self.refuse(name, "a number" + " of 0 or more" * (least == 0))
        return value

    def choice(self, name: str, choices: Mapping[str, str], default: str) -> str:
        if (key := self.text(name) or default) not in choices:
            self.refuse(name, f"one of {', '.join(choices)}")
        return choices[key]

    def moment(self, name: str) -> datetime | None:
        if (text := self.text(name)) in ("", "NA"):
            return None
        try:
            moment = datetime.fromisoformat(text)
        except ValueError:
            self.refuse(name, "a date")
        if not 1800 < moment.year < 9000:
            self.refuse(name, "a date of our age")
        return moment.replace(tzinfo=None) if moment.tzinfo else moment

    def needed_moment(self, name: str) -> datetime:
        return self.moment(name) or self.refuse(name, "a date")


def shifts_of(pairs: Sequence[tuple[str, str]], place: object) -> Shifts:
    """From times of day. Those that overlap are joined, and a night's wraps round."""
    spans = []
    for pair in pairs:
        found = [re.match(r"([01]?[0-9]|2[0-3]|24(?=:00)):([0-5][0-9])", text) for text in pair]
        if not (found[0] and found[1]):
            raise InputError(f"{place}: {shown('-'.join(pair))} are no working hours")
        begin, end = (60 * int(each[1]) + int(each[2]) for each in found if each)
        spans += [(begin, end)] if begin < end else [(0, end), (begin, MIDNIGHT)]
    joined: list[tuple[int, int]] = []
    for begin, end in sorted(span for span in spans if span[0] < span[1]):
        if joined and begin <= joined[-1][1]:
            begin, end = joined[-1][0], max(end, joined.pop()[1])
        joined.append((begin, end))
    return tuple(joined)
