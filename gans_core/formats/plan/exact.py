"""Numbers as a plan gives them, before they are counted in whole ticks and units."""

from collections.abc import Iterable
from fractions import Fraction
from typing import TypeAlias

Exact: TypeAlias = int | Fraction


def simplest(value: Exact) -> Exact:
    """An int where it can be one, as those are much the quicker."""
    return int(value) if value.denominator == 1 else value


def distinct(values: Iterable[Exact]) -> set[Exact]:
    """Fractions are slow to hash, and a long column holds the same few objects again and again."""
    items = list(values)
    return set(dict(zip(map(id, items), items, strict=True)).values())
