"""The paper's general scheme. Both presets run this one loop."""

from collections.abc import Callable

from _gans_kernels.evolve.engine import Engine
from gans_core.model.values import Integers
from gans_core.search.bounds import Bounds
from gans_core.search.budget import Budget
from gans_core.search.encoding import Encoding
from gans_core.search.operators import Operators
from gans_core.search.params import Params
from gans_core.search.population import Population
from gans_core.search.tuner import Tuner, sigma_class

# Schedules between the tuner's reviews: rare enough to keep Python's share of the time small.
BROOD_REVIEW = 2000
WALK_REVIEW = 256

Report = Callable[[], bool]


class Search:
    """One run of GANS."""

    def __init__(
        self,
        engine: Engine,
        encoding: Encoding,
        bounds: Bounds,
        params: Params,
        budget: Budget,
        seed: int,
    ) -> None:
        self._engine, self._params, self._budget, self._bounds = engine, params, budget, bounds
        self._population = Population(engine.pools, encoding, params, budget)
        self._tuner = Tuner(engine, params, len(encoding.durations), seed)
        self._operators = Operators(engine, encoding, bounds, params, budget)
        self._bound, self._done = bounds.best, False
        self.sigma_class = 1

    def run(self, initial: Integers | None, report: Report) -> None:
        """`report` is called after every batch, and returns True to stop."""
        self._found_population(initial, report)
        if not self._done:
            self._evolve(report)

    def _found_population(self, initial: Integers | None, report: Report) -> None:
        engine, population = self._engine, self._population
        self._operators.follow(self._tuner)
        sampled = 0
        while not self._done and sampled < population.size:
            if initial is not None:
                engine.adopt(initial)
                initial = None
            else:
                # In doubling batches, so that an easy project stops at once.
                count = min(max(1, sampled), population.size - sampled)
                engine.sample(count)
                sampled += count
            self.sigma_class = sigma_class(
                engine.makespan, self._bounds.critical_path, self._params.sigma_thresholds
            )
            self._take_stock(report)
            population.enrol()

    def _evolve(self, report: Report) -> None:
        engine, population, tuner = self._engine, self._population, self._tuner
        population.measure_spread()
        tuner.classify(self.sigma_class)
        self._operators.follow(tuner)
        stalled, reviewed_at, walked_at = 0, engine.spent, engine.spent
        while not self._done:
            record = engine.makespan
            population.choose_parents(tuner.parent_probability)
            engine.breed(population.brood_size)
            self._take_stock(report)
            population.admit()
            if engine.spent - reviewed_at >= BROOD_REVIEW:
                tuner.observe_broods(population.copy_rate)
                self._operators.follow(tuner)
                reviewed_at = engine.spent

            stalled = stalled + 1 if engine.makespan == record else 0
            if stalled >= self._params.stall_generations:
                share = tuner.shares["neighbourhood"]
                self._refresh(report)
                self._search_neighbourhoods(
                    (engine.spent - walked_at) * share / (1 - share), report
                )
                stalled, walked_at = 0, engine.spent

    def _refresh(self, report: Report) -> None:
        if self._population.refresh_size and not self._done:
            self._engine.sample(self._population.refresh_size)
            self._take_stock(report)
            self._population.enrol()

    def _search_neighbourhoods(self, schedules: float, report: Report) -> None:
        engine, length = self._engine, self._operators.walk_length
        end = engine.spent + schedules
        while not self._done and engine.spent < end:
            record, walks = engine.makespan, int(min(end - engine.spent, WALK_REVIEW)) // length
            engine.walk(max(1, min(walks, engine.pools.most_tasks)), length)
            self._take_stock(report)
            self._population.admit()
            self._tuner.observe_walks(improved=engine.makespan != record)
            self._operators.follow(self._tuner)

    def _take_stock(self, report: Report) -> None:
        self._budget.update()
        self._done = report() or self._budget.spent or self._engine.makespan <= self._bound
