"""What follows from a project's data, and the checks that it can be scheduled at all.

Everything beyond the plain problem comes down to three things here. Links of any kind become arcs
with a gap. Release times become earliest starts. A fixed activity's demand is taken out of the
calendar, which leaves an activity that needs nothing and whose earliest start is its pin; but one
with a choice of modes is left to the search.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gans_core.base.errors import InputError, listed, shown
from gans_core.base.values import Integers, any_of, greatest
from gans_core.model.calendar import FOR_EVER, Calendar, Dips, levels_at
from gans_core.model.facts import Facts
from gans_core.model.links import Links, topological_order
from gans_core.model.max_lags import least_starts
from gans_core.model.modes import most_of


class Earliest(NamedTuple):
    """With every resource to itself, and in whichever mode is soonest."""

    starts: Integers  # the pin of a fixed activity
    finishes: Integers
    can_run: NDArray[np.bool_]  # for each mode


@dataclass(frozen=True, eq=False)
class Structure(Facts):
    """A project's one private record: its facts, and what follows from them."""

    gaps: Integers  # of the links; the least that the modes allow
    back_links: Links  # the maximal lags, turned
    topological: Integers
    pinned: Integers  # the fixed activities that have one mode
    calendar: Calendar  # net of them
    earliest: Earliest

    @property
    def critical_path(self) -> int:
        return greatest(self.earliest.finishes)


def derive(facts: Facts, topological: Integers | None = None) -> Structure:
    if topological is None:
        topological = topological_order(facts.links, facts.names)
    calendar = Calendar.of(facts.capacities)
    gaps = facts.links.gaps(most_of(facts.durations, facts.begin))
    fits = _fitting_modes(facts, calendar.peaks())
    pinned = np.fromiter(facts.fixed.keys(), dtype=np.int64)
    if facts.fixed:
        pins, is_settled = np.array([*facts.fixed.values()]), np.diff(facts.begin)[pinned] == 1
        pinned, pins, rows = pinned[is_settled], pins[is_settled], facts.begin[pinned[is_settled]]
        calendar = calendar.less(pins, pins + facts.durations[rows], facts.demands[rows])
        _check_fixed_links(facts, gaps, pinned, pins)
        _check_fixed_load(facts, calendar, pinned)
    releases, back_links = facts.releases, facts.max_lags
    if len(back_links.before):
        back_links = back_links.turned(len(facts.names))
        releases = least_starts(facts, back_links, topological)
    if facts.has_choice or facts.fixed or calendar.varies():
        earliest = _find_earliest(
            facts, releases, topological, calendar, fits, set(pinned.tolist())
        )
    else:
        earliest = _by_arcs_alone(facts, releases, topological, gaps)
    return Structure(
        **facts.values(),
        gaps=gaps,
        back_links=back_links,
        topological=topological,
        pinned=pinned,
        calendar=calendar,
        earliest=earliest,
    )


def _fitting_modes(facts: Facts, peaks: Integers) -> NDArray[np.bool_]:
    excess = facts.demands > peaks
    if not any_of(excess):
        return facts.durations >= 0
    excess &= (facts.durations > 0)[:, None]  # a milestone takes no time, so it uses nothing
    fits = np.asarray(~excess.any(axis=1))
    for j in np.flatnonzero(most_of(fits.astype(np.int64), facts.begin) == 0)[:1]:
        row, k = facts.begin[j], excess[facts.begin[j]].argmax()
        which = "" if facts.begin[j + 1] == row + 1 else " fits in none of its modes: the first"
        raise InputError(
            f"activity {shown(facts.names[j])}{which} needs {facts.demands[row, k]} of resource "
            f"{shown(facts.resource_names[k])}, whose capacity is at most {peaks[k]}"
        )
    return fits


def _check_fixed_links(facts: Facts, gaps: Integers, pinned: Integers, starts: Integers) -> None:
    fixed, names, links = facts.fixed, facts.names, facts.links
    for j, pin in fixed.items():
        if pin < facts.releases[j]:
            raise InputError(
                f"activity {shown(names[j])} is fixed at {facts.scale.moment(pin)}, "
                f"before its release at {facts.scale.moment(facts.releases[j])}"
            )
    pins = np.full(len(names), -1, dtype=np.int64)
    pins[pinned] = starts
    allowed = pins[links.before] + facts.durations[facts.begin[links.before]] + gaps
    broken = (pins[links.after] >= 0) & (pins[links.before] >= 0) & (pins[links.after] < allowed)
    if broken.any():
        arc = broken.argmax()
        before, after = links.before[arc], links.after[arc]
        raise InputError(
            f"activity {shown(names[after])} is fixed at {facts.scale.moment(pins[after])}, "
            f"but its predecessor {shown(names[before])} "
            f"allows no start before {facts.scale.moment(allowed[arc])}"
        )


