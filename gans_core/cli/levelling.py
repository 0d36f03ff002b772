"""What `gans solve` adds for a planner's own file."""

from argparse import Namespace
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from gans_core import formats
from gans_core.base.errors import InputError, listed
from gans_core.cli.flags import moment_of_replanning, table_flags
from gans_core.formats.base.files import read_bytes, tell
from gans_core.formats.planners import plan_in
from gans_core.formats.table.cells.date_cells import is_date
from gans_core.formats.table.columns.options import read_options
from gans_core.model.project import Project, origin_of, timescale_of
from gans_core.search.errors import NoSchedule
from gans_core.search.result import Result

MOST_NAMED = 30


def open_plan(arguments: Namespace) -> tuple[Project, bool]:
    """Also whether `--as-of` has been applied, as it is where it replaces a file's status date."""
    options, data = read_options(**table_flags(arguments)), read_bytes(arguments.file)
    if arguments.as_of is not None and arguments.earlier is None and plan_in(data):
        if not is_date(arguments.as_of):
            raise InputError(f"--as-of must be a date for this file, not {arguments.as_of}")
        options = replace(options, status=moment_of_replanning(arguments))
    return formats.parse(data, arguments.file, options), options.status is not None


def level(project: Project, search: Callable[[Project], Result]) -> Result:
    """A plan that cannot keep its deadlines is levelled without them, as its program would."""
    try:
        return search(project)
    except NoSchedule as failure:
        if origin_of(project) is None or not project.deadlines:
            raise
        tell(str(failure))
    result = search(project.replace(deadlines={}))
    finishes, deadlines = result.starts + project.durations, project.deadlines
    missed = [project.names[j] for j in np.array([*deadlines]) if finishes[j] > deadlines[j]]
    tell(
        "levelled it without its deadlines"
        + f"; these are missed: {listed(missed, MOST_NAMED)}" * bool(missed)
    )
    return result


def gains(result: Result) -> Iterator[str]:
    if origin := origin_of(result.project):
        names = listed(origin.overloaded, MOST_NAMED) if origin.overloaded else "nobody"
        if origin.finish:
            yield f"As saved:          ends {origin.finish}, with {names} overloaded"
        yield f"If nobody waited:  ends {origin.finish_without_waiting}"
        end = timescale_of(result.project).date_text(result.makespan, is_end=True)
        if left := origin.left_overloaded:
            end += f"; no order of the tasks can relieve {listed(left, MOST_NAMED)}"
        yield f"Levelled:          ends {end}"
