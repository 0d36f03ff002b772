"""The commands' flags."""

import inspect
from argparse import ArgumentParser, ArgumentTypeError
from contextlib import suppress
from typing import Any

from gans_core.cli import commands
from gans_core.formats.table.cells.vocabulary import ROLES
from gans_core.formats.table.columns.options import LINKS_BY
from gans_core.generator import generate
from gans_core.model.time.week import USUAL_WORKDAYS
from gans_core.risk.scenarios import DISTRIBUTIONS, MOST_SPREAD
from gans_core.search.params import PRESETS
from gans_core.search.problem.objective import OBJECTIVES
from gans_core.version import VERSION

WRITTEN = ".csv, .xlsx, .json, .sm, .mm, .rcp or .sch"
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
    parser.add_argument("--version", action="version", version=f"gans-core {VERSION}")
    subparsers = parser.add_subparsers(required=True, metavar="COMMAND")

    def command(name: str, summary: str) -> ArgumentParser:
        # No abbreviations: a later flag would break scripts that relied on one.
        subparser = subparsers.add_parser(
            name, help=summary, description=summary, allow_abbrev=False
        )
        subparser.set_defaults(command=getattr(commands, name))
        return subparser

    solve = command("solve", "Solve one project, or several as a portfolio.")
    _add_plan(solve)
    solve.add_argument(
        "--schedules", type=int, metavar="N", help="most schedules (default: 50000, if no limit)"
    )
    _add_search_flags(solve)
    solve.add_argument(
        "--prove", type=float, metavar="SECONDS", help="then try to prove it optimal"
    )
    near = solve.add_mutually_exclusive_group().add_argument
    near(
        "--stay-near",
        nargs="?",
        const=True,
        metavar="SCHEDULE",
        help="move few tasks from this schedule, or that of --from "
        "(the default with --as-of, and for a planner's file)",
    )
    near(
        "--no-stay-near",
        dest="stay_near",
        action="store_const",
        const=False,
        help="start each task as early as it can",
    )
    solve.add_argument("--json", action="store_true", help="print the result as one JSON object")
    solve.add_argument(
        "--output",
        metavar="F",
        help="save the schedule as .csv, .xlsx or .json, or in a copy of a planner's file",
    )
    solve.add_argument("--plot", metavar="F", help="save a picture as .png, .svg or .pdf")

    risk = command("risk", "Say when a project with uncertain durations will end.")
    _add_plan(risk)
    add = risk.add_argument
    add("--spread", type=_factors, metavar="LOW,HIGH", help="for tasks with no range, as 0.8,1.5")
    add("--distribution", choices=DISTRIBUTIONS, default="pert", help="(default: pert)")
    add("--scenarios", type=int, metavar="N", help="to report on (default: up to 10000)")
    add("--schedules", type=int, metavar="N", help="to find the policy (default: up to 25000)")
    _add_common_search_flags(risk)
    add("--json", action="store_true", help="print the figures as one JSON object")
    add("--plot", metavar="F", help="save the distribution as .png, .svg or .pdf")

    bench = command("bench", "Solve sets of projects and print the table that papers print.")
    bench.add_argument("paths", metavar="PATH", nargs="+", help="files, folders or zip archives")
    bench.add_argument(
        "--schedules", type=_budgets, metavar="N,...", help="budgets (default: 50000, if no limit)"
    )
    _add_search_flags(bench)
    bench.add_argument(
        "--solver",
        type=_pair,
        action="append",
        default=[],
        metavar="NAME=MODULE:FUNCTION",
        help="also run your own solver, or NAME=PRESET; may be repeated",
    )
    bench.add_argument(
        "--format", choices=["text", "markdown", "latex"], default="text", help="of the table"
    )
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
    check.add_argument(
        "files", metavar="FILE", nargs="+", help="the project, or those of a portfolio"
    )
    check.add_argument("schedule", metavar="SCHEDULE", help="a .csv, .xlsx or .json schedule")

    inspector = command("inspect", "Show how a table is read.")
    inspector.add_argument("file", metavar="FILE", help="a .csv or .xlsx table")

    convert = command("convert", "Rewrite a project in another format.")
    convert.add_argument("source", metavar="IN")
    convert.add_argument("target", metavar="OUT", help=WRITTEN)

    maker = command("generate", "Make a random project.")
    maker.add_argument("target", metavar="OUT", help=WRITTEN)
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
    for reader in (solve, risk, bench, check, inspector, convert):
        _add_table_flags(reader)
    for writer in (convert, maker):
        writer.add_argument("--dummies", action="store_true", help="add a source and sink to .rcp")
    return parser


