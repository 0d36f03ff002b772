"""Tables of best-known makespans: PSPLIB's `hrs` and `opt` files, or a CSV."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from pathlib import PurePath
from typing import NamedTuple

from gans_core.base.errors import LOGGER, InputError, listed, shown
from gans_core.benchmark.runs import Row as Run
from gans_core.formats import READABLE
from gans_core.formats.base.files import FilePath, about, read_bytes
from gans_core.formats.base.text import decode_text
from gans_core.formats.table.cells.grid import Row, is_blank, unguard
from gans_core.formats.table.cells.plain import read_plain, titles_of
from gans_core.formats.table.cells.quantities import whole

NAME_TITLES = ("instance", "name")
VALUE_TITLES = ("best known", "best", "upper bound", "ub", "optimum", "makespan")
BOUND_TITLES = ("lower bound", "lb", "optimum")


class Entry(NamedTuple):
    """What a table says of one instance."""

    name: str  # in lower case, as is the set
    makespan: int
    lower_bound: int = 0
    critical_path: int | None = None
    set: str | None = None

    def contradiction(self, run: Run) -> str | None:
        """Why this cannot be the instance that was run, if anything shows it."""
        if self.critical_path not in (None, run.critical_path):
            return f"its critical path is {run.critical_path}, not {self.critical_path}"
        if run.makespan < self.lower_bound:
            return f"its makespan of {run.makespan} is under the table's bound, {self.lower_bound}"
        if run.lower_bound > self.makespan:
            return f"its lower bound of {run.lower_bound} is over the table's {self.makespan}"
        return None


class BestKnown:
    """Different sets use the same names, so an entry counts only if it fits the run."""

    def __init__(self, paths: Iterable[FilePath]) -> None:
        self._entries: dict[str, list[Entry]] = {}
        for entry in (entry for path in paths for entry in _read_table(path)):
            self._entries.setdefault(entry.name, []).append(entry)

    def of(self, run: Run) -> int | None:
        fitting = [entry for entry in self._named(run) if not entry.contradiction(run)]
        return min((entry.makespan for entry in fitting), default=None)

    def attached_to(self, runs: Sequence[Run]) -> list[Run]:
        """The runs with their best-known makespans. A note names the instances that do not fit.

        Where many of a set do not, the others fit only by chance, and get no value either.
        """
        named: dict[str, set[str]] = defaultdict(set)
        misfits: dict[str, dict[str, str | None]] = defaultdict(dict)
        for run in runs:
            if entries := self._named(run):
                named[run.set].add(run.instance)
                if self.of(run) is None:
                    misfits[run.set][run.instance] = entries[0].contradiction(run)
        other_sets = {name for name in misfits if len(misfits[name]) > len(named[name]) / 5}
        for name, reasons in misfits.items():
            instance, reason = next(iter(reasons.items()))
            LOGGER.warning(
                "the best-known table does not fit %s, and is not used for %s; of %s, %s",
                listed(list(reasons), 3),
                f"the set {shown(name)}" if name in other_sets else "those",
                shown(instance),
                reason,
            )
        return [
            run.with_best_known(
                None
                if run.set in other_sets or run.instance in misfits.get(run.set, ())
                else self.of(run)
            )
            for run in runs
        ]

    def _named(self, run: Run) -> list[Entry]:
        """Where a table has the name in several sets, only the entry of the run's own set. A run
        for the tardiness has none.
        """
        entries = self._entries.get(run.instance.lower(), []) * (run.mean_tardiness is None)
        if len({entry.set for entry in entries} - {None}) > 1:
            return [entry for entry in entries if entry.set in (None, run.set.lower())]
        return entries


def _read_table(path: FilePath) -> list[Entry]:
    data = read_bytes(path)
    with about(path):
        text = decode_text(data)
        if re.search(r"(?im)^\s*par\w*\s+inst\w*\s+makespan", text[:10_000]):
            return _read_psplib(text, PurePath(path).name)
        rows = read_plain(
            text, lambda titles: all({*titles} & {*known} for known in (NAME_TITLES, VALUE_TITLES))
        )
        if rows is None:
            raise InputError(
                "this is neither a PSPLIB hrs or opt table nor a CSV with the columns "
                "'instance' and 'best_known'"
            )
        return list(_read_csv(rows))


def _read_psplib(text: str, file_name: str) -> list[Entry]:
    named = re.search(r"(?i)(?:Instance Set\s*:\s*|solutionlist\s+\S*?)(j\d+)", text[:2000])
    named = named or re.match(r"(?i)(j\d+)", file_name)
    if named is None:
        raise InputError("the table does not say which set it is for; name it like j60hrs.sm")
    rows = re.findall(r"(?m)^[ \t]*(\d+)[ \t]+(\d+)[ \t]+(\d{1,18})\b", text)
    is_optimal = "opt" in file_name.lower()  # the `hrs` tables have only heuristic results
    return [
        Entry(f"{named[1].lower()}{group}_{index}", int(value), int(value) * is_optimal)
        for group, index, value in rows
    ]


def _read_csv(rows: list[Row]) -> Iterator[Entry]:
    titles = titles_of(rows[0].cells)
    wanted = NAME_TITLES, VALUE_TITLES, BOUND_TITLES, ("critical path",), ("set",)
    columns = [next((titles.index(t) for t in known if t in titles), None) for known in wanted]
    for line, cells in rows[1:]:
        name, value, bound, path, group = (
            "" if at is None or is_blank(cells[at]) else cells[at].strip() for at in columns
        )
        name = unguard(name).lower()
        if value not in ("", "infeasible"):
            yield Entry(
                PurePath(name).stem if PurePath(name).suffix in READABLE else name,
                whole(value, f"line {line}: the best known makespan"),
                int(bound) if re.fullmatch(r"[0-9]{1,18}", bound) else 0,
                int(path) if re.fullmatch(r"[0-9]{1,18}", path) else None,
                unguard(group).lower() or None,
            )
