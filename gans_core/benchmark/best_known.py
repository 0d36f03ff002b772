"""Tables of best-known makespans: PSPLIB's `hrs` and `opt` files, or a CSV."""

import re
from pathlib import PurePath

from gans_core.base.errors import InputError
from gans_core.formats import READABLE
from gans_core.formats.base.files import FilePath, about, read_bytes
from gans_core.formats.base.text import decode_text
from gans_core.formats.table.cells.grid import Row, is_blank, unguard
from gans_core.formats.table.cells.plain import read_plain, titles_of
from gans_core.formats.table.cells.quantities import whole

NAME_TITLES = ("instance", "name")
VALUE_TITLES = ("best known", "best", "upper bound", "ub", "optimum", "makespan")


def read_best_known(path: FilePath) -> dict[str, int]:
    """By instance name, in lower case."""
    data = read_bytes(path)
    with about(path):
        text = decode_text(data)
        if re.search(r"(?im)^\s*par\w*\s+inst\w*\s+makespan", text[:10_000]):
            return _read_psplib(text, PurePath(path).name)
        rows = read_plain(
            text, lambda titles: all({*titles} & {*known} for known in (NAME_TITLES, VALUE_TITLES))
        )
        if rows is None:
            raise InputError(
                "this is neither a PSPLIB hrs or opt table nor a CSV with the columns "
                "'instance' and 'best_known'"
            )
        return _read_csv(rows)


def _read_psplib(text: str, file_name: str) -> dict[str, int]:
    named = re.search(r"(?i)(?:Instance Set\s*:\s*|solutionlist\s+\S*?)(j\d+)", text[:2000])
    named = named or re.match(r"(?i)(j\d+)", file_name)
    if named is None:
        raise InputError("the table does not say which set it is for; name it like j60hrs.sm")
    rows = re.findall(r"(?m)^[ \t]*(\d+)[ \t]+(\d+)[ \t]+(\d{1,18})\b", text)
    return {f"{named[1].lower()}{group}_{index}": int(value) for group, index, value in rows}


def _read_csv(rows: list[Row]) -> dict[str, int]:
    titles = titles_of(rows[0].cells)
    name_column, value_column = (
        next(titles.index(title) for title in known if title in titles)
        for known in (NAME_TITLES, VALUE_TITLES)
    )
    best: dict[str, int] = {}
    for line, cells in rows[1:]:
        name = unguard(cells[name_column]).lower()
        if PurePath(name).suffix in READABLE:
            name = PurePath(name).stem
        if not is_blank(cells[value_column]) and cells[value_column].strip() != "infeasible":
            value = whole(cells[value_column], f"line {line}: the best known makespan")
            best[name] = min(value, best.get(name, value))
    return best
