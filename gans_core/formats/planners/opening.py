"""The reader and the writer of each format, and opening a file as a project."""

from collections.abc import Callable, Mapping
from datetime import datetime
from hashlib import sha256
from typing import NamedTuple

from gans_core.base.errors import InputError
from gans_core.formats.base.files import silently
from gans_core.formats.plan.building import build
from gans_core.formats.plan.findings import Findings
from gans_core.formats.planners.programs import (
    ganttproject,
    ganttproject_writer,
    ms_project,
    ms_project_writer,
    primavera,
    primavera_writer,
)
from gans_core.formats.planners.programs.choosing import KEY
from gans_core.formats.planners.programs.stored import Change, Stored
from gans_core.formats.planners.translation import Choices, translate
from gans_core.formats.table.columns.options import Options
from gans_core.model.project import Project, labelled, labels_of


class Program(NamedTuple):
    read: Callable[[bytes, str | None], Stored]
    write: Callable[[bytes, Mapping[str, Change], tuple[datetime, datetime]], bytes]


def _of_one_project(read: Callable[[bytes], Stored]) -> Callable[[bytes, str | None], Stored]:
    def checked(data: bytes, project: str | None) -> Stored:
        if project is not None:
            raise InputError("this file holds one project; leave out --project")
        return read(data)

    return checked


PROGRAMS = {
    ".xml": Program(_of_one_project(ms_project.read), ms_project_writer.write),
    ".gan": Program(_of_one_project(ganttproject.read), ganttproject_writer.write),
    ".xer": Program(primavera.read, primavera_writer.write),
}


def stored_again(program: Program, data: bytes, project: Project, key: str | None) -> Stored:
    """What the file holds. Parsing takes most of the time, so a project keeps its own file's.

    `key` names the project in the file, as `Origin` has it.
    """
    digest, stored = vars(project).get("_parsed", (None, None))
    if isinstance(stored, Stored) and digest == sha256(data).digest():
        return stored
    with silently():
        return program.read(data, key and KEY + key)


def read_project(suffix: str, data: bytes, options: Options) -> Project:
    if options.sheet is not None or options.columns or options.ignore or options.links_by:
        raise InputError("this is no table, so the flags for tables do not apply")
    if options.dates is not None:
        raise InputError("this file has its own start and calendars; change them in its program")
    choices = Choices(options.calendar, options.capacities, options.status)
    stored, findings = PROGRAMS[suffix].read(data, options.project), Findings()
    plan, origin = translate(stored, choices, findings)
    project = build(plan, findings)
    vars(project)["_parsed"] = sha256(data).digest(), stored
    return labelled(project, labels_of(project)._replace(origin=tuple(origin)))
