"""Evolves a priority rule, a weighted sum of features, and tries it on projects that it never saw.

Usage: python examples/evolved_rule.py
"""

import numpy as np

import gans_core as gans

POPULATION, ELITE, GENERATIONS = 100, 15, 20


def examples(seeds: range) -> list[tuple[gans.Project, np.ndarray]]:
    """Each project with a row for each feature, scaled so that one rule suits them all."""
    projects = [gans.generate(60, resource_factor=1, seed=seed) for seed in seeds]
    tables = [np.array(list(gans.features(project).values()), float) for project in projects]
    return [(p, t / t.max(axis=1, keepdims=True)) for p, t in zip(projects, tables, strict=True)]


def mean_makespans(rules: np.ndarray, cases: list[tuple[gans.Project, np.ndarray]]) -> np.ndarray:
    batches = [gans.evaluate(project, priorities=rules @ table) for project, table in cases]
    return np.mean([batch.objectives for batch in batches], axis=0)


training, unseen = examples(range(100)), examples(range(100, 200))
names, random = list(gans.features(training[0][0])), np.random.default_rng(0)
lft = np.array([name == "latest_finish" for name in names], float)
rule, spread = lft, np.full(len(names), 0.5)
for _ in range(GENERATIONS):
    rules = random.normal(rule, spread, (POPULATION, len(names)))
    elite = rules[mean_makespans(rules, training).argsort()[:ELITE]]
    rule, spread = elite.mean(axis=0), elite.std(axis=0) + 0.01

print(f"LFT {mean_makespans(lft, unseen):.2f}, evolved {mean_makespans(rule, unseen):.2f}")
