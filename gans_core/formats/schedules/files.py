"""Schedule files: what `gans solve --output` writes and `gans check` reads."""

import re
from dataclasses import fields
from typing import Any

import numpy as np

from gans_core.base import limits
from gans_core.base.errors import InputError, shown
from gans_core.base.values import as_items, whole_numbers
from gans_core.formats import json_project
from gans_core.formats.base.files import FilePath, about, check_output, read_bytes, write_whole
from gans_core.formats.base.text import decode_text
from gans_core.formats.plan.exact import Exact
from gans_core.formats.schedules import tables
from gans_core.formats.schedules.reading import Saved, is_header, read_saved
from gans_core.formats.table.cells import workbook
from gans_core.formats.table.cells.delimited import read_grid, render_rows
from gans_core.formats.table.cells.grid import Grid, Numeral, Row, guard
from gans_core.formats.table.cells.plain import titles_of
from gans_core.formats.table.cells.titles import is_reserved
from gans_core.formats.table.cells.workbook_writer import render_workbook
from gans_core.model.portfolio import finish_milestones
from gans_core.model.project import Project, data_of, labels_of
from gans_core.model.starts import read_modes, read_starts
from gans_core.model.time.timescale import number_text, read_timescale
from gans_core.search.problem.problem import Solution
from gans_core.search.result import Improvement, Result
from gans_core.search.rows import columns_of
from gans_core.search.slack import slack_of

SUFFIXES = (".csv", ".xlsx", ".json")
LABELS_IN_JSON = {
    "names": "name",
    "ids": "id",
    "modes": "mode",
    "mode_names": "mode_name",
    "resources": "resources",
    "start_dates": "start_date",
    "start_times": "start_time",
    "projects": "project",
}


def result_as_json(result: Result) -> dict[str, Any]:
    always = _objective_of(result) | json_project.timescale_keys(result.project)
    return _fields_of(result) | _news_of(result) | always


def _objective_of(result: Result) -> dict[str, Any]:
    return {"objective": result.objective, "objective_name": result.objective_name}


def _news_of(result: Result) -> dict[str, Any]:
    """What a file of version 1 has no room for."""
    project, news = result.project, json_project.news_of(result.project)
    if data_of(project).has_choice:
        news["modes"] = result.modes.tolist()
    columns = columns_of(project, result.starts, result.modes, with_slack=False)
    if project.due_dates:
        news |= _objective_of(result) | {"tardiness": columns["tardiness"]}
    if "project" in columns:
        news["projects"] = columns["project"]
    if project.dates:
        for key in (
            "start_date",
            "finish_date",
            *["start_time", "finish_time"] * bool(project.dates.hours),
        ):
            news[f"{key}s"] = [day and day.isoformat() for day in columns[key]]
    return news


def _fields_of(result: Result) -> dict[str, Any]:
    slack = slack_of(result.project, result.starts, result.modes)
    names = [field.name for field in fields(result) if field.name != "objective_name"]
    keys = *Improvement._fields, *["objective"] * bool(result.project.due_dates)
    return {name: getattr(result, name) for name in names} | {
        "starts": result.starts.tolist(),
        "history": [{key: getattr(step, key) for key in keys} for step in result.history],
        "operators": {name: stats._asdict() for name, stats in result.operators.items()},
        "modes": result.modes.tolist(),
        "slack": None if slack is None else slack.tolist(),
        **_labels_of(result),
    }


def _labels_of(result: Result) -> dict[str, Any]:
    """By which it is matched to a plan that has changed since."""
    columns = columns_of(result.project, result.starts, result.modes, with_slack=False)
    columns["id"] = list(labels_of(result.project).ids)
    keys = "names", "ids", "mode_names", "resources"
    labels = {key: columns[LABELS_IN_JSON[key]] for key in keys if columns.get(LABELS_IN_JSON[key])}
    return labels | {"durations": columns["duration"]}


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


def read_saved_schedule(project: Project, path: FilePath, now: Exact | None = None) -> Saved:
    data = read_bytes(path)
    with about(path):
        if data.startswith(workbook.MAGIC):
            grids = workbook.read_grids(data)
        elif re.match(r"\s*[{\[]", text := decode_text(data)):
            grids = [_grid_of(project, json_project.load(text))]
        else:
            grids = [read_grid(text, lambda cells: is_header(titles_of(cells)))]
        return read_saved(project, grids, now)


def read_schedule(project: Project, path: FilePath) -> Solution:
    """A whole one, in the project's ticks."""
    progress, modes = read_saved_schedule(project, path)
    starts = [(progress[j].start or 0) / project.tick for j in range(len(modes))]
    with about(path):
        for name, start in zip(project.names, starts, strict=True):
            if start.denominator != 1:
                whole = "whole number" if project.tick == 1 else f"multiple of {project.tick}"
                text = number_text(start * project.tick)
                raise InputError(f"the start of {shown(name)} must be a {whole}, not {text}")
        return Solution(
            read_starts(data_of(project), map(int, starts)), np.array(modes, dtype=np.int64)
        )


def _grid_of(project: Project, content: Any) -> Grid:
    """A JSON schedule as the table that says the same. Its items stand for rows."""
    content, data = (
        content if isinstance(content, dict) else {"starts": content},
        data_of(project),
    )
    if "starts" not in content:
        raise InputError("a schedule needs the key 'starts'")
    scale = read_timescale(content.get("unit", project.unit), content.get("tick", project.tick))
    if "names" not in content:  # then only their order tells the activities apart
        # The schedule of a table may lack the finish milestones that reading the table adds.
        lacking = len(project.names) - len(as_items(content["starts"], "starts"))
        padding = [0] * lacking * (lacking == len(finish_milestones(project)))
        read_starts(data, [*content["starts"], *padding])
        modes = content.get("modes")
        modes = None if modes is None else [*as_items(modes, "modes"), *padding]
        read_modes(data, modes, "the key 'modes' is missing")
    starts = whole_numbers(
        as_items(content["starts"], "starts"), "starts[{}]".format, -limits.START, limits.START
    )
    columns: dict[str, list[str]] = {
        f"start ({scale.unit})" if scale.unit else "start": [Numeral(scale.text(t)) for t in starts]
    }
    if "durations" in content:
        lengths = whole_numbers(as_items(content["durations"], "durations"), "durations[{}]".format)
        columns[f"duration ({scale.unit})"] = [
            Numeral(scale.text(t)) for t in lengths if len(lengths) == len(starts)
        ]
    for key, title in LABELS_IN_JSON.items():
        if key in content:
            columns[title] = [
                guard(str(item or ""), is_reserved) if isinstance(item, str | None) else str(item)
                for item in as_items(content[key], key)
            ]
            if len(columns[title]) != len(starts):
                raise InputError(
                    f"{key} has {len(columns[title])} entries for {len(starts)} starts"
                )
    columns["activity"] = (
        list(map(str, range(len(starts))))
        if "names" not in content or content["names"] == list(project.names)
        else []
    )
    columns = {
        title: cells for title, cells in columns.items() if cells or title.startswith("start")
    }
    rows = [list(columns), *map(list, zip(*columns.values(), strict=True))]
    return Grid([Row(line, cells) for line, cells in enumerate(rows)], counts_items=True)
