"""Project files: choosing the format, and naming the file in every error."""

from collections.abc import Callable
from pathlib import PurePath
from typing import NamedTuple

from gans_core.formats import json_project, minizinc, patterson, psplib, task_table
from gans_core.formats.files import FilePath, about, check_output, read_bytes, write_whole
from gans_core.formats.text import decode_text
from gans_core.model.errors import InputError, listed
from gans_core.model.project import Project, structure_of


class Format(NamedTuple):
    recognises: Callable[[str], bool]
    parse: Callable[[str], Project]
    render: Callable[[Project], str] | None
    plain_only: bool = False


# In the order in which content is tried: the least distinctive last.
FORMATS = {
    ".json": Format(json_project.recognises, json_project.parse, json_project.render),
    ".sm": Format(psplib.recognises, psplib.parse, psplib.render, plain_only=True),
    ".dzn": Format(minizinc.recognises, minizinc.parse, None),
    ".csv": Format(task_table.recognises, task_table.parse, task_table.render),
    ".rcp": Format(patterson.recognises, patterson.parse, patterson.render, plain_only=True),
}
WRITABLE = [suffix for suffix, known in FORMATS.items() if known.render]


def read(path: FilePath) -> Project:
    """Open a ``.sm``, ``.rcp``, ``.dzn``, ``.json`` or ``.csv`` project.

    The content decides the format where the suffix does not.

    Raises
    ------
    InputError
        Naming the file, and the line where there is one.
    """
    return parse(read_bytes(path), str(path))


def parse(data: bytes, name: str) -> Project:
    with about(name):
        text = decode_text(data)
        by_suffix = FORMATS.get(PurePath(name).suffix.lower())
        for candidate in filter(None, [by_suffix, *FORMATS.values()]):
            if candidate.recognises(text):
                return candidate.parse(text)
        if "Project Module" in text[:200]:
            raise InputError("this is a multi-skill project (MSLIB), which gans does not solve")
        if by_suffix is None:
            raise InputError(f"this is no project in any of the formats {listed(list(FORMATS))}")
        return by_suffix.parse(text)


def write(project: Project, path: FilePath) -> None:
    """Save a project as ``.sm``, ``.rcp``, ``.json`` or ``.csv``, whole or not at all.

    ``.sm`` and ``.rcp`` keep no names, and refuse a project with capacity steps, lags, release
    times or fixed activities.
    """
    extras = _beyond_plain(project)
    suffix = check_output(path, WRITABLE)
    chosen = FORMATS[suffix]
    if chosen.plain_only and extras:
        raise InputError(f"{path}: {suffix} cannot hold {' or '.join(extras)}; use .json or .csv")
    assert chosen.render is not None
    write_whole(path, chosen.render(project))


def _beyond_plain(project: Project) -> list[str]:
    has = {
        "lags and link kinds": not structure_of(project).links.are_plain(),
        "capacity steps": not all(isinstance(capacity, int) for capacity in project.capacities),
        "release times": project.releases.any(),
        "fixed activities": project.fixed,
    }
    return [feature for feature, present in has.items() if present]
