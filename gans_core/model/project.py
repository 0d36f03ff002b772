"""The project: immutable, and valid from the moment it exists."""

from collections import Counter
from collections.abc import Iterable, Mapping
from fractions import Fraction
from functools import cached_property, partial
from types import MappingProxyType
from typing import Any, NamedTuple, NoReturn

import numpy as np
from numpy.typing import ArrayLike

from gans_core.model import display, limits
from gans_core.model.calendar import Capacity, read_capacity
from gans_core.model.errors import InputError, shown
from gans_core.model.links import Link, read_links
from gans_core.model.structure import Structure, derive
from gans_core.model.timescale import Timescale, read_timescale
from gans_core.model.values import Integers, as_items, as_names, frozen, whole_number, whole_numbers


class Labels(NamedTuple):
    """How the table that a project came from speaks of it. Both are empty for any other project."""

    ids: tuple[str, ...] = ()
    parts: tuple[int, ...] = ()  # of each resource: how many of its units are one of the table's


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
    names, resource_names
        For messages, files and plots. By default ``"0", "1", ...`` and ``"R1", "R2", ...``.
    releases
        The earliest start of each activity.
    fixed
        Activities pinned at a start. Their predecessors must be fixed too.
    unit, tick
        All times are whole ticks. For people, a tick is shown as this share of the unit: with
        ``unit="days", tick=0.5`` a duration of 3 is 1.5 days. Equality ignores the unit.

    Raises
    ------
    InputError
        If a value is wrong, or an activity can never be scheduled.
    """

    durations: Integers
    demands: Integers
    capacities: tuple[Capacity, ...]
    names: tuple[str, ...]
    resource_names: tuple[str, ...]
    releases: Integers
    fixed: Mapping[int, int]
    unit: str | None
    tick: Fraction
    _structure: Structure
    _labels = Labels()

    def __init__(
        self,
        durations: ArrayLike,
        demands: ArrayLike | None = None,
        capacities: Iterable[Any] = (),
        precedences: Iterable[Any] = (),
        *,
        names: Iterable[str] | None = None,
        resource_names: Iterable[str] | None = None,
        releases: ArrayLike | None = None,
        fixed: Mapping[int, int] | None = None,
        unit: str | None = None,
        tick: Fraction | float = 1,
    ) -> None:
        lengths, supplies = as_items(durations, "durations"), as_items(capacities, "capacities")
        size, width = len(lengths), len(supplies)
        limits.check_count(size, limits.ACTIVITIES, "activities")
        limits.check_count(width, limits.RESOURCES, "resources")
        if resource_names is None:
            resource_names = [f"R{k + 1}" for k in range(width)]

        store = vars(self).update
        store(read_timescale(unit, tick)._asdict())
        store(
            names=as_names(map(str, range(size)) if names is None else names, size, "names"),
            resource_names=as_names(resource_names, width, "resource_names"),
        )
        if len(set(self.resource_names)) < width:
            twice = Counter(self.resource_names).most_common(1)[0][0]
            raise InputError(f"two resources have the name {shown(twice)}")
        store(
            durations=self._per_activity(lengths, "duration"),
            demands=self._read_demands(demands),
            capacities=tuple(map(read_capacity, supplies, self.resource_names)),
            releases=self._per_activity([0] * size if releases is None else releases, "release"),
            fixed=self._read_fixed({} if fixed is None else fixed),
        )
        store(_structure=derive(self, read_links(precedences, size)))

    def _per_activity(self, values: Any, noun: str) -> Integers:
        items = as_items(values, f"{noun}s")
        if len(items) != len(self.names):
            raise InputError(f"{noun}s has {len(items)} entries for {len(self.names)} activities")
        return frozen(
            whole_numbers(items, lambda j: f"the {noun} of activity {shown(self.names[j])}")
        )

    def _read_demands(self, demands: Any) -> Integers:
        size, width = len(self.names), len(self.resource_names)
        rows = () if demands is None else as_items(demands, "demands")
        if not len(rows) and not size * width:
            return frozen(np.zeros((size, width), dtype=np.int64))
        if len(rows) != size:
            raise InputError(f"demands has {len(rows)} rows for {size} activities")
        if isinstance(rows, np.ndarray) and rows.shape == (size, width):
            cells: Any = rows.ravel()
        else:
            cells = []
            for name, item in zip(self.names, rows, strict=True):
                row = as_items(item, f"the demands of activity {shown(name)}")
                if len(row) != width:
                    raise InputError(
                        f"activity {shown(name)} has {len(row)} demands for {width} resources"
                    )
                cells.extend(row.tolist() if isinstance(row, np.ndarray) else row)

        def what(cell: int) -> str:
            name, resource = self.names[cell // width], self.resource_names[cell % width]
            return f"the demand of activity {shown(name)} for resource {shown(resource)}"

        return frozen(whole_numbers(cells, what)).reshape(size, width)

    def _read_fixed(self, fixed: Any) -> Mapping[int, int]:
        if not isinstance(fixed, Mapping):
            raise InputError(f"fixed must map activities to starts, not be {shown(fixed)}")
        pins = {}
        for key, start in fixed.items():
            j = whole_number(key, "the number of a fixed activity", 0, len(self.names))
            pins[j] = whole_number(start, f"the fixed start of activity {shown(self.names[j])}")
        return MappingProxyType(dict(sorted(pins.items())))

    @cached_property
    def precedences(self) -> tuple[Link, ...]:
        """Sorted, without repeats: pairs where a link is FS with no lag, else all four parts."""
        return self._structure.links.as_tuples()

    @property
    def critical_path(self) -> int:
        """The makespan if activities never waited for each other's resources."""
        return int((self._structure.earliest + self.durations).max(initial=0))

    def replace(self, **changes: Any) -> "Project":
        """A new project with some of the constructor's arguments changed."""
        project, (ids, parts) = Project(**self._arguments() | changes), self._labels
        same_activities = project.names == self.names
        same_resources = project.resource_names == self.resource_names
        return labelled(project, Labels(ids * same_activities, parts * same_resources))

    def _arguments(self) -> dict[str, Any]:
        links = self._structure.links
        keys = ("durations", "demands", "capacities", "names", "resource_names", "releases")
        return {key: getattr(self, key) for key in keys} | {
            # Millions of arcs are much lighter as an array, which has no place for kinds.
            "precedences": self.precedences if links.kind.any() else np.column_stack(links[:3]),
            "fixed": dict(self.fixed),
            "tick": self.tick,
            "unit": self.unit,
        }

    def __reduce__(self) -> tuple[Any, ...]:
        return partial(Project, **self._arguments()), (), tuple(self._labels)

    def __setstate__(self, labels: tuple[Any, ...]) -> None:
        labelled(self, Labels(*labels))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Project):
            return NotImplemented
        ours, others = self._arguments(), other._arguments()
        others["unit"] = self.unit
        return all(
            type(mine) is type(theirs)
            and (np.array_equal(mine, theirs) if isinstance(mine, np.ndarray) else mine == theirs)
            for mine, theirs in zip(ours.values(), others.values(), strict=True)
        )

    def __hash__(self) -> int:
        return hash((self.durations.tobytes(), self.capacities, self.names))

    def __setattr__(self, name: str, value: object = None) -> NoReturn:
        raise AttributeError("a Project is immutable; use replace() to make a changed copy")

    __delattr__ = __setattr__

    def __repr__(self) -> str:
        return f"<{display.headline(self)}>"

    def __str__(self) -> str:
        return display.as_text(display.headline(self), *display.project_table(self))

    def _repr_html_(self) -> str:
        return display.as_html(display.headline(self), *display.project_table(self))


Project.__module__ = "gans_core"  # so that pickles outlive the layout of the package


def labelled(project: Project, labels: Labels) -> Project:
    """Only for a project that was just made."""
    vars(project)["_labels"] = labels
    return project


def labels_of(project: Project) -> Labels:
    return project._labels


def timescale_of(project: Project) -> Timescale:
    return Timescale(project.unit, project.tick)


def structure_of(project: Project) -> Structure:
    """For the rest of the package; not part of the public surface."""
    if not isinstance(project, Project):
        raise InputError(f"a Project is needed, not {shown(project)}; gans.read() opens a file")
    return project._structure