def _pair(text: str) -> tuple[str, str]:
    name, equals, value = text.rpartition("=")
    if not (name and equals and value):
        raise ArgumentTypeError(f"{text!r} must have the form NAME=VALUE")
    return name, value


def _factors(text: str) -> tuple[float, float]:
    with suppress(ValueError):
        low, high = map(float, text.split(","))
        if 0 <= low <= 1 <= high <= MOST_SPREAD:
            return low, high
    raise ArgumentTypeError(f"{text!r} must be two factors either side of 1, as in 0.8,1.5")


def _budgets(text: str) -> int | list[int]:
    try:
        budgets = [int(part) for part in text.split(",")]
    except ValueError:
        raise ArgumentTypeError(f"{text!r} must be whole numbers, as in 1000,5000") from None
    if any(part.startswith("00") for part in text.split(",")):
        raise ArgumentTypeError(f"commas separate budgets, so write {text!r} without them")
    return budgets if budgets[1:] else budgets[0]


def _add_plan(parser: ArgumentParser) -> None:
    add, kinds = parser.add_argument, f".xml, .xer, .gan, .pod, .dzn, .rcmp, {WRITTEN}"
    add("files", metavar="FILE", nargs="+", help=f"a plan: {kinds}")
    add("--from", dest="earlier", metavar="SCHEDULE", help="begin from this schedule")
    add("--as-of", metavar="TIME", help="keep what has begun before this time")


def _add_table_flags(parser: ArgumentParser) -> None:
    add = parser.add_argument_group(
        "reading tables (--capacity, --column and --ignore may be repeated)"
    ).add_argument
    many: dict[str, Any] = {"action": "append", "default": []}
    add("--sheet", metavar="NAME", help="the sheet of tasks, where a workbook has several")
    add("--capacity", type=_pair, metavar="NAME=N", help="how much there is of a resource", **many)
    add("--column", type=_pair, metavar="TITLE=ROLE", help=f"one of: {', '.join(ROLES)}", **many)
    add("--ignore", metavar="TITLE", help="leave out a column or a sheet", **many)
    add("--links-by", choices=LINKS_BY, help="what numbers in links count; row0 is from 0")
    add = parser.add_argument_group("reading planners' own files").add_argument
    add("--project", metavar="NAME", help="where the file holds several")
    add("--calendar", metavar="NAME", help="for all tasks, where they use several")
    add = parser.add_argument_group("dates").add_argument
    add("--soft-deadlines", action="store_true", help="turn the deadlines into due dates")
    add("--start", metavar="DATE", help="the date of time 0, as 2027-01-04")
    add("--workdays", metavar="DAYS", help=f'(default: "{USUAL_WORKDAYS}")')
    add("--holiday", metavar="DATE", help="a day off, or FIRST..LAST; may be repeated", **many)


def _add_search_flags(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--conflicts", type=int, metavar="N", help="most conflicts of the exact search")
    add("--no-exact", action="store_true", help="use the heuristic alone")
    add("--preset", choices=list(PRESETS), default="default", help="the algorithm")
    _add_common_search_flags(parser)


def _add_common_search_flags(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--time-limit", type=float, metavar="S", help="most seconds")
    add("--seed", type=int, default=0, metavar="N", help="random seed (default: 0)")
    add("--threads", type=int, default=1, metavar="N", help="threads for one search (default: 1)")
    add("--objective", choices=list(OBJECTIVES), help="(default: tardiness, with due dates)")
