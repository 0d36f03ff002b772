"""Reads one row of numbers for the activities, or a batch, and says what is wrong with one."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from gans_core.base import limits
from gans_core.base.errors import InputError, shown
from gans_core.base.values import Integers, as_items, real_number, whole_numbers
from gans_core.model.data import ProjectData

LARGEST_EXACT = 2**53  # a float holds every whole number up to this


def read_whole(values: Any, size: int, what: str) -> Integers:
    """In the shape (n,) or (m, n)."""
    array = shaped(values, size, what)
    if array.dtype.kind != "i":
        array = whole_numbers(
            array.ravel(),
            lambda i: f"entry {i % size} in row {i // size} of {what}",
            -limits.START,
            limits.START,
        ).reshape(array.shape)
    return _contiguous(array, np.int64)


def read_priorities(values: Any, size: int) -> NDArray[np.float64]:
    """In the shape (n,) or (m, n). Numbers that a float would round are replaced by their ranks."""
    array = shaped(values, size, "priorities")
    kind, width = array.dtype.kind, array.dtype.itemsize
    if (kind == "f" and width <= 8) or not array.size:
        return _contiguous(array, np.float64)
    if kind in "iub" and max(-int(array.min()), int(array.max())) <= LARGEST_EXACT:
        return _contiguous(array, np.float64)
    for at, value in enumerate(array.flat if kind not in "iu" else ()):
        if not isinstance(value, int):
            real_number(
                value, f"entry {at % size} in row {at // size} of priorities", -1e308, 1e308
            )
    return _contiguous(np.unique(array, return_inverse=True)[1].reshape(array.shape), np.float64)


def shaped(values: Any, size: int, what: str) -> NDArray[Any]:
    if type(values) is np.ndarray and values.ndim and values.dtype.kind in "fi":
        array = values
    else:
        items = as_items(values, what)
        try:
            array = np.asarray(items)
        except ValueError:
            raise InputError(f"each row of {what} must have {size} entries") from None
        if array.dtype.kind in "mM":
            raise InputError(f"{what} must be numbers, not {array.dtype}")
    if array.ndim > 2 or array.shape[-1] != size:
        raise InputError(
            f"{what} must have one entry for each of the {size} activities, in the shape "
            f"({size},) or (m, {size}), not {array.shape}"
        )
    return array


def _contiguous(array: NDArray[Any], kind: Any) -> NDArray[Any]:
    array = np.ascontiguousarray(array, kind)
    return array if array.flags.aligned else array.copy()


def check_priorities(data: ProjectData, row: NDArray[np.float64], what: str) -> None:
    for j in np.flatnonzero(~np.isfinite(row))[:1]:
        raise InputError(
            f"in {what}, activity {shown(data.names[j])} has {row[j]}; it must be finite"
        )


def check_order(data: ProjectData, order: Integers, what: str) -> None:
    names, links = data.names, data.links
    strays = order[(order < 0) | (order >= len(names))]
    if strays.size:
        raise InputError(f"{what} has {strays[0]}, but activities run from 0 to {len(names) - 1}")
    counts = np.bincount(order, minlength=len(names))
    if counts.max() > 1:
        raise InputError(
            f"{what} repeats activity {shown(names[counts.argmax()])} "
            f"and omits {shown(names[counts.argmin()])}"
        )
    position = np.argsort(order)
    broken = position[links.before] > position[links.after]
    if broken.any():
        arc = broken.argmax()
        raise InputError(
            f"{what} puts activity {shown(names[links.after[arc]])} before its predecessor "
            f"{shown(names[links.before[arc]])}"
        )
