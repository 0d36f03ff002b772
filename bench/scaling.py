"""Time, memory and promptness over 100, 1,000 and 10,000 activities with 8 resources. Unix only."""

import multiprocessing
import os
import resource
import signal
import sys
from threading import Timer
from time import perf_counter
from timeit import repeat

import numpy as np
from common import SEED, announce, show
from shapes import Shape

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


def decode_seconds(project: gans.Project) -> float:
    """For each activity of a serial pass. These projects are numbered by precedence."""
    orders = np.tile(np.arange(len(project.names)), (1 + 30_000 // len(project.names), 1))
    return min(repeat(lambda: gans.decode(project, orders), number=1, repeat=5)) / orders.size


def peak_megabytes() -> int:
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak >> (20 if sys.platform == "darwin" else 10)


def measure(activities: int, kind: str) -> list[object]:
    project = crowded(activities, kind)
    late, result = overrun(project, 2)
    assert not gans.violations(project, result.starts)
    answer = max(answer_to_ctrl_c(project, after) for after in (0.1, 0.5))
    each = 1e9 * decode_seconds(project), 1e9 * result.seconds / result.schedules / activities
    return [activities, kind, result.cpu_path, *each, peak_megabytes(), late, answer]


def largest() -> str:
    late, result = overrun(gans.Project(**Shape(50_000, 60, 20, 0.75).spec()), 30)
    assert not gans.violations(result.project, result.starts)
    return (
        f"time_limit=30 on 50,000 activities: {late:.1f}% over, {peak_megabytes()} MB, "
        f"makespan from {result.history[0].makespan} to {result.makespan}"
    )


def many_steps() -> str:
    """25,000 steps, at different times, on 1,000 resources."""
    project = gans.generate(300, resources=1000, resource_factor=0.02, seed=SEED)
    times = np.random.default_rng(SEED).permutation(25_000).reshape(1000, 25) + 1
    calendars = [
        [(0, 10), *zip(np.sort(row).tolist(), [12, 10] * 13, strict=False)] for row in times
    ]
    late, _ = overrun(project.replace(capacities=calendars), 0.1)
    return f"time_limit=0.1 with 25,000 steps: {late:.1f}% over, {peak_megabytes()} MB"


def main() -> None:
    announce()
    runs = [(activities, kind) for kind in KINDS for activities in (100, 1000, 10_000)]
    # A new process for each, so that the peak of memory is its own.
    with multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
        rows = pool.starmap(measure, runs, chunksize=1)
        costs = "ns an activity: decode", "search"
        show(rows, "activities", "project", "path", *costs, "MB", "% over 2 s", "Ctrl-C, s")
        print(pool.apply(many_steps), pool.apply(largest), sep="\n")


if __name__ == "__main__":
    main()
