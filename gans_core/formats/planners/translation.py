"""Makes the `Plan` of what a file stores. Times are seconds of work, until the last step."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import replace
from datetime import datetime, timedelta
from fractions import Fraction
from functools import cache, partial
from typing import Any, NamedTuple

from gans_core.base import limits
from gans_core.base.errors import InputError, shown
from gans_core.formats.plan.exact import Exact, simplest
from gans_core.formats.plan.findings import Findings, Place, flag
from gans_core.formats.plan.record import Limit, Link, Outline, Plan, Task, Way
from gans_core.formats.plan.summaries import expand_summaries
from gans_core.formats.planners.forward_pass import attainable
from gans_core.formats.planners.programs.stored import Stored, StoredLink, StoredTask
from gans_core.formats.planners.supply import read_supply
from gans_core.formats.planners.working_time import WorkingTime
from gans_core.model.data import Origin
from gans_core.model.display import counted
from gans_core.model.time.timescale import Timescale

Spans = dict[int, tuple[Exact, Exact]]


class Choices(NamedTuple):
    calendar: str | None
    capacities: Mapping[str, Any]
    status: datetime | None  # in place of the file's


class Network(NamedTuple):
    """A plan before its resources."""

    plan: Plan
    time: WorkingTime
    saved: Spans  # of the tasks that have dates
    earliest: dict[int, Exact]


def translate(stored: Stored, choices: Choices, findings: Findings) -> tuple[Plan, Origin]:
    plan, time, saved, earliest = network_of(
        stored, choices.calendar, choices.status or _status_of(stored, findings), findings
    )
    resources, overloaded, left = read_supply(
        stored, plan, time, saved, choices.capacities, findings
    )
    for what, count in (+stored.ignored).items():
        findings.note("cannot honour", f"{what} ({count:,})")
    date_text = Timescale("seconds", dates=time.dates).date_text
    ends = {j: start + plan.tasks[j].ways[0].duration for j, start in earliest.items()}
    differing = [j for j in earliest if j in saved and saved[j] != (earliest[j], ends[j])]
    if any(task.is_marked for task in stored.tasks):
        findings.note("began from the constraints that the plan had before it was levelled")
    elif differing:
        j = min(differing, key=lambda j: (min(saved[j][0], earliest[j]), saved[j][1]))
        is_end = saved[j][0] == earliest[j]
        ours, theirs = (
            date_text(each[is_end], is_end) for each in ((earliest[j], ends[j]), saved[j])
        )
        is_same = max(ends.values()) == max(end for _, end in saved.values())
        findings.note(
            f"without resources, {'' if is_same else 'the finish and '}the dates of "
            f"{counted(len(differing), 'task', 'tasks')} are not the file's; first, "
            f"{stored.tasks[j]} {'ends' if is_end else 'starts'} {ours}, not {theirs}"
        )
    unit, size = ("days", 8 * 3600) if stored.counts_days else ("hours", 3600)
    in_unit = cache(lambda seconds: simplest(Fraction(seconds, size)))
    origin = Origin(
        stored.project,
        time.key,
        tuple(in_unit(saved.get(j, (earliest[j],))[0]) for j in sorted(earliest)),
        date_text(max((end for _, end in saved.values()), default=0), True) if saved else "",
        date_text(max(ends.values(), default=0), True),
        overloaded,
        left,
    )
    return replace(
        plan,
        tasks=[
            Task(*t[:2], tuple(Way(w.key, in_unit(w.duration)) for w in t.ways)) for t in plan.tasks
        ],
        links=[Link(*link[:3], in_unit(link.lag), *link[4:]) for link in plan.links],
        limits=[Limit(j, kind, in_unit(at), place) for j, kind, at, place in plan.limits],
        resources=[r._replace(steps=[(in_unit(at), n) for at, n in r.steps]) for r in resources],
        unit=unit,
        done=_shares_done(stored, choices.status or stored.status, time, saved),
    ), origin


def _shares_done(
    stored: Stored, status: datetime | None, time: WorkingTime, saved: Spans
) -> dict[int, Exact]:
    """Of each task that has begun: as the file says, or else the part before the status date."""
    shares: dict[int, Exact] = {}
    for row, (start, finish) in saved.items():
        if stored.tasks[row].has_begun and finish > start:
            past = Fraction(time.seconds_at(status) - start, finish - start) if status else 0
            shares[row] = min(1, max(0, Fraction(stored.tasks[row].percent_done, 100) or past))
    return shares


def _status_of(stored: Stored, findings: Findings) -> datetime | None:
    """The file's, unless the plan was not brought up to it."""
    summaries, status = {task.parent for task in stored.tasks}, stored.status
    for row, task in enumerate(stored.tasks):
        is_waiting = task.role == "task" and row not in summaries and not task.has_begun
        if status and is_waiting and task.start and task.start < status:
            way = flag("as-of", status.isoformat(" ", "minutes"))
            findings.note(
                f"{task} has not begun by the status date; with {way}, such tasks wait for it"
            )
            return None
    return status


