"""What links refer to: ids or names, another column, or the numbers of rows from 1 or from 0."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from gans_core.base.errors import shown
from gans_core.formats.plan.findings import Findings
from gans_core.formats.table.cells import vocabulary
from gans_core.formats.table.cells.grid import says_nothing
from gans_core.formats.table.columns.columns import (
    GIVEN,
    IGNORED,
    UNKNOWN,
    Column,
    Columns,
    is_unique,
)
from gans_core.formats.table.tasks.checking import CHECKED, Stated, doubts_of
from gans_core.formats.table.tasks.directory import Directory
from gans_core.formats.table.tasks.entries import LINKS, Entries, keys_in
from gans_core.formats.table.tasks.links import LinkReader
from gans_core.formats.table.tasks.outline import find_outline
from gans_core.formats.table.tasks.time_unit import TimeUnit

_ZERO = re.compile(r"(^|[,;\[ ])0(\.0)?(?![.,]?\d)")


class Numbering(NamedTuple):
    way: str  # one of LINKS_BY
    keys: list[str]
    column: Column | None = None  # where it is not that of the ids


def choose_numbering(
    columns: Columns,
    entries: Entries,
    stated: Stated,
    time_unit: TimeUnit,
    links_by: str | None,
    findings: Findings,
) -> tuple[Columns, Entries, Directory]:
    """The first, unless the file agrees far better with another."""
    first = columns.of_rows(range(min(CHECKED, len(columns.rows))))
    cells = sum(not says_nothing(cell) for column in first.of(*LINKS) for cell in column.cells)

    zeros = 0 if any(entries.ids) else _count_zeros(first)

    def judge(numbering: Numbering) -> tuple[int, int, Directory]:
        """The cells that it cannot read, and the weight of the doubts about the rest."""
        directory, trial = (
            Directory(columns, [numbering.keys, entries.names], time_unit.mark),
            Findings(),
        )
        links = LinkReader(first, directory, time_unit, trial).read([], may_be_remarks=False)[1]
        own = entries.of_rows(range(len(first.rows)))._replace(ids=numbering.keys[:CHECKED])
        outline = find_outline(first, own, directory, stated, links, Findings())[1]
        inside = [link for link in links if max(link[:2]) < len(first.rows)]
        unread = trial.count + zeros * ("0" not in numbering.keys[:CHECKED])
        return unread, doubts_of(stated, inside, outline, may_sum=False).weight(), directory

    others = (
        each for each in _numberings(columns, entries, links_by) if links_by in (None, each.way)
    )
    best = usual = next(others, Numbering("id", entries.ids))
    unread, weight, directory = judge(best)
    for other in others if cells and (unread or weight) else ():
        if other.column and other.column.role == "name" and not unread:
            continue  # names are known beside any numbering
        verdict = judge(other)
        # Beside ids, a link that names none is more likely a slip than the number of a row.
        needed = cells // 2 + 1 if other.way != "id" and any(entries.ids) and best is usual else 1
        is_fuller = verdict[0] < unread >= needed and 2 * verdict[0] <= cells
        if is_fuller or (verdict[0] == unread and 2 * verdict[1] < weight):
            best, (unread, weight, directory) = other, verdict
        elif (
            best.column
            and other.column
            and verdict[:2] == (0, weight)
            and _differ(first, directory, verdict[2])
        ):
            both = f"{shown(best.column.name)} or to {shown(other.column.name)}"
            problem = f"the links may refer to {both}; say which with --column"
            findings.refuse(columns.header_place, problem, advice=best.column.advice("id"))
    if best.column is not None:
        findings.note(f"took {shown(best.column.name)} as the ids, because the links refer to it")
        columns = columns.casting(columns.of("id"), IGNORED)
        columns = columns.casting([best.column] * (best.column.role in ("spare", UNKNOWN)), "id")
    elif best.way != "id" and not links_by:
        counts = f"from {int(best.way == 'row')} under the header"
        findings.note(
            f"took the numbers in links as those of the rows, {counts}; --links-by changes that"
        )
    keeps_ids = best.way != "id" and any(entries.ids)
    return columns, entries if keeps_ids else entries._replace(ids=best.keys), directory


def _differ(columns: Columns, one: Directory, another: Directory) -> bool:
    cells = {cell for column in columns.of(*LINKS) for cell in column.filled}
    return any(one.read(cell) != another.read(cell) for cell in cells)


def _numberings(columns: Columns, entries: Entries, links_by: str | None) -> Iterator[Numbering]:
    """The likeliest first."""
    ids = columns.one("id")
    # MS Project's links count rows, and never its unique ids, unless their title says so.
    by_unique = any(vocabulary.UNIQUE_ID.match(column.title.words) for column in columns.of(*LINKS))
    is_unique_id = (
        ids and ids.rank != GIVEN and vocabulary.UNIQUE_ID.match(ids.title.words) and not by_unique
    )
    if not is_unique_id:
        yield Numbering("id", entries.ids)
    if ids is not None and ids.rank == GIVEN and not links_by:
        return
    for column in columns.of("spare", "code", "outline", "name", UNKNOWN):
        if (
            (column.role != UNKNOWN or column.is_strange())
            and not is_unique_id
            and is_unique(column.cells)
        ):
            yield Numbering("id", keys_in(column.cells), column)
    lines = _row_numbers(columns)
    has_numbers = any(c.holds(re.compile(r"\d").search, 1e-9) for c in columns.of(*LINKS))
    for way in ("row0", "row") if _count_zeros(columns) else ("row", "row0"):
        keys = [str(line - (way == "row0")) for line in lines]
        if keys == entries.ids and not links_by:
            return
        if keys and has_numbers:
            yield Numbering(way, keys)
    if is_unique_id:
        yield Numbering("id", entries.ids)


def _count_zeros(columns: Columns) -> int:
    """A 0 is a row, and not "none", where other cells say that by being empty."""
    lists = [c.cells[:CHECKED] for c in columns.of(*LINKS) if any(map(says_nothing, c.cells[:9]))]
    return sum(bool(_ZERO.search(cell)) for cells in lists for cell in cells)


def _row_numbers(columns: Columns) -> list[int]:
    """As Smartsheet and MS Project count, with empty rows. None if people might count otherwise."""
    lines = [row.line for row in columns.rows]
    if not lines or (columns.supply_line or lines[-1]) < lines[-1]:
        return []
    if columns.table.grid.sheet is not None or lines[-1] - lines[0] < len(lines):
        return [line - lines[0] + 1 for line in lines]
    numbers, count, next_line = [], 0, lines[0]
    for row in columns.rows:
        count += 1 + max(0, row.line - next_line)
        next_line = row.line + 1 + sum(cell.count("\n") for cell in row.cells)
        numbers.append(count)
    return numbers
