"""Cells from an `.xlsx` workbook."""

import datetime
import io
import re
import warnings
import zipfile
from bisect import bisect_left, bisect_right
from typing import IO, Any
from xml.parsers import expat

from gans_core.base import limits
from gans_core.base.errors import InputError, shown
from gans_core.formats.table.cells.grid import UNSAVED, Grid, Numeral, Row, guard
from gans_core.formats.table.cells.quantities import unit_named
from gans_core.formats.table.cells.titles import is_reserved

MAGIC = b"PK\x03\x04"
INDENT = "  "


def read_grids(data: bytes) -> list[Grid]:
    """One for each sheet."""
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            _check_archive(archive)
            # Some writers save 0 for every formula, and ask Excel to calculate on opening.
            is_stale = re.search(rb'fullCalcOnLoad="(1|true)"', archive.read("xl/workbook.xml"))
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions that it skips
            book = openpyxl.load_workbook(
                io.BytesIO(data), read_only=True, data_only=True, keep_links=False
            )
            return [_read_sheet(sheet, bool(is_stale)) for sheet in book.worksheets]
    except (InputError, MemoryError):
        raise
    except Exception as error:  # damage shows as errors of zip, zlib, XML or openpyxl's own types
        cause = shown(error)
        raise InputError(f"this zip archive or workbook is cut off or damaged ({cause})") from None


def _check_archive(archive: zipfile.ZipFile) -> None:
    names = archive.namelist()
    if "content.xml" in names:
        raise InputError("this is an OpenDocument file (.ods): save it as .xlsx or CSV")
    if "xl/workbook.bin" in names:
        raise InputError("this is a binary workbook (.xlsb): save it as .xlsx or CSV")
    if "xl/workbook.xml" not in names:
        raise InputError("this is a zip archive and no workbook: unpack it, or use `gans bench`")
    # No member unpacks to more than it declares: zipfile stops there.
    size = sum(part.file_size for part in archive.infolist() if "/media/" not in part.filename)
    if size > limits.FILE_BYTES:
        raise InputError(
            f"the workbook unpacks to {size >> 20:,} MB, past the limit of "
            f"{limits.FILE_BYTES >> 20} MB: save only the sheet of tasks, or save it as CSV"
        )


class _Markup:
    """What openpyxl's streaming reader leaves out: merged cells, groups of rows, and formulas.

    Its full reader has them, but makes an object of every cell in a merged range, however large.
    """

    def __init__(self, source: IO[bytes]) -> None:
        self.merged: list[str] = []
        self.groups: dict[int, int] = {}
        self.hidden: set[int] = set()
        self.formulas: dict[tuple[int, int], bool] = {}  # (line, column): its result is text
        self._line, self._column, self._cell = 0, 0, {"": ""}
        parser = expat.ParserCreate()
        parser.StartElementHandler = self._meet
        parser.EntityDeclHandler = self._refuse_entity
        with source:
            parser.ParseFile(source)

    def _meet(self, tag: str, attributes: dict[str, str]) -> None:
        tag = tag.rpartition(":")[2]
        if tag == "c":
            self._column, self._cell = self._column + 1, attributes
        elif tag == "row":
            self._line, self._column = int(attributes.get("r", self._line + 1)), 0
            if self._line > limits.SHEET_ROWS:
                raise ValueError(f"a sheet claims to have a row {self._line}")
            if attributes.get("hidden") in ("1", "true"):
                self.hidden.add(self._line)
            if int(attributes.get("outlineLevel", 0)):
                self.groups[self._line] = int(attributes["outlineLevel"])
        elif tag == "f" and self._cell:
            from openpyxl.utils import coordinate_to_tuple

            name = self._cell.get("r")
            line, column = coordinate_to_tuple(name) if name else (self._line, self._column)
            self.formulas[line, column - 1] = self._cell.get("t") == "str"
            self._cell = {}
        elif tag == "mergeCell":
            self.merged.append(attributes["ref"])

    def _refuse_entity(self, *_: object) -> None:
        raise ValueError("a sheet declares XML entities")


def _read_sheet(sheet: Any, is_stale: bool) -> Grid:
    markup = _Markup(sheet._get_source())
    sheet.reset_dimensions()  # they are often wrong
    lines: dict[int, list[str]] = {}
    count = 0
    for line, cells in enumerate(sheet.iter_rows(), start=1):
        count += len(cells)
        limits.check_count(count, limits.SHEET_CELLS, f"cells on the sheet {shown(sheet.title)}")
        texts = ["" if cell.value is None else _text_of(cell) for cell in cells]
        if any(map(str.strip, texts)):
            lines[line] = texts
    _mark_unsaved(lines, markup, is_stale)
    rows = [Row(line, lines[line]) for line in sorted(lines)]
    grid = Grid(rows, sheet.title, hidden=sheet.sheet_state != "visible", groups=markup.groups)
    grid.hidden_lines = markup.hidden
    _repeat_merged(grid, markup.merged)
    return grid


def _mark_unsaved(lines: dict[int, list[str]], markup: _Markup, is_stale: bool) -> None:
    def saved(line: int, column: int) -> str:
        return "".join(lines.get(line, [])[column : column + 1])

    all_zero = is_stale and all(saved(*cell) in ("", "0") for cell in markup.formulas)
    for (line, column), is_text in markup.formulas.items():
        if all_zero or not (is_text or saved(line, column)):
            _put(lines.setdefault(line, []), column, UNSAVED)


def _repeat_merged(grid: Grid, ranges: list[str]) -> None:
    """A value merged down over several rows holds for each."""
    from openpyxl.utils import range_boundaries

    lines = [row.line for row in grid.rows]
    for name in ranges:
        left, top, right, bottom = (bound or 1 for bound in range_boundaries(name))
        rows = grid.rows[bisect_left(lines, top) : bisect_right(lines, bottom)]
        if rows and rows[0].line == top and left <= len(rows[0].cells):
            for row in rows if right > left else ():
                grid.spreads.setdefault(row.line, []).append((left - 1, right - 1))
            for row in rows[1:]:
                if (row.line, left - 1) in grid.repeats:
                    raise ValueError(f"merged cells overlap at {name}")
                _put(row.cells, left - 1, rows[0].cells[left - 1])
                grid.repeats.add((row.line, left - 1))


def _put(cells: list[str], column: int, text: str) -> None:
    cells.extend([""] * (column + 1 - len(cells)))
    cells[column] = text


def _text_of(cell: Any) -> str:
    """What the cell shows, in full precision."""
    value = cell.value
    if isinstance(value, str):
        if "_x" in value:
            value = re.sub("_x(00[015][0-9A-F])_", lambda m: chr(int(m[1], 16) or 32), value)
        if not cell.has_style:
            return str(value)
        if cell.style_array.quotePrefix:
            return guard(value, is_reserved)
        return INDENT * int(cell.alignment.indent) + str(value)
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        return _number_text(value, cell.number_format if cell.has_style else "")
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    return str(value).removesuffix(" 00:00:00")


def _number_text(value: float, style: str) -> str:
    texts = re.findall(r'"([^"]*)"|\\(.)', style.partition(";")[0])
    literal = "".join(map("".join, texts)).strip()
    if "%" in style and not literal:
        return Numeral(f"{100 * value:.15g}%")
    # A spreadsheet keeps 15 digits; any more are the noise of its arithmetic.
    digits = str(value) if isinstance(value, int) else f"{value:.15g}"
    return Numeral(f"{digits} {literal}" if value and unit_named(literal) else digits)
