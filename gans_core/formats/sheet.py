"""CSV as people and spreadsheets save it: dialects, headers, numbers, and text that stays text."""

import csv
import io
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from gans_core.model import limits
from gans_core.model.errors import InputError, shown

SEPARATORS = ",;\t|"
HEADER_WITHIN = 50  # rows


class Row(NamedTuple):
    line: int
    cells: list[str]  # as they stand, padded to the width of the header


class Sheet(NamedTuple):
    header: Row
    rows: Iterator[Row]  # without the empty ones


def title_of(cell: str) -> str:
    """A header cell without its case, spacing, or a unit in brackets."""
    title = " ".join(cell[:200].casefold().replace("_", " ").split())
    return re.sub(r" ?[(\[].*[)\]]$|[:*]$", "", title)


def find_sheet(text: str, is_header: Callable[[list[str]], bool]) -> Sheet | None:
    """The rows under the first whose titles pass `is_header`, with any separator."""
    declared = re.match(r'\s*"?sep=(.)"?[^\S\r\n]*(?=[\r\n])', text[:100], re.IGNORECASE)
    for separator in declared[1] if declared and declared[1] not in '"\r' else SEPARATORS:
        try:
            for row in islice(_rows(text[:1_000_000], separator), HEADER_WITHIN):
                if is_header([title_of(cell) for cell in row.cells]):
                    return Sheet(row, _body(text, separator, row))
        except InputError:
            continue
    return None


def _rows(text: str, separator: str) -> Iterator[Row]:
    # The limit is the process's, and a cell of predecessors or starts can be long.
    csv.field_size_limit(max(csv.field_size_limit(), limits.FILE_BYTES))
    exhausted = False

    def lines() -> Iterator[str]:
        nonlocal exhausted
        yield from io.StringIO(text, newline="")
        exhausted = True

    reader = csv.reader(lines(), delimiter=separator, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            if exhausted:
                raise InputError(f"line {line}: a quote is never closed; is the file cut off?")
            if any(map(str.strip, cells)):
                yield Row(line, cells)
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"line {line}: {error}") from None


def _body(text: str, separator: str, header: Row) -> Iterator[Row]:
    width = len(header.cells)
    titled = max(i for i, cell in enumerate(header.cells, start=1) if cell.strip())
    short_line, others_are_whole = 0, True
    for line, cells in _rows(text, separator):
        if line <= header.line:
            continue
        if any(map(str.strip, cells[width:])):
            raise InputError(
                f"line {line} has {len(cells)} cells, but the header has {width}; "
                f"a cell that holds {shown(separator)} needs quotes"
            )
        others_are_whole &= not short_line
        short_line = line if len(cells) < titled else 0
        if short_line and others_are_whole and _is_last(text, separator, cells):
            raise InputError(f"line {line}: the file is cut off: its last row lacks cells")
        yield Row(line, cells[:width] + [""] * (width - len(cells)))


def _is_last(text: str, separator: str, cells: list[str]) -> bool:
    """Whether these cells are the file's last line, and that has no line end."""
    last_line = text[max(text.rfind("\n"), text.rfind("\r")) + 1 :]
    return any(row.cells == cells for row in _rows(last_line, separator))


def is_blank(cell: str) -> bool:
    return cell.strip() in ("", "-", "–", "—")


def looks_numeric(cell: str) -> bool:
    return re.fullmatch(r"[+-]?[0-9][0-9.,\s]*", cell.strip()) is not None


def number(cell: str, what: str) -> int:
    """A whole number, with any decimal mark or grouping that leaves no doubt."""
    word = cell.strip()
    if word.isascii() and word.isdigit() and len(word) < 30:
        return int(word)
    word = word.replace("−", "-").removeprefix("'")
    if re.fullmatch(r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}", word):
        raise InputError(
            f"{what} is {shown(word)}, where the mark may be decimal or part thousands; "
            "write it without the mark"
        )
    found = re.fullmatch(
        r"([+-]?(?:[0-9]{1,29}|[0-9]{1,3}([,.'\s])[0-9]{3}(?:\2[0-9]{3}){0,8}))(?:(?!\2)[.,]0*)?",
        word,
    )
    if found is None:
        raise InputError(f"{what} must be a whole number, not {shown(word)}")
    return int(re.sub(r"[^0-9-]", "", found[1]))


def _needs_guard(text: str, is_reserved: Callable[[str], bool]) -> bool:
    bare = text.lstrip("'")
    return bare != bare.strip() or bare.startswith(("=", "+", "-", "@")) or is_reserved(bare)


def guard(text: str, is_reserved: Callable[[str], bool] = lambda _: False) -> str:
    """An apostrophe keeps a spreadsheet from running a formula, and us from trimming spaces."""
    return f"'{text}" if _needs_guard(text, is_reserved) else text


def unguard(cell: str, is_reserved: Callable[[str], bool] = lambda _: False) -> str:
    if cell.startswith("'") and _needs_guard(cell, is_reserved):
        return cell[1:]
    return cell.strip()


def render_row(cells: Sequence[object]) -> str:
    line = io.StringIO()
    # Told of both line ends, the writer quotes a cell that holds either.
    csv.writer(line, lineterminator="\r\n").writerow(cells)
    return line.getvalue().removesuffix("\r\n") + "\n"


def render_rows(rows: Iterable[Sequence[object]]) -> str:
    text = "".join(map(render_row, rows))
    return text if text.isascii() else f"\ufeff{text}"  # without the mark Excel assumes a code page
