"""Time, memory and promptness over 100, 1,000 and 10,000 activities with 8 resources. Unix only."""

import multiprocessing
import os
import resource
import signal
import sys
from threading import Timer
from time import perf_counter

from common import SEED, announce, show

import gans_core as gans

KINDS = {
    "durations to 10": {},
    "durations to 10^9": {"max_duration": 10**9},
    "the same, no arcs": {"max_duration": 10**9, "network_complexity": 0},
}


def crowded(activities: int, kind: str) -> gans.Project:
    """As tight at every size, so that no run ends early at its lower bound."""
    project = gans.generate(activities, resources=8, resource_factor=1, seed=SEED, **KINDS[kind])
    return project.replace(capacities=[30] * 8)


def overrun(project: gans.Project, limit: float) -> tuple[float, gans.Result]:
    """In % of the limit, with the layout for the kernels made anew."""
    project, began = project.replace(), perf_counter()
    result = gans.solve(project, time_limit=limit, seed=SEED)
    return 100 * ((perf_counter() - began) / limit - 1), result


def answer_to_ctrl_c(project: gans.Project, after: float) -> float:
    signal.signal(signal.SIGINT, signal.default_int_handler)
    Timer(after, os.kill, [os.getpid(), signal.SIGINT]).start()
    began = perf_counter()
    try:
        gans.solve(project, schedules=10**12, seed=SEED)
    except gans.Interrupted:
        return perf_counter() - began - after
    raise AssertionError("the run ended by itself")


def measure(activities: int, kind: str) -> list[object]:
    project = crowded(activities, kind)
    late, result = overrun(project, 1)
    assert not gans.violations(project, result.starts)
    answer = max(answer_to_ctrl_c(project, after) for after in (0.1, 0.5))
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (
        1 if sys.platform == "darwin" else 1024
    )
    each = 1000 * result.seconds / result.schedules
    return [activities, kind, result.cpu_path, each, peak >> 20, late, answer]


def main() -> None:
    announce()
    runs = [(activities, kind) for kind in KINDS for activities in (100, 1000, 10_000)]
    # A new process for each, so that the peak of memory is its own.
    with multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
        rows = pool.starmap(measure, runs, chunksize=1)
    show(rows, "activities", "project", "path", "ms a schedule", "MB", "% over 1 s", "Ctrl-C, s")
    late, _ = overrun(crowded(900, "durations to 10"), 0.1)
    print(f"time_limit=0.1 on 900 activities: {late:.1f}% over")


if __name__ == "__main__":
    main()
