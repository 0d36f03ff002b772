"""Chooses the parts that a genetic algorithm is built from. The presets differ only in these."""

from math import inf
from typing import NamedTuple

from gans_core.search.genetic.settings import PAPER_OPERATORS, OperatorSettings, settings_for
from gans_core.search.genetic.survival import ReplaceWorst, Survival, SurviveByDistance
from gans_core.search.genetic.tuner import AdaptiveShares, FixedShares
from gans_core.search.params import Params
from gans_core.search.problem.problem import Problem


class Parts(NamedTuple):
    survival: type[Survival]
    shares: type[FixedShares]  # of the crossovers and the neighbourhood search
    fbi: str  # the variant, as fbi.pxd names it
    rounds_of_fbi: int
    directions: int  # 2 for a left-justified and a right-justified population
    mutates_first: bool  # before a child is decoded, and so before the cutoff judges it
    settings: OperatorSettings


def parts_for(problem: Problem, params: Params) -> Parts:
    fbi, settings, objective = "rounds", settings_for(problem), problem.objective
    directions = 2 if params.both_directions and objective.allows_right_shifts else 1
    if directions == 2:
        fbi = "anchored" if params.fbi and problem.availability.varies() else "alternating"
    if not params.gated_fbi:
        settings = PAPER_OPERATORS._replace(
            size_per_root=settings.size_per_root, first_radius=settings.first_radius
        )
    return Parts(
        SurviveByDistance if params.survival_by_distance else ReplaceWorst,
        AdaptiveShares if params.window_crossover else FixedShares,
        fbi,
        params.fbi * settings.rounds_of_fbi,
        directions,
        params.gated_fbi,
        settings if objective.allows_cutoff else settings._replace(cutoff=inf),
    )
