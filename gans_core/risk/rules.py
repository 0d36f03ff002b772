"""Turns a project into the rules that a policy follows. docs/risk.md states each of them."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from gans_core.base.errors import InputError, listed
from gans_core.base.values import Integers
from gans_core.model.capacity import CapacityProfile
from gans_core.model.max_lags import refuse_max_lags
from gans_core.model.starts import refuse_choice
from gans_core.model.structure import Structure
from gans_core.risk.link_rules import link_rules
from gans_core.search.problem.objective import MAKESPAN, Objective

# As in tables.pxd.
DEMAND = np.dtype([("amounts", "u8"), ("guards", "u8"), ("word", "i8")])
STEP = np.dtype([("time", "f8"), ("change", "i8"), ("word", "i8")])
DUE_DATE = np.dtype([("time", "f8"), ("weight", "f8"), ("activity", "i8")])
WORD_BITS = 63  # so that a change of the capacities fits in a signed number

CHOOSE_MODES = "a policy keeps the modes of a plan, so take project.in_modes(result.modes)"


class Rules(NamedTuple):
    """tables.pxd explains the fields."""

    planned: NDArray[np.float64]
    releases: NDArray[np.float64]
    is_pinned: NDArray[np.bool_]
    links: NDArray[Any]
    amounts: Integers
    demand_begin: Integers
    demands: NDArray[Any]
    first_room: Integers
    steps: NDArray[Any]
    fall_begin: Integers
    fall_times: Integers
    fall_levels: Integers
    due_dates: NDArray[Any]
    end_weight: float


def refuse_what_has_no_rule(data: Structure) -> None:
    refuse_max_lags(data, "a policy", "a delay could break them whatever it does")


def rules_of(data: Structure, objective: Objective) -> Rules:
    refuse_choice(data, CHOOSE_MODES)
    refuse_what_has_no_rule(data)
    amounts, capacities = _demands_and_capacities(data)
    is_pinned = np.zeros(len(data.names), dtype=np.bool_)
    is_pinned[data.pinned] = True
    links, releases = link_rules(data, np.where(is_pinned, data.earliest.starts, data.releases))
    net = data.availability
    is_fall = (np.diff(net.levels, prepend=0) < 0) & (net.times > 0)
    due = {} if objective is MAKESPAN else data.due_dates
    return Rules(
        data.durations.astype(np.float64),
        releases.astype(np.float64),
        is_pinned,
        links,
        amounts,
        *_packed(amounts, capacities, net.moments()),
        np.append(0, is_fall.cumsum())[net.begin],
        net.times[is_fall],
        net.levels[is_fall],
        np.array([(time, data.weight_of(j), j) for j, time in due.items()], dtype=DUE_DATE),
        float(objective is MAKESPAN),
    )


def milestones_with_demands(data: Structure) -> Integers:
    """They are known to take no time, and so do not wait for their resources."""
    is_milestone = data.durations == 0
    is_milestone[[j for j, (_, most) in data.duration_ranges.items() if most]] = False
    milestones = np.flatnonzero(is_milestone)
    return milestones[data.demands[milestones].any(axis=1)]


def _demands_and_capacities(data: Structure) -> tuple[Integers, CapacityProfile]:
    """A pinned activity that needs more than a resource has in the end might never start, were it
    late. So it takes that resource for its planned time, whatever happens.
    """
    amounts, capacities = data.demands.copy(), CapacityProfile.of(data.capacities)
    amounts[milestones_with_demands(data)] = 0
    is_short, pins = amounts > capacities.finals(), data.earliest.starts[data.pinned]
    is_reserved = is_short[data.pinned]
    is_short[data.pinned] = False
    if is_short.any():
        names = [data.names[j] for j in np.flatnonzero(is_short.any(axis=1))]
        resources = [data.resource_names[k] for k in np.flatnonzero(is_short.any(axis=0))]
        raise InputError(
            f"a policy cannot be sure to start {listed(names)}, as the capacity of "
            f"{listed(resources)} is too low in the end; raise its last step"
        )
    if is_reserved.any():
        reserved = amounts[data.pinned] * is_reserved
        capacities = capacities.less(pins, pins + data.durations[data.pinned], reserved)
        amounts[data.pinned] -= reserved
    return amounts, capacities


def _packed(
    amounts: Integers, capacities: CapacityProfile, moments: Integers
) -> tuple[Integers, NDArray[Any], Integers, NDArray[Any]]:
    """The demands and the capacities in words. The policy also looks again at these `moments`."""
    words, shifts, guards = np.zeros((3, amounts.shape[1]), dtype=np.int64)
    word = taken = 0
    for k, peak in enumerate(capacities.peaks().tolist()):
        bits = (2 * peak).bit_length() + 1  # for the use plus a demand, and a guard
        word, taken = (word + 1, 0) if taken + bits > WORD_BITS else (word, taken)
        words[k], shifts[k], guards[k], taken = word, taken, 1 << taken + bits - 1, taken + bits

    users, resources = np.nonzero(amounts)
    idle = np.flatnonzero(~amounts.any(axis=1))
    keys = np.append(users * (word + 1) + words[resources], idle * (word + 1))
    keys, places = np.unique(keys, return_inverse=True)
    demands, places = np.zeros(len(keys), dtype=DEMAND), places[: len(users)]
    demands["word"] = keys % (word + 1)
    np.add.at(demands["amounts"], places, np.uint64(amounts[users, resources] << shifts[resources]))
    np.add.at(demands["guards"], places, np.uint64(guards[resources]))

    room, owners = np.zeros(word + 1, dtype=np.int64), capacities.owners()
    np.add.at(room, words, guards + (capacities.levels[capacities.begin[:-1]] << shifts))
    is_later = capacities.times > 0
    steps = np.zeros(is_later.sum() + len(moments), dtype=STEP)
    steps["time"] = np.concatenate([capacities.times[is_later], moments[1:], [np.inf]])
    changes = np.diff(capacities.levels, prepend=0) << shifts[owners]
    steps["change"][: -len(moments)] = changes[is_later]
    steps["word"][: -len(moments)] = words[owners][is_later]
    begin = (keys // (word + 1)).searchsorted(np.arange(len(amounts) + 1))
    return begin, demands, room, steps[np.argsort(steps["time"], kind="stable")]
