"""Portfolios: several projects that share resources, each with a finish milestone that is due."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from functools import reduce
from math import lcm
from typing import Any, NamedTuple

import numpy as np

from gans_core.base import limits
from gans_core.base.errors import InputError, shown
from gans_core.base.values import as_items, as_names, whole_number
from gans_core.model.capacity import Capacity, levels_at, steps_of
from gans_core.model.data import Labels, Progress
from gans_core.model.links import Links
from gans_core.model.modes import Mode, owners_of
from gans_core.model.project import Project, data_of, labelled, labels_of, timescale_of
from gans_core.model.time.common_scale import Conversion, common_scale

FINISH = "{}: finish"  # the name of a project's milestone


class _Member(NamedTuple):
    name: str
    project: Project
    conversion: Conversion  # to the portfolio's time
    release: int
    first: int  # the number of its first activity in the portfolio

    def time(self, ticks: Any) -> Any:
        return self.conversion.offset + self.release + self.conversion.factor * ticks

    def links(self, links: Links) -> Links:
        ends = links.before + self.first, links.after + self.first
        return Links(*ends, links.lag * self.conversion.factor, links.kind)


def combine(
    projects: Iterable[Project] | Mapping[str, Project],
    releases: Iterable[Any] | None = None,
    due_dates: Iterable[Any] | None = None,
    weights: Iterable[int | None] | None = None,
    capacities: Mapping[str, Any] | Iterable[Any] | None = None,
) -> Project:
    """One project of several, for which `solve` minimises the total weighted tardiness.

    It has the projects' activities in order, and then a finish milestone for each project.
    Resources of the same name are one. Each project keeps its own budgets.

    Projects in other units, or with other start dates, are brought to one time. The arguments count
    in its ticks, which are the projects' own where those agree; with dates, they may be dates too.

    Parameters
    ----------
    projects
        A list, or a dict by name.
    releases
        When each project may begin. Its own releases, pins, deadlines and due dates move with it,
        but the steps of its capacities do not.
    due_dates
        When each should finish. For None, that is its release plus its critical path.
    weights
        The cost of each tick that a project is late. For None it is 1.
    capacities
        By resource name, or one for each resource. By default, the largest that any project has.

    Raises
    ------
    InputError
        If the projects' units or working days do not agree.
    """
    named = _read_projects(projects)
    scale, conversions = common_scale({name: timescale_of(each) for name, each in named.items()})
    members, first = [], 0
    for (name, project), conversion, release in zip(
        named.items(), conversions, _one_each(releases, named, "releases"), strict=True
    ):
        ticks = 0 if release is None else scale.read_time(release, f"the release of {shown(name)}")
        if isinstance(release, date | str | np.datetime64):  # the others count from its own start
            ticks = max(0, ticks - conversion.offset)
        members.append(_Member(name, project, conversion, ticks, first))
        first += len(project.names)
        _check_times(members[-1])
    limits.check_count(first + len(members), limits.ACTIVITIES, "activities")

    finishes = {}
    given = _one_each(due_dates, named, "due_dates"), _one_each(weights, named, "weights")
    for member, due, weight in zip(members, *given, strict=True):
        name, soonest = shown(member.name), member.time(member.project.critical_path)
        finishes[member.name] = (
            soonest
            if due is None
            else scale.read_time(due, f"the due date of {name}", is_end=True),
            None if weight is None else whole_number(weight, f"the weight of {name}"),
        )
    ways, labels = _ways_of(members, capacities)
    joined = Project(**_times_of(members), **ways, **scale._asdict())
    return with_finish_milestones(labelled(joined, labels), finishes)


def with_finish_milestones(
    project: Project, finishes: Mapping[str, tuple[int | None, int | None]]
) -> Project:
    """Adds one for each of these projects, with its due date and weight. A due date of None is the
    project's earliest finish.
    """
    data, labels, size = data_of(project), labels_of(project), len(project.names)
    numbers = {name: size + at for at, name in enumerate(finishes)}
    milestones = np.array([numbers.get(name, -1) for name in labels.projects], dtype=np.int64)
    links, is_last = data.links, milestones >= 0
    is_inner = (data.gaps >= 0) & (milestones[links.before] == milestones[links.after])
    is_last[links.before[is_inner]] = False
    lasts = np.flatnonzero(is_last)
    soonest = np.zeros(size + len(finishes), dtype=np.int64)
    np.maximum.at(soonest, milestones[lasts], data.earliest.finishes[lasts])

    due_dates, weights = dict(data.due_dates), dict(data.weights)
    for j, (due, weight) in zip(numbers.values(), finishes.values(), strict=True):
        due_dates[j] = int(soonest[j]) if due is None else due
        weights |= {} if weight is None else {j: weight}
    names, count = tuple(map(FINISH.format, finishes)), len(finishes)
    ways: dict[str, Any] = {
        "durations": np.pad(data.durations, (0, count)),
        "demands": np.pad(data.demands, ((0, count), (0, 0))),
    }
    if data.has_choice or data.budgets:
        ways = {"modes": [*project.modes, *[[Mode(0)]] * count]}
    finished = project.replace(
        **ways,
        names=data.names + names,
        precedences=links.joined(Links(lasts, milestones[lasts], 0 * lasts, 0 * lasts)),
        releases=np.pad(data.releases, (0, count)),
        due_dates=due_dates,
        weights=weights,
    )
    more = labels._replace(
        ids=labels.ids and labels.ids + names,
        modes=labels.modes and labels.modes + ("",) * count,
        projects=labels.projects + tuple(finishes),
    )
    return labelled(finished, more)


def finish_milestones(project: Project) -> list[int]:
    """Those that `with_finish_milestones` added."""
    owners = enumerate(labels_of(project).projects)
    return [j for j, name in owners if project.names[j] == FINISH.format(name)]


def _read_projects(given: Any) -> dict[str, Project]:
    items = list(given.values()) if isinstance(given, Mapping) else as_items(given, "projects")
    if not len(items):
        raise InputError("there are no projects to combine")
    numbered = [f"Project {number}" for number in range(1, len(items) + 1)]
    names = as_names(list(given) if isinstance(given, Mapping) else numbered, len(items), "names")
    for project in items:
        data_of(project)
    return dict(zip(names, items, strict=True))


def _one_each(values: Any, named: Mapping[str, Project], what: str) -> Sequence[Any]:
    items = [None] * len(named) if values is None else list(as_items(values, what))
    if len(items) != len(named):
        raise InputError(f"{what} has {len(items)} entries for {len(named)} projects")
    return items


def _check_times(member: _Member) -> None:
    """Before arrays are multiplied, which might overflow."""
    data = data_of(member.project)
    arrays = data.durations, data.releases, data.links.lag, data.max_lags.lag
    if max(int(abs(a).max(initial=1)) for a in arrays) * member.conversion.factor >= limits.VALUE:
        raise InputError(f"in the common unit, the times of {shown(member.name)} pass 2^40 ticks")


def _times_of(members: Sequence[_Member]) -> dict[str, Any]:
    """The arguments of `Project` that do not depend on the resources."""
    pairs = [(member, data_of(member.project)) for member in members]
    arguments: dict[str, Any] = {
        "names": [name for _, data in pairs for name in data.names],
        "releases": np.concatenate([member.time(data.releases) for member, data in pairs]),
        "precedences": reduce(Links.joined, (m.links(data.links) for m, data in pairs)),
        "max_lags": reduce(Links.joined, (m.links(data.max_lags) for m, data in pairs)),
        "weights": {m.first + j: weight for m, data in pairs for j, weight in data.weights.items()},
    }
    arguments["duration_ranges"] = {
        m.first + j: [m.conversion.factor * end for end in ends]
        for m, data in pairs
        for j, ends in data.duration_ranges.items()
    }
    for key in ("fixed", "deadlines", "due_dates"):
        arguments[key] = {
            m.first + j: m.time(time) for m, data in pairs for j, time in getattr(data, key).items()
        }
    return arguments


def _ways_of(members: Sequence[_Member], capacities: Any) -> tuple[dict[str, Any], Labels]:
    """The other arguments, and the labels."""
    names, columns = _shared_resources(members)
    parts = [1] * len(names)
    for member, own in zip(members, columns, strict=True):
        for k, part in zip(own, labels_of(member.project).parts, strict=False):
            parts[k] = lcm(parts[k], part)
    every = [data_of(member.project) for member in members]
    rows, budgets = sum(len(data.durations) for data in every), _budget_names(members)
    limits.check_count(rows * len(names), limits.DEMANDS, "modes times resources")
    limits.check_count(max(parts, default=1), 2**20, "parts of a resource")
    demands, costs = (np.zeros((rows, len(each)), dtype=np.int64) for each in (names, budgets))
    supplies: list[list[Capacity]] = [[] for _ in names]
    row = column = 0
    for member, data, own in zip(members, every, columns, strict=True):
        block, (factor, offset, _) = slice(row, row + len(data.durations)), member.conversion
        own_parts = labels_of(member.project).parts or (1,) * len(own)
        for at, (k, part) in enumerate(zip(own, own_parts, strict=True)):
            times, levels = (each.tolist() for each in steps_of(data.capacities[at]))
            steps = zip(times, levels, strict=True)
            supplies[k].append(
                tuple((t and offset + factor * t, n * parts[k] // part) for t, n in steps)
            )
            demands[block, k] = data.demands[:, at] * (parts[k] // part)
        costs[block, column : column + len(data.budgets)] = data.costs
        row, column = block.stop, column + len(data.budgets)

    durations = np.concatenate(
        [member.conversion.factor * d.durations for member, d in zip(members, every, strict=True)]
    )
    ways: dict[str, Any] = {"durations": durations, "demands": demands}
    if budgets or any(data.has_choice for data in every):
        modes = iter(map(Mode, durations.tolist(), demands.tolist(), costs.tolist()))
        counts = (count for data in every for count in np.diff(data.begin).tolist())
        ways = {"modes": [[next(modes) for _ in range(count)] for count in counts]}
    ways |= {
        "capacities": _with_given(list(map(_largest, supplies)), names, capacities),
        "resource_names": names,
        "budgets": [budget for data in every for budget in data.budgets],
        "budget_names": budgets,
    }
    return ways, _labels_of(members)._replace(parts=tuple(parts))


def _shared_resources(members: Sequence[_Member]) -> tuple[list[str], list[list[int]]]:
    """Their names, and the numbers of each project's. Case counts only if some project needs it."""
    every = [member.project.resource_names for member in members]
    key = str.casefold if all(len({*map(str.casefold, own)}) == len(own) for own in every) else str
    first: dict[str, tuple[int, str]] = {}
    columns = [
        [first.setdefault(key(name), (len(first), name))[0] for name in own] for own in every
    ]
    limits.check_count(len(first), limits.RESOURCES, "resources")
    return [name for _, name in first.values()], columns


