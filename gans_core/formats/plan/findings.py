"""What a reading has to tell: all that is wrong in one refusal, or else a few lines of notes."""

import re
import shlex
from collections.abc import Callable, Iterable
from math import inf
from typing import NamedTuple, NoReturn

from gans_core.base.errors import InputError, listed, printable, shown

MOST_IN_FULL, MOST_PLACES = 3, 10  # of one topic: problems, and then the places of more
MOST_NAMED = 200

Advice = tuple[str, str]  # a flag, and its value


class Refusal(InputError):
    """`advice` has the flags with which the file can be read, or comes nearer to that."""

    def __init__(self, message: str, advice: Iterable[Advice] = ()) -> None:
        super().__init__(message)
        self.advice = list(dict.fromkeys(advice))
        self.next_step = "mend the file, and then run this:"


class Place(NamedTuple):
    where: str
    line: float = inf  # refusals are listed by it
    titles: tuple[str, ...] = ()  # of the columns at fault

    def __str__(self) -> str:
        return self.where


NOWHERE = Place("")
Locate = Callable[[], Place]  # only a refusal needs the place, and it takes time to spell


def quoted(word: str) -> str:
    """As it would be typed in a shell. Windows knows only double quotes."""
    if re.fullmatch(r"[\w=.,+/@%:-]+", word):
        return word
    return shlex.quote(word) if re.search(r'["$`!]|\\(?:\\|$)', word) else f'"{word}"'


def flag(name: str, value: str) -> str:
    value = quoted(printable(" ".join(value.split())))
    return f"--{name}={value}" if value.startswith("-") else f"--{name} {value}"


def _some(names: list[str], most: int = MOST_NAMED) -> str:
    more = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(names[:most]) + more


class Findings:
    def __init__(self) -> None:
        self._problems: dict[str, list[tuple[float, str]]] = {}
        self._further: dict[str, list[str]] = {}
        self._notes: dict[str, list[str]] = {}
        self.advice: list[Advice] = []
        self.count = 0  # of the refusals

    def refuse(
        self,
        place: Place,
        problem: str | Callable[[], str],
        topic: str = "",
        advice: Iterable[Advice] = (),
    ) -> None:
        """A costly message may come as a function, which is called only if it will be shown."""
        self.count += 1
        # The first advice about a column stands.
        self.advice += [
            (name, value)
            for name, value in advice
            if name != "ignore" or not any(v.startswith(f"{value}=") for _, v in self.advice)
        ]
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

    def stop(self) -> NoReturn:
        problems = dict.fromkeys(line for lines in self._problems.values() for line in lines)
        lines = [problem for _, problem in sorted(problems, key=lambda each: each[0])]
        for topic, places in self._further.items():
            lines.append(f"more is wrong with the {topic}: {_some(places, MOST_PLACES)}")
        raise Refusal("\n".join(lines), self.advice)

    def notes(self) -> list[str]:
        about = {text: list(dict.fromkeys(subjects)) for text, subjects in self._notes.items()}
        return [f"{text}: {_some(names)}" if names else text for text, names in about.items()]
