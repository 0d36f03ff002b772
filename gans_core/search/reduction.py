"""Removes the modes that can never run or never help, after Sprecher, Hartmann and Drexl (1997)."""

import numpy as np
from numpy.typing import NDArray

from gans_core.model.modes import owners_of
from gans_core.model.values import Integers
from gans_core.search.choices import OF_AFTER, Choices

Marks = NDArray[np.bool_]
MOST_COMPARED = 5 * 10**7  # numbers; past that, beaten modes are left to the search
MOST_ROUNDS = 20


def useful_modes(choices: Choices, after: Integers, spared: Marks) -> Marks | None:
    """Those to keep, the `spared` among them; None if the budgets cannot be met.

    `after` are the successors of the arcs.
    """
    # A shorter mode may have to start later, if an arc binds the finish.
    is_rigid = np.zeros(len(choices.begin) - 1, dtype=np.bool_)
    is_rigid[after[choices.stretches & OF_AFTER > 0]] = True
    kept = np.ones(len(choices.durations), dtype=np.bool_)
    for _ in range(MOST_ROUNDS):
        left = choices.keeping(kept).with_binding_budgets()
        if (left.budgets < 0).any():
            return None
        useless = (left.costs > left.budgets).any(axis=1)
        if not useless.any():
            useless = _are_beaten(left, is_rigid) & ~spared[kept]
        if not useless.any():
            break
        if np.logical_and.reduceat(useless, left.begin[:-1]).any():
            return None
        kept[kept] = ~useless
    return kept


def _are_beaten(choices: Choices, is_rigid: Marks) -> Marks:
    """By a mode that is no longer and needs no more. Of equals, the first stays."""
    owners, counts = owners_of(choices.begin), np.diff(choices.begin)
    lengths = choices.durations
    needs = np.column_stack([lengths, -lengths * is_rigid[owners], choices.demands, choices.costs])
    beaten = np.zeros(len(owners), dtype=np.bool_)
    if int(np.square(counts).sum()) * needs.shape[1] > MOST_COMPARED:
        return beaten
    firsts = np.arange(len(owners))
    for step in range(1, counts.max()):
        firsts = firsts[firsts + step < choices.begin[owners[firsts] + 1]]
        more = needs[firsts + step] - needs[firsts]
        first_wins = (more >= 0).all(axis=1)
        beaten[firsts + step] |= first_wins
        beaten[firsts] |= (more <= 0).all(axis=1) & ~first_wins
    return beaten