def _check_fixed_load(facts: Facts, calendar: Calendar, pinned: Integers) -> None:
    if (calendar.levels < 0).any():
        step = np.where(calendar.levels < 0, calendar.times, FOR_EVER).argmin()
        time, k = calendar.times[step], calendar.owners()[step]
        users = [
            facts.names[j]
            for j, row in zip(pinned.tolist(), facts.begin[pinned], strict=True)
            if facts.demands[row, k] and 0 <= time - facts.fixed[j] < facts.durations[row]
        ]
        capacity = levels_at(facts.capacities[k], time)
        raise InputError(
            f"the fixed activities overload resource {shown(facts.resource_names[k])} at time "
            f"{facts.scale.moment(time)}: "
            f"{capacity - calendar.levels[step]} of {capacity} for {listed(users)}"
        )


def _find_earliest(
    facts: Facts,
    releases: Integers,
    topological: Integers,
    calendar: Calendar,
    fits: NDArray[np.bool_],
    pinned: set[int],
) -> Earliest:
    """A mode that is over a capacity still counts, as it does in published critical paths."""
    size, links, can_run = len(facts.names), facts.links, fits.copy()
    begin, durations, offsets = facts.begin.tolist(), facts.durations.tolist(), links.offsets(size)
    floors = [*releases.tolist(), *[0] * size]  # of the starts, then of the finishes
    targets, lags = (links.after + size * (links.kind >> 1)).data, links.lag.data
    from_start = (links.kind & 1).data
    may_wait = fits & (facts.durations > 0) & (facts.demands > calendar.lows()).any(axis=1)
    dips = Dips(calendar, facts.demands.max(axis=0)) if may_wait.any() else None
    waits, starts, finishes = may_wait.tolist(), [FOR_EVER] * size, [FOR_EVER] * size
    for j in topological.tolist():
        for row in range(begin[j], begin[j + 1]):
            start = ready = facts.fixed.get(j, max(floors[j], floors[size + j] - durations[row]))
            if dips and waits[row] and j not in pinned:
                fit = dips.first_fit(ready, durations[row], facts.demands[row])
                if fit is None or (j in facts.fixed and fit > ready):
                    can_run[row] = False
                    if not can_run[begin[j] : begin[j + 1]].any():
                        raise InputError(_no_stretch(facts, calendar, j, row, ready))
                    continue
                start = fit
            starts[j], finishes[j] = min(starts[j], start), min(finishes[j], start + durations[row])
        ends = finishes[j], starts[j]
        for arc in range(offsets[j], offsets[j + 1]):
            if floors[targets[arc]] < ends[from_start[arc]] + lags[arc]:
                floors[targets[arc]] = ends[from_start[arc]] + lags[arc]
    return Earliest(np.array(starts, dtype=np.int64), np.array(finishes, dtype=np.int64), can_run)


def _by_arcs_alone(
    facts: Facts, releases: Integers, topological: Integers, gaps: Integers
) -> Earliest:
    links, starts = facts.links, releases.tolist()
    columns = [links.before, links.after, gaps + facts.durations[links.before]]
    if any_of(links.before > links.after):
        order = topological.argsort()[links.before].argsort(kind="stable")
        columns = [column[order] for column in columns]
    for before, after, lead in zip(*(column.data for column in columns), strict=True):
        if starts[after] < starts[before] + lead:
            starts[after] = starts[before] + lead
    heads = np.array(starts, dtype=np.int64)
    return Earliest(heads, heads + facts.durations, heads >= 0)


def _no_stretch(facts: Facts, calendar: Calendar, j: int, row: int, ready: int) -> str:
    name, time = shown(facts.names[j]), facts.scale.moment(ready)
    if j in facts.fixed:
        return f"activity {name} is fixed at {time}, where none of its modes has the capacity"
    k = (facts.demands[row] > calendar.finals()).argmax()
    return (
        f"activity {name} cannot be scheduled: it can start at {time} at the earliest, and from "
        f"then on no stretch of length {facts.scale.text(facts.durations[row])} has the capacity "
        f"for it (it needs {facts.demands[row, k]} of resource "
        f"{shown(facts.resource_names[k])}, which ends at {calendar.finals()[k]})"
    )
