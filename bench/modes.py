"""Several modes: quality on the public sets, speed, and CP-SAT."""

import argparse
import csv
import os
import subprocess
from collections import Counter
from pathlib import Path
from random import Random
from statistics import fmean

import cp_sat
from common import SEED, announce, checked, data, files_of, mean_above, means_by_seed, show
from shapes import with_calendars_and_lags, with_modes

import gans_core as gans

SETS = ("j10", "j20", "j30", "MMLIB50", "MMLIB100", "MMLIB+")


def sample() -> list[Path]:
    files = files_of("multi-mode/MMLIB100")
    return [files[(2 * i + 1) * len(files) // 60] for i in range(30)]


def quality(arguments: argparse.Namespace) -> None:
    bounds, rows = data("bounds", "multi_mode.csv"), []
    with bounds.open() as file:
        table = {row["instance"]: row["best_known"] for row in csv.DictReader(file)}
    for budget, name in ((budget, name) for budget in arguments.schedules for name in SETS):
        files, seeds = files_of(f"multi-mode/{name}"), arguments.seeds
        report = gans.bench(
            files, schedules=budget, seed=arguments.seed, seeds=seeds, bounds=bounds
        )
        unsolved = {file.stem for file in files} - {row.instance for row in report.rows}
        assert all(table[stem] == "infeasible" for stem in unsolved)
        assert len(report.rows) == seeds * (len(files) - len(unsolved))
        assert all(row.lower_bound <= row.best_known for row in report.rows)
        means, (summary,) = means_by_seed(report.rows), report.summary()
        counts = len(report.rows), summary["matched"], summary["bettered"], len(unsolved)
        rows.append((budget, name, fmean(means), (max(means) - min(means)) / 2, *counts))
    show(rows, "schedules", "set", "% above CP", "±", "runs", "matched", "under", "no schedule")


def speed(arguments: argparse.Namespace) -> None:
    """In turns with the trial, on the instances that neither side ends early."""
    spent: Counter[str] = Counter()
    for file in sample():
        result = gans.solve(gans.read(file), schedules=50_000, seed=SEED)
        if not result.optimal:
            spent.update(ours=result.seconds, made=result.schedules)
        if not result.optimal and arguments.trial:
            words, alone = [arguments.trial, "50000", str(SEED), file], {"OMP_NUM_THREADS": "1"}
            printed = subprocess.check_output(words, env=os.environ | alone)
            spent["trial"] += result.schedules / float(printed.split()[-1])
    rows = [("thousand schedules a second", spent["made"] / spent["ours"] / 1000)]
    rows += [("ours / the trial's", spent["trial"] / spent["ours"])] * bool(arguments.trial)
    show(rows, "MMLIB100 sample", "value")


def against_cp_sat(_: argparse.Namespace) -> None:
    projects = [gans.read(file) for file in sample()]
    ours = [checked(gans.solve(project, time_limit=1, seed=SEED)).makespan for project in projects]
    theirs = [cp_sat.solve(project, 10).makespan for project in projects]
    both = [at for at, makespan in enumerate(theirs) if makespan is not None]
    rows = [
        (
            label,
            mean_above([these[at] for at in both], [projects[at] for at in both]),
            sum(these[at] < those[at] for at in both),
        )
        for label, these, those in (("ours, 1 s", ours, theirs), ("CP-SAT, 10 s", theirs, ours))
    ]
    show(rows, f"the {len(both)} of 30 that CP-SAT solved", "% above CP", "shorter on")


def small(arguments: argparse.Namespace) -> None:
    counts: Counter[str] = Counter()
    for number in range(arguments.first, arguments.first + 200):
        random = Random(number)
        project = gans.generate(10, resources=2, resource_strength=0.35, seed=number)
        project = with_modes(with_calendars_and_lags(project, random, share=0.6), random)
        outcome = cp_sat.solve(project, 60, workers=1)
        result = gans.solve(project, schedules=20_000, seed=SEED)
        assert outcome.proven
        assert result.lower_bound <= outcome.makespan <= result.makespan
        assert not gans.violations(project, result.starts, modes=result.modes)
        counts["at the optimum" if result.makespan == outcome.makespan else "above it"] += 1
    show([*counts.items()], "10 activities, two budgets, calendars and lags", "projects")


def main() -> None:
    parts = {part.__name__: part for part in (quality, speed, against_cp_sat, small)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=parts)
    parser.add_argument("--schedules", type=int, nargs="+", default=[5000, 50_000])
    parser.add_argument("--seed", type=int, default=SEED, help="the first")
    parser.add_argument("--seeds", type=int, default=2)
    parser.add_argument("--trial", type=Path, help="the C++ trial, compiled, if you have it")
    parser.add_argument(
        "--first", type=int, default=0, help="the number of the first small project"
    )
    arguments = parser.parse_args()
    announce()
    parts[arguments.part](arguments)


if __name__ == "__main__":
    main()
