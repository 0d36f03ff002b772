"""A cross-entropy search of your own, on gans-core's decoder and FBI.

Usage: python examples/own_heuristic.py [PROJECT]
"""

import sys

import numpy as np

import gans_core as gans

BATCH, ELITE, ROUNDS = 200, 20, 25

project = gans.read(sys.argv[1]) if len(sys.argv) > 1 else gans.generate(60, resource_factor=1)
size = len(project.durations)
random = np.random.default_rng(0)


mean, spread = np.zeros(size), np.full(size, float(project.critical_path))
found = []
for _ in range(ROUNDS):
    priorities = random.normal(mean, spread, (BATCH, size))
    batch = gans.evaluate(project, priorities=priorities, justify=True)  # one call for all rows
    elite = batch.starts[np.argsort(batch.objectives)[:ELITE]]
    mean, spread = elite.mean(axis=0), elite.std(axis=0) + 1
    found.append((batch.objectives.min(), elite[0]))

makespan, best = min(found, key=lambda pair: pair[0])
assert gans.violations(project, best) == []
print(f"first round {found[0][0]}, best {makespan}")
print(f"gans.solve from there: {gans.solve(project, initial=best).makespan}")
