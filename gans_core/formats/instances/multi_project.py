"""MPLIB's `.rcmp`: counts and capacities; then each project's size, release and resources, and its
activities as in a Patterson file, with each successor as PROJECT:ACTIVITY.
"""

import re
from collections.abc import Iterator

import numpy as np

from gans_core.base import limits
from gans_core.base.errors import InputError, shown
from gans_core.formats.base.text import line_at
from gans_core.model.data import Labels
from gans_core.model.project import Project, data_of, labelled


def recognises(text: str) -> bool:
    """It has two lines of one number each, and later a successor."""
    head = text[:100_000]
    return bool(re.match(r"\s*\d+[ \t]*[\r\n]\s*\d+\s[\d\s]*\d:\d", head, re.ASCII))


class _Words:
    def __init__(self, text: str) -> None:
        self._text, self._at = text, 0
        self._words: Iterator[re.Match[str]] = re.finditer(r"\S+", text)

    def fail(self, problem: str) -> InputError:
        return InputError(f"line {line_at(self._text, self._at)}: {problem}")

    def next(self) -> str:
        found = next(self._words, None)
        self._at = found.start() if found else self._at
        return found[0] if found else ""

    def numbers(self, what: str, pattern: str = r"(\d{1,18})") -> list[int]:
        if not (word := self.next()):
            raise self.fail(f"the file is cut off in {what}")
        if not (found := re.fullmatch(pattern, word, re.ASCII)):
            form = "PROJECT:ACTIVITY" if ":" in pattern else "whole and not negative"
            raise self.fail(f"{what} must be {form}, but has {shown(word)}")
        return list(map(int, found.groups()))

    def row(self, count: int, what: str) -> list[int]:
        return [self.numbers(what)[0] for _ in range(count)]


def parse(text: str) -> Project:
    """Each project's last activity is due at its release plus its own critical path."""
    words = _Words(text)
    count, width = words.row(2, "the counts of projects and resources")
    limits.check_count(count, limits.ACTIVITIES, "projects")
    limits.check_count(width, limits.RESOURCES, "resources")
    capacities = words.row(width, "the capacities")
    begin, rows, releases = [0], list[list[int]](), []
    arcs: list[tuple[int, ...]] = []
    for project in range(1, count + 1):
        size, release, *_ = words.row(2 + width, f"the head of project {project}")
        if not size:
            raise words.fail(f"project {project} has no activities")
        begin.append(begin[-1] + size)
        limits.check_count(begin[-1], limits.ACTIVITIES, "activities")
        releases += [release] * size
        for number in range(1, size + 1):
            *row, successors = words.row(2 + width, name := f"activity {project}:{number}")
            limits.check_count(len(arcs) + successors, limits.ARCS, "arcs")
            for _ in range(successors):
                after = words.numbers(f"each successor of {name}", r"(\d{1,9}):(\d{1,9})")
                arcs.append((len(rows), *after))
            rows.append(row)
    if word := words.next():
        raise words.fail(f"{shown(word)} follows the last of the {count} projects")

    owners = np.repeat(np.arange(count), np.diff(begin)).tolist()
    names = [f"{own + 1}:{j - begin[own] + 1}" for j, own in enumerate(owners)]
    for j, project, number in arcs:
        if not (1 <= project <= count and 1 <= number <= begin[project] - begin[project - 1]):
            raise InputError(
                f"activity {names[j]} has the successor {project}:{number}, which does not exist"
            )
    links = [(j, begin[project - 1] + number - 1) for j, project, number in arcs]
    table = np.array(rows, dtype=np.int64).reshape(len(rows), 1 + width)
    own_links = [(i, j) for i, j in links if owners[i] == owners[j]]
    apart = Project(
        table[:, 0], table[:, 1:], capacities, own_links, names=names, releases=releases
    )
    ends = np.maximum.reduceat(data_of(apart).earliest.finishes, begin[:-1]).tolist()
    due_dates = {end - 1: time for end, time in zip(begin[1:], ends, strict=True)}
    portfolio = apart.replace(precedences=links, due_dates=due_dates)
    return labelled(portfolio, Labels(projects=tuple(f"Project {own + 1}" for own in owners)))
