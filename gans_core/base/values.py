"""Turns what users pass into checked integer arrays. Nothing is rounded or truncated."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import islice
from numbers import Number, Real
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from gans_core.base import limits
from gans_core.base.errors import InputError, shown

Integers: TypeAlias = NDArray[np.int64]
Items: TypeAlias = Sequence[Any] | NDArray[Any]
NOT_NUMBERS = bool | np.timedelta64  # though Python counts them as integers


def whole_number(value: Any, what: str, low: int = 0, limit: int = limits.VALUE) -> int:
    """`value` as an int in [low, limit)."""
    if type(value) is int and low <= value < limit:
        return value
    try:
        whole = isinstance(value, Number) and not isinstance(value, NOT_NUMBERS)
        number = int(value.real) if whole else 0
        whole = whole and number == value
    except (ValueError, ArithmeticError):
        whole = False
    if not whole:
        raise InputError(f"{what} must be a whole number, not {shown(value)}")
    if number < low:
        rule = "must not be negative" if low == 0 else f"must be at least {low:,}"
        raise InputError(f"{what} {rule}, but is {shown(value)}")
    if number >= limit:
        bound = f"2^{limit.bit_length() - 1}" if limit >= limits.VALUE else f"{limit:,}"
        raise InputError(f"{what} must be below {bound}, but is {shown(value)}")
    return number


def real_number(value: Any, what: str, low: float, high: float, *, open_low: bool = False) -> float:
    """`value` as a float from `low`, or above it, to `high`."""
    is_real = isinstance(value, Real) and not isinstance(value, NOT_NUMBERS)
    if not is_real or not low <= value <= high or (open_low and value == low):
        rule = f"above {low:g} and at most {high:g}" if open_low else f"from {low:g} to {high:g}"
        raise InputError(f"{what} must be a number {rule}, not {shown(value)}")
    return float(value)


def whole_numbers(
    values: Items, what: Callable[[int], str], low: int = 0, limit: int = limits.VALUE
) -> Integers:
    """A new flat array; `what` names the entry at an index, for the message."""
    if isinstance(values, np.ndarray):
        array = values
    elif set(map(type, values)) <= {int}:
        array = np.array(values)
    else:
        array = None
    if array is not None and array.ndim == 1 and array.dtype.kind in "iuf":
        in_range = not array.size or (
            low <= array.item(array.argmin()) <= array.item(array.argmax()) < limit
        )
        if in_range and (array.dtype.kind != "f" or (array == np.floor(array)).all()):
            return np.array(array, dtype=np.int64)
    return np.array(
        [whole_number(value, what(i), low, limit) for i, value in enumerate(values)], dtype=np.int64
    )


def as_items(values: Any, what: str, most: int = limits.ARCS) -> Items:
    """Anything list-like, as something that has a length and indexes by position.

    An iterator may be endless, so it is refused once it has given more than `most` items.
    """
    if isinstance(values, list | tuple):
        return values
    if hasattr(values, "__array__"):
        if np.ma.is_masked(values):
            raise InputError(f"{what} must have no masked entries")
        array = np.asarray(values)
        if array.dtype.kind in "mM":
            raise InputError(f"{what} must not be of the type {array.dtype}: give whole ticks")
        if array.ndim:
            return array
    elif isinstance(values, Iterable) and not isinstance(values, str | bytes | Mapping):
        items = list(islice(values, most + 1))
        if len(items) > most:
            raise InputError(f"{what} has too many entries: more than {most:,}")
        return items
    raise InputError(f"{what} must be a list or an array, not {shown(values)}")


def as_names(values: Any, count: int, what: str) -> tuple[str, ...]:
    items = as_items(values, what, limits.ACTIVITIES)
    if len(items) != count:
        raise InputError(f"{what} has {len(items)} entries, but {count} are needed")
    if set(map(type, items)) == {str} and all(items) and "".join(items).isprintable():
        return tuple(items)
    for i, name in enumerate(items):
        if isinstance(name, NOT_NUMBERS) or not isinstance(name, str | int | np.integer):
            raise InputError(f"{what}[{i}] must be text, not {shown(name)}")
        text = str(name)
        if not text or "\0" in text or text.encode(errors="replace").decode() != text:
            raise InputError(f"{what}[{i}] must be valid, non-empty text, not {shown(text)}")
    return tuple(map(str, items))


def frozen(array: NDArray[Any]) -> NDArray[Any]:
    """A view that cannot be made writable again."""
    array.flags.writeable = False
    return array.view()


def greatest(values: NDArray[Any], default: int = 0) -> int:
    """Several times quicker than `max` on the short arrays of a small project."""
    return int(values.item(values.argmax())) if values.size else default


def least(values: NDArray[Any], default: int = 0) -> int:
    return int(values.item(values.argmin())) if values.size else default


def any_of(values: NDArray[Any]) -> bool:
    """Likewise quicker than `any`."""
    return bool(np.count_nonzero(values))
