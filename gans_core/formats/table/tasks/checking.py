"""Lets a file check a reading of it. Most plans say things twice: dates beside links and durations,
and a summary's length beside its tasks.
"""

from collections.abc import Iterable, Sequence
from math import inf
from typing import NamedTuple

import numpy as np

from gans_core.base.errors import InputError, shown
from gans_core.formats.plan.findings import Findings, flag
from gans_core.formats.plan.record import Link, Outline
from gans_core.formats.table.cells.quantities import Unreadable
from gans_core.formats.table.columns.columns import CALENDAR, Columns, date_columns
from gans_core.formats.table.tasks.entries import Entries
from gans_core.formats.table.tasks.time_unit import TimeUnit
from gans_core.model.links import read_links, topological_order
from gans_core.model.time.timescale import MINUTES_IN
from gans_core.model.time.week import WEEK

CHECKED = 1000  # rows, from the top
# What durations may count, and in how many days of the week: the usual first.
SCALES = (("days", 5), ("days", 7), ("days", 6), ("weeks", 5), ("hours", 5))


class Stated(NamedTuple):
    """What the first rows say, whatever their links and outline. Times are in the table's unit."""

    names: list[str]
    lengths: list[float | None]
    times: dict[int, tuple[float, float]]  # the morning of the start, and the evening of the finish
    day: float
    start_title: str  # of the dates, unless they bind already


class Doubts(NamedTuple):
    contradictions: dict[str, list[str]]  # by kind
    late: list[int]  # the rows that start later than their links require
    has_cycle: bool

    def weight(self) -> int:
        return (
            len(self.late) + sum(map(len, self.contradictions.values())) + CHECKED * self.has_cycle
        )


def read_stated(
    columns: Columns, entries: Entries, time_unit: TimeUnit, findings: Findings
) -> Stated:
    """Takes the unit and the week by which the most durations fit their dates."""
    lengths = [
        None if n is None or isinstance(n, Unreadable) else float(n)
        for n in entries.durations[:CHECKED]
    ]
    ends, find = date_columns(columns), time_unit.working_days.reader.find
    pairs = zip(*(map(find, column.cells[:CHECKED]) for column in ends or ()), strict=True)
    dated = {row: pair for row, pair in enumerate(pairs) if all(pair)}
    if not (ends and dated and time_unit.unit in (None, *MINUTES_IN)):
        return Stated(entries.names, lengths, {}, 1, "")
    days, readings = np.array([*dated.values()], dtype="datetime64[D]") + np.arange(2), []
    for unit, week in SCALES:
        day = MINUTES_IN["days"] / MINUTES_IN[time_unit.unit or unit]
        counts = np.busday_count(days.min(), days, [1] * week + [0] * (7 - week))
        times = dict(zip(dated, map(tuple, (float(day) * counts).tolist()), strict=True))
        misfits = [
            row
            for row, (a, b) in times.items()
            if (n := lengths[row]) and not 0 <= b - a - n < 1.01 * day
        ]
        readings.append((len(misfits), misfits, unit, week, times, float(day)))
    best = min(readings, key=lambda reading: reading[0])
    count, misfits, unit, week, times, day = best if 2 * best[0] < readings[0][0] else readings[0]
    own = time_unit.working_days.dates
    if 2 * count > len(dated):
        findings.note(
            f"{count:,} durations do not fit their dates, first that of "
            f"{shown(entries.names[misfits[0]])}"
        )
    elif unit != "days" and time_unit.unit is None:
        time_unit.adopt(unit, "as the dates show")
    elif own and week > len(own.workdays.split()):
        way = flag("workdays", f"Mon-{WEEK[week - 1][:3]}")
        findings.note(f"the dates fit a week of {week} working days, as {way} would give")
    return Stated(
        entries.names,
        lengths,
        times,
        day,
        "" if ends[0].role in (CALENDAR, "release") else ends[0].name,
    )


