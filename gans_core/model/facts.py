"""A project's data: each value checked by itself, and nothing derived."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from types import MappingProxyType
from typing import Any

import numpy as np

from gans_core.model import limits
from gans_core.model.calendar import Capacity, read_capacity
from gans_core.model.errors import InputError, shown
from gans_core.model.links import Links, read_links
from gans_core.model.timescale import Timescale, read_timescale
from gans_core.model.values import Integers, as_items, as_names, frozen, whole_number, whole_numbers


@dataclass(frozen=True, eq=False)
class Facts:
    names: tuple[str, ...]
    resource_names: tuple[str, ...]
    durations: Integers
    demands: Integers
    capacities: tuple[Capacity, ...]
    releases: Integers
    fixed: Mapping[int, int]
    links: Links
    scale: Timescale


def read_facts(given: Mapping[str, Any]) -> Facts:
    """From the arguments of `Project`."""
    lengths = as_items(given["durations"], "durations")
    supplies = as_items(given["capacities"], "capacities")
    size, width = len(lengths), len(supplies)
    limits.check_count(size, limits.ACTIVITIES, "activities")
    limits.check_count(width, limits.RESOURCES, "resources")

    def or_else(key: str, default: Any) -> Any:
        return default if given[key] is None else given[key]

    names = as_names(or_else("names", map(str, range(size))), size, "names")
    numbered = (f"R{k + 1}" for k in range(width))
    resources = as_names(or_else("resource_names", numbered), width, "resource_names")
    if len(set(resources)) < width:
        twice = Counter(resources).most_common(1)[0][0]
        raise InputError(f"two resources have the name {shown(twice)}")
    return Facts(
        names,
        resources,
        _per_activity(names, lengths, "duration"),
        _read_demands(names, resources, given["demands"]),
        tuple(map(read_capacity, supplies, resources)),
        _per_activity(names, or_else("releases", [0] * size), "release"),
        _read_fixed(names, or_else("fixed", {})),
        read_links(given["precedences"], size),
        read_timescale(given["unit"], given["tick"]),
    )


def _per_activity(names: tuple[str, ...], values: Any, noun: str) -> Integers:
    items = as_items(values, f"{noun}s")
    if len(items) != len(names):
        raise InputError(f"{noun}s has {len(items)} entries for {len(names)} activities")
    return frozen(whole_numbers(items, lambda j: f"the {noun} of activity {shown(names[j])}"))


def _read_demands(names: tuple[str, ...], resources: tuple[str, ...], demands: Any) -> Integers:
    size, width = len(names), len(resources)
    rows = () if demands is None else as_items(demands, "demands")
    if not len(rows) and not size * width:
        return frozen(np.zeros((size, width), dtype=np.int64))
    if len(rows) != size:
        raise InputError(f"demands has {len(rows)} rows for {size} activities")
    if isinstance(rows, np.ndarray) and rows.shape == (size, width):
        cells: Any = rows.ravel()
    else:
        cells = []
        for name, item in zip(names, rows, strict=True):
            row = as_items(item, f"the demands of activity {shown(name)}")
            if len(row) != width:
                raise InputError(
                    f"activity {shown(name)} has {len(row)} demands for {width} resources"
                )
            cells.extend(row.tolist() if isinstance(row, np.ndarray) else row)

    def what(cell: int) -> str:
        name, resource = names[cell // width], resources[cell % width]
        return f"the demand of activity {shown(name)} for resource {shown(resource)}"

    return frozen(whole_numbers(cells, what)).reshape(size, width)


def _read_fixed(names: tuple[str, ...], fixed: Any) -> Mapping[int, int]:
    if not isinstance(fixed, Mapping):
        raise InputError(f"fixed must map activities to starts, not be {shown(fixed)}")
    pins = {}
    for key, start in fixed.items():
        j = whole_number(key, "the number of a fixed activity", 0, len(names))
        pins[j] = whole_number(start, f"the fixed start of activity {shown(names[j])}")
    return MappingProxyType(dict(sorted(pins.items())))
