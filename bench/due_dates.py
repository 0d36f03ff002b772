"""Portfolios, proofs of tardiness, and replans that move little."""

import argparse
import subprocess
import sys
from contextlib import suppress
from pathlib import Path
from random import Random
from statistics import fmean
from time import perf_counter

import cp_sat
from common import ROOT, SEED, announce, checked, data, files_of, parser_of_parts, show

import gans_core as gans
from gans_core.proofs.cp_sat import new_solver
from gans_core.proofs.translation import Translation

sys.path.insert(0, str(ROOT / "tests"))
import projects
import reference

Rows = list[tuple[str, float]]
BUDGET = 50_000


def sample() -> list[Path]:
    folder = data("portfolios")
    return sorted([*folder.glob("*_nr1.rcmp"), *folder.glob("*AgentCopp1.rcmp")])


def delay(project: gans.Project, **limits: float) -> float:
    return checked(gans.solve(project, **limits)).objective / len(project.due_dates)


def portfolios(arguments: argparse.Namespace) -> Rows:
    """The yardstick, if there is one, takes turns with us on each file."""
    ours, theirs = [], []
    for seed in range(SEED, SEED + arguments.seeds):
        for file in sample():
            project, began = gans.read(file), perf_counter()
            ours.append((delay(project, schedules=BUDGET, seed=seed), perf_counter() - began))
            if arguments.yardstick:
                command = [arguments.yardstick, str(BUDGET), str(seed), file]
                words = subprocess.run(command, capture_output=True, check=True).stdout.split()
                theirs.append((float(words[-3]), float(words[-1])))
    return [
        (f"{who}: {what} at {BUDGET:,} schedules", fmean(column))
        for who, runs in (("ours", ours), ("the yardstick", theirs))
        for what, column in zip(("delay", "seconds"), zip(*runs, strict=True), strict=False)
    ]


def against_cp_sat(_: argparse.Namespace) -> Rows:
    every = list(map(gans.read, sample()))
    ours = fmean(delay(project, time_limit=1, seed=SEED) for project in every)
    # Where it finds no schedule, it is given our first.
    found = ((cp_sat.solve(project, 10).makespan, project) for project in every)
    theirs = fmean(
        delay(p, schedules=1) if value is None else value / len(p.due_dates) for value, p in found
    )
    return [("ours: delay in 1 s", ours), ("CP-SAT: in 10 s on two cores", theirs)]


def brute_force(_: argparse.Namespace) -> Rows:
    agree = count = 0
    for seed in range(10_000, 16_000):
        random = Random(seed)
        spec = projects.tight(seed, random.randint(2, 5)) if seed % 2 else projects.tiny(seed)
        spec = projects.in_finer_times(spec, random.choice([1, 1, 60, 10**9]), seed)
        with suppress(gans.InputError):
            project = projects.project_of(spec := projects.with_due_dates(spec, seed))
            count, best = count + 1, reference.least_tardy(spec)
            try:
                result = checked(gans.solve(project, seed=seed))
                agree += (result.objective, result.makespan) == best and result.optimal
            except gans.NoSchedule as failure:
                agree += best is None and failure.proved
    return [("tiny projects", count), ("of those, proved as brute force has it", agree)]


def twelve(_: argparse.Namespace) -> Rows:
    """Tight projects with every feature; and plain ones in which every activity is due."""
    proved: dict[str, list[bool]] = {"with every feature": [], "all due": []}
    for seed in range(SEED, SEED + 200):
        random, plain = Random(seed), gans.generate(12, resource_strength=0.2, seed=seed)
        due_dates = {j: random.randint(0, plain.critical_path) for j in range(12)}
        weights = {j: random.randint(1, 10) for j in range(12)}
        cases = {"all due": plain.replace(due_dates=due_dates, weights=weights)}
        with suppress(gans.InputError):
            spec = projects.with_due_dates(projects.tight(seed, 12), seed)
            cases["with every feature"] = projects.project_of(spec)
        for kind, project in cases.items():
            try:
                proved[kind].append(checked(gans.solve(project, time_limit=1, seed=SEED)).optimal)
            except gans.NoSchedule as failure:
                proved[kind].append(failure.proved)
    return [(f"12 activities, {k}: % proved in 1 s", 100 * fmean(v)) for k, v in proved.items()]


def fewest_moves(project: gans.Project, old: gans.Result, end: int) -> int:
    """By CP-SAT, among the schedules that end by then."""
    translation = Translation(project, 0, end)
    model, starts = translation.model, zip(translation.starts, old.starts.tolist(), strict=True)
    moves = [model.new_bool_var("") for _ in project.names]
    for (start, before), has_moved in zip(starts, moves, strict=True):
        model.add(start == before).only_enforce_if(~has_moved)
    model.minimize(sum(moves))
    solver = new_solver(project, 2, 20)
    assert solver.status_name(solver.solve(model)) in ("OPTIMAL", "FEASIBLE")
    return round(solver.objective_value)


def replans(_: argparse.Namespace) -> Rows:
    """One activity is made 2 longer."""
    random, near, by_hint, fewest = Random(SEED), 0, 0, 0
    for project in map(gans.read, files_of("j30")[4::10]):
        old, durations = gans.solve(project, seed=SEED), project.durations.copy()
        durations[random.randint(1, 30)] += 2
        changed = project.replace(durations=durations)
        result = checked(gans.solve(changed, stay_near=old, seed=SEED))
        near += (result.starts != old.starts).sum()
        by_hint += (gans.solve(changed, hint=old, seed=SEED).starts != old.starts).sum()
        fewest += fewest_moves(changed, old, result.makespan)
    titles = "moved with stay_near", "with hint", "by CP-SAT, for the same end"
    return [
        (f"48 files of j30: {t}", n) for t, n in zip(titles, (near, by_hint, fewest), strict=True)
    ]


def main() -> None:
    parser, parts = parser_of_parts(
        __doc__, portfolios, against_cp_sat, brute_force, twelve, replans
    )
    parser.add_argument("--seeds", type=int, default=3, help="for the portfolios")
    parser.add_argument("--yardstick", type=Path, help="the C++ trial, compiled, if you have it")
    arguments = parser.parse_args()
    announce()
    for name in arguments.only:
        show(parts[name](arguments), "figure", "value")


if __name__ == "__main__":
    main()
