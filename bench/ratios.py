"""Every speed that must not be lost, as a ratio to a release. The two take turns on one core."""

from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import workloads
from common import SEED, announce, data, files_of, j120_sample, parser_of_parts, show
from modes import sample as mmlib_sample
from release import Release
from shapes import FIVE, OTHERS

import gans_core as gans

Row = tuple[str, float, float]  # ours, and the release's
NETWORKS = "jaggelas", "convention", "hotel"
DAY = 480


def in_turns(release: Release, function: Callable[..., Any], cases: Iterable[tuple]) -> np.ndarray:
    """The sums of its figures: ours, then the release's."""
    return np.sum([(function(*case), release.call(function, *case)) for case in cases], axis=0)


def pace(title: str, release: Release, files: Iterable[Any], schedules: int) -> Iterator[Row]:
    cases = [
        (str(file), {"schedules": schedules, "seed": SEED + at}) for at, file in enumerate(files)
    ]
    seconds, made, makespans = in_turns(release, workloads.search, cases).T
    yield f"{title}: schedules a second", *(made / seconds)
    yield f"{title}: mean makespan at {schedules:,}", *(makespans / len(cases))


def networks(release: Release) -> Iterator[Row]:
    for name in NETWORKS:
        yield from pace(name, release, [data("networks", f"{name}.json")] * 3, 20_000)


def ten_seconds(release: Release) -> Iterator[Row]:
    for name in NETWORKS:
        file = str(data("networks", f"{name}.json"))
        cases = [(file, {"time_limit": 10, "seed": SEED + seed}) for seed in range(3)]
        yield (
            f"{name}: days after 10 s",
            *(in_turns(release, workloads.search, cases)[:, 2] / 3 / DAY),
        )


def small_calls(release: Release) -> Iterator[Row]:
    for name, files, schedules in (
        ("j30", files_of("j30")[::8], 500),
        ("j120", j120_sample(), 1000),
    ):
        cases = [(str(file), schedules) for file in files]
        in_turns(release, workloads.small_calls, cases[:1])  # for what is imported when first used
        seconds, makespans = in_turns(release, workloads.small_calls, cases).T / (8 * len(cases))
        yield f"{name} at {schedules:,}: changed projects a second", *(1 / seconds)
        yield f"{name} at {schedules:,}: mean makespan", *makespans


def starting(release: Release) -> Iterator[Row]:
    command = "import gans_core.cli as c\ntry: c.main(['--version'])\nexcept SystemExit: pass"
    for title, statement in (
        ("import gans_core", "import gans_core"),
        ("that and a first solve", "import gans_core as g; g.solve(g.Project([1], [[1]], [1]))"),
        ("gans --version", command),
    ):
        yield (
            f"{title}: a second",
            *(9 / in_turns(release, workloads.starting, [(statement,)] * 9)[:, 0]),
        )


def searching(release: Release) -> Iterator[Row]:
    yield from pace("j120", release, j120_sample() * 2, 50_000)
    yield from pace("MMLIB100", release, mmlib_sample(), 20_000)


def large_projects(release: Release) -> Iterator[Row]:
    with TemporaryDirectory() as folder:
        for at, shape in enumerate([*FIVE, *OTHERS.values()]):
            gans.write(gans.Project(**shape.spec()), Path(folder, f"{at:02}.json"))
        yield from pace("generated", release, sorted(Path(folder).iterdir()) * 2, 10_000)


def decoding(_: Release) -> Iterator[Row]:
    cases = [(str(file),) for file in j120_sample()]
    seconds = in_turns(Release("d3ad469"), workloads.decoding, cases)[:, 0]
    yield "decode, beside d3ad469: lists a second", *(8 * 512 * len(cases) / seconds)


def large_numbers(release: Release) -> Iterator[Row]:
    spent = 0
    for file in j120_sample():  # all three in turn, so that a slow spell falls on each alike
        cases = [[(str(file), {"schedules": 10_000}, each)] for each in ("", "minutes", "wide")]
        spent += np.array([in_turns(release, workloads.search, case) for case in cases])
    plain, minutes, wide = spent[..., 0] / spent[..., 1]
    yield "durations in minutes: time over the plain project's", *(minutes / plain)
    yield "wide capacities: time over the plain project's", *(wide / plain)


def overrun(release: Release) -> Iterator[Row]:
    yield (
        "seconds of time_limit=0.3, on 6,000,000 steps",
        *in_turns(release, workloads.overrun, [()])[:, 0],
    )


def main() -> None:
    every = (
        networks,
        ten_seconds,
        small_calls,
        starting,
        searching,
        large_projects,
        decoding,
        large_numbers,
        overrun,
    )
    parser, parts = parser_of_parts(__doc__, *every)
    parser.add_argument("--commit", default="7d2db9a")
    arguments = parser.parse_args()
    announce()
    release = Release(arguments.commit)
    rows = [(*row, row[1] / row[2]) for name in arguments.only for row in parts[name](release)]
    show(rows, "figure", "ours", arguments.commit, "ratio")


if __name__ == "__main__":
    main()
