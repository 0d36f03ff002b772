"""Large projects: against the C++ trial of windows, and with windows off."""

import logging
import os
import subprocess
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from statistics import fmean

import numpy as np
from common import SEED, announce, parser_of_parts, show
from shapes import FIVE, OTHERS

import gans_core as gans

BUDGET = 50_000


def solved(project: gans.Project, **more) -> gans.Result:
    result = gans.solve(project, **{"seed": SEED} | more)
    assert not gans.violations(project, result.starts)
    return result


def trial(program: Path, project: gans.Project, seed: int) -> tuple[int, float]:
    with tempfile.TemporaryDirectory() as folder:
        gans.write(project, f"{folder}/p.rcp")
        words = [program, str(BUDGET), str(seed), f"{folder}/p.rcp"]
        printed = subprocess.check_output(words, env=os.environ | {"OMP_NUM_THREADS": "1"}).split()
    return int(printed[1]), float(printed[5])


def five(program: Path | None) -> None:
    rows = []
    for shape in FIVE:
        project, runs = gans.Project(**shape.spec()), []
        for seed in (SEED, SEED + 1):
            result = solved(project, schedules=BUDGET, seed=seed)
            runs.append([result.makespan, result.seconds])
            runs[-1] += trial(program, project, seed) if program else (np.nan, np.nan)
        rows.append([f"{shape.size}, {shape.band}", *np.mean(runs, axis=0)])
    rows.append(["mean", *(fmean(column) for column in list(zip(*rows, strict=True))[1:])])
    show(rows, "activities, band", "makespan", "seconds", "the trial's", "seconds")


def shapes(_: Path | None) -> None:
    rows = []
    for name, shape in OTHERS.items():
        project = gans.Project(**shape.spec(3))
        on, off = (
            solved(project, schedules=BUDGET, params=gans.Params(windows=windows)).makespan
            for windows in (True, False)
        )
        rows.append((name, on, off, 100 * (on / off - 1)))
    show(rows, "shape", "makespan", "without windows", "% longer")


def seconds_for(threads: int) -> float:
    return solved(gans.Project(**FIVE[3].spec()), schedules=BUDGET, threads=threads).seconds


def threads(_: Path | None) -> None:
    """Beside what two unrelated processes get out of the same two cores."""
    project, rows = gans.Project(**FIVE[3].spec()), []
    with ProcessPoolExecutor(2) as pool:
        for _ in range(3):
            one, two = (solved(project, schedules=BUDGET, threads=count) for count in (1, 2))
            assert (one.starts == two.starts).all()
            apart = sum(one.seconds / seconds for seconds in pool.map(seconds_for, [1, 1]))
            rows.append((one.seconds / two.seconds, apart))
    show(rows, "speed of threads=2 at 2,000 activities", "of two processes together")


def main() -> None:
    parser, parts = parser_of_parts(__doc__, five, shapes, threads)
    parser.add_argument("--trial", type=Path, help="the C++ trial, compiled, if you have it")
    arguments = parser.parse_args()
    announce()
    logging.disable()
    for name in arguments.only:
        parts[name](arguments.trial)


if __name__ == "__main__":
    main()
