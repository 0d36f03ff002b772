"""Puts new dates into a copy of an MS Project XML file."""

import re
from collections.abc import Iterator, Mapping
from datetime import datetime

from gans_core.base.errors import InputError
from gans_core.formats.planners.programs.markup import (
    ATTRIBUTES,
    NO_MARKUP,
    decoded,
    encoding_of,
    margin_before,
    patched,
    tags,
)
from gans_core.formats.planners.programs.ms_project import HELD
from gans_core.formats.planners.programs.stored import MARK, Change, mark

# A task's fields from its constraint on, in the order of the schema.
ORDER = (
    *("ConstraintType", "CalendarUID", "ConstraintDate", "Deadline", "LevelAssignments"),
    *("LevelingCanSplit", "LevelingDelay", "LevelingDelayFormat", "PreLeveledStart"),
    *("PreLeveledFinish", "Hyperlink", "HyperlinkAddress", "HyperlinkSubAddress"),
    *("IgnoreResourceCalendar", "Notes", "HideBar", "Rollup", "BCWS", "BCWP"),
    *("PhysicalPercentComplete", "EarnedValueMethod", "PredecessorLink", "ActualWorkProtected"),
    *("ExtendedAttribute", "Baseline", "OutlineCode", "TimephasedData"),
)
DATES = tuple(kind + end for kind in ("", "Early", "Manual") for end in ("Start", "Finish"))
TEXT_FIELDS = range(188744016, 188744006, -1)  # Text30 down to Text21

Patch = tuple[int, int, str]


class _Record:
    """The children of one element, by their places in the text."""

    def __init__(self, text: str, begin: int, end: int, prefix: str) -> None:
        self._text, self._prefix = text, prefix
        self._end = end - len(margin_before(text, end))
        names = "|".join([*ORDER, *DATES, "UID", "TaskUID", "FinishDate"])
        child = rf"(?s){NO_MARKUP}|<{prefix}({names}){ATTRIBUTES}(?:/>|>(.*?)</{prefix}\1\s*>)"
        self.children: dict[str, list[re.Match[str]]] = {}
        for found in re.compile(child).finditer(text, begin, end):
            self.children.setdefault(found[1], []).append(found)

    def value(self, name: str) -> str:
        return "".join(found[2] or "" for found in self.children.get(name, ())[:1]).strip()

    def element(self, name: str, content: str) -> str:
        return f"<{self._prefix}{name}>{content}</{self._prefix}{name}>"

    def replace(self, name: str, value: str) -> Iterator[Patch]:
        for found in self.children.get(name, ()):
            yield *found.span(), self.element(name, value)

    def remove(self, children: list[re.Match[str]]) -> Iterator[Patch]:
        for found in children:
            yield found.start() - len(margin_before(self._text, found.start())), found.end(), ""

    def add(self, name: str, value: str) -> Patch:
        later = [
            self.children[n][0].start() for n in ORDER[ORDER.index(name) :] if n in self.children
        ]
        margin = margin_before(self._text, self.children["UID"][0].start())
        at = min(later) - len(margin_before(self._text, min(later))) if later else self._end
        return at, at, margin + self.element(name, value)

    def put(self, name: str, value: str) -> Iterator[Patch]:
        if not value:
            yield from self.remove(self.children.get(name, []))
        else:
            yield from (
                self.replace(name, value) if name in self.children else [self.add(name, value)]
            )


def write(data: bytes, changes: Mapping[str, Change], span: tuple[datetime, datetime]) -> bytes:
    text, patches, begin = decoded(data), list[Patch](), 0
    prefix = next(tags(text, r"(?:\w+:)?Project"))["name"].removesuffix("Project")
    field = _field_for_marks(text, prefix) if any(each.is_held for each in changes.values()) else ""
    for tag in tags(text, f"{prefix}(?:Task|Assignment|FinishDate)"):
        if not tag["closes"]:
            begin = tag.end()
        elif tag["name"].endswith("FinishDate"):
            patches.append((begin, tag.start(), span[1].isoformat()))
        else:
            record, is_task = (
                _Record(text, begin, tag.start(), prefix),
                tag["name"].endswith("Task"),
            )
            key = record.value("UID" if is_task else "TaskUID")
            if key in changes:
                patches += _moved(record, changes[key], is_task)
                patches += _held(record, changes[key], field) if is_task else ()
            elif is_task and key == "0":  # the summary of the whole
                patches += (
                    p for name in DATES[1::2] for p in record.replace(name, span[1].isoformat())
                )
    return patched(text, patches).encode(encoding_of(data))


def _field_for_marks(text: str, prefix: str) -> str:
    """The one that has them already; else one that has no value, title or formula."""
    if ours := re.search(rf">([0-9]+)</{prefix}FieldID>\s*<{prefix}Value>{MARK}\|", text):
        return ours[1]
    for field in TEXT_FIELDS:
        if not re.search(
            rf"(?s)>{field}<(?:(?!ExtendedAttribute>).)*?(?:Value|Alias|Formula)>", text
        ):
            return str(field)
    raise InputError("Text21 to Text30 are all in use; free one, to mark our constraints in")


def _moved(record: _Record, change: Change, is_task: bool) -> Iterator[Patch]:
    if record.value("LevelingDelay") not in ("", "0"):
        yield from record.replace("LevelingDelay", "0")
    for name in DATES if change.has_moved else ():
        moment = change.start if name.endswith("Start") else change.finish
        yield from record.replace(name, moment.isoformat())
    if change.has_moved and not is_task:
        # Type 1 is the work that remains, which the program spreads again. The rest are baselines.
        spread = record.children.get("TimephasedData", [])
        yield from record.remove([each for each in spread if re.search(r"Type>\s*1\s*<", each[0])])


def _held(record: _Record, change: Change, field: str) -> Iterator[Patch]:
    own, start = change.task.own, change.start.isoformat()
    marks = [
        each for each in record.children.get("ExtendedAttribute", ()) if f">{MARK}|" in each[0]
    ]
    if change.is_held or change.task.is_marked:
        kind, moment = (HELD, start) if change.is_held else own
        yield from record.put("ConstraintType", kind)
        yield from record.put("ConstraintDate", moment)
    if change.is_held:
        content = record.element("FieldID", field) + record.element("Value", mark(start, own))
        yield record.add("ExtendedAttribute", content)
    yield from record.remove(marks)
