"""What each task needs: from resources' own columns, columns of names, or assignments."""

import re
from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any

from gans_core.base.errors import InputError, shown
from gans_core.formats.plan.exact import Exact
from gans_core.formats.plan.findings import Findings, flag
from gans_core.formats.plan.record import Resource
from gans_core.formats.table.cells import vocabulary
from gans_core.formats.table.cells.grid import is_blank, says_nothing, unguard
from gans_core.formats.table.cells.quantities import Unreadable, share
from gans_core.formats.table.columns.columns import DEMAND, IGNORED, Column
from gans_core.formats.table.columns.layout import Layout, Table
from gans_core.formats.table.columns.options import folded
from gans_core.formats.table.resources.budgets import read_budgets
from gans_core.formats.table.resources.choices import Choices, multiply
from gans_core.formats.table.resources.names import Need, read_needs, whole_names
from gans_core.formats.table.resources.register import Register, Supply, is_consumed
from gans_core.formats.table.tasks.directory import Directory
from gans_core.formats.table.tasks.mode_rows import Modes
from gans_core.formats.table.tasks.time_unit import TimeUnit

LEAST_PERCENTAGE = 5  # under a title with "%", a smaller bare number is a share of 1


def read_resources(
    layout: Layout,
    modes: Modes,
    directory: Directory,
    given: Mapping[str, Any],
    time_unit: TimeUnit,
    findings: Findings,
) -> tuple[Modes, list[Resource], list[Resource]]:
    """The modes, with those that choices add; the resources; and the budgets.

    `given` are the user's capacities.
    """
    budgets, given = read_budgets(modes, given, findings)
    register = Register(time_unit, findings)
    modes = _DemandReader(modes, register, time_unit.mark, findings).read(
        layout, directory, given, budgets
    )
    register.override(given)
    return modes, register.resources(modes.columns), [b.recorded(modes.columns) for b in budgets]


