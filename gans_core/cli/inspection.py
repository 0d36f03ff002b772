"""`gans inspect`: how each sheet, column and row of a table was read, and why."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from gans_core.base.errors import InputError
from gans_core.formats.plan.building import project_of
from gans_core.formats.plan.findings import Findings
from gans_core.formats.table.cells.grid import Grid, letters
from gans_core.formats.table.cells.titles import meaning_of
from gans_core.formats.table.columns.columns import (
    BY_CELLS,
    CALENDAR,
    COST,
    DEMAND,
    GIVEN,
    IGNORED,
    UNKNOWN,
    Column,
)
from gans_core.formats.table.columns.estimate_columns import ESTIMATES
from gans_core.formats.table.columns.layout import Layout
from gans_core.formats.table.columns.options import Options
from gans_core.formats.table.reader import Reading, read_table
from gans_core.model.display import as_text
from gans_core.model.time.timescale import number_text

ROLES = {
    IGNORED: "ignored",
    UNKNOWN: "ignored",
    "spare": "ignored",
    CALENDAR: "dates",
    DEMAND: "a resource",
    COST: "a budget",
}


def describe_reading(grids: list[Grid], options: Options) -> Iterator[str]:
    """It goes as far as the reading did, and ends with the notes and what is refused."""
    findings = Findings()
    try:
        reading = read_table(grids, options, findings)
        if grids[0].sheet is not None:
            yield _table(["sheet", "holds"], _sheets(grids, reading.layout))
        yield _table(["column", "title", "role", "why"], map(_column, reading.columns.all))
        yield _table(["row", "id", "name", "read as", "duration", "after", "needs"], _rows(reading))
        yield "\n".join(f"note: {note}" for note in findings.notes())
        yield repr(project_of(reading.plan, findings)).strip("<>")
    except InputError as error:
        yield "\n".join(f"refused: {line}" for line in str(error).split("\n"))


def _table(titles: list[str], rows: Iterable[list[str]]) -> str:
    lines = [[cell if len(cell) <= 40 else f"{cell[:37]}..." for cell in row] for row in rows]
    return as_text("", titles, lines, len(lines))


def _sheets(grids: list[Grid], layout: Layout) -> Iterator[list[str]]:
    for grid in grids:
        kinds = [
            table.kind for table in (layout.tasks, *layout.sides) if table.grid.sheet == grid.sheet
        ]
        yield [
            grid.sheet or "",
            ", ".join(kinds) or ("ignored: it is hidden" if grid.hidden else "ignored"),
        ]


def _column(column: Column) -> list[str]:
    why = "its title"
    if column.rank == GIVEN:
        why = "a flag"
    elif column.role in (DEMAND, COST):
        why = "it has a capacity"
    elif ROLES.get(column.role) == "ignored":
        why = "it binds nothing" if column.filled else "it is empty"
    elif column.role not in ESTIMATES and (column.rank == BY_CELLS or not meaning_of(column.name)):
        why = "its cells"
    return [letters(column.index), column.name, ROLES.get(column.role, column.role), why]


def _rows(reading: Reading) -> Iterator[list[str]]:
    layout, columns, plan = reading
    befores, needs = defaultdict(list), defaultdict(list)
    for link in plan.links:
        lag = f"{'<=' if link.is_maximal else '+' * (link.lag > 0)}{number_text(link.lag)}"
        terms = (
            f" {link.kind}{lag}"
            if link.lag or link.is_maximal
            else f" {link.kind}".removesuffix(" FS")
        )
        befores[link.after].append(plan.tasks[link.before].name + terms)
    for resource in plan.resources:
        for key, amount in resource.demands.items():
            needs[key].append(resource.name + f"[{number_text(amount)}]" * (amount != 1))
    described: dict[int, list[list[str]]] = defaultdict(list)
    for j, task in enumerate(plan.tasks):
        if not task.ways:
            under = len(plan.outline.under(j))
            what = f"summary of {under}" if j in plan.outline.children else "ignored"
            described[columns.rows[j].line].append([task.id, task.name, what, "", "", ""])
        for way in task.ways:
            what = "mode" if task.ways[1:] else "task" if way.duration else "milestone"
            cells = [number_text(way.duration), "; ".join(befores[j]), "; ".join(needs[way.key])]
            described[columns.rows[way.key].line].append([task.id, task.name, what, *cells])
    others = {
        layout.tasks.header.line: "header",
        columns.supply_line: "capacities",
        columns.budget_line: "budgets",
    }
    others |= {
        row.line: f"list of {side.kind}"
        for side in layout.sides
        if side.grid is layout.tasks.grid
        for row in [side.header, *side.rows]
    }
    for line, cells in (row for row in layout.tasks.grid.rows if row.line):
        first = next((cell.strip() for cell in cells if cell.strip()), "")
        for entry in described.get(line) or [["", first, others.get(line, "ignored"), "", "", ""]]:
            yield [str(line), *entry]
