"""Reads MS Project XML (MSPDI), which ProjectLibre's files hold too."""

import re
from datetime import datetime, timedelta
from fractions import Fraction
from functools import lru_cache

from gans_core.base.errors import shown
from gans_core.formats.plan.exact import Exact, simplest
from gans_core.formats.planners.programs.markup import read_tree
from gans_core.formats.planners.programs.ms_project_calendars import Record, read_calendars
from gans_core.formats.planners.programs.stored import (
    MARK,
    STANDARD,
    Assignment,
    Constraint,
    Fields,
    Stored,
    StoredLink,
    StoredResource,
    StoredTask,
    unmarked,
)

KINDS = {"0": "FF", "1": "FS", "2": "SF", "3": "SS"}
CONSTRAINTS = {
    **{"0": "", "1": "late", "2": "start on", "3": "finish on"},
    **{"4": "start after", "5": "start before", "6": "finish after", "7": "finish before"},
}
HELD = "4"
ELAPSED, SHARES = (
    {"4", "6", "8", "10", "12", "36", "38", "40", "42", "44"},
    {"19", "20", "51", "52"},
)
NOBODY = "-65535"
NO_DATE = datetime(1984, 1, 2), datetime(2049, 12, 31)  # up to the first, and from the second


def read(data: bytes) -> Stored:
    project = Record(read_tree(data), "the project")
    calendars = read_calendars(project) or {"": STANDARD}
    key = project.text("CalendarUID")
    if key not in calendars and key not in ("", "-1", "0") and "" not in calendars:
        project.refuse("CalendarUID", "that of a calendar")
    stored = Stored(datetime.max, calendars, key if key in calendars else next(iter(calendars)))
    skipped = _read_tasks(project, stored)
    starts = [task.start for task in stored.tasks if task.start]
    stored.start = (
        project.moment("StartDate")
        or min(starts, default=None)
        or project.needed_moment("StartDate")
    )
    if (status := project.moment("StatusDate")) and status >= NO_DATE[0]:
        stored.status = status
    stored.ignored["project scheduled from its finish"] += project.text("ScheduleFromStart") == "0"
    for record in project.each("Resources/Resource"):
        stored.resources[record.text("UID")] = _resource(record, stored)
    tasks = {task.key: task for task in stored.tasks}
    for record in project.each("Assignments/Assignment"):
        record.place = f"assignment {shown(record.text('UID'))}"
        key, resource = record.text("TaskUID"), record.text("ResourceUID")
        if resource not in (NOBODY, "", "-1") and key not in skipped:
            stored.assignments.append(Assignment(key, resource, record.number("Units", 1, least=0)))
            if key in tasks and record.text("Start") and not tasks[key].has_begun:
                is_part = record.number("Delay") or record.moment("Finish") != tasks[key].finish
                stored.ignored["assignments for part of a task, taken for all of it"] += bool(
                    is_part
                )
    return stored


def _read_tasks(project: Record, stored: Stored) -> set[str]:
    """Returns the keys of the rows that are none."""
    skipped = set()
    above: list[tuple[Exact, int]] = []  # levels and rows, each deeper than the last
    for record in project.each("Tasks/Task"):
        key = record.text("UID")
        task = StoredTask(key, record.text("ID") or key, record.text("Name"), 0, None, None)
        record.place, level = task, record.text("OutlineLevel")
        is_top = key == "0" and (level == "0" or record.is_set("Summary"))
        if is_top or record.is_set("IsNull") or not (task.name or record.text("Duration")):
            skipped.add(key)
            continue
        _fill(task, record, stored)
        while above and above[-1][0] >= record.number("OutlineLevel", 1):
            above.pop()
        task.parent = above[-1][1] if above else None
        above.append((record.number("OutlineLevel", 1), len(stored.tasks)))
        stored.tasks.append(task)
        for link in record.each("PredecessorLink"):
            if link.is_set("CrossProject") and link.text("PredecessorUID") in ("", "-1"):
                stored.ignored["links to other files"] += 1
            else:
                stored.links.append(_link(link, key))
    stored.links = [link for link in stored.links if link.before not in skipped]
    return skipped


