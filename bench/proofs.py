"""The exact search: what it proves, and what it costs the heuristic. Each run has one core."""

import argparse
import csv
import importlib
import sys
from collections import Counter
from collections.abc import Callable, Iterable
from concurrent.futures import ProcessPoolExecutor
from functools import cache, partial
from itertools import product
from pathlib import Path
from random import Random
from typing import Any

import numpy as np
from common import (
    SEED,
    announce,
    best_known,
    checked,
    data,
    files_of,
    j120_sample,
    mean_above,
    show,
)
from modes import sample as mmlib_sample
from release import Release
from shapes import FIVE, OTHERS, with_calendars_and_lags
from workloads import search

import gans_core as gans

WITH_CALENDARS = {"300": OTHERS["small"], "500": FIVE[0], "1,000, sparse": OTHERS["sparse"]}


@cache
def table_of(path: Path) -> dict[str, dict[str, str]]:
    with path.open() as file:
        return {
            row.get("set", "") * ("max" in path.name) + row["instance"].lower(): row
            for row in csv.DictReader(file)
        }


def each(function: Callable[[Any], Any], items: Iterable[Any], jobs: int) -> list[Any]:
    with ProcessPoolExecutor(jobs) as pool:
        return list(pool.map(function, items))


def trial_in(folder: Path | None) -> Any:
    sys.path.append(str(folder))
    return folder and importlib.import_module("learning")


def prove_one(folder: Path | None, file: Path) -> Counter[str]:
    known = table_of(best_known())[file.stem.lower()]["best_known"]
    first = gans.solve(gans.read(file), schedules=50_000, seed=SEED)
    proof = checked(gans.prove(first, time_limit=1, threads=1), known)
    counts = Counter(before=first.optimal, ours=proof.optimal, theirs=first.optimal)
    counts["raised"] += not proof.optimal and proof.lower_bound > first.lower_bound
    if (trial := trial_in(folder)) and not first.optimal:
        answer = trial.improve(trial.plain(first.project), first.starts, 1)
        counts["theirs"] += answer.proved
        if not (answer.proved or proof.optimal):
            counts.update(open=1, our_pace=proof.conflicts / (proof.seconds - first.seconds))
            counts.update(their_pace=answer.conflicts / answer.seconds)
    return counts


def proving(arguments: argparse.Namespace) -> None:
    """1 s of `prove` after 50,000 schedules."""
    rows = []
    for name in arguments.sets or ("j30", "j60", "j90", "j120"):
        n = sum(
            each(partial(prove_one, arguments.trial), files_of(name), arguments.jobs), Counter()
        )
        paces = (n[key] / max(1, n["open"]) for key in ("our_pace", "their_pace"))
        rows.append((name, n["before"], n["ours"], n["theirs"], n["raised"], *paces))
    show(
        rows,
        "set",
        "proved before",
        "after",
        "by the trial",
        "bounds raised",
        "conflicts/s",
        "the trial's",
    )


def solve_one(file: Path) -> bool:
    table = data("bounds", "multi_mode.csv") if file.suffix == ".mm" else best_known()
    known = table_of(table)[file.stem.lower()]["best_known"]
    return checked(gans.solve(gans.read(file), time_limit=1, seed=SEED), known).optimal


def solving(arguments: argparse.Namespace) -> None:
    """`solve(time_limit=1)`."""
    rows = []
    for name in arguments.sets or ("j30", "j60", "multi-mode/j10", "multi-mode/j20"):
        rows.append(
            (name, sum(each(solve_one, files_of(name), arguments.jobs)), len(files_of(name)))
        )
    show(rows, "set", "proved in 1 s", "of")


def with_and_without(case: tuple[gans.Project, int]) -> list[int]:
    project, seed = case
    both = gans.Params(), gans.Params(exact=False)
    return [checked(gans.solve(project, time_limit=1, seed=seed, params=p)).makespan for p in both]


