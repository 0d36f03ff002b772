"""What follows from a project's data, and the checks that it can be scheduled at all.

Everything beyond the plain problem comes down to three things here. Links of any kind become arcs
with a gap. Release times become earliest starts. A fixed activity's demand is taken out of the
calendar, which leaves an activity that needs nothing and whose earliest start is its pin.
"""

from dataclasses import dataclass

import numpy as np

from gans_core.model.calendar import FOR_EVER, Calendar, Dips, levels_at
from gans_core.model.errors import InputError, listed, shown
from gans_core.model.facts import Facts
from gans_core.model.links import topological_order
from gans_core.model.values import Integers


@dataclass(frozen=True, eq=False)
class Structure:
    facts: Facts
    gaps: Integers  # of the links
    topological: Integers
    pinned: Integers  # the fixed activities
    calendar: Calendar  # net of them
    earliest: Integers  # with every resource to itself; the pin of a fixed activity

    @property
    def critical_path(self) -> int:
        return int((self.earliest + self.facts.durations).max(initial=0))


def derive(facts: Facts) -> Structure:
    topological = topological_order(facts.links, facts.names)
    calendar, gaps = Calendar.of(facts.capacities), facts.links.gaps(facts.durations)
    _check_demands(facts, calendar.peaks())
    pinned = np.fromiter(facts.fixed.keys(), dtype=np.int64)
    if facts.fixed:
        pins = np.fromiter(facts.fixed.values(), dtype=np.int64)
        calendar = calendar.less(pins, pins + facts.durations[pinned], facts.demands[pinned])
        _check_fixed_links(facts, gaps)
        _check_fixed_load(facts, calendar)
    earliest = _earliest_starts(facts, gaps, topological, calendar)
    return Structure(facts, gaps, topological, pinned, calendar, earliest)


def _check_demands(facts: Facts, peaks: Integers) -> None:
    # A milestone takes no time, so it uses nothing.
    excess = (facts.demands > peaks) & (facts.durations > 0)[:, None]
    if excess.any():
        j, k = np.unravel_index(excess.argmax(), excess.shape)
        raise InputError(
            f"activity {shown(facts.names[j])} needs {facts.demands[j, k]} of resource "
            f"{shown(facts.resource_names[k])}, whose capacity is at most {peaks[k]}"
        )


def _check_fixed_links(facts: Facts, gaps: Integers) -> None:
    fixed, names, links = facts.fixed, facts.names, facts.links
    for j, pin in fixed.items():
        if pin < facts.releases[j]:
            raise InputError(
                f"activity {shown(names[j])} is fixed at {facts.scale.text(pin)}, "
                f"before its release at {facts.scale.text(facts.releases[j])}"
            )
    pins = np.full(len(names), -1, dtype=np.int64)
    pins[list(fixed)] = list(fixed.values())
    allowed = pins[links.before] + facts.durations[links.before] + gaps
    broken = (pins[links.after] >= 0) & ((pins[links.before] < 0) | (pins[links.after] < allowed))
    if broken.any():
        arc = broken.argmax()
        before, after = links.before[arc], links.after[arc]
        reason = (
            "is not fixed"
            if pins[before] < 0
            else f"allows no start before {facts.scale.text(allowed[arc])}"
        )
        raise InputError(
            f"activity {shown(names[after])} is fixed at {facts.scale.text(pins[after])}, "
            f"but its predecessor {shown(names[before])} {reason}"
        )


def _check_fixed_load(facts: Facts, calendar: Calendar) -> None:
    if (calendar.levels < 0).any():
        step = np.where(calendar.levels < 0, calendar.times, FOR_EVER).argmin()
        time, k = calendar.times[step], calendar.owners()[step]
        users = [
            facts.names[j]
            for j, pin in facts.fixed.items()
            if facts.demands[j, k] and pin <= time < pin + facts.durations[j]
        ]
        capacity = levels_at(facts.capacities[k], time)
        raise InputError(
            f"the fixed activities overload resource {shown(facts.resource_names[k])} at time "
            f"{facts.scale.text(time)}: "
            f"{capacity - calendar.levels[step]} of {capacity} for {listed(users)}"
        )


def _earliest_starts(
    facts: Facts, gaps: Integers, topological: Integers, calendar: Calendar
) -> Integers:
    earliest, durations = facts.releases.tolist(), facts.durations.tolist()
    offsets, after, gap = facts.links.offsets(len(earliest)), facts.links.after.data, gaps.data
    may_wait = set(np.flatnonzero((facts.demands > calendar.lows()).any(axis=1)).tolist())
    dips = Dips(calendar, facts.demands.max(axis=0)) if may_wait else None
    for j in topological.tolist():
        if j in facts.fixed:
            earliest[j] = facts.fixed[j]
        elif dips and j in may_wait and durations[j]:
            start = dips.first_fit(earliest[j], durations[j], facts.demands[j])
            if start is None:
                raise InputError(_no_stretch(facts, calendar, j, earliest[j]))
            earliest[j] = start
        finish = earliest[j] + durations[j]
        for arc in range(offsets[j], offsets[j + 1]):
            if earliest[after[arc]] < finish + gap[arc]:
                earliest[after[arc]] = finish + gap[arc]
    return np.array(earliest, dtype=np.int64)


def _no_stretch(facts: Facts, calendar: Calendar, j: int, ready: int) -> str:
    k = (facts.demands[j] > calendar.finals()).argmax()
    return (
        f"activity {shown(facts.names[j])} cannot be scheduled: it can start at "
        f"{facts.scale.text(ready)} at the earliest, and from then on no stretch of length "
        f"{facts.scale.text(facts.durations[j])} has the capacity "
        f"for it (it needs {facts.demands[j, k]} of resource "
        f"{shown(facts.resource_names[k])}, which ends at {calendar.finals()[k]})"
    )
