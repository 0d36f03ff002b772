"""Reads a cell that names resources, as in ``Ada[50%]; fitter x2``."""

import re
from collections.abc import Container, Iterator
from functools import lru_cache
from typing import NamedTuple

from gans_core.formats.table import vocabulary
from gans_core.formats.table.directory import without_brackets, without_quotes
from gans_core.formats.table.grid import says_nothing, unguard
from gans_core.formats.table.options import folded
from gans_core.formats.table.quantities import Exact, Unreadable, share
from gans_core.model.errors import shown

LONGEST_NAME = 200


class Need(NamedTuple):
    name: str
    amount: Exact | None = None  # None where the cell does not say
    is_consumed: bool = False


def read_needs(cell: str, known: Container[str]) -> list[Need]:
    """`known` holds, folded, the names that are listed elsewhere, and so are never split."""
    text = unguard(cell)
    return list(_split(text if folded(text) in known else without_brackets(text), known, 0))


def _split(text: str, known: Container[str], level: int) -> Iterator[Need]:
    text = without_quotes(text) if text.count(text[:1]) == 2 else text
    if folded(text) in known:
        yield Need(text)
        return
    if says_nothing(text) or vocabulary.NOBODY.fullmatch(text):
        return
    need = _one(text) if len(text) <= LONGEST_NAME else None
    if need is not None and folded(need.name) in known:
        yield need
        return
    for deeper, separator in enumerate(vocabulary.NAME_SEPARATORS[level:], start=level + 1):
        parts = _parts(text, separator)
        if len(parts) > 1:
            for part in parts:
                yield from _split(part.strip(), known, deeper)
            return
    if (
        need is None
        or not re.search(r"[^\W\d]", need.name)
        or re.search(r"[\[\]{}]|:\s*-?\d|\(\s*-?\d", need.name)
    ):
        raise Unreadable(f"has {shown(text)}, which is no name with an amount, as 'fitter[2]' is")
    if vocabulary.CHOICE.search(need.name):
        raise Unreadable(f"offers a choice, {shown(text)}; name the one who does it")
    yield need


def _parts(text: str, separator: str) -> list[str]:
    """Split, but not inside brackets."""
    if not re.search(separator, text):
        return [text]
    masked = re.sub(r"\[[^\[\]]*\]|\([^()]*\)", lambda inside: "]" * len(inside[0]), text)
    cuts = [0, *(at for found in re.finditer(separator, masked) for at in found.span()), len(text)]
    return [text[begin:end] for begin, end in zip(cuts[::2], cuts[1::2], strict=True)]


@lru_cache(maxsize=4096)
def _one(text: str) -> Need:
    for pattern in vocabulary.AMOUNTS:
        if found := pattern.fullmatch(text):
            return Need(without_quotes(found["name"].strip()), share(found["amount"]))
    found = vocabulary.CONSUMED.fullmatch(text)
    return Need(found["name"], is_consumed=True) if found else Need(text)
