"""The table of tasks, column by column."""

from collections import Counter
from dataclasses import dataclass, field

from gans_core.formats.plan.findings import Place, flag
from gans_core.formats.table.cells import vocabulary
from gans_core.formats.table.cells.date_cells import is_date
from gans_core.formats.table.cells.grid import Row, is_blank, says_nothing
from gans_core.formats.table.cells.quantities import looks_numeric
from gans_core.formats.table.cells.titles import Title
from gans_core.formats.table.columns.layout import Table

GIVEN = -1  # the rank of a role that the user gave
# Beside the vocabulary's roles: a column of one resource's demands; one that is known to be of no
# use; one that nothing is known about; one of costs; and one of dates, told of elsewhere.
DEMAND, IGNORED, UNKNOWN, COST, CALENDAR = "demand", "ignored", "unknown", "cost", "calendar"
LISTS = ("predecessors", "successors", "resources")
Aside = tuple[list[Row], list[list[str]]]  # rows, and their cells in each column


@dataclass(eq=False)
class Column:
    index: int
    name: str  # its title, or its letter
    title: Title
    role: str = UNKNOWN
    rank: int = 0
    cells: list[str] = field(default_factory=list)  # one for each row
    supply: str = ""  # its cell in the row of capacities
    budget: str = ""  # and in that of budgets
    _filled: tuple[list[str], set[str]] | None = None  # and the cells that it is of

    def filled(self) -> set[str]:
        if self._filled is None or self._filled[0] is not self.cells:
            self._filled = self.cells, {c.strip() for c in set(self.cells) if not says_nothing(c)}
        return self._filled[1]

    def holds_numbers(self) -> bool:
        counts = {cell: n for cell, n in Counter(self.cells).items() if not is_blank(cell)}
        numeric = sum(n for cell, n in counts.items() if looks_numeric(cell))
        return 2 * numeric >= sum(counts.values()) > 0

    def ways_out(self, role: str) -> str:
        return f"{flag('column', f'{self.name}={role}')}, or {flag('ignore', self.name)}"


@dataclass
class Columns:
    table: Table
    all: list[Column]
    rows: list[Row]
    supply_line: int | None = None  # of the row of capacities
    budget_line: int | None = None

    def of(self, *roles: str) -> list[Column]:
        return [column for column in self.all if column.role in roles]

    def one(self, role: str) -> Column | None:
        return min(self.of(role), key=lambda column: column.rank, default=None)

    def cells(self, role: str) -> list[str]:
        column = self.one(role)
        return column.cells if column else [""] * len(self.rows)

    def place(self, row: int, *columns: Column | None) -> Place:
        given = [column for column in columns if column is not None]
        where = self.table.grid.place(self.rows[row].line, given[0].index if given else None)
        return Place(where, tuple([column.name for column in given]))

    @property
    def header_place(self) -> str:
        return self.table.grid.place(self.table.header.line)

    def keep(self, rows: list[int]) -> None:
        if len(rows) < len(self.rows):
            self.rows = [self.rows[i] for i in rows]
            for column in self.all:
                column.cells = [column.cells[i] for i in rows]

    def set_aside(self, rows: list[int]) -> Aside:
        aside = [self.rows[i] for i in rows], [[c.cells[i] for i in rows] for c in self.all]
        if rows:
            self.keep(sorted(set(range(len(self.rows))).difference(rows)))
        return aside

    def append(self, aside: Aside) -> None:
        self.rows = self.rows + aside[0]
        for column, cells in zip(self.all, aside[1], strict=True) if aside[0] else ():
            column.cells = column.cells + cells


def date_columns(columns: Columns) -> tuple[Column, Column] | None:
    """Those of the start and finish dates."""
    usable = [column for column in columns.all if (column.role, column.rank) != (IGNORED, GIVEN)]
    starts, finishes = (
        [c for c in usable if title.fullmatch(c.title.words) and any(map(is_date, c.filled()))]
        for title in (vocabulary.START_DATE, vocabulary.FINISH_DATE)
    )
    return (starts[0], finishes[0]) if starts and finishes else None


def is_unique(cells: list[str]) -> bool:
    filled = [cell.strip() for cell in cells if cell.strip()]
    return len(set(filled)) == len(filled) and 2 * len(filled) > len(cells)
