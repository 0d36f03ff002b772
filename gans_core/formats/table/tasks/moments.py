"""Release times, pins and deadlines."""

from gans_core.base.errors import shown
from gans_core.formats.plan.findings import Findings, flag
from gans_core.formats.table.cells.date_cells import is_date
from gans_core.formats.table.cells.grid import says_nothing
from gans_core.formats.table.cells.quantities import Exact, Unreadable, looks_numeric, span
from gans_core.formats.table.columns.columns import CALENDAR, GIVEN, IGNORED, Columns
from gans_core.formats.table.tasks.entries import Entries
from gans_core.formats.table.tasks.outline import Outline
from gans_core.formats.table.tasks.time_unit import TimeUnit

NOUNS = {"release": "release", "fixed": "fixed start", "deadline": "deadline"}


def set_aside_due_dates(columns: Columns, time_unit: TimeUnit, findings: Findings) -> None:
    """Without a start they say nothing; nor does a column that holds no time at all."""
    for column in columns.of("deadline"):
        if column.rank == GIVEN:
            continue
        if time_unit.working_days.dates is None and any(map(is_date, column.filled())):
            column.role = CALENDAR
            findings.note("ignored the due dates, which need --start DATE", shown(column.name))
        elif not any(_may_be_time(cell, time_unit) for cell in column.filled()):
            column.role = IGNORED


def _may_be_time(cell: str, time_unit: TimeUnit) -> bool:
    """With a start, "5 Jan" is surely meant as one, and is refused rather than ignored."""
    if time_unit.working_days.dates is not None or looks_numeric(cell):
        return any(map(str.isdigit, cell))
    try:
        return span(cell, time_unit.mark) is not None
    except Unreadable:
        return False


def read_moments(
    role: str,
    columns: Columns,
    entries: Entries,
    outline: Outline,
    time_unit: TimeUnit,
    findings: Findings,
) -> dict[int, Exact]:
    """By row. A summary's release or deadline holds for every task under it."""
    column, moments = columns.one(role), dict[int, Exact]()
    strictest = min if role == "deadline" else max
    for row, cell in enumerate(column.cells) if column else ():
        if column is None or says_nothing(cell):
            continue
        try:
            time, leaves = time_unit.moment(cell, role, column.title.unit), outline.under(row)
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
