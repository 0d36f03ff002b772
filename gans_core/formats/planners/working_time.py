"""The one calendar that a plan is counted in."""

from collections import Counter
from datetime import date, datetime, timedelta
from functools import cache

from gans_core.base.errors import InputError, shown
from gans_core.formats.plan.findings import Findings
from gans_core.formats.planners.programs.choosing import choose
from gans_core.formats.planners.programs.stored import CapacityProfile, Period, Stored
from gans_core.model.display import counted
from gans_core.model.time.dates import Dates, clock_of
from gans_core.model.time.week import WEEK, Shifts, shifts_text, weekdays_text

YEAR = timedelta(366)
LONGEST = 100 * YEAR
LEAST_AHEAD = 10 * YEAR  # past the saved finish, for which special days are known
MOST_DAYS = 3_000_000  # that are looked at, in all calendars


class WorkingTime:
    def __init__(self, stored: Stored, wanted: str | None, findings: Findings) -> None:
        self._first, last = _span_of(stored)
        self._last = last + min(max(LEAST_AHEAD, 2 * (last - self._first)), LONGEST)
        self._days_of, self._seen = cache(self._list_days), 0
        self.key = self._choose(stored, wanted, last, findings)
        self.calendar = stored.calendars[self.key]
        if not any(self.calendar.week):
            raise InputError(f"the calendar {shown(self.calendar.name)} has no working time")
        self._special = self.special_days(self.calendar)
        worked = {day: shifts_text(own) for day, own in self._special.items() if own}
        hours = dict(zip(WEEK, map(shifts_text, self.calendar.week), strict=True))
        self.dates = Dates(
            self._first,
            weekdays_text(day for day in range(7) if self.calendar.week[day]),
            self._special.keys() - worked.keys(),
            hours=None if stored.counts_days else hours,
            exceptions=worked,
        )
        self.seconds_at = cache(clock_of(self.dates).seconds_at)

    def special_days(self, calendar: CapacityProfile) -> dict[date, Shifts]:
        days: dict[date, Shifts] = {}
        for period in calendar.periods:
            days |= dict.fromkeys(self._days_of(period), period.shifts)
            self._count(len(self._days_of(period)))
        return {day: own for day, own in days.items() if own != calendar.week[day.weekday()]}

    def days_off(self, calendar: CapacityProfile) -> list[date]:
        """Its own, on which the plan's calendar works."""
        if calendar.periods == self.calendar.periods:
            return []
        clock = clock_of(self.dates)
        return [
            day
            for day, own in self.special_days(calendar).items()
            if not own and clock.is_workday(day)
        ]

    def _list_days(self, period: Period) -> list[date]:
        first, last = max(period.first, self._first), min(period.last, self._last)
        self._count(max(0, (last - first).days))
        return list(
            filter(
                period.holds, map(date.fromordinal, range(first.toordinal(), last.toordinal() + 1))
            )
        )

    def _count(self, days: int) -> None:
        self._seen += days
        if self._seen > MOST_DAYS:
            raise InputError(f"the calendars' exceptions cover more than {MOST_DAYS:,} days")

    def _choose(self, stored: Stored, wanted: str | None, last: date, findings: Findings) -> str:
        """Calendars that agree over the plan's time are one. That of a milestone matters little."""
        summaries = {task.parent for task in stored.tasks}
        tasks = [
            t for row, t in enumerate(stored.tasks) if t.role == "task" and row not in summaries
        ]
        uses: Counter[str] = Counter()
        for task in [
            task
            for task in tasks
            if task.length != 0 or (task.start != task.finish and task.has_begun)
        ] or tasks:
            if (key := task.calendar or stored.calendar) not in stored.calendars:
                raise InputError(f"{task} has the calendar {shown(key)}, which the file lacks")
            uses[key] += 1

        def content(key: str) -> object:
            special = self.special_days(stored.calendars[key]).items()
            return stored.calendars[key].week, frozenset(
                each for each in special if each[0] <= last
            )

        alike: dict[object, str] = {}
        counts: Counter[str] = Counter()
        for key, count in uses.most_common():
            counts[alike.setdefault(content(key), key)] += count
        if not counts:
            raise InputError("the file has no tasks")
        names = {key: (calendar.name,) for key, calendar in stored.calendars.items()}
        key = choose("calendar", names, counts, wanted)
        if others := counts.total() - counts[alike.get(content(key), "")]:
            tasks_text = counted(others, "task", "tasks")
            findings.note(
                f"counted in {shown(names[key][0])} the {tasks_text} of other calendars, "
                "to which the planning program will give other dates"
            )
        return key


def _span_of(stored: Stored) -> tuple[date, date]:
    """From the start, or from what was done before it, to the last date that is saved."""
    first = last = stored.start
    for task in stored.tasks:
        moments: list[datetime] = [each for each in (task.start, task.finish) if each]
        for moment in moments + [
            each.moment for each in task.constraints if each.sense != "before"
        ]:
            if abs(moment - stored.start) > LONGEST:
                raise InputError(
                    f"{task} has the date {moment.date()}, which is over a century from the "
                    f"project's start, {stored.start.date()}"
                )
            last = max(last, moment)
        if (task.length or 0) > LONGEST.total_seconds():
            raise InputError(f"{task} lasts over a century")
        if task.start and (task.has_begun or any(c.sense == "mandatory" for c in task.constraints)):
            first = min(first, task.start)
    return first.date(), last.date()
