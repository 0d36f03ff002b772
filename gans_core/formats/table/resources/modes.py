"""The modes of a table's tasks: rows that share an id, and cells such as ``Ada or Bo``."""

from collections.abc import Iterable
from itertools import product
from math import prod

from gans_core.base import limits
from gans_core.base.errors import shown
from gans_core.formats.plan.findings import Findings, flag
from gans_core.formats.table.cells.grid import is_blank, says_nothing, unguard
from gans_core.formats.table.cells.quantities import Exact, Unreadable
from gans_core.formats.table.columns.columns import GIVEN, IGNORED, Columns
from gans_core.formats.table.resources.resources import Resource
from gans_core.formats.table.tasks.entries import LINKS, Entries
from gans_core.formats.table.tasks.links import Link
from gans_core.formats.table.tasks.tasks import duration_problem

# What belongs to a task whatever its mode.
SHARED = ("name", *LINKS, "kind", "lag", "release", "fixed", "deadline")
Option = dict[Resource, Exact]


class Modes:
    """A task's first row stands for it. Its others are set aside while the structure is read, and
    then come back at the end of the table.
    """

    def __init__(self, columns: Columns, entries: Entries, findings: Findings) -> None:
        self._columns, self._entries, self._findings = columns, entries, findings
        self.rows: dict[int, list[int]] = {}  # of each task
        self.durations: dict[int, Exact] = {}  # of each of those rows
        self.labels: dict[int, str] = {}
        firsts = self._first_rows()
        kept = [row for row in range(len(entries.names)) if row not in firsts]
        places = {row: at for at, row in enumerate(kept)} if firsts else {}
        for row, first in firsts.items():
            self._merge(row, first)
        self._owners = [places[first] for first in firsts.values()]
        self._lengths = [entries.durations[row] for row in firsts]
        self._aside = columns.set_aside(list(firsts))
        entries.keep(kept)

    def _first_rows(self) -> dict[int, int]:
        """For each later row of a task. One with no label at all goes on from the row above."""
        column, entries = self._columns.one("mode"), self._entries
        firsts: dict[int, int] = {}
        seen: dict[str, int] = {}
        cells = column.cells if column else []
        keys = [
            key or name for key, name, _ in zip(entries.ids, entries.names, cells, strict=False)
        ]
        with_modes = {key for key, cell in zip(keys, cells, strict=True) if not is_blank(cell)}
        for row, (key, cell) in enumerate(zip(keys, cells, strict=True)):
            if is_blank(cell) and not (key and key in with_modes):
                continue
            first = seen.setdefault(key, row) if key else firsts.get(row - 1, max(0, row - 1))
            if first != row:
                firsts[row] = first
        if column is not None and not firsts:
            column.role = IGNORED
        return firsts

    def _merge(self, row: int, first: int) -> None:
        columns = self._columns
        for column in columns.of(*SHARED):
            own, other = column.cells[row], column.cells[first]
            if says_nothing(own) or own.strip() == other.strip():
                continue
            if says_nothing(other) and column.role != "name":
                column.cells[first] = own
            elif column.role == "name" and self._entries.ids[row]:
                self._findings.note("named each task after its first mode", shown(other.strip()))
            else:
                problem = (
                    f"{shown(column.name)} differs from {columns.place(first)}, but holds for all "
                    f"the modes of {shown(self._entries.names[first])}; give it once"
                )
                self._findings.refuse(columns.place(row, column), problem, "modes")

    def bring_back(self, tasks: dict[int, Exact], links: list[Link]) -> None:
        columns, names, refuse = self._columns, self._entries.names, self._findings.refuse
        self.rows, self.durations = {row: [row] for row in tasks}, dict(tasks)
        columns.append(self._aside)
        for first, length in zip(self._owners, self._lengths, strict=True):
            row = len(names)
            names.append(names[first])
            if first not in tasks:
                refuse(
                    columns.place(row), f"{shown(names[row])} has modes, but is no task", "modes"
                )
            elif problem := duration_problem(names[row], length):
                refuse(columns.place(row, columns.one("duration")), problem, "durations")
            elif length is not None and not isinstance(length, Unreadable):
                self.rows[first].append(row)
                self.durations[row] = length
        self._read_labels()
        for link in links if self._owners else ():
            lengths = {self.durations[row] for row in self.rows.get(link.before, ())}
            if link.is_share and link.lag and len(lengths) > 1:
                problem = f"a lag cannot be a share of {shown(names[link.before])}, which has modes"
                refuse(link.place(), problem, "modes")

    def _read_labels(self) -> None:
        columns, column = self._columns, self._columns.one("mode")
        if column is None:
            return
        for rows in self.rows.values():
            for row in rows:
                label = unguard(column.cells[row])
                if label in map(self.labels.get, rows):
                    way = "" if column.rank == GIVEN else f"; or use {flag('ignore', column.name)}"
                    problem = f"{shown(self._entries.names[row])} has the mode {shown(label)} twice"
                    self._findings.refuse(columns.place(row, column), problem + way, "modes")
                self.labels[row] = label

    def multiply(
        self, choices: dict[int, list[list[Option]]], resources: Iterable[Resource]
    ) -> None:
        """Makes a mode for each way to take one option of each of a row's choices.

        `resources` are all that have demands or costs by row.
        """
        needs: dict[int, Option] = {row: {} for row in choices}
        for resource in resources if choices else ():
            for row in needs.keys() & resource.demands.keys():
                needs[row][resource] = resource.demands.pop(row)
        total = 0
        for first, rows in self.rows.items():
            count = sum(prod(map(len, choices.get(row, ()))) for row in rows)
            limits.check_count(
                total := total + min(count, limits.MODES_EACH), limits.MODES, "modes"
            )
            if count > limits.MODES_EACH:
                problem = (
                    f"{shown(self._entries.names[first])} would have {shown(count)} modes, and the "
                    f"limit is {limits.MODES_EACH}; for people who can stand in for each other, "
                    "name one resource and give it a capacity"
                )
                self._findings.refuse(self._columns.place(first), problem, "modes")
            elif count > len(rows):
                rows[:] = [
                    way for row in rows for way in self._ways(row, needs.get(row), choices.get(row))
                ]

    def _ways(
        self, row: int, needs: Option | None, choices: list[list[Option]] | None
    ) -> list[int]:
        if needs is None or choices is None:
            return [row]
        rows: dict[frozenset[tuple[Resource, Exact]], int] = {}
        label = self.labels.get(row)
        for options in product(*choices):
            total = dict(needs)
            for resource, amount in (need for option in options for need in option.items()):
                total[resource] = total.get(resource, 0) + amount
            if frozenset(total.items()) not in rows:
                way = rows[frozenset(total.items())] = self._copy_of(row) if rows else row
                for resource, amount in total.items():
                    resource.demands[way] = amount
                if label is not None:
                    who = ", ".join(resource.name for option in options for resource in option)
                    self.labels[way] = f"{label}: {who}".lstrip(": ")
        return list(rows.values())

    def _copy_of(self, row: int) -> int:
        """Only its place and name are read from here on."""
        self._columns.rows.append(self._columns.rows[row])
        self._entries.names.append(self._entries.names[row])
        self.durations[len(self._entries.names) - 1] = self.durations[row]
        return len(self._entries.names) - 1
