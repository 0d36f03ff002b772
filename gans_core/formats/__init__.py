"""Project files: choosing the format, and naming the file in every error."""

from collections.abc import Callable, Iterable, Mapping
from functools import partial
from pathlib import PurePath
from typing import Any, NamedTuple

from gans_core.base.errors import InputError, listed, shown
from gans_core.formats import json_project
from gans_core.formats.base.files import (
    FilePath,
    about,
    check_output,
    read_bytes,
    tell,
    write_whole,
)
from gans_core.formats.base.text import decode_text, suggestion
from gans_core.formats.instances import minizinc, multi_project, patterson, progen_max, psplib
from gans_core.formats.instances.dummies import has_dummies, jobs_of, with_dummies
from gans_core.formats.planners import plan_in
from gans_core.formats.table import reader
from gans_core.formats.table.cells import workbook
from gans_core.formats.table.cells.delimited import render_rows
from gans_core.formats.table.cells.grid import Grid
from gans_core.formats.table.cells.quantities import whole
from gans_core.formats.table.cells.workbook_writer import render_workbook
from gans_core.formats.table.columns.options import (
    Options,
    SharedName,
    WorkingWeek,
    folded,
    read_options,
)
from gans_core.formats.table.writer import project_rows
from gans_core.model.portfolio import finish_milestones
from gans_core.model.project import Project, data_of, with_soft_deadlines
from gans_core.model.time.dates import Dates


class Format(NamedTuple):
    recognises: Callable[[str], bool]
    parse: Callable[[str], Project] | None  # None for the table, which takes options


# In the order in which content is tried: the least distinctive last.
FORMATS = {
    ".json": Format(json_project.recognises, json_project.parse),
    ".sm": Format(psplib.recognises, psplib.parse),
    ".mm": Format(psplib.recognises, psplib.parse),
    ".dzn": Format(minizinc.recognises, minizinc.parse),
    ".sch": Format(progen_max.recognises, progen_max.parse),
    ".rcmp": Format(multi_project.recognises, multi_project.parse),
    ".csv": Format(reader.recognises, None),
    ".rcp": Format(patterson.recognises, patterson.parse),
}
PLANS = [".xml", ".xer", ".gan", ".pod"]
READABLE = [*FORMATS, ".xlsx", *PLANS]
WRITABLE = [".json", ".sm", ".mm", ".csv", ".xlsx", ".rcp", ".sch"]


def read(
    path: FilePath,
    *,
    sheet: str | None = None,
    capacities: Mapping[str, Any] | None = None,
    columns: Mapping[str, str] | None = None,
    ignore: Iterable[str] = (),
    dates: Dates | None = None,
    links_by: str | None = None,
    project: str | None = None,
    calendar: str | None = None,
    soft_deadlines: bool = False,
) -> Project:
    """Open a task table (``.csv``, ``.xlsx``), a planner's own file (MS Project XML, ``.xer``,
    ``.gan``, ``.pod``), or a file of JSON or of a benchmark set.

    The content decides the format where the suffix does not. What was ignored or assumed is told
    through `logging`, as warnings of the logger ``gans_core``.

    Parameters
    ----------
    sheet
        The sheet of a workbook, where several hold tasks.
    capacities
        By resource name. They override the file's, and make a column of that title a resource.
    columns
        Roles by title, such as ``{"Owner": "resources"}``.
    ignore
        Titles of columns, or names of sheets, to leave out.
    dates
        The project's start and days off, in place of the file's. Cells of times may then be dates.
    links_by
        What the numbers in links count: ``"id"``, ``"row"``, or ``"row0"`` for rows from 0. By
        default, whichever the file agrees with.
    project, calendar
        By name, where a planner's file has several projects, or tasks on several calendars.
    soft_deadlines
        Whether to turn the deadlines into due dates.

    Raises
    ------
    InputError
        With a line for each thing that is wrong, naming the file and the place.
    """
    options = read_options(
        sheet, capacities, columns, ignore, dates, links_by, project, calendar, soft_deadlines
    )
    return parse(read_bytes(path), str(path), options)


def open_table(path: FilePath, **flags: Any) -> tuple[list[Grid], Options]:
    """Its cells, and the options in the keywords of `read`."""
    options, data = read_options(**flags), read_bytes(path)
    with about(path):
        if data.startswith(workbook.MAGIC):
            return workbook.read_grids(data), options
        text = "" if plan_in(data) else decode_text(data)
        if not text or _format_of(text, PurePath(path).suffix.lower(), options).parse:
            raise InputError("this is no table, and can be read in only one way")
        return reader.grids_in(text, options), options


def parse(data: bytes, name: str, options: Options | None = None) -> Project:
    options = options or Options()
    with about(name):
        if found := plan_in(data):
            from gans_core.formats.planners.opening import read_project

            project = read_project(*found, options)
            return with_soft_deadlines(project) if options.soft_deadlines else project
        if options.project is not None or options.calendar is not None:
            raise InputError("--project and --calendar are only for a planning program's own file")
        if data.startswith(workbook.MAGIC):
            return reader.read_project(workbook.read_grids(data), options)
        text = decode_text(data)
        chosen = _format_of(text, PurePath(name).suffix.lower(), options)
        if chosen.parse is None:
            return reader.read_project(reader.grids_in(text, options), options)
        if options.sheet is not None or options.columns or options.ignore or options.links_by:
            raise InputError("this is no table, so the flags for tables do not apply")
        if isinstance(options.dates, WorkingWeek):
            raise InputError(WorkingWeek.NEEDS_START)
        project = _with_capacities(chosen.parse(text), options.capacities)
        project = with_soft_deadlines(project) if options.soft_deadlines else project
        return project.replace(dates=options.dates) if options.dates else project