def spans_of(
    lengths: Sequence[float | None], links: Iterable[Link], outline: Outline
) -> list[tuple[float, float]] | None:
    """The earliest start and finish of each of these first rows. None if links form a cycle."""
    size = len(lengths)  # row j starts at event j, and finishes at event size + j
    own = [0 if row in outline.children else n or 0 for row, n in enumerate(lengths)]
    arcs: list[list[tuple[int, float]]] = [[(size + j, own[j])] for j in range(size)]
    arcs += [[] for _ in own]
    for top, rows in outline.children.items():
        for row in (row for row in rows if max(row, top) < size):
            arcs[top].append((row, 0))
            arcs[size + row].append((size + top, 0))
    for i, j, kind, lag, is_share, is_maximal, _ in links:
        if max(i, j) < size and not (is_maximal or outline.holds(i, j) or outline.holds(j, i)):
            gap = float(lag) * (own[i] if is_share else 1) - own[j] * (kind[1] == "F")
            arcs[i + size * (kind[0] == "F")].append((j, gap))
    pairs = np.array([(event, later) for event, out in enumerate(arcs) for later, _ in out])
    try:
        order = topological_order(read_links(pairs, len(arcs)), [""] * len(arcs))
    except InputError:
        return None
    times = [0.0] * len(arcs)
    for event in order.tolist():
        for later, gap in arcs[event]:
            times[later] = max(times[later], times[event] + gap)
    for top in outline.children.keys() & range(size):
        times[top] = min((times[row] for row in outline.under(top) if row < size), default=0)
    return list(zip(times[:size], times[size:], strict=True))


def misfits_of(
    stated: Stated, links: list[Link], outline: Outline, may_sum: bool
) -> dict[int, float] | None:
    """The summaries whose length is not what their tasks take, with that. None for a cycle."""
    spans, misfits = spans_of(stated.lengths, links, outline), {}
    for top, rows in outline.children.items() if spans else ():
        if (
            spans
            and rows
            and max(top, *outline.under(top)) < len(spans)
            and (length := stated.lengths[top])
        ):
            ways = [
                spans[top][1] - spans[top][0],
                *[sum(stated.lengths[row] or 0 for row in rows)] * may_sum,
            ]
            dated = [stated.times[row] for row in rows if row in stated.times]
            shown_by_dates = max(end for _, end in dated) - min(dated)[0] if dated else -inf
            if (
                min(abs(length - way) for way in ways) > 1e-6
                and abs(length - shown_by_dates) > stated.day
            ):
                misfits[top] = ways[0]
    return None if spans is None else misfits


def doubts_of(stated: Stated, links: list[Link], outline: Outline, may_sum: bool) -> Doubts:
    names, times, ready = stated.names, stated.times, dict[int, float]()
    early: list[str] = []
    for i, j, kind, lag, is_share, is_maximal, _ in links:
        if i in times and j in times and not (is_share or is_maximal):
            wait = times[j][kind[1] == "F"] - times[i][kind[0] == "F"] - float(lag)
            ready[j] = min(wait, ready.get(j, wait))
            if wait < -1.01 * stated.day:  # dates do not show the time of day
                early.append(f"{shown(names[j])} does not wait for {shown(names[i])}")
    misfits = misfits_of(stated, links, outline, may_sum)
    lengths = [
        f"{shown(names[top])} is {stated.lengths[top]:g} long, but its tasks take {taken:g}"
        for top, taken in (misfits or {}).items()
    ]
    contradictions = {
        "the dates contradict the links": early,
        "summaries differ from their tasks": lengths,
    }
    late = [row for row, wait in ready.items() if wait > 1.01 * stated.day]
    return Doubts(contradictions, late, misfits is None)


def tell_doubts(stated: Stated, links: list[Link], outline: Outline, findings: Findings) -> None:
    doubts = doubts_of(stated, links, outline, may_sum=True)
    for kind, cases in doubts.contradictions.items():
        if cases:
            findings.note(
                f"as it was read, {kind}: {cases[0]}"
                + f"; and {len(cases) - 1:,} more" * bool(cases[1:])
            )
    timed = [row for row, n in enumerate(stated.lengths) if n and row not in outline.children]
    undated = [row for row in timed if row not in stated.times]
    for row in undated if 3 * len(undated) < len(timed) else ():
        note = "took as tasks, though they have no dates and may be headings"
        findings.note(note, shown(stated.names[row]))
    linked = {row for link in links if link.after < CHECKED for row in outline.under(link.after)}
    late = [
        row for row, (start, _) in stated.times.items() if start > stated.day and row not in linked
    ]
    late = sorted(row for row in late + doubts.late if row not in outline.children)
    if late and stated.start_title:
        way = flag("column", f"{stated.start_title}=release")
        findings.note(
            f"the dates bind nothing, so {shown(stated.names[late[0]])} may move, unless {way}"
        )