def cost(arguments: argparse.Namespace) -> None:
    """1 s with the exact search and without, where it seldom helps."""
    rows, groups = (
        [],
        {
            "j120": [*map(gans.read, j120_sample())],
            "MMLIB100": [*map(gans.read, mmlib_sample())],
            "large": [gans.Project(**shape.spec()) for shape in FIVE],
        },
    )
    for name in arguments.sets or groups:
        cases = list(product(groups[name], range(arguments.seed, arguments.seed + arguments.seeds)))
        sides = zip(*each(with_and_without, cases, arguments.jobs), strict=True)
        rows.append((name, *(mean_above(side, [case[0] for case in cases]) for side in sides)))
    show(rows, "% above CP in 1 s", "both", "the heuristic alone")


def no_limits(_: argparse.Namespace) -> None:
    release, files = Release("7d2db9a"), list(map(str, files_of("j30")))
    pairs = [(search(file, {})[0], release.call(search, file, {})[0]) for file in files]
    longest = max(gans.solve(gans.read(file)).seconds for file in files_of("j120"))
    show(
        [(*map(sum, zip(*pairs, strict=True)), longest)],
        "j30, seconds",
        "version 0.2.0",
        "longest of j120",
    )


def calendars(arguments: argparse.Namespace) -> None:
    """The trial gets half of the 3 s, after the heuristic's half."""
    rows, trial = [], trial_in(arguments.trial)
    for (name, shape), seed in product(WITH_CALENDARS.items(), range(arguments.seeds)):
        solve = partial(gans.solve, seed=arguments.seed + seed)
        project = with_calendars_and_lags(
            gans.Project(**shape.spec()), Random(1), 0, 2 * shape.size
        )
        alone = gans.Params(exact=False)
        row = [checked(solve(project, time_limit=3, params=p)).makespan for p in (None, alone)]
        if trial:
            half = solve(project, time_limit=1.5, params=alone)
            row.append(trial.improve(trial.plain(project), half.starts, 1.5).makespan)
        rows.append((name, *row))
    show(rows, "activities", "makespan in 3 s", "the heuristic alone", "the trial")


def with_dips(project: gans.Project, random: Random) -> gans.Project:
    """Each resource drops to none, a third or two thirds for 1, 2 or 5 ticks, every 10 to 30."""
    profiles = []
    for capacity in project.capacities:
        steps, time = [(0, capacity)], random.randint(10, 30)
        while time < project.durations.sum():
            level, length = capacity * random.randrange(3) // 3, random.choice([1, 2, 5])
            steps += [(time, level), (time + length, capacity)]
            time += random.randint(10, 30)
        profiles.append(steps)
    return project.replace(capacities=profiles)


def dip_one(folder: Path | None, case: tuple[int, int]) -> list[float]:
    group, seed = case
    project = with_dips(gans.read(data("j120", f"j120{group}_3.sm")), Random(group))
    makespans = [checked(gans.solve(project, time_limit=1, seed=seed)).makespan]
    if trial := trial_in(folder):
        half = gans.solve(project, time_limit=0.5, seed=seed, params=gans.Params(exact=False))
        makespans.append(trial.improve(trial.plain(project), half.starts, 0.5).makespan)
    return [100 * (makespan / project.critical_path - 1) for makespan in makespans]


def dips(arguments: argparse.Namespace) -> None:
    """1 s on 30 files of j120 with dips in capacity. The trial gets half, after the heuristic."""
    rows = []
    for seed in range(arguments.seed, arguments.seed + arguments.seeds):
        cases = [(group, seed) for group in range(2, 61, 2)]
        figures = each(partial(dip_one, arguments.trial), cases, arguments.jobs)
        rows.append((seed, *np.mean(figures, axis=0)))
    show([*rows, ("mean", *np.mean(rows, axis=0)[1:])], "seed", "% above CP in 1 s", "the trial")


