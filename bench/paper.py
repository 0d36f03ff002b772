"""`Params.paper()` by our count of schedules, and by a count of children.

That preset does not plan by its budget, so one long run shows what each shorter one would reach.
With --every, a set's mean is that of its best-known makespans plus the sample's excess over them.
"""

import argparse
import csv
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

from common import SEED, announce, best_known, files_of, mean_above, show

import gans_core as gans

CLAIMS = {"j60": 10.48, "j90": 9.80, "j120": 30.42}
CLAIMED_AT = 50_000
MAKERS = ("sampling", "crossover_a", "crossover_b")


class Step(NamedTuple):
    """A new best, and what it took by each count."""

    passes: int
    children: int  # with the first members; mutation, FBI and NS are free
    excess: float  # over the best-known makespan, in % of the critical path


def steps_of(file: Path, table: dict[str, int], budget: int) -> list[Step]:
    """It stops at the best-known makespan, which this preset is not expected to pass."""
    steps = []

    def note(result: gans.Result) -> bool:
        children = sum(result.operators[name].calls for name in MAKERS)
        excess = 100 * (result.makespan - table[file.stem]) / result.critical_path
        steps.append(Step(result.schedules, children, excess))
        return result.makespan <= table[file.stem]

    paper = gans.Params.paper()
    gans.solve(gans.read(file), schedules=budget, seed=SEED, params=paper, callback=note)
    return steps


def mean_within(runs: list[list[Step]], count: str, limit: int) -> float:
    return fmean(min(s.excess for s in steps if getattr(s, count) <= limit) for steps in runs)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--budget", type=int, default=500_000)
    parser.add_argument("--sets", nargs="+", choices=CLAIMS, default=CLAIMS)
    parser.add_argument("--every", type=int, default=1, help="take only every nth instance")
    parser.add_argument("--jobs", type=int)
    arguments = parser.parse_args()
    announce()
    with best_known().open() as file:
        table = {row["instance"]: int(row["best_known"]) for row in csv.DictReader(file)}
    for name in arguments.sets:
        with ProcessPoolExecutor(arguments.jobs) as pool:
            run = partial(steps_of, table=table, budget=arguments.budget)
            runs = list(pool.map(run, files_of(name)[:: arguments.every]))
        files = files_of(name)
        floor = mean_above([table[file.stem] for file in files], [*map(gans.read, files)])
        limits = [("passes", CLAIMED_AT), ("children", CLAIMED_AT), ("passes", arguments.budget)]
        rows = [(f"{n:,} {count}", floor + mean_within(runs, count, n)) for count, n in limits]
        show(rows, f"{name}: the paper claims {CLAIMS[name]} at {CLAIMED_AT:,}", "% above CP")


if __name__ == "__main__":
    main()
