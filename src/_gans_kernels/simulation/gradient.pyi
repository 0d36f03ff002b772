from typing import Self, final

import numpy as np
from numpy.typing import NDArray

from .simulator import Simulator

@final
class GradientSearch:
    def __new__(cls, simulator: Simulator, priorities: NDArray[np.float64], seed: int) -> Self: ...
    @property
    def steps(self) -> int: ...
    def advance(self, scenarios: NDArray[np.float64], width: float, rate: float) -> None: ...
