"""Lower bounds on the makespan, in the kernels' time."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from _gans_kernels.bounds.cliques import clique_bound
from _gans_kernels.bounds.prices import LagrangianPrices
from _gans_kernels.bounds.relaxation import Relaxation
from _gans_kernels.network.network import Network
from gans_core.search.problem.objective import Cost, Objective
from gans_core.search.problem.problem import Problem


class Bounds(NamedTuple):
    critical_path: int
    relaxed: int  # the optimum of the paper's problem with cumulative resources
    relaxed_mirrored: int
    disjoint: int  # the clique bound
    work: list[float]  # the work content of each resource
    left_over: list[float]  # what the relaxed problem leaves unused of each resource
    prices: LagrangianPrices | None  # the prices of any modes, with a bound that uses the budgets
    tardiness: int = 0  # only `find_all_bounds` finds this one

    @property
    def best(self) -> int:
        priced = self.prices.bound if self.prices else 0
        return max(self.critical_path, self.relaxed, self.relaxed_mirrored, self.disjoint, priced)

    def on(self, objective: Objective) -> Cost:
        """No schedule has a better cost."""
        if objective.has_makespan_bounds:
            return Cost(0, self.best)
        return Cost(0, self.tardiness, self.best)


def find_bounds(network: Network) -> Bounds:
    relaxation = Relaxation(network)
    relaxed = relaxation.makespan(mirrored=False)
    return Bounds(
        network.critical_path,
        relaxed,
        relaxation.makespan(mirrored=True),
        clique_bound(network),
        relaxation.work_of_each(),
        relaxation.left_over(relaxed),
        LagrangianPrices(network) if network.has_modes else None,
    )


def must_be_late(problem: Problem) -> bool:
    """Whether the bounds prove it. Each deadline becomes a tail to an end at the horizon."""
    if problem.deadlines is None:
        return False
    tails = np.maximum(problem.horizon - problem.deadlines, 0)
    stretched = replace(problem, tails=tails, deadlines=None, due_dates=None)
    return find_bounds(Network(stretched, "breakpoints")).best > problem.horizon
