"""What the engine searches: a whole project or a window of one, in the kernels' ticks."""

from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from gans_core.base.values import Integers, greatest, least
from gans_core.model.capacity import FOR_EVER, CapacityProfile
from gans_core.model.links import NO_LINKS, Links
from gans_core.model.modes import least_of, most_of
from gans_core.search.problem.modes import ModeTable
from gans_core.search.problem.objective import MAKESPAN, Cost, DueDates, Objective

Use = tuple[Integers, Integers, Integers]  # starts, finishes and demands


class Solution(NamedTuple):
    starts: Integers
    modes: Integers  # of each activity, from 0 among those that the problem gives it


class BoundaryProfile(NamedTuple):
    """The resource use of outside activities at one end of a window. It never rises inwards."""

    lengths: Integers  # falling
    heights: Integers  # [length, resource]: the use just before that length

    @classmethod
    @cache
    def none(cls, resources: int) -> "BoundaryProfile":
        return cls(np.zeros(0, dtype=np.int64), np.zeros((0, resources), dtype=np.int64))

    @classmethod
    def over(cls, starts: Integers, finishes: Integers, demands: Integers) -> "BoundaryProfile":
        """The lowest boundary that covers these activities, which all finish after time 0."""
        lengths = np.unique(finishes)[::-1]
        # Going back in time, use rises at finishes and falls at starts.
        change = np.zeros((len(lengths) + 1, demands.shape[1]), dtype=np.int64)
        np.add.at(change, np.searchsorted(-lengths, -finishes), demands)
        np.subtract.at(change, np.searchsorted(-lengths, -starts), demands)
        heights = np.maximum.accumulate(np.cumsum(change[:-1], axis=0), axis=0)
        rises = np.diff(heights, axis=0, prepend=0).any(axis=1)
        return cls(lengths[rises], heights[rises])

    def with_use(self, origin: int, *use: Integers) -> Use:
        """Its rectangles from `origin` on, joined with these other starts, finishes and demands."""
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
    """With modes, it has the least durations, demands and gaps of any, and the last deadlines."""

    durations: Integers
    demands: Integers
    # Arcs: `after` starts at least `gaps` past the finish of `before`.
    before: Integers
    after: Integers
    gaps: Integers
    topological: Integers
    heads: Integers  # the earliest starts
    tails: Integers  # the least times from the finishes to the end
    availability: CapacityProfile  # its last steps fit every activity
    # At the start and at the end. They are empty where capacities vary.
    boundaries: tuple[BoundaryProfile, BoundaryProfile]
    least_horizon: int = 0  # schedules that are handed in may end this late
    deadlines: Integers | None = None  # the latest finishes, from 0 on; about FOR_EVER for none
    mode_table: ModeTable | None = None
    # Maximal lags, as links that point back. Only the exact search keeps them.
    back_links: Links = NO_LINKS
    objective: Objective = MAKESPAN
    due_dates: DueDates | None = None  # None where they do not count

    def with_mode_table(self, mode_table: ModeTable) -> "Problem":
        """With these modes in place of its own. One mode for each activity leaves no choice."""
        return replace(self, **fields_of(mode_table, self.before, self.after))

    def in_modes(self, modes: Integers) -> "Problem":
        """With these modes and no choice, whether or not they keep the budgets."""
        if self.mode_table is None:
            return self
        rows = self.mode_table.begin[:-1] + modes
        return self.with_mode_table(self.mode_table.of_rows(rows, np.arange(len(rows) + 1)))

    def part(self, members: Integers, place: Integers, arcs: Integers, **rest: Any) -> "Problem":
        """The subproblem of these activities, in topological order, and these arcs between them.

        `place` has each one's number in the subproblem, and `rest` the other fields.
        """
        return Problem(
            durations=self.durations[members],
            demands=self.demands[members],
            before=place[self.before[arcs]],
            after=place[self.after[arcs]],
            gaps=self.gaps[arcs],
            topological=np.arange(len(members)),
            objective=self.objective,
            **rest,
        )

    def cost_of(self, starts: Integers) -> Cost:
        """A broken maximal lag counts as lateness. There must be no choice of modes."""
        finishes = starts + self.durations
        value, tiebreak = greatest(finishes), 0
        if self.due_dates is not None and self.objective is not MAKESPAN:
            value, tiebreak = self.due_dates.tardiness(finishes), value
        late = [finishes - self.deadlines] if self.deadlines is not None else []
        late += [self.shortfalls(starts)] if self.has_max_lags else []
        lateness = [each for array in late for each in array[array > 0].tolist()]
        return Cost(max(lateness), sum(lateness), value) if lateness else Cost(0, value, tiebreak)

    def shortfalls(self, starts: Integers) -> Integers:
        """How much too soon each back link's `after` starts. There must be no choice of modes."""
        links = self.back_links
        allowed = (starts + self.durations)[links.before] + links.gaps(self.durations)
        return allowed - starts[links.after]

    @property
    def has_max_lags(self) -> bool:
        return len(self.back_links.before) > 0

    @property
    def is_anchored(self) -> bool:
        """Whether its work is tied to real time, and so cannot be mirrored or moved as a whole."""
        has_dates = self.deadlines is not None or self.due_dates is not None
        return has_dates or self.availability.varies()

    @cached_property
    def mean_duration(self) -> float:
        durations = (self.mode_table or self).durations
        return sum(durations.tolist()) / len(durations)

    @cached_property
    def density(self) -> float:
        """The share of the resources that an activity needs, on average."""
        return int(np.count_nonzero(self.demands)) / self.demands.size if self.demands.size else 1

    @cached_property
    def span(self) -> int:
        """The time for all the activities one by one, each followed by its longest gap."""
        durations, gaps = self.durations, self.gaps
        if self.mode_table is not None:
            gaps = self.mode_table.gaps(self.before, self.after, durations)
            durations = self.mode_table.longest()
        back = self.back_links
        if self.has_max_lags:
            return span_of(
                durations, np.append(gaps, back.lag), np.append(self.before, back.before)
            )
        return span_of(durations, gaps, self.before)

    @cached_property
    def horizon(self) -> int:
        """An upper bound on the makespan: past all steps and releases, activities run in turn."""
        near, far = (greatest(boundary.lengths) for boundary in self.boundaries)
        opening = max(near, greatest(self.availability.times), greatest(self.heads))
        return max(self.least_horizon, opening + self.span + max(far, greatest(self.tails)))

    def overtakes(self, backward: bool = False) -> bool:
        """Whether some arc lets its successor start first; or, `backward`, finish first."""
        return least(self.gaps + self.durations[self.after if backward else self.before]) < 0

    def incompatible_pairs(self) -> NDArray[np.bool_]:
        """[i, j]: whether the two together need more of some resource than there ever is."""
        size, peaks = len(self.durations), self.availability.peaks()
        pairs = np.zeros((size, size), dtype=np.bool_)
        for k in np.flatnonzero(2 * self.demands.max(axis=0) > peaks):
            pairs |= self.demands[:, k] > peaks[k] - self.demands[:, k, None]
        return pairs

    def followers(self) -> NDArray[np.bool_]:
        """[i, j]: whether arcs alone keep j from starting before i has finished."""
        size, firm = len(self.durations), self.gaps >= 0
        before, after = self.before[firm], self.after[firm]
        order = np.argsort(np.argsort(self.topological)[before], kind="stable")[::-1]
        sets = [0] * size
        for i, j in zip(before[order].tolist(), after[order].tolist(), strict=True):
            sets[i] |= sets[j] | 1 << j
        data = b"".join(bits.to_bytes(size // 8 + 1, "little") for bits in sets)
        packed = np.frombuffer(data, np.uint8).reshape(size, -1)
        return np.unpackbits(packed, axis=1, count=size, bitorder="little") > 0

    def mirrored(self) -> "Problem":
        """With time running back from the end. It must not be anchored."""
        return replace(
            self,
            before=self.after,
            after=self.before,
            topological=self.topological[::-1].copy(),
            heads=self.tails,
            tails=self.heads,
            boundaries=self.boundaries[::-1],
            mode_table=self.mode_table and self.mode_table.mirrored(),
        )

    def rows(self) -> tuple[Integers, Integers]:
        """Durations and demands of the activities, boundaries and modes: see `network.pxd`."""
        durations, demands = [self.durations], [self.demands]
        for lengths, heights in self.boundaries:
            if len(lengths):
                durations += [lengths, lengths]
                demands += [np.diff(heights, axis=0, prepend=0), heights]
        if self.mode_table is not None:
            durations.append(self.mode_table.durations)
            demands.append(self.mode_table.demands)
        if len(durations) == 1:
            return self.durations, self.demands
        return np.concatenate(durations), np.concatenate(demands)

    def row_deadlines(self) -> Integers:
        assert self.deadlines is not None
        of_boundaries = np.full(
            sum(2 * len(boundary.lengths) for boundary in self.boundaries), FOR_EVER
        )
        return np.concatenate(
            [
                self.deadlines,
                of_boundaries,
                *([self.mode_table.deadlines] if self.mode_table else []),
            ]
        )

    def with_deadline(self) -> Integers:
        """The activities that have a deadline."""
        assert self.deadlines is not None
        return np.flatnonzero(self.deadlines < FOR_EVER // 2)


def fields_of(mode_table: ModeTable, before: Integers, after: Integers) -> dict[str, Any]:
    """The fields of a `Problem` that follow from its modes."""
    mode_table = mode_table.with_constant_durations_in_lags(before, after).with_binding_budgets()
    begin, deadlines = mode_table.begin, most_of(mode_table.deadlines, mode_table.begin)
    return {
        "durations": mode_table.shortest(),
        "demands": least_of(mode_table.demands, begin),
        "gaps": mode_table.gaps(before, after, mode_table.longest()),
        "deadlines": deadlines if least(deadlines) < FOR_EVER // 2 else None,
        "mode_table": mode_table if len(mode_table.durations) >= len(begin) else None,
    }


def span_of(durations: Integers, gaps: Integers, before: Integers) -> int:
    if greatest(gaps) <= 0:
        return sum(durations.tolist())
    longest_gap = np.zeros(len(durations), dtype=np.int64)
    np.maximum.at(longest_gap, before[gaps > 0], gaps[gaps > 0])
    return int((durations + longest_gap).sum())
