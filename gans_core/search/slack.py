"""How far each activity of a schedule can slip."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from _gans_kernels.bounds.shifts import find_later_gaps
from _gans_kernels.network.network import Network
from gans_core.base.values import Integers
from gans_core.model.capacity import FOR_EVER
from gans_core.model.data import ProjectData
from gans_core.model.feasibility import violations
from gans_core.model.links import NO_LINKS
from gans_core.model.project import Project, data_of
from gans_core.model.structure import derive
from gans_core.search.justification import shifted
from gans_core.search.problem.encoding import Encoding, encode_exactly
from gans_core.search.problem.problem import Problem

MOST_PASSES, MOST_ATTEMPTS = 200, 30


def slack_of(project: Project, starts: Integers, modes: Integers) -> Integers | None:
    """None if the schedule is infeasible."""
    if violations(project, starts, modes=modes):
        return None
    if not len(starts):
        return np.zeros(0, dtype=np.int64)
    encoding = _encoding_for(project, starts, modes)
    problem, network, latest = encoding.problem, encoding.network, encoding.to_ticks(starts)
    if problem.has_max_lags:
        latest = _leap_together(problem, network.path, latest)
    latest, _ = shifted(problem, network, latest, True, MOST_PASSES)
    return encoding.restore(latest) - starts


def _encoding_for(project: Project, starts: Integers, modes: Integers) -> Encoding:
    """Each due date becomes a deadline, unless the activity is already later."""
    plain = project.in_modes(modes)
    if plain.due_dates:
        finishes, deadlines = (starts + plain.durations).tolist(), dict(plain.deadlines)
        for j, due in plain.due_dates.items():
            deadlines[j] = min(max(due, finishes[j]), deadlines.get(j, FOR_EVER))
        data = derive(replace(ProjectData(**data_of(plain).values()), deadlines=deadlines))
    else:
        data = data_of(plain)
    return encode_exactly(data, starts, data.makespan_of(starts))


def _leap_together(problem: Problem, path: str, starts: Integers) -> Integers:
    """Lets activities that maximal lags tie together pass other work, or a dip in capacity.

    It shifts right without those lags, and gives each activity that outruns one a deadline for the
    next attempt. If no attempt keeps them all, nothing moves.
    """
    deadlines = np.full(len(starts), FOR_EVER) if problem.deadlines is None else problem.deadlines
    sources, finishes = problem.back_links.before, starts + problem.durations
    for _ in range(MOST_ATTEMPTS):
        relaxed = replace(problem, deadlines=np.maximum(deadlines, finishes), back_links=NO_LINKS)
        latest, _ = shifted(relaxed, Network(relaxed, path), starts, True, MOST_PASSES)
        excess = problem.shortfalls(latest)
        if not (excess > 0).any():
            return latest
        limits, deadlines = (latest + problem.durations)[sources] - excess, deadlines.copy()
        np.minimum.at(deadlines, sources[excess > 0], limits[excess > 0])
    return starts


def can_slip_alone(project: Project, starts: Integers, modes: Integers) -> NDArray[np.bool_]:
    """Whether each can move later while all others stay, by a tick or to a later gap."""
    encoding = _encoding_for(project, starts, modes)
    problem, ticks = encoding.problem, encoding.to_ticks(starts)
    finishes = ticks + problem.durations
    deadlines = np.minimum(
        finishes.max(), FOR_EVER if problem.deadlines is None else problem.deadlines
    )
    deadlines = np.broadcast_to(deadlines, ticks.shape).copy()
    deadlines[encoding.data.pinned] = finishes[encoding.data.pinned]
    np.minimum.at(deadlines, problem.before, ticks[problem.after] - problem.gaps)
    sources = problem.back_links.before
    np.minimum.at(deadlines, sources, finishes[sources] - problem.shortfalls(ticks))
    has_room, spare = (
        deadlines > finishes,
        problem.availability.less(ticks, finishes, problem.demands),
    )
    for k, needs in enumerate(problem.demands.T):
        times, levels = spare.steps(k)
        has_room &= levels[np.searchsorted(times, finishes, side="right") - 1] >= needs
    leaps = ticks.copy()
    find_later_gaps(Network(replace(problem, deadlines=deadlines), "breakpoints"), leaps)
    return has_room | (leaps > ticks)
