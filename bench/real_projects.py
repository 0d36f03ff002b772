"""Calendars, lags, release times and fixed activities, against CP-SAT."""

import argparse
from random import Random

import cp_sat
from common import SEED, announce, j120_sample, mean_above, show
from shapes import with_calendars_and_lags

import gans_core as gans


def with_all_four(number: int) -> gans.Project:
    random = Random(number)
    project = gans.generate(
        12,
        resources=random.randint(2, 4),
        network_complexity=1.2,
        resource_factor=0.75,
        resource_strength=random.uniform(0.1, 0.5),
        seed=number,
    )
    project = with_calendars_and_lags(project, random, share=0.6)
    project = project.replace(
        releases=[random.choice([0, 0, random.randint(1, 15)]) for _ in range(12)]
    )
    starts = gans.decode(project, range(12))
    return project.replace(fixed={j: starts[j] for j in range(random.randint(1, 2))})


def small(first: int) -> None:
    misses = []
    for number in range(first, first + 200):
        project = with_all_four(number)
        outcome = cp_sat.solve(project, 60, workers=1)
        result = gans.solve(project, schedules=20_000, seed=SEED)
        optimum = outcome.makespan
        assert outcome.proven
        assert result.lower_bound <= optimum <= result.makespan
        assert not gans.violations(project, result.starts)
        if result.makespan > optimum:
            misses.append((number, optimum, result.makespan))
    print(f"{200 - len(misses)} of 200 projects of 12 activities are at the proven optimum\n")
    if misses:
        show(misses, "project", "optimum", "ours")


def large() -> None:
    projects = [
        with_calendars_and_lags(gans.read(file), Random(number), share=0.3)
        for number, file in enumerate(j120_sample())
    ]
    results = [gans.solve(project, time_limit=1, seed=SEED) for project in projects]
    assert not any(gans.violations(result.project, result.starts) for result in results)
    ours = [result.makespan for result in results]
    theirs = [cp_sat.solve(project, 10).makespan for project in projects]
    rows = [
        (label, mean_above(these, projects), sum(a < b for a, b in zip(these, those, strict=True)))
        for label, these, those in (("ours, 1 s", ours, theirs), ("CP-SAT, 10 s", theirs, ours))
    ]
    show(rows, "j120 sample with calendars and lags", "% above CP", "shorter on")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=["small", "large"])
    parser.add_argument(
        "--first", type=int, default=0, help="the number of the first small project"
    )
    arguments = parser.parse_args()
    announce()
    small(arguments.first) if arguments.part == "small" else large()
