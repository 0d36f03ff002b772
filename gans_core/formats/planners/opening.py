"""Tells the programs' files apart, and opens one as a project."""

from collections.abc import Callable, Mapping
from datetime import datetime
from typing import NamedTuple

from gans_core.base.errors import InputError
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
from gans_core.formats.planners.programs.markup import root_name
from gans_core.formats.planners.programs.stored import Change, Stored
from gans_core.formats.planners.translation import Choices, translate
from gans_core.model.project import Project, labelled, labels_of

JAVA_OBJECTS = b"\xac\xed\x00\x05"


class Program(NamedTuple):
    suffix: str
    read: Callable[[bytes, str | None], Stored]
    write: Callable[[bytes, Mapping[str, Change], tuple[datetime, datetime]], bytes]


def _of_one_project(read: Callable[[bytes], Stored]) -> Callable[[bytes, str | None], Stored]:
    def checked(data: bytes, project: str | None) -> Stored:
        if project is not None:
            raise InputError("this file holds one project; leave out --project")
        return read(data)

    return checked


MS_PROJECT = Program(".xml", _of_one_project(ms_project.read), ms_project_writer.write)
GANTTPROJECT = Program(".gan", _of_one_project(ganttproject.read), ganttproject_writer.write)
PRIMAVERA = Program(".xer", primavera.read, primavera_writer.write)


def program_of(data: bytes) -> tuple[Program, bytes] | None:
    """With the part of the file that holds the plan."""
    if data.startswith(JAVA_OBJECTS):
        return MS_PROJECT, ms_project.inside_pod(data)
    if b"ERMHDR" in data[:20].replace(b"\0", b"")[:9]:
        return PRIMAVERA, data
    root = root_name(data)
    if root == "APIBusinessObjects":
        raise InputError("this is Primavera's XML: export the project as .xer")
    program = {"Project": MS_PROJECT, "project": GANTTPROJECT}.get(root)
    return (program, data) if program else None


def read_project(program: Program, data: bytes, choices: Choices) -> Project:
    plan, origin = translate(program.read(data, choices.project), choices, findings := Findings())
    project = build(plan, findings)
    return labelled(project, labels_of(project)._replace(origin=tuple(origin)))
