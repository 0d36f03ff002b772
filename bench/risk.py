"""Uncertain durations: the cost of a scenario, the policies on j120, and `gans risk` on plans."""

import argparse
import json
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from statistics import fmean, median
from time import perf_counter

import numpy as np
from common import SEED, announce, data, files_of, j120_sample, parser_of_parts, show

import gans_core as gans

LAWS = "U1", "U2", "Exp", "B1", "B2"
FITTED, UNSEEN = 4096, 1000
# This file holds twelve projects, and that one has two calendars.
FLAGS = {"ozbuild.xer": ["--project", "OZB-18", "--calendar", "OzBuild 5d/w #8427"]}


def rule(project: gans.Project) -> gans.Policy:
    return gans.Policy(gans.priority_rule(project, "LFT"))


def speed(arguments: argparse.Namespace) -> None:
    """The yardstick, if there is one, takes turns with us on each file."""
    ours, theirs = [], []
    for file in j120_sample() * 3:
        project = gans.read(file)
        scenarios, policy = gans.sample_durations(project, UNSEEN, "U2"), rule(project)
        gans.simulate(project, policy, scenarios[0])
        began = perf_counter()
        gans.simulate(project, policy, scenarios)
        ours.append(1e6 * (perf_counter() - began) / UNSEEN)
        if arguments.yardstick:
            command = [arguments.yardstick, "U2", "2", "1", file]
            printed = subprocess.run(command, input=b"0 " * 120, capture_output=True, check=True)
            theirs.append(float(printed.stdout.split()[-1]))
    rows = [("µs for a scenario, with its starts and criticality", median(ours))]
    if theirs:
        rows += [("the yardstick's", median(theirs)), ("ratio", np.median(np.divide(ours, theirs)))]
    show(rows, "figure", "value")


def gaps(law: str, number: int, file: Path) -> list[float]:
    """Of the rule and of our policy: the expected makespan, in % above the critical path."""
    project, seed = gans.read(file), 10**6 * SEED + 2 * number
    policy = gans.find_policy(
        project, gans.sample_durations(project, FITTED, law, seed=seed), seed=SEED
    )
    unseen = gans.sample_durations(project, UNSEEN, law, seed=seed + 1)
    means = (gans.simulate(project, p, unseen).makespans.mean() for p in (rule(project), policy))
    return [100 * (mean / project.critical_path - 1) for mean in means]


def policies(_: argparse.Namespace) -> None:
    files, rows = files_of("j120"), []
    with ProcessPoolExecutor() as pool:
        for law in LAWS:
            both = pool.map(gaps, [law] * len(files), range(len(files)), files)
            rows.append([law, *map(fmean, zip(*both, strict=True))])
    show(rows, "distribution", "LFT rule", "find_policy")


def honesty(_: argparse.Namespace) -> None:
    """The 80% date of `gans risk`, in the scenarios of a policy that is found anew."""
    shares = []
    for file in j120_sample():
        report, project = command(file), gans.read(file)
        fitted = gans.sample_durations(project, FITTED, spread=(0.8, 1.5), seed=SEED)
        fresh = gans.sample_durations(project, 10_000, spread=(0.8, 1.5), seed=SEED + 1)
        ends = gans.simulate(project, gans.find_policy(project, fitted, seed=SEED), fresh).makespans
        shares.append(100 * np.mean(ends <= report["quantiles"][1]["value"]))
    show([[min(shares), fmean(shares), max(shares)]], "met: least %", "mean", "most")


def command(file: Path, *flags: str) -> dict:
    words = ["risk", str(file), "--spread", "0.8,1.5", "--seed", str(SEED), "--json", *flags]
    printed = subprocess.run(
        [sys.executable, "-m", "gans_core", *words], capture_output=True, check=True
    )
    return json.loads(printed.stdout)


def plans(_: argparse.Namespace) -> None:
    rows = []
    for file in sorted(f for f in data("plans").iterdir() if f.suffix in (".xml", ".xer", ".gan")):
        began = perf_counter()
        report = command(file, *FLAGS.get(file.name, []))
        dates = report["plan"]["date"], report["quantiles"][1]["date"]
        rows.append([file.name, *dates, perf_counter() - began])
    show(rows, "plan", "planned end", "80% date", "seconds")


def main() -> None:
    parser, parts = parser_of_parts(__doc__, speed, policies, honesty, plans)
    parser.add_argument("--yardstick", type=Path, help="the C++ trial, compiled, if you have it")
    arguments = parser.parse_args()
    announce()
    for name in arguments.only:
        parts[name](arguments)


if __name__ == "__main__":
    main()
