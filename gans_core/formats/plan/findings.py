"""What a reading has to tell: all that is wrong in one refusal, or else a few lines of notes."""

import re
from collections.abc import Callable
from math import inf
from typing import NamedTuple, NoReturn

from gans_core.base.errors import InputError, listed, printable, shown
from gans_core.formats.base.files import tell

MOST_IN_FULL = 20  # of one topic; the rest are given by their places
MOST_NAMED = 200


class Place(NamedTuple):
    where: str
    line: float = inf  # refusals are listed by it
    titles: tuple[str, ...] = ()  # of the columns at fault

    def __str__(self) -> str:
        return self.where


NOWHERE = Place("")
Locate = Callable[[], Place]  # only a refusal needs the place, and it takes time to spell


def flag(name: str, value: str) -> str:
    """As it would be typed in a shell."""
    value = printable(" ".join(value.split()))
    if not re.fullmatch(r"[\w=.,+/@%-]+", value):
        value = f"'{value}'" if re.search(r'["$`!\\]', value) else f'"{value}"'
    return f"--{name}={value}" if value.startswith("-") else f"--{name} {value}"


def _some(names: list[str]) -> str:
    more = f" and {len(names) - MOST_NAMED:,} more" if len(names) > MOST_NAMED else ""
    return ", ".join(names[:MOST_NAMED]) + more


class Findings:
    def __init__(self) -> None:
        self._problems: dict[str, list[tuple[float, str]]] = {}
        self._further: dict[str, list[str]] = {}
        self._notes: dict[str, list[str]] = {}

    def refuse(self, place: Place, problem: str | Callable[[], str], topic: str = "") -> None:
        """A costly message may come as a function, which is called only if it will be shown."""
        problems = self._problems.setdefault(topic, [])
        if topic and len(problems) == MOST_IN_FULL:
            self._further.setdefault(topic, []).append(str(place))
            return
        message = problem if isinstance(problem, str) else problem()
        if not all(shown(title) in message for title in place.titles):
            message += f" (under {listed(place.titles)})"
        problems.append((place.line, f"{place}: {message}" if place.where else message))

    def note(self, text: str, about: str | None = None) -> None:
        """Notes with the same text share a line, which lists what they are about."""
        subjects = self._notes.setdefault(text, [])
        if about is not None:
            subjects.append(about)

    @property
    def has_refusals(self) -> bool:
        return bool(self._problems)

    def stop(self) -> NoReturn:
        problems = dict.fromkeys(line for lines in self._problems.values() for line in lines)
        lines = [problem for _, problem in sorted(problems, key=lambda each: each[0])]
        for topic, places in self._further.items():
            lines.append(f"more is wrong with the {topic}: {_some(places)}")
        raise InputError("\n".join(lines))

    def publish(self) -> None:
        for text, subjects in self._notes.items():
            tell(f"{text}: {_some(list(dict.fromkeys(subjects)))}" if subjects else text)
