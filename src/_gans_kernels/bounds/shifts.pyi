import numpy as np
from numpy.typing import NDArray

from ..network.network import Network

def shorten_by_paths(
    distances: NDArray[np.int64],
    sources: NDArray[np.int64],
    targets: NDArray[np.int64],
    lengths: NDArray[np.int64],
) -> None: ...
def shift_strictly(network: Network, starts: NDArray[np.int64], right: bool) -> None: ...
def find_later_gaps(network: Network, starts: NDArray[np.int64]) -> None: ...
