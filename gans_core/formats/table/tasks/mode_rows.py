"""Rows that share an id, as the modes of one task. Its first row stands for it."""

from dataclasses import replace
from typing import NamedTuple

from gans_core.base.errors import shown
from gans_core.formats.plan.building import LIMITS
from gans_core.formats.plan.exact import Exact
from gans_core.formats.plan.findings import Findings, flag
from gans_core.formats.plan.record import Way
from gans_core.formats.table.cells.grid import is_blank, says_nothing, unguard
from gans_core.formats.table.cells.quantities import Unreadable
from gans_core.formats.table.columns.columns import GIVEN, IGNORED, Columns
from gans_core.formats.table.tasks.entries import LINKS, Entries
from gans_core.formats.table.tasks.tasks import duration_problem

# What belongs to a task whatever its mode.
SHARED = ("name", *LINKS, "kind", "lag", *LIMITS, "weight")


class FurtherRows(NamedTuple):
    """The rows of modes after a task's first."""

    columns: Columns
    owners: list[int]  # the row of each one's task
    durations: list[Exact | Unreadable | None]


class Modes(NamedTuple):
    """The rows of the tasks, and after them the further rows. A way's key is its row here."""

    columns: Columns
    names: list[str]
    ways: dict[int, tuple[Way, ...]]  # of each task

    def rows(self) -> list[int]:
        return sorted(way.key for own in self.ways.values() for way in own)


def split_modes(
    columns: Columns, entries: Entries, findings: Findings
) -> tuple[Columns, Entries, FurtherRows]:
    firsts = _first_rows(columns, entries)
    if not firsts:
        return columns.casting(columns.of("mode"), IGNORED), entries, FurtherRows(columns, [], [])
    shared = {column: replace(column, cells=column.cells.copy()) for column in columns.of(*SHARED)}
    columns = columns.swapping(shared)
    for row, first in firsts.items():
        _merge(columns, entries, row, first, findings)
    kept = [row for row in range(len(columns.rows)) if row not in firsts]
    places = {row: at for at, row in enumerate(kept)}
    owners, lengths = [places[row] for row in firsts.values()], entries.of_rows([*firsts]).durations
    further = FurtherRows(columns.of_rows([*firsts]), owners, lengths)
    return columns.of_rows(kept), entries.of_rows(kept), further


def _first_rows(columns: Columns, entries: Entries) -> dict[int, int]:
    """For each later row of a task. One with no label at all goes on from the row above."""
    column = columns.one("mode")
    firsts: dict[int, int] = {}
    seen: dict[str, int] = {}
    cells = column.cells if column else []
    keys = [key or name for key, name, _ in zip(entries.ids, entries.names, cells, strict=False)]
    keys = columns.within_projects(keys)
    with_modes = {key for key, cell in zip(keys, cells, strict=True) if not is_blank(cell)}
    for row, (key, cell) in enumerate(zip(keys, cells, strict=True)):
        if is_blank(cell) and not (key and key in with_modes):
            continue
        first = seen.setdefault(key, row) if key else firsts.get(row - 1, max(0, row - 1))
        if first != row:
            firsts[row] = first
    return firsts


def _merge(columns: Columns, entries: Entries, row: int, first: int, findings: Findings) -> None:
    """Into the cells of the first row, which must be the caller's own copy."""
    for column in columns.of(*SHARED):
        own, other = column.cells[row], column.cells[first]
        if says_nothing(own) or own.strip() == other.strip():
            continue
        if says_nothing(other) and column.role != "name":
            column.cells[first] = own
        elif column.role == "name" and entries.ids[row]:
            findings.note("named each task after its first mode", shown(other.strip()))
        else:
            problem = (
                f"{shown(column.name)} differs from {columns.place(first)}, but holds for all "
                f"the modes of {shown(entries.names[first])}; give it once"
            )
            findings.refuse(columns.place(row, column), problem, "modes")


def join_modes(
    columns: Columns,
    names: list[str],
    tasks: dict[int, Exact],
    further: FurtherRows,
    findings: Findings,
) -> Modes:
    count = len(names)
    ways: dict[int, tuple[Way, ...]] = {row: (Way(row, length),) for row, length in tasks.items()}
    if not further.owners:
        return Modes(columns, names, ways)
    both = zip(columns.all, further.columns.all, strict=True)
    joined = [replace(column, cells=column.cells + more.cells) for column, more in both]
    columns = replace(columns, all=joined, rows=columns.rows + further.columns.rows)
    names = names + [names[first] for first in further.owners]
    for row, (first, length) in enumerate(zip(*further[1:], strict=True), start=count):
        if first not in tasks:
            problem = f"{shown(names[row])} has modes, but is no task"
            findings.refuse(columns.place(row), problem, "modes")
        elif fault := duration_problem(names[row], length):
            findings.refuse(columns.place(row, columns.one("duration")), fault, "durations")
        elif length is not None and not isinstance(length, Unreadable):
            ways[first] += (Way(row, length),)
    labelled = {row: _labelled(columns, names[row], own, findings) for row, own in ways.items()}
    return Modes(columns, names, labelled)


def _labelled(
    columns: Columns, name: str, ways: tuple[Way, ...], findings: Findings
) -> tuple[Way, ...]:
    (column,) = columns.of("mode")
    labels = [unguard(column.cells[way.key]) for way in ways]
    for at, (way, label) in enumerate(zip(ways, labels, strict=True)):
        if label in labels[:at]:
            way_out = "" if column.rank == GIVEN else f"; or use {flag('ignore', column.name)}"
            problem = f"{shown(name)} has the mode {shown(label)} twice{way_out}"
            findings.refuse(columns.place(way.key, column), problem, "modes")
    return tuple(way._replace(label=label) for way, label in zip(ways, labels, strict=True))
