"""Draws scenarios of the durations."""

from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from gans_core.base import limits
from gans_core.base.errors import LOGGER, InputError, listed, shown
from gans_core.base.values import as_items, real_number, whole_number
from gans_core.blocks.rows import shaped
from gans_core.model.project import Project, data_of, labels_of
from gans_core.model.starts import refuse_choice
from gans_core.model.structure import Structure
from gans_core.risk.rules import CHOOSE_MODES, milestones_with_demands

Reals: TypeAlias = NDArray[np.float64]
Draw: TypeAlias = Callable[["np.random.Generator", Reals, tuple[int, int]], Reals]
CELLS_PER_CHUNK = 2**18  # durations that are drawn or simulated together
MOST_SPREAD = 1000

# Each draws from 0 to 1, given where the likeliest value lies in that range.
OVER_RANGES: dict[str, Draw] = {
    "pert": lambda random, mode, shape: random.beta(1 + 4 * mode, 5 - 4 * mode, shape),
    "triangular": lambda random, mode, shape: random.triangular(0, mode, 1, shape),
    "uniform": lambda random, _, shape: random.random(shape),
}
# Each draws with the mean d, as in Ballestín and Leus (2009).
OF_THE_LITERATURE: dict[str, Draw] = {
    "U1": lambda random, d, shape: d + np.sqrt(d) * random.uniform(-1, 1, shape),
    "U2": lambda random, d, shape: 2 * d * random.random(shape),
    "Exp": lambda random, d, shape: d * random.standard_exponential(shape),
    "B1": lambda random, d, shape: d * (0.5 + 1.5 * random.beta(d / 2 - 1 / 3, d - 2 / 3, shape)),
    "B2": lambda random, d, shape: d * (0.5 + 1.5 * random.beta(1 / 6, 1 / 3, shape)),
}
DISTRIBUTIONS = [*OVER_RANGES, *OF_THE_LITERATURE]


def sample_durations(
    project: Project,
    count: int,
    distribution: str = "pert",
    spread: tuple[float, float] | None = None,
    seed: int = 0,
) -> Reals:
    """Independent draws of the durations, in ticks, as ``(count, n)`` floats.

    Of work that has begun, only what remains is uncertain, unless it has a range of its own.

    Parameters
    ----------
    project
        It must have no choice of modes.
    count
        The number of scenarios.
    distribution
        ``"pert"``, ``"triangular"`` or ``"uniform"``, over the project's `duration_ranges`. Or one
        of the literature's, which ignore the ranges and have each duration d as their mean:
        ``"U1"`` is uniform on d ± √d, ``"U2"`` uniform on 0 to 2d, and ``"Exp"`` exponential;
        ``"B1"`` and ``"B2"`` are beta distributions on d/2 to 2d, with the variances of U1 and U2.
    spread
        Such as ``(0.8, 1.5)``: the range of an activity without one, as factors of its duration.
    seed
        The same arguments give the same scenarios.
    """
    sampler = Sampler(project, distribution, spread, whole_number(seed, "seed", 0, 2**64))
    count = whole_number(count, "count", 0, limits.VALUE // max(1, len(project.names)))
    if sampler.is_certain and spread is None and distribution in OVER_RANGES:
        LOGGER.warning(
            "no duration has a range, so all scenarios are alike; spread= gives them one"
        )
    return sampler.draw(count)


class Sampler:
    def __init__(self, project: Project, distribution: Any, spread: Any, seed: Any) -> None:
        refuse_choice(data := data_of(project), CHOOSE_MODES)
        if not isinstance(distribution, str) or distribution not in DISTRIBUTIONS:
            raise InputError(
                f"distribution must be one of {listed(DISTRIBUTIONS)}, not {shown(distribution)}"
            )
        self._random, self._likeliest = np.random.default_rng(seed), data.durations.astype(float)
        done = self._likeliest * shares_done(project)
        left = self._likeliest - done
        if distribution in OF_THE_LITERATURE:
            if spread is not None:
                raise InputError(f"{distribution} has its own spread; give none")
            self._uncertain, self._draw = np.flatnonzero(left), OF_THE_LITERATURE[distribution]
            self._least, self._width, self._parameters = done, 1 + 0 * left, left[self._uncertain]
            return
        least, most = (self._likeliest + (factor - 1) * left for factor in _read_spread(spread))
        for j, own in data.duration_ranges.items():
            least[j], most[j] = own
        self._uncertain, self._draw = np.flatnonzero(least < most), OVER_RANGES[distribution]
        self._least, self._width = least, most - least
        self._parameters = (self._likeliest - least)[self._uncertain] / self._width[self._uncertain]

    @property
    def is_certain(self) -> bool:
        return not len(self._uncertain)

    def draw(self, count: int) -> Reals:
        scenarios, some = np.tile(self._likeliest, (count, 1)), self._uncertain
        for rows in chunks_of(*scenarios.shape) if len(some) else ():
            draws = self._draw(self._random, self._parameters, (rows.stop - rows.start, len(some)))
            scenarios[rows, some] = self._least[some] + self._width[some] * draws
        return scenarios


def shares_done(project: Project) -> Reals:
    shares = np.zeros(len(project.names))
    for j, share in labels_of(project).done:
        shares[j] = share
    return shares


def chunks_of(count: int, size: int) -> list[slice]:
    step = max(1, CELLS_PER_CHUNK // max(1, size))
    return [slice(first, min(first + step, count)) for first in range(0, count, step)]


def _read_spread(spread: Any) -> tuple[float, float]:
    factors = (1, 1) if spread is None else as_items(spread, "spread")
    if len(factors) != 2:
        raise InputError(f"spread must be a pair such as (0.8, 1.5), not {shown(spread)}")
    return (
        real_number(factors[0], "the first factor of the spread", 0, 1),
        real_number(factors[1], "the second factor of the spread", 1, MOST_SPREAD),
    )


def read_scenarios(data: Structure, scenarios: Any) -> NDArray[Any]:
    """In the shape (n,) or (m, n), and not copied. `check_durations` checks the values."""
    array = shaped(scenarios, len(data.names), "scenarios")
    if array.dtype.kind not in "fiu" and array.size:
        raise InputError(f"scenarios must be numbers, not of the type {array.dtype}")
    return array


def as_reals(rows: NDArray[Any]) -> Reals:
    return np.require(rows, np.float64, ["C", "A"])


def check_durations(data: Structure, rows: Reals, first: int) -> None:
    """`first` is the number of the first of these scenarios."""
    for row, j in np.argwhere(~((rows >= 0) & (rows < 2**60)))[:1]:
        raise InputError(
            f"in scenario {first + row}, the duration of activity {shown(data.names[j])} is "
            f"{rows[row, j]}; it must be from 0 to 2^60"
        )
    milestones = milestones_with_demands(data)
    for row, at in np.argwhere(rows[:, milestones])[:1]:
        raise InputError(
            f"in scenario {first + row}, the milestone {shown(data.names[milestones[at]])} takes "
            "time; give it a range, so that it waits for its resources"
        )
