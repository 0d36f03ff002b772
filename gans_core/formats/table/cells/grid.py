"""Cells as text, whatever file they came from."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

from gans_core.base.errors import shown
from gans_core.formats.plan.findings import Place
from gans_core.formats.table.cells.vocabulary import BLANKS, NOTHING

UNSAVED = "\0"  # stands for a formula that was never calculated; no text holds it


class Numeral(str):
    """A cell that a workbook holds as a number, so that its point is surely a decimal one."""

    __slots__ = ()


class Row(NamedTuple):
    line: int
    cells: list[str]  # as they stand, with any indentation


@dataclass
class Grid:
    """One CSV file, or one sheet of a workbook. It has no empty rows."""

    rows: list[Row]
    sheet: str | None = None
    hidden: bool = False
    separator: str | None = None
    counts_items: bool = False  # of JSON lists, in place of lines
    ends_in_mid_line: bool = False
    groups: dict[int, int] = field(default_factory=dict)  # by line: how deeply it is grouped
    # (line, column) of each cell that is merged with the one above, and repeats it.
    repeats: set[tuple[int, int]] = field(default_factory=set)
    # By line: the first and last column of each merge across.
    spreads: dict[int, list[tuple[int, int]]] = field(default_factory=dict)
    hidden_lines: set[int] = field(default_factory=set)

    def place(self, line: int, column: int | None = None) -> Place:
        if self.sheet is None:
            return Place(f"{'item' if self.counts_items else 'line'} {line}", line)
        where = f"row {line}" if column is None else f"cell {letters(column)}{line}"
        return Place(f"sheet {shown(self.sheet)}, {where}", line)


def letters(column: int) -> str:
    """A spreadsheet's name for a column counted from 0."""
    return (letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def is_blank(cell: str) -> bool:
    return cell.strip() in BLANKS


def says_nothing(cell: str) -> bool:
    """Blank, or one of the usual words for "none"."""
    return not cell or NOTHING.fullmatch(cell.strip()) is not None


def _needs_guard(text: str, is_reserved: Callable[[str], object]) -> bool:
    bare = text.lstrip("'")
    return bare != bare.strip() or bare.startswith(("=", "+", "-", "@")) or bool(is_reserved(bare))


def guard(text: str, is_reserved: Callable[[str], object] = lambda _: False) -> str:
    """An apostrophe keeps a spreadsheet from running a formula, and us from trimming spaces."""
    return f"'{text}" if _needs_guard(text, is_reserved) else text


def unguard(cell: str, is_reserved: Callable[[str], object] = lambda _: False) -> str:
    if cell.startswith("'") and _needs_guard(cell, is_reserved):
        return cell[1:]
    return cell.strip()
