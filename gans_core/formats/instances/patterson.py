"""Patterson's `.rcp`: counts, capacities, then each activity's duration, demands and successors."""

import re
from itertools import islice

import numpy as np

from gans_core.base import limits
from gans_core.base.errors import InputError, shown
from gans_core.base.values import Integers
from gans_core.formats.base.text import line_at, numbered
from gans_core.formats.instances.dummies import Jobs
from gans_core.model.project import Project


def recognises(text: str) -> bool:
    return re.match(r"\s*[0-9]+(\s+[0-9]+|\s*$)", text[:10_000]) is not None


class _Numbers:
    """The file's numbers, up to the first word that is none. Line breaks mean nothing."""

    def __init__(self, text: str) -> None:
        self.text, self.at = text, 0
        stray = re.search(r"[^0-9\s]", text, re.ASCII)
        digits = text[: stray.start()].rstrip("0123456789") if stray else text
        self.values = np.zeros(0, dtype=np.int64)
        if digits and not digits.isspace():
            self.values = np.fromstring(digits, dtype=np.int64, sep=" ")  # it saturates

    def take(self, count: int, what: str) -> Integers:
        if self.at + count > len(self.values):
            line, word = self.word(len(self.values))
            if word:
                raise InputError(
                    f"line {line}: {what} must be whole and not negative, but has {shown(word)}"
                )
            raise InputError(f"line {line}: the file is cut off in {what}")
        self.at += count
        return self.values[self.at - count : self.at]

    def word(self, index: int) -> tuple[int, str]:
        """Its line, and the word; empty past the end."""
        found = next(islice(re.finditer(r"\S+", self.text, re.ASCII), index, None), None)
        if found is None:
            return line_at(self.text, len(self.text.rstrip())), ""
        return line_at(self.text, found.start()), found[0]


def parse(text: str) -> Project:
    numbers = _Numbers(text)
    size, width = numbers.take(2, "the counts of activities and resources").tolist()
    limits.check_count(size, limits.ACTIVITIES, "activities")
    limits.check_count(width, limits.RESOURCES, "resources")
    capacities = numbers.take(width, "the capacities")
    rows, successors, arcs = [], [], 0
    for number in range(1, size + 1):
        rows.append(numbers.take(width + 2, f"activity {number}"))
        arcs += int(rows[-1][-1])
        limits.check_count(arcs, limits.ARCS, "arcs")
        successors.append(numbers.take(int(rows[-1][-1]), f"the successors of activity {number}"))
    _check_end(numbers, size, ends_in_successor=bool(successors and len(successors[-1])))

    table = np.array(rows, dtype=np.int64).reshape(size, width + 2)
    before = np.repeat(np.arange(size), table[:, -1])
    after = np.concatenate([np.zeros(0, dtype=np.int64), *successors]) - 1
    for arc in np.flatnonzero((after < 0) | (after >= size))[:1]:
        line, word = numbers.word(2 + width + (before[arc] + 1) * (width + 2) + arc)
        raise InputError(
            f"line {line}: activity {before[arc] + 1} has the successor {shown(word)}, "
            f"but activities run from 1 to {size}"
        )
    precedences = np.column_stack([before, after])
    return Project(table[:, 0], table[:, 1:-1], capacities, precedences, names=numbered(size))


def _check_end(numbers: _Numbers, size: int, ends_in_successor: bool) -> None:
    text = numbers.text
    if numbers.at < len(numbers.values) or re.search(r"[^0-9\s]", text, re.ASCII):
        line, word = numbers.word(numbers.at)
        if re.fullmatch(r"\d\.\d+", word):
            raise InputError(
                f"line {line}: more follows the last activity; this is a project with alternative "
                "subgraphs (ASLIB), which gans does not solve"
            )
        raise InputError(
            f"line {line}: {shown(word)} follows the last of the {size} activities, "
            "so this is no plain Patterson file"
        )
    could_go_on = not text[-1].isspace() and 10 * int(numbers.values[-1]) <= size
    if ends_in_successor and could_go_on:
        raise InputError(
            f"line {line_at(text, len(text))}: the file may be cut off in its last number; "
            "if it is whole, end it with a line break"
        )


def render(project: Project, jobs: Jobs) -> str:
    lines: list[list[object]] = [
        [len(jobs.modes), len(project.capacities)],
        list(project.capacities),
    ]
    for (mode,), successors in zip(*jobs, strict=True):
        lines.append([*mode, len(successors), *successors])
    return "".join(" ".join(map(str, line)) + "\n" for line in lines)
