"""The constants that depend on the kind of project. All were found by measuring."""

from functools import cache
from itertools import chain
from typing import Any, NamedTuple

from gans_core.search.params import Params
from gans_core.search.problem.problem import Problem

SMALL, SMALL_WITH_MODES = 70, 40  # activities
SPARSE = 0.2  # density


class OperatorSettings(NamedTuple):
    """As for a plain project of some size, searched behind the gate."""

    size_per_root: float = 0.45  # members, for each square root of the schedules
    first_radius: float = 0.52  # of the first population's mean distance
    window_width: int = 100  # activities in a subproblem
    litter: int = 48  # children of one crossover that are decoded together
    mutation_rate: float = 0.65
    swaps: int = 0
    moves: int = 1
    walk_length: int = 12  # in schedules
    reschedulings: int = 1  # the paper's λ_NS
    interval_most: float = 0.6  # of the makespan, in the window crossover
    pairs_tried: int = 6  # for that, with three intervals each
    least_look_share: float = 0.03
    looks_per_activity: float = 18  # in a short run
    overtaking_share: float = 0.05  # of children, whose lists may put a successor first
    gate: float = 0.45  # past the worst member, in mean durations
    change_rate: float = 0.2  # of a child's mode
    hurry_share_in_fbi: float = 0.18


# What each kind of project changes. Of those that apply, a later one overrides an earlier.
CHANGES: dict[str, dict[str, Any]] = {
    # Crossing its plateaus takes many generations, and every pass pays for the steps that it sees.
    "calendar": {"size_per_root": 0.2, "window_width": 50},
    # Neighbours in a list seldom compete, so looking ahead gains less than it costs.
    "sparse": {"looks_per_activity": 0},
    # Parents are much alike, so children need more of a push, and members may stand closer.
    "small": {
        "first_radius": 0.43,
        "mutation_rate": 0.9,
        "moves": 2,
        "interval_most": 0.8,
        "least_look_share": 0.3,
        "overtaking_share": 0.3,
    },
    # Modes take many generations to settle. A pass improves them as it goes, so a child that is
    # behind gains little from FBI, and looking ahead, which keeps its modes, gains less.
    "modes": {
        "size_per_root": 0.3,
        "first_radius": 0.57,
        "mutation_rate": 0.8,
        "interval_most": 0.75,
        "pairs_tried": 12,
        "least_look_share": 0.08,
        "looks_per_activity": 0,
        "overtaking_share": 0.3,
        "gate": 0.25,
    },
    # Nearly all turns on the modes, so more mixes of them are kept and tried.
    "small with modes": {
        "first_radius": 0.65,
        "gate": 0.2,
        "change_rate": 0.3,
        "hurry_share_in_fbi": 0.13,
    },
}
# Without the gate the operators are the paper's, whatever the project.
UNGATED = OperatorSettings(
    litter=1,
    mutation_rate=1,
    swaps=1,
    moves=1,
    walk_length=30,
    reschedulings=2,
    overtaking_share=0.3,
)


def settings_for(problem: Problem, params: Params) -> OperatorSettings:
    has_modes, size = problem.choices is not None, min(len(problem.durations), SMALL)
    is_sparse = problem.density < SPARSE
    return _settings(size, has_modes, problem.calendar.varies(), is_sparse, params.gated_fbi)


@cache
def _settings(
    size: int, has_modes: bool, has_calendar: bool, is_sparse: bool, is_gated: bool
) -> OperatorSettings:
    applies = {
        "calendar": has_calendar,
        "sparse": is_sparse,
        "small": not has_modes and size < SMALL,
        "modes": has_modes,
        "small with modes": has_modes and size < SMALL_WITH_MODES,
    }
    changes = (CHANGES[kind].items() for kind in CHANGES if applies[kind])
    settings = OperatorSettings(**dict(chain(*changes)))
    if is_gated:
        return settings
    return UNGATED._replace(
        size_per_root=settings.size_per_root,
        first_radius=settings.first_radius,
        window_width=settings.window_width,
    )
