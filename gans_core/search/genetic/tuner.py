"""What the run learns as it goes: the σ class, the operators' shares, R, P and the weights."""

from operator import sub
from random import Random
from typing import NamedTuple

from _gans_kernels.evolve.engine import OPERATORS, Engine
from gans_core.search.genetic.weights import EVEN
from gans_core.search.params import Params

# By σ class. The paper gives the third mainly to NS, but there too NS gains less than the GA.
PAPER_NS_SHARES = (0.02, 0.05, 0.1)
# Each operator's first share beside the window crossover, by σ class.
FIRST_SHARES = {
    "crossover_a": (0.02, 0.01, 0.005),
    "crossover_b": (0.005, 0.005, 0.005),
    "neighbourhood": (0.005, 0.005, 0.005),
}
CROSSOVERS = "window_crossover", "crossover_a", "crossover_b"
LEAST_SHARE, GREATEST_SHARE = 0.003, 0.3
DECAY = 0.9  # of an operator's totals, at each review

# Dense genes for each activity of a parent: fewer raises R, more lowers it.
FEW_GENES, MANY_GENES = 0.02, 0.04
ENOUGH_NEIGHBOURS = 0.5  # the share of non-empty neighbourhoods from which P grows
BLOCK_CHANGES = 12  # without a new incumbent, before P returns to 1


class OperatorCounts(NamedTuple):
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


class FixedShares:
    """The paper's shares: of the offspring for each crossover, and of the schedules for NS."""

    def __init__(self, params: Params, sigma_class: int) -> None:
        switches = params.crossover_a, params.crossover_b, params.neighbourhood_search
        shares = zip(FIRST_SHARES, self._first(params, sigma_class), switches, strict=True)
        self.current = {name: share * is_on for name, share, is_on in shares}

    def observe(self, name: str, wins: int, schedules: float) -> None:
        """Takes an operator's results since the last call."""

    def _first(self, params: Params, sigma_class: int) -> list[float]:
        each = 1 / (params.crossover_a + params.crossover_b)
        return [each, each, PAPER_NS_SHARES[sigma_class - 1]]


class AdaptiveShares(FixedShares):
    """The window crossover leads. Each other share follows its operator's wins per schedule."""

    def __init__(self, params: Params, sigma_class: int) -> None:
        super().__init__(params, sigma_class)
        self._initial = self.current.copy()
        self._totals = dict.fromkeys(("window_crossover", *FIRST_SHARES), (0.0, 0.0))

    def observe(self, name: str, wins: int, schedules: float) -> None:
        old_wins, old_schedules = self._totals[name]
        own = self._totals[name] = DECAY * old_wins + wins, DECAY * old_schedules + schedules
        if self._initial.get(name):
            usual_wins, usual_schedules = self._totals["window_crossover"]
            # The prior is two wins at the usual rate, so that a few results change little.
            merit = (own[0] + 2) / (own[1] * ((usual_wins + 1) / (usual_schedules + 10)) + 2)
            share = self._initial[name] * merit * merit
            self.current[name] = max(LEAST_SHARE, min(GREATEST_SHARE, share))

    def _first(self, params: Params, sigma_class: int) -> list[float]:
        return [by_class[sigma_class - 1] for by_class in FIRST_SHARES.values()]


class Tuner:
    def __init__(
        self, engine: Engine, params: Params, shares: type[FixedShares], activities: int, seed: int
    ) -> None:
        self._engine, self._params, self._activities = engine, params, activities
        self._random = Random(seed)
        self._seen: dict[str, OperatorCounts] = {}
        self._block_changes = 0
        self.shares = shares(params, 1)
        self.density_threshold = params.density_threshold
        self.block_size = params.block_size
        self.parent_probability = params.parent_probability
        self.weighting = self._draw_weighting()

    def classify(self, sigma_class: int) -> None:
        if sigma_class != 1:
            self.shares = type(self.shares)(self._params, sigma_class)

    def observe_offspring(self, duplicate_rate: float) -> None:
        _, a, b = (self._review(name, name) for name in CROSSOVERS)
        if not self._params.self_tuning:
            return
        if a.calls + b.calls:
            genes = (a.genes + b.genes) / (2 * (a.calls + b.calls) * self._activities)
            if genes < FEW_GENES:
                self.density_threshold = min(4.0, self.density_threshold * 1.05)
            elif genes > MANY_GENES:
                self.density_threshold = max(0.01, self.density_threshold / 1.05)
        # Duplicates among the children mean that the parents are too few and too alike.
        step = 1 / 1.05 if duplicate_rate > 0.25 else 1.05
        self.parent_probability = max(0.1, min(0.9, self.parent_probability * step))

    def observe_tabu_search(self, improved: bool) -> None:
        both = self._review("neighbourhood", "neighbourhood_a", "neighbourhood_b")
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

    def _review(self, name: str, *operators: str) -> OperatorCounts:
        """What these operators have done since their last review. Their share has this name."""
        totals = (self._engine.counts_of(OPERATORS.index(operator)) for operator in operators)
        now = OperatorCounts(*map(sum, zip(*totals, strict=True)))
        new = OperatorCounts(*map(sub, now, self._seen.get(name, OperatorCounts())))
        self._seen[name] = now
        self.shares.observe(name, new.wins, new.cost / self._engine.pass_cost)
        return new
