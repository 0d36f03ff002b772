"""The source and the sink that the benchmark formats have by convention."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from gans_core.base.values import Integers
from gans_core.model.data import ProjectData
from gans_core.model.project import Project, data_of


class Jobs(NamedTuple):
    """A project as those formats list it. It may be two past the limit on activities."""

    modes: list[list[list[int]]]  # each is its duration, its demands and its costs
    successors: list[list[int]]  # numbered from 1


def jobs_of(project: Project) -> Jobs:
    data = data_of(project)
    links, rows = data.links, _rows_of(data).tolist()
    offsets, after = links.offsets(len(project.names)), (links.after + 1).tolist()
    successors = [after[offsets[j] : offsets[j + 1]] for j in range(len(project.names))]
    return Jobs([rows[first:end] for first, end in pairwise(data.begin.tolist())], successors)


def has_dummies(project: Project) -> bool:
    """Whether it begins with its only source and ends with its only sink, and those are empty."""
    data = data_of(project)
    size, links = len(project.names), data.links
    return (
        size > 1
        and not np.delete(_rows_of(data), slice(data.begin[1], data.begin[-2]), axis=0).any()
        and _missing_from(links.after, size) == [0]
        and _missing_from(links.before, size) == [size - 1]
    )


def with_dummies(project: Project) -> Jobs:
    modes, successors = jobs_of(project)
    size, idle = len(modes), [[0] * (1 + len(project.capacities) + len(project.budgets))]
    firsts = [j + 1 for j in _missing_from(data_of(project).links.after, size)]
    rows = [[number + 1 for number in row] or [size + 2] for row in [firsts, *successors]]
    return Jobs([idle, *modes, idle], [*rows, []])


def _rows_of(data: ProjectData) -> Integers:
    return np.column_stack([data.durations, data.demands, data.costs])


def _missing_from(activities: Integers, size: int) -> list[int]:
    missing: list[int] = np.flatnonzero(np.bincount(activities, minlength=size) == 0).tolist()
    return missing
