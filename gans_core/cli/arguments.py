"""The commands' flags."""

import inspect
from argparse import ArgumentParser

from gans_core import __version__
from gans_core.cli import commands
from gans_core.generator import generate

GENERATOR_FLAGS = {
    "resources": "number of resources",
    "network_complexity": "arcs for each activity",
    "resource_factor": "share of the resources that an activity uses, 0 to 1",
    "resource_strength": "from 0 (tightest capacities) to 1 (nothing waits)",
    "max_duration": "longest duration",
    "max_demand": "largest demand",
    "seed": "random seed",
}


def build_parser() -> ArgumentParser:
    parser = ArgumentParser(prog="gans", description="Resource-constrained project scheduling.")
    parser.add_argument("--version", action="version", version=f"gans-core {__version__}")
    subparsers = parser.add_subparsers(required=True, metavar="COMMAND")

    def command(name: str, summary: str) -> ArgumentParser:
        # No abbreviations: a later flag would break scripts that relied on one.
        subparser = subparsers.add_parser(
            name, help=summary, description=summary, allow_abbrev=False
        )
        subparser.set_defaults(command=getattr(commands, name))
        return subparser

    solve = command("solve", "Solve one project.")
    solve.add_argument("file", metavar="FILE", help="a .sm, .rcp, .dzn, .json or .csv project")
    _add_search_flags(solve)
    solve.add_argument("--json", action="store_true", help="print the result as one JSON object")
    solve.add_argument("--output", metavar="F", help="save the schedule as .csv or .json")
    solve.add_argument("--plot", metavar="F", help="save a picture as .png, .svg or .pdf")

    bench = command("bench", "Solve sets of projects and print the table that papers print.")
    bench.add_argument("paths", metavar="PATH", nargs="+", help="files, folders or zip archives")
    _add_search_flags(bench)
    bench.add_argument("--seeds", type=int, default=1, metavar="N", help="runs of each instance")
    bench.add_argument("--jobs", type=int, metavar="N", help="local processes (default: all cores)")
    bench.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")
    bench.add_argument(
        "--bounds",
        action="append",
        default=[],
        metavar="FILE",
        help="best-known makespans: a PSPLIB hrs or opt table, or a CSV; may be repeated",
    )
    bench.add_argument("--output", metavar="F.csv", help="keep rows here, and resume from them")

    check = command("check", "Verify a saved schedule.")
    check.add_argument("file", metavar="FILE", help="the project")
    check.add_argument("schedule", metavar="SCHEDULE", help="a .csv or .json schedule")

    convert = command("convert", "Rewrite a project in another format.")
    convert.add_argument("source", metavar="IN")
    convert.add_argument("target", metavar="OUT", help=".sm, .rcp, .json or .csv")

    maker = command("generate", "Make a random project.")
    maker.add_argument("target", metavar="OUT", help=".sm, .rcp, .json or .csv")
    maker.add_argument("--activities", type=int, default=30, metavar="N", help="(default: 30)")
    for name, summary in GENERATOR_FLAGS.items():
        default = inspect.signature(generate).parameters[name].default
        maker.add_argument(
            f"--{name.replace('_', '-')}",
            type=type(default),
            default=default,
            metavar="N" if isinstance(default, int) else "X",
            help=f"{summary} (default: {default})",
        )
    return parser


def _add_search_flags(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--schedules", type=int, metavar="N", help="most schedules (default: 50000, if no limit)")
    add("--time-limit", type=float, metavar="S", help="most seconds")
    add("--seed", type=int, default=0, metavar="N", help="random seed (default: 0)")
    add("--threads", type=int, default=1, metavar="N", help="threads for one search (default: 1)")
    add("--preset", choices=list(commands.PRESETS), default="default", help="the algorithm")
