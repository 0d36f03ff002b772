"""A search and then `prove`, against CP-SAT alone, on the `_1` and `_2` files of j60."""

import csv
from statistics import fmean

import cp_sat
from common import SEED, announce, best_known, files_of, show

import gans_core as gans


def main() -> None:
    announce()
    with best_known().open() as file:
        table = {row["instance"]: int(row["best_known"]) for row in csv.DictReader(file)}
    ours, theirs = [], []
    for path in (path for path in files_of("j60") if path.stem.endswith(("_1", "_2"))):
        project = gans.read(path)
        proof = gans.prove(gans.solve(project, time_limit=0.5, seed=SEED), time_limit=5, threads=2)
        assert proof.lower_bound <= table[path.stem]
        alone = cp_sat.solve(project, 5.5)
        ours.append((proof.optimal, proof.makespan))
        theirs.append((alone.proven, alone.makespan))
    rows = [
        (label, sum(proven for proven, _ in runs), fmean(makespan for _, makespan in runs))
        for label, runs in (("0.5 s, then 5 s of prove", ours), ("CP-SAT, 5.5 s", theirs))
    ]
    show(rows, f"{len(ours)} instances", "proven optimal", "mean makespan")


if __name__ == "__main__":
    main()
