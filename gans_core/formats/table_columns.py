"""What each column of a task table means."""

from difflib import get_close_matches
from typing import NamedTuple

from gans_core.formats.sheet import Row, is_blank, looks_numeric, title_of, unguard
from gans_core.model import limits
from gans_core.model.errors import InputError, shown

TITLES = {
    "id": ("id", "#", "no", "no.", "task id", "activity id"),
    "name": ("name", "task", "activity", "task name", "activity name"),
    "duration": ("duration", "durations"),
    "predecessors": ("predecessors", "predecessor", "preds", "depends on"),
    "release": ("release", "releases", "release time"),
    "fixed": ("fixed", "fixed start"),
    "notes": ("notes", "note", "comments", "comment", "remarks", "remark", "description"),
}
ROLES = {title: role for role, titles in TITLES.items() for title in titles}


class Columns(NamedTuple):
    roles: dict[str, int]
    resources: dict[str, int]
    ignored: list[int]


def is_header(titles: list[str]) -> bool:
    roles = {ROLES.get(title) for title in titles}
    return "duration" in roles and not roles.isdisjoint({"id", "name"})


def is_reserved(title: str) -> bool:
    return title_of(title) in ROLES


def find_roles(header: Row) -> dict[str, int]:
    roles: dict[str, int] = {}
    for column, cell in enumerate(header.cells):
        role = ROLES.get(title_of(cell), "notes")
        if role in roles:
            raise InputError(
                f"line {header.line}: both {shown(header.cells[roles[role]])} and {shown(cell)} "
                f"could be the {role} column"
            )
        if role != "notes":
            roles[role] = column
    return roles


def classify(header: Row, roles: dict[str, int], capacity: Row | None, tasks: list[Row]) -> Columns:
    """A column with a capacity is a resource, and one of text is notes. In between is an error."""
    resources: dict[str, int] = {}
    ignored = []
    for column, cell in enumerate(header.cells):
        if is_reserved(cell):
            continue
        title = unguard(cell, is_reserved)
        supply = capacity.cells[column].strip() if capacity else ""
        filled = [row for row in tasks if not is_blank(row.cells[column])]
        numeric = [row for row in filled if looks_numeric(row.cells[column])]
        has_numbers = 2 * len(numeric) >= len(filled) > 0
        if not title and (column == 0 or not has_numbers):
            continue  # row numbers, or a margin
        if not is_blank(supply) and (has_numbers or supply.lstrip("+-")[:1].isdigit()):
            if not title or title in resources:
                raise InputError(
                    f"line {header.line}: column {column + 1} needs a title of its own"
                )
            resources[title] = column
            limits.check_count(len(resources), limits.RESOURCES, "resources")
            continue
        for known in get_close_matches(title_of(title), ROLES, n=1, cutoff=0.75):
            if filled and ROLES[known] not in (*roles, "notes", "name"):
                raise InputError(
                    f"line {header.line}: the column {shown(title)} is unknown; "
                    f"did you mean {shown(ROLES[known])}?"
                )
        if has_numbers:
            where = f"on line {capacity.line}" if capacity else "in a row named 'capacity'"
            raise InputError(
                f"line {numeric[0].line}: the column {shown(title)} holds numbers but has no "
                f"capacity; give one {where}, or title the column 'notes'"
            )
        ignored.append(column)
    return Columns(roles, resources, ignored)
