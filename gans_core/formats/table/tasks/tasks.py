"""Tells the tasks from the summaries and headings."""

from collections import Counter

from gans_core.base import limits
from gans_core.base.errors import shown
from gans_core.formats.plan.exact import Exact
from gans_core.formats.plan.findings import Findings
from gans_core.formats.plan.record import Link, Outline
from gans_core.formats.table.cells import vocabulary
from gans_core.formats.table.cells.grid import is_blank, says_nothing
from gans_core.formats.table.cells.quantities import Unreadable
from gans_core.formats.table.columns.columns import DEMAND, IGNORED, Columns
from gans_core.formats.table.columns.layout import describe
from gans_core.formats.table.tasks.entries import Entries


def find_tasks(
    columns: Columns, entries: Entries, outline: Outline, links: list[Link], findings: Findings
) -> tuple[Columns, dict[int, Exact]]:
    """The rows that are tasks, with their durations."""
    linked = {link.before for link in links} | {link.after for link in links}
    inactive = _inactive_rows(columns)
    headings, column = _Headings(columns, entries), columns.one("duration")
    tasks: dict[int, Exact] = {}
    for row, (name, length) in enumerate(zip(entries.names, entries.durations, strict=True)):
        if row in outline.children:
            findings.note("took as summaries of the tasks under them", shown(name))
        elif row in inactive:
            findings.note("left out as inactive, or made milestones where linked", shown(name))
            tasks |= {row: 0} if row in linked else {}
        elif not (name or length) or (length is None and row not in linked and row in headings):
            findings.note("ignored the rows", describe(columns.table.grid, columns.rows[row]))
        else:
            tasks[row] = 0
            if column and name and length is None:
                findings.note("took as taking no time, as they have no duration", shown(name))
            elif column and (problem := duration_problem(name, length)):
                findings.refuse(columns.place(row, column), problem, "durations")
            elif length is not None and not isinstance(length, Unreadable):
                tasks[row] = length
    if column and tasks and not any(length is not None for length in entries.durations):
        findings.refuse(columns.header_place, f"no task has a duration under {shown(column.name)}")
    limits.check_count(len(tasks), limits.ACTIVITIES, "activities")
    _check_ids(columns, entries, tasks, findings)
    return columns.casting([] if inactive else columns.of("active"), IGNORED), tasks


def duration_problem(name: str, length: Exact | Unreadable | None) -> str | None:
    if not name:
        return "the activity has no name"
    if length is None:
        return f"the duration of {shown(name)} is missing; for a milestone, write 0"
    if isinstance(length, Unreadable):
        return f"the duration of {shown(name)} {length}"
    return f"the duration of {shown(name)} must not be negative" if length.numerator < 0 else None


def _inactive_rows(columns: Columns) -> set[int]:
    cells = enumerate(columns.cells("active"))
    return {row for row, cell in cells if cell and vocabulary.NO.fullmatch(cell.strip())}


class _Headings:
    """Of the rows without a duration, those that show some sign of not being a task."""

    def __init__(self, columns: Columns, entries: Entries) -> None:
        self._columns, self._entries = columns, entries
        timed = [row for row, length in enumerate(entries.durations) if length is not None]
        self._last = timed[-1] if timed else len(entries.durations)
        self._timed = timed[:: len(timed) // 200 + 1]

    def __contains__(self, row: int) -> bool:
        columns, name = self._columns, self._entries.names[row]
        if any(not says_nothing(c.cells[row]) for c in columns.of(DEMAND, "resources", "fixed")):
            return False
        follows_gap = row > 0 and columns.rows[row].line > columns.rows[row - 1].line + 1
        shouts = name.isupper() and len(name) > 3
        return (
            bool(vocabulary.HEADING_ROW.search(name))
            or (follows_gap and row > self._last)
            or (shouts and not all(self._entries.names[i].isupper() for i in self._timed))
            or any(
                is_blank(column.cells[row])
                and len(self._timed) > 1
                and all(not is_blank(column.cells[i]) for i in self._timed)
                for column in columns.all
                if column.role != "duration"
            )
        )


def _check_ids(
    columns: Columns, entries: Entries, tasks: dict[int, Exact], findings: Findings
) -> None:
    keys = columns.within_projects(entries.ids)
    counts = Counter(keys[row] for row in tasks)
    first: dict[tuple[str, str], int] = {}
    for row in tasks:
        key, name = entries.ids[row], entries.names[row]
        if key and counts[keys[row]] > 1:
            findings.note("took as separate tasks the rows that share an id", shown(key))
            if (other := first.setdefault((keys[row], name), row)) != row:
                findings.refuse(
                    columns.place(row),
                    f"{shown(name)} has the id {shown(key)} on {columns.place(other)} "
                    "too; give each task one row, and list its links and resources in one cell, "
                    "or tell its modes apart in a column 'mode'",
                    "ids",
                )
