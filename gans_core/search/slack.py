"""How far each activity of a schedule can slip."""

from dataclasses import replace
from itertools import count

import numpy as np
from numpy.typing import NDArray

from _gans_kernels.bounds.latest import latest_row, leap_row
from _gans_kernels.network.network import Network
from gans_core.base.values import Integers
from gans_core.model.calendar import FOR_EVER
from gans_core.model.feasibility import violations
from gans_core.model.project import Project, facts_of
from gans_core.search.problem.encoding import encode_exactly
from gans_core.search.problem.problem import Problem

PATIENCE = 30  # rounds


def slack_of(project: Project, starts: Integers, modes: Integers) -> Integers | None:
    """None if the schedule is infeasible."""
    if violations(project, starts, modes=modes):
        return None
    if not len(starts):
        return np.zeros(0, dtype=np.int64)
    encoding = encode_exactly(facts_of(project.in_modes(modes)), starts)
    latest = _latest(encoding.problem, encoding.network, encoding.to_ticks(starts))
    return encoding.restore(latest) - starts


def _latest(problem: Problem, network: Network, starts: Integers) -> Integers:
    """An activity that outruns a maximal lag gets a due time, and all are moved again."""
    dues = np.full(len(starts), FOR_EVER) if problem.dues is None else problem.dues.copy()
    sources, finishes = problem.back_links.before, starts + problem.durations
    for attempt in count():
        latest = starts.copy()
        latest_row(network, latest)
        excess = problem.shortfalls(latest)
        if not (excess > 0).any():
            break
        # In the end they get only the room that they have if nothing else moves.
        is_last = attempt >= PATIENCE
        own, lack = (starts, problem.shortfalls(starts)) if is_last else (latest, excess)
        limits = (own + problem.durations)[sources] - lack
        np.minimum.at(dues, sources[is_last | (excess > 0)], limits[is_last | (excess > 0)])
        network = Network(replace(problem, dues=np.maximum(dues, finishes)), network.path)
    return latest


def can_slip_alone(project: Project, starts: Integers, modes: Integers) -> NDArray[np.bool_]:
    """With all the others where they are: by a tick, or by a leap to a gap. It must be feasible."""
    encoding = encode_exactly(facts_of(project.in_modes(modes)), starts)
    problem, ticks = encoding.problem, encoding.to_ticks(starts)
    finishes = ticks + problem.durations
    dues = np.minimum(finishes.max(), FOR_EVER if problem.dues is None else problem.dues)
    dues = np.broadcast_to(dues, ticks.shape).copy()
    dues[encoding.facts.pinned] = finishes[encoding.facts.pinned]
    np.minimum.at(dues, problem.before, ticks[problem.after] - problem.gaps)
    sources = problem.back_links.before
    np.minimum.at(dues, sources, finishes[sources] - problem.shortfalls(ticks))
    has_room, spare = dues > finishes, problem.calendar.less(ticks, finishes, problem.demands)
    for k, needs in enumerate(problem.demands.T):
        times, levels = spare.steps(k)
        has_room &= levels[np.searchsorted(times, finishes, side="right") - 1] >= needs
    leaps = ticks.copy()
    leap_row(Network(replace(problem, dues=dues), "breakpoints"), leaps)
    return has_room | (leaps > ticks)
