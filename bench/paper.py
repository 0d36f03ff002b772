"""`Params.paper()` by our count of schedules, and by a count of children."""

import argparse
from typing import Any

from common import SEED, announce, best_known, files_of

import gans_core as gans

CLAIMS = {"j60": 10.48, "j90": 9.80, "j120": 30.42}
CLAIMED_AT = 50_000
MAKERS = ("sampling", "crossover_a", "crossover_b")
MOST_PASSES_PER_CHILD = 10


def counting_children(project: gans.Project, *, schedules: int, **limits: Any) -> Any:
    """The best within so many children and first individuals. Mutation, FBI and NS are free."""
    within = []

    def note(result: gans.Result) -> bool:
        if is_within := sum(result.operators[name].calls for name in MAKERS) <= schedules:
            within.append(result.starts)
        return not is_within

    passes = MOST_PASSES_PER_CHILD * schedules
    gans.solve(project, schedules=passes, params=gans.Params.paper(), callback=note, **limits)
    return within[-1]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--budget", type=int, default=500_000, help="of the long run")
    parser.add_argument("--sets", nargs="+", choices=CLAIMS, default=CLAIMS)
    parser.add_argument("--every", type=int, default=1, help="take only every nth instance")
    parser.add_argument("--jobs", type=int)
    arguments = parser.parse_args()
    announce()
    for name in arguments.sets:
        files = files_of(name)[:: arguments.every]
        common = {"seed": SEED, "bounds": best_known(), "jobs": arguments.jobs}
        print(f"{name}: the paper claims {CLAIMS[name]}% above CP at {CLAIMED_AT:,}\n")
        budgets = sorted({CLAIMED_AT, arguments.budget})
        print(gans.bench(files, schedules=budgets, preset="paper", **common), end="\n\n")
        solvers = {"children": counting_children}
        print(gans.bench(files, schedules=CLAIMED_AT, solvers=solvers, **common), end="\n\n")


if __name__ == "__main__":
    main()
