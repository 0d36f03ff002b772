"""Maximal lags, which close cycles: the earliest starts that they allow, if they allow any."""

from collections.abc import Sequence
from heapq import heappop, heappush

import numpy as np

from gans_core.base.errors import InputError, shown
from gans_core.base.values import Integers
from gans_core.model.data import ProjectData
from gans_core.model.links import Links
from gans_core.model.modes import least_of, most_of

MOST_NAMED = 20  # links of a cycle


def refuse_max_lags(data: ProjectData, who: str, advice: str) -> None:
    if len(data.max_lags.before):
        raise InputError(f"{who} cannot keep maximal lags (max_lags): {advice}")


def lag_text(data: ProjectData, link: Sequence[int], is_maximal: bool) -> str:
    """From a link's before, after, lag and kind."""
    before, after, lag, kind = link
    return (
        f"{shown(data.names[after])} {'finishes' if kind >> 1 else 'starts'} at "
        f"{'most' if is_maximal else 'least'} {data.scale.with_unit(lag)} after "
        f"{shown(data.names[before])} {'starts' if kind & 1 else 'finishes'}"
    )


def least_starts(data: ProjectData, back_links: Links, topological: Integers) -> Integers:
    """By Bellman and Ford, in sweeps along the precedences. Any modes and calendars only add."""
    size, arcs = len(data.names), data.links.joined(back_links)
    for j in back_links.before[back_links.before == back_links.after][:1]:
        raise InputError(f"a maximal lag ties {shown(data.names[j])} to itself")
    shortest, longest = (pick(data.durations, data.begin) for pick in (least_of, most_of))
    lengths = arcs.lag + shortest[arcs.before] * (~arcs.kind & 1)
    lengths -= longest[arcs.after] * (arcs.kind >> 1)
    rank = np.argsort(topological)  # activities go by it here
    out: list[list[tuple[int, int, int]]] = [[] for _ in range(size)]
    columns = rank[arcs.before].tolist(), rank[arcs.after].tolist(), lengths.tolist()
    for arc, (i, j, length) in enumerate(zip(*columns, strict=True)):
        out[i].append((j, length, arc))
    starts = [data.fixed.get(j, int(data.releases[j])) for j in topological.tolist()]
    causes: dict[int, int] = {}  # the arc that last raised each
    sweep, count = list(range(size)), 0
    while sweep:
        waiting, again = set(sweep), set()
        while sweep:
            i = heappop(sweep)
            for j, length, arc in out[i]:
                if starts[i] + length > starts[j]:
                    starts[j], causes[j] = starts[i] + length, arc
                    if j < i:
                        again.add(j)
                    elif j not in waiting:
                        waiting.add(j)
                        heappush(sweep, j)
        sweep, count = sorted(again), count + 1
        if count.bit_count() == 1 and (cycle := _cycle_of(causes, columns[0])):
            raise InputError(_impossible(data, arcs, cycle))
    return np.array(starts, dtype=np.int64)[rank]


def _cycle_of(causes: dict[int, int], sources: list[int]) -> list[int]:
    """Its arcs. A cycle among the causes has a positive length."""
    walks: dict[int, int] = {}
    for first in causes:
        j, path = first, []
        while j in causes and j not in walks:
            walks[j] = first
            path.append(j)
            j = sources[causes[j]]
        if walks.get(j) == first and path:
            return [causes[i] for i in reversed(path[path.index(j) :])]
    return []


def _impossible(data: ProjectData, arcs: Links, cycle: list[int]) -> str:
    texts = []
    for arc in sorted(cycle)[-MOST_NAMED:]:
        link, is_maximal = arcs.where([arc]), arc >= len(data.links.before)
        link = link.turned(len(data.names)) if is_maximal else link
        texts.append(lag_text(data, np.ravel(link).tolist(), is_maximal))
    more = f"; and {len(cycle) - MOST_NAMED:,} more" * (len(cycle) > MOST_NAMED)
    return f"the links and maximal lags cannot all hold: {'; '.join(texts)}{more}"
