"""What `ratios.py` times. It uses only the public names, so that a release can run it too."""

import logging
import subprocess
import sys
from functools import cache
from time import perf_counter

import numpy as np

import gans_core as gans

opened = cache(gans.read)


def search(file: str, limits: dict[str, float], variant: str = "") -> list[float]:
    """Seconds, schedules and the makespan."""
    project, random = opened(file), np.random.default_rng(0)
    if variant == "minutes":
        jitter = random.integers(-20, 21, len(project.names)) * (project.durations > 0)
        project = project.replace(durations=60 * project.durations + jitter)
    elif variant == "wide":
        jitter = random.integers(0, 100, project.demands.shape) * (project.demands > 0)
        capacities = [1000 * capacity for capacity in project.capacities]
        project = project.replace(demands=1000 * project.demands - jitter, capacities=capacities)
    result = gans.solve(project, **limits)
    return [result.seconds, result.schedules, result.makespan]


def small_calls(file: str, schedules: int) -> list[float]:
    """Seconds, and the sum of the makespans, for projects with other durations."""
    project, random = opened(file), np.random.default_rng(0)
    draws = project.durations + random.integers(0, 3, (8, len(project.names))) * (
        project.durations > 0
    )
    began = perf_counter()
    results = [gans.solve(project.replace(durations=each), schedules=schedules) for each in draws]
    return [perf_counter() - began, sum(result.makespan for result in results)]


@cache
def justified_lists(file: str, count: int = 512) -> np.ndarray:
    project = opened(file)
    keys = np.random.default_rng(0).random((count, len(project.names)))
    for before, after in project.precedences:  # these sets are numbered in order of precedence
        keys[:, after] = np.maximum(keys[:, after], keys[:, before])
    orders = np.argsort(keys, axis=1, kind="stable")
    return np.argsort(gans.justify(project, gans.decode(project, orders)), axis=1, kind="stable")


def decoding(file: str) -> list[float]:
    orders, began = justified_lists(file), perf_counter()
    for _ in range(8):
        gans.decode(opened(file), orders)
    return [perf_counter() - began]


def reading(file: str) -> float:
    logging.disable()
    began = perf_counter()
    gans.read(file)
    return perf_counter() - began


def starting(statement: str) -> list[float]:
    """In a new interpreter, after NumPy."""
    timed = f"import time, numpy\nbegan = time.perf_counter()\n{statement}\n"
    timed += "print(time.perf_counter() - began)"
    flags = ["-I"] * sys.flags.isolated
    return [float(subprocess.check_output([sys.executable, *flags, "-c", timed]).split()[-1])]


def overrun() -> list[float]:
    """The seconds that `time_limit=0.3` takes on 300 resources of 20,000 steps each."""
    random = np.random.default_rng(0)
    steps = [
        np.column_stack([np.arange(20_000), random.integers(5, 30, 20_000)]) for _ in range(300)
    ]
    for own in steps:
        own[-1, 1] = 30
    project = gans.Project(random.integers(1, 10, 200), random.integers(1, 6, (200, 300)), steps)
    began = perf_counter()
    gans.solve(project, time_limit=0.3)
    return [perf_counter() - began]
