"""Checks schedules against a project. It shares no code with the kernels that make them."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from gans_core.model import limits
from gans_core.model.calendar import levels_at, steps_of
from gans_core.model.errors import InputError, listed, shown
from gans_core.model.links import KINDS
from gans_core.model.project import Project, labels_of, structure_of, timescale_of
from gans_core.model.timescale import number_text
from gans_core.model.values import Integers, as_items, whole_numbers


def violations(project: Project, starts: ArrayLike) -> list[str]:
    """One readable entry for each breach; empty if the schedule is feasible.

    Raises
    ------
    InputError
        If `starts` is not one whole number for each activity.
    """
    return list(_breaches(project, read_starts(project, starts)))


def read_starts(project: Project, starts: Any, what: str = "starts") -> Integers:
    size = len(structure_of(project).earliest)
    items = as_items(starts, what)
    if len(items) != size:
        raise InputError(f"{what} has {len(items)} entries for {size} activities")
    return whole_numbers(
        items,
        lambda j: f"the start of activity {shown(project.names[j])}",
        -limits.START,
        limits.START,
    )


def require_feasible(project: Project, rows: Integers, what: str) -> None:
    """Raise for the first of these schedules that has a breach."""
    structure = structure_of(project)
    width = len(structure.gaps) + len(structure.calendar.times)
    chunk = max(1, 2**17 // (width + rows.shape[1]))
    for first in range(0, len(rows), chunk):
        feasible = _are_feasible(project, rows[first : first + chunk])
        if not feasible.all():
            row = first + int(feasible.argmin())
            place = what if len(rows) == 1 else f"row {row} of {what}"
            raise InputError(f"{place} is infeasible: {next(_breaches(project, rows[row]))}")


def resource_use(project: Project, starts: Integers, k: int) -> tuple[Integers, Integers, Integers]:
    """The times at which resource k's use or capacity changes, and both from each time on."""
    users = np.flatnonzero(project.demands[:, k])
    begins, ends = starts[users], starts[users] + project.durations[users]
    times = np.unique(np.concatenate([begins, ends, steps_of(project.capacities[k])[0]]))
    change = np.zeros(len(times), dtype=np.int64)
    np.add.at(change, np.searchsorted(times, begins), project.demands[users, k])
    np.subtract.at(change, np.searchsorted(times, ends), project.demands[users, k])
    return times, np.cumsum(change), levels_at(project.capacities[k], times)


def _are_feasible(project: Project, rows: Integers) -> np.ndarray[Any, Any]:
    """`not violations(...)` for many rows at once."""
    structure = structure_of(project)
    links, gaps, pinned = structure.facts.links, structure.gaps, structure.pinned
    finishes = rows + project.durations
    feasible: np.ndarray[Any, Any] = (
        (rows >= project.releases).all(axis=1)
        & (rows[:, pinned] == structure.earliest[pinned]).all(axis=1)
        & (rows[:, links.after] >= finishes[:, links.before] + gaps).all(axis=1)
    )
    for k in range(len(project.capacities)):
        users = np.setdiff1d(np.flatnonzero(project.demands[:, k]), pinned)  # it is net of those
        demand, (since, levels) = project.demands[users, k], structure.calendar.steps(k)
        steps = np.broadcast_to(since, (len(rows), len(since)))
        times = np.concatenate([rows[:, users], finishes[:, users], steps], axis=1)
        order = np.argsort(times, axis=1)
        more_at_this_time = np.diff(np.take_along_axis(times, order, axis=1), axis=1) == 0
        change = np.concatenate([-demand, demand, np.diff(levels, prepend=0)])
        spare = np.cumsum(change[order[:, :-1]], axis=1)
        feasible &= ((spare >= 0) | more_at_this_time).all(axis=1)
    return feasible


def _breaches(project: Project, starts: Integers) -> Iterator[str]:
    structure = structure_of(project)
    links, gaps = structure.facts.links, structure.gaps
    names, finishes = project.names, starts + project.durations
    at, parts = timescale_of(project).text, labels_of(project).parts
    for j in np.flatnonzero(starts < project.releases):
        bound = f"its release at {at(project.releases[j])}" if project.releases[j] else "time 0"
        yield f"{shown(names[j])} starts at {at(starts[j])}, before {bound}"
    for fixed, pin in project.fixed.items():
        if starts[fixed] != pin:
            yield f"{shown(names[fixed])} starts at {at(starts[fixed])}, but is fixed at {at(pin)}"

    allowed = finishes[links.before] + gaps
    for arc in np.flatnonzero(starts[links.after] < allowed):
        before, after, lag, kind = (int(column[arc]) for column in links)
        link = f"{KINDS[kind]}{'+' * (lag >= 0)}{at(lag)}"
        rule = f"({link}) allows no start before" if lag or kind else "finishes at"
        yield (
            f"{shown(names[after])} starts at {at(starts[after])}, "
            f"but its predecessor {shown(names[before])} {rule} {at(allowed[arc])}"
        )

    for k, resource in enumerate(project.resource_names):
        times, use, capacity = resource_use(project, starts, k)
        edges = np.flatnonzero(np.diff(use > capacity, prepend=False))
        for first, end in edges.reshape(-1, 2):
            worst = first + (use[first:end] - capacity[first:end]).argmax()
            running = (starts <= times[worst]) & (times[worst] < finishes)
            users = [names[j] for j in np.flatnonzero(running & (project.demands[:, k] > 0))]
            used, there = (
                number_text(Fraction(int(amount[worst]), parts[k] if parts else 1))
                for amount in (use, capacity)
            )
            yield (
                f"resource {shown(resource)} is overloaded from {at(times[first])} to "
                f"{at(times[end])}: at {at(times[worst])}, {used} of {there} for {listed(users)}"
            )
