"""Takes the rows of capacities and of budgets out of the table of tasks."""

import re
from dataclasses import replace

from gans_core.formats.plan.findings import Findings
from gans_core.formats.table.cells import vocabulary
from gans_core.formats.table.cells.date_cells import is_date
from gans_core.formats.table.cells.grid import is_blank, says_nothing
from gans_core.formats.table.cells.quantities import looks_numeric
from gans_core.formats.table.cells.titles import read_title
from gans_core.formats.table.columns.columns import GIVEN, UNKNOWN, Columns, date_columns


def _rows_called(columns: Columns, title: re.Pattern[str]) -> list[int]:
    """And that have no duration, or no date where there are no durations."""
    durations = columns.of("duration") or (date_columns(columns) or ())[:1]
    best = min((column.rank for column in durations), default=0)
    durations = [column for column in durations if column.rank == best]
    labels = [*columns.of("id", "name", "label", "code"), columns.all[0]]
    return [
        i
        for i in sorted({i for d in durations for i, cell in enumerate(d.cells) if is_blank(cell)})
        if any(title.fullmatch(read_title(c.cells[i]).words) for c in labels)
    ]


def take_capacity_row(columns: Columns, findings: Findings) -> Columns:
    found = _rows_called(columns, vocabulary.CAPACITY_ROW)
    for i in found[1:]:
        findings.refuse(columns.place(i), f"{columns.place(found[0])} gave the capacities already")
    if not found:
        return columns
    supplied = [replace(column, supply=column.cells[found[0]]) for column in columns.all]
    return replace(columns, all=supplied, supply_line=columns.rows[found[0]].line).without(found)


def take_budget_row(columns: Columns, findings: Findings) -> Columns:
    """A row "Budget" that has no number of its own may be a heading, or a summary."""
    found, may_cost = _rows_called(columns, vocabulary.BUDGET_ROW), columns.of(UNKNOWN)
    if found and columns.rows[found[0]].line - 1 == columns.supply_line:
        may_cost = columns.all[1:]  # beside the capacities it is no task, so any title will do
    may_cost = [
        column
        for column in {*may_cost, *columns.of("duration", "resources")}
        if column.role == UNKNOWN
        or not (column.rank == GIVEN or vocabulary.GUARDED_TITLES.fullmatch(column.name))
    ]
    found = [i for i in found if any(_is_money(column.cells[i]) for column in may_cost)]
    for i in found[1:]:
        findings.refuse(columns.place(i), f"{columns.place(found[0])} gave the budgets already")
    if not found:
        return columns
    funded = {
        column: replace(column, budget=cell)
        for column in may_cost
        if any(map(str.isdigit, cell := column.cells[found[0]])) and not says_nothing(cell)
    }
    return replace(columns.swapping(funded), budget_line=columns.rows[found[0]].line).without(found)


def _is_money(cell: str) -> bool:
    return looks_numeric(vocabulary.CURRENCY.sub("", cell)) and not is_date(cell)
