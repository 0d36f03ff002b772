"""ProGen/max's `.sch`: counts, each activity's successors and lags, its needs, the capacities.

Every arc is a least lag from start to start, and arcs form cycles. Activity 0 starts at time 0.
"""

import re
from collections.abc import Iterable
from itertools import compress

import numpy as np

from gans_core.base import limits
from gans_core.base.errors import InputError
from gans_core.formats.base.text import integer
from gans_core.formats.instances.dummies import has_dummies
from gans_core.model.project import Project, data_of

Arc = tuple[int, int, int]


def recognises(text: str) -> bool:
    return (
        re.match(r"\s*\d+(?:[ \t]+\d+){1,3}\s+0[ \t][\d \t]*\[\s*-?\d", text[:100_000]) is not None
    )


class _Lines:
    def __init__(self, text: str) -> None:
        words = (re.sub(r"\[\s*(\S*?)\s*\]", r"\1", line).split() for line in text.splitlines())
        self._rows = [(number, row) for number, row in enumerate(words, start=1) if row][::-1]
        self.number = 1

    def take(self, what: str) -> list[int]:
        if not self._rows:
            raise InputError(f"line {self.number}: the file is cut off before {what}")
        self.number, words = self._rows.pop()
        return [integer(word, f"line {self.number}: each number of {what}") for word in words]

    def check(self, holds: bool, problem: str) -> None:
        if not holds:
            raise InputError(f"line {self.number}: {problem}")

    def end(self) -> None:
        if self._rows:
            raise InputError(f"line {self._rows[-1][0]}: more follows the capacities")


def parse(text: str) -> Project:
    lines = _Lines(text)
    counts = lines.take("the counts")
    lines.check(
        2 <= len(counts) <= 4 and min(counts) >= 0, "it must count activities and resources"
    )
    lines.check(not any(counts[2:]), "resources that are not renewable are not read from .sch")
    size, width = counts[0] + 2, counts[1]
    limits.check_count(size, limits.ACTIVITIES, "activities")
    limits.check_count(width, limits.RESOURCES, "resources")
    arcs: list[Arc] = []
    for j in range(size):
        row = lines.take(f"the successors of activity {j}")
        lines.check(row[0] == j and len(row) > 2, f"it must be the row of activity {j}")
        lines.check(row[1] == 1, "several modes are not read from .sch")
        lines.check(
            len(row) == 3 + 2 * row[2], "it must have a lag for each successor that it counts"
        )
        successors, lags = row[3 : 3 + row[2]], row[3 + row[2] :]
        lines.check(all(0 <= k < size for k in successors), f"activities run from 0 to {size - 1}")
        arcs += [(j, k, lag) for k, lag in zip(successors, lags, strict=True)]
        limits.check_count(len(arcs), limits.ARCS, "arcs")
    needs = []
    for j in range(size):
        row = lines.take(f"the needs of activity {j}")
        lines.check(
            row[0] == j and len(row) == 3 + width, f"it must have the needs of activity {j}"
        )
        needs.append(row[2:])
    capacities = lines.take("the capacities") if width else []
    lines.check(len(capacities) == width, f"it must have {width} capacities")
    lines.end()
    lines.check(
        text[-1].isspace(), "the file may be cut off; if it is whole, end it with a line break"
    )
    forward, back = _without_cycles(arcs, size)
    return Project(
        [row[0] for row in needs],
        [row[1:] for row in needs],
        capacities,
        [(*arc, "SS") for arc in forward],
        fixed={0: 0} if any(j == 0 for _, j, _ in arcs) else {},
        max_lags=[(j, i, -lag, "SS") for i, j, lag in back],
    )


def _without_cycles(arcs: list[Arc], size: int) -> tuple[list[Arc], list[Arc]]:
    """Those that point back are the negative ones, and any that closes a cycle of the others."""
    successors: list[list[int]] = [[] for _ in range(size)]
    for i, j, lag in arcs:
        successors[i] += [j] * (lag >= 0)
    ended: dict[int, int] = {}  # by a search in depth, which ends with what comes first
    stack, seen = [(-1, iter(range(size)))], set()
    while stack:
        later = next((j for j in stack[-1][1] if j not in seen), None)
        if later is None:
            ended[stack.pop()[0]] = len(ended)
        else:
            seen.add(later)
            stack.append((later, iter(successors[later])))
    is_forward = [lag >= 0 and ended[i] > ended[j] for i, j, lag in arcs]
    return [*compress(arcs, is_forward)], [*compress(arcs, (not each for each in is_forward))]


def render(project: Project) -> str:
    """With a source and a sink, unless it has them."""
    data = data_of(project)
    links, size = data.links.joined(data.back_links), len(data.names)
    lags = data.durations[links.before] + links.gaps(data.durations)
    arcs = list(zip(links.before.tolist(), links.after.tolist(), lags.tolist(), strict=True))
    needs = np.column_stack([data.durations, data.demands]).tolist()
    if not has_dummies(project):
        arcs = [(i + 1, j + 1, lag) for i, j, lag in arcs]
        arcs += [(0, j + 1, 0) for j in range(size)] or [(0, 1, 0)]
        arcs += [(j + 1, size + 1, needs[j][0]) for j in range(size)]
        needs = [idle := [0] * (1 + len(data.capacities)), *needs, idle]
    out: list[dict[int, int]] = [{} for _ in needs]
    for i, j, lag in arcs:
        out[i][j] = max(lag, out[i].get(j, lag))
    rows: list[Iterable[object]] = [[len(needs) - 2, len(data.capacities), 0, 0]]
    rows += [[j, 1, len(own), *own, *map("[{}]".format, own.values())] for j, own in enumerate(out)]
    rows += [[j, 1, *own] for j, own in enumerate(needs)]
    return "".join("\t".join(map(str, row)) + "\n" for row in [*rows, data.capacities])
