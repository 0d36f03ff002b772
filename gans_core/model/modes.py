"""Modes: the ways in which an activity can be done."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from gans_core.base import limits
from gans_core.base.errors import InputError, shown
from gans_core.base.values import Integers, as_items


@dataclass(frozen=True, init=False)
class Mode:
    """One way to do an activity. A `Project` checks the numbers.

    Attributes
    ----------
    duration
        In ticks.
    demands
        For each resource, while it runs. None at all may be left out.
    costs
        For each budget, once. None at all may be left out.
    """

    duration: int
    demands: tuple[int, ...]
    costs: tuple[int, ...]

    def __init__(
        self, duration: int, demands: Iterable[int] = (), costs: Iterable[int] = ()
    ) -> None:
        vars(self)["duration"] = duration
        for name, values in (("demands", demands), ("costs", costs)):
            items = as_items(values, f"the {name} of a mode")
            vars(self)[name] = tuple(items.tolist() if isinstance(items, np.ndarray) else items)


Mode.__module__ = "gans_core"  # so that pickles outlive the layout of the package


def list_modes(given: Any, names: Sequence[str]) -> tuple[Integers, list[Mode]]:
    """The modes of all activities in a row, and where those of each begin."""
    counts, modes = [0], []
    for name, item in zip(names, given, strict=True):
        what = f"modes of activity {shown(name)}"
        own = as_items(item, f"the {what}", limits.MODES_EACH)
        if not len(own):
            raise InputError(f"activity {shown(name)} has no modes")
        limits.check_count(len(own), limits.MODES_EACH, what)
        for mode in own:
            if not isinstance(mode, Mode):
                raise InputError(f"each of the {what} must be a gans.Mode, not {shown(mode)}")
        counts.append(len(own))
        modes += list(own)
        limits.check_count(len(modes), limits.MODES, "modes")
    return np.cumsum(counts), modes


def owners_of(begin: Integers) -> Integers:
    """The activity of each mode, where those of j are in range(begin[j], begin[j + 1])."""
    return np.arange(len(begin) - 1).repeat(begin[1:] - begin[:-1])


def least_of(values: Integers, begin: Integers) -> Integers:
    """Over the modes of each activity."""
    return np.minimum.reduceat(values, begin[:-1]) if len(values) >= len(begin) else values


def most_of(values: Integers, begin: Integers) -> Integers:
    return np.maximum.reduceat(values, begin[:-1]) if len(values) >= len(begin) else values
