import numpy as np
from numpy.typing import NDArray

from ..network.network import Network

def latest_row(network: Network, starts: NDArray[np.int64]) -> None: ...
def leap_row(network: Network, starts: NDArray[np.int64]) -> None: ...
