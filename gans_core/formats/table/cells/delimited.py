"""CSV as people and spreadsheets save it."""

import csv
import io
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import chain, islice

from gans_core.base import limits
from gans_core.base.errors import InputError
from gans_core.formats.table.cells.grid import Grid, Row
from gans_core.model.time.timescale import number_text

SEPARATORS = ",;\t|"
HEADER_WITHIN = 50  # rows

# Says how much a row looks like the header that is sought: 0 for not at all.
Likeness = Callable[[list[str]], int]


def find_separator(text: str, likeness: Likeness) -> tuple[str, int]:
    """The separator under which an early row looks most like a header, and how much."""
    declared = re.match(r'\s*"?sep=(.)"?[^\S\r\n]*(?=[\r\n])', text[:100], re.IGNORECASE)
    separators = declared[1] if declared and declared[1] not in '"\r' else SEPARATORS
    best = dict.fromkeys(separators, (0, 0))  # and where none does, the most rows that it parts
    for separator in separators:
        with suppress(InputError):
            for row in islice(_rows(text[:1_000_000], separator, skips_spaces=True), HEADER_WITHIN):
                score, parted = best[separator]
                best[separator] = max(score, likeness(row.cells)), parted + (len(row.cells) > 1)
    chosen = max(best, key=lambda each: (best[each][0], 0 if best[each][0] else best[each][1]))
    return chosen, best[chosen][0]


def read_grid(text: str, likeness: Likeness) -> Grid:
    separator, _ = find_separator(text, likeness)
    limits.check_count(text.count(separator) + text.count("\n"), limits.SHEET_CELLS, "cells")
    # Spaces before a cell may be its indentation, and are kept unless they hide a quote.
    rows = None
    with suppress(InputError):
        rows = list(_rows(text, separator, skips_spaces=False))
    if rows is None or (
        f"{separator} " in text
        and ' "' in text
        and any(re.match(' +"', cell) for row in rows for cell in row.cells)
    ):
        rows = list(_rows(text, separator, skips_spaces=True))
    if rows and re.fullmatch(r"(?i)sep=.?", "".join(rows[0].cells).strip()):
        del rows[0]
    return Grid(rows, separator=separator, ends_in_mid_line=not text.endswith(("\r", "\n")))


def _rows(text: str, separator: str, skips_spaces: bool) -> Iterator[Row]:
    # The limit is the process's, and a cell of predecessors or starts can be long.
    csv.field_size_limit(max(csv.field_size_limit(), limits.FILE_BYTES))
    exhausted = False

    def end() -> Iterator[str]:
        nonlocal exhausted
        exhausted = True
        yield from ()

    lines = chain(io.StringIO(text, newline=""), end())
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=skips_spaces)
    line = 1
    try:
        for cells in reader:
            if exhausted:
                raise InputError(f"line {line}: a quote is never closed; is the file cut off?")
            if (cells and cells[0].strip()) or "".join(cells).strip():
                yield Row(line, cells)
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"line {line}: {error}") from None


def render_row(cells: Sequence[object]) -> str:
    line = io.StringIO()
    # Told of both line ends, the writer quotes a cell that holds either.
    csv.writer(line, lineterminator="\r\n").writerow(
        [number_text(cell) if isinstance(cell, Fraction) else cell for cell in cells]
    )
    return line.getvalue().removesuffix("\r\n") + "\n"


def render_rows(rows: Iterable[Sequence[object]]) -> str:
    text = "".join(map(render_row, rows))
    return text if text.isascii() else f"\ufeff{text}"  # without the mark Excel assumes a code page
