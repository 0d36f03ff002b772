"""Resource ranking, and the paper's four weightings."""

from collections.abc import Sequence

EVEN = 2  # the choice that weighs all resources alike


def weighting(left_over: Sequence[float], choice: int) -> list[float]:
    """One of the four choices of w_k, in the order of the resources.

    The less of a resource the relaxed problem leaves, the scarcer it is and the more it weighs.
    """
    left = [max(0, amount) for amount in left_over]
    if choice > EVEN:
        most = max(left, default=0) or 1
        return [2 - amount / most for amount in left]
    weights, spread = [1.0] * len(left), (0.6, 0.3, 0)[choice]
    # For four resources this gives the paper's even steps.
    for rank, k in enumerate(sorted(range(len(left)), key=left.__getitem__)):
        weights[k] -= spread * (rank / max(1, len(left) - 1))
    return weights
