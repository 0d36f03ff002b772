"""Release times, pins, deadlines and due dates, and what has really happened."""

import re
from collections.abc import Iterator
from functools import cache, partial
from typing import Any

from gans_core.base.errors import InputError, shown
from gans_core.formats.plan.findings import Findings
from gans_core.formats.plan.record import Limit, Link, Outline
from gans_core.formats.table.cells.date_cells import is_date
from gans_core.formats.table.cells.grid import says_nothing
from gans_core.formats.table.cells.quantities import Unreadable, looks_numeric, share, span, whole
from gans_core.formats.table.columns.columns import CALENDAR, GIVEN, IGNORED, PROGRESS, Columns
from gans_core.formats.table.tasks.checking import spans_of
from gans_core.formats.table.tasks.entries import Entries
from gans_core.formats.table.tasks.time_unit import TimeUnit
from gans_core.model.data import Progress

NOUNS = {
    "release": "release",
    "fixed": "fixed start",
    "deadline": "deadline",
    "due_date": "due date",
}


def set_aside_due_dates(columns: Columns, time_unit: TimeUnit, findings: Findings) -> Columns:
    """Without a start they say nothing; nor does a column that holds no time at all."""
    for column in columns.of("deadline", "due_date"):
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
    columns: Columns,
    entries: Entries,
    time_unit: TimeUnit,
    links: list[Link],
    outline: Outline,
    has_soft_deadlines: bool,
    findings: Findings,
) -> Iterator[Limit]:
    @cache
    def spans() -> list[tuple[float, float]] | None:
        lengths = [0 if isinstance(n, Unreadable) else float(n or 0) for n in entries.durations]
        return spans_of(lengths, links, outline)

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
                is_day_of_milestone = (
                    column.role == "fixed" and not entries.durations[row] and is_date(cell)
                )
                if is_day_of_milestone and (known := spans()) and known[row][0] > time:
                    time = time_unit.moment(cell, "deadline")  # so the evening of that day
                    yield Limit(row, "deadline", time, place)
                is_soft = has_soft_deadlines and column.role == "deadline"
                yield Limit(row, "due_date" if is_soft else column.role, time, place)
            except Unreadable as error:
                what = f"the {NOUNS[column.role]} of {shown(entries.names[row])}"
                advice = error.advice or column.advice(IGNORED) * (
                    not column.holds(lambda c: re.search(r"\d", c), 0.5)
                )
                findings.refuse(place(), f"{what} {error}", f"column {shown(column.name)}", advice)


def read_weights(columns: Columns, findings: Findings) -> dict[int, int]:
    weights, column = dict[int, int](), columns.one("weight")
    for row, cell in enumerate(column.cells if column else ()):
        try:
            weights |= {} if says_nothing(cell) else {row: whole(cell, "the weight")}
        except InputError as error:
            findings.refuse(columns.place(row, column), str(error), "weights")
    return weights


def read_progress(columns: Columns, time_unit: TimeUnit, findings: Findings) -> dict[int, Progress]:
    """It binds only in replanning, so what cannot be read is refused only then."""
    found: dict[int, dict[str, Any]] = {}
    for column in columns.of(*PROGRESS):
        # Without "%" in the cells, 1 is all of it only where none is more.
        is_share = column.holds(lambda cell: re.fullmatch(r"0?[.,]\d+|[01]([.,]0*)?", cell), 1)
        values: dict[str, tuple[str, Any]] = {}
        for cell in (cell for cell in {*column.cells} if re.search(r"\d", cell)):
            try:
                if column.role == "done":
                    value = share(cell if is_share or "%" in cell else f"{cell}%", time_unit.mark)
                elif column.role == "remaining":
                    value = time_unit.time(cell, column.title.unit)
                else:
                    value = time_unit.moment(cell, column.role, column.title.unit)
                values[cell] = column.role.removeprefix("actual_"), max(0, value)
            except Unreadable as error:
                values[cell] = "fault", f"{shown(column.name)} {error}"
        for row, cell in enumerate(column.cells):
            if cell in values and values[cell] != ("done", 0):
                key, value = values[cell]
                found.setdefault(row, {})[key] = (
                    f"{columns.place(row, column)}: {value}" if key == "fault" else value
                )
        findings.note("kept for replanning with --as-of, and else ignored", shown(column.name))
    return {row: Progress(**own) for row, own in found.items()}
