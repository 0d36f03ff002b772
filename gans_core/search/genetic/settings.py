"""The constants that depend on the kind of project. All were found by measuring."""

from functools import cache
from itertools import chain
from math import inf
from typing import Any, NamedTuple

from gans_core.search.problem.problem import Problem

SMALL, SMALL_WITH_MODES = 70, 40  # activities
SPARSE = 0.2  # density


class OperatorSettings(NamedTuple):
    """The defaults are for a medium-sized project with no modes and constant capacities."""

    size_per_root: float = 0.45  # individuals, for each square root of the schedules
    first_radius: float = 0.52  # a share of the first population's mean distance
    window_width: int = 100  # activities in a subproblem
    offspring_batch: int = 48  # children of one crossover that are decoded together
    mutation_rate: float = 0.65
    swaps: int = 0
    moves: int = 1
    tabu_schedules: int = 12  # the length of one tabu search
    reschedulings: int = 1  # the paper's λ_NS
    tabu_length: int = 16
    start_probability: float = 0.1  # that an individual, taken best first, starts a tabu search
    window_least: float = 0.15
    window_most: float = 0.6  # these two are shares of the makespan, in the window crossover
    pairs_tried: int = 6  # the pairs of parents for that, with three windows each
    least_look_share: float = 0.03
    looks_per_activity: float = 18  # in a short run
    overtaking_share: float = 0.05  # of the children, whose lists may put a successor first
    cutoff: float = 0.45  # how far past the worst individual, in mean durations
    change_rate: float = 0.2  # the share of the children that change a mode
    change_draws: int = 3  # the cheapest of this many random changes of mode is made
    mode_noise: float = 0.15  # of the prices, for the modes of the first population
    faster_mode_share: float = 0.28  # of the activities, that try a faster mode as they are placed
    faster_mode_share_in_fbi: float = 0.18
    rounds_of_fbi: int = 1
    fbi_gate: float = inf  # how far past the worst individual, in mean durations for each due date
    sampling_share: float = 0  # the least share of the effort that the first population takes
    backward_share: float = 0  # of the window crossover's children, that are decoded backward first
    shift_rate: float = 0.2  # of those, in which a project moves
    swap_rate: float = 0.05  # in which two projects change places
    nudge_rate: float = 0.5  # in which a project is to end a little sooner


# What each kind of project changes. Of those that apply, a later one overrides an earlier.
CHANGES: dict[str, dict[str, Any]] = {
    # Crossing plateaus takes many generations, and every pass has to copy the capacity steps.
    "varying capacity": {"size_per_root": 0.2, "window_width": 50},
    # Neighbours in a list seldom compete, so looking ahead gains less than it costs.
    "sparse": {"looks_per_activity": 0},
    # Parents are much alike, so children need more mutation, and survivors may be closer.
    "small": {
        "first_radius": 0.43,
        "mutation_rate": 0.9,
        "moves": 2,
        "window_most": 0.8,
        "least_look_share": 0.3,
        "overtaking_share": 0.3,
    },
    # Modes take many generations to converge. A pass improves them as it goes, so a poor child
    # gains little from FBI, and the look-ahead, which keeps its modes, gains less.
    "modes": {
        "size_per_root": 0.3,
        "first_radius": 0.57,
        "mutation_rate": 0.8,
        "window_most": 0.75,
        "pairs_tried": 12,
        "least_look_share": 0.08,
        "looks_per_activity": 0,
        "overtaking_share": 0.3,
        "cutoff": 0.25,
    },
    # The modes decide nearly everything, so more combinations of them are kept and tried.
    "small with modes": {
        "first_radius": 0.65,
        "cutoff": 0.2,
        "change_rate": 0.3,
        "faster_mode_share_in_fbi": 0.13,
    },
    "due dates": {
        "size_per_root": 0.3,
        "first_radius": 0.3,
        "least_look_share": 0.1,
        "looks_per_activity": 0,
        "rounds_of_fbi": 10,
        "fbi_gate": 0.2,
        "sampling_share": 0.02,
        "backward_share": 0.8,
    },
}
# Without the cutoff the operators are the paper's, whatever the project.
PAPER_OPERATORS = OperatorSettings(
    cutoff=inf,
    offspring_batch=1,
    mutation_rate=1,
    swaps=1,
    moves=1,
    tabu_schedules=30,
    reschedulings=2,
    overtaking_share=0.3,
)


def settings_for(problem: Problem) -> OperatorSettings:
    has_modes, size = problem.mode_table is not None, len(problem.durations)
    return _settings(
        ("varying capacity",) * problem.availability.varies()
        + ("sparse",) * (problem.density < SPARSE)
        + ("small",) * (not has_modes and size < SMALL)
        + ("modes",) * has_modes
        + ("small with modes",) * (has_modes and size < SMALL_WITH_MODES)
        + ("due dates",) * (problem.due_dates is not None)
    )


@cache
def _settings(kinds: tuple[str, ...]) -> OperatorSettings:
    return OperatorSettings(**dict(chain(*(CHANGES[kind].items() for kind in kinds))))
