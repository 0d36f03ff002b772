"""Checks schedules against a project. It shares no code with the kernels that make them."""

from bisect import bisect_right
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from gans_core.base.errors import InputError, listed, shown
from gans_core.base.values import Integers
from gans_core.model.capacity import FOR_EVER, levels_at, steps_of
from gans_core.model.data import Labels, ProjectData
from gans_core.model.links import KINDS
from gans_core.model.max_lags import lag_text
from gans_core.model.project import Project, data_of, labels_of
from gans_core.model.starts import read_modes, read_starts
from gans_core.model.time.timescale import number_text


def violations(project: Project, starts: ArrayLike, *, modes: ArrayLike | None = None) -> list[str]:
    """One readable entry for each breach; empty if the schedule is feasible.

    Raises
    ------
    InputError
        If `starts` is not one whole number for each activity, or there is a choice and `modes` is
        not one mode for each.
    """
    data = data_of(project)
    checked = read_starts(data, starts)
    return list(_breaches(data.in_modes(read_modes(data, modes)), labels_of(project), checked))


def require_feasible(project: Project, rows: Integers, what: str) -> None:
    """Raise for the first of these schedules that has a breach. There must be no choice."""
    data = data_of(project)
    width = len(data.gaps) + len(data.availability.times)
    chunk = max(1, 2**17 // (width + rows.shape[1]))
    for first in range(0, len(rows), chunk):
        feasible = _are_feasible(project, rows[first : first + chunk])
        if not feasible.all():
            row = first + int(feasible.argmin())
            place = what if len(rows) == 1 else f"row {row} of {what}"
            raise InputError(f"{place} is infeasible: {violations(project, rows[row])[0]}")


def resource_use(
    data: ProjectData, starts: Integers, k: int, until: int = FOR_EVER
) -> tuple[Integers, Integers, Integers]:
    """The times at which resource k's use or capacity changes, and both from each time on.

    Capacity steps after `until` are left out; there may be millions.
    """
    capacity = data.capacities[k]
    if not isinstance(capacity, int):
        capacity = capacity[: max(1, bisect_right(capacity, (until, FOR_EVER)))]
    users = np.flatnonzero(data.demands[:, k])
    begins, ends = starts[users], starts[users] + data.durations[users]
    times = np.unique(np.concatenate([begins, ends, steps_of(capacity)[0]]))
    change = np.zeros(len(times), dtype=np.int64)
    np.add.at(change, np.searchsorted(times, begins), data.demands[users, k])
    np.subtract.at(change, np.searchsorted(times, ends), data.demands[users, k])
    return times, np.cumsum(change), levels_at(capacity, times)


def _are_feasible(project: Project, rows: Integers) -> np.ndarray[Any, Any]:
    """`not violations(...)` for many rows at once."""
    data = data_of(project)
    links, gaps, pinned = data.links, data.gaps, data.pinned
    finishes = rows + project.durations
    feasible: np.ndarray[Any, Any] = (
        (rows >= project.releases).all(axis=1)
        & (rows[:, pinned] == data.earliest.starts[pinned]).all(axis=1)
        & (finishes[:, list(project.deadlines)] <= list(project.deadlines.values())).all(axis=1)
        & (rows[:, links.after] >= finishes[:, links.before] + gaps).all(axis=1)
    )
    for k in range(len(project.capacities)):
        users = np.setdiff1d(np.flatnonzero(project.demands[:, k]), pinned)  # it is net of those
        demand, (since, levels) = project.demands[users, k], data.availability.steps(k)
        steps = np.broadcast_to(since, (len(rows), len(since)))
        times = np.concatenate([rows[:, users], finishes[:, users], steps], axis=1)
        order = np.argsort(times, axis=1)
        more_at_this_time = np.diff(np.take_along_axis(times, order, axis=1), axis=1) == 0
        change = np.concatenate([-demand, demand, np.diff(levels, prepend=0)])
        spare = np.cumsum(change[order[:, :-1]], axis=1)
        feasible &= ((spare >= 0) | more_at_this_time).all(axis=1)
    return feasible


def _breaches(data: ProjectData, labels: Labels, starts: Integers) -> Iterator[str]:
    """The project must have no choice."""
    yield from _of_times(data, starts)
    yield from _of_resources(data, labels.parts, starts)
    for b, (spent, budget) in enumerate(zip(data.costs.sum(axis=0), data.budgets, strict=True)):
        if spent > budget:
            used, there = (in_parts(amount, labels.budget_parts, b) for amount in (spent, budget))
            yield f"budget {shown(data.budget_names[b])} is overspent: {used} of {there}"


def in_parts(amount: Any, parts: tuple[int, ...], k: int) -> str:
    """An amount of resource or budget k, as its table counts."""
    return number_text(Fraction(int(amount), parts[k] if parts else 1))


def _of_times(data: ProjectData, starts: Integers) -> Iterator[str]:
    links, gaps, scale = data.links, data.links.gaps(data.durations), data.scale
    names, finishes, at = data.names, starts + data.durations, scale.moment
    for due, deadline in data.deadlines.items():
        if finishes[due] > deadline:
            yield (
                f"{shown(names[due])} is {scale.with_unit(finishes[due] - deadline)} late: it "
                f"finishes at {scale.moment(finishes[due], is_end=True)}, "
                f"but its deadline is {scale.moment(deadline, is_end=True)}"
            )
    for j in np.flatnonzero(starts < data.releases):
        bound = f"its release at {at(data.releases[j])}" if data.releases[j] else "time 0"
        yield f"{shown(names[j])} starts at {at(starts[j])}, before {bound}"
    for fixed, pin in data.fixed.items():
        if starts[fixed] != pin:
            yield f"{shown(names[fixed])} starts at {at(starts[fixed])}, but is fixed at {at(pin)}"

    allowed = finishes[links.before] + gaps
    for arc in np.flatnonzero(starts[links.after] < allowed):
        before, after, lag, kind = (int(column[arc]) for column in links)
        link = f"{KINDS[kind]}{'+' * (lag >= 0)}{scale.text(lag)}"
        rule = f"({link}) allows no start before" if lag or kind else "finishes at"
        first = at(allowed[arc], not (lag or kind))
        yield (
            f"{shown(names[after])} starts at {at(starts[after])}, "
            f"but its predecessor {shown(names[before])} {rule} {first}"
        )

    limited = data.max_lags
    excess = starts[limited.after] - finishes[limited.before] - limited.gaps(data.durations)
    for arc in np.flatnonzero(excess > 0):
        rule = lag_text(data, [int(column[arc]) for column in limited], is_maximal=True)
        yield f"a maximal lag is passed by {scale.with_unit(excess[arc])}: {rule}"


def _of_resources(data: ProjectData, parts: tuple[int, ...], starts: Integers) -> Iterator[str]:
    names, finishes, at = data.names, starts + data.durations, data.scale.moment
    for k, resource in enumerate(data.resource_names):
        times, use, capacity = resource_use(data, starts, k, int(finishes.max(initial=0)))
        edges = np.flatnonzero(np.diff(use > capacity, prepend=False))
        for first, end in edges.reshape(-1, 2):
            worst = first + (use[first:end] - capacity[first:end]).argmax()
            running = (starts <= times[worst]) & (times[worst] < finishes)
            users = [names[j] for j in np.flatnonzero(running & (data.demands[:, k] > 0))]
            used, there = (in_parts(amount[worst], parts, k) for amount in (use, capacity))
            yield (
                f"resource {shown(resource)} is overloaded from {at(times[first])} to "
                f"{at(times[end], True)}: at {at(times[worst])}, "
                f"{used} of {there} for {listed(users)}"
            )
