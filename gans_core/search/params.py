"""The settings of the search."""

from collections.abc import Callable
from dataclasses import dataclass, fields

from gans_core.base.errors import InputError, shown
from gans_core.base.values import real_number, whole_number

LARGEST_POPULATION = 10_000


@dataclass(frozen=True, kw_only=True)
class Params:
    """Settings for `solve`. ``Params()`` is the best we have; ``Params.paper()`` is the paper's.

    Attributes
    ----------
    survival_by_distance
        Parents and children compete together, and none survives near a better one. Otherwise the
        best children replace the worst individuals.
    both_directions
        Keep a left- and a right-justified population, and decode children the other way.
    gated_fbi
        Drop children that are well behind the population instead of justifying them.
    biased_start
        Draw the first lists by longest path to the end, plus noise, instead of at random.
    window_crossover
        Add the crossover that swaps in a window of time. It leads, and the paper's operators get
        the share that they earn.
    look_ahead
        Decode some children with the scheme that lets an activity jump a few places in its list.
    windows
        In a large project, search a window of about a hundred activities at a time.
    coarse_grid
        Where durations are many ticks long, search in rounded times first.
    exact
        Let the exact search work beside the heuristic, unless only `schedules` is limited.
    crossover_a, crossover_b, neighbourhood_search, mutation, fbi
        The paper's operators. At least one of the three crossovers must be on.
    resource_ranking
        Weigh resources by scarcity. Otherwise they weigh the same.
    self_tuning
        Let the next three settings move during the run.
    density_threshold
        The first value of the paper's R, for weights that sum to 4.
    block_size
        The first value of the paper's P.
    parent_probability
        The first chance that an individual, taken best first, joins the parents. Survival by
        distance makes every individual a parent.
    population_size
        Individuals for each direction; by default it follows the project and the budget.
    stall_generations
        Generations without a new best before a burst of neighbourhood search.
    sigma_thresholds
        The paper's σ1 and σ2.
    """

    survival_by_distance: bool = True
    both_directions: bool = True
    gated_fbi: bool = True
    biased_start: bool = True
    window_crossover: bool = True
    look_ahead: bool = True
    windows: bool = True
    crossover_a: bool = True
    crossover_b: bool = True
    neighbourhood_search: bool = True
    mutation: bool = True
    fbi: bool = True
    resource_ranking: bool = True
    self_tuning: bool = True
    density_threshold: float = 0.75
    block_size: int = 6
    parent_probability: float = 0.25
    population_size: int | None = None
    stall_generations: int = 10
    sigma_thresholds: tuple[float, float] = (0.2, 0.6)
    exact: bool = True
    coarse_grid: bool = True

    @classmethod
    def paper(cls) -> "Params":
        """Our reading of Goncharov's GANS, without our additions. It misses the paper's figures."""
        return cls(
            survival_by_distance=False,
            both_directions=False,
            gated_fbi=False,
            biased_start=False,
            window_crossover=False,
            look_ahead=False,
            windows=False,
            coarse_grid=False,
            exact=False,
            stall_generations=30,
        )

    def __post_init__(self) -> None:
        for field in fields(self):
            value = getattr(self, field.name)
            if field.type is bool and not isinstance(value, bool):
                raise InputError(f"{field.name} must be True or False, not {shown(value)}")
        if not (self.crossover_a or self.crossover_b or self.window_crossover):
            raise InputError("one of crossover_a, crossover_b and window_crossover must be on")
        self._check_whole("block_size", 1, 1000)
        self._check_whole("stall_generations", 1, 10**9)
        if self.population_size is not None:
            self._check_whole("population_size", 2, LARGEST_POPULATION)
        real_number(self.density_threshold, "density_threshold", 0, 4, open_low=True)
        real_number(self.parent_probability, "parent_probability", 0, 1, open_low=True)
        if not isinstance(self.sigma_thresholds, tuple) or len(self.sigma_thresholds) != 2:
            raise InputError(f"sigma_thresholds must be a pair, not {shown(self.sigma_thresholds)}")
        low = real_number(self.sigma_thresholds[0], "sigma_thresholds[0]", 0, 1e9)
        real_number(self.sigma_thresholds[1], "sigma_thresholds[1]", low, 1e9, open_low=True)

    def __setstate__(self, state: dict[str, object]) -> None:
        """Older pickles get the later switches if they have survival by distance."""
        vars(self).update(
            dict.fromkeys(("windows", "coarse_grid", "exact"), state["survival_by_distance"])
            | state
        )

    def _check_whole(self, name: str, least: int, most: int) -> None:
        object.__setattr__(self, name, whole_number(getattr(self, name), name, least, most + 1))


PRESETS: dict[str, Callable[[], Params]] = {"default": Params, "paper": Params.paper}
Params.__module__ = "gans_core"  # so that pickles outlive the layout of the package
