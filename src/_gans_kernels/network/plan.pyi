from typing import final

import numpy as np
from numpy.typing import NDArray

def cpu_paths() -> list[str]: ...

@final
class Network:
    def __init__(
        self,
        durations: NDArray[np.int64],
        demands: NDArray[np.int64],
        before: NDArray[np.int32],
        after: NDArray[np.int32],
        gaps: NDArray[np.int64],
        topological: NDArray[np.int32],
        earliest: NDArray[np.int64],
        step_times: NDArray[np.int64],
        step_capacities: NDArray[np.int64],
        span: int,
        horizon: int,
        path: str,
    ) -> None: ...
    @property
    def path(self) -> str: ...
    @property
    def critical_path(self) -> int: ...
