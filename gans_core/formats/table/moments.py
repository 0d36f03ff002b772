"""Release times, pins and deadlines."""

from gans_core.formats.table.clock import Clock
from gans_core.formats.table.columns import CALENDAR, GIVEN, IGNORED, Columns
from gans_core.formats.table.date_cells import is_date
from gans_core.formats.table.entries import Entries
from gans_core.formats.table.findings import Findings, flag
from gans_core.formats.table.grid import says_nothing
from gans_core.formats.table.outline import Outline
from gans_core.formats.table.quantities import Exact, Unreadable, looks_numeric, span
from gans_core.model.errors import shown

NOUNS = {"release": "release", "fixed": "fixed start", "deadline": "deadline"}


def set_aside_due_dates(columns: Columns, clock: Clock, findings: Findings) -> None:
    """Without a start they say nothing; nor does a column that holds no time at all."""
    for column in columns.of("deadline"):
        if column.rank == GIVEN:
            continue
        if clock.almanac.dates is None and any(map(is_date, column.filled())):
            column.role = CALENDAR
            findings.note("ignored the due dates, which need --start DATE", shown(column.name))
        elif not any(_may_be_time(cell, clock) for cell in column.filled()):
            column.role = IGNORED


def _may_be_time(cell: str, clock: Clock) -> bool:
    """With a start, "5 Jan" is surely meant as one, and is refused rather than ignored."""
    if clock.almanac.dates is not None or looks_numeric(cell):
        return any(map(str.isdigit, cell))
    try:
        return span(cell, clock.mark) is not None
    except Unreadable:
        return False


def read_moments(
    role: str,
    columns: Columns,
    entries: Entries,
    outline: Outline,
    clock: Clock,
    findings: Findings,
) -> dict[int, Exact]:
    """By row. A summary's release or deadline holds for every task under it."""
    column, moments = columns.one(role), dict[int, Exact]()
    strictest = min if role == "deadline" else max
    for row, cell in enumerate(column.cells) if column else ():
        if column is None or says_nothing(cell):
            continue
        try:
            time, leaves = clock.moment(cell, role, column.title.unit), outline.under(row)
            if time < 0:
                raise Unreadable("is before the start" if is_date(cell) else "must not be negative")
            if role == "fixed" and len(leaves) > 1:
                raise Unreadable("cannot be kept, as it is a summary; pin one of its tasks")
            moments |= {leaf: strictest(time, moments.get(leaf, time)) for leaf in leaves}
        except Unreadable as error:
            what = f"the {NOUNS[role]} of {shown(entries.names[row])}"
            problem = f"{what} {error}; or use {flag('ignore', column.name)}"
            findings.refuse(columns.place(row, column), problem, f"column {shown(column.name)}")
    return moments
