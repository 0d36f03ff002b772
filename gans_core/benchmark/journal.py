"""The CSV file of a benchmark: rows are added as they finish, so a killed run can resume."""

import os
from dataclasses import fields

from gans_core.benchmark.runs import Row
from gans_core.formats.files import FilePath, about, as_path, check_output, write_whole
from gans_core.formats.sheet import find_sheet, guard, render_row, unguard
from gans_core.model.errors import InputError, shown
from gans_core.search.budget import UNLIMITED
from gans_core.search.params import Params
from gans_core.search.request import Request

HEADER = render_row([*Row._fields[:-1], "settings", "starts"])


def describe(request: Request) -> str:
    """All that makes rows comparable."""
    words = [f"seed={request.seed}"]
    if request.schedules != UNLIMITED:
        words.append(f"schedules={request.schedules}")
    if request.time_limit is not None:
        words += [f"time_limit={request.time_limit}", f"threads={request.threads}"]
    if request.params == Params.paper():
        return " ".join([*words, "preset=paper"])
    changed = [f.name for f in fields(Params) if getattr(request.params, f.name) != f.default]
    return " ".join(words + [f"{name}={getattr(request.params, name)}" for name in changed])


class Journal:
    def __init__(self, path: FilePath, request: Request) -> None:
        check_output(path, [".csv"])
        self._path, self._settings = as_path(path), describe(request)
        with about(path):
            data = self._path.read_bytes() if self._path.exists() else b""
            # A kill can leave half a row, which has no line end. It goes, once the rest is ours.
            whole = data[: data.rfind(b"\n") + 1]
            is_new = HEADER.encode().startswith(data)
            self.rows = [] if is_new else self._parse(whole.decode(errors="replace"))
            if not is_new and whole != data:
                os.truncate(self._path, len(whole))
        if is_new:
            write_whole(path, HEADER)

    def add(self, row: Row) -> None:
        cells = row._replace(set=guard(row.set), instance=guard(row.instance))[:-1]
        line = render_row([*cells, self._settings, " ".join(map(str, row.starts))])
        with about(self._path), self._path.open("ab") as file:
            file.write(line.encode(errors="replace"))

    def _parse(self, text: str) -> list[Row]:
        sheet = find_sheet(text, lambda titles: "digest" in titles)
        if sheet is None or render_row(sheet.header.cells) != HEADER:
            raise InputError("the file exists, and is not from gans bench; choose another name")
        rows = []
        for line, (set_name, name, *numbers, seconds, digest, settings, starts) in sheet.rows:
            if settings != self._settings:
                raise InputError(
                    f"line {line} was made with other settings: {shown(settings)}, "
                    f"not {shown(self._settings)}; choose another file"
                )
            try:
                seed, makespan, path, bound, count = (int(numbers[i]) for i in (0, 1, 2, 3, 5))
                figures = (seed, makespan, path, bound, None, count, float(seconds))
                schedule = tuple(map(int, starts.split()))
            except ValueError:
                raise InputError(f"line {line} is damaged; delete it to run it again") from None
            rows.append(Row(unguard(set_name), unguard(name), *figures, digest, schedule))
        return rows
