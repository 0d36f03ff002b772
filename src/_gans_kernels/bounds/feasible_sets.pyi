from collections.abc import Sequence
from typing import Self, final

import numpy as np
from numpy.typing import NDArray

from ..base.timer import Timer

MOST_ACTIVITIES: int
MOST_RESOURCES: int

@final
class FeasibleSetBound:
    def __new__(
        cls,
        durations: NDArray[np.int64],
        demands: NDArray[np.uint8],
        capacities: Sequence[int],
        compatible: NDArray[np.uint8],
        first_duals: NDArray[np.float64],
        timer: Timer,
    ) -> Self: ...
    @property
    def bound(self) -> int: ...
    @property
    def work(self) -> int: ...
    @property
    def has_gained(self) -> bool: ...
    @property
    def is_finished(self) -> bool: ...
    def advance(self, work: int, known_bound: int) -> None: ...
