"""Finds the rows that a cell refers to, as in ``3FS+2 days; dig``."""

import re
from collections.abc import Sequence
from functools import cached_property, lru_cache

from gans_core.base.errors import InputError, shown
from gans_core.formats.base.text import suggestion
from gans_core.formats.table.cells import vocabulary
from gans_core.formats.table.cells.grid import says_nothing, unguard
from gans_core.formats.table.cells.quantities import UNIT, plain_digits
from gans_core.formats.table.columns.columns import Columns
from gans_core.formats.table.columns.options import folded

SEVERAL = -1
LONGEST_TAIL = 60  # characters of kind and lag

_KIND = "|".join(vocabulary.KINDS.values())
_LAG = rf"P-?T?\d[\dA-Z.]*|-?(?:(?:\d+ )?\d+/\d+|\d*[.,]?\d+)\s*(?:(?P<unit>e?%|{UNIT})\.?\??)?"
_ANY_LAG = _LAG.replace("?P<unit>", "?:")
# Where a kind or a lag may begin, and all that may follow from there.
_TAIL_START = re.compile(f"(?=[-+−]|{_KIND})", re.IGNORECASE)
_TAIL = re.compile(
    rf"(?P<kind>{_KIND})?(?:\s*(?P<sign>[-+−=>:\s])\s*(?P<lag>{_LAG}))?"
    rf"(?(kind)(?P<most>\s*(?:{vocabulary.UP_TO}|{vocabulary.AT_MOST})\s*[-+−]?(?:{_ANY_LAG}))?)"
    r"\s*[)\]]?",
    re.IGNORECASE,
)


# The usual link, whose reading depends on nothing but its tail: an id, a kind, perhaps a lag.
_USUAL = re.compile(r"([\w-]*?\d ?)((?:FS|SS|FF|SF)[^,]*)")

Mention = tuple[int, str | None, str | None]  # the row, and any kind and lags


class Unknown(InputError):
    """Its message is the text that names no row."""


@lru_cache(maxsize=256)
def kind_named(word: str) -> str | None:
    kinds = vocabulary.KINDS.items()
    return next((kind for kind, spelt in kinds if re.fullmatch(spelt, word, re.IGNORECASE)), None)


def has_tail(key: str) -> bool:
    """Whether it ends as a link with a kind does, in the way that we write those."""
    return re.search(r"(?:(?<=[\d\s])(?i:FS|SS|FF|SF)|FS|SS|FF|SF)$", key) is not None


def without_brackets(text: str) -> str:
    """The inside of a Python list, tuple, set or dict, as pandas writes them."""
    is_wrapped = text[:1] + text[-1:] in ("[]", "()", "{}") and len(text) > 1
    return text[1:-1].strip() if is_wrapped else text


def without_quotes(text: str) -> str:
    return text[1:-1] if len(text) > 1 and text[0] == text[-1] in "'\"" else text


