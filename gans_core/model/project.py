"""The project: immutable, and valid from the moment it exists."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from datetime import date
from fractions import Fraction
from functools import cached_property, partial
from itertools import compress, groupby, pairwise
from operator import itemgetter
from typing import Any, NoReturn

import numpy as np
from numpy.typing import ArrayLike

from gans_core.base import limits
from gans_core.base.errors import InputError, shown
from gans_core.base.values import Integers
from gans_core.model import display
from gans_core.model.capacity import Capacity
from gans_core.model.data import Labels, Origin, ProjectData, read_data, widened, with_numbers
from gans_core.model.links import Link, Links
from gans_core.model.modes import Mode, owners_of
from gans_core.model.replanning import as_it_stands
from gans_core.model.starts import read_modes, refuse_choice
from gans_core.model.structure import Structure, derive
from gans_core.model.time.dates import Dates
from gans_core.model.time.timescale import Timescale

# The arguments that are kept as they are read.
OPTIONAL = "due_dates", "weights", "duration_ranges"  # pickles have these only where they are used
READ_BACK = (
    *("capacities", "names", "resource_names", "releases", "fixed"),
    *("budgets", "budget_names", "deadlines", *OPTIONAL),
)


class Project:
    """A resource-constrained project. Activities and resources are numbered from 0.

    Each argument can be read back as the attribute of the same name.

    Parameters
    ----------
    durations
        One whole number for each activity. An activity of duration 0 uses no resource.
    demands
        One row for each activity, one column for each resource.
    capacities
        For each resource, a constant or steps ``[(from time, capacity), ...]``. The first step is
        at time 0, and the last holds for ever.
    precedences
        ``(before, after)``, ``(before, after, lag)`` or ``(before, after, lag, kind)``, where the
        lag is a minimum and the kind is ``"FS"`` (the default), ``"SS"``, ``"FF"`` or ``"SF"``.
    max_lags
        As `precedences`, but each lag is a maximum. They may form cycles with those.
    names, resource_names
        For messages, files and plots. By default ``"0", "1", ...`` and ``"R1", "R2", ...``.
    releases
        The earliest start of each activity.
    fixed
        Activities pinned at a start.
    deadlines
        Activities that must be finished by a time.
    due_dates, weights
        Activities that should be finished by a time, and the whole cost of each tick that they are
        late, which is 1 by default. With due dates, `solve` minimises the total weighted tardiness.
    duration_ranges
        For activities with one mode, ``(least, most)``, which may be fractions. The duration is
        then the likeliest, and `solve` takes that. `sample_durations` draws from the ranges.
    modes
        In place of `durations` and `demands`: for each activity, a list of `Mode`.
    budgets, budget_names
        For each non-renewable resource, the most that the chosen modes may cost together. The names
        are by default ``"N1", "N2", ...``.
    dates
        A `Dates`, which puts time 0 on the calendar. Times without a unit are then working days.
    unit, tick
        All times are whole ticks. For people, a tick is shown as this share of the unit: with
        ``unit="days", tick=0.5`` a duration of 3 is 1.5 days. Equality ignores the unit.

    Raises
    ------
    InputError
        If a value is wrong, or an activity can never be scheduled.
    """

    capacities: tuple[Capacity, ...]
    names: tuple[str, ...]
    resource_names: tuple[str, ...]
    releases: Integers
    fixed: Mapping[int, int]
    deadlines: Mapping[int, int]
    due_dates: Mapping[int, int]
    weights: Mapping[int, int]
    duration_ranges: Mapping[int, tuple[float, float]]
    budgets: tuple[int, ...]
    budget_names: tuple[str, ...]
    dates: Dates | None
    unit: str | None
    tick: Fraction
    _data: Structure
    _labels = Labels()

    def __init__(
        self,
        durations: ArrayLike | None = None,
        demands: ArrayLike | None = None,
        capacities: Iterable[Any] = (),
        precedences: Iterable[Any] = (),
        *,
        names: Iterable[str] | None = None,
        resource_names: Iterable[str] | None = None,
        releases: ArrayLike | None = None,
        fixed: Mapping[int, int] | None = None,
        deadlines: Mapping[int, int] | None = None,
        modes: Iterable[Iterable[Mode]] | None = None,
        budgets: Iterable[int] = (),
        budget_names: Iterable[str] | None = None,
        dates: Dates | None = None,
        unit: str | None = None,
        tick: Fraction | float = 1,
        max_lags: Iterable[Any] = (),
        due_dates: Mapping[int, int] | None = None,
        weights: Mapping[int, int] | None = None,
        duration_ranges: Mapping[int, tuple[float, float]] | None = None,
    ) -> None:
        self._hold(derive(read_data(locals())))

    def _hold(self, data: Structure) -> None:
        vars(self).update({key: getattr(data, key) for key in READ_BACK}, **data.scale._asdict())
        vars(self)["_data"] = data

    @property
    def durations(self) -> Integers:
        """Raises `InputError` where there is a choice of modes."""
        return single_mode_data(self).durations

    @property
    def demands(self) -> Integers:
        """Raises `InputError` where there is a choice of modes."""
        return single_mode_data(self).demands

    @cached_property
    def modes(self) -> tuple[tuple[Mode, ...], ...]:
        """Those of each activity: one, in a plain project."""
        data = self._data
        rows = (values.tolist() for values in (data.durations, data.demands, data.costs))
        modes = tuple(map(Mode, *rows))
        return tuple(modes[first:end] for first, end in pairwise(data.begin.tolist()))

    @cached_property
    def precedences(self) -> tuple[Link, ...]:
        """Sorted, without repeats: pairs where a link is FS with no lag, else all four parts."""
        return self._data.links.as_tuples()

    @cached_property
    def max_lags(self) -> tuple[Link, ...]:
        """Sorted, without repeats, each with all four parts."""
        return self._data.max_lags.as_tuples(in_full=True)

    @property
    def critical_path(self) -> int:
        """The makespan if activities never waited for each other's resources, in their shortest
        modes.
        """
        return self._data.critical_path

    def replace(self, **changes: Any) -> "Project":
        """A new project with some of the constructor's arguments changed.

        A weight goes if its due date does, and a range widens to hold a new duration.
        """
        if data := with_numbers(self._data, changes):
            project = object.__new__(Project)
            project._hold(derive(data, self._data.topological))
            return labelled(project, self._labels)
        arguments, old = self._arguments(), self._labels
        if changes.get("modes") is not None:
            arguments |= {"durations": None, "demands": None}
        if "budgets" in changes and not self.budgets:
            del arguments["budget_names"]
        if isinstance(due_dates := changes.get("due_dates", self.due_dates) or {}, Mapping):
            arguments["weights"] = {j: w for j, w in self.weights.items() if j in due_dates}
        ranges = {} if "duration_ranges" in changes else arguments.pop("duration_ranges", {})
        project = Project(**arguments | changes)
        if ranges:
            begin, durations = project._data.begin, project._data.durations
            kept = {
                j: r
                for j, r in ranges.items()
                if j + 1 < len(begin) and begin[j + 1] == begin[j] + 1
            }
            project._hold(
                replace(project._data, duration_ranges=widened(kept, durations[begin[:-1]]))
            )
        same_modes = np.array_equal(data_of(project).begin, data_of(self).begin)
        labels = Labels(
            old.ids * (project.names == self.names),
            old.parts * (project.resource_names == self.resource_names),
            old.budget_parts * (project.budget_names == self.budget_names),
            old.modes * same_modes,
            old.progress * (project.names == self.names),
            old.origin * (project.names == self.names),
            old.projects * (len(project.names) == len(self.names)),
            tuple(each for each in old.done if each[0] in project.fixed),
        )
        return labelled(project, labels)

    def in_modes(self, modes: ArrayLike) -> "Project":
        """The ordinary project in which each activity has this mode. It has no budgets."""
        data = data_of(self)
        chosen = data.in_modes(read_modes(data, modes))
        if not (data.has_choice or data.budgets):
            return self
        ways = {"durations": chosen.durations, "demands": chosen.demands}
        unbudgeted: dict[str, Any] = {"budgets": (), "budget_names": ()}
        project = Project(**self._arguments(ways) | unbudgeted)
        old = self._labels
        return labelled(project, Labels(*old[:2], projects=old.projects, done=old.done))

    def as_of(
        self,
        time: int | date | str,
        starts: Any,
        modes: Any = None,
        *,
        finishes: Mapping[int, Any] | None = None,
    ) -> "Project":
        """The project from `time` on: what began before it is pinned, and the rest waits for it.

        The past is never refused. A link, release, pin, deadline, capacity or budget that it broke
        gives way, and that is logged.

        Parameters
        ----------
        time
            In ticks; with `dates`, also a date, for the morning of that day.
        starts, modes
            What was planned or done; a `Result` gives both. An activity that has begun keeps only
            its mode, which so becomes its mode 0.
        finishes
            For activities that have begun, when they ended or will end. A date is its evening.
        """
        changes, data, kept, done = as_it_stands(self._data, time, starts, modes, finishes)
        if not (data.has_choice or data.budgets):
            later = self.replace(durations=data.durations, **changes)
            return labelled(later, later._labels._replace(done=done))
        columns = (each[kept].tolist() for each in (data.durations, data.demands, data.costs))
        rows = zip(owners_of(data.begin)[kept], map(Mode, *columns), strict=True)
        left = [[mode for _, mode in own] for _, own in groupby(rows, itemgetter(0))]
        later = self.replace(modes=left, **changes)
        names = tuple(compress(self._labels.modes, kept))
        return labelled(later, later._labels._replace(modes=names, done=done))

    def _arguments(self, ways: dict[str, Any] | None = None) -> dict[str, Any]:
        data = self._data
        links = data.links
        if ways is None and (data.has_choice or data.budgets):
            ways = {"modes": self.modes}
        return {key: getattr(self, key) for key in READ_BACK if key not in OPTIONAL} | {
            **{key: dict(getattr(self, key)) for key in OPTIONAL if getattr(self, key)},
            **(ways or {"durations": data.durations, "demands": data.demands}),
            # Millions of arcs are much lighter as an array, which has no place for kinds.
            "precedences": self.precedences if links.kind.any() else np.column_stack(links[:3]),
            "fixed": dict(self.fixed),
            "deadlines": dict(self.deadlines),
            **data.scale._asdict(),
            **({"max_lags": self.max_lags} if self.max_lags else {}),
        }

    def __reduce__(self) -> tuple[Any, ...]:
        labels = self._labels if any(self._labels[-2:]) else self._labels[:-2]
        return partial(Project, **self._arguments()), (), tuple(labels)

    def __setstate__(self, labels: tuple[Any, ...]) -> None:
        labelled(self, Labels(*labels))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Project):
            return NotImplemented
        ours, others = self._arguments(), other._arguments()
        if not (self.dates and other.dates) or timescale_of(self).day == timescale_of(other).day:
            others["unit"] = self.unit
        return ours.keys() == others.keys() and all(
            type(mine) is type(theirs)
            and (np.array_equal(mine, theirs) if isinstance(mine, np.ndarray) else mine == theirs)
            for mine, theirs in zip(ours.values(), others.values(), strict=True)
        )

    def __hash__(self) -> int:
        return hash((self._data.durations.tobytes(), self.capacities, self.names))

    def __setattr__(self, name: str, value: object = None) -> NoReturn:
        raise AttributeError("a Project is immutable; use replace() to make a changed copy")

    __delattr__ = __setattr__

    def __repr__(self) -> str:
        return f"<{display.headline(self._data)}>"

    def __str__(self) -> str:
        return display.as_text(display.headline(self._data), *display.project_table(self._data))

    def _repr_html_(self) -> str:
        return display.as_html(display.headline(self._data), *display.project_table(self._data))


Project.__module__ = "gans_core"  # so that pickles outlive the layout of the package


def in_finer_ticks(project: Project, parts: int) -> Project:
    """The same project, with each tick cut into so many."""
    if parts == 1:
        return project

    def lags(links: Links) -> tuple[Link, ...]:
        return links._replace(lag=links.lag * parts).as_tuples()

    data = data_of(project)
    limits.check_count(parts, 2**20, "parts of a tick, for such fine times")
    return project.replace(
        modes=[
            [Mode(m.duration * parts, m.demands, m.costs) for m in own] for own in project.modes
        ],
        capacities=[
            c if isinstance(c, int) else [(t * parts, n) for t, n in c] for c in data.capacities
        ],
        precedences=lags(data.links),
        max_lags=lags(data.max_lags),
        releases=data.releases * parts,
        fixed={j: time * parts for j, time in data.fixed.items()},
        deadlines={j: time * parts for j, time in data.deadlines.items()},
        due_dates={j: time * parts for j, time in data.due_dates.items()},
        duration_ranges={j: (a * parts, b * parts) for j, (a, b) in data.duration_ranges.items()},
        tick=project.tick / parts,
    )


def with_soft_deadlines(project: Project) -> Project:
    """Each deadline becomes a due date, unless the activity has an earlier one."""
    soft = {j: min(time, project.due_dates.get(j, time)) for j, time in project.deadlines.items()}
    return project.replace(deadlines={}, due_dates={**project.due_dates, **soft})


def labelled(project: Project, labels: Labels) -> Project:
    """Only for a project that was just made."""
    vars(project)["_labels"] = labels
    return project


def labels_of(project: Project) -> Labels:
    return project._labels


def origin_of(project: Project) -> Origin | None:
    return Origin(*project._labels.origin) if project._labels.origin else None


def saved_starts(project: Project) -> Integers | None:
    """Those in the planner's file that the project came from, if it did."""
    if (origin := origin_of(project)) is None:
        return None
    return np.array([max(0, start // project.tick) for start in origin.starts], dtype=np.int64)


def single_mode_data(project: Project) -> ProjectData:
    """Of a project that must have one mode for each activity."""
    refuse_choice(data_of(project), "take project.in_modes(result.modes), or see project.modes")
    return data_of(project)


def timescale_of(project: Project) -> Timescale:
    return project._data.scale


def data_of(project: Project) -> Structure:
    """For the rest of the package; not part of the public surface."""
    if not isinstance(project, Project):
        raise InputError(f"a Project is needed, not {shown(project)}; gans.read() opens a file")
    return project._data
