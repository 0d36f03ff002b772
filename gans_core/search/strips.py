"""Cuts a schedule into strips that can be shortened side by side.

The activities that run across a cut stay as they are, as a wall. Each strip is a problem of its own
between two walls, which are its edges.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from gans_core.model.values import Integers
from gans_core.search.problem import Edge, Problem


class Strip(NamedTuple):
    problem: Problem
    members: Integers  # in the whole problem
    since: int
    until: int


def cut_strips(problem: Problem, starts: Integers, times: list[int]) -> list[Strip]:
    """Between each two of these rising times, from 0 to the end. The calendar must not vary."""
    return [_strip(problem, starts, since, until) for since, until in pairwise(times)]


def _strip(problem: Problem, starts: Integers, since: int, until: int) -> Strip:
    finishes = starts + problem.durations
    is_last = until >= finishes.max()
    is_inside = (since <= starts) & (finishes <= until) & ((starts < until) | is_last)
    members = problem.topological[is_inside[problem.topological]]
    place = np.full(len(starts), -1)
    place[members] = np.arange(len(members))
    before, after = place[problem.before], place[problem.after]
    into, out = (before < 0) & (after >= 0), (before >= 0) & (after < 0)
    heads = np.maximum(problem.heads[members] - since, 0)
    np.maximum.at(heads, after[into], (finishes[problem.before] + problem.gaps)[into] - since)
    tails = np.maximum(problem.tails[members] - int((finishes + problem.tails).max()) + until, 0)
    np.maximum.at(tails, before[out], until - (starts[problem.after] - problem.gaps)[out])
    near = (starts < since) & (since < finishes)
    far = (since <= starts) & (starts < until) & (until < finishes)  # or it would count twice
    inside = (before >= 0) & (after >= 0)
    edges = (
        Edge.over(starts[near] - since, finishes[near] - since, problem.demands[near]),
        Edge.over(until - finishes[far], until - starts[far], problem.demands[far]),
    )
    small = Problem(
        durations=problem.durations[members],
        demands=problem.demands[members],
        before=before[inside],
        after=after[inside],
        gaps=problem.gaps[inside],
        topological=np.arange(len(members)),
        heads=heads,
        tails=tails,
        calendar=problem.calendar,
        edges=edges,
    )
    return Strip(small, members, since, until)
