"""The time to read a plan in the shape of an MS Project export, and to show it, by its size."""

import csv
import logging
import tempfile
from pathlib import Path
from random import Random
from time import perf_counter

import openpyxl
from common import SEED, announce, show
from release import Release
from workloads import reading

import gans_core as gans
from gans_core.plots import render_run

SIZES = (5000, 50_000)


def plan(size: int) -> list[list[object]]:
    """A summary every 25 rows, durations and lags with units, and people with shares."""
    random, rows = Random(SEED), []
    for key in range(1, size + 1):
        near = [other for other in range(max(1, key - 40), key) if other % 25 != 1]
        links = [
            f"{other}{random.choice(['', '', '', 'SS', 'FS+2 days', 'FF-4 hrs'])}"
            for other in random.sample(near, min(2, len(near)))
        ]
        who = [f"Person {random.randrange(n, 40, 2)}{random.choice(['', '[50%]'])}" for n in (0, 1)]
        duration = random.choice([f"{random.randint(1, 9)} days", "4 hrs", "1 wk", "1.5 days?"])
        cells = [f"Task {key}", duration, ",".join(links), ";".join(who), 2]
        if key % 25 == 1:
            cells = [f"Phase {key}", "30 days", "", "", 1]
        rows.append([key, *cells, "Mon 1/4/27", "0%"])
    titles = "ID,Task Name,Duration,Predecessors,Resource Names,Outline Level,Start,% Complete"
    return [titles.split(","), *rows]


def save(rows: list[list[object]], path: Path) -> None:
    if path.suffix == ".csv":
        with path.open("w", newline="") as file:
            csv.writer(file).writerows(rows)
        return
    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet()
    for row in rows:
        sheet.append(row)
    book.save(path)


def least_seconds(action, *arguments) -> float:
    times = []
    for _ in range(3):
        began = perf_counter()
        action(*arguments)
        times.append(perf_counter() - began)
    return min(times)


def main() -> None:
    announce()
    logging.disable()
    seconds: dict[str, list[float]] = {
        "read .csv": [],
        "read .xlsx": [],
        "rows": [],
        "slack": [],
        "plot": [],
    }
    with tempfile.TemporaryDirectory() as folder:
        save(plan(SIZES[-1]), path := Path(folder, "plan.csv"))
        release = Release("7d2db9a")
        turns = [(reading(str(path)), release.call(reading, str(path))) for _ in range(5)]
        for size in SIZES:
            for suffix in (".xlsx", ".csv"):
                path = Path(folder, f"plan{suffix}")
                save(plan(size), path)
                seconds[f"read {suffix}"].append(least_seconds(gans.read, path))
            result = gans.solve(gans.read(path), schedules=1)
            seconds["rows"].append(least_seconds(result.rows))
            seconds["slack"].append(least_seconds(gans.slack, result))
            seconds["plot"].append(least_seconds(render_run, result, ".png"))
    ours, theirs = map(min, zip(*turns, strict=True))
    show([(ours, theirs, ours / theirs)], "seconds to read the large .csv", "0.2.0", "ratio")
    rows = [(what, *times, times[1] / times[0]) for what, times in seconds.items()]
    show(rows, "seconds to", *(f"{size:,} rows" for size in SIZES), "ratio")


if __name__ == "__main__":
    main()
