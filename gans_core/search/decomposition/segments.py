"""Cuts a schedule into segments that can be shortened in parallel.

The activities that run across a cut stay as they are. Each segment is a problem of its own, with
their resource use as its boundaries.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from gans_core.base.values import Integers
from gans_core.search.problem.problem import BoundaryProfile, Problem


class Segment(NamedTuple):
    problem: Problem
    members: Integers  # its activities, as the whole problem numbers them
    since: int
    until: int


def cut_segments(problem: Problem, starts: Integers, times: list[int]) -> list[Segment]:
    """One segment between each two of these rising times. The capacities must be constant."""
    return [_segment(problem, starts, since, until) for since, until in pairwise(times)]


def _segment(problem: Problem, starts: Integers, since: int, until: int) -> Segment:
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
    # So that none is in both boundaries.
    far = (since <= starts) & (starts < until) & (until < finishes)
    arcs = np.flatnonzero((before >= 0) & (after >= 0))
    boundaries = (
        BoundaryProfile.over(starts[near] - since, finishes[near] - since, problem.demands[near]),
        BoundaryProfile.over(until - finishes[far], until - starts[far], problem.demands[far]),
    )
    part = problem.part(
        members,
        place,
        arcs,
        heads=heads,
        tails=tails,
        availability=problem.availability,
        boundaries=boundaries,
    )
    return Segment(part, members, since, until)
