"""Turns links into rules that need no duration in advance.

A link from a start, or a lag after a finish, is such a rule already. With a lead, or a link to a
finish, the successor starts when the planned durations say that it may, and the link then holds
back the successor's finish. docs/risk.md states every rule.
"""

from heapq import heappop, heappush
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gans_core.base.errors import InputError, shown
from gans_core.base.values import Integers
from gans_core.model.structure import Structure

# As in tables.pxd.
AFTER_FINISH, AFTER_START, ANTICIPATED = range(3)
NO_HOLD, HOLDS_FINISH, HOLDS_WORK = range(3)
LINK = np.dtype(
    [
        ("delay", "f8"),
        ("lag", "f8"),
        ("before", "i4"),
        ("after", "i4"),
        ("rule", "u1"),
        ("hold", "u1"),
    ]
)
MOST_TRACED = 2 * 10**6  # links, which take about a second


def link_rules(data: Structure, releases: Integers) -> tuple[NDArray[Any], Integers]:
    """The links in order of their predecessors, and the releases with what the leads add."""
    before, after, lag, kind = data.links
    from_start, to_finish = kind & 1 > 0, kind >> 1 > 0
    distances = data.gaps + data.durations[before]  # from start to start
    links = _start_rules(data, before, after, distances, from_start)
    # A link that lets its successor finish first cannot wait to see the predecessor's end.
    can_hold = np.where(from_start, lag, data.gaps + data.durations[after]) >= 0
    is_lead = links["rule"] == ANTICIPATED
    links["hold"] = can_hold * np.select([to_finish, is_lead], [HOLDS_FINISH, HOLDS_WORK], NO_HOLD)
    links["lag"] = lag
    if (distances >= 0).all():
        return links, releases
    traced, releases = _trace_back(data, distances, releases)
    i, j, distance, is_from_start = np.array(traced, dtype=np.int64).reshape(-1, 4).T
    kept = links[(distances >= 0) | (links["hold"] != NO_HOLD)]
    links = np.concatenate([kept, _start_rules(data, i, j, distance, is_from_start > 0)])
    return links[np.argsort(links["before"], kind="stable")], releases


def _start_rules(
    data: Structure, before: Integers, after: Integers, distances: Integers, from_start: Any
) -> NDArray[Any]:
    links, gaps = np.zeros(len(before), dtype=LINK), distances - data.durations[before]
    links["before"], links["after"] = before, after
    links["rule"] = np.select([from_start, gaps < 0], [AFTER_START, ANTICIPATED], AFTER_FINISH)
    links["delay"] = np.where(links["rule"] == AFTER_FINISH, gaps, distances)
    return links


def _trace_back(
    data: Structure, distances: Integers, releases: Integers
) -> tuple[list[tuple[int, int, int, int]], Integers]:
    """A link may let its successor start before its predecessor does. The successor then follows
    the nearest earlier activities that it need not anticipate, at the planned distances.

    Returns those links as (before, after, distance, whether from the start), and the releases.
    """
    into: list[list[tuple[int, int, int]]] = [[] for _ in data.names]
    before, after, _, kind = (column.tolist() for column in data.links)
    for i, j, distance, own in zip(before, after, distances.tolist(), kind, strict=True):
        into[j].append((i, distance, own & 1))
    order, places = data.topological.tolist(), np.argsort(data.topological).tolist()
    traced, raised, work = [], releases.copy(), 0
    for j in np.unique(data.links.after[distances < 0]).tolist():
        offsets, queue = {j: 0}, [-places[j]]  # the latest in the order comes first
        while queue:
            at = order[-heappop(queue)]
            raised[j], work = max(raised[j], releases[at] + offsets[at]), work + 1 + len(into[at])
            for i, distance, is_from_start in into[at]:
                if (offset := offsets[at] + distance) < 0:
                    if i not in offsets:
                        heappush(queue, -places[i])
                    offsets[i] = max(offset, offsets.get(i, offset))
                elif at != j:
                    traced.append((i, j, offset, is_from_start))
        if work > MOST_TRACED:
            name = shown(data.names[j])
            raise InputError(f"a policy cannot follow so many long leads, as into {name}")
    return traced, raised
