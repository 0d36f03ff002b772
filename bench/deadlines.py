"""Deadlines: small projects against CP-SAT, and tight ones on the j120 sample."""

import argparse
from collections import Counter
from random import Random

import cp_sat
from common import SEED, announce, j120_sample, show
from real_projects import with_all_four

import gans_core as gans

GRACE = 3  # ticks past the finishes of a good schedule


def with_deadlines(number: int) -> gans.Project:
    """Around the finishes of a random schedule, with a pin that may follow free activities."""
    project, random = with_all_four(number), Random(-number)
    starts = gans.solve(project, schedules=2, seed=number, params=gans.Params.paper()).starts
    finishes, pinned = (starts + project.durations).tolist(), random.randrange(4, 12)
    return project.replace(
        deadlines={
            j: max(0, finishes[j] + random.randint(-1, 6)) for j in random.sample(range(12), 4)
        },
        fixed={**project.fixed, pinned: starts[pinned]},
    )


def small(first: int) -> None:
    counts: Counter[str] = Counter()
    for project in map(with_deadlines, range(first, first + 200)):
        outcome = cp_sat.solve(project, 60, workers=1)
        assert outcome.proven
        try:
            result = gans.solve(project, schedules=20_000, seed=SEED)
            assert not gans.violations(project, result.starts)
            ours = "at the optimum" if result.makespan == outcome.makespan else "above the optimum"
        except gans.NoSchedule as failure:
            ours = f"NoSchedule, {'proved' if failure.proved else 'not proved'}"
        counts[f"{'feasible' if outcome.history else 'infeasible'}: {ours}"] += 1
    show(sorted(counts.items()), "12 activities", "projects")


def tight(project: gans.Project, number: int) -> gans.Project:
    """A tenth of the activities are due just after their finishes in another seed's schedule."""
    finishes = gans.solve(project, schedules=50_000, seed=number + 100).starts + project.durations
    some = Random(number).sample(range(len(finishes)), len(finishes) // 10)
    return project.replace(deadlines={j: finishes[j] + GRACE for j in some})


def large(first: int) -> None:
    rows = []
    for draw in range(first, first + 3):
        met = 0
        for number, file in enumerate(j120_sample(), start=30 * draw):
            try:
                gans.solve(tight(gans.read(file), number), schedules=50_000, seed=SEED + draw)
                met += 1
            except gans.NoSchedule as failure:
                if failure.proved:
                    raise
        rows.append((draw, met))
    show(rows, "draw of the deadlines", "in time, of 30")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=["small", "large"])
    parser.add_argument("--first", type=int, default=0, help="the number of the first draw")
    arguments = parser.parse_args()
    announce()
    (small if arguments.part == "small" else large)(arguments.first)
