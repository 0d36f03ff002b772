"""A problem with its network, in one direction of time."""

from typing import NamedTuple

import numpy as np

from _gans_kernels.decode.batches import sort_row
from _gans_kernels.network.network import Network
from gans_core.base.values import Integers
from gans_core.search.problem.problem import Problem


class DirectedProblem(NamedTuple):
    problem: Problem
    network: Network
    is_mirrored: bool

    def in_modes(self, modes: Integers, path: str) -> "DirectedProblem":
        """With these modes and no choice, as passes outside a search need it."""
        if self.problem.mode_table is None:
            return self
        plain = self.problem.in_modes(modes)
        return DirectedProblem(plain, Network(plain, path), self.is_mirrored)

    def ordered(self, times: Integers) -> Integers:
        """An activity list in the order of these times, as far as precedence allows."""
        order = np.empty_like(times)
        sort_row(self.network, times, order)
        return order

    def in_own_direction(self, starts: Integers, tails: Integers) -> Integers:
        finishes = starts + self.problem.durations
        return int((finishes + tails).max()) - finishes if self.is_mirrored else starts.copy()
