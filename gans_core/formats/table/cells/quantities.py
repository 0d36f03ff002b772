"""Numbers and lengths of time as cells spell them. Nothing is rounded."""

import re
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from gans_core.base import limits
from gans_core.base.errors import InputError, shown
from gans_core.formats.plan.exact import Exact, simplest
from gans_core.formats.plan.findings import Refusal
from gans_core.formats.table.cells import vocabulary
from gans_core.formats.table.cells.grid import Numeral
from gans_core.model.time.timescale import MINUTES_IN

UNIT = "|".join(f"(?:{spellings})" for spellings in vocabulary.UNITS.values())
_NUMBER = r"(?:\d+ )?\d+/\d+|[\d.,][\d.,']*(?:e[-+]?\d+)?"
_TERM = re.compile(
    rf"(?:(?<=\w)\s?(?:&|and|,))?\s*({_NUMBER})\s*({UNIT})\.?(?![^\W\d])", re.IGNORECASE
)
_ISO = re.compile(
    r"P(?:nY)?(?:nM)?(?:nW)?(?:nD)?(?:T(?:nH)?(?:nM)?(?:nS)?)?".replace("n", "([\\d.]+)")
)
_CLOCK = re.compile(r"(?:(\d+) days?,? )?(\d+):([0-5]\d)(?::([0-5]\d))?")
_GROUPED = re.compile(r"([0-9]{1,3}([,.'\s])[0-9]{3}(?:\2[0-9]{3}){0,8})(?:(?!\2)[.,]([0-9]*))?")
_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
FLOAT_DIGITS = 14  # a decimal this long is a program's attempt at a fraction such as 25/6


class Span(NamedTuple):
    amount: Exact
    unit: str | None = None


class Unreadable(Refusal):
    """Its message completes a sentence that begins with what the cell is."""


def explain(what: str, error: Unreadable) -> InputError:
    return InputError(f"{what} {error}")


@lru_cache(maxsize=1024)
def unit_named(word: str) -> str | None:
    units = vocabulary.UNITS.items()
    return next((unit for unit, spelt in units if re.fullmatch(spelt, word, re.IGNORECASE)), None)


def plain_digits(cell: str) -> str:
    """Full-width digits and signs as the usual ones."""
    return cell if cell.isascii() else cell.translate(_FULL_WIDTH)


def looks_numeric(cell: str) -> bool:
    return (
        re.fullmatch(r"[+-]?[0-9][0-9.,\s]*(%|[eE][-+]\d+)?", plain_digits(cell).strip())
        is not None
    )


def is_amount(cell: str) -> bool:
    return looks_numeric(cell) or bool(
        vocabulary.YES.fullmatch(cell) or vocabulary.NO.fullmatch(cell)
    )


def decimal_mark(cells: list[str], separator: str | None) -> str | None:
    """The mark that these cells use where it cannot be parting thousands."""
    text = "\n".join(set(cells))
    marks = set(re.findall(r"(?m)^\s*\d+([.,])(?:\d{1,2}|\d{4,})(?![\d.,])", text))
    # Where a point parts thousands, commas are decimal, and so do not part cells.
    if separator == "," and re.search(r"\.\d\d[1-9]", text):
        marks.add(".")
    return marks.pop() if len(marks) == 1 else None


def number(cell: str, mark: str | None = None, limit: int = limits.VALUE) -> Exact:
    """With any decimal mark or grouping that leaves no doubt; `mark` is the table's decimal one."""
    word = cell.strip()
    if word.isascii() and word.isdigit() and len(word) < 13:
        return int(word)
    if isinstance(cell, Numeral):
        mark = "."
    word = plain_digits(word).replace("−", "-").removeprefix("'")
    size = _unsigned(word[1:].lstrip() if word.startswith(("+", "-")) else word, mark)
    if size is None:
        raise Unreadable(f"must be a number, not {shown(word)}")
    if size >= limit:
        raise Unreadable(f"must be below 2^{limit.bit_length() - 1}, but is {shown(word)}")
    return simplest(-size if word.startswith("-") else size)


