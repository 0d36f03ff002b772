from typing import Self, final

import numpy as np
from numpy.typing import NDArray

from ..base.timer import Timer
from .tables import SimulationTables

@final
class Simulator:
    def __new__(cls, tables: SimulationTables, timer: Timer, is_main_thread: bool) -> Self: ...
    def set_policy(
        self, order: NDArray[np.int64], priorities: NDArray[np.float64], reach: float
    ) -> None: ...
    def simulate(
        self,
        scenarios: NDArray[np.float64],
        values: NDArray[np.float64],
        critical_counts: NDArray[np.int64],
        times: NDArray[np.float64] | None = None,
    ) -> int: ...
