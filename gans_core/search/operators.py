"""Sets the kernels' operators from the parameters and the tuner, and runs them in batches."""

import numpy as np

from _gans_kernels.engine import Engine
from gans_core.search.bounds import Bounds
from gans_core.search.budget import Budget
from gans_core.search.encoding import Encoding
from gans_core.search.params import Params
from gans_core.search.tuner import Tuner
from gans_core.search.weights import weightings

START_NOISE = 0.5
WINDOW_TRIES = 6
MUTATION_RATE = 0.9
MOVES = 2
OVERTAKING_SHARE = 0.3
LOOK_WINDOW = 6
LOOK_STEP = 1.0
LOOK_PULL = 0.4
LOOK_SHARE = 0.3
STRAIN_POWER = 0
GATE = 0.2
FBI_ROUNDS = 16
SHORT_WALK = 12
PAPER_WALK = 200
PAPER_NEIGHBOURS = 4
PAPER_SWAPS, PAPER_MOVES = 2, 2
PAPER_FBI_ROUNDS = 16
START_PROBABILITY = 0.1
TABU_LENGTH = 16


class Operators:
    def __init__(
        self,
        engine: Engine,
        encoding: Encoding,
        bounds: Bounds,
        params: Params,
        tuner: Tuner,
        budget: Budget,
    ) -> None:
        self._engine, self._params, self._tuner, self._budget = engine, params, tuner, budget
        self._weightings = weightings(bounds.left_over)
        self._weighting: int | None = None
        self._weight_sum = 0.0
        self._bound, self._activities = bounds.best, len(encoding.durations)
        self._mean_duration = float(encoding.durations.mean())
        self.walk_length = SHORT_WALK if params.gated_fbi else PAPER_WALK
        work = (encoding.demands * encoding.durations[:, None].astype(float)).sum(axis=0) / encoding.peaks
        strain = (work / (work.max(initial=0) or 1)) ** STRAIN_POWER
        strain *= len(strain) / (strain.sum() or 1)
        engine.set_strain(strain, LOOK_PULL * self._mean_duration)
        self.retune()

    def retune(self) -> None:
        params, tuner = self._params, self._tuner
        if self._weighting != tuner.weighting:
            self._weighting, weights = tuner.weighting, self._weightings[tuner.weighting]
            self._weight_sum = sum(weights.tolist())
            self._engine.set_weights(weights)
        gated = params.gated_fbi
        self._engine.configure(
            {
                "both_directions": params.both_directions,
                "gated": gated,
                "gate_margin": max(1, round(GATE * self._mean_duration)),
                "fbi_rounds": (FBI_ROUNDS if gated else PAPER_FBI_ROUNDS) * params.fbi,
                "noise": START_NOISE if params.biased_start else -1,
                "share_a": tuner.shares["crossover_a"],
                "share_b": tuner.shares["crossover_b"],
                "density_threshold": tuner.density_threshold * self._weight_sum / 4,
                "window_tries": WINDOW_TRIES,
                "mutation_rate": (MUTATION_RATE if gated else 1) * params.mutation,
                "swaps": 0 if gated else PAPER_SWAPS,
                "moves": MOVES if gated else PAPER_MOVES,
                "overtaking_share": OVERTAKING_SHARE,
                "look_share": LOOK_SHARE * params.look_ahead,
                "look_window": LOOK_WINDOW,
                "look_step_cost": LOOK_STEP * min(self._engine.makespan, 2 * self._bound) / self._activities,
                "block_size": tuner.block_size,
                "neighbours": 1 if gated else PAPER_NEIGHBOURS,
                "tabu_length": TABU_LENGTH,
                "start_probability": START_PROBABILITY,
            }
        )
