"""Reads a cell that names resources, as in ``Ada[50%]; fitter x2``."""

import re
from collections.abc import Collection, Container, Iterator
from functools import lru_cache
from typing import NamedTuple

from gans_core.base.errors import shown
from gans_core.formats.plan.exact import Exact
from gans_core.formats.table.cells import vocabulary
from gans_core.formats.table.cells.grid import says_nothing, unguard
from gans_core.formats.table.cells.quantities import Unreadable, share
from gans_core.formats.table.columns.options import folded
from gans_core.formats.table.tasks.directory import without_brackets, without_quotes

LONGEST_NAME = 200


class Need(NamedTuple):
    name: str
    amount: Exact | None = None  # None where the cell does not say
    is_consumed: bool = False
    options: tuple[tuple["Need", ...], ...] = ()  # of a choice, whose `name` is its whole text


def read_needs(cell: str, known: Container[str]) -> list[Need]:
    """`known` holds, folded, the names that are listed elsewhere, and so are never split."""
    text = unguard(cell)
    if re.search(vocabulary.CHOICE, text) and not re.fullmatch(r"[\[{].*[\]}]", text):
        return list(_split(text, known, 0))
    return list(_split(text if folded(text) in known else without_brackets(text), known, 0))


def whole_names(cells: Collection[str], known: Container[str]) -> set[str]:
    """Such as "Smith, John", if every name is so and no first name stands where surnames do."""
    people = {re.sub(r"\s*\[.*\]$", "", part.strip()) for cell in cells for part in cell.split(";")}
    pairs = [person.split(", ") for person in people if not says_nothing(person)]
    if not all(
        len(pair) == 2
        and all(
            re.fullmatch(r"[^\W\d_a-z][^\d,&]*", name) and folded(name) not in known
            for name in pair
        )
        for pair in pairs
    ):
        return set()
    surnames, given = ({pair[at] for pair in pairs} for at in (0, 1))
    matters = len(surnames) < len(pairs) or any(";" in cell for cell in cells)
    return {", ".join(pair) for pair in pairs} if matters and surnames.isdisjoint(given) else set()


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
            _refuse_unclear_choice(text, parts, deeper)
            for part in parts:
                yield from _split(part.strip(), known, deeper)
            return
    if len(parts := _parts(vocabulary.EITHER.sub("", text), vocabulary.CHOICE)) > 1:
        options = tuple(tuple(_split(part.strip(), known, 0)) for part in parts)
        if not all(options) or any(need.options for option in options for need in option):
            raise Unreadable(f"has {shown(text)}, which is no choice as 'Ada or (Bo & Cy)' is")
        yield Need(text, options=options)
        return
    if _is_group(text):
        yield from _split(text[1:-1].strip(), known, 0)
        return
    if (
        need is None
        or not re.search(r"[^\W\d]", need.name)
        or re.search(r"[\[\]{}]|:\s*-?\d|\(\s*-?\d", need.name)
    ):
        raise Unreadable(f"has {shown(text)}, which is no name with an amount, as 'fitter[2]' is")
    if re.search(vocabulary.CHOICE, need.name):
        raise Unreadable(f"has {shown(text)}, which is no choice as 'Ada or (Bo & Cy)' is")
    yield need


def _is_group(text: str) -> bool:
    """Such as "(Ada or Bo)", but not "(fitter, 2)"."""
    is_wrapped = re.fullmatch(r"\([^()]*\)", text) is not None
    return is_wrapped and (len(text) > LONGEST_NAME or _one(text).amount is None)


def _refuse_unclear_choice(text: str, parts: list[str], level: int) -> None:
    """ "Ada, Bo or Cy" may be one of three, and "Ada & Bo or Cy" may be Cy alone."""
    offers = [len(_parts(part, vocabulary.CHOICE)) > 1 for part in parts]
    if any(offers) and (level > 2 or (level == 2 and offers[-1] and not offers[-2])):
        raise Unreadable(
            f"has {shown(text)}, which can be read two ways; write it as 'A or B or C', "
            "'A; B or C' or '(A & B) or C'"
        )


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
