"""Speed on the j120 sample, as ratios. The two sides of each take turns, instance by instance."""

import argparse
import ctypes
import os
import subprocess
import tempfile
from collections import Counter
from collections.abc import Callable
from pathlib import Path
from time import perf_counter
from typing import Any
from unittest.mock import patch

import numpy as np
from common import ROOT, SEED, announce, files_of, j120_sample, mean_above, parser_of_parts, show
from workloads import justified_lists

import gans_core as gans
from _gans_kernels.evolve.engine import Engine
from _gans_kernels.network.network import cpu_paths
from gans_core.model.project import data_of
from gans_core.search.bounds.makespan import find_bounds
from gans_core.search.genetic import survival
from gans_core.search.problem.encoding import encode

LISTS = 512
BUDGET = 50_000
POPULATION_KERNELS = ("calibrate", "choose_parents", "replace_worst", "survive_by_distance")
Rows = list[tuple[str, float]]


def seconds(action: Callable[..., object], *arguments: object, repeats: int = 3) -> float:
    began = perf_counter()
    for _ in range(repeats):
        action(*arguments)
    return (perf_counter() - began) / repeats


def plain_c(library: ctypes.CDLL, project: gans.Project, orders: np.ndarray) -> Callable[[], Any]:
    arcs = np.array(sorted(project.precedences, key=lambda arc: arc[1]))
    first = np.searchsorted(arcs[:, 1], np.arange(len(project.names) + 1))
    used, starts = np.zeros((project.durations.sum(), 4)), np.zeros_like(orders)
    tables = (project.durations, project.demands, project.capacities, first, arcs[:, 0], used)
    arrays = [*(np.ascontiguousarray(table, np.intc) for table in tables), orders, starts]

    def decode() -> None:
        library.decode(*orders.shape, *(array.ctypes for array in arrays))

    decode()
    assert (starts == gans.decode(project, orders)).all()
    return decode


def yardstick_seconds(program: Path, mode: str, file: Path, count: int) -> float:
    """For each schedule."""
    words = [program, mode, str(count), str(SEED), file]
    printed = subprocess.check_output(words, env=os.environ | {"OMP_NUM_THREADS": "1"})
    return 1 / float(printed.split()[-1])


def decoding(arguments: argparse.Namespace) -> Rows:
    yardstick = arguments.yardstick
    spent: Counter[str] = Counter()
    with tempfile.TemporaryDirectory() as folder:
        compile_ = ["cc", "-O3", "-shared", "-fPIC", ROOT / "bench/baseline.c", "-o", "baseline.so"]
        subprocess.run(compile_, cwd=folder, check=True)
        library = ctypes.CDLL(f"{folder}/baseline.so")
    for file, large_file in zip(j120_sample(), files_of("RG300")[4::8], strict=True):
        project, large = gans.read(file), gans.read(large_file)
        orders, large_orders = justified_lists(file, LISTS), justified_lists(large_file, LISTS)
        spent["plain C"] += seconds(plain_c(library, project, orders), repeats=8)
        if yardstick:
            spent["yardstick textbook"] += LISTS * yardstick_seconds(
                yardstick, "textbook", file, 4096
            )
        spent["ours"] += seconds(gans.decode, project, orders, repeats=8)
        spent["RG300, per activity"] += seconds(gans.decode, large, large_orders) * 122 / 302
        for path in cpu_paths()[1:]:
            with patch.dict(os.environ, GANS_CPU_PATH=path):
                gans.decode(project, orders[0])
                spent[f"{path} path"] += seconds(gans.decode, project, orders)
    ours = spent.pop("ours")
    return [("decode: µs a schedule", 1e6 * ours / 30 / LISTS)] + [
        (f"decode: time of {name} / ours", time / ours) for name, time in spent.items()
    ]


