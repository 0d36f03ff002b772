"""The modes that a search may choose from."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gans_core.model.modes import least_of, most_of, owners_of
from gans_core.model.values import Integers

OF_BEFORE, OF_AFTER = 1, 2  # as in `links.KINDS`, and plan.pxd


class Choices(NamedTuple):
    # The next four have a row for each mode: those of j are in range(begin[j], begin[j + 1]).
    begin: Integers
    durations: Integers
    demands: Integers
    costs: Integers
    dues: Integers  # the latest finish, or FOR_EVER
    budgets: Integers
    # An arc's gap is its lag, less the durations that its stretch names.
    lags: Integers
    stretches: Integers

    def longest(self) -> Integers:
        return most_of(self.durations, self.begin)

    def most_costs(self) -> Integers:
        costs: Integers = most_of(self.costs, self.begin).sum(axis=0)
        return costs

    def gaps(self, before: Integers, after: Integers, durations: Integers) -> Integers:
        stretches = self.stretches
        return self.lags - (stretches & 1) * durations[before] - (stretches >> 1) * durations[after]

    def mirrored(self) -> "Choices":
        return self._replace(stretches=self.stretches >> 1 | (self.stretches & 1) << 1)

    def of_rows(self, rows: NDArray[np.bool_] | Integers, begin: Integers) -> "Choices":
        per_mode = self.durations[rows], self.demands[rows], self.costs[rows], self.dues[rows]
        return Choices(begin, *per_mode, self.budgets, self.lags, self.stretches)

    def keeping(self, kept: NDArray[np.bool_]) -> "Choices":
        """Each activity must keep a mode."""
        return self.of_rows(kept, np.append(0, np.cumsum(kept))[self.begin])

    def with_binding_budgets(self) -> "Choices":
        """Costs count from the cheapest mode's, and budgets that cannot run out are left out."""
        least = least_of(self.costs, self.begin)
        costs, budgets = self.costs - least[owners_of(self.begin)], self.budgets - least.sum(axis=0)
        binds = most_of(costs, self.begin).sum(axis=0) > budgets
        return self._replace(costs=np.ascontiguousarray(costs[:, binds]), budgets=budgets[binds])

    def with_least_stretch(self, before: Integers, after: Integers) -> "Choices":
        """A duration that is the same in all modes goes into the lag."""
        longest = self.longest()
        varies = least_of(self.durations, self.begin) < longest
        stretches = self.stretches & (OF_BEFORE * varies[before] | OF_AFTER * varies[after])
        settled = self._replace(stretches=self.stretches - stretches)
        return self._replace(lags=settled.gaps(before, after, longest), stretches=stretches)
