"""The predecessors column of a task table: ids or names, with lags as in 3FS+2."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from gans_core.formats.sheet import is_blank, number, unguard
from gans_core.formats.text import suggestion
from gans_core.model.errors import InputError, shown

# A bare lower-case kind needs a digit or a space before it: "press" is no link to "pre".
LINK = re.compile(
    r"(?:(?<=[\d\s])(?i:FS|SS|FF|SF)|(?i:FS|SS|FF|SF)(?=\s*[-+−])|FS|SS|FF|SF)"
    r"(?:\s*([-+−])\s*([0-9][0-9.,]*))?$"
)


class Predecessor(NamedTuple):
    activity: int
    lag: int = 0
    kind: str = "FS"


class Directory:
    """Finds activities by what a cell calls them."""

    def __init__(self, ids: Sequence[str], names: Sequence[str], lines: Sequence[int]) -> None:
        self._lines, self._has_ids = lines, any(ids)
        self._activities: dict[str, set[int]] = {}
        for keys in (ids, names):
            for j, key in enumerate(keys):
                if key:
                    self._activities.setdefault(key, set()).add(j)

    def read(self, cell: str) -> list[Predecessor]:
        cell = unguard(cell)
        if is_blank(cell) and cell not in self._activities:
            return []
        return self._read(cell, (r"[;|\r\n]", ","))

    def knows(self, cell: str) -> bool:
        try:
            return bool(self.read(cell))
        except InputError:
            return False

    def _read(self, text: str, separators: tuple[str, ...]) -> list[Predecessor]:
        """A name may hold a separator, so text is split only while it names nothing."""
        found = self._read_one(text)
        if found is not None:
            return [found]
        if not separators:
            hint = suggestion(LINK.sub("", text) or text, self._activities)
            if text.isdigit() and not self._has_ids:
                hint = "; to refer to activities by number, add an 'id' column"
            raise InputError(f"the predecessor {shown(text)} is no activity's id or name{hint}")
        parts = filter(None, map(str.strip, re.split(separators[0], text)))
        return [link for part in parts for link in self._read(part, separators[1:])]

    def _read_one(self, text: str) -> Predecessor | None:
        activity = self._find(text)
        if activity is not None:
            return Predecessor(activity)
        link = LINK.search(text)
        activity = self._find(text[: link.start()].strip()) if link else None
        if link is None or activity is None or re.search(",(?!0+$)", link[2] or ""):
            return None
        lag = number(link[1] + link[2], f"the lag in {shown(text)}") if link[1] else 0
        return Predecessor(activity, lag, link[0][:2].upper())

    def _find(self, key: str) -> int | None:
        matches = self._activities.get(key)
        # A column of ids with gaps in it comes back from pandas as 1.0, 2.0.
        decimal = None if matches else re.fullmatch(r"(\d+)[.,](0+)", key)
        if decimal and decimal[2] not in self._activities:
            matches = self._activities.get(decimal[1])
        if matches and len(matches) > 1:
            first, second = (self._lines[j] for j in sorted(matches)[:2])
            raise InputError(
                f"the predecessor {shown(key)} could be the activity on line {first} or {second}"
            )
        return next(iter(matches)) if matches else None
