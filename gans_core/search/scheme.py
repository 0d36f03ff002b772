"""The paper's general scheme. Both presets run this one loop."""

from collections.abc import Callable

from _gans_kernels.engine import Engine
from gans_core.search.bounds import Bounds
from gans_core.search.budget import Budget
from gans_core.search.encoding import Encoding
from gans_core.search.operators import Operators
from gans_core.search.params import Params
from gans_core.search.population import Population
from gans_core.search.tuner import Tuner, sigma_class
from gans_core.model.values import Integers

REVIEW_SCHEDULES = 1000  # between the tuner's looks at the broods, at the most
BURST_SCHEDULES = 256  # between its looks at the walks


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
        self._engine, self._encoding, self._params = engine, encoding, params
        self._budget, self._bound = budget, bounds.best
        self._report: Callable[[], bool] = bool
        self._sigma_class = 0
        self._population = Population(engine.pools, encoding, params, budget)
        self.tuner = Tuner(engine, params, len(encoding.durations), seed)
        self._operators = Operators(engine, encoding, bounds, params, self.tuner, budget)
        self._done = False

    def run(self, initial: Integers | None, report: Callable[[], bool]) -> None:
        """`report` is called after every batch, and returns True to stop."""
        self._report = report
        try:
            self._found_population(initial)
            self._sigma_class = self.sigma_class()
            if not self._done:
                self._evolve()
        finally:
            self._report = bool  # it leads back here, and a cycle would keep the pools alive

    def _found_population(self, initial: Integers | None) -> None:
        engine, population = self._engine, self._population
        if initial is not None:
            engine.adopt(initial)
            self._take_stock()
            population.enrol()
        sampled = 0
        while not self._done and sampled < population.size:
            # In doubling batches, so that an easy project stops at once.
            count = min(max(1, sampled), population.size - sampled)
            engine.sample(count)
            self._take_stock()
            population.enrol()
            sampled += count

    def _evolve(self) -> None:
        engine, population, tuner = self._engine, self._population, self.tuner
        population.measure_spread()
        tuner.classify(self.sigma_class())
        self._operators.retune()
        stalled, reviewed_at, walked_at = 0, engine.spent, engine.spent
        review_every = REVIEW_SCHEDULES if self._params.window_crossover else 0
        while not self._done:
            record = engine.makespan
            population.choose_parents(tuner.parent_probability)
            engine.breed(population.brood_size)
            self._take_stock()
            population.admit()
            if engine.spent - reviewed_at >= review_every:
                tuner.observe_broods(population.copy_rate)
                self._operators.retune()
                reviewed_at = engine.spent

            stalled = stalled + 1 if engine.makespan == record else 0
            if stalled >= self._params.stall_generations and not self._done:
                if population.refresh_size:
                    engine.sample(population.refresh_size)
                    self._take_stock()
                    population.enrol()
                share = tuner.shares["neighbourhood"]
                self._search_neighbourhoods(int((engine.spent - walked_at) * share / (1 - share)))
                stalled, walked_at = 0, engine.spent

    def _search_neighbourhoods(self, schedules: int) -> None:
        engine, length = self._engine, self._operators.walk_length
        end = engine.spent + schedules
        while not self._done and engine.spent < end:
            record, burst = engine.makespan, min(end - engine.spent, BURST_SCHEDULES)
            engine.walk(max(1, min(burst // length, engine.pools.most_tasks)), length)
            self._take_stock()
            self._population.admit()
            self.tuner.observe_walks(improved=engine.makespan != record)
            self._operators.retune()

    def sigma_class(self) -> int:
        return self._sigma_class or sigma_class(
            self._engine.makespan, self._encoding.network.critical_path, self._params.sigma_thresholds
        )

    def _take_stock(self) -> None:
        self._budget.update()
        self._done = self._report() or self._budget.spent or self._engine.makespan <= self._bound
