"""Finds the tables in a file: that of the tasks, and any of resources, links or assignments."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import pairwise

from gans_core.base.errors import InputError, listed, shown
from gans_core.formats.base.text import suggestion
from gans_core.formats.plan.findings import NOWHERE, Findings
from gans_core.formats.table.cells import vocabulary
from gans_core.formats.table.cells.delimited import HEADER_WITHIN
from gans_core.formats.table.cells.grid import Grid, Row, is_blank, letters, unguard
from gans_core.formats.table.cells.quantities import looks_numeric
from gans_core.formats.table.cells.titles import (
    Meaning,
    is_reserved,
    look_up,
    meaning_of,
    read_title,
)
from gans_core.formats.table.columns.options import Options, folded
from gans_core.model.display import counted

# How much a row looks like the header of the tasks.
NO_HEADER, NO_DURATION, NO_NAMES, GUESSED_DURATION, SURE = range(5)
MOST_TITLES = 1100  # that are looked at to tell: the roles, and the most resources


@dataclass
class Table:
    grid: Grid
    header: Row
    rows: list[Row]
    kind: str = "tasks"
    fields: dict[str, int] = field(default_factory=dict)  # of a side table: the column of each

    def title(self, column: int) -> str:
        """For messages and flags."""
        cells = self.header.cells
        title = unguard(cells[column], is_reserved) if column < len(cells) else ""
        return title or f"column {letters(column)}"

    def cell(self, row: Row, name: str) -> str:
        column = self.fields.get(name, len(row.cells))
        return row.cells[column] if column < len(row.cells) else ""

    def unit(self, name: str) -> str | None:
        return read_title(self.title(self.fields[name])).unit if name in self.fields else None


@dataclass
class Layout:
    tasks: Table
    sides: list[Table]

    def of(self, kind: str) -> list[Table]:
        return [table for table in self.sides if table.kind == kind]


def likeness(cells: list[str], options: Options) -> int:
    given = {folded(title): role for title, role in options.columns.items()}
    meanings = [
        Meaning(given[folded(cell)], 0) if folded(cell) in given else meaning_of(cell)
        for cell in cells[:MOST_TITLES]
        if cell
    ]
    roles = {meaning.role for meaning in meanings if meaning}
    ranks = [meaning.rank for meaning in meanings if meaning and meaning.role == "duration"]
    has_names = not roles.isdisjoint({"id", "name", "label", "code"})
    if not ranks and has_names and _has_dates(cells[:MOST_TITLES]):
        return NO_NAMES
    if not ranks or len(meanings) < 2:
        return NO_DURATION if len(meanings) > 1 and has_names else NO_HEADER
    if any(map(looks_numeric, cells[:2])) and not has_names:
        return NO_HEADER  # such as "Duration:, 20" in a block above the table
    is_guess = min(ranks) >= vocabulary.GUESSED_FROM["duration"]
    if has_names:
        return GUESSED_DURATION if is_guess else SURE
    return NO_HEADER if is_guess and len(roles) == 1 else NO_NAMES


def _has_dates(cells: list[str]) -> bool:
    titles = [read_title(cell).words for cell in cells]
    ends = vocabulary.START_DATE, vocabulary.FINISH_DATE
    return all(any(map(end.fullmatch, titles)) for end in ends)


def find_layout(grids: list[Grid], options: Options, findings: Findings) -> Layout:
    grid, first = _sheet_of_tasks(grids, options, findings)
    if hidden := sum(row.line in grid.hidden_lines for row in grid.rows):
        findings.note(f"used {counted(hidden, 'hidden row', 'hidden rows')} with the rest")
    tables = _split(grid, first, findings)
    for other in grids:
        if other.sheet == grid.sheet or not other.rows:
            continue
        is_unwanted = folded(other.sheet or "") in map(folded, options.ignore)
        side = None if is_unwanted else _side_sheet(other, options, findings)
        if side is None:
            findings.note("ignored the sheets", shown(other.sheet))
        else:
            tables.append(side)
    for table in tables[1:]:
        used = {column for name, column in table.fields.items() if name != "detail"}
        for column, cell in enumerate(table.header.cells):
            if cell.strip() and column not in used:
                findings.note(f"ignored in the list of {table.kind}", shown(table.title(column)))
    return Layout(tables[0], tables[1:])


def _header_of(grid: Grid, options: Options) -> tuple[int, int]:
    """The likeness of the best header, and its index."""
    scores = [likeness(row.cells, options) for row in grid.rows[:HEADER_WITHIN]]
    best = max(scores, default=NO_HEADER)
    at = scores.index(best) if scores else 0
    # Of two header rows the second is the more exact: Primavera's first has its internal names.
    if best == SURE and scores[at + 1 : at + 2] == [SURE]:
        has_data = any(map(looks_numeric, grid.rows[at + 1].cells[:4]))
        at += not has_data
    return best, at


def _sheet_of_tasks(grids: list[Grid], options: Options, findings: Findings) -> tuple[Grid, int]:
    names = [grid.sheet for grid in grids if grid.sheet is not None]
    if options.sheet is not None:
        if not names:
            raise InputError("only a workbook has sheets; leave out --sheet")
        grids = [grid for grid in grids if folded(grid.sheet or "") == folded(options.sheet)]
        if not grids:
            hint = suggestion(options.sheet, names) or f"; its sheets are {listed(names)}"
            raise InputError(f"the workbook has no sheet {shown(options.sheet)}{hint}")
    wanted = [grid for grid in grids if folded(grid.sheet or "") not in map(folded, options.ignore)]
    wanted = [grid for grid in wanted if grid.rows and (options.sheet or not grid.hidden)]
    found = [(*_header_of(grid, options), grid) for grid in wanted]
    best = max((score for score, _, _ in found), default=NO_HEADER)
    chosen = [(grid, at) for score, at, grid in found if score == best]
    if len(chosen) > 1 and best > NO_DURATION:  # a plan says more than the list it grew from
        says = [_what_it_says(grid.rows[at].cells) for grid, at in chosen]
        fullest = zip(chosen, says, strict=True)
        chosen = [each for each, own in fullest if not any(own < other for other in says)]
    if not chosen:
        advice = [("sheet", grid.sheet or "") for grid in grids if grid.hidden and grid.rows][:1]
        findings.refuse(NOWHERE, "no visible sheet holds anything", advice=advice)
    elif len(chosen) > 1 and best > NO_DURATION:
        sheets = [grid.sheet or "" for grid, _ in chosen]
        problem = f"the sheets {listed(sheets)} all hold tasks; choose one with --sheet"
        findings.refuse(NOWHERE, problem, advice=[("sheet", sheets[0])])
    if findings.count:
        findings.stop()
    return chosen[0] if best > NO_HEADER else _with_strange_header(chosen[0][0])


def _what_it_says(cells: list[str]) -> set[str]:
    roles = {meaning.role for meaning in map(meaning_of, cells[:MOST_TITLES]) if meaning}
    dates = {"dates"} if _has_dates(cells[:MOST_TITLES]) else set()
    return roles & {"predecessors", "successors", "resources"} | dates


def _with_strange_header(grid: Grid) -> tuple[Grid, int]:
    """The first row that is about as wide as any; but if that has a number, there is no header."""
    widths = [sum(not is_blank(cell) for cell in row.cells) for row in grid.rows[:HEADER_WITHIN]]
    at = next(at for at, width in enumerate(widths) if 3 * width > 2 * max(widths) - 2)
    if not any(map(looks_numeric, grid.rows[at].cells[:3])):
        return grid, at
    return replace(
        grid, rows=[Row(0, [""] * max(len(row.cells) for row in grid.rows)), *grid.rows]
    ), 0


def _split(grid: Grid, first: int, findings: Findings) -> list[Table]:
    """The tasks, and the tables that follow them after empty rows, as GanttProject's does."""
    for row in grid.rows[:first]:
        findings.note("ignored above the header", describe(grid, row))
    tables = [Table(grid, grid.rows[first], [])]
    for above, row in pairwise(grid.rows[first:]):
        is_apart = row.line > above.line + 1 or _is_caption(above)
        side = _side_table(grid, row) if is_apart else None
        if side is not None and likeness(row.cells, Options()) < NO_NAMES:
            tables.append(side)
        elif is_apart and _heads_another_table(row):
            findings.note("ignored the table that begins at", describe(grid, row))
            tables.append(Table(grid, Row(0, []), [], "other"))
        else:
            tables[-1].rows.append(row)
    return tables