class Directory:
    def __init__(self, columns: Columns, keys: Sequence[Sequence[str]], mark: str | None) -> None:
        """`keys` are the ways to call the rows, such as their ids and their names."""
        self._columns, self._keys, self._mark = columns, keys, mark
        self._exact, self._projects = self._index(keys), columns.cells("project")
        self._are_letters = any(all(len(key) == 1 for key in column) for column in keys)  # as in AB
        self._tails: dict[str, tuple[str | None, str | None]] = {}
        self._splits_first = not re.search("[;,]", "".join(self._exact))

    @staticmethod
    def _index(keys: Sequence[Sequence[str]]) -> dict[str, int]:
        rows = {key: row for column in keys for row, key in enumerate(column)}
        for column in keys if len(rows) < sum(map(len, keys)) else ():
            for row, key in enumerate(column):
                if rows[key] != row:
                    rows[key] = SEVERAL
        rows.pop("", None)
        return rows

    @cached_property
    def _loose(self) -> dict[str, int]:
        return self._index([[_loosely(key) for key in column] for column in self._keys])

    def read(self, cell: str) -> list[Mention]:
        if self._splits_first and (mentions := self._read_usual(cell)):
            return mentions
        text = unguard(cell)
        if text not in self._exact and self._is_nothing(text):
            return []
        found = self._read_one(text)
        return [found] if found else self._split(without_brackets(text), 0)

    def read_from(self, row: int, cell: str) -> list[Mention]:
        """Where ids or names repeat between the projects of a portfolio, a row means its own."""
        if not self._by_project:
            return self.read(cell)
        own, rows = self._by_project[self._projects[row]]
        try:
            return [(rows[at], kind, lag) for at, kind, lag in own.read(cell)]
        except Unknown:
            if len({*self._keys[0]} - {""}) < sum(map(bool, self._keys[0])):
                raise  # another project's id is more likely a slip
        return self.read(cell)

    @cached_property
    def _by_project(self) -> dict[str, tuple["Directory", list[int]]]:
        members: dict[str, list[int]] = {}
        for row, name in enumerate(self._projects if SEVERAL in self._exact.values() else ()):
            members.setdefault(name, []).append(row)
        found = {}
        for name, rows in members.items() if len(members) > 1 else ():
            keys = [[column[row] for row in rows] for column in self._keys]
            found[name] = Directory(self._columns.of_rows(rows), keys, self._mark), rows
        return found

    def _read_usual(self, cell: str) -> list[Mention] | None:
        """A short cut for the lists that programs write. None if this is not one."""
        mentions: list[Mention] = []
        for part in cell.split(";" if ";" in cell or self._mark == "," else ","):
            row, tail = self._exact.get(part.strip()), None
            if row is None and (usual := _USUAL.fullmatch(part.strip())):
                row, tail = self._exact.get(usual[1].rstrip()), usual[2]
            if row is None or row == SEVERAL:
                return None
            if tail is not None and tail not in self._tails:
                found = _TAIL.fullmatch(tail) and self._read_one(part.strip())
                if not found:
                    return None
                self._tails[tail] = found[1:]
            mentions.append((row, None, None) if tail is None else (row, *self._tails[tail]))
        return mentions

    def knows(self, cell: str) -> bool:
        try:
            self.read(cell)
        except InputError:
            return False
        return True

    def sharing(self, key: str) -> list[int]:
        """The rows that have it, if several do."""
        return (
            self._rows_of.get(_loosely(key.strip()), [])
            if self._exact.get(key.strip()) == SEVERAL
            else []
        )

    def suggest(self, text: str) -> str:
        return suggestion(text, self._exact) if len(self._exact) <= 5000 else ""

    def _is_nothing(self, text: str) -> bool:
        is_dummy = vocabulary.NO_LINK.fullmatch(text) and self._find(text) is None
        return says_nothing(text) or bool(is_dummy)

    def _split(self, text: str, level: int) -> list[Mention]:
        for separator in vocabulary.LINK_SEPARATORS[level:]:
            level += 1
            parts = re.split(separator, text)
            if len(parts) > 1:
                break
        else:
            parts = list(text) if self._are_letters and text.isupper() else [text]
        mentions = []
        for part in filter(None, (without_quotes(part.strip()) for part in parts)):
            if part not in self._exact and self._is_nothing(part):
                continue
            found = self._read_one(part)
            if found is None and len(parts) == 1:
                raise Unknown(part)
            try:
                mentions += [found] if found else self._split(part, level)
            except Unknown:
                # A misspelt name is better shown whole than by one of its words.
                raise Unknown(part) from None
        return mentions

    def _read_one(self, text: str) -> Mention | None:
        if text in self._exact:
            return self._only(self._exact[text], text), None, None
        for start in _TAIL_START.finditer(text, max(1, len(text) - LONGEST_TAIL)):
            tail = _TAIL.fullmatch(text, start.start())
            if tail and (mention := self._with_tail(text, tail)):
                return mention
        row = self._find(text)
        return None if row is None else (row, None, None)

    def _with_tail(self, text: str, tail: re.Match[str]) -> Mention | None:
        head, kind, sign, lag = text[: tail.start()], tail["kind"], tail["sign"], tail["lag"]
        # "press" is no link to "pre", nor "AFD" to "A".
        is_plain = kind in vocabulary.KINDS or (lag and (kind or "").upper() in vocabulary.KINDS)
        if kind and not is_plain and (head[-1].isalpha() or self._find(kind) is not None):
            return None
        row = self._find(head.strip())
        row = self._find(head.rstrip(" :([-")) if row is None else row
        if row is None or (lag and not tail["unit"] and not self._is_lag(text, kind, sign, lag)):
            return None
        minus = "-" if sign in ("-", "−") else ""
        return row, kind and kind_named(kind), (minus + lag if lag else "") + (tail["most"] or "")

    def _is_lag(self, text: str, kind: str | None, sign: str, lag: str) -> bool:
        """A bare number after a link may be another id."""
        _, comma, decimals = lag.partition(",")
        if comma and decimals.strip("0") and self._find(decimals) is not None:
            if self._mark != ",":
                return False
        elif kind or (sign == "+" and self._find(lag) is None):
            return True
        raise InputError(
            f"{shown(text)} may be a link with a lag, or several links; "
            "write a lag with its kind and unit, as in 1FS+2d, and part links with ';'"
        )

    def _find(self, key: str) -> int | None:
        row = self._exact.get(key)
        if row is None:
            # A column of ids with gaps in it comes back from pandas as 1.0, 2.0.
            decimal = re.fullmatch(r"(\d+)[.,](0+)", key)
            if decimal and not (key[len(decimal[1])] == "," and decimal[2] in self._exact):
                row = self._exact.get(decimal[1])
        if row is None and len(key) < 1000:
            row = self._loose.get(_loosely(key))
        return None if row is None else self._only(row, key)

    def _only(self, row: int, key: str) -> int:
        if row != SEVERAL:
            return row
        rows = self._rows_of.get(_loosely(key.removesuffix(".0")), [0])
        lines = [self._columns.rows[row].line for row in rows]
        raise InputError(f"{shown(key)} could be the activity on line {lines[0]} or {lines[-1]}")

    @cached_property
    def _rows_of(self) -> dict[str, list[int]]:
        rows: dict[str, list[int]] = {}
        for row, keys in enumerate(zip(*self._keys, strict=True)):
            for key in keys:
                rows.setdefault(_loosely(key), []).append(row)
        return rows


def _loosely(key: str) -> str:
    """Without case, spacing, a leading "#", or the leading zeros that spreadsheets drop."""
    key = folded(plain_digits(key)).removeprefix("#")
    return key.lstrip("0") or "0" if key.isdigit() else key
