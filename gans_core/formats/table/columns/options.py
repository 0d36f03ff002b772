"""What the user says about a table, to settle what it leaves unclear."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from datetime import date, datetime
from typing import Any
from unicodedata import normalize

from gans_core.base.errors import InputError, listed, shown
from gans_core.base.values import as_items
from gans_core.formats.base.text import suggestion
from gans_core.formats.plan.findings import Advice
from gans_core.formats.table.cells.vocabulary import ROLES
from gans_core.model.time.dates import Dates, hours_of
from gans_core.model.time.week import USUAL_WORKDAYS

LINKS_BY = ("id", "row", "row0")


class SharedName(str):
    """The name of a resource in a capacity for several files, of which some may lack it."""


class WorkingWeek(Dates):
    """Days off that are given without a start, for a table whose own dates show one."""

    NEEDS_START = "--workdays and --holiday need --start DATE"

    def __init__(
        self, start: Any = date.min, workdays: str = USUAL_WORKDAYS, holidays: Iterable[Any] = ()
    ) -> None:
        super().__init__(start, workdays, holidays)


@dataclass(frozen=True)
class Options:
    sheet: str | None = None
    capacities: dict[str, Any] = field(default_factory=dict)
    columns: dict[str, str] = field(default_factory=dict)
    ignore: tuple[str, ...] = ()
    dates: Dates | None = None
    links_by: str | None = None
    soft_deadlines: bool = False
    # For planners' own files.
    project: str | None = None
    calendar: str | None = None
    status: datetime | None = None

    def following(self, advice: Advice) -> "Options":
        (name, value), week = advice, self.dates or WorkingWeek()
        key, _, setting = value.rpartition("=")
        if name == "start":
            return replace(self, dates=Dates(value, week.workdays, week.holidays, **hours_of(week)))
        if name == "workdays" and not week.hours:
            return replace(
                self, dates=type(week)(week.start, f"{week.workdays} {value}", week.holidays)
            )
        changes: dict[str, Any] = {
            "sheet": {"sheet": value},
            "capacity": {"capacities": self.capacities | {key: setting}},
            "column": {"columns": self.columns | {key: setting}},
            "ignore": {"ignore": (*self.ignore, value)},
        }
        return replace(self, **changes.get(name, {}))


def read_options(
    sheet: Any,
    capacities: Any,
    columns: Any,
    ignore: Any,
    dates: Any = None,
    links_by: Any = None,
    project: Any = None,
    calendar: Any = None,
    soft_deadlines: Any = False,
) -> Options:
    if not isinstance(soft_deadlines, bool):
        raise InputError(f"soft_deadlines must be True or False, not {shown(soft_deadlines)}")
    if not isinstance(dates, Dates | None):
        raise InputError(f"dates must be a gans.Dates, not {shown(dates)}")
    if not isinstance(links_by, str | None) or links_by not in (None, *LINKS_BY):
        raise InputError(f"links_by must be one of {listed(LINKS_BY)}, not {shown(links_by)}")
    for what, name in (("sheet", sheet), ("project", project), ("calendar", calendar)):
        if not isinstance(name, str | None):
            raise InputError(f"{what} must be the name of a {what}, not {shown(name)}")
    for what, mapping in (("capacities", capacities), ("columns", columns)):
        if not isinstance(mapping, Mapping | None) or not _all_text(mapping or ()):
            raise InputError(f"{what} must be a mapping with text as keys, not {shown(mapping)}")
    if isinstance(ignore, str):
        ignore = [ignore]
    if isinstance(ignore, Iterable):
        ignore = tuple(as_items(ignore, "ignore"))
    if not isinstance(ignore, tuple | None) or not _all_text(ignore or ()):
        raise InputError(f"ignore must be a list of titles, not {shown(ignore)}")
    roles = {title: str(role).strip().lower() for title, role in (columns or {}).items()}
    for title, role in roles.items():
        if role not in ROLES:
            hint = suggestion(role, ROLES) or f"; the roles are {listed(ROLES, len(ROLES))}"
            raise InputError(f"the column {shown(title)} cannot have the role {shown(role)}{hint}")
    of_tables = sheet, dict(capacities or {}), roles, ignore or (), dates, links_by
    return Options(*of_tables, soft_deadlines, project, calendar)


def _all_text(values: Iterable[Any]) -> bool:
    return all(isinstance(value, str) for value in values)


def folded(name: str) -> str:
    """Names that differ only in case, spacing or Unicode form are one."""
    return " ".join(normalize("NFKC", name).casefold().split())
