"""Sets the kernels' operators from the parameters, the project, and what the tuner has learnt."""

from typing import NamedTuple

import numpy as np

from _gans_kernels.evolve.engine import Engine
from gans_core.search.bounds import Bounds
from gans_core.search.budget import Budget
from gans_core.search.params import Params
from gans_core.search.problem import Problem
from gans_core.search.tuner import Tuner
from gans_core.search.weights import weightings


class Habits(NamedTuple):
    """Settings that differ between kinds of search. The defaults are for one behind the gate."""

    litter: int = 24  # children of one crossover that are decoded together
    mutation_rate: float = 0.65
    swaps: int = 0
    moves: int = 1
    walk_length: int = 12  # in schedules
    neighbours: int = 1  # a step of a walk goes to the best of this many
    window_most: float = 0.6  # of the makespan
    least_look_share: float = 0.03
    looks_per_activity: float = 18  # in a short run
    overtaking_share: float = 0.05  # of children, whose lists may put a successor first
    window_tries: int = 18
    gate: float = 0.45  # past the worst member, in mean durations
    change_rate: float = 0.2  # of a child's mode
    hurry_share_in_fbi: float = 0.18


GATED = Habits()
# In a small project parents are much alike, so children need more of a push.
GATED_SMALL = Habits(
    mutation_rate=0.9, moves=2, window_most=0.8, least_look_share=0.3, overtaking_share=0.3
)
GATED_MODES = Habits(
    mutation_rate=0.8,
    window_most=0.75,
    window_tries=36,
    overtaking_share=0.3,
    least_look_share=0.08,
    looks_per_activity=0,
    gate=0.25,
)
GATED_SMALL_MODES = GATED_MODES._replace(gate=0.2, change_rate=0.3, hurry_share_in_fbi=0.13)
UNGATED = Habits(
    litter=1,
    mutation_rate=1,
    swaps=3,
    moves=3,
    walk_length=400,
    neighbours=15,
    overtaking_share=0.3,
)

LITTER_PLACINGS = 6000  # so that threads still share the brood of a large project
START_NOISE = 0.5  # in critical paths
START_PROBABILITY = 0.1  # that a member, taken best first, starts a walk
TABU_LENGTH = 16
WINDOW_LEAST = 0.15  # of the makespan
GATE_MAKESPANS = 0.005  # the gate is at least this far past the worst member
AMPLE_SLACK = 2  # in mean durations

MODE_BLUR = 0.15  # of the prices, for the first members
CHANGE_DRAWS = 3
HURRY_SHARE = 0.28

LOOK_WINDOW = 6
LOOK_STEP = 0.4  # the price of a jump of one place, in mean times between starts
LOOK_PULL = 0.45  # the credit for a load of 1, in mean durations


def look_share(schedules_per_activity: float, habits: Habits) -> float:
    """The share of children that look ahead, a pass which takes the time of about five.

    It gains most in short runs, and is worth its time again in long ones, where a few more serial
    passes would add little.
    """
    if_short = habits.looks_per_activity / schedules_per_activity
    return max(habits.least_look_share, if_short, min(0.3, schedules_per_activity / 16_000))


class Operators:
    def __init__(
        self, engine: Engine, problem: Problem, bounds: Bounds, params: Params, budget: Budget
    ) -> None:
        self._engine, self._params, self._budget = engine, params, budget
        self._bound, self._activities = bounds.best, len(problem.durations)
        gated = GATED_SMALL if problem.is_small else GATED
        if problem.choices:
            gated = GATED_SMALL_MODES if problem.is_small else GATED_MODES
        self._habits = gated if params.gated_fbi else UNGATED
        self._squeezes = problem.calendar.varies() and params.both_directions and params.fbi
        self._mean_duration = problem.mean_duration
        self._weightings = weightings(bounds.left_over)
        self._weighting: int | None = None
        self._weight_sum = 0.0
        self.walk_length = self._habits.walk_length

        if bounds.market is not None:
            engine.set_prices(bounds.market)
        # The window crossover and the look-ahead weigh a resource by the square of how busy it is.
        work, peaks = bounds.work, np.maximum(1, problem.calendar.peaks())
        strain = np.square(work / peaks) if params.resource_ranking else np.ones(len(work))
        strain *= len(strain) / (sum(strain.tolist()) or 1)
        engine.set_strain(strain, LOOK_PULL * self._mean_duration)

    def follow(self, tuner: Tuner) -> None:
        params, habits = self._params, self._habits
        if self._weighting != tuner.weighting:
            self._weighting, weights = tuner.weighting, self._weightings[tuner.weighting]
            self._weight_sum = sum(weights.tolist())
            self._engine.set_weights(weights)
        makespan = min(self._engine.makespan, 2 * self._bound)
        gate = max(1, habits.gate * self._mean_duration, GATE_MAKESPANS * makespan)
        looking = look_share(max(1, self._budget.planned) / self._activities, habits)
        looking *= 2 * max(0, 1 - self._budget.progress)  # it does most for unsettled lists
        self._engine.configure(
            {
                "both_directions": params.both_directions,
                "litter": max(1, min(habits.litter, LITTER_PLACINGS // self._activities)),
                "gated": params.gated_fbi,
                "gate_margin": round(gate),
                "fbi_rounds": int(params.fbi),
                "squeezes": self._squeezes,
                "ample_slack": max(1, AMPLE_SLACK * self._mean_duration),
                "noise": START_NOISE if params.biased_start else -1,
                "share_a": tuner.shares["crossover_a"],
                "share_b": tuner.shares["crossover_b"],
                "density_threshold": tuner.density_threshold * self._weight_sum / 4,
                "window_tries": habits.window_tries,
                "window_least": WINDOW_LEAST,
                "window_most": habits.window_most,
                "mutation_rate": habits.mutation_rate * params.mutation,
                "swaps": habits.swaps,
                "moves": habits.moves,
                "overtaking_share": habits.overtaking_share,
                "look_share": looking * params.look_ahead,
                "look_window": LOOK_WINDOW,
                "look_step_cost": round(16 * LOOK_STEP * min(makespan / self._activities, 2**40)),
                "block_size": tuner.block_size,
                "neighbours": habits.neighbours,
                "tabu_length": TABU_LENGTH,
                "start_probability": START_PROBABILITY,
                "mode_blur": MODE_BLUR,
                "change_rate": habits.change_rate * params.mutation,
                "change_draws": CHANGE_DRAWS,
                "hurry_share": HURRY_SHARE,
                "hurry_share_in_fbi": habits.hurry_share_in_fbi,
            }
        )