def bound_one(file: Path) -> tuple[float, bool]:
    known = int(table_of(best_known())[file.stem.lower()]["best_known"])
    result = checked(gans.solve(gans.read(file), time_limit=1, seed=SEED), known)
    return 100 * (1 - result.lower_bound / known), result.optimal


def bounds(arguments: argparse.Namespace) -> None:
    """How far the lower bound of `solve(time_limit=1)` is under the best-known makespan."""
    rows = []
    for name in arguments.sets or ("RG300", "CV"):
        gaps, proofs = zip(*each(bound_one, files_of(name), arguments.jobs), strict=True)
        rows.append((name, len(gaps), np.mean(gaps), sum(proofs)))
    show(rows, "set", "files", "mean gap, %", "proved")


def settle_one(folder: Path | None, seed: int, file: Path) -> Counter[str]:
    seconds = 10 if file.parent.name == "ubo500" else 1
    known = table_of(data("bounds", "max_lags.csv")).get(file.parent.name + file.stem.lower(), {})
    makespan = None
    try:
        result = gans.solve(gans.read(file), time_limit=seconds, seed=seed)
        makespan, counts = (
            checked(result, known.get("best_known", "")).makespan,
            Counter(optimal=result.optimal),
        )
    except gans.InputError as failure:
        counts = Counter(impossible=getattr(failure, "proved", True), none=1)
        assert not (counts["impossible"] and known.get("best_known"))
    if trial := trial_in(folder):
        answer = trial.improve(trial.read_sch(file), None, seconds)
        counts.update(theirs=answer.proved, their_none=answer.makespan is None)
        if makespan and answer.makespan:
            counts.update(sum=makespan, their_sum=answer.makespan)
    return counts


def max_lags(arguments: argparse.Namespace) -> None:
    """1 s each; 10 s at 500 activities."""
    rows = []
    for name in arguments.sets or ("j10", "j30", "ubo50", "ubo100", "ubo200", "ubo500"):
        files = files_of(f"max-lags/{name}")
        n = sum(
            each(partial(settle_one, arguments.trial, arguments.seed), files, arguments.jobs),
            Counter(),
        )
        settled = n["optimal"] + n["impossible"]
        rows.append(
            (
                name,
                len(files),
                settled,
                n["theirs"],
                n["impossible"],
                n["none"],
                n["their_none"],
                n["sum"],
                n["their_sum"],
            )
        )
    show(
        rows,
        "set",
        "files",
        "settled",
        "trial",
        "impossible",
        "no schedule",
        "trial",
        "makespans",
        "trial",
    )


def fine_times(_: argparse.Namespace) -> None:
    """The time of a conflict, with durations multiplied by 60 and jittered."""
    spent: Counter[str] = Counter()
    for project in map(gans.read, j120_sample()):
        jitter = np.random.default_rng(SEED).integers(-20, 21, len(project.names))
        fine = project.replace(
            durations=(60 * project.durations + jitter) * (project.durations > 0)
        )
        firsts = [gans.solve(each, schedules=5000, seed=SEED) for each in (project, fine)]
        proofs = [gans.prove(first, time_limit=0.3, threads=1) for first in firsts]
        for name, first, proof in zip(("plain", "fine"), firsts, proofs, strict=True):
            if not (proofs[0].optimal or proofs[1].optimal):
                spent[name] += (proof.seconds - first.seconds) / proof.conflicts
    show([(spent["fine"] / spent["plain"],)], "time of a conflict, fine / plain")


def main() -> None:
    every_part = proving, solving, bounds, cost, no_limits, dips, calendars, max_lags, fine_times
    parts = {part.__name__: part for part in every_part}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=parts)
    parser.add_argument("--sets", nargs="+")
    parser.add_argument("--seed", type=int, default=SEED)
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("--trial", type=Path, help="the folder of the C++ trial, if you have it")
    arguments = parser.parse_args()
    announce()
    parts[arguments.part](arguments)


if __name__ == "__main__":
    main()
