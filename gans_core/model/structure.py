"""What follows from a project's data, and the checks that it can be scheduled at all.

Links of any kind become arcs with a gap. Release times become earliest starts. A fixed activity's
demand is taken out of the capacity profile, which leaves an activity that needs nothing and whose
earliest start is its pin; but one with a choice of modes is left to the search.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gans_core.base.errors import InputError, listed, shown
from gans_core.base.values import Integers, any_of, greatest
from gans_core.model.capacity import FOR_EVER, CapacityProfile, Dips, levels_at
from gans_core.model.data import ProjectData
from gans_core.model.links import Links, topological_order
from gans_core.model.max_lags import least_starts
from gans_core.model.modes import most_of


class Earliest(NamedTuple):
    """Each activity's earliest times, with the resources to itself and in its soonest mode."""

    starts: Integers  # the pin of a fixed activity
    finishes: Integers
    can_run: NDArray[np.bool_]  # for each mode


@dataclass(frozen=True, eq=False)
class Structure(ProjectData):
    """A project's private record: its data, and what follows from them."""

    gaps: Integers  # of the links; the least that the modes allow
    back_links: Links  # the maximal lags, as minimal lags that point back
    topological: Integers
    pinned: Integers  # the fixed activities that have one mode
    availability: CapacityProfile  # the capacities, less the demands of those
    earliest: Earliest

    @property
    def critical_path(self) -> int:
        return greatest(self.earliest.finishes)


def derive(data: ProjectData, topological: Integers | None = None) -> Structure:
    if topological is None:
        topological = topological_order(data.links, data.names)
    availability = CapacityProfile.of(data.capacities)
    gaps = data.links.gaps(most_of(data.durations, data.begin))
    fits = _fitting_modes(data, availability.peaks())
    pinned = np.fromiter(data.fixed.keys(), dtype=np.int64)
    if data.fixed:
        pins, is_settled = np.array([*data.fixed.values()]), np.diff(data.begin)[pinned] == 1
        pinned, pins, rows = pinned[is_settled], pins[is_settled], data.begin[pinned[is_settled]]
        availability = availability.less(pins, pins + data.durations[rows], data.demands[rows])
        _check_fixed_links(data, gaps, pinned, pins)
        _check_fixed_load(data, availability, pinned)
    releases, back_links = data.releases, data.max_lags
    if len(back_links.before):
        back_links = back_links.turned(len(data.names))
        releases = least_starts(data, back_links, topological)
    if data.has_choice or data.fixed or availability.varies():
        earliest = _find_earliest(
            data, releases, topological, availability, fits, set(pinned.tolist())
        )
    else:
        earliest = _by_arcs_alone(data, releases, topological, gaps)
    return Structure(
        **data.values(),
        gaps=gaps,
        back_links=back_links,
        topological=topological,
        pinned=pinned,
        availability=availability,
        earliest=earliest,
    )


def _fitting_modes(data: ProjectData, peaks: Integers) -> NDArray[np.bool_]:
    excess = data.demands > peaks
    if not any_of(excess):
        return data.durations >= 0
    excess &= (data.durations > 0)[:, None]  # a milestone takes no time, so it uses nothing
    fits = np.asarray(~excess.any(axis=1))
    for j in np.flatnonzero(most_of(fits.astype(np.int64), data.begin) == 0)[:1]:
        row, k = data.begin[j], excess[data.begin[j]].argmax()
        which = "" if data.begin[j + 1] == row + 1 else " fits in none of its modes: the first"
        raise InputError(
            f"activity {shown(data.names[j])}{which} needs {data.demands[row, k]} of resource "
            f"{shown(data.resource_names[k])}, whose capacity is at most {peaks[k]}"
        )
    return fits


def _check_fixed_links(
    data: ProjectData, gaps: Integers, pinned: Integers, starts: Integers
) -> None:
    fixed, names, links = data.fixed, data.names, data.links
    for j, pin in fixed.items():
        if pin < data.releases[j]:
            raise InputError(
                f"activity {shown(names[j])} is fixed at {data.scale.moment(pin)}, "
                f"before its release at {data.scale.moment(data.releases[j])}"
            )
    pins = np.full(len(names), -1, dtype=np.int64)
    pins[pinned] = starts
    allowed = pins[links.before] + data.durations[data.begin[links.before]] + gaps
    broken = (pins[links.after] >= 0) & (pins[links.before] >= 0) & (pins[links.after] < allowed)
    if broken.any():
        arc = broken.argmax()
        before, after = links.before[arc], links.after[arc]
        raise InputError(
            f"activity {shown(names[after])} is fixed at {data.scale.moment(pins[after])}, "
            f"but its predecessor {shown(names[before])} "
            f"allows no start before {data.scale.moment(allowed[arc])}"
        )


