"""A plan as its file gives it. It may be faulty: `settling` says how, all in one refusal."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from gans_core.formats.plan.exact import Exact
from gans_core.formats.plan.findings import Locate, Place
from gans_core.model.data import Progress
from gans_core.model.time.dates import Dates

Steps = Sequence[tuple[Exact, Exact]]  # (from when, capacity)
Parents = list[int | None]


class Outline:
    """What is under each summary."""

    def __init__(self, parents: Parents, marked: set[int]) -> None:
        self._parents = parents
        self.children: dict[int, list[int]] = {row: [] for row in marked}  # of each summary
        for row, parent in enumerate(parents):
            if parent is not None:
                self.children.setdefault(parent, []).append(row)

    def holds(self, top: int, row: int) -> bool:
        """Whether the row is under that one, however deep."""
        above = self._parents[row] if top in self.children else None
        while above is not None and above != top:
            above = self._parents[above]
        return above is not None

    def under(self, row: int) -> list[int]:
        """The rows without children at or under this one."""
        leaves, stack = [], [row]
        while stack:
            row = stack.pop()
            if row in self.children:
                stack += reversed(self.children[row])
            else:
                leaves.append(row)
        return leaves


class Way(NamedTuple):
    """A mode of a task."""

    key: int  # by which resources list their demands
    duration: Exact
    label: str = ""


class Task(NamedTuple):
    name: str
    id: str
    ways: tuple[Way, ...]  # none for a summary, or a row that is no task


class Link(NamedTuple):
    before: int
    after: int
    kind: str
    lag: Exact
    is_share: bool  # the lag is a share of the predecessor's duration
    is_maximal: bool
    place: Locate


class Limit(NamedTuple):
    task: int
    kind: str  # "release", "fixed", "deadline" or "due_date"
    time: Exact
    place: Locate


class Resource(NamedTuple):
    """Or a budget, which has one step."""

    name: str
    steps: Steps  # none where the capacity is not given
    demands: Mapping[int, Exact]  # by the key of a way
    place_of: Callable[[int], Place]  # of a way's demand
    is_counted: bool = True  # the file says how many are needed, and not just who


@dataclass(frozen=True)
class Plan:
    """Tasks are known by their number here, summaries included. Times are in the `unit`."""

    tasks: Sequence[Task]
    outline: Outline
    links: Sequence[Link]
    limits: Sequence[Limit]
    resources: Sequence[Resource]
    budgets: Sequence[Resource] = ()
    unit: str | None = None
    dates: Dates | None = None
    progress: Mapping[int, Progress] = field(default_factory=dict)
    projects: Sequence[str] = ()  # in a portfolio, that of each task
    weights: Mapping[int, int] = field(default_factory=dict)
    ranges: Mapping[int, tuple[Exact, Exact]] = field(default_factory=dict)  # of the durations
    done: Mapping[int, Exact] = field(default_factory=dict)  # the share, of each that has begun
