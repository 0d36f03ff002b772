"""Release times, pins and deadlines."""

from collections.abc import Iterator
from functools import partial

from gans_core.base.errors import shown
from gans_core.formats.plan.findings import Findings, flag
from gans_core.formats.plan.record import Limit
from gans_core.formats.table.cells.date_cells import is_date
from gans_core.formats.table.cells.grid import says_nothing
from gans_core.formats.table.cells.quantities import Unreadable, looks_numeric, span
from gans_core.formats.table.columns.columns import CALENDAR, GIVEN, IGNORED, Columns
from gans_core.formats.table.tasks.entries import Entries
from gans_core.formats.table.tasks.time_unit import TimeUnit

NOUNS = {"release": "release", "fixed": "fixed start", "deadline": "deadline"}


def set_aside_due_dates(columns: Columns, time_unit: TimeUnit, findings: Findings) -> Columns:
    """Without a start they say nothing; nor does a column that holds no time at all."""
    for column in columns.of("deadline"):
        if column.rank == GIVEN:
            continue
        if time_unit.working_days.dates is None and any(map(is_date, column.filled)):
            columns = columns.casting([column], CALENDAR)
            findings.note("ignored the due dates, which need --start DATE", shown(column.name))
        elif not any(_may_be_time(cell, time_unit) for cell in column.filled):
            columns = columns.casting([column], IGNORED)
    return columns


def _may_be_time(cell: str, time_unit: TimeUnit) -> bool:
    """With a start, "5 Jan" is surely meant as one, and is refused rather than ignored."""
    if time_unit.working_days.dates is not None or looks_numeric(cell):
        return any(map(str.isdigit, cell))
    try:
        return span(cell, time_unit.mark) is not None
    except Unreadable:
        return False


def read_limits(
    columns: Columns, entries: Entries, time_unit: TimeUnit, findings: Findings
) -> Iterator[Limit]:
    for column in filter(None, map(columns.one, NOUNS)):
        for row, cell in enumerate(column.cells):
            if says_nothing(cell):
                continue
            place = partial(columns.place, row, column)
            try:
                time = time_unit.moment(cell, column.role, column.title.unit)
                if time < 0:
                    raise Unreadable(
                        "is before the start" if is_date(cell) else "must not be negative"
                    )
                yield Limit(row, column.role, time, place)
            except Unreadable as error:
                what = f"the {NOUNS[column.role]} of {shown(entries.names[row])}"
                problem = f"{what} {error}; or use {flag('ignore', column.name)}"
                findings.refuse(place(), problem, f"column {shown(column.name)}")
