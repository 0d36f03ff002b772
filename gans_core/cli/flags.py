"""Turns flags into the arguments of the functions behind the commands."""

import os
import sys
from argparse import Namespace
from dataclasses import replace
from datetime import datetime
from pkgutil import resolve_name
from typing import Any

from gans_core.base.errors import InputError, listed, shown
from gans_core.formats.plan.exact import Exact
from gans_core.formats.table.cells.date_cells import DateReader, is_date, time_of_day
from gans_core.formats.table.cells.quantities import Span, Unreadable, convert, explain, span
from gans_core.formats.table.columns.options import WorkingWeek
from gans_core.model.project import Project, timescale_of
from gans_core.model.time.dates import Dates
from gans_core.model.time.week import USUAL_WORKDAYS
from gans_core.search.params import PRESETS


def search_flags(arguments: Namespace) -> dict[str, Any]:
    names = "schedules", "conflicts", "time_limit", "seed", "threads", "objective"
    params = PRESETS[arguments.preset]()
    params = replace(params, exact=False) if arguments.no_exact else params
    return {name: getattr(arguments, name) for name in names} | {"params": params}


def bench_flags(arguments: Namespace) -> dict[str, Any]:
    """Our own solver comes first, and those of `--solver` are compared with it."""
    flags = search_flags(arguments)
    if arguments.solver:
        names = [name for name, _ in arguments.solver]
        if len(set(names)) < len(names):
            raise InputError(f"each --solver needs a name of its own, not {listed(names)}")
        solvers = {"paper" if arguments.preset == "paper" else "gans": flags.pop("params")}
        flags["solvers"] = solvers | {name: _solver(text) for name, text in arguments.solver}
    return flags


def _solver(text: str) -> Any:
    if text in PRESETS:
        return PRESETS[text]()
    if os.getcwd() not in sys.path:  # as `python -m` has it
        sys.path.insert(0, os.getcwd())
    try:
        return resolve_name(text)
    except Exception as error:
        raise InputError(
            f"--solver {shown(text)} is no preset, and cannot be imported as MODULE:FUNCTION: "
            f"{type(error).__name__}: {error}"
        ) from None


def table_flags(arguments: Namespace) -> dict[str, Any]:
    return {
        "sheet": arguments.sheet,
        "capacities": dict(arguments.capacity),
        "columns": dict(arguments.column),
        "ignore": arguments.ignore,
        "dates": _dates(arguments),
        "links_by": arguments.links_by,
        "project": arguments.project,
        "calendar": arguments.calendar,
        "soft_deadlines": arguments.soft_deadlines,
    }


def _dates(arguments: Namespace) -> Dates | None:
    holidays = [
        "..".join(str(_date(arguments, end, "--holiday")) for end in text.split(".."))
        for text in arguments.holiday
    ]
    workdays = USUAL_WORKDAYS if arguments.workdays is None else arguments.workdays
    if arguments.start is not None:
        return Dates(_date(arguments, arguments.start, "--start"), workdays, holidays)
    is_given = holidays or arguments.workdays is not None
    return WorkingWeek(workdays=workdays, holidays=holidays) if is_given else None


def _date(arguments: Namespace, text: str, flag: str) -> Any:
    others = [arguments.start, getattr(arguments, "as_of", None), *arguments.holiday]
    try:
        return DateReader(lambda: filter(None, others)).read(text)
    except Unreadable as error:
        raise explain(flag, error) from None


def moment_of_replanning(arguments: Namespace) -> datetime:
    day = _date(arguments, arguments.as_of, "--as-of")
    return datetime.combine(day, time_of_day(arguments.as_of) or datetime.min.time())


def time_of_replanning(arguments: Namespace, project: Project) -> Exact:
    """In the project's unit, from a date or a time."""
    text, scale = arguments.as_of, timescale_of(project)
    if is_date(text):
        if project.dates is None:
            raise InputError(f"--as-of is {text}, but the project has no dates; add --start DATE")
        ticks = scale.ticks_at(moment_of_replanning(arguments))
        return ticks * project.tick if ticks > 0 else 0
    try:
        amount, unit = span(text, ".")
        time = convert(Span(amount, unit or project.unit), project.unit)
    except Unreadable as error:
        raise explain("--as-of", error) from None
    if time < 0:
        raise InputError(f"--as-of must not be negative, but is {text}")
    return time
