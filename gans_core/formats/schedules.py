"""Schedule files: what `gans solve --output` writes and `gans check` reads."""

import re
from dataclasses import fields
from typing import Any

from gans_core.formats import json_project
from gans_core.formats.files import FilePath, about, check_output, read_bytes, write_whole
from gans_core.formats.sheet import find_sheet, guard, number, render_rows, title_of, unguard
from gans_core.formats.text import decode_text, suggestion
from gans_core.model.errors import InputError, listed, shown
from gans_core.model.feasibility import read_starts
from gans_core.model.project import Project
from gans_core.model.values import Integers, whole_number
from gans_core.search.result import Result

SUFFIXES = (".csv", ".json")


def result_as_json(result: Result) -> dict[str, Any]:
    return {field.name: getattr(result, field.name) for field in fields(result)} | {
        "starts": result.starts.tolist(),
        "history": [step._asdict() for step in result.history],
        "operators": {name: stats._asdict() for name, stats in result.operators.items()},
    }


def write_schedule(result: Result, path: FilePath) -> None:
    if check_output(path, SUFFIXES) == ".json":
        text = json_project.dump({"version": json_project.VERSION} | result_as_json(result))
    else:
        header = ["activity", "name", "start", "finish", "duration"]
        rows = (row | {"name": guard(row["name"])} for row in result.rows())
        text = render_rows([header, *([row[key] for key in header] for row in rows)])
    write_whole(path, text)


def read_schedule(project: Project, path: FilePath) -> Integers:
    data = read_bytes(path)
    with about(path):
        text = decode_text(data)
        if not re.match(r"\s*[{\[]", text):
            return read_starts(project, _table_starts(project, text))
        content = json_project.load(text)
        if isinstance(content, dict) and "starts" not in content:
            raise InputError("a schedule needs the key 'starts'")
        return read_starts(project, content["starts"] if isinstance(content, dict) else content)


def _table_starts(project: Project, text: str) -> list[int]:
    """Rows are matched by name, else by the `activity` column, else by their order."""
    sheet = find_sheet(text, lambda titles: "start" in titles)
    if sheet is None:
        raise InputError("this is no schedule: it is not JSON, and no header has a 'start' column")
    titles = [title_of(cell) for cell in sheet.header.cells]
    by_name = {name: j for j, name in enumerate(project.names)}
    starts: dict[int, int] = {}
    for line, cells in sheet.rows:
        row = dict(zip(titles, cells, strict=True))
        with about(f"line {line}"):
            if "name" in row and len(by_name) == len(project.names):
                name = unguard(row["name"])
                if name not in by_name:
                    raise InputError(f"the project has no {shown(name)}{suggestion(name, by_name)}")
                j = by_name[name]
            else:
                j = number(row["activity"], "the activity") if "activity" in row else len(starts)
                whole_number(j, "the activity's number", 0, len(project.names))
            if j in starts:
                raise InputError(f"{shown(project.names[j])} has a start already")
            starts[j] = number(row["start"], f"the start of {shown(project.names[j])}")
    missing = [name for j, name in enumerate(project.names) if j not in starts]
    if missing:
        raise InputError(f"there is no start for {listed(missing)}")
    return [starts[j] for j in range(len(starts))]
