"""Schedule files: what `gans solve --output` writes and `gans check` reads."""

import re
from dataclasses import fields
from typing import Any

from gans_core.base.errors import InputError
from gans_core.formats import json_project
from gans_core.formats.base.files import FilePath, about, check_output, read_bytes, write_whole
from gans_core.formats.base.text import decode_text
from gans_core.formats.schedules import tables
from gans_core.formats.table.cells import workbook
from gans_core.formats.table.cells.delimited import read_grid, render_rows
from gans_core.formats.table.cells.plain import titles_of
from gans_core.formats.table.cells.workbook_writer import render_workbook
from gans_core.model.project import Project, facts_of
from gans_core.model.starts import read_modes, read_starts
from gans_core.model.time.timescale import read_timescale
from gans_core.search.problem.problem import Solution
from gans_core.search.result import Result
from gans_core.search.rows import columns_of
from gans_core.search.slack import slack_of

SUFFIXES = (".csv", ".xlsx", ".json")


def result_as_json(result: Result) -> dict[str, Any]:
    return _fields_of(result) | _news_of(result) | json_project.timescale_keys(result.project)


def _news_of(result: Result) -> dict[str, Any]:
    """What a file of version 1 has no room for."""
    project, news = result.project, json_project.news_of(result.project)
    if facts_of(project).has_choice:
        news["modes"] = result.modes.tolist()
    if project.dates:
        columns = columns_of(project, result.starts, result.modes, with_slack=False)
        for key in ("start_date", "finish_date"):
            news[f"{key}s"] = [day and day.isoformat() for day in columns[key]]
    return news


def _fields_of(result: Result) -> dict[str, Any]:
    slack = slack_of(result.project, result.starts, result.modes)
    return {field.name: getattr(result, field.name) for field in fields(result)} | {
        "starts": result.starts.tolist(),
        "history": [step._asdict() for step in result.history],
        "operators": {name: stats._asdict() for name, stats in result.operators.items()},
        "modes": result.modes.tolist(),
        "slack": None if slack is None else slack.tolist(),
    }


def write_schedule(result: Result, path: FilePath) -> None:
    suffix, unit = check_output(path, SUFFIXES), result.project.unit
    content: str | bytes
    with about(path):
        if suffix == ".json":
            old = {key: value for key, value in _fields_of(result).items() if key != "modes"}
            content = json_project.dump(old, _news_of(result))
        elif suffix == ".xlsx":
            title = f"Schedule in {unit}" if unit else "Schedule"
            content = render_workbook(title, tables.workbook_rows(result))
        else:
            content = render_rows(tables.csv_rows(result))
    write_whole(path, content)


def read_schedule(project: Project, path: FilePath, unstarted: int | None = None) -> Solution:
    """In a table, an activity that has no start gets `unstarted`, if that is given."""
    data = read_bytes(path)
    with about(path):
        if data.startswith(workbook.MAGIC):
            grids = workbook.read_grids(data)
        elif re.match(r"\s*[{\[]", text := decode_text(data)):
            return _from_json(project, json_project.load(text))
        else:
            grids = [read_grid(text, lambda cells: tables.is_header(titles_of(cells)))]
        return _checked(project, *tables.read_schedule_in(project, grids, unstarted))


def _checked(project: Project, starts: Any, modes: Any) -> Solution:
    facts = facts_of(project)
    return Solution(
        read_starts(facts, starts), read_modes(facts, modes, "the key 'modes' is missing")
    )


def _from_json(project: Project, content: Any) -> Solution:
    if not isinstance(content, dict):
        return _checked(project, content, None)
    if "starts" not in content:
        raise InputError("a schedule needs the key 'starts'")
    if "tick" in content and read_timescale(None, content["tick"]).tick != project.tick:
        raise InputError(f"its tick is {content['tick']}, but the project's is {project.tick}")
    return _checked(project, content["starts"], content.get("modes"))
