"""The project: immutable, and valid from the moment it exists."""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from functools import cached_property, partial
from typing import Any, NamedTuple, NoReturn

import numpy as np
from numpy.typing import ArrayLike

from gans_core.model import display
from gans_core.model.calendar import Capacity
from gans_core.model.errors import InputError, shown
from gans_core.model.facts import read_facts
from gans_core.model.links import Link
from gans_core.model.structure import Structure, derive
from gans_core.model.timescale import Timescale
from gans_core.model.values import Integers

# The arguments that are kept as they are read.
READ_BACK = ("durations", "demands", "capacities", "names", "resource_names", "releases", "fixed")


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
        facts = read_facts(locals())
        vars(self).update({key: getattr(facts, key) for key in READ_BACK}, **facts.scale._asdict())
        vars(self)["_structure"] = derive(facts)

    @cached_property
    def precedences(self) -> tuple[Link, ...]:
        """Sorted, without repeats: pairs where a link is FS with no lag, else all four parts."""
        return self._structure.facts.links.as_tuples()

    @property
    def critical_path(self) -> int:
        """The makespan if activities never waited for each other's resources."""
        return self._structure.critical_path

    def replace(self, **changes: Any) -> "Project":
        """A new project with some of the constructor's arguments changed."""
        project, (ids, parts) = Project(**self._arguments() | changes), self._labels
        same_activities = project.names == self.names
        same_resources = project.resource_names == self.resource_names
        return labelled(project, Labels(ids * same_activities, parts * same_resources))

    def _arguments(self) -> dict[str, Any]:
        links = self._structure.facts.links
        return {key: getattr(self, key) for key in READ_BACK} | {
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
        return f"<{display.headline(self._structure)}>"

    def __str__(self) -> str:
        return display.as_text(
            display.headline(self._structure), *display.project_table(self._structure)
        )

    def _repr_html_(self) -> str:
        return display.as_html(
            display.headline(self._structure), *display.project_table(self._structure)
        )


Project.__module__ = "gans_core"  # so that pickles outlive the layout of the package


def labelled(project: Project, labels: Labels) -> Project:
    """Only for a project that was just made."""
    vars(project)["_labels"] = labels
    return project


def labels_of(project: Project) -> Labels:
    return project._labels


def timescale_of(project: Project) -> Timescale:
    return project._structure.facts.scale


def structure_of(project: Project) -> Structure:
    """For the rest of the package; not part of the public surface."""
    if not isinstance(project, Project):
        raise InputError(f"a Project is needed, not {shown(project)}; gans.read() opens a file")
    return project._structure
