"""What a title says: its words, its unit, and the role that the vocabulary gives it."""

import re
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from gans_core.formats.table.cells import vocabulary
from gans_core.formats.table.cells.quantities import UNIT, unit_named

LONGEST = 200  # characters that are looked at


class Title(NamedTuple):
    words: str  # without what is in brackets, or the unit
    aside: str  # what is in brackets, unless it is the unit
    unit: str | None


class Meaning(NamedTuple):
    role: str
    rank: int  # from 0, the surest


def words_of(text: str) -> str:
    parted = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})", " ", text[:LONGEST])
    return " ".join(re.sub(r"[^\w#%№°$€£]|_", " ", parted.replace("(s)", "s")).lower().split())


@lru_cache(maxsize=4096)
def read_title(cell: str) -> Title:
    text = cell[:LONGEST].replace("(*)", "").replace("(s)", "s").strip()  # Primavera's "read only"
    bracket = re.search(r"[(\[](.*)[)\]][:*]?$", text)
    if bracket and bracket.start():
        unit = unit_named(words_of(bracket[1]).removeprefix("in "))
        return Title(words_of(text[: bracket.start()]), "" if unit else bracket[1].strip(), unit)
    words = words_of(text)
    # A letter by itself is no unit: a column "D" or "M" may be anything.
    ending = re.search(rf"(?:^(?=...)| (?:in )?)({UNIT})$", words)
    if ending:
        return Title(words[: ending.start()], "", unit_named(ending[1]))
    return Title(words, "", None)


def look_up(cell: str, titles: Mapping[str, Sequence[str]]) -> Meaning | None:
    words, aside, unit = read_title(cell)
    if not words and unit not in ("hours", "days", "weeks", "minutes"):
        return None
    # "Duration (most likely)" says more than "Duration", and "Duration (draft)" no more.
    spellings = [f"{words} {words_of(aside)}"] * bool(aside) + [words]
    for spelling in [*spellings, " ".join(cell[:LONGEST].lower().split())]:
        for role, patterns in titles.items():
            for rank, pattern in enumerate(patterns):
                if re.fullmatch(pattern, spelling):
                    return Meaning(role, rank)
    return None


@lru_cache(maxsize=4096)
def meaning_of(cell: str) -> Meaning | None:
    """In the table of tasks."""
    return None if cell.startswith("'") else look_up(cell, vocabulary.TITLES)


def is_guarded_title(text: str) -> bool:
    plain = " ".join(text[:LONGEST].replace("_", " ").split())
    return vocabulary.GUARDED_TITLES.fullmatch(plain) is not None


def is_total(text: str) -> bool:
    return may_be_total(text) and bool(vocabulary.TOTAL_ROW.fullmatch(read_title(text).words))


def may_be_total(text: str) -> bool:
    """Such as "Phase 1 total": it is one if its duration is the sum of those above."""
    return vocabulary.TOTAL_WORD.search(text.lower()) is not None


def is_reserved(text: str) -> bool:
    """Whether a name could be taken for a title or a total, unless an apostrophe guards it."""
    return is_guarded_title(text) or may_be_total(text)
