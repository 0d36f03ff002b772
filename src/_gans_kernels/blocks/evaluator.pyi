from typing import Self, final

import numpy as np
from numpy.typing import NDArray

from .tables import ProjectTables

@final
class Evaluator:
    def __new__(cls, tables: ProjectTables) -> Self: ...
    def cancel(self) -> None: ...
    def run(
        self,
        orders: NDArray[np.int64] | None,
        priorities: NDArray[np.float64] | None,
        modes: NDArray[np.int64] | None,
        is_parallel: bool,
        justifies: bool,
        starts: NDArray[np.int64],
        values: NDArray[np.int64],
    ) -> tuple[int, int]: ...
