"""Reads the starts and modes that users hand in."""

from typing import Any

import numpy as np

from gans_core.base import limits
from gans_core.base.errors import InputError, listed, shown
from gans_core.base.values import Integers, as_items, whole_numbers
from gans_core.model.data import ProjectData


def read_starts(data: ProjectData, starts: Any, what: str = "starts") -> Integers:
    return whole_numbers(
        _one_each(data, starts, what),
        lambda j: f"the start of activity {shown(data.names[j])}",
        -limits.START,
        limits.START,
    )


def read_modes(data: ProjectData, modes: Any, advice: str = "pass modes=result.modes") -> Integers:
    """They may be None where there is no choice."""
    if modes is None:
        refuse_choice(data, advice)
        return np.zeros(len(data.names), dtype=np.int64)
    chosen = whole_numbers(
        _one_each(data, modes, "modes"), lambda j: f"the mode of activity {shown(data.names[j])}"
    )
    counts = np.diff(data.begin)
    for j in np.flatnonzero(chosen >= counts)[:1]:
        has = f"modes 0 to {counts[j] - 1}" if counts[j] > 1 else "only mode 0"
        raise InputError(f"activity {shown(data.names[j])} has {has}, not mode {chosen[j]}")
    return chosen


def refuse_choice(data: ProjectData, advice: str) -> None:
    if data.has_choice:
        names = [data.names[j] for j in np.flatnonzero(np.diff(data.begin) > 1)]
        raise InputError(f"there is a choice of modes for {listed(names, 3)}: {advice}")


def read_schedule(data: ProjectData, given: Any, what: str) -> tuple[Integers, Integers | None]:
    """The starts and modes of a `Result`, which may be of an earlier version of the project; or
    bare starts, whose modes are None where there is a choice.
    """
    earlier = getattr(getattr(given, "project", None), "_data", None)
    starts = read_starts(data, given if earlier is None else given.starts, what)
    if earlier is None or not data.has_choice:
        return starts, None if data.has_choice else np.zeros_like(starts)
    return starts, given.modes.copy() if earlier is data else same_modes(data, earlier, given.modes)


def same_modes(data: ProjectData, earlier: ProjectData, modes: Integers) -> Integers:
    """Each activity's mode is found again by what it is like: above all, by who does it."""
    chosen, counts, then = modes.copy(), np.diff(data.begin), earlier.in_modes(modes)
    needs = [
        (data.demands, _by_names(then.demands, earlier.resource_names, data.resource_names)),
        (data.costs, _by_names(then.costs, earlier.budget_names, data.budget_names)),
    ]
    for j in np.flatnonzero((counts > 1) | (chosen > 0)):
        rows = slice(data.begin[j], data.begin[j + 1])
        likeness = (data.durations[rows] == then.durations[j]).astype(np.int64)
        for ours, theirs in needs:
            likeness += 2 * (ours[rows] == theirs[j]).all(axis=1)
        if likeness[min(chosen[j], len(likeness) - 1)] < likeness.max() or chosen[j] >= len(
            likeness
        ):
            chosen[j] = likeness.argmax()
    return chosen


def _by_names(amounts: Integers, own: tuple[str, ...], names: tuple[str, ...]) -> Integers:
    """With the columns of these names."""
    padded = np.column_stack([amounts, np.zeros(len(amounts), dtype=np.int64)])
    return padded[:, [own.index(name) if name in own else -1 for name in names]]


def _one_each(data: ProjectData, values: Any, what: str) -> Any:
    items = as_items(values, what)
    if len(items) != len(data.names):
        raise InputError(f"{what} has {len(items)} entries for {len(data.names)} activities")
    return items
