"""Whether `time_limit` holds, and small projects are proved, however large their times are."""

import argparse
import sys
from collections import Counter
from itertools import islice
from time import perf_counter

from common import ROOT, announce, checked, show

import gans_core as gans
from gans_core.proofs.cp_sat import ask_cp_sat

sys.path.append(str(ROOT / "tests"))
from projects import at_every_scale, full_spec_of
from reference import shortest_at_any_scale

TIME_LIMIT, TOLERANCE = 0.2, 0.1
SMALL, SIZES = 6, (*range(2, 7), *range(4, 7), 8, 12, 16, 24, 30, 40, 60, 80)


def bounds_of(project: gans.Project) -> tuple[float, float]:
    """A lower and an upper bound on the makespan. Infinity stands for no schedule."""
    try:
        result = checked(gans.solve(project, time_limit=TIME_LIMIT))
    except gans.NoSchedule as failure:
        return float("inf") if failure.proved else 0, float("inf")
    return result.lower_bound, result.makespan


def bounds_by_cp_sat(project: gans.Project) -> tuple[float, float]:
    try:
        result = ask_cp_sat(project, None, 5, 1)
    except gans.NoSchedule:
        return float("inf"), float("inf")
    return (result.lower_bound, result.makespan) if result else (0, float("inf"))


def optimum_by_brute_force(project: gans.Project) -> float:
    makespan = shortest_at_any_scale(full_spec_of(project))
    return float("inf") if makespan is None else makespan


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--projects", type=int, default=2000)
    parser.add_argument("--first-seed", type=int, default=10**6)
    arguments = parser.parse_args()
    announce()
    gans.solve(gans.Project([1]))  # so that no import is timed
    counts: Counter[str] = Counter()
    longest = 0.0
    for seed, project in islice(at_every_scale(SIZES, arguments.first_seed), arguments.projects):
        began = perf_counter()
        low, high = bounds_of(project)
        seconds, is_small = perf_counter() - began, len(project.names) <= SMALL
        their_low, their_high = bounds_by_cp_sat(project) if is_small else (0, float("inf"))
        is_open = is_small and their_low < their_high
        faults = {
            "over the limit by 0.1 s": seconds > TIME_LIMIT + TOLERANCE,
            "small and not proved": is_small and low < high,
            "contradicted by CP-SAT": low > their_high or their_low > high,
            "contradicted by brute force": is_open and optimum_by_brute_force(project) != high,
        }
        for fault in filter(faults.get, faults):
            print(f"seed {seed}: {fault}", flush=True)
        counts.update({"projects": 1, "proved": low == high, "small": is_small})
        counts.update({"small, and left open by CP-SAT in 5 s": is_open} | faults)
        longest = max(longest, seconds)
    show([*counts.items(), ("longest, in seconds", longest)], "figure", "value")


if __name__ == "__main__":
    main()
