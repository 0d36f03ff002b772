"""5,000,000 schedules on open instances. Schedules under the table go to bench/records/."""

import argparse
import csv
from pathlib import Path

from common import SEED, announce, best_known, files_of, save_records, show

import gans_core as gans

COUNT = 40


def open_instances(name: str) -> list[Path]:
    """Evenly spaced among those whose best-known makespan is above their best-known bound."""
    with best_known().open() as file:
        rows = {row["instance"]: row for row in csv.DictReader(file)}
    files = [f for f in files_of(name) if rows[f.stem]["lower_bound"] != rows[f.stem]["best_known"]]
    return [files[(2 * i + 1) * len(files) // (2 * COUNT)] for i in range(COUNT)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--jobs", type=int)
    parser.add_argument("--rows", type=Path, help="a CSV file to keep rows in, and resume from")
    arguments = parser.parse_args()
    announce()
    report = gans.bench(
        open_instances("j120"),
        schedules=5_000_000,
        seed=SEED,
        bounds=best_known(),
        jobs=arguments.jobs,
        output=arguments.rows,
    )
    print(report, end="\n\n")
    show([(r.instance, r.best_known, r.makespan) for r in report.rows], "instance", "table", "ours")
    save_records(report.rows)


if __name__ == "__main__":
    main()
