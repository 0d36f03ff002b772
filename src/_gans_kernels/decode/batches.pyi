import numpy as np
from numpy.typing import NDArray

from ..network.plan import Network

def decode_rows(
    network: Network, orders: NDArray[np.int64], starts: NDArray[np.int64], parallel: bool
) -> int: ...
def justify_rows(network: Network, starts: NDArray[np.int64]) -> None: ...
