"""Reads GanttProject's `.gan`, which counts whole days."""

from collections.abc import Callable
from datetime import date, timedelta
from fractions import Fraction
from xml.etree.ElementTree import Element

from gans_core.base.errors import InputError, shown
from gans_core.formats.planners.programs.markup import read_tree
from gans_core.formats.planners.programs.stored import (
    STANDARD,
    Assignment,
    CapacityProfile,
    Constraint,
    Fields,
    Period,
    Stored,
    StoredLink,
    StoredResource,
    StoredTask,
    unmarked,
)
from gans_core.model.time.week import WEEK

KINDS = {"1": "SS", "2": "FS", "3": "FF", "4": "SF"}
OWN = ("start", "thirdDate", "thirdDate-constraint")
DAY, HOURS = 8 * 3600, STANDARD.week[0]


def read(data: bytes) -> Stored:
    root = read_tree(data)
    calendar, tasks, links, strongly_linked = _calendar(root), list[StoredTask](), [], set()
    waiting: list[tuple[Element, int | None]] = [
        (each, None) for each in root.findall("tasks/task")[::-1]
    ]
    while waiting:
        element, parent = waiting.pop()
        task = _task(element, parent)
        waiting += ((child, len(tasks)) for child in element.findall("task")[::-1])
        tasks.append(task)
        for link in (Fields(each.attrib, task) for each in element.findall("depend")):
            kind, lag = link.choice("type", KINDS, "2"), DAY * link.number("difference")
            links.append(StoredLink(task.key, link.text("id"), kind, lag))
            strongly_linked |= {link.text("id")} if link.text("hardness") != "Rubber" else set()
    if not tasks:
        raise InputError("the file has no tasks")
    summaries, starts = {task.parent for task in tasks}, []
    for row, task in enumerate(tasks):
        own = Fields(dict(zip(OWN, task.own, strict=True)), task)
        starts.append(own.needed_moment("start"))
        if own.is_set("thirdDate-constraint") and (earliest := own.moment("thirdDate")):
            task.constraints = [Constraint("start", "after", earliest)]
        elif task.key not in strongly_linked and row not in summaries:
            task.constraints = [Constraint("start", "after", starts[-1])]
    stored = Stored(min(starts), {"": calendar}, "", tasks, links, counts_days=True)
    _read_resources(root, stored)
    return stored


def _task(element: Element, parent: int | None) -> StoredTask:
    key = element.get("id", "")
    task = StoredTask(
        key, key, element.get("name", "").strip(), 0, None, None, parent, is_morning=True
    )
    fields = Fields(element.attrib, task)
    task.length = DAY * fields.number("duration", None, least=0) * (not fields.is_set("meeting"))
    task.start, task.percent_done = fields.needed_moment("start"), fields.number("complete")
    task.has_begun = task.percent_done > 0
    task.own = tuple(map(fields.text, OWN))
    held_at = task.own[1] if task.own[2] == "1" else None
    for custom in element.findall("customproperty"):
        if own := unmarked(custom.get("value", ""), held_at, len(OWN)):
            task.own, task.is_marked = own, True
    return task


def _calendar(root: Element) -> CapacityProfile:
    week = next(root.iterfind("calendars//default-week"), Element("", sat="1", sun="1"))
    is_always = root.find("calendars//only-show-weekends[@value='true']") is not None
    days = tuple(HOURS * (is_always or week.get(day[:3].lower()) != "1") for day in WEEK)
    periods = []
    for element in root.iterfind("calendars/date"):
        fields = Fields(element.attrib, "the calendar")
        shifts = HOURS * (fields.text("type") == "WORKING_DAY")
        try:
            day = date(
                int(fields.number("year", 2000)),
                *(int(fields.number(n)) for n in ("month", "date")),
            )
        except (ValueError, OverflowError):
            raise InputError(f"the calendar: {shown(element.attrib)} is no date") from None
        if fields.text("type") != "NEUTRAL":
            each_year = Period(date.min, date.max, shifts, _is_anniversary(day))
            periods.append(Period(day, day, shifts) if fields.text("year") else each_year)
    return CapacityProfile(
        "default", days, tuple(sorted(periods, key=lambda each: each.holds is None))
    )


def _is_anniversary(first: date) -> Callable[[date], bool]:
    return lambda day: day.day == first.day and day.month == first.month


def _read_resources(root: Element, stored: Stored) -> None:
    away: dict[str, list[Period]] = {}
    for fields in (
        Fields(each.attrib, "a vacation") for each in root.iterfind("vacations/vacation")
    ):
        first, end = (fields.needed_moment(name).date() for name in ("start", "end"))
        away.setdefault(fields.text("resourceid"), []).append(Period(first, end - timedelta(1)))
    for element in root.iterfind("resources/resource"):
        key, usual = element.get("id", ""), stored.calendars[""]
        calendar = usual._replace(periods=(*usual.periods, *away[key])) if key in away else None
        name = element.get("name", "").strip() or f"resource {key}"
        stored.resources[key] = StoredResource(name, [(None, 1)], calendar)
    for fields in (
        Fields(each.attrib, "an allocation") for each in root.iterfind("allocations/allocation")
    ):
        units = Fraction(fields.number("load", 100, least=0), 100)
        stored.assignments.append(
            Assignment(fields.text("task-id"), fields.text("resource-id"), units)
        )
