"""Sets the kernels' operators from the parameters, the project, and what the tuner has learnt."""

import numpy as np

from _gans_kernels.evolve.engine import Engine
from gans_core.search.bounds.makespan import Bounds
from gans_core.search.effort import Effort
from gans_core.search.genetic.settings import OperatorSettings, settings_for
from gans_core.search.genetic.tuner import Tuner
from gans_core.search.genetic.weights import weighting
from gans_core.search.params import Params
from gans_core.search.problem.problem import Problem

LITTER_PLACINGS = 6000  # so that threads still share the brood of a large project
START_NOISE = 0.5  # in critical paths
START_PROBABILITY = 0.1  # that a member, taken best first, starts a walk
TABU_LENGTH = 16
INTERVAL_LEAST = 0.15  # of the makespan
GATE_MAKESPANS = 0.005  # the gate is at least this far past the worst member
AMPLE_SLACK = 2  # in mean durations

MODE_BLUR = 0.15  # of the prices, for the first members
CHANGE_DRAWS = 3
HURRY_SHARE = 0.28

LOOK_STEP = 0.4  # the price of a jump of one place, in mean times between starts
LOOK_PULL = 0.45  # the credit for a load of 1, in mean durations


def look_share(schedules_per_activity: float, settings: OperatorSettings) -> float:
    """The share of children that look ahead, a pass which takes the time of about four.

    It gains most in short runs, and is worth its time again in long ones, where a few more serial
    passes would add little.
    """
    if_short = settings.looks_per_activity / schedules_per_activity
    return max(settings.least_look_share, if_short, min(0.3, schedules_per_activity / 16_000))


class Operators:
    def __init__(
        self, engine: Engine, problem: Problem, bounds: Bounds, params: Params, effort: Effort
    ) -> None:
        self._engine, self._params, self._effort = engine, params, effort
        self._bound, self._activities = bounds.best, len(problem.durations)
        self._settings = settings_for(problem, params)
        self._squeezes = problem.calendar.varies() and params.both_directions and params.fbi
        self._mean_duration = problem.mean_duration
        self._left_over = bounds.left_over
        self._weighting: int | None = None
        self._weight_sum = 0.0
        self.walk_length = self._settings.walk_length

        if bounds.prices is not None:
            engine.set_prices(bounds.prices)
        # The window crossover and the look-ahead weigh a resource by the square of how busy it is.
        peaks = problem.calendar.peaks().tolist()
        busy = (work / max(1, peak) for work, peak in zip(bounds.work, peaks, strict=True))
        strain = [each * each if params.resource_ranking else 1 for each in busy]
        scale = len(strain) / (sum(strain) or 1)
        engine.set_strain(
            np.array([scale * each for each in strain]), LOOK_PULL * self._mean_duration
        )

    def follow(self, tuner: Tuner) -> None:
        params, settings = self._params, self._settings
        if self._weighting != tuner.weighting:
            self._weighting, weights = tuner.weighting, weighting(self._left_over, tuner.weighting)
            self._weight_sum = sum(weights)
            self._engine.set_weights(np.array(weights))
        makespan = min(self._engine.makespan, 2 * self._bound)
        gate = max(1, settings.gate * self._mean_duration, GATE_MAKESPANS * makespan)
        looking = look_share(max(1, self._effort.planned) / self._activities, settings)
        looking *= 2 * max(0, 1 - self._effort.progress)  # it does most for unsettled lists
        self._engine.configure(
            {
                "both_directions": params.both_directions,
                "litter": max(1, min(settings.litter, LITTER_PLACINGS // self._activities)),
                "gated": params.gated_fbi,
                "gate_margin": round(gate),
                "rounds_of_fbi": int(params.fbi),
                "squeezes": self._squeezes,
                "ample_slack": max(1, AMPLE_SLACK * self._mean_duration),
                "noise": START_NOISE if params.biased_start else -1,
                "share_a": tuner.shares["crossover_a"],
                "share_b": tuner.shares["crossover_b"],
                "density_threshold": tuner.density_threshold * self._weight_sum / 4,
                "pairs_tried": settings.pairs_tried,
                "interval_least": INTERVAL_LEAST,
                "interval_most": settings.interval_most,
                "mutation_rate": settings.mutation_rate * params.mutation,
                "swaps": settings.swaps,
                "moves": settings.moves,
                "overtaking_share": settings.overtaking_share,
                "look_share": looking * params.look_ahead,
                "look_step_cost": round(16 * LOOK_STEP * min(makespan / self._activities, 2**40)),
                "block_size": tuner.block_size,
                "reschedulings": settings.reschedulings,
                "tabu_length": TABU_LENGTH,
                "start_probability": START_PROBABILITY,
                "mode_blur": MODE_BLUR,
                "change_rate": settings.change_rate * params.mutation,
                "change_draws": CHANGE_DRAWS,
                "hurry_share": HURRY_SHARE,
                "hurry_share_in_fbi": settings.hurry_share_in_fbi,
            }
        )