def _fill(task: StoredTask, record: Record, stored: Stored) -> None:
    task.start = record.moment("ActualStart") or record.moment("Start")
    task.finish = record.moment("ActualFinish") or record.moment("Finish")
    task.has_begun = bool(record.moment("ActualStart") or record.number("PercentComplete"))
    task.percent_done = 100 if record.text("ActualFinish") else record.number("PercentComplete")
    task.length = _seconds(record.text("Duration"))
    if task.length is None and record.text("Duration"):
        record.refuse("Duration", "a length such as PT8H0M0S")
    if task.length and record.text("DurationFormat") in ELAPSED:
        stored.ignored["elapsed durations, taken as the working time that they have now"] += 1
        task.length = None
    if record.text("CalendarUID") not in ("", "-1", "0"):
        task.calendar = record.text("CalendarUID")
    if record.text("Active") in ("0", "false"):
        task.role = "inactive"
    stored.ignored["levelling delays"] += bool(record.number("LevelingDelay"))

    task.own = record.text("ConstraintType"), record.text("ConstraintDate")
    is_manual = record.is_set("Manual") or record.is_set("ExternalTask")
    held_at = task.own[1] if task.own[0] == HELD else None
    for value in (each.text("Value") for each in record.each("ExtendedAttribute") if held_at):
        if value.startswith(MARK) and (own := unmarked(value, held_at, 2)):
            task.own, task.is_marked = own, True
    fields = Fields(dict(zip(("ConstraintType", "ConstraintDate"), task.own, strict=True)), task)
    words, constraints = fields.choice("ConstraintType", CONSTRAINTS, "0").split(), []
    stored.ignored["tasks as late as possible"] += words == ["late"]
    if is_manual and task.start:
        constraints.append(Constraint("start", "mandatory", task.start))
    elif words[1:] and (moment := fields.moment("ConstraintDate")) and moment >= NO_DATE[0]:
        constraints.append(Constraint(words[0], words[1], moment))
    if (deadline := record.moment("Deadline")) and deadline >= NO_DATE[0]:
        constraints.append(Constraint("finish", "before", deadline))
    task.constraints = constraints


@lru_cache(maxsize=4096)
def _seconds(text: str) -> Exact | None:
    number = r"([0-9]{1,12}(?:\.[0-9]{1,20})?)"
    found = re.fullmatch(f"P(?:0Y)?(?:0M)?(?:0D)?T(?:{number}H)?(?:{number}M)?(?:{number}S)?", text)
    if found is None:
        return None
    return round(sum(Fraction(found[at] or 0) * 60 ** (3 - at) for at in (1, 2, 3)))


def _link(record: Record, after: str) -> StoredLink:
    ends = record.text("PredecessorUID"), after, record.choice("Type", KINDS, "1")
    lag, form = record.number("LinkLag"), record.text("LagFormat")
    if form in SHARES:
        return StoredLink(*ends, simplest(Fraction(lag, 100)), "share")
    return StoredLink(*ends, round(6 * lag), "elapsed" if form in ELAPSED else "work")


def _resource(record: Record, stored: Stored) -> StoredResource:
    name = record.text("Name") or f"resource {record.text('UID')}"
    record.place = f"resource {shown(name)}"
    steps: list[tuple[datetime | None, Exact]] = []
    for period in record.each("AvailabilityPeriods/AvailabilityPeriod"):
        first, last = period.moment("AvailableFrom"), period.moment("AvailableTo")
        steps += [(None, 0)] * (not steps)
        steps.append((first, period.number("AvailableUnits", 1, least=0)))
        if last and last < NO_DATE[1]:  # it ends with that minute
            steps.append((last + timedelta(minutes=last.minute == 59), 0))
    return StoredResource(
        name,
        steps or [(None, record.number("MaxUnits", 1, least=0))],
        stored.calendars.get(record.text("CalendarUID")),
        record.text("Type") in ("0", "2") or record.is_set("IsCostResource"),
    )
