"""Writes a schedule into a copy of the planner's own file."""

from collections.abc import Iterator
from datetime import datetime
from fractions import Fraction

from gans_core.base.errors import InputError, listed, shown
from gans_core.formats.base.files import (
    FilePath,
    about,
    check_is_other,
    check_output,
    read_bytes,
    tell,
    write_whole,
)
from gans_core.formats.plan.exact import Exact, simplest
from gans_core.formats.plan.findings import Findings
from gans_core.formats.planners import plan_in
from gans_core.formats.planners.forward_pass import allowed_start
from gans_core.formats.planners.opening import PROGRAMS, Program, stored_again
from gans_core.formats.planners.programs.choosing import KEY
from gans_core.formats.planners.programs.stored import Change, Stored
from gans_core.formats.planners.translation import Network, network_of
from gans_core.model.feasibility import violations
from gans_core.model.project import data_of, labels_of, origin_of
from gans_core.model.time.timescale import MINUTES_IN, Timescale
from gans_core.search.result import Result

STARTS = "release", "fixed"


def check_copy(source: FilePath, target: FilePath) -> tuple[Program, bytes]:
    """Fails now, and not after the search, if no such copy can be written."""
    data = read_bytes(source)
    with about(source):
        if (found := plan_in(data)) is None:
            raise InputError("a schedule goes back only into MS Project XML, .pod, .xer or .gan")
    check_is_other(target, [source])
    check_output(target, [found[0]])
    return PROGRAMS[found[0]], found[1]


def write_back(result: Result, source: FilePath, target: FilePath) -> None:
    """Save a copy of the planner's file `source` with the dates of this result.

    The copy differs only in dates, and in the constraints that hold the tasks that wait. Each of
    those is marked with the one that it replaced, so `read` gives the user's own plan again. The
    copy of a ``.pod`` is MS Project XML.

    Raises
    ------
    InputError
        If the result is not of that file's plan, or `target` is `source`.
    """
    if not isinstance(result, Result):
        raise InputError(f"a Result is needed, not {shown(result)}")
    program, data = check_copy(source, target)
    if breaches := violations(result.project, result.starts, modes=result.modes):
        raise InputError(f"an infeasible schedule is not written back: {breaches[0]}")
    with about(source):
        if (origin := origin_of(result.project)) is None:
            raise InputError("the result is not of a project that was read from this file")
        stored = stored_again(program, data, result.project, origin.project)
        network = network_of(stored, KEY + origin.calendar, None, Findings())
        starts = _starts_of(result, network)
    with about(target):
        changes = {change.task.key: change for change in _changes(stored, network, starts)}
        tasks = [change for change in changes.values() if change.task.role == "task"]
        lost = [
            change.task.name
            for change in tasks
            if change.is_held
            and any(change.task.own[1:])
            and any(c.sense != "after" for c in change.task.constraints[:1])
        ]
        if lost:
            tell(f"a constraint of ours may take the place of their own in {listed(lost)}")
        span = min(change.start for change in tasks), max(change.finish for change in tasks)
        content = program.write(data, changes, span)
    write_whole(target, content)


def _starts_of(result: Result, network: Network) -> dict[int, Exact]:
    """In seconds of work, for each row that is a task."""
    project, plan = result.project, network.plan
    rows = [row for row, task in enumerate(plan.tasks) if task.ways]
    tick = simplest(Fraction(60 * MINUTES_IN[project.unit or "days"] * project.tick))
    durations = data_of(project).in_modes(result.modes).durations.tolist()
    ours = list(
        zip(
            labels_of(project).ids or [""] * len(durations),
            (tick * d for d in durations),
            strict=True,
        )
    )
    theirs = [(plan.tasks[row].id, plan.tasks[row].ways[0].duration) for row in rows]
    if ours != theirs or project.dates != plan.dates:
        odd = next((row for row, a, b in zip(rows, ours, theirs, strict=False) if a != b), None)
        what = "its tasks or its calendar" if odd is None else shown(plan.tasks[odd].name)
        raise InputError(f"the result is of another plan than this file's: it differs in {what}")
    return dict(zip(rows, (tick * start for start in result.starts.tolist()), strict=True))


def _changes(stored: Stored, network: Network, starts: dict[int, Exact]) -> Iterator[Change]:
    plan, time, saved, _ = network
    lengths = {row: plan.tasks[row].ways[0].duration for row in starts}
    ready = {limit.task: limit.time for limit in plan.limits if limit.kind in STARTS}
    releases = ready.copy()
    for link in plan.links:
        ready[link.after] = max(ready[link.after], allowed_start(link, starts, lengths))
    # The program times a task on another calendar in its own way, and would move what follows it.
    others = {key for key, own in stored.calendars.items() if own[1:] != time.calendar[1:]}
    keys = [task.calendar or stored.calendar for task in stored.tasks]
    loose = {link.after for link in plan.links if keys[link.before] in others}
    rows, scale = list(starts), Timescale("seconds", dates=time.dates)
    if late := [stored.tasks[row].name for row in rows if starts[row] < ready[row]]:
        raise InputError(
            f"the result is of another plan: here, {listed(late)} cannot start so soon"
        )
    # A milestone is at the end of the work before it, unless a date holds it.
    are_ends = [
        not (
            lengths[row]
            or stored.tasks[row].is_morning
            or starts[row] == releases[row]
            or starts[row] > ready[row]
        )
        for row in rows
    ]
    firsts = scale.moments_at([int(starts[row]) for row in rows], are_ends)
    lasts = scale.moments_at([int(starts[row] + lengths[row]) for row in rows], True)
    spans: dict[int, tuple[datetime, datetime, bool]] = {}
    for row, first, last in zip(rows, firsts, lasts, strict=True):
        task, end = stored.tasks[row], starts[row] + lengths[row]
        if first is None or (last is None and lengths[row]):
            raise InputError(f"{task} would end after the year 9999")
        if task.role != "task":
            continue
        has_moved = saved.get(row) != (starts[row], end)
        last = last if last and lengths[row] else first
        if not has_moved and task.start and task.finish:
            first, last = task.start, task.finish
        # GanttProject takes a start that no strong link sets for the user's wish.
        is_wish = (
            stored.counts_days
            and starts[row] > releases[row]
            and task.own[2] != "1"
            and task.constraints
        )
        is_held = not task.has_begun and bool(starts[row] > ready[row] or is_wish or row in loose)
        yield Change(task, first, last, int(lengths[row]), has_moved, is_held)
        above = task.parent
        while above is not None:
            begin, finish, is_changed = spans.get(above, (first, last, False))
            spans[above] = min(begin, first), max(finish, last), is_changed or has_moved
            above = stored.tasks[above].parent
    for row, (first, last, has_moved) in spans.items():
        if has_moved:
            length = time.seconds_at(last) - time.seconds_at(first)
            yield Change(stored.tasks[row], first, last, length, True, False)
