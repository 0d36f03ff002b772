"""Puts new dates into a copy of a `.gan` file."""

import re
from collections.abc import Mapping
from datetime import datetime
from html import escape, unescape

from gans_core.formats.planners.programs.ganttproject import DAY, OWN
from gans_core.formats.planners.programs.markup import (
    decoded,
    encoding_of,
    margin_before,
    patched,
    tags,
)
from gans_core.formats.planners.programs.stored import MARK, MARK_TITLE, Change, mark

_ATTRIBUTE = re.compile(r"""\s+([^\s=<>]+)\s*=\s*(?:"([^"]*)"|'([^']*)')""")


def write(data: bytes, changes: Mapping[str, Change], _: tuple[datetime, datetime]) -> bytes:
    text, patches = decoded(data), list[tuple[int, int, str]]()
    column = _column(text, patches, any(change.is_held for change in changes.values()))
    inside: list[str] = []  # for each open task, the mark that it gets
    for tag in tags(text, "task|customproperty"):
        margin = margin_before(text, tag.start())
        if tag["name"] != "task":
            if tag["is_empty"] and _attributes(tag[0]).get("value", "").startswith(f"{MARK}|"):
                patches.append((tag.start() - len(margin), tag.end(), ""))
        elif tag["closes"]:
            if new := inside.pop():
                patches.append((tag.start() - len(margin), tag.start() - len(margin), margin + new))
        else:
            change, opening, new = changes.get(_attributes(tag[0]).get("id", "")), tag[0], ""
            if change:
                opening = _with(opening, _values(change))
            if change and change.is_held:
                value = escape(mark(str(change.start.date()), change.task.own))
                new = "    " * bool(margin)
                new += f'<customproperty taskproperty-id="{column}" value="{value}"/>'
            if tag["is_empty"] and new:
                opening = f"{opening[:-2]}>{margin}{new}{margin}</task>"
            patches.append((*tag.span(), opening))
            inside += [new] * (not tag["is_empty"])
    return patched(text, patches).encode(encoding_of(data))


def _values(change: Change) -> dict[str, str]:
    """With `start` alone, a strong link would pull the task back."""
    start, values = str(change.start.date()), {}
    if change.is_held or change.task.is_marked:
        values = dict(
            zip(OWN, (start, start, "1") if change.is_held else change.task.own, strict=True)
        )
    if change.task.role == "summary":
        values["duration"] = str(change.length // DAY)
    return values | {"start": start} if change.has_moved or values else {}


def _attributes(tag: str) -> dict[str, str]:
    return {name: unescape(one or other) for name, one, other in _ATTRIBUTE.findall(tag)}


def _with(tag: str, values: dict[str, str]) -> str:
    """An empty value takes the attribute out."""
    left = dict(values)

    def spelt(name: str) -> str:
        return f' {name}="{escape(value)}"' if (value := left.pop(name)) else ""

    tag = _ATTRIBUTE.sub(lambda found: spelt(found[1]) if found[1] in left else found[0], tag)
    end = len(tag.removesuffix(">").removesuffix("/").rstrip())
    return tag[:end] + "".join(map(spelt, list(left))) + tag[end:]


def _column(text: str, patches: list[tuple[int, int, str]], is_needed: bool) -> str:
    """The id of the column that holds our marks. It is added if need be."""
    found = list(tags(text, "tasks|taskproperties|taskproperty"))
    known = {own.get("id", ""): own.get("name") for own in (_attributes(tag[0]) for tag in found)}
    for key in (key for key, name in known.items() if name == MARK_TITLE):
        return key
    key = next(f"tpc{n}" for n in range(len(known) + 1) if f"tpc{n}" not in known)
    new = f'<taskproperty id="{key}" name="{MARK_TITLE}" type="custom" valuetype="text"/>'
    ends = [tag for tag in found if tag["name"] == "taskproperties" and tag["closes"]]
    if is_needed and ends:
        patches.append(
            (ends[0].start(), ends[0].start(), f"    {new}{margin_before(text, ends[0].start())}")
        )
    elif is_needed:
        patches.append((found[0].end(), found[0].end(), f"<taskproperties>{new}</taskproperties>"))
    return key
