"""The rows of the schedules that we write."""

from typing import Any

from gans_core.formats.table.cells.grid import guard
from gans_core.model.project import data_of, labels_of, timescale_of
from gans_core.search.result import Result
from gans_core.search.rows import columns_of, who

TIMES = ("start", "finish", "duration", "slack", "due", "tardiness")
TEXTS = ("name", "mode_name", "resources", "project")


def _columns(result: Result) -> dict[str, list[Any]]:
    columns, scale = (
        columns_of(result.project, result.starts, result.modes),
        timescale_of(result.project),
    )
    for title, cells in columns.items():
        change: Any = scale.value if title in TIMES else guard if title in TEXTS else None
        cells[:] = ["" if cell is None else change(cell) if change else cell for cell in cells]
    return columns


def _rows(columns: dict[str, list[Any]]) -> list[list[object]]:
    return [list(columns), *map(list, zip(*columns.values(), strict=True))]


def csv_rows(result: Result) -> list[list[object]]:
    return _rows(_columns(result))


def workbook_rows(result: Result) -> list[list[object]]:
    """For people: with the table's own ids, and who does each task."""
    project, columns = result.project, _columns(result)
    ids: list[object] = [
        int(key)
        if key.isascii() and key.isdigit() and key[0] != "0" and len(key) < 15
        else guard(key)
        for key in labels_of(project).ids or map(str, range(1, len(project.names) + 1))
    ]
    needs = [guard(who(project, row)) for row in data_of(project).begin[:-1] + result.modes]
    first = {title: columns[title] for title in ("name", "start", "finish", "duration")}
    del columns["activity"]
    return _rows({"id": ids} | first | {"resources": needs} | columns)