class Timed:
    """Stands in for a kernel, and adds up the time spent in its calls."""

    def __init__(self, kernel: Any, spent: Counter[str]) -> None:
        self._kernel, self._spent = kernel, spent

    def __getattr__(self, name: str) -> Any:
        value = getattr(self._kernel, name)
        if not callable(value):
            return value
        setattr(self, name, timed(value, self._spent))
        return getattr(self, name)


def timed(function: Callable[..., Any], spent: Counter[str]) -> Callable[..., Any]:
    def call(*arguments: object) -> Any:
        began = perf_counter()
        result = function(*arguments)
        spent["kernels"] += perf_counter() - began
        return result

    return call


def searching(arguments: argparse.Namespace) -> Rows:
    yardstick = arguments.yardstick
    spent: Counter[str] = Counter()
    for file, large_file in zip(j120_sample(), files_of("RG300")[4::8], strict=True):
        project = gans.read(file)
        result = gans.solve(project, schedules=BUDGET, seed=SEED)
        if result.optimal:
            continue  # it stopped early, so the two sides would not do the same work
        spent.update(ours=result.seconds, runs=1)
        if yardstick:
            spent["yardstick"] += BUDGET * yardstick_seconds(yardstick, "search", file, BUDGET)
        engine = lambda *words, **more: Timed(Engine(*words, **more), spent)  # noqa: E731
        kernels = {name: timed(getattr(survival, name), spent) for name in POPULATION_KERNELS}
        with (
            patch("gans_core.search.genetic.scheme.Engine", engine),
            patch.multiple(survival, **kernels),
        ):
            spent["timed"] += gans.solve(project, schedules=BUDGET, seed=SEED).seconds
        spent["bounds"] += seconds(find_bounds, encode(data_of(project)).network)
        large = gans.solve(gans.read(large_file), schedules=BUDGET, seed=SEED)
        spent.update(large=large.seconds, large_placed=302 * large.schedules)
    ours, made = spent["ours"], spent["runs"] * BUDGET
    return [
        ("search: thousand schedules a second", made / ours / 1000),
        *[("search: time of yardstick search / ours", spent["yardstick"] / ours)] * bool(yardstick),
        ("search: % of the time outside kernels", 100 * (1 - spent["kernels"] / spent["timed"])),
        ("search: % of the time in lower bounds", 100 * spent["bounds"] / ours),
        (
            "search: time per activity, RG300 / j120",
            spent["large"] / spent["large_placed"] / (ours / made / 122),
        ),
    ]


def threading(_: argparse.Namespace) -> Rows:
    spent: Counter[int] = Counter()
    for project in map(gans.read, j120_sample()[3::5]):
        one, two = (gans.solve(project, schedules=500_000, seed=SEED, threads=n) for n in (1, 2))
        assert (one.starts == two.starts).all()
        spent.update({1: one.seconds, 2: two.seconds})
    return [("threads: time of one / two, 500,000 schedules", spent[1] / spent[2])]


def self_sizing(_: argparse.Namespace) -> Rows:
    projects = [gans.read(file) for file in j120_sample()] * 3
    by_clock = [gans.solve(p, time_limit=0.1, seed=SEED + i) for i, p in enumerate(projects)]
    by_count = [
        gans.solve(r.project, schedules=BUDGET if r.optimal else r.schedules, seed=SEED + i)
        for i, r in enumerate(by_clock)
    ]
    return [
        (f"clock: % above CP {title}", mean_above([r.makespan for r in results], projects))
        for title, results in (("in 0.1 s", by_clock), ("with as many schedules", by_count))
    ]


def main() -> None:
    every_part = decoding, searching, threading, self_sizing
    parser, parts = parser_of_parts(__doc__, *every_part)
    parser.add_argument("--yardstick", type=Path, help="the C++ trial, compiled, if you have it")
    arguments = parser.parse_args()
    announce()
    for name in arguments.only:
        show(parts[name](arguments), "figure", "value")


if __name__ == "__main__":
    main()
