"""Numbers that describe activities, projects and schedules, and the priority rules made of them."""

from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from _gans_kernels.blocks.closure import count_descendants
from _gans_kernels.bounds.shifts import shorten_by_paths
from gans_core.base import limits
from gans_core.base.errors import InputError, listed, shown
from gans_core.base.values import Integers
from gans_core.blocks.rows import read_whole
from gans_core.model.capacity import CapacityProfile, peaks_of
from gans_core.model.modes import owners_of
from gans_core.model.project import Project, data_of
from gans_core.model.starts import read_modes, read_starts

FEATURES = (
    *("duration", "earliest_start", "earliest_finish", "latest_start", "latest_finish", "slack"),
    *("successors", "predecessors", "total_successors", "total_predecessors"),
    *("rank_positional_weight", "resource_share", "resource_demand"),
)
# Each rule's feature, and 1 if its least value goes first or -1 if its greatest does.
RULES = {
    "LFT": ("latest_finish", 1),
    "LST": ("latest_start", 1),
    "EST": ("earliest_start", 1),
    "EFT": ("earliest_finish", 1),
    "MSLK": ("slack", 1),
    "SPT": ("duration", 1),
    "LPT": ("duration", -1),
    "MIS": ("successors", -1),
    "MTS": ("total_successors", -1),
    "GRPW": ("rank_positional_weight", -1),
    "GRD": ("resource_demand", -1),
}


def features(project: Project) -> dict[str, NDArray[Any]]:
    """One array of ``(n,)`` for each feature of the activities, as ``pandas.DataFrame`` takes them.

    The keys are duration; earliest_start, earliest_finish, latest_start, latest_finish and slack,
    with the critical path as the end; successors and predecessors, and total_successors and
    total_predecessors, which count the indirect ones too; rank_positional_weight, the duration plus
    those of the direct successors; resource_share, the sum of the demands as shares of the greatest
    capacities; and resource_demand, the duration times the sum of the demands.

    An activity with a choice counts in its shortest mode. `Project.in_modes` chooses others.
    """
    measures = _Measures(project)
    return {name: np.array(getattr(measures, name)) for name in FEATURES}


def priority_rule(project: Project, rule: str) -> NDArray[Any]:
    """The priorities of a classic rule, for `decode` and `evaluate`. The lowest goes first.

    The rules are LFT, LST, EST, EFT, MSLK, SPT, LPT, MIS, MTS, GRPW and GRD, as in Kolisch (1996).
    All are static: MSLK is the slack before anything is scheduled.
    """
    if not isinstance(rule, str) or rule.upper() not in RULES:
        raise InputError(f"rule must be one of {listed(list(RULES), 20)}, not {shown(rule)}")
    feature, sign = RULES[rule.upper()]
    priorities: NDArray[Any] = sign * getattr(_Measures(project), feature)
    return priorities


