"""The columns that have a number in the row of budgets, and what each mode costs."""

from collections.abc import Mapping
from typing import Any

from gans_core.base import limits
from gans_core.base.errors import shown
from gans_core.formats.plan.exact import Exact
from gans_core.formats.plan.findings import Findings
from gans_core.formats.table.cells import vocabulary
from gans_core.formats.table.cells.grid import says_nothing
from gans_core.formats.table.cells.quantities import Unreadable, decimal_mark, number
from gans_core.formats.table.columns.options import folded
from gans_core.formats.table.resources.register import Supply
from gans_core.formats.table.tasks.mode_rows import Modes


def read_budgets(
    modes: Modes, given: Mapping[str, Any], findings: Findings
) -> tuple[list[Supply], dict[str, Any]]:
    """Also returns the capacities `given` that are not for a budget."""
    (columns, names, _), given, grid = modes, dict(given), modes.columns.table.grid
    budgets, rows = [], modes.rows()
    for column in (column for column in columns.all if column.budget):
        cells = [_bare(cell) for cell in [*column.cells, column.budget]]
        mark, budget = decimal_mark(cells, grid.separator), Supply(column.name, is_column=True)
        for key in [
            key for key in given if folded(key) == folded(column.name) and not column.supply
        ]:
            cells[-1] = str(given.pop(key))
        for row in [*rows, -1]:
            try:
                amount = _amount(cells[row], mark)
            except Unreadable as error:
                what = f"the cost of {shown(names[row])} for" if row >= 0 else "the budget"
                line = columns.rows[row].line if row >= 0 else columns.budget_line
                place = grid.place(line or 0, column.index)
                findings.refuse(place, f"{what} {shown(column.name)} {error}", "costs")
                continue
            if row < 0:
                budget.steps = [(0, amount)]
            elif amount:
                budget.demands[row] = amount
        budgets.append(budget)
        limits.check_count(len(budgets), limits.BUDGETS, "budgets")
    return budgets, given


def _bare(cell: str) -> str:
    return type(cell)(vocabulary.CURRENCY.sub("", cell).strip())


def _amount(cell: str, mark: str | None) -> Exact:
    amount = 0 if says_nothing(cell) else number(cell, mark)
    if amount < 0:
        raise Unreadable("must not be negative")
    return amount
