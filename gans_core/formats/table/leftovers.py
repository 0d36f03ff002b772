"""The columns that have no role: each is named as ignored, or refused if it might matter."""

from difflib import get_close_matches

from gans_core.base.errors import InputError, listed, shown
from gans_core.formats.plan.findings import Findings, flag
from gans_core.formats.table.cells import vocabulary
from gans_core.formats.table.cells.grid import UNSAVED, is_blank
from gans_core.formats.table.cells.quantities import looks_numeric
from gans_core.formats.table.cells.titles import meaning_of
from gans_core.formats.table.columns.columns import IGNORED, UNKNOWN, Column, Columns
from gans_core.formats.table.tasks.directory import Directory
from gans_core.formats.table.tasks.entries import fault

LEAST_CHART = 3  # columns
SAMPLE = 200  # cells by which a column is judged


def judge_leftovers(columns: Columns, directory: Directory, findings: Findings) -> None:
    chart = _drawn_chart(columns)
    if chart:
        ends = f"{shown(chart[0].name)} to {shown(chart[-1].name)}"
        findings.note(f"ignored the chart drawn in the {len(chart)} columns {ends}")
    in_chart, numeric = set(chart), []
    for column in columns.of(IGNORED, UNKNOWN, "spare"):
        if column in in_chart:
            continue
        is_unknown = column.role == UNKNOWN and not _is_bookkeeping(column) and column.filled
        # "Phase" may well name a summary, but "Tasks to complete first" is more than its one word.
        is_wordy = column.role == UNKNOWN and " " in column.title.words
        if (is_unknown or (is_wordy and _names_other_rows(column, directory))) and (
            problem := _doubt(columns, column, directory)
        ):
            findings.refuse(columns.header_place, problem)
        elif is_unknown and _holds_amounts(column):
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
    dated = [column for column in unknown if vocabulary.CHART_TITLE.fullmatch(column.name)]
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
    is_known = meaning_of(column.name) is None and vocabulary.BOOKKEEPING.search(column.title.words)
    return is_margin or bool(is_known)


def _doubt(columns: Columns, column: Column, directory: Directory) -> str | None:
    name = shown(column.name)
    if UNSAVED in column.cells:
        return fault(UNSAVED, column.name)
    for known in get_close_matches(column.title.words, vocabulary.SPELLINGS, n=1, cutoff=0.75):
        role = vocabulary.SPELLINGS[known]
        if not columns.of(role) and not (role == "resources" and column.holds_numbers()):
            way = column.ways_out(role)
            return f"the column {name} is unknown; did you mean {shown(role)}? Use {way}"
    if _names_other_rows(column, directory):
        later = flag("column", f"{column.name}=successors")
        return f"the column {name} names activities; use {later}, {column.ways_out('predecessors')}"
    return None


def _names_other_rows(column: Column, directory: Directory) -> bool:
    if column.holds_numbers():
        return False
    filled = column.filled
    rows = [row for row, cell in enumerate(column.cells) if cell.strip() in filled]
    rows = rows[:: len(rows) // SAMPLE + 1]
    count = 0
    for row in rows:
        try:
            count += any(other != row for other, _, _ in directory.read(column.cells[row]))
        except InputError:
            continue
    return 2 * count > len(rows)


def _holds_amounts(column: Column) -> bool:
    """Numbers, or ticks. A column that also says "no" is answering a question."""
    cells = {cell.strip() for cell in column.cells if not is_blank(cell)}
    return column.holds_numbers() or all(
        vocabulary.YES.fullmatch(cell) or looks_numeric(cell) for cell in cells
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
    capacities = " ".join(flag("capacity", f"{name}=N") for name in names)
    ignores = " ".join(flag("ignore", name) for name in names)
    roles = "" if columns.of("predecessors") else "; for links, use --column TITLE=predecessors"
    findings.refuse(
        columns.place(row, first),
        f"the {what} no capacity; for a resource, give one {where} or with {capacities}{roles}; "
        f"otherwise use {ignores}",
    )