def network_of(
    stored: Stored, calendar: str | None, status: datetime | None, findings: Findings
) -> Network:
    rows = _rows_of(stored)
    time, outline = (
        WorkingTime(stored, calendar, findings),
        Outline([t.parent for t in stored.tasks], set()),
    )
    for row in outline.children:
        stored.tasks[row].role = "summary"
    linked = {key for link in stored.links for key in link[:2]}
    tasks, saved = [], Spans()
    for row, task in enumerate(stored.tasks):
        length, span = _length(task, time, stored)
        ways = (Way(row, length),) * (task.role == "task")
        if task.role == "inactive":
            findings.note("left out as inactive, or made milestones where linked", shown(task.name))
            ways = (Way(row, 0),) * (task.key in linked)
        elif task.role == "follower":
            findings.note("left out, as they only follow other tasks", shown(task.name))
        elif ways and span:
            saved[row] = span
        tasks.append(Task(task.name or task.id or f"task {row + 1}", task.id, ways))
    limits.check_count(sum(bool(task.ways) for task in tasks), limits.ACTIVITIES, "activities")
    plan = Plan(tasks, outline, (), (), (), dates=time.dates)
    links = [each for link in stored.links for each in _link(link, rows, stored, plan, time, saved)]
    floor = time.seconds_at(max(stored.start, status or stored.start))
    moments = [
        each for row in range(len(tasks)) for each in _limits(row, stored.tasks[row], plan, time)
    ]
    plan = expand_summaries(replace(plan, links=links, limits=moments), findings)
    pins = {
        row: saved[row][0]
        for row, task in enumerate(stored.tasks)
        if row in saved and task.has_begun
    }
    plan, earliest = attainable(plan, stored.tasks, pins, floor, findings)
    return Network(plan, time, saved, earliest)


def _rows_of(stored: Stored) -> dict[str, int]:
    rows = {task.key: row for row, task in enumerate(stored.tasks)}
    if len(rows) < len(stored.tasks):
        key = Counter(task.key for task in stored.tasks).most_common(1)[0][0]
        raise InputError(f"{stored.tasks[rows[key]]} shares its id {shown(key)} with another task")
    for known, key in (pair for link in stored.links for pair in (link[:2], link[1::-1])):
        if key not in rows:
            what = stored.tasks[rows[known]] if known in rows else f"the id {shown(known)}"
            raise InputError(f"{what} is linked to the id {shown(key)}, which no task has")
    for key, resource, _ in stored.assignments:
        if key not in rows:
            raise InputError(f"an assignment is for the id {shown(key)}, which no task has")
        if resource not in stored.resources:
            task = stored.tasks[rows[key]]
            raise InputError(f"{task} is assigned the id {shown(resource)}, which no resource has")
    return rows


def _length(
    task: StoredTask, time: WorkingTime, stored: Stored
) -> tuple[Exact, tuple[Exact, Exact] | None]:
    """And its start and finish as saved. What has begun keeps those."""
    if task.start is None:
        if task.length is None and task.role == "task":
            raise InputError(f"{task} has neither a duration nor dates")
        return task.length or 0, None
    start = time.seconds_at(task.start)
    finish = max(start, time.seconds_at(task.finish)) if task.finish else start + (task.length or 0)
    if task.length is None or task.has_begun:
        return finish - start, (start, finish)
    is_early = task.role == "task" and start < time.seconds_at(stored.start)
    stored.ignored["dates before the project's start"] += is_early
    is_odd = task.role == "task" and finish - start != task.length
    stored.ignored["tasks that are split, or whose dates follow another calendar"] += is_odd
    return task.length, (start, finish)


def _place(task: StoredTask) -> Place:
    return Place(str(task))


def _link(
    link: StoredLink,
    rows: dict[str, int],
    stored: Stored,
    plan: Plan,
    time: WorkingTime,
    saved: Spans,
) -> Iterator[Link]:
    before, after, lag, is_share = (
        rows[link.before],
        rows[link.after],
        link.lag,
        link.form == "share",
    )
    first, second = stored.tasks[before], stored.tasks[after]
    if link.form == "elapsed" and lag:
        stored.ignored["elapsed lags, taken as the working time that they have now"] += 1
        since = (first.start if link.kind[0] == "S" else first.finish) or stored.start
        until = since + timedelta(seconds=int(max(-4e9, min(lag, 4e9))))
        lag = time.seconds_at(until) - time.seconds_at(since)
    if first.role == second.role == "task":
        yield Link(before, after, link.kind, lag, is_share, False, partial(_place, second))
        return
    befores, afters = (
        [j for j in plan.outline.under(end) if plan.tasks[j].ways] for end in (before, after)
    )
    if not (befores and afters):
        return
    if is_share and first.role == "summary":
        lag, is_share = lag * (first.length or 0), False
    # The search chooses which task of a summary is its first or last, so a link cannot follow that.
    if set(befores).isdisjoint(afters):
        if link.kind[0] == "S" and befores[1:]:
            before = min(befores, key=lambda j: saved.get(j, (0, 0)))
        if link.kind[1] == "F" and afters[1:]:
            after = max(afters, key=lambda j: saved.get(j, (0, 0))[1])
    is_moved = (before, after) != (rows[link.before], rows[link.after])
    stored.ignored[
        "links from a summary's start or to its finish, taken for the task that is there now"
    ] += is_moved
    yield Link(before, after, link.kind, lag, is_share, False, partial(_place, second))


def _limits(row: int, task: StoredTask, plan: Plan, time: WorkingTime) -> Iterator[Limit]:
    ways = plan.tasks[row].ways
    for end, sense, moment in task.constraints if task.role in ("task", "summary") else ():
        at, limit = time.seconds_at(moment), partial(Limit, row, place=partial(_place, task))
        start = at - (end == "finish") * (ways[0].duration if ways else 0)
        if sense == "before" and (ways or end == "finish"):
            yield limit("deadline", start + (ways[0].duration if ways else 0))
        elif sense != "before" and (ways or end == "start"):
            yield limit("release", start)
            if ways and sense != "after":
                yield limit("fixed", start)
