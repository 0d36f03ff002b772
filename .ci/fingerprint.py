"""Prints a digest of seeded results, which must be the same on every platform.

With `each` it prints one for each kind of run, to compare before and after a change that should
leave results alone. With `speed` it prints schedules a second.
"""

import hashlib
import os
import sys
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice, product
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import gans_core as gans
from _gans_kernels.network.network import cpu_paths

sys.path.append("tests")
import projects

LIMITS: dict[str, dict[str, Any]] = {
    "heuristic": {},
    "exact": {"conflicts": 500},
    "paper": {"params": gans.Params.paper()},
    "threads": {"threads": 2},
}


def kinds_of_project() -> Iterator[tuple[str, list[gans.Project]]]:
    plain = [gans.generate(size, resource_strength=0.15, seed=size) for size in (30, 120, 400)]
    yield "plain", plain
    yield "fine times", [each.replace(durations=each.durations * 997 + 1) for each in plain]
    rich = [projects.rich(seed, size) for seed, size in enumerate((20, 40, 60, 250))]
    yield "calendars and lags", list(map(projects.project_of, rich))
    specs = [*rich[:2], *map(projects.spec_of, plain)]
    yield "modes", [projects.project_of(projects.with_modes(spec, 1)) for spec in specs]
    yield "deadlines", [projects.project_of(projects.with_deadlines(spec, 1)) for spec in specs[:4]]
    yield "every feature", [each for _, each in islice(projects.at_every_scale([16, 40]), 8)]


def outcomes(group: list[gans.Project], limits: dict[str, Any]) -> Iterator[bytes]:
    for project in group:
        with suppress(gans.InputError):
            result = gans.solve(project, schedules=2000, seed=1, **limits)
            counts = result.schedules, result.conflicts, result.lower_bound, result.operators
            yield result.starts.tobytes() + result.modes.tobytes() + repr(counts).encode()


def digests(paths: list[str]) -> Iterator[str]:
    for (kind, group), name, path in product(kinds_of_project(), LIMITS, paths):
        os.environ["GANS_CPU_PATH"] = path
        digest = hashlib.sha256(b"".join(outcomes(group, LIMITS[name])))
        yield f"{digest.hexdigest()[:16]} {kind}, {name}" + f", {path}" * (len(paths) > 1)
    with TemporaryDirectory() as folder:
        plan, copy = Path("examples/bakery.xml"), Path(folder, "levelled.xml")
        gans.write_back(gans.solve(gans.read(plan)), plan, copy)
        yield f"{hashlib.sha256(copy.read_bytes()).hexdigest()[:16]} a levelled plan"


if sys.argv[1:] == ["speed"]:
    sample = [gans.generate(120, resource_strength=0.15, seed=seed) for seed in range(6)]
    runs = [gans.solve(project, schedules=50_000) for project in sample]
    print(round(sum(run.schedules for run in runs) / sum(run.seconds for run in runs)))
elif sys.argv[1:] == ["each"]:
    print(*digests(cpu_paths()), sep="\n")
else:
    print(hashlib.sha256("".join(digests(cpu_paths()[:1])).encode()).hexdigest())
