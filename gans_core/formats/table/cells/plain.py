"""A CSV file with a known header and no more to it, such as a table of best-known makespans."""

from collections.abc import Callable

from gans_core.base.errors import InputError, shown
from gans_core.formats.table.cells.delimited import HEADER_WITHIN, read_grid
from gans_core.formats.table.cells.grid import Grid, Row
from gans_core.formats.table.cells.titles import read_title

IsHeader = Callable[[list[str]], bool]


def titles_of(cells: list[str]) -> list[str]:
    return [read_title(cell).words for cell in cells]


def read_plain(text: str, is_header: IsHeader) -> list[Row] | None:
    """The first row whose titles pass `is_header`, and those under it, all as wide."""
    return under_header(read_grid(text, lambda cells: is_header(titles_of(cells))), is_header)


def under_header(grid: Grid, is_header: IsHeader) -> list[Row] | None:
    early = enumerate(grid.rows[:HEADER_WITHIN])
    first = next((at for at, row in early if is_header(titles_of(row.cells))), None)
    if first is None:
        return None
    width, rows = len(grid.rows[first].cells), grid.rows[first:]
    for line, cells in rows if grid.separator else ():
        if any(map(str.strip, cells[width:])):
            raise InputError(
                f"line {line} has {len(cells)} cells, but the header has {width}; "
                f"a cell that holds {shown(grid.separator)} needs quotes"
            )
    return [Row(line, cells[:width] + [""] * (width - len(cells))) for line, cells in rows]
