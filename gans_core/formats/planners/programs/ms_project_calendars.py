"""The calendars of MS Project XML, and how its elements are read."""

from calendar import monthrange
from collections.abc import Callable, Iterator
from datetime import date, timedelta
from xml.etree.ElementTree import Element

from gans_core.base.errors import InputError, shown
from gans_core.formats.planners.programs.stored import (
    STANDARD,
    CapacityProfile,
    Fields,
    Period,
    shifts_of,
)
from gans_core.model.time.week import Shifts

WEEKDAYS = {str(day_type): (day_type + 5) % 7 for day_type in range(1, 8)}  # 1 is Sunday
# `MonthItem`: any day, a weekday, a day of the weekend, and then Sunday to Saturday.
MONTH_ITEMS = (range(7), range(5), (5, 6), *((day,) for day in WEEKDAYS.values()))


class Record(Fields):
    """An element whose children are its fields."""

    def __init__(self, element: Element, place: object) -> None:
        self._element = element
        values = {child.tag: child.text for child in element}
        super().__init__(values, place, element.tag[: element.tag.rfind("}") + 1])

    def each(self, path: str) -> Iterator["Record"]:
        elements = [self._element]
        for name in path.split("/"):
            elements = [child for each in elements for child in each.findall(self._prefix + name)]
        return (Record(element, self.place) for element in elements)


def read_calendars(project: Record) -> dict[str, CapacityProfile]:
    records = {record.text("UID"): record for record in project.each("Calendars/Calendar")}
    calendars: dict[str, CapacityProfile] = {}
    for key in records:
        chain: dict[str, Record] = {}
        while key in records and key not in calendars:
            record = records[key]
            record.place = f"calendar {shown(record.text('Name') or key)}"
            if key in chain:
                raise InputError(f"{record.place} is based on itself")
            chain[key] = record
            key = "" if record.is_set("IsBaseCalendar") else record.text("BaseCalendarUID")
        base = calendars.get(key, STANDARD)
        for key, record in reversed(chain.items()):
            base = calendars[key] = _calendar(record, base)
    return calendars


def _calendar(record: Record, base: CapacityProfile) -> CapacityProfile:
    week, old_style = list(base.week), []
    for day in record.each("WeekDays/WeekDay"):
        if (weekday := WEEKDAYS.get(day.text("DayType"))) is None:
            old_style.append(_period(day, _shifts(day)))
        elif day.text("DayWorking"):
            week[weekday] = _shifts(day, week[weekday])
    other_weeks = [
        _period(other, _shifts(day, week[weekday]))._replace(holds=_is_on({weekday}))
        for other in record.each("WorkWeeks/WorkWeek")
        for day in [*other.each("WeekDays/WeekDay"), *other.each("WeekDay")]
        if (weekday := WEEKDAYS.get(day.text("DayType"))) is not None and day.text("DayWorking")
    ]
    exceptions = [
        (period := _period(each, _shifts(each)))._replace(holds=_recurrence(each, period.first))
        for each in record.each("Exceptions/Exception")
    ]
    exceptions.sort(key=lambda period: period.holds is None)  # a single day overrules a series
    periods = *base.periods, *other_weeks, *(exceptions or old_style)
    return CapacityProfile(record.text("Name") or record.text("UID"), tuple(week), periods)


def _shifts(day: Record, usual: Shifts = ()) -> Shifts:
    if not day.is_set("DayWorking"):
        return ()
    pairs = [(t.text("FromTime"), t.text("ToTime")) for t in day.each("WorkingTimes/WorkingTime")]
    return shifts_of([*filter(any, pairs)], day.place) or usual or STANDARD.week[0]


def _period(record: Record, shifts: Shifts) -> Period:
    ends = next(record.each("TimePeriod"), record)
    return Period(
        ends.needed_moment("FromDate").date(), ends.needed_moment("ToDate").date(), shifts
    )


def _is_on(weekdays: set[int]) -> Callable[[date], bool]:
    return lambda day: day.weekday() in weekdays


def _recurrence(record: Record, first: date) -> Callable[[date], bool] | None:
    kind, every = record.number("Type", 1), max(1, record.number("Period", 1))
    month, day_of_month = record.number("Month") + 1, record.number("MonthDay", first.day)
    item, position = (int(record.number(name, least=0)) for name in ("MonthItem", "MonthPosition"))
    if item >= len(MONTH_ITEMS):
        record.refuse("MonthItem", "from 0 to 9")
    bits, sunday = int(record.number("DaysOfWeek")), first - timedelta(first.isoweekday() % 7)

    def is_in_month(day: date) -> bool:
        months = 12 * (day.year - first.year) + day.month - first.month
        if day.month != month if kind in (2, 3) else months % every:
            return False
        first_weekday, length = monthrange(day.year, day.month)
        if kind in (2, 4):
            return day.day == min(day_of_month, length)
        fitting = [d + 1 for d in range(length) if (first_weekday + d) % 7 in MONTH_ITEMS[item]]
        return day.day == fitting[position if position < 4 else -1]

    if kind in (2, 3, 4, 5):
        return is_in_month
    if kind == 6:
        return lambda day: (
            bool(bits >> day.isoweekday() % 7 & 1) and not (day - sunday).days // 7 % every
        )
    if kind == 8:
        return _is_on({*range(5)})
    return (lambda day: not (day - first).days % every) if every > 1 else None
