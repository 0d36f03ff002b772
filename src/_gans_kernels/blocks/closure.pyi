import numpy as np
from numpy.typing import NDArray

def count_descendants(
    begin: NDArray[np.int64],
    after: NDArray[np.int64],
    counts: NDArray[np.int64],
    is_redundant: NDArray[np.uint8],
) -> None: ...
