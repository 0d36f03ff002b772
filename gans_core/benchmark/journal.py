"""The CSV file of a benchmark: rows are added as they finish, so a killed run can resume."""

from dataclasses import fields

from gans_core.base.errors import InputError, listed, shown
from gans_core.benchmark.runs import Row
from gans_core.formats.base.files import FilePath, about, as_path, check_output, tell, write_whole
from gans_core.formats.table.cells.delimited import render_row
from gans_core.formats.table.cells.grid import guard, unguard
from gans_core.formats.table.cells.plain import read_plain
from gans_core.formats.table.columns.options import Options
from gans_core.search.effort import UNLIMITED
from gans_core.search.params import Params
from gans_core.search.request import Request
from gans_core.version import VERSION

TITLES = [*Row._fields[:-1], "settings", "starts", "version", "modes", "conflicts"]
HEADER = render_row(TITLES)
UNMARKED_VERSION = "0.1.0"  # its files have no columns from the version on


def describe(request: Request, options: Options) -> str:
    """All that makes rows comparable."""
    words = [f"seed={request.seed}"]
    if request.schedules != UNLIMITED:
        words.append(f"schedules={request.schedules}")
    if request.spends_all_conflicts:
        words.append(f"conflicts={request.conflicts}")
    if request.time_limit is not None:
        words += [f"time_limit={request.time_limit}", f"threads={request.threads}"]
    words += [f"{name}={value!a}" for name, value in vars(options).items() if value]
    if request.params == Params.paper():
        return " ".join([*words, "preset=paper"])
    changed = [f.name for f in fields(Params) if getattr(request.params, f.name) != f.default]
    return " ".join(words + [f"{name}={getattr(request.params, name)}" for name in changed])


class Journal:
    def __init__(self, path: FilePath, request: Request, options: Options) -> None:
        check_output(path, [".csv"])
        self._path, self._settings = as_path(path), describe(request, options)
        with about(path):
            data = self._path.read_bytes() if self._path.exists() else b""
            # A kill can leave half a row, which has no line end. It goes, once the rest is ours.
            whole = data[: data.rfind(b"\n") + 1]
            is_new = HEADER.encode().startswith(data)
            saved = [] if is_new else _cells_in(whole.decode(errors="replace"))
            self.rows = [self._parse(*row) for row in saved]
            others = sorted({cells[-3] for _, cells in saved} - {VERSION})
            if others:
                tell(f"keeping rows made by version {listed(others)}; this is version {VERSION}")
        if whole != data or not data.startswith(HEADER.encode()):
            write_whole(path, HEADER + "".join(render_row(cells) for _, cells in saved))

    def add(self, row: Row) -> None:
        cells = row._replace(set=guard(row.set), instance=guard(row.instance))[:-1]
        starts, modes = (" ".join(map(str, numbers)) for numbers in (row.starts, row.modes))
        line = render_row(
            [*cells, self._settings, starts, VERSION, modes * any(row.modes), row.conflicts]
        )
        with about(self._path), self._path.open("ab") as file:
            file.write(line.encode(errors="replace"))

    def _parse(self, line: int, cells: list[str]) -> Row:
        set_name, name, *numbers, seconds, digest, settings, starts, _, modes, conflicts = cells
        if settings != self._settings:
            raise InputError(
                f"line {line} was made with other settings: {shown(settings)}, "
                f"not {shown(self._settings)}; choose another file"
            )
        try:
            seed, makespan, path, bound, count = (int(numbers[i]) for i in (0, 1, 2, 3, 5))
            figures = (seed, makespan, path, bound, None, count, float(seconds))
            schedule, chosen = (tuple(map(int, cell.split())) for cell in (starts, modes))
            more = chosen, int(conflicts or 0)
        except ValueError:
            raise InputError(f"line {line} is damaged; delete it to run it again") from None
        return Row(unguard(set_name), unguard(name), *figures, digest, schedule).with_more(*more)


def _cells_in(text: str) -> list[tuple[int, list[str]]]:
    """The line and the cells of each row, in the present columns."""
    rows = read_plain(text, lambda titles: "digest" in titles)
    if not rows or rows[0].cells not in (TITLES, TITLES[:-1], TITLES[:-2], TITLES[:-3]):
        raise InputError("the file exists, and is not from gans bench; choose another name")
    lacking = [UNMARKED_VERSION, "", ""][3 + len(rows[0].cells) - len(TITLES) :]
    return [(line, [*cells, *lacking]) for line, cells in rows[1:]]
