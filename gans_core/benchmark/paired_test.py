"""Wilcoxon's signed-rank test, which assumes nothing about the distribution of the differences."""

from collections.abc import Sequence
from math import erfc, sqrt

import numpy as np

MOST_EXACT = 200  # differences; past that the normal approximation is close enough


def signed_rank_p_value(differences: Sequence[float]) -> float:
    """Two-sided. Zeros are dropped, and ties share their mean rank."""
    values = np.array([each for each in differences if each])
    _, group, counts = np.unique(abs(values), return_inverse=True, return_counts=True)
    ranks = (2 * counts.cumsum() - counts + 1)[group]  # doubled, so that they are whole
    total = int(ranks.sum())
    smaller = min(int(ranks[values > 0].sum()), int(ranks[values < 0].sum()))
    if len(values) > MOST_EXACT:
        return erfc((total - 2 * smaller) / sqrt(2 * float(np.square(ranks, dtype=float).sum())))
    chances = np.zeros(total + 1)  # of each sum of the positive ranks, if signs are random
    chances[0] = 1
    for rank in ranks.tolist():
        chances = (chances + np.roll(chances, rank)) / 2
    return min(1.0, 2 * float(chances[: smaller + 1].sum()))
