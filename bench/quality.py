"""Quality on whole sets, such as: quality.py j120:1000,50000 RG300:500000"""

import argparse
from pathlib import Path

from common import SEED, announce, best_known, files_of, j120_sample, save_records

import gans_core as gans


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("runs", nargs="+", metavar="SET:BUDGETS", help="a folder, or 'sample'")
    parser.add_argument("--preset", choices=["default", "paper"], default="default")
    parser.add_argument("--every", type=int, default=1, help="take only every nth instance")
    parser.add_argument("--seeds", type=int, default=1, help="how many, from 1 up")
    parser.add_argument("--jobs", type=int)
    parser.add_argument("--rows", type=Path, help="a CSV file to keep rows in, and resume from")
    arguments = parser.parse_args()
    announce()
    for name, budgets in (run.split(":") for run in arguments.runs):
        report = gans.bench(
            (j120_sample() if name == "sample" else files_of(name))[:: arguments.every],
            schedules=list(map(int, budgets.split(","))),
            preset=arguments.preset,
            seed=SEED,
            seeds=arguments.seeds,
            bounds=best_known(),
            jobs=arguments.jobs,
            output=arguments.rows,
        )
        print(report, end="\n\n", flush=True)
        save_records(report.rows)


if __name__ == "__main__":
    main()