def _format_of(text: str, suffix: str, options: Options) -> Format:
    by_suffix = FORMATS.get(suffix) or (FORMATS[".csv"] if options.columns else None)
    if suffix == ".rcmp" and patterson.recognises(text):  # nothing tells them apart until a link
        return FORMATS[suffix]
    # The first two begin as a Patterson file does, whatever their suffix.
    for candidate in filter(
        None, [FORMATS[".sch"], FORMATS[".rcmp"], by_suffix, *FORMATS.values()]
    ):
        if candidate.recognises(text):
            return candidate
    if "Project Module" in text[:200]:
        raise InputError("this is a multi-skill project (MSLIB), which gans does not solve")
    if text.startswith(("<?xml", "MPX")):
        raise InputError(
            "this is no plan that gans reads: save it as MS Project XML, or as a table"
        )
    if by_suffix is None:
        raise InputError(f"this is no project in any of the formats {listed(READABLE)}")
    return by_suffix


def _with_capacities(project: Project, given: dict[str, Any]) -> Project:
    names, capacities = project.resource_names, list[Any](project.capacities)
    by_name = {folded(name): k for k, name in enumerate(names)} | {
        n: k for k, n in enumerate(names)
    }
    for name, capacity in given.items():
        k = by_name.get(name, by_name.get(folded(name)))
        if k is None and isinstance(name, SharedName):
            continue
        if k is None:
            raise InputError(f"there is no resource {shown(name)}{suggestion(name, names)}")
        what = f"the capacity of {shown(name)}"
        capacities[k] = whole(capacity, what) if isinstance(capacity, str) else capacity
    return project.replace(capacities=capacities) if given else project


def write(project: Project, path: FilePath, *, dummies: bool = False) -> None:
    """Save a project as ``.csv``, ``.xlsx``, ``.json``, ``.sm``, ``.mm``, ``.rcp`` or ``.sch``.

    It is written whole or not at all. The last four keep no names, unit or dates, and refuse what
    goes beyond the plain problem; but ``.mm`` holds modes and budgets, and ``.sch`` all lags. Other
    programs expect them to begin with a source and end with a sink. ``.sm`` and ``.mm`` get those
    where they lack, with a mark by which `read` leaves them out again. ``.rcp`` has no room for a
    mark, and gets them only with `dummies`; ``.sch`` gets them for good.
    """
    data_of(project)
    suffix = check_output(path, WRITABLE)
    with about(path):
        content = _render(project, suffix, dummies)
    write_whole(path, content)


def _render(project: Project, suffix: str, dummies: bool) -> str | bytes:
    if suffix in (".sm", ".mm", ".rcp", ".sch"):
        if extras := _beyond(project, suffix):
            raise InputError(f"{suffix} cannot hold {' or '.join(extras)}; use .json or .csv")
        if project.tick != 1:
            tell(f"its times are in ticks of {project.tick}, as {suffix} holds whole numbers")
        for what in filter(partial(getattr, project), ("dates", "due_dates", "duration_ranges")):
            tell(f"it has no {what.replace('_', ' ')}, as {suffix} holds none")
        if suffix == ".sch":
            return progen_max.render(project)
        adds = (dummies or suffix != ".rcp") and not has_dummies(project)
        jobs = with_dummies(project) if adds else jobs_of(project)
        if suffix != ".rcp":
            return psplib.render(project, jobs, has_added_dummies=adds)
        if not dummies and not has_dummies(project):
            tell("it has no source and sink, which other programs expect; --dummies adds them")
        return patterson.render(project, jobs)
    if dummies:
        raise InputError("dummies are only for .rcp, .sm and .mm")
    if suffix == ".json":
        return json_project.render(project)
    rows = project_rows(project)
    return render_workbook("Tasks", rows) if suffix == ".xlsx" else render_rows(rows)


def _beyond(project: Project, suffix: str) -> list[str]:
    data = data_of(project)
    pins_its_source = project.fixed == {0: 0} and has_dummies(project)
    has = {
        "lags and link kinds": not data.links.are_plain() and suffix != ".sch",
        "maximal lags": project.max_lags and suffix != ".sch",
        "capacity steps": not all(isinstance(capacity, int) for capacity in project.capacities),
        "release times": project.releases.any(),
        "fixed activities": project.fixed and not (suffix == ".sch" and pins_its_source),
        "deadlines": project.deadlines,
        # Any table with a column of projects gets those of finish milestones.
        "due dates": project.due_dates.keys() - {*finish_milestones(project)},
        "modes": data.has_choice and suffix != ".mm",
        "budgets": data.budgets and suffix != ".mm",
    }
    return [feature for feature, present in has.items() if present]
