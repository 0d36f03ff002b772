"""The source and the sink that the benchmark formats have by convention."""

from typing import NamedTuple

import numpy as np

from gans_core.model.project import Project, structure_of
from gans_core.model.values import Integers


class Jobs(NamedTuple):
    """A plain project as those formats list it. It may be two past the limit on activities."""

    durations: list[int]
    demands: list[list[int]]
    successors: list[list[int]]  # numbered from 1


def jobs_of(project: Project) -> Jobs:
    links = structure_of(project).facts.links
    offsets, after = links.offsets(len(project.names)), (links.after + 1).tolist()
    successors = [after[offsets[j] : offsets[j + 1]] for j in range(len(project.names))]
    return Jobs(project.durations.tolist(), project.demands.tolist(), successors)


def has_dummies(project: Project) -> bool:
    """Whether it begins with its only source and ends with its only sink, and those are empty."""
    size, links = len(project.names), structure_of(project).facts.links
    return (
        size > 1
        and not (project.durations[[0, -1]].any() or project.demands[[0, -1]].any())
        and _missing_from(links.after, size) == [0]
        and _missing_from(links.before, size) == [size - 1]
    )


def with_dummies(project: Project) -> Jobs:
    durations, demands, successors = jobs_of(project)
    size, idle = len(durations), [0] * len(project.capacities)
    firsts = [j + 1 for j in _missing_from(structure_of(project).facts.links.after, size)]
    rows = [[number + 1 for number in row] or [size + 2] for row in [firsts, *successors]]
    return Jobs([0, *durations, 0], [idle, *demands, idle], [*rows, []])


def _missing_from(activities: Integers, size: int) -> list[int]:
    missing: list[int] = np.flatnonzero(np.bincount(activities, minlength=size) == 0).tolist()
    return missing
