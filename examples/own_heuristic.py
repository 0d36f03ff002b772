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


def orders_from(priorities: np.ndarray) -> np.ndarray:
    """For each row, the list that always takes the eligible activity of lowest priority value."""
    follows = np.zeros((size, size), dtype=int)
    for before, after, *_ in project.precedences:
        follows[before, after] = 1
    waiting = np.tile(follows.sum(axis=0), (len(priorities), 1))
    orders = np.empty(priorities.shape, dtype=int)
    for place in range(size):
        chosen = orders[:, place] = np.where(waiting == 0, priorities, np.inf).argmin(axis=1)
        waiting -= follows[chosen]
        waiting[np.arange(len(chosen)), chosen] = -1
    return orders


mean, spread = np.zeros(size), np.full(size, float(project.critical_path))
found = []
for _ in range(ROUNDS):
    orders = orders_from(random.normal(mean, spread, (BATCH, size)))
    starts = gans.justify(project, gans.decode(project, orders))  # one call for the whole batch
    makespans = (starts + project.durations).max(axis=1)
    elite = starts[np.argsort(makespans)[:ELITE]]
    mean, spread = elite.mean(axis=0), elite.std(axis=0) + 1
    found.append((makespans.min(), elite[0]))

makespan, best = min(found, key=lambda pair: pair[0])
assert gans.violations(project, best) == []
print(f"first round {found[0][0]}, best {makespan}")
print(f"gans.solve from there: {gans.solve(project, initial=best).makespan}")
