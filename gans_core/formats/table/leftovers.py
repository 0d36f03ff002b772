"""The columns that have no role: each is named as ignored, or refused if it might matter."""

import re
from collections import Counter
from difflib import get_close_matches

from gans_core.base.errors import listed, shown
from gans_core.formats.plan.findings import Advice, Findings
from gans_core.formats.table.cells import vocabulary
from gans_core.formats.table.cells.grid import UNSAVED, is_blank
from gans_core.formats.table.cells.quantities import looks_numeric, share
from gans_core.formats.table.cells.titles import meaning_of
from gans_core.formats.table.columns.columns import IGNORED, UNKNOWN, Column, Columns
from gans_core.formats.table.columns.recognising import direction_of
from gans_core.formats.table.tasks.entries import fault
from gans_core.model.time.timescale import number_text

LEAST_CHART = 3  # columns


def judge_leftovers(columns: Columns, findings: Findings) -> None:
    chart = _drawn_chart(columns)
    if chart:
        ends = f"{shown(chart[0].name)} to {shown(chart[-1].name)}"
        findings.note(f"ignored the chart drawn in the {len(chart)} columns {ends}")
    in_chart, numeric = set(chart), []
    for column in (c for c in columns.of(IGNORED, UNKNOWN, "spare") if c not in in_chart):
        is_unknown = column.role == UNKNOWN and not _is_bookkeeping(column) and column.filled
        if is_unknown and (doubt := _doubt(columns, column)):
            findings.refuse(columns.header_place, doubt[0], advice=column.advice(doubt[1]))
        elif is_unknown and column.holds(_may_be_demand):
            # Where a column names who does the work, other numbers are seldom demands.
            if columns.of("resources") and _advice_for(columns, column)[0][0] == "ignore":
                findings.note("ignored the numbers that have no --capacity", shown(column.name))
            else:
                numeric.append(column)
        elif is_unknown and _may_name_people(column):
            way = "use --column TITLE=resources for one that says who does the work"
            findings.note(f"ignored the columns ({way})", shown(column.name))
        else:
            findings.note("ignored the columns", shown(column.name))
    if numeric:
        _refuse_amounts(columns, numeric, findings)


def _drawn_chart(columns: Columns) -> list[Column]:
    """Many columns titled by dates. Small numbers under small numbers are more likely demands."""
    unknown = columns.of(UNKNOWN)
    titles = Counter(column.name for column in unknown)  # weekdays repeat, in any language
    dated = [c for c in unknown if vocabulary.CHART_TITLE.fullmatch(c.name) or titles[c.name] > 2]
    may_be_demands = all(len(column.name) <= 3 for column in dated) and any(
        column.holds_numbers() and (len(column.filled) > 1 or len(dated) < 2 * LEAST_CHART)
        for column in dated
    )
    if len(dated) < LEAST_CHART or may_be_demands:
        return []
    # A month's title may stand over the columns of all its days.
    untitled = [c for c in unknown if not c.title.words and c.index > dated[0].index]
    return sorted({*dated, *untitled}, key=lambda column: column.index)


def _is_bookkeeping(column: Column) -> bool:
    is_margin = column.index == 0 and not column.title.words  # row numbers, as pandas writes
    return is_margin or (meaning_of(column.name) is None and not column.is_strange())


def _doubt(columns: Columns, column: Column) -> tuple[str, str] | None:
    """Why it may matter, and the role that it likely has."""
    name = shown(column.name)
    if UNSAVED in column.cells:
        return fault(UNSAVED, column.name), IGNORED
    for known in get_close_matches(column.title.words, vocabulary.SPELLINGS, n=1, cutoff=0.75):
        role = vocabulary.SPELLINGS[known]
        if not columns.of(role) and not (role == "resources" and column.holds_numbers()):
            return f"the column {name} is unknown; did you mean {shown(role)}?", role
    if not column.holds_numbers() and (direction := direction_of(columns, column)):
        role = "successors" if direction > 0 else "predecessors"
        return f"the column {name} names activities, perhaps as {role}", role
    return None


def _may_be_demand(cell: str) -> bool:
    """A small whole number, a share or a tick. A column that says "no" is answering a question."""
    return bool(
        re.fullmatch(r"\d{1,3}([.,]0+)?|0?[.,]\d\d?|[\d.,]+%", cell)
        or vocabulary.YES.fullmatch(cell)
    )


def _may_name_people(column: Column) -> bool:
    filled = column.filled
    repeats = sum(cell.strip() in filled for cell in column.cells) > len(filled)
    return repeats and all(len(cell) <= 60 and not cell[0].isdigit() for cell in filled)


def _refuse_amounts(columns: Columns, numeric: list[Column], findings: Findings) -> None:
    first, names = numeric[0], [column.name for column in numeric]
    row = next(row for row, cell in enumerate(first.cells) if not is_blank(cell))
    what = f"column {shown(names[0])} holds numbers but has"
    if len(names) > 1:
        what = f"columns {listed(names, len(names))} hold numbers but have"
    if not any(column.holds_numbers() for column in numeric):
        what = what.replace("numbers but", "marks but")
    where = f"on line {columns.supply_line}" if columns.supply_line else "in a row named 'capacity'"
    findings.refuse(
        columns.place(row, first),
        f"the {what} no capacity; for a resource, give one {where} or with --capacity; "
        "otherwise use --ignore",
        advice=[each for column in numeric for each in _advice_for(columns, column)],
    )


def _advice_for(columns: Columns, column: Column) -> list[Advice]:
    """Where it looks like a resource, the least capacity that will do."""
    cells = [
        c.strip() for c, n in zip(column.cells, columns.cells("duration"), strict=True) if n.strip()
    ]
    is_sparse = (
        {"", "0"} & {*cells}
        and cells != sorted(cells)
        and "100" not in cells
        and "%" not in column.name
        and not vocabulary.GROUPING.search(column.title.words)
    )
    words = column.title.words
    is_called_so = vocabulary.RESOURCE_TITLE.search(words) or vocabulary.TRADE.search(words)
    if not (
        columns.supply_line or is_sparse or is_called_so or column.holds(vocabulary.YES.fullmatch)
    ):
        return column.advice(IGNORED)
    most = max(
        (share(cell) for cell in column.filled if looks_numeric(cell) and _may_be_demand(cell)),
        default=1,
    )
    return [("capacity", f"{column.name}={number_text(most)}")]