def _is_caption(row: Row) -> bool:
    cells = row.cells
    return not (len(cells) > 1 and (cells[1].strip() or "".join(cells[2:]).strip()))


def _heads_another_table(row: Row) -> bool:
    """It begins with a title of ids or names, but is no header of tasks."""
    cells = [cell for cell in row.cells[:MOST_TITLES] if cell.strip()]
    is_titled = len(cells) > 1 and meaning_of(cells[0]) in (Meaning("id", 0), Meaning("name", 0))
    is_wordy = is_titled and not any(map(str.isdigit, "".join(cells)))
    return is_wordy and likeness(cells, Options()) < NO_NAMES


def _side_sheet(grid: Grid, options: Options, findings: Findings) -> Table | None:
    if _header_of(grid, options)[0] > GUESSED_DURATION:
        return None
    is_of_resources = bool(vocabulary.RESOURCE_SHEET.fullmatch((grid.sheet or "").strip()))
    early = [_side_table(grid, row, is_of_resources) for row in grid.rows[:HEADER_WITHIN]]
    for at, (table, below) in enumerate(pairwise([*early, None])):
        if table and not (below and below.kind == table.kind and len(below.fields) > 1):
            table.rows = grid.rows[at + 1 :]
            for above in grid.rows[:at]:
                findings.note("ignored above the header", describe(grid, above))
            return table
    if is_of_resources and all(looks_numeric("".join(row.cells[1:])) for row in grid.rows):
        return Table(grid, Row(0, []), grid.rows, "resources", {"name": 0, "capacity": 1})
    return None


def _side_table(grid: Grid, header: Row, is_of_resources: bool = False) -> Table | None:
    cells = header.cells[:MOST_TITLES]
    if sum(bool(cell.strip()) for cell in cells) < 2 or any(map(looks_numeric, cells)):
        return None
    for kind, titles in vocabulary.SIDE_TITLES.items():
        fields = dict(_fields(cells, titles))
        needs = vocabulary.SIDE_NEEDS[kind][: 1 if is_of_resources and kind == "resources" else 2]
        if all(fields.keys() & set(choices) for choices in needs):
            return Table(grid, header, [], kind, fields)
    return None


def _fields(cells: list[str], titles: dict[str, tuple[str, ...]]) -> Iterator[tuple[str, int]]:
    """Each field and its column, the surest last."""
    meanings = [(look_up(cell, titles), column) for column, cell in enumerate(cells) if cell]
    known = sorted((meaning.rank, column, meaning.role) for meaning, column in meanings if meaning)
    return ((role, column) for _, column, role in reversed(known))


def describe(grid: Grid, row: Row) -> str:
    """A row, by its place and its first words."""
    text = next((cell.strip() for cell in row.cells if cell.strip(" \0")), "")
    return f"{grid.place(row.line)} ({shown(text[:30])})"
