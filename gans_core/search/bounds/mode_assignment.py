"""Seeks modes that keep all the budgets, which is NP-complete with two or more."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from gans_core.base.values import Integers
from gans_core.search.problem.modes import ModeTable

MOST_STATES = 2000
MOST_WORK = 2 * 10**6  # states times modes


class Verdict(NamedTuple):
    modes: Integers | None
    is_certain: bool


def find_affordable(mode_table: ModeTable, is_out_of_time: Callable[[], bool]) -> Verdict:
    """Dynamic programming over what is spent, activity by activity.

    Costs must count from the cheapest mode's. Where the sums are too many to keep, it goes on with
    the smallest, and a failure then proves nothing.
    """
    width = max(1, min(MOST_STATES, MOST_WORK // len(mode_table.durations)))
    spent = np.zeros((1, len(mode_table.budgets)), dtype=np.int64)
    steps, is_certain = [], True
    for first, end in zip(mode_table.begin[:-1], mode_table.begin[1:], strict=True):
        if is_out_of_time():
            return Verdict(None, False)
        sums = (spent[:, None] + mode_table.costs[first:end]).reshape(-1, spent.shape[1])
        kept = np.flatnonzero((sums <= mode_table.budgets).all(axis=1))
        if not len(kept):
            return Verdict(None, is_certain)
        kept = kept[_non_dominated(sums[kept])]
        if len(kept) > width:
            strain = np.square(sums[kept] / (mode_table.budgets + 1)).sum(axis=1)
            kept, is_certain = kept[np.argsort(strain, kind="stable")[:width]], False
        spent = sums[kept]
        steps.append(divmod(kept, end - first))
    modes, state = np.zeros(len(steps), dtype=np.int64), 0
    for j, (origins, taken) in reversed(list(enumerate(steps))):
        state, modes[j] = origins[state], taken[state]
    return Verdict(modes, True)


def _non_dominated(sums: Integers) -> Integers:
    """Among sums that differ only in the last two budgets, those that no other dominates."""
    order = np.lexsort(sums.T[::-1])
    ranked = sums[order]
    groups = np.append(0, np.cumsum(np.diff(ranked[:, :-2], axis=0).any(axis=1)))
    lasts = ranked[:, -1] - groups * (ranked[:, -1].max() + 1)  # each group below the one before
    non_dominated: Integers = order[np.append(True, lasts[1:] < np.minimum.accumulate(lasts)[:-1])]
    return non_dominated
