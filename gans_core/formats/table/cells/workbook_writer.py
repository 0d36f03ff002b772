"""Rows of cells as an `.xlsx` workbook."""

import io
import re
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from gans_core.base.errors import InputError, shown
from gans_core.formats.table.cells.grid import letters, unguard
from gans_core.formats.table.cells.titles import is_reserved
from gans_core.model.time.timescale import number_text

LONGEST_TEXT = 32_767
WIDEST = 50  # characters


def render_workbook(title: str, rows: Sequence[Sequence[object]]) -> bytes:
    """The rows are as for CSV: text that needs it comes after an apostrophe."""
    from openpyxl import Workbook
    from openpyxl.styles import Font

    book = Workbook()
    sheet = book.worksheets[0]
    sheet.title, sheet.freeze_panes = title, "A2"
    for line, row in enumerate(rows, start=1):
        for column, value in enumerate(row, start=1):
            if value != "":
                _fill(sheet.cell(line, column), value)
    for column, cells in enumerate(zip(*rows[:200], strict=True)):
        longest = max(len(str(cell)) for cell in cells)
        sheet.column_dimensions[letters(column)].width = min(WIDEST, longest + 3)
        sheet.cell(1, column + 1).font = Font(bold=True)
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def _fill(cell: Any, value: object) -> None:
    if isinstance(value, Fraction):
        is_exact = Fraction(f"{float(value):.15g}") == value
        value = float(value) if is_exact else number_text(value)
    if not isinstance(value, str):
        cell.value = value  # a date gets the format yyyy-mm-dd
        return
    text = unguard(value, is_reserved) if value.startswith("'") else value
    # XML cannot hold control characters; workbooks spell them as _x001B_.
    spelt = re.sub(r"[\0-\x08\x0b-\x1f]|_(?=x[0-9A-F]{4})", lambda c: f"_x{ord(c[0]):04X}_", text)
    if len(spelt) > LONGEST_TEXT or re.search("[\ufffe\uffff]", spelt):
        raise InputError(f"no cell of a workbook can hold {shown(text)}; use .csv or .json")
    cell.value = spelt
    cell.data_type, cell.number_format = "s", "@"  # never a formula, also after editing
    if text != value:
        cell.quotePrefix = True  # a workbook's own apostrophe
