"""Lower bounds on the makespan, in the kernels' time."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from _gans_kernels.bounds.cliques import clique_bound
from _gans_kernels.bounds.relaxation import Relaxation
from _gans_kernels.network.plan import Network


class Bounds(NamedTuple):
    critical_path: int
    relaxed: int  # the optimum of the paper's problem with cumulative resources
    relaxed_mirrored: int
    disjoint: int  # from activities that cannot overlap
    work: NDArray[np.float64]  # for each resource
    left_over: list[float]  # of each resource in the relaxed problem

    @property
    def best(self) -> int:
        return max(self.critical_path, self.relaxed, self.relaxed_mirrored, self.disjoint)


def find_bounds(network: Network) -> Bounds:
    relaxation = Relaxation(network)
    relaxed = relaxation.makespan(mirrored=False)
    return Bounds(
        network.critical_path,
        relaxed,
        relaxation.makespan(mirrored=True),
        clique_bound(network),
        np.array(relaxation.work_of_each()),
        relaxation.left_over(relaxed),
    )