def indicators(project: Project) -> dict[str, float]:
    """The usual measures of a project's network and resources.

    As in Kolisch, Sprecher and Drexl (1995), network_complexity is the arcs that no others imply,
    for each activity; resource_factor is the share of the resources that an activity uses; and
    resource_strength is the mean place of a capacity between the largest demand, at 0, and the peak
    of the earliest-start schedule, at 1. order_strength is the share of pairs that arcs order. A
    dummy source or sink counts only in the network complexity, and modes count as in `features`.
    """
    own = _Measures(project)
    size, is_idle = len(own.duration), (own.duration == 0)
    is_source = is_idle & (own.total_successors == size - 1)
    is_sink = is_idle & (own.total_predecessors == size - 1) & ~is_source
    is_real = ~(is_source | is_sink)
    real, demands = int(is_real.sum()), own.demands[is_real]
    ordered = int((own.total_successors - is_sink.sum())[is_real].sum())
    nothing = CapacityProfile.steady(np.zeros(demands.shape[1], dtype=np.int64))
    peaks = -nothing.less(own.earliest_start, own.earliest_start + own.duration, own.demands).lows()
    least = demands.max(axis=0, initial=0)
    room = (own.capacities - least)[peaks > least] / (peaks - least)[peaks > least]
    return {
        "network_complexity": int(np.count_nonzero(~own.forward_closure[1])) / max(1, size),
        "order_strength": ordered / max(1, real * (real - 1) // 2),
        "resource_factor": int(np.count_nonzero(demands)) / max(1, demands.size),
        "resource_strength": float(room.mean()) if len(room) else 1.0,
    }


def usage(
    project: Project, starts: ArrayLike, *, modes: ArrayLike | None = None
) -> tuple[Integers, Integers]:
    """The use of the resources: ``used[i, k]`` holds from ``times[i]`` to ``times[i + 1]``.

    Returns `times` and `used`, which has one row fewer. The schedule need not be feasible. For a
    batch, ``(m, n)``, both gain a first axis, and shorter rows repeat their last time with no use.
    """
    data = data_of(project)
    rows = read_whole(starts, len(data.names), "starts")
    chosen = read_modes(data, None) if modes is None else read_whole(modes, rows.shape[-1], "modes")
    batch, is_wrong = np.atleast_2d(rows), (chosen < 0) | (chosen >= np.diff(data.begin))
    if chosen.ndim == 2 and len(chosen) != len(batch):
        raise InputError(f"modes has {len(chosen)} rows, but the batch has {len(batch)}")
    for wrong in np.atleast_2d(chosen)[np.atleast_2d(is_wrong).any(axis=1)][:1]:
        read_modes(data, wrong)
    for wrong in batch[((batch < -limits.START) | (batch >= limits.START)).any(axis=1)][:1]:
        read_starts(data, wrong)

    own = np.broadcast_to(data.begin[:-1] + chosen, batch.shape)
    events = np.hstack([np.zeros((len(batch), 1), np.int64), batch, batch + data.durations[own]])
    order = events.argsort(axis=1)
    events = np.take_along_axis(events, order, axis=1)
    is_new = np.diff(events, axis=1, prepend=events[:, :1]) > 0
    places = np.empty_like(order)  # of each event among its row's different times
    np.put_along_axis(places, order, is_new.cumsum(axis=1), axis=1)
    times = np.repeat(events[:, -1:], places.max(initial=0) + 1, axis=1)
    np.put_along_axis(times, is_new.cumsum(axis=1), events, axis=1)
    change = np.zeros((*times.shape, len(data.capacities)), dtype=np.int64)
    row, size = np.arange(len(batch))[:, None], batch.shape[1]
    np.add.at(change, (row, places[:, 1 : size + 1]), data.demands[own])
    np.subtract.at(change, (row, places[:, size + 1 :]), data.demands[own])
    used = change[:, :-1].cumsum(axis=1)
    return (times, used) if rows.ndim == 2 else (times[0], used[0])


class _Measures:
    """Each feature is worked out when it is first asked for."""

    def __init__(self, project: Project) -> None:
        self._data = data = data_of(project)
        self._size = size = len(data.names)
        rows = np.lexsort((data.durations, owners_of(data.begin)))[data.begin[:-1]]
        self.duration, self.demands = data.durations[rows], data.demands[rows]
        self.earliest_start, self.earliest_finish = data.earliest.starts, data.earliest.finishes
        pairs = data.links.before * size + data.links.after  # sorted, and repeated for other kinds
        self._before, self._after = np.divmod(pairs[np.diff(pairs, prepend=-1) > 0], max(1, size))
        self.successors = np.bincount(self._before, minlength=size)
        self.predecessors = np.bincount(self._after, minlength=size)

    @cached_property
    def slack(self) -> Integers:
        """The backward pass, as shortest paths over each arc's slack in the earliest schedule."""
        data = self._data
        slack = data.critical_path - self.earliest_finish
        for j, deadline in data.deadlines.items():
            slack[j] = min(slack[j], deadline - self.earliest_finish[j])
        slack[list(data.fixed)] = np.minimum(0, slack[list(data.fixed)])
        before, after, lag, kind = data.links.joined(data.back_links)
        ends = np.stack([self.earliest_start, self.earliest_finish])
        spare = ends[kind >> 1, after] - ends[~kind & 1, before] - lag
        shorten_by_paths(slack, after, before, np.maximum(0, spare))
        return slack

    @property
    def latest_start(self) -> Integers:
        return self.earliest_start + self.slack

    @property
    def latest_finish(self) -> Integers:
        return self.earliest_finish + self.slack

    @cached_property
    def forward_closure(self) -> tuple[Integers, NDArray[np.bool_]]:
        return self._closure(False)

    @property
    def total_successors(self) -> Integers:
        return self.forward_closure[0]

    @cached_property
    def total_predecessors(self) -> Integers:
        return self._closure(True)[0]

    @property
    def rank_positional_weight(self) -> Integers:
        weights = self.duration.copy()
        np.add.at(weights, self._before, self.duration[self._after])
        return weights

    @cached_property
    def capacities(self) -> Integers:
        return peaks_of(self._data.capacities)

    @property
    def resource_share(self) -> Any:
        return (self.demands / np.maximum(1, self.capacities)).sum(axis=1)

    @property
    def resource_demand(self) -> Any:
        return self.duration * self.demands.sum(axis=1).astype(np.float64)

    def _closure(self, is_backward: bool) -> tuple[Integers, NDArray[np.bool_]]:
        """How many activities follow each, or precede it; and which arcs others imply."""
        rank = np.argsort(self._data.topological[:: -1 if is_backward else 1])
        ends = (self._after, self._before) if is_backward else (self._before, self._after)
        sources, targets = rank[ends[0]], rank[ends[1]]
        order, counts = np.argsort(sources, kind="stable"), np.zeros(self._size, dtype=np.int64)
        is_redundant = np.zeros(len(order), dtype=np.uint8)
        begin = sources[order].searchsorted(np.arange(self._size + 1))
        count_descendants(begin, targets[order], counts, is_redundant)
        return counts[rank], is_redundant > 0