def _check_fixed_load(data: ProjectData, availability: CapacityProfile, pinned: Integers) -> None:
    if (availability.levels < 0).any():
        step = np.where(availability.levels < 0, availability.times, FOR_EVER).argmin()
        time, k = availability.times[step], availability.owners()[step]
        users = [
            data.names[j]
            for j, row in zip(pinned.tolist(), data.begin[pinned], strict=True)
            if data.demands[row, k] and 0 <= time - data.fixed[j] < data.durations[row]
        ]
        capacity = levels_at(data.capacities[k], time)
        raise InputError(
            f"the fixed activities overload resource {shown(data.resource_names[k])} at time "
            f"{data.scale.moment(time)}: "
            f"{capacity - availability.levels[step]} of {capacity} for {listed(users)}"
        )


def _find_earliest(
    data: ProjectData,
    releases: Integers,
    topological: Integers,
    availability: CapacityProfile,
    fits: NDArray[np.bool_],
    pinned: set[int],
) -> Earliest:
    """A forward pass. A mode over a capacity still counts, as in published critical paths."""
    size, links, can_run = len(data.names), data.links, fits.copy()
    begin, durations, offsets = data.begin.tolist(), data.durations.tolist(), links.offsets(size)
    floors = [*releases.tolist(), *[0] * size]  # of the starts, then of the finishes
    targets, lags = (links.after + size * (links.kind >> 1)).data, links.lag.data
    from_start = (links.kind & 1).data
    may_wait = fits & (data.durations > 0) & (data.demands > availability.lows()).any(axis=1)
    dips = Dips(availability, data.demands.max(axis=0)) if may_wait.any() else None
    waits, starts, finishes = may_wait.tolist(), [FOR_EVER] * size, [FOR_EVER] * size
    for j in topological.tolist():
        for row in range(begin[j], begin[j + 1]):
            start = ready = data.fixed.get(j, max(floors[j], floors[size + j] - durations[row]))
            if dips and waits[row] and j not in pinned:
                fit = dips.first_fit(ready, durations[row], data.demands[row])
                if fit is None or (j in data.fixed and fit > ready):
                    can_run[row] = False
                    if not can_run[begin[j] : begin[j + 1]].any():
                        raise InputError(_no_stretch(data, availability, j, row, ready))
                    continue
                start = fit
            starts[j], finishes[j] = min(starts[j], start), min(finishes[j], start + durations[row])
        ends = finishes[j], starts[j]
        for arc in range(offsets[j], offsets[j + 1]):
            if floors[targets[arc]] < ends[from_start[arc]] + lags[arc]:
                floors[targets[arc]] = ends[from_start[arc]] + lags[arc]
    return Earliest(np.array(starts, dtype=np.int64), np.array(finishes, dtype=np.int64), can_run)


def _by_arcs_alone(
    data: ProjectData, releases: Integers, topological: Integers, gaps: Integers
) -> Earliest:
    links, starts = data.links, releases.tolist()
    columns = [links.before, links.after, gaps + data.durations[links.before]]
    if any_of(links.before > links.after):
        order = topological.argsort()[links.before].argsort(kind="stable")
        columns = [column[order] for column in columns]
    for before, after, lead in zip(*(column.data for column in columns), strict=True):
        if starts[after] < starts[before] + lead:
            starts[after] = starts[before] + lead
    heads = np.array(starts, dtype=np.int64)
    return Earliest(heads, heads + data.durations, heads >= 0)


def _no_stretch(
    data: ProjectData, availability: CapacityProfile, j: int, row: int, ready: int
) -> str:
    name, time = shown(data.names[j]), data.scale.moment(ready)
    if j in data.fixed:
        return f"activity {name} is fixed at {time}, where none of its modes has the capacity"
    k = (data.demands[row] > availability.finals()).argmax()
    return (
        f"activity {name} cannot be scheduled: it can start at {time} at the earliest, and from "
        f"then on no stretch of length {data.scale.text(data.durations[row])} has the capacity "
        f"for it (it needs {data.demands[row, k]} of resource "
        f"{shown(data.resource_names[k])}, which ends at {availability.finals()[k]})"
    )
