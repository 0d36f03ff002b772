"""What the run learns as it goes: the σ class, the operators' shares, R, P and the weights."""

from operator import sub
from random import Random
from typing import NamedTuple

from _gans_kernels.evolve.engine import OPERATORS, Engine
from gans_core.search.genetic.weights import EVEN
from gans_core.search.params import Params

# By σ class. The paper gives the third mainly to NS, but there too it gains less than the GA.
PAPER_NS_SHARES = (0.02, 0.05, 0.1)
# Beside the window crossover: where each operator starts, and returns to if it wins as often.
EARNED_SHARES = {
    "crossover_a": (0.02, 0.01, 0.005),
    "crossover_b": (0.005, 0.005, 0.005),
    "neighbourhood": (0.005, 0.005, 0.005),
}
LEAST_SHARE, GREATEST_SHARE = 0.003, 0.3
MEMORY = 0.9  # what is left of an operator's record after each review

# Dense genes for each activity of a parent: fewer raises R, more lowers it.
FEW_GENES, MANY_GENES = 0.02, 0.04
ENOUGH_NEIGHBOURS = 0.5  # the share of non-empty ones at which P grows
BLOCK_CHANGES = 12  # without a new best, before P returns to 1


class Tally(NamedTuple):
    """An operator's running totals; settings.pxd explains them."""

    calls: int = 0
    schedules: int = 0
    cost: int = 0
    wins: int = 0
    empty: int = 0
    genes: int = 0


def sigma_class(makespan: int, critical_path: int, thresholds: tuple[float, float]) -> int:
    """1, 2 or 3, by how far the first population's best lies above the critical path."""
    sigma = (makespan - critical_path) / critical_path if critical_path else 0
    return 1 if sigma < thresholds[0] else 2 if sigma <= thresholds[1] else 3


class Tuner:
    def __init__(self, engine: Engine, params: Params, activities: int, seed: int) -> None:
        self._engine, self._params, self._activities = engine, params, activities
        self._random = Random(seed)
        self._seen: dict[str, Tally] = {}
        self._records = {name: [0.0, 0.0] for name in ("window_crossover", *EARNED_SHARES)}
        self._block_changes = 0
        self.density_threshold = params.density_threshold
        self.block_size = params.block_size
        self.parent_probability = params.parent_probability
        self.weighting = self._draw_weighting()
        self.classify(1)

    def classify(self, sigma_class: int) -> None:
        params, self.sigma_class = self._params, sigma_class
        switches = params.crossover_a, params.crossover_b, params.neighbourhood_search
        if params.window_crossover:
            shares = [by_class[sigma_class - 1] for by_class in EARNED_SHARES.values()]
        else:
            each = 1 / (params.crossover_a + params.crossover_b)
            shares = [each, each, PAPER_NS_SHARES[sigma_class - 1]]
        # The crossovers' shares are of children; that of NS is of schedules.
        self.shares = {
            name: share * on
            for name, share, on in zip(EARNED_SHARES, shares, switches, strict=True)
        }
        self._first_shares = self.shares.copy()

    def observe_broods(self, copy_rate: float) -> None:
        a, b = self._since("crossover_a"), self._since("crossover_b")
        if self._params.window_crossover:
            self._credit("window_crossover", self._since("window_crossover"))
            self._credit("crossover_a", a)
            self._credit("crossover_b", b)
        if not self._params.self_tuning:
            return
        if a.calls + b.calls:
            genes = (a.genes + b.genes) / (2 * (a.calls + b.calls) * self._activities)
            if genes < FEW_GENES:
                self.density_threshold = min(4.0, self.density_threshold * 1.05)
            elif genes > MANY_GENES:
                self.density_threshold = max(0.01, self.density_threshold / 1.05)
        # Copies among the children mean that the parents are too few and too alike.
        step = 1 / 1.05 if copy_rate > 0.25 else 1.05
        self.parent_probability = max(0.1, min(0.9, self.parent_probability * step))

    def observe_walks(self, improved: bool) -> None:
        walks = self._since("neighbourhood_a"), self._since("neighbourhood_b")
        both = Tally(*map(sum, zip(*walks, strict=True)))
        if self._params.window_crossover:
            self._credit("neighbourhood", both)
        if improved:
            self._block_changes = 0
        elif self._params.self_tuning and both.calls:
            self._block_changes += 1
            if self._block_changes > BLOCK_CHANGES:
                self._block_changes, self.block_size = 0, 1
                self.weighting = self._draw_weighting()
            elif 1 - both.empty / both.calls >= ENOUGH_NEIGHBOURS:
                self.block_size = min(self.block_size + 1, self._activities)
            else:
                self.block_size = max(self.block_size - 1, 1)

    def _draw_weighting(self) -> int:
        return int(4 * self._random.random()) if self._params.resource_ranking else EVEN

    def _since(self, operator: str) -> Tally:
        now, before = (
            self._engine.tally(OPERATORS.index(operator)),
            self._seen.get(operator, Tally()),
        )
        self._seen[operator] = Tally(*now)
        return Tally(*map(sub, now, before))

    def _credit(self, name: str, tally: Tally) -> None:
        """Moves a share by the operator's wins per schedule, beside the window crossover's."""
        record, cost = self._records[name], tally.cost / self._engine.pass_cost
        record[:] = MEMORY * record[0] + tally.wins, MEMORY * record[1] + cost
        if self._first_shares.get(name):
            wins, cost = self._records["window_crossover"]
            usual = (wins + 1) / (cost + 10)
            # As if it had won twice at the usual rate, so that a short record says little.
            merit = (record[0] + 2) / (record[1] * usual + 2)
            share = self._first_shares[name] * merit * merit
            self.shares[name] = max(LEAST_SHARE, min(GREATEST_SHARE, share))
