"""A biased random-key genetic algorithm from pymoo, with one call for each generation.

Usage: python examples/random_keys.py [PROJECT]
"""

import sys

import numpy as np
from pymoo.algorithms.soo.nonconvex.brkga import BRKGA
from pymoo.core.problem import Problem
from pymoo.optimize import minimize

import gans_core as gans


class RandomKeys(Problem):
    def __init__(self, project: gans.Project) -> None:
        super().__init__(n_var=len(project.names), n_ieq_constr=1, xl=0, xu=1)
        self.project = project

    def _evaluate(self, keys: np.ndarray, out: dict) -> None:
        batch = gans.evaluate(self.project, priorities=keys, justify=True)
        out["F"], out["G"] = batch.objectives, batch.violations


project = gans.read(sys.argv[1]) if len(sys.argv) > 1 else gans.generate(60, resource_factor=1)
algorithm = BRKGA(n_elites=20, n_offsprings=70, n_mutants=10)
first, last = (minimize(RandomKeys(project), algorithm, ("n_gen", n), seed=0) for n in (1, 40))

starts = gans.evaluate(project, priorities=last.X, justify=True).starts
assert gans.violations(project, starts) == []
print(f"first generation {first.F[0]:.0f}, last {last.F[0]:.0f}")