class _DemandReader:
    def __init__(
        self, modes: Modes, register: Register, mark: str | None, findings: Findings
    ) -> None:
        self._modes, self._columns, self._names = modes, modes.columns, modes.names
        self._tasks = dict.fromkeys(modes.rows())
        self._register, self._mark, self._findings = register, mark, findings
        self._choices: Choices = {}

    def read(
        self, layout: Layout, directory: Directory, given: Iterable[str], budgets: list[Supply]
    ) -> Modes:
        """Fills the register."""
        columns = self._columns
        for column in columns.of(DEMAND):
            self._from_own_column(column)
        for table in layout.of("resources"):
            self._register.add_list(table)
        known = {*self._register.by_name, *map(folded, given)}
        for table in layout.of("assignments"):
            self._from_assignments(table, directory)
        loads, has_amounts = columns.one("assignments"), not layout.of("assignments")
        if loads and self._from_loads(loads):
            columns = columns.casting(columns.of("resources"), "assignments")
        else:
            idle = [
                c for c in columns.of("resources") if not self._from_names(c, known, has_amounts)
            ]
            columns = columns.casting(filter(None, [loads, *idle]), IGNORED)
        supplies = [*self._register.all, *budgets]
        modes = multiply(
            self._modes._replace(columns=columns), self._choices, supplies, self._findings
        )
        self._join_plurals(known)
        self._include_everybody(known)
        return modes

    def _amount(self, cell: str, title: str = "") -> Exact:
        if vocabulary.YES.fullmatch(cell.strip()):
            return 1
        if says_nothing(cell) or vocabulary.NO.fullmatch(cell.strip()):
            return 0
        amount = share(cell, self._mark)
        if amount < 0:
            raise Unreadable("must not be negative")
        is_percentage = "%" in title and "%" not in cell and amount >= LEAST_PERCENTAGE
        return Fraction(amount, 100) if is_percentage else amount

    def _from_own_column(self, column: Column) -> None:
        resource = self._register.add_column(self._columns, column)
        amounts: dict[str, Exact] = {}
        for row in self._tasks:
            cell = column.cells[row] or self._merged_into(row, column)
            try:
                if cell not in amounts:
                    amounts[cell] = self._amount(cell)
                if amounts[cell]:
                    resource.demands[row] = amounts[cell]
            except Unreadable as error:
                what = f"the demand of {shown(self._names[row])} for {shown(resource.name)}"
                place = self._columns.place(row, column)
                self._findings.refuse(place, f"{what} {error}", "demands")
        self._note_others(column)

    def _merged_into(self, row: int, column: Column) -> str:
        """A demand that is merged across several resources is for each."""
        line, cells = self._columns.rows[row]
        spreads = self._columns.table.grid.spreads.get(line, ())
        lefts = [left for left, right in spreads if left < column.index <= right]
        demands = {other.index for other in self._columns.of(DEMAND)} if lefts else ()
        return cells[lefts[0]] if lefts and lefts[0] in demands else ""

    def _note_others(self, column: Column) -> None:
        for row, cell in enumerate(column.cells if len(self._tasks) < len(column.cells) else ()):
            if row not in self._tasks and not says_nothing(cell) and cell.strip() != "0":
                note = f"ignored {shown(column.name)} in the rows that are no tasks"
                self._findings.note(note, shown(self._names[row]))

    def _from_assignments(self, table: Table, directory: Directory) -> None:
        title = table.title(table.fields["units"]) if "units" in table.fields else ""
        last = 0
        for row in table.rows:
            task, name, units = (table.cell(row, each) for each in ("task", "resource", "units"))
            if says_nothing(name) or vocabulary.NOBODY.fullmatch(name.strip()):
                continue
            resource = self._register.by_id.get(name.strip()) or self._register.named(unguard(name))
            resource.is_consumed |= is_consumed(table.cell(row, "type"))
            try:
                amount = (
                    1 if is_blank(units) or resource.is_consumed else self._amount(units, title)
                )
                for at in self._assigned(task, resource, directory, last):
                    if (last := at) not in self._modes.ways:
                        self._findings.note(
                            "ignored the assignments to rows that are no tasks",
                            shown(self._names[at]),
                        )
                    for key, *_ in self._modes.ways.get(at, ()) if amount else ():
                        resource.demands[key] = resource.demands.get(key, 0) + amount
            except InputError as error:
                problem = f"its amount {error}"
                if not isinstance(error, Unreadable):
                    problem = f"{shown(task.strip())} is not the id or name of one task"
                self._findings.refuse(table.grid.place(row.line), problem, "assignments")

    def _assigned(self, task: str, resource: Supply, directory: Directory, last: int) -> list[int]:
        """Where tasks share a name, assignments come in their order, as MS Project lists them."""
        rows = [row for row in directory.sharing(task) if row in self._modes.ways]
        onward = [row for row in rows if row >= last and row not in resource.demands]
        return onward[:1] or [row for row, *_ in directory.read(task)]

    def _from_loads(self, column: Column) -> bool:
        """GanttProject's own column has the shares that its column of names lacks."""
        names, by_id = self._columns.of("resources"), self._register.by_id
        loads = {row: re.findall(r"(\d+):([\d.,]+)", column.cells[row]) for row in self._tasks}
        if any(key not in by_id for pairs in loads.values() for key, _ in pairs) or any(
            other.cells[row].strip() and not loads[row] for other in names for row in self._tasks
        ):
            return False
        for row, pairs in loads.items():
            for key, load in pairs:
                by_id[key].demands[row] = share(f"{load}%", "." if "." in load else ",")
        return True

    def _from_names(self, column: Column, known: set[str], has_amounts: bool) -> bool:
        """False if the column holds only remarks."""
        needs = self._needs_in(column, known)
        if column.rank >= vocabulary.GUESSED_FROM["resources"] and not self._may_bind(needs, known):
            return False
        if column.rank >= vocabulary.GUESSED_FROM["resources"]:
            way = flag("ignore", column.name)
            self._findings.note(f"took {shown(column.name)} as who does the work, unless {way}")
        units = self._columns.one("units")
        for each, rows in needs:
            for group in ([row] for row in rows) if units else [rows]:
                usual = self._units_of(group[0], units) if units and each else 1
                self._add(each, group, usual, has_amounts)
        self._note_others(column)
        if not is_blank(column.supply):
            self._capacities_in(column, known)
        return True

    def _add(self, needs: list[Need], rows: list[int], usual: Exact, has_amounts: bool) -> None:
        for need in needs:
            if need.options:
                options = [self._totals(option, usual) for option in need.options]
                for row in rows:
                    self._choices.setdefault(row, []).append(options)
        for resource, total in self._totals(needs, usual).items():
            demands = resource.demands
            for row in rows if total else ():
                if row not in demands or (has_amounts and total > demands[row]):
                    demands[row] = total

    def _totals(self, needs: Iterable[Need], usual: Exact) -> dict[Supply, Exact]:
        totals: dict[Supply, Exact] = {}
        for name, amount, consumed, options in needs:
            if not options:
                resource = self._register.named(name)
                resource.is_counted |= amount is not None
                resource.is_consumed |= consumed
                totals[resource] = totals.get(resource, 0) + (usual if amount is None else amount)
        return totals

    def _may_bind(self, needs: list[tuple[list[Need], list[int]]], known: set[str]) -> bool:
        """Beside resources with columns of their own, names that are used once are remarks."""
        if any(need.options for each, _ in needs for need in each):
            return True
        names = [folded(need.name) for each, rows in needs for need in each for _ in rows]
        return not self._columns.of(DEMAND) or len({*names} - known) < len(names)

    def _needs_in(self, column: Column, known: set[str]) -> list[tuple[list[Need], list[int]]]:
        """For each distinct cell, what it names and the rows that have it."""
        rows_with: dict[str, list[int]] = {}
        for row in self._tasks:
            rows_with.setdefault(column.cells[row], []).append(row)
        needs, whole = [], whole_names(rows_with.keys(), known)
        if whole:
            self._findings.note("took as one person each, as ';' would part two", shown(min(whole)))
        known = known | set(map(folded, whole))
        for cell, rows in rows_with.items():
            try:
                needs.append((read_needs(cell, known), rows))
                if "/" in cell and len(needs[-1][0]) > len(re.split("[;,]", cell)):
                    self._findings.note("took names parted by '/' as all needed")
            except Unreadable as error:
                problem = f"{shown(column.name)} {error}"
                for row in rows:
                    self._findings.refuse(self._columns.place(row, column), problem, "resources")
        return needs

    def _units_of(self, row: int, units: Column) -> Exact:
        try:
            return 1 if is_blank(units.cells[row]) else self._amount(units.cells[row], units.name)
        except Unreadable as error:
            place = self._columns.place(row, units)
            self._findings.refuse(place, f"{shown(units.name)} {error}", "demands")
            return 1

    def _capacities_in(self, column: Column, known: set[str]) -> None:
        """The row of capacities may list them as tasks list their needs."""
        place = self._columns.table.grid.place(self._columns.supply_line or 0, column.index)
        try:
            for name, amount, *_ in read_needs(column.supply, known):
                self._register.set_capacity(self._register.named(name), amount or 1, place)
        except Unreadable as error:
            self._findings.refuse(place, f"{shown(column.name)} {error}")

    def _join_plurals(self, known: set[str]) -> None:
        """One resource gives "2 fitters" and "1 fitter", but William and Williams are two."""
        by_name = self._register.by_name
        for key, plural in list(by_name.items()):
            stem = key[:-1] if key.endswith("s") else ""
            if plural.is_counted and key not in known and (stem in by_name or stem in known):
                single = self._register.named(plural.name[:-1])
                single.demands |= plural.demands
                self._findings.note(f"took {shown(plural.name)} as {shown(single.name)}")
                self._register.remove(plural)

    def _include_everybody(self, known: set[str]) -> None:
        for key, everybody in list(self._register.by_name.items()):
            if key in known or not vocabulary.EVERYBODY.fullmatch(key):
                continue
            others = [each for each in self._register.all if each.demands and not each.is_column]
            if len(others) > 1:
                self._register.remove(everybody)
                self._findings.note(f"took {shown(everybody.name)} as one of each named resource")
                for resource in others:
                    resource.demands = everybody.demands | resource.demands
