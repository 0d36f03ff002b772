"""Sets the kernels' operators from the parameters, the project, and what the tuner has learnt."""

from math import inf

import numpy as np

from _gans_kernels.evolve.engine import Engine
from gans_core.model.capacity import FOR_EVER
from gans_core.search.bounds.makespan import Bounds
from gans_core.search.effort import Effort
from gans_core.search.genetic.parts import Parts
from gans_core.search.genetic.settings import OperatorSettings
from gans_core.search.genetic.tuner import Tuner
from gans_core.search.genetic.weights import weighting
from gans_core.search.params import Params
from gans_core.search.problem.problem import Problem

BATCH_PLACEMENTS = 6000  # so that threads still share the offspring of a large project
START_NOISE = 0.5  # in critical paths
CUTOFF_MAKESPANS = 0.005  # the cutoff is at least this share past the worst individual
AMPLE_SLACK = 2  # in mean durations
LOOK_STEP = 0.4  # the penalty for a jump of one position, in mean times between starts
LOOK_CREDIT = 0.45  # the credit for a load of 1, in mean durations


def look_share(schedules_per_activity: float, settings: OperatorSettings) -> float:
    """The share of children that use the look-ahead scheme, which is about four times as slow.

    It gains most in short runs, and is worth its time again in long ones, where a few more serial
    passes would add little.
    """
    if_short = settings.looks_per_activity / schedules_per_activity
    return max(settings.least_look_share, if_short, min(0.3, schedules_per_activity / 16_000))


def _fbi_margin(problem: Problem, settings: OperatorSettings) -> int:
    if problem.due_dates is None or settings.fbi_gate == inf:
        return FOR_EVER
    weight = int(problem.due_dates.weights.sum()) + problem.due_dates.end_weight
    return min(round(settings.fbi_gate * problem.mean_duration * weight), FOR_EVER)


class Operators:
    def __init__(
        self, engine: Engine, problem: Problem, bounds: Bounds, params: Params, parts: Parts
    ) -> None:
        self._engine, self._problem, self._bounds = engine, problem, bounds
        self._settings = settings = parts.settings
        self._look_ahead = float(params.look_ahead)
        self._weighting: int | None = None
        self._weight_sum = 0.0
        batch = min(settings.offspring_batch, BATCH_PLACEMENTS // len(problem.durations))
        self._constants = settings._asdict() | {
            "directions": parts.directions,
            "offspring_batch": max(1, batch),
            "rounds_of_fbi": parts.rounds_of_fbi,
            "fbi_margin": _fbi_margin(problem, settings),
            "mean_duration": max(1, round(problem.mean_duration)),
            "ample_slack": max(1, AMPLE_SLACK * problem.mean_duration),
            "noise": START_NOISE if params.biased_start else -1,
            "mutation_rate": settings.mutation_rate * params.mutation,
            "change_rate": settings.change_rate * params.mutation,
        }
        if bounds.prices is not None:
            engine.set_prices(bounds.prices)
        # The window crossover and the look-ahead weigh a resource by the square of how busy it is.
        peaks = problem.availability.peaks().tolist()
        busy = (work / max(1, peak) for work, peak in zip(bounds.work, peaks, strict=True))
        weights = [each * each if params.resource_ranking else 1 for each in busy]
        scale = len(weights) / (sum(weights) or 1)
        engine.set_work_weights(
            np.array([scale * each for each in weights]), LOOK_CREDIT * problem.mean_duration
        )

    def configure(self, tuner: Tuner, effort: Effort) -> None:
        """Passes on what changes during the run."""
        if self._weighting != tuner.weighting:
            weights = weighting(self._bounds.left_over, tuner.weighting)
            self._weighting, self._weight_sum = tuner.weighting, sum(weights)
            self._engine.set_weights(np.array(weights))
        size, makespan = (
            len(self._problem.durations),
            min(self._engine.makespan, 2 * self._bounds.best),
        )
        margin = self._settings.cutoff * max(self._problem.mean_duration, 1e-9)
        looking = look_share(max(1, effort.planned) / size, self._settings)
        looking *= 2 * max(0, 1 - effort.progress)  # it gains most before the lists have converged
        self._engine.configure(
            self._constants
            | {
                "cutoff_margin": round(min(max(1, margin, CUTOFF_MAKESPANS * makespan), FOR_EVER)),
                "share_a": tuner.shares.current["crossover_a"],
                "share_b": tuner.shares.current["crossover_b"],
                "density_threshold": tuner.density_threshold * self._weight_sum / 4,
                "look_share": looking * self._look_ahead,
                "look_step_cost": round(16 * LOOK_STEP * min(makespan / size, 2**40)),
                "block_size": tuner.block_size,
            }
        )
