"""What the engine searches: a whole project or a window of one, in the kernels' ticks."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from gans_core.model.calendar import Calendar
from gans_core.model.values import Integers

Use = tuple[Integers, Integers, Integers]  # starts, finishes and demands
SMALL = 70  # activities


class Edge(NamedTuple):
    """What the work outside a window uses at one of its ends. It never rises away from that end."""

    lengths: Integers  # falling
    heights: Integers  # [length, resource]: the use just before that length

    @classmethod
    def none(cls, resources: int) -> "Edge":
        return cls(np.zeros(0, dtype=np.int64), np.zeros((0, resources), dtype=np.int64))

    @classmethod
    def over(cls, starts: Integers, finishes: Integers, demands: Integers) -> "Edge":
        """The lowest edge that covers these activities, which all finish after time 0."""
        lengths = np.unique(finishes)[::-1]
        # Going back in time, use rises at finishes and falls at starts.
        change = np.zeros((len(lengths) + 1, demands.shape[1]), dtype=np.int64)
        np.add.at(change, np.searchsorted(-lengths, -finishes), demands)
        np.subtract.at(change, np.searchsorted(-lengths, -starts), demands)
        heights = np.maximum.accumulate(np.cumsum(change[:-1], axis=0), axis=0)
        rises = np.diff(heights, axis=0, prepend=0).any(axis=1)
        return cls(lengths[rises], heights[rises])

    def with_use(self, origin: int, *use: Integers) -> Use:
        """Its rectangles from `origin` on, and these other starts, finishes and demands."""
        if not len(self.lengths) or self.lengths[0] <= origin:
            return use[0], use[1], use[2]
        reach = self.lengths > origin
        own = 0 * self.lengths, self.lengths - origin, np.diff(self.heights, axis=0, prepend=0)
        starts, finishes, demands = (
            np.concatenate([mine[reach], other]) for mine, other in zip(own, use, strict=True)
        )
        return starts, finishes, demands


@dataclass(frozen=True, eq=False)
class Problem:
    durations: Integers
    demands: Integers
    # Arcs: `after` starts at least `gaps` past the finish of `before`.
    before: Integers
    after: Integers
    gaps: Integers
    topological: Integers
    heads: Integers  # the earliest starts
    tails: Integers  # the least times from the finishes to the end
    calendar: Calendar  # its last steps fit every activity
    edges: tuple[Edge, Edge]  # at the start and at the end; none where the calendar varies
    reach: int = 0  # schedules that are handed in may end this late

    @property
    def is_small(self) -> bool:
        return len(self.durations) < SMALL

    @cached_property
    def span(self) -> int:
        return span_of(self.durations, self.before, self.gaps)

    @cached_property
    def horizon(self) -> int:
        """After the last step, head and edge, activities could at worst run one by one."""
        near, far = (int(edge.lengths.max(initial=0)) for edge in self.edges)
        opening = max(near, int(self.calendar.times.max(initial=0)), int(self.heads.max()))
        return max(self.reach, opening + self.span + max(far, int(self.tails.max())))

    def overtakes(self) -> bool:
        """Whether some arc lets its successor start first."""
        return bool((self.gaps + self.durations[self.before] < 0).any())

    def mirrored(self) -> "Problem":
        """With time running back from the end. The calendar must not vary."""
        return replace(
            self,
            before=self.after,
            after=self.before,
            topological=self.topological[::-1].copy(),
            heads=self.tails,
            tails=self.heads,
            edges=self.edges[::-1],
        )

    def cards(self) -> tuple[Integers, Integers]:
        """Durations and demands: of the activities, then of each edge as `plan.pxd` has it."""
        durations, demands = [self.durations], [self.demands]
        for lengths, heights in self.edges:
            if len(lengths):
                durations += [lengths, lengths]
                demands += [np.diff(heights, axis=0, prepend=0), heights]
        if len(durations) == 1:
            return self.durations, self.demands
        return np.concatenate(durations), np.concatenate(demands)


def span_of(durations: Integers, before: Integers, gaps: Integers) -> int:
    """The time for all the activities one by one, each followed by its longest gap."""
    longest_gap = np.zeros(len(durations), dtype=np.int64)
    np.maximum.at(longest_gap, before[gaps > 0], gaps[gaps > 0])
    return int(durations.sum() + longest_gap.sum())
