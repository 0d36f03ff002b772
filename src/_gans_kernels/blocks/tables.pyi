from typing import Any, Self, final

import numpy as np
from numpy.typing import NDArray

from ..network.network import Network

@final
class ProjectTables:
    def __new__(
        cls,
        network: Network,
        data: Any,
        *,
        origin: int,
        unit: int,
        horizon: int,
        pins: NDArray[np.int64],
        latest_finishes: NDArray[np.int64],
        shortages: NDArray[np.int64],
        due_dates: Any,
        can_violate: bool,
    ) -> Self: ...