def _unsigned(word: str, mark: str | None) -> Fraction | None:
    if len(word) > 60:
        return None
    if re.fullmatch(r"[1-9][0-9]{0,2}[.,][0-9]{3}", word) and word[-4] != mark:
        if mark is None:
            raise Unreadable(
                f"is {shown(word)}, where the mark may be decimal or part thousands; "
                "write it without the mark, or with a fourth decimal"
            )
        return Fraction(word.replace(word[-4], ""))
    if re.fullmatch(r"(?:[0-9]+[.,]?[0-9]*|[.,][0-9]+)(?:[eE][-+]?[0-9]{1,2})?", word):
        value = Fraction(word.replace(",", "."))
        if len(word.strip("0.,")) > FLOAT_DIGITS:
            simple = value.limit_denominator(10_000)
            return simple if abs(simple - value) <= value / 10**FLOAT_DIGITS else value
        return value
    if grouped := _GROUPED.fullmatch(word):
        return Fraction(f"{grouped[1].replace(grouped[2], '')}.{grouped[3] or 0}")
    if mixed := re.fullmatch(r"(?:([0-9]+) +)?([0-9]+)/([1-9][0-9]*)", word):
        return int(mixed[1] or 0) + Fraction(int(mixed[2]), int(mixed[3]))
    return None


def whole(cell: str, what: str) -> int:
    try:
        value = number(cell, limit=limits.START)
    except Unreadable as error:
        raise explain(what, error) from None
    if not isinstance(value, int):
        raise InputError(f"{what} must be a whole number, not {shown(cell.strip())}")
    return value


def share(cell: str, mark: str | None = None) -> Exact:
    """An amount of a resource: units, a percentage of one, or hours of its day."""
    word = cell.strip()
    if word.endswith("%"):
        return Fraction(number(word[:-1], "." if isinstance(cell, Numeral) else mark), 100)
    if hours := vocabulary.HOURS_A_DAY.fullmatch(word):
        return convert(Span(number(hours["amount"], mark), "hours"), "days")
    return number(cell, mark)


@lru_cache(maxsize=4096, typed=True)
def span(cell: str, mark: str | None = None, limit: int = limits.VALUE) -> Span:
    """Such as ``3``, ``2 days?``, ``1d 4h``, ``P3D`` or ``1:30``."""
    mark = "." if isinstance(cell, Numeral) else mark
    word = " ".join(plain_digits(cell).replace("−", "-").split()).strip("'~?*").strip()
    for sign, fraction in vocabulary.FRACTION_SIGNS.items():
        word = word.replace(sign, fraction).strip()
    if word.startswith(("-", "P-")):
        amount, unit = (
            span(word.replace("-", "", 1), mark) if word.count("-") == 1 else (None, None)
        )
        if amount is not None:
            return Span(-amount, unit)
    terms = _terms(word.removeprefix("+").lstrip(), mark) if len(word) < 60 else []
    if not terms:
        return Span(number(word or cell, mark, limit))
    for term in terms:
        if term.amount and term.unit not in (*MINUTES_IN, "m"):
            raise Unreadable(
                f"is {shown(word)}, but {term.unit} cannot be counted in working time; "
                "write it in weeks, days or hours"
            )
    terms = [term for term in terms if term.amount] or terms[:1]
    unit = terms[0].unit
    if len(terms) == 1:
        return terms[0]
    terms = [Span(amount, "minutes" if unit == "m" else unit) for amount, unit in terms]
    return Span(sum(convert(term, terms[0].unit) for term in terms), terms[0].unit)


def _terms(word: str, mark: str | None) -> list[Span]:
    if iso := _ISO.fullmatch(word):
        parts = zip(iso.groups(), vocabulary.ISO_UNITS, strict=True)
        return [Span(number(part, "."), unit) for part, unit in parts if part]
    if clock := _CLOCK.fullmatch(word):
        hours = int(clock[2]) + Fraction(60 * int(clock[3]) + int(clock[4] or 0), 3600)
        # pandas counts 24 hours to the day.
        return [Span(int(clock[1]) + hours / 24, "days") if clock[1] else Span(hours, "hours")]
    terms, at = [], 0
    while term := _TERM.match(word, at):
        terms.append(Span(number(term[1], mark), unit_named(term[2])))
        at = term.end()
    return terms if at == len(word) else []


def convert(length: Span, unit: str | None) -> Exact:
    if length.unit == unit or not length.amount:
        return length.amount
    if length.unit not in MINUTES_IN or unit not in MINUTES_IN:
        raise Unreadable(f"is in {length.unit}, which cannot be turned into {unit}")
    return simplest(Fraction(length.amount * MINUTES_IN[length.unit], MINUTES_IN[unit]))
