"""Resource ranking, and the paper's four weightings."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray


def weightings(left_over: Sequence[float]) -> list[NDArray[np.float64]]:
    """The four choices of w_k, each in the order of the resources.

    The less of a resource the relaxed problem leaves, the scarcer it is and the more it weighs.
    """
    left = np.maximum(np.array(left_over, dtype=np.float64), 0)
    # From 0 for the scarcest to 1; for four resources this gives the paper's even steps.
    rank = np.argsort(np.argsort(left, kind="stable")) / max(1, len(left) - 1)
    most = left.max(initial=0)
    return [1 - 0.6 * rank, 1 - 0.3 * rank, np.ones(len(left)), 2 - left / (most or 1)]
