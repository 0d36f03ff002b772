"""The table of tasks, column by column."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from copy import copy
from dataclasses import dataclass, replace
from functools import cached_property

from gans_core.formats.plan.findings import Advice, Place
from gans_core.formats.table.cells import vocabulary
from gans_core.formats.table.cells.date_cells import is_date
from gans_core.formats.table.cells.grid import Row, is_blank, says_nothing
from gans_core.formats.table.cells.quantities import looks_numeric
from gans_core.formats.table.cells.titles import Title, meaning_of
from gans_core.formats.table.columns.layout import Table

GIVEN, BY_CELLS = -1, 9  # the ranks of a role that the user gave, and of one that cells show
# Beside the vocabulary's roles: a column of one resource's demands; one that is known to be of no
# use; one that nothing is known about; one of costs; and one of dates, told of elsewhere.
DEMAND, IGNORED, UNKNOWN, COST, CALENDAR = "demand", "ignored", "unknown", "cost", "calendar"
SAMPLE = 500  # rows by which a column is judged
PROGRESS = ("actual_start", "actual_finish", "remaining", "done")
LISTS = ("predecessors", "successors", "resources")


@dataclass(frozen=True, eq=False)
class Column:
    index: int
    name: str  # its title, or its letter
    title: Title
    role: str
    rank: int
    cells: list[str]  # one for each row
    supply: str = ""  # its cell in the row of capacities
    budget: str = ""  # and in that of budgets

    @cached_property
    def filled(self) -> set[str]:
        return {cell.strip() for cell in set(self.cells) if not says_nothing(cell)}

    def cast(self, role: str) -> "Column":
        other = copy(self)  # which keeps what is cached
        vars(other)["role"] = role
        return other

    def holds(self, is_so: Callable[[str], object], share: float = 0.9) -> bool:
        """Whether this share of its first filled cells is so."""
        cells = [cell.strip() for cell in self.cells[:SAMPLE] if not is_blank(cell)]
        cells = cells or sorted(self.filled)[:SAMPLE]
        return sum(map(bool, map(is_so, cells))) >= share * len(cells) > 0

    def holds_numbers(self) -> bool:
        return self.holds(looks_numeric, 0.5)

    def is_strange(self) -> bool:
        """Its title says nothing."""
        words = self.title.words
        is_known = vocabulary.BOOKKEEPING.search(words) and not vocabulary.TRADE.search(words)
        return not (meaning_of(self.name) or is_known)

    def advice(self, role: str) -> list[Advice]:
        return [("ignore", self.name) if role == IGNORED else ("column", f"{self.name}={role}")]


@dataclass(frozen=True)
class Columns:
    """A step that learns something about them returns new ones."""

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

    def within_projects(self, keys: Sequence[str]) -> list[str]:
        """Keys that tell rows apart, where each project of a portfolio may use the same ones."""
        if not self.one("project"):
            return list(keys)
        numbers: dict[str, int] = {}
        owners = (numbers.setdefault(name, len(numbers)) for name in self.cells("project"))
        return [key and f"{owner}:{key}" for owner, key in zip(owners, keys, strict=False)]

    def place(self, row: int, *columns: Column | None) -> Place:
        given = [column for column in columns if column is not None]
        where = self.table.grid.place(self.rows[row].line, given[0].index if given else None)
        return where._replace(titles=tuple(column.name for column in given))

    @property
    def header_place(self) -> Place:
        return self.table.grid.place(self.table.header.line)

    def swapping(self, new: Mapping[Column, Column]) -> "Columns":
        return replace(self, all=[new.get(column, column) for column in self.all])

    def casting(self, columns: Iterable[Column], role: str) -> "Columns":
        return self.swapping({column: column.cast(role) for column in columns})

    def of_rows(self, rows: Sequence[int]) -> "Columns":
        columns = [replace(c, cells=[c.cells[row] for row in rows]) for c in self.all]
        return replace(self, all=columns, rows=[self.rows[row] for row in rows])

    def without(self, rows: Collection[int]) -> "Columns":
        return self.of_rows(sorted(set(range(len(self.rows))).difference(rows))) if rows else self


def date_columns(
    columns: Columns, is_so: Callable[[str], bool] = is_date
) -> tuple[Column, Column] | None:
    """Those of the start and finish dates."""
    usable = [column for column in columns.all if (column.role, column.rank) != (IGNORED, GIVEN)]
    starts, finishes = (
        [c for c in usable if title.fullmatch(c.title.words) and any(map(is_so, c.filled))]
        for title in (vocabulary.START_DATE, vocabulary.FINISH_DATE)
    )
    if starts and finishes:
        return starts[0], min(finishes, key=lambda column: column.role == "deadline")
    strange = [c for c in usable if c.role == UNKNOWN and c.is_strange() and c.holds(is_date)]
    return (strange[0], strange[1]) if len(strange) == 2 else None


def is_unique(cells: list[str]) -> bool:
    filled = [cell.strip() for cell in cells if cell.strip()]
    return len(set(filled)) == len(filled) and 2 * len(filled) > len(cells)
