"""The CSV file of a benchmark: rows are added as they finish, so a killed run can resume."""

import re
from collections.abc import Sequence
from dataclasses import fields

from gans_core.base.errors import InputError, listed, shown
from gans_core.benchmark.runs import Row, Run
from gans_core.benchmark.solvers import OURS, PAPER, Configuration
from gans_core.formats.base.files import FilePath, about, as_path, check_output, tell, write_whole
from gans_core.formats.table.cells.delimited import render_row
from gans_core.formats.table.cells.grid import guard, unguard
from gans_core.formats.table.cells.plain import read_plain
from gans_core.formats.table.columns.options import Options
from gans_core.search.params import Params
from gans_core.version import VERSION

FIRST_TITLES = [*Row._fields[:-1], "settings", "starts"]  # those of every version
USUAL_TITLES = [*FIRST_TITLES, "version", "modes", "conflicts"]
TITLES = [*USUAL_TITLES, "solver", "budget", "objective"]  # only where a file needs them
UNMARKED_VERSION = "0.1.0"  # its files have no columns from the version on

Cells = dict[str, str]


def describe(configuration: Configuration, options: Options) -> str:
    """All that makes rows comparable."""
    request = configuration.request
    words = [f"seed={request.seed}"]
    if configuration.budget:
        words.append(f"schedules={request.schedules}")
    if request.spends_all_conflicts:
        words.append(f"conflicts={request.conflicts}")
    if request.time_limit is not None:
        words += [f"time_limit={request.time_limit}", f"threads={request.threads}"]
    if request.objective is not None:
        words.append(f"objective={request.objective}")
    words += [f"{name}={value!a}" for name, value in vars(options).items() if value]
    if configuration.function:
        return " ".join([*words, f"function={configuration.function.name!a}"])
    if request.params == Params.paper():
        return " ".join([*words, "preset=paper"])
    changed = [f.name for f in fields(Params) if getattr(request.params, f.name) != f.default]
    return " ".join(words + [f"{name}={getattr(request.params, name)}" for name in changed])


class Journal:
    def __init__(
        self,
        path: FilePath,
        configurations: Sequence[Configuration],
        options: Options,
        is_comparison: bool,
    ) -> None:
        """A comparison keeps the rows of other solvers and budgets. Otherwise they are refused."""
        check_output(path, [".csv"])
        self._path = as_path(path)
        self._settings = {
            (each.solver, each.budget): describe(each, options) for each in configurations
        }
        self._rows: dict[tuple[object, ...], Row] = {}
        with about(path):
            data = self._path.read_bytes() if self._path.exists() else b""
            # A kill can leave half a row, which has no line end. It goes, once the rest is ours.
            whole = data[: data.rfind(b"\n") + 1]
            is_new = any(render_row(t).encode().startswith(data) for t in (USUAL_TITLES, TITLES))
            titles, saved = ([], []) if is_new else _cells_in(whole.decode(errors="replace"))
            for line, cells in saved:
                self._load(line, cells, is_comparison)
            if others := sorted({cells["version"] for _, cells in saved} - {VERSION}):
                tell(f"keeping rows made by version {listed(others)}; this is version {VERSION}")
        self._titles = TITLES if is_comparison or titles == TITLES else USUAL_TITLES
        if whole != data or titles != self._titles:
            self._rewrite(saved)

    def _rewrite(self, saved: list[tuple[int, Cells]]) -> None:
        rows = ([cells[title] for title in self._titles] for _, cells in saved)
        write_whole(self._path, "".join(map(render_row, [self._titles, *rows])))

    def saved_row(self, run: Run) -> Row | None:
        instance, own = run.instance, run.configuration
        key = instance.set, instance.name, instance.digest, own.request.seed, own.solver, own.budget
        return self._rows.get(key)

    def add(self, row: Row) -> None:
        if row.mean_tardiness is not None and self._titles != TITLES:
            self._titles = TITLES
            with about(self._path):
                saved = _cells_in(self._path.read_bytes().decode(errors="replace"))[1]
            self._rewrite(saved)
        starts, modes = (" ".join(map(str, numbers)) for numbers in (row.starts, row.modes))
        cells = row._asdict() | {
            **{key: guard(getattr(row, key)) for key in ("set", "instance", "solver")},
            "settings": self._settings[row.solver, row.budget],
            "starts": starts,
            "version": VERSION,
            "modes": modes * any(row.modes),
            "conflicts": row.conflicts,
            "budget": row.budget,
            "objective": row.objective,
        }
        with about(self._path), self._path.open("ab") as file:
            file.write(render_row([cells[t] for t in self._titles]).encode(errors="replace"))

    def _load(self, line: int, cells: Cells, is_comparison: bool) -> None:
        try:
            row = _row_of(cells)
        except ValueError:
            raise InputError(f"line {line} is damaged; delete it to run it again") from None
        own = row.solver, row.budget
        if is_comparison and own not in self._settings:
            return
        expected = self._settings.get(own, next(iter(self._settings.values())))
        if cells["settings"] != expected:
            raise InputError(
                f"line {line} was made with other settings: {shown(cells['settings'])}, "
                f"not {shown(expected)}; choose another file"
            )
        self._rows[row.set, row.instance, row.digest, row.seed, *own] = row


def _row_of(cells: Cells) -> Row:
    seed, makespan, path, bound, count = (
        int(cells[key]) for key in ("seed", "makespan", "critical_path", "lower_bound", "schedules")
    )
    starts, modes = (tuple(map(int, cells[key].split())) for key in ("starts", "modes"))
    names = unguard(cells["set"]), unguard(cells["instance"])
    spent = count, float(cells["seconds"])
    return Row(
        *names, seed, makespan, path, bound, None, *spent, cells["digest"], starts
    ).with_more(
        modes=modes,
        conflicts=int(cells["conflicts"] or 0),
        solver=unguard(cells["solver"]),
        budget=int(cells["budget"]) if cells["budget"] else None,
        objective=int(cells["objective"]),
    )


def _cells_in(text: str) -> tuple[list[str], list[tuple[int, Cells]]]:
    """The file's titles, and the line and the cells of each row, with those that it lacks."""
    rows = read_plain(text, lambda titles: "digest" in titles)
    titles = rows[0].cells if rows else []
    if not rows or titles != TITLES[: max(len(titles), len(FIRST_TITLES))]:
        raise InputError("the file exists, and is not from gans bench; choose another name")
    found = []
    for line, given in rows[1:]:
        cells = dict(zip(titles, given, strict=True))
        budget = re.search(r"^seed=\d+ schedules=(\d+)", cells["settings"])
        lacking = dict.fromkeys(TITLES, "") | {
            "version": UNMARKED_VERSION,
            "solver": PAPER if cells["settings"].endswith("preset=paper") else OURS,
            "budget": budget[1] if budget else "",
            "objective": cells["makespan"],
        }
        found.append((line, lacking | cells))
    return titles, found
