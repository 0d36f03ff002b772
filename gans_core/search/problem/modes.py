"""The modes that a search may choose from."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gans_core.base.values import Integers, any_of
from gans_core.model.links import gaps_of
from gans_core.model.modes import least_of, most_of, owners_of

OF_BEFORE, OF_AFTER = 1, 2  # as in `links.KINDS`, and network.pxd


class ModeTable(NamedTuple):
    # The next four have a row for each mode: those of j are in range(begin[j], begin[j + 1]).
    begin: Integers
    durations: Integers
    demands: Integers
    costs: Integers
    deadlines: Integers  # the latest finish, or FOR_EVER
    budgets: Integers
    # An arc's gap is its lag, less the durations that its kind names.
    lags: Integers
    link_kinds: Integers

    def longest(self) -> Integers:
        return most_of(self.durations, self.begin)

    def shortest(self) -> Integers:
        return least_of(self.durations, self.begin)

    def most_costs(self) -> Integers:
        costs: Integers = most_of(self.costs, self.begin).sum(axis=0)
        return costs

    def gaps(self, before: Integers, after: Integers, durations: Integers) -> Integers:
        if not any_of(self.link_kinds):
            return self.lags.copy()
        return gaps_of(self.lags, self.link_kinds, durations[before], durations[after])

    def mirrored(self) -> "ModeTable":
        return self._replace(link_kinds=self.link_kinds >> 1 | (self.link_kinds & 1) << 1)

    def of_rows(self, rows: NDArray[np.bool_] | Integers, begin: Integers) -> "ModeTable":
        per_mode = self.durations[rows], self.demands[rows], self.costs[rows], self.deadlines[rows]
        return ModeTable(begin, *per_mode, self.budgets, self.lags, self.link_kinds)

    def keeping(self, kept: NDArray[np.bool_]) -> "ModeTable":
        """Only these modes. Each activity must keep one."""
        return self.of_rows(kept, np.append(0, np.cumsum(kept))[self.begin])

    def with_binding_budgets(self) -> "ModeTable":
        """Costs count from the cheapest mode's, and budgets that cannot run out are left out."""
        if not len(self.budgets):
            return self
        least = least_of(self.costs, self.begin)
        costs, budgets = self.costs - least[owners_of(self.begin)], self.budgets - least.sum(axis=0)
        binds = most_of(costs, self.begin).sum(axis=0) > budgets
        return self._replace(costs=np.ascontiguousarray(costs[:, binds]), budgets=budgets[binds])

    def with_constant_durations_in_lags(self, before: Integers, after: Integers) -> "ModeTable":
        """A duration that is the same in all modes goes into the lag."""
        if not any_of(self.link_kinds):
            return self
        longest = self.longest()
        varies = least_of(self.durations, self.begin) < longest
        link_kinds = self.link_kinds & (OF_BEFORE * varies[before] | OF_AFTER * varies[after])
        frozen = self._replace(link_kinds=self.link_kinds - link_kinds)
        return self._replace(lags=frozen.gaps(before, after, longest), link_kinds=link_kinds)
