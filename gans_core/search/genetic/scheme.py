"""The paper's general scheme. Both presets run this one loop."""

from collections.abc import Callable, Iterator, Sequence
from math import ceil
from typing import NamedTuple

import numpy as np

from _gans_kernels.base.crew import Crew
from _gans_kernels.base.watch import Watch
from _gans_kernels.evolve.engine import OPERATORS, Engine
from _gans_kernels.network.network import Network
from gans_core.search.bounds.makespan import Bounds
from gans_core.search.effort import Effort
from gans_core.search.genetic.operators import Operators
from gans_core.search.genetic.population import BROOD_SHARE, Population, largest_size
from gans_core.search.genetic.tuner import Tuner, sigma_class
from gans_core.search.params import Params
from gans_core.search.problem.problem import Problem, Solution
from gans_core.search.result import OperatorStats

# Schedules between the tuner's reviews: rare enough to keep Python's share of the time small.
BROOD_REVIEW = 2000
WALK_REVIEW = 256

Report = Callable[[], bool]


class SearchContext(NamedTuple):
    """What all the searches of a run share."""

    params: Params
    watch: Watch
    crew: Crew
    path: str


class Search:
    """One run of GANS on one problem. It is cheap to set up, for a sweep makes thousands."""

    def __init__(
        self,
        problem: Problem,
        network: Network,
        bounds: Bounds,
        context: SearchContext,
        effort: Effort,
        seed: int,
    ) -> None:
        params, self._size = context.params, len(problem.durations)
        capacity = largest_size(problem, params, effort.schedules)
        self.engine = engine = Engine(
            network,
            context.watch,
            context.crew,
            seed=seed,
            budget=effort.usable,
            capacity=capacity,
            most_children=ceil(BROOD_SHARE * capacity),
        )
        self._params, self._effort, self._bounds = params, effort, bounds
        self._population = Population(engine.pools, problem, params, effort)
        self._tuner = Tuner(engine, params, self._size, seed)
        self._operators = Operators(engine, problem, bounds, params, effort)
        self._bound, self._done = bounds.best, False
        self.sigma_class = 1
        self.arrivals: list[Solution] = []  # from outside, to join in the next generation

    def run(
        self, report: Report, initial: Solution | None = None, hints: Sequence[Solution] = ()
    ) -> None:
        """`report` is called after every batch, and returns True to stop.

        `initial` fits the resources and arcs. `hints` have any times, which suggest an order.
        """
        self._operators.follow(self._tuner)
        if initial is not None:
            self.engine.adopt(*initial)
            self._enrol(report)
        for hint in hints:
            if not self._done:
                self.engine.follow(*hint)
                self._enrol(report)
        self._found_population(report)
        if not self._done:
            self._evolve(report)

    def record(self) -> Solution:
        record = Solution(*np.empty((2, self._size), dtype=np.int64))
        self.engine.write_record(*record)
        return record

    def operator_stats(self) -> Iterator[tuple[str, OperatorStats]]:
        """Of those that have run."""
        tries = counted = 0
        for operator, name in enumerate(OPERATORS):
            calls, own, _, wins, _, _ = self.engine.tally(operator)
            # With modes they count tries. Rounding their running sum keeps the total true.
            tries, before = tries + own, counted
            counted = -(-tries // self.engine.pass_cost)
            if calls or own:
                yield name, OperatorStats(calls, counted - before, wins, 0)

    def _found_population(self, report: Report) -> None:
        sampled = 0
        while not self._done and sampled < self._population.size:
            # In doubling batches, so that an easy project stops at once.
            count = min(max(1, sampled), self._population.size - sampled)
            self.engine.sample(count)
            sampled += count
            self._enrol(report)

    def _enrol(self, report: Report) -> None:
        self.sigma_class = sigma_class(
            self.engine.makespan, self._bounds.critical_path, self._params.sigma_thresholds
        )
        self._take_stock(report)
        self._population.enrol()

    def _evolve(self, report: Report) -> None:
        engine, population, tuner = self.engine, self._population, self._tuner
        population.measure_spread()
        tuner.classify(self.sigma_class)
        self._operators.follow(tuner)
        stalled, reviewed_at, walked_at = 0, engine.spent, engine.spent
        while not self._done:
            records = len(engine.history)
            population.choose_parents(tuner.parent_probability)
            engine.breed(population.brood_size)
            self._take_stock(report)
            population.admit()
            self._adopt_arrivals(report)
            if engine.spent - reviewed_at >= BROOD_REVIEW:
                tuner.observe_broods(population.copy_rate)
                self._operators.follow(tuner)
                reviewed_at = engine.spent

            stalled = stalled + 1 if len(engine.history) == records else 0
            if stalled >= self._params.stall_generations:
                share = tuner.shares["neighbourhood"]
                self._refresh(report)
                self._search_neighbourhoods(
                    (engine.spent - walked_at) * share / (1 - share), report
                )
                stalled, walked_at = 0, engine.spent

    def _adopt_arrivals(self, report: Report) -> None:
        if self.arrivals and not self._done:
            self.engine.adopt(*self.arrivals.pop())
            self._take_stock(report)
            self._population.admit()

    def _refresh(self, report: Report) -> None:
        if self._population.refresh_size and not self._done:
            self.engine.sample(self._population.refresh_size)
            self._take_stock(report)
            self._population.enrol()

    def _search_neighbourhoods(self, schedules: float, report: Report) -> None:
        engine, length = self.engine, self._operators.walk_length
        end = engine.spent + schedules
        while not self._done and engine.spent < end:
            records, walks = (
                len(engine.history),
                int(min(end - engine.spent, WALK_REVIEW)) // length,
            )
            engine.walk(max(1, min(walks, engine.pools.most_children)), length)
            self._take_stock(report)
            self._population.admit_walks()
            self._tuner.observe_walks(improved=len(engine.history) > records)
            self._operators.follow(self._tuner)

    def _take_stock(self, report: Report) -> None:
        self._effort.update(self.engine.spent)
        is_optimal = self.engine.makespan <= self._bound and not self.engine.infeasibility
        self._done = report() or self._effort.spent or is_optimal
