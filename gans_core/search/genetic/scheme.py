"""The paper's general scheme. Both presets run this one loop."""

from collections.abc import Callable, Sequence
from math import ceil
from typing import NamedTuple

import numpy as np

from _gans_kernels.base.thread_pool import ThreadPool
from _gans_kernels.base.timer import Timer
from _gans_kernels.evolve.engine import OPERATORS, Engine
from _gans_kernels.network.network import Network
from gans_core.search.bounds.makespan import Bounds
from gans_core.search.effort import Effort
from gans_core.search.genetic.operators import Operators
from gans_core.search.genetic.parts import parts_for
from gans_core.search.genetic.survival import SurviveByDistance
from gans_core.search.genetic.tuner import Tuner, sigma_class
from gans_core.search.params import Params
from gans_core.search.problem.objective import better
from gans_core.search.problem.problem import Problem, Solution

# The schedules between the tuner's reviews, which are rare to keep Python's share of the time
# small.
OFFSPRING_REVIEW = 2000
TABU_REVIEW = 256

Report = Callable[[], bool]


class SearchContext(NamedTuple):
    """What all the searches of a run share."""

    params: Params
    timer: Timer
    thread_pool: ThreadPool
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
        parts = parts_for(problem, params)
        self._survival = survival = parts.survival(
            problem, parts.settings, effort, params.population_size
        )
        self.engine = engine = Engine(
            network,
            context.timer,
            context.thread_pool,
            seed=seed,
            schedule_limit=effort.usable,
            capacity=survival.capacity,
            most_children=ceil(SurviveByDistance.offspring_share * survival.capacity),
            fbi=parts.fbi,
            mutates_first=parts.mutates_first,
        )
        self._params, self._effort, self._bounds = params, effort, bounds
        self._tuner = Tuner(engine, params, parts.shares, self._size, seed)
        self._operators = Operators(engine, problem, bounds, params, parts)
        self._tabu_schedules = parts.settings.tabu_schedules
        self._sampling_share = parts.settings.sampling_share
        self._bound, self._done = bounds.on(problem.objective), False
        self.sigma_class = 1
        self.migrants: list[Solution] = []  # from the exact search, for the next generation

    def run(
        self, report: Report, initial: Solution | None = None, hints: Sequence[Solution] = ()
    ) -> None:
        """`report` is called after every batch, and returns True to stop.

        `initial` must keep the resources and arcs. `hints` have any times, which suggest an order.
        """
        self._operators.configure(self._tuner, self._effort)
        if initial is not None:
            self.engine.add_schedule(*initial)
            self._add_to_population(report)
        for hint in hints:
            if not self._done:
                self.engine.decode_hint(*hint)
                self._add_to_population(report)
        self._initialise_population(report)
        if not self._done:
            self._evolve(report)

    def incumbent(self) -> Solution:
        best = Solution(*np.empty((2, self._size), dtype=np.int64))
        self.engine.write_incumbent(*best)
        return best

    def add_counts_to(self, totals: dict[str, list[int]]) -> None:
        """Adds each operator's calls, schedules and wins to the first three of its totals."""
        tries = counted = 0
        for operator, name in enumerate(OPERATORS):
            calls, own, _, wins, _, _ = self.engine.counts_of(operator)
            # With modes the counts are placements. Rounding their running sum keeps the total
            # right.
            tries, before = tries + own, counted
            counted = -(-tries // self.engine.pass_cost)
            total = totals[name]
            total[:3] = total[0] + calls, total[1] + counted - before, total[2] + wins

    def _initialise_population(self, report: Report) -> None:
        sampled, survival = 0, self._survival
        while not self._done and (
            sampled < survival.size or self._effort.progress < self._sampling_share
        ):
            # The batches double, so that an easy project stops at once.
            count = min(max(1, sampled), survival.size - sampled % survival.size)
            self.engine.sample(count)
            sampled += count
            self._add_to_population(report)

    def _add_to_population(self, report: Report) -> None:
        self.sigma_class = sigma_class(
            self.engine.makespan, self._bounds.critical_path, self._params.sigma_thresholds
        )
        self._check_progress(report)
        self._survival.add_all(self.engine.populations)

    def _evolve(self, report: Report) -> None:
        engine, survival, tuner = self.engine, self._survival, self._tuner
        survival.calibrate(engine.populations)
        tuner.classify(self.sigma_class)
        self._operators.configure(tuner, self._effort)
        stalled, reviewed_at, searched_at = 0, engine.spent, engine.spent
        while not self._done:
            incumbents = len(engine.history)
            survival.choose_parents(engine.populations, tuner.parent_probability)
            engine.breed(int(survival.size * survival.offspring_share))
            self._check_progress(report)
            survival.select(engine.populations)
            self._add_migrants(report)
            if engine.spent - reviewed_at >= OFFSPRING_REVIEW:
                tuner.observe_offspring(survival.duplicate_rate)
                self._operators.configure(tuner, self._effort)
                reviewed_at = engine.spent

            stalled = stalled + 1 if len(engine.history) == incumbents else 0
            if stalled >= self._params.stall_generations:
                share = tuner.shares.current["neighbourhood"]
                self._add_immigrants(report)
                self._search_neighbourhoods(
                    (engine.spent - searched_at) * share / (1 - share), report
                )
                stalled, searched_at = 0, engine.spent

    def _add_migrants(self, report: Report) -> None:
        if self.migrants and not self._done:
            self.engine.add_schedule(*self.migrants.pop())
            self._check_progress(report)
            self._survival.select(self.engine.populations)

    def _add_immigrants(self, report: Report) -> None:
        if self._survival.immigrant_share and not self._done:
            self.engine.sample(max(1, int(self._survival.size * self._survival.immigrant_share)))
            self._check_progress(report)
            self._survival.add_all(self.engine.populations)

    def _search_neighbourhoods(self, schedules: float, report: Report) -> None:
        engine, length = self.engine, self._tabu_schedules
        end = engine.spent + schedules
        while not self._done and engine.spent < end:
            incumbents, searches = (
                len(engine.history),
                int(min(end - engine.spent, TABU_REVIEW)) // length,
            )
            engine.tabu_search(max(1, min(searches, engine.populations.most_children)), length)
            self._check_progress(report)
            self._survival.select_neighbours(engine.populations)
            self._tuner.observe_tabu_search(improved=len(engine.history) > incumbents)
            self._operators.configure(self._tuner, self._effort)

    def _check_progress(self, report: Report) -> None:
        self._effort.update(self.engine.spent)
        is_optimal = not better(self._bound, self.engine.cost)
        self._done = report() or self._effort.spent or is_optimal
