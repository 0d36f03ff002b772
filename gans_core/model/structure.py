"""What follows from a project's data, and the checks that it can be scheduled at all.

Everything beyond the plain problem comes down to three things here. Links of any kind become arcs
with a gap. Release times become earliest starts. A fixed activity's demand is taken out of the
calendar, which leaves an activity that needs nothing and whose earliest start is its pin.
"""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from gans_core.model.calendar import Calendar, levels_at, peaks_of
from gans_core.model.errors import InputError, listed, shown
from gans_core.model.links import Links, topological_order
from gans_core.model.timescale import Timescale
from gans_core.model.values import Integers

if TYPE_CHECKING:
    from gans_core.model.project import Project


class Structure(NamedTuple):
    links: Links
    gaps: Integers
    topological: Integers
    pinned: Integers  # the fixed activities
    calendar: Calendar  # net of them
    earliest: Integers  # with every resource to itself; the pin of a fixed activity


def derive(project: "Project", links: Links) -> Structure:
    topological = topological_order(links, project.names)
    _check_demands(project)
    pinned = np.fromiter(project.fixed.keys(), dtype=np.int64)
    pins = np.fromiter(project.fixed.values(), dtype=np.int64)
    gaps = links.gaps(project.durations)
    calendar = Calendar.left_by(
        project.capacities, pins, pins + project.durations[pinned], project.demands[pinned]
    )
    if project.fixed:
        _check_fixed_links(project, links, gaps)
        _check_fixed_load(project, calendar)
    earliest = _earliest_starts(project, links, gaps, topological, calendar)
    return Structure(links, gaps, topological, pinned, calendar, earliest)


def _at(project: "Project", ticks: object) -> str:
    return Timescale(project.unit, project.tick).text(ticks)


def _check_demands(project: "Project") -> None:
    peaks = peaks_of(project.capacities)
    # A milestone takes no time, so it uses nothing.
    excess = (project.demands > peaks) & (project.durations > 0)[:, None]
    if excess.any():
        j, k = np.unravel_index(excess.argmax(), excess.shape)
        raise InputError(
            f"activity {shown(project.names[j])} needs {project.demands[j, k]} of resource "
            f"{shown(project.resource_names[k])}, whose capacity is at most {peaks[k]}"
        )


def _check_fixed_links(project: "Project", links: Links, gaps: Integers) -> None:
    fixed, names = project.fixed, project.names
    for j, pin in fixed.items():
        if pin < project.releases[j]:
            raise InputError(
                f"activity {shown(names[j])} is fixed at {_at(project, pin)}, "
                f"before its release at {_at(project, project.releases[j])}"
            )
    pins = np.full(len(names), -1, dtype=np.int64)
    pins[list(fixed)] = list(fixed.values())
    allowed = pins[links.before] + project.durations[links.before] + gaps
    broken = (pins[links.after] >= 0) & ((pins[links.before] < 0) | (pins[links.after] < allowed))
    if broken.any():
        arc = broken.argmax()
        before, after = links.before[arc], links.after[arc]
        reason = (
            "is not fixed"
            if pins[before] < 0
            else f"allows no start before {_at(project, allowed[arc])}"
        )
        raise InputError(
            f"activity {shown(names[after])} is fixed at {_at(project, pins[after])}, "
            f"but its predecessor {shown(names[before])} {reason}"
        )


def _check_fixed_load(project: "Project", calendar: Calendar) -> None:
    if (calendar.levels < 0).any():
        step, k = np.argwhere(calendar.levels < 0)[0]
        time = calendar.times[step]
        users = [
            project.names[j]
            for j, pin in project.fixed.items()
            if project.demands[j, k] and pin <= time < pin + project.durations[j]
        ]
        capacity = levels_at(project.capacities[k], time)
        raise InputError(
            f"the fixed activities overload resource {shown(project.resource_names[k])} at time "
            f"{_at(project, time)}: "
            f"{capacity - calendar.levels[step, k]} of {capacity} for {listed(users)}"
        )


def _earliest_starts(
    project: "Project", links: Links, gaps: Integers, topological: Integers, calendar: Calendar
) -> Integers:
    earliest, durations = project.releases.tolist(), project.durations.tolist()
    offsets, after, gap = links.offsets(len(earliest)), links.after.data, gaps.data
    may_wait = (project.demands > calendar.levels.min(axis=0)).any(axis=1).tolist()
    for j in topological.tolist():
        if j in project.fixed:
            earliest[j] = project.fixed[j]
        elif may_wait[j] and durations[j]:
            start = calendar.first_fit(earliest[j], durations[j], project.demands[j])
            if start is None:
                raise InputError(_no_stretch(project, calendar, j, earliest[j]))
            earliest[j] = start
        finish = earliest[j] + durations[j]
        for arc in range(offsets[j], offsets[j + 1]):
            if earliest[after[arc]] < finish + gap[arc]:
                earliest[after[arc]] = finish + gap[arc]
    return np.array(earliest, dtype=np.int64)


def _no_stretch(project: "Project", calendar: Calendar, j: int, ready: int) -> str:
    k = (project.demands[j] > calendar.levels[-1]).argmax()
    return (
        f"activity {shown(project.names[j])} cannot be scheduled: it can start at "
        f"{_at(project, ready)} at the earliest, and from then on no stretch of length "
        f"{_at(project, project.durations[j])} has the capacity "
        f"for it (it needs {project.demands[j, k]} of resource "
        f"{shown(project.resource_names[k])}, which ends at {calendar.levels[-1, k]})"
    )
