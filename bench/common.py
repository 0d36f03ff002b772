"""What the benchmark scripts share: the data, the sample, and how they print."""

import argparse
import json
import os
import platform
import re
import sys
from collections.abc import Callable
from pathlib import Path
from statistics import fmean

from tabulate import tabulate

import gans_core as gans

ROOT = Path(__file__).resolve().parent.parent
SEED = 1  # tuning used seeds from 1000 up


def data(*parts: str) -> Path:
    path = Path(os.environ.get("GANS_DATA", ROOT.parent / "shared" / "data")).joinpath(*parts)
    if not path.exists():
        sys.exit(f"{path} is missing; docs/benchmarks.md says what GANS_DATA should hold")
    return path


def best_known() -> Path:
    return data("bounds", "best_known.csv")


def files_of(name: str) -> list[Path]:
    """A set's files, in the order of their numbers."""
    return sorted(data(name).iterdir(), key=lambda f: [*map(int, re.findall(r"\d+", f.stem))])


def j120_sample() -> list[Path]:
    return [data("j120", f"j120{group}_5.sm") for group in range(1, 60, 2)]


def mean_above(makespans: list[int], projects: list[gans.Project]) -> float:
    """Mean % above the critical path."""
    pairs = zip(makespans, projects, strict=True)
    return fmean(100 * (makespan / project.critical_path - 1) for makespan, project in pairs)


def checked(result: gans.Result, best: str | int = "") -> gans.Result:
    assert not gans.violations(result.project, result.starts, modes=result.modes)
    assert best in ("", "infeasible") or result.lower_bound <= int(best)
    return result


def means_by_seed(rows: list) -> list[float]:
    return [
        fmean(100 * (row.makespan / row.critical_path - 1) for row in rows if row.seed == seed)
        for seed in sorted({row.seed for row in rows})
    ]


def save_records(rows: list) -> None:
    """Keeps in bench/records/ the shortest schedule of each instance that is under the table."""
    for row in rows:
        path = ROOT / f"bench/records/{row.instance}.json"
        to_beat = json.loads(path.read_text())["makespan"] if path.exists() else row.best_known
        if to_beat is not None and row.makespan < to_beat:
            record = {"version": 1, "makespan": row.makespan, "starts": row.starts}
            path.parent.mkdir(exist_ok=True)
            path.write_text(json.dumps(record) + "\n")


def show(rows: list, *headers: str) -> None:
    print(tabulate(rows, headers, tablefmt="github", floatfmt=".3f"), end="\n\n", flush=True)


def parser_of_parts(description: str, *parts: Callable) -> tuple[argparse.ArgumentParser, dict]:
    """A parser whose `--only` chooses among these functions, and the functions by name."""
    by_name = {part.__name__: part for part in parts}
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--only", nargs="+", choices=by_name, default=by_name)
    return parser, by_name


def announce() -> None:
    info = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    print(
        f"gans-core {gans.__version__}, Python {platform.python_version()}, seed {SEED}, "
        f"{os.cpu_count()} cores of {model[1] if model else platform.machine()}\n",
        flush=True,
    )
