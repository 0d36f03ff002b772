"""Schedule files: what `gans solve --output` writes and `gans check` reads."""

import re
from dataclasses import fields
from typing import Any

from gans_core.formats import json_project
from gans_core.formats.files import FilePath, about, check_output, read_bytes, write_whole
from gans_core.formats.table import schedule, workbook
from gans_core.formats.table.delimited import read_grid, render_rows
from gans_core.formats.table.plain import titles_of
from gans_core.formats.table.workbook_writer import render_workbook
from gans_core.formats.text import decode_text
from gans_core.model.errors import InputError
from gans_core.model.feasibility import read_starts
from gans_core.model.project import Project
from gans_core.model.timescale import read_timescale
from gans_core.model.values import Integers
from gans_core.search.result import Result

SUFFIXES = (".csv", ".xlsx", ".json")


def result_as_json(result: Result) -> dict[str, Any]:
    return _fields_of(result) | json_project.timescale_keys(result.project)


def _fields_of(result: Result) -> dict[str, Any]:
    return {field.name: getattr(result, field.name) for field in fields(result)} | {
        "starts": result.starts.tolist(),
        "history": [step._asdict() for step in result.history],
        "operators": {name: stats._asdict() for name, stats in result.operators.items()},
    }


def write_schedule(result: Result, path: FilePath) -> None:
    suffix, unit = check_output(path, SUFFIXES), result.project.unit
    content: str | bytes
    with about(path):
        if suffix == ".json":
            content = json_project.dump(_fields_of(result), json_project.news_of(result.project))
        elif suffix == ".xlsx":
            title = f"Schedule in {unit}" if unit else "Schedule"
            content = render_workbook(title, schedule.workbook_rows(result))
        else:
            content = render_rows(schedule.csv_rows(result))
    write_whole(path, content)


def read_schedule(project: Project, path: FilePath) -> Integers:
    data = read_bytes(path)
    with about(path):
        if data.startswith(workbook.MAGIC):
            grids = workbook.read_grids(data)
        elif re.match(r"\s*[{\[]", text := decode_text(data)):
            return _from_json(project, json_project.load(text))
        else:
            grids = [read_grid(text, lambda cells: schedule.is_header(titles_of(cells)))]
        return read_starts(project, schedule.read_starts_in(project, grids))


def _from_json(project: Project, content: Any) -> Integers:
    if not isinstance(content, dict):
        return read_starts(project, content)
    if "starts" not in content:
        raise InputError("a schedule needs the key 'starts'")
    if "tick" in content and read_timescale(None, content["tick"]).tick != project.tick:
        raise InputError(f"its tick is {content['tick']}, but the project's is {project.tick}")
    return read_starts(project, content["starts"])