def _budget_names(members: Sequence[_Member]) -> list[str]:
    pairs = [(member.name, name) for member in members for name in member.project.budget_names]
    limits.check_count(len(pairs), limits.BUDGETS, "budgets")
    are_unique = len({name for _, name in pairs}) == len(pairs)
    return [name if are_unique else f"{name} of {project}" for project, name in pairs]


def _largest(capacities: Sequence[Any]) -> list[tuple[int, int]]:
    for time, level in (step for steps in capacities for step in steps[-1:]):
        whole_number(max(time, level), "in the common unit, each step of a capacity")
    times = np.unique([time for steps in capacities for time, _ in steps])
    levels = np.max([levels_at(steps, times) for steps in capacities], axis=0)
    return list(zip(times.tolist(), levels.tolist(), strict=True))


def _with_given(capacities: list[Any], names: list[str], given: Any) -> Any:
    if not isinstance(given, Mapping):
        return capacities if given is None else given
    for name in given.keys() - {*names}:
        raise InputError(f"no project has the resource {shown(name)}")
    return [given.get(name, own) for name, own in zip(names, capacities, strict=True)]


def _labels_of(members: Sequence[_Member]) -> Labels:
    """Where only some projects have ids, or names for their modes, the others' are numbers."""
    ids, modes, budget_parts, progress, projects = (list[Any]() for _ in range(5))
    for member in members:
        data, labels = data_of(member.project), labels_of(member.project)
        numbers = np.arange(len(data.durations)) - data.begin[owners_of(data.begin)]
        ids += labels.ids or [str(j + 1) for j in range(len(data.names))]
        modes += labels.modes or list(map(str, numbers.tolist()))
        budget_parts += labels.budget_parts or [1] * len(data.budgets)
        progress += [
            (member.first + j, *_moved(member, Progress(*own))) for j, *own in labels.progress
        ]
        projects += [member.name] * len(data.names)
    every = [labels_of(member.project) for member in members]
    return Labels(
        ids=tuple(ids) * any(labels.ids for labels in every),
        budget_parts=tuple(budget_parts),
        modes=tuple(modes) * any(labels.modes for labels in every),
        progress=tuple(progress),
        projects=tuple(projects),
        done=tuple((m.first + j, share) for m in members for j, share in labels_of(m.project).done),
    )


def _moved(member: _Member, progress: Progress) -> Progress:
    """What has really happened keeps its dates, whatever the release."""
    scale = member.conversion.factor * member.conversion.tick / member.project.tick
    offset = member.conversion.offset * member.conversion.tick
    start, finish = (None if time is None else offset + scale * time for time in progress[:2])
    remaining = progress.remaining and scale * progress.remaining
    return progress._replace(start=start, finish=finish, remaining=remaining)
