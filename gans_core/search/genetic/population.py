"""The population Γ: its size, its parents, and who survives."""

from math import sqrt

from _gans_kernels.evolve.parents import choose_parents
from _gans_kernels.evolve.pools import Pools
from _gans_kernels.evolve.survival import calibrate, replace_worst, survive_by_distance
from gans_core.search.effort import Effort
from gans_core.search.genetic.settings import settings_for
from gans_core.search.params import Params
from gans_core.search.problem.problem import Problem

# With survival by distance.
LARGEST = 600
MODE_DISTANCE = 2  # another mode is as far as a start that differs by this many mean durations
RADIUS_POWER = 1.3  # it falls as what is left of the budget, to this power
LAST_SIZE = 0.3  # of the first; a search spreads out early, and needs many generations late
SMALLEST = 4
BROOD_SHARE = 1.5

# The paper's range, and what is ours to choose within its scheme.
PAPER_SMALLEST, PAPER_USUAL, PAPER_LARGEST = 40, 70, 150
PARENT_SHARE = 0.95
GROWTH = 5  # members in a generation
KEPT_SHARE = 0.45
REFRESHED_SHARE = 0.95  # any fewer, and the settled rest soon breed them out

# Members times activities in one pool, which keeps all of them under about 100 MB.
MOST_CELLS = 1_200_000


def size_for(problem: Problem, params: Params, schedules: int) -> int:
    activities = len(problem.durations)
    if params.population_size is not None:
        return min(params.population_size, max(2, 20 * MOST_CELLS // activities))
    if params.survival_by_distance:
        per_root = settings_for(problem, params).size_per_root
        size = max(SMALLEST, min(LARGEST, per_root * sqrt(schedules) * (120 / activities) ** 0.4))
    else:
        # 60 to 80 over PSPLIB's range of network complexity, 1.5 to 2.1.
        complexity = len(problem.gaps) / activities
        size = max(PAPER_SMALLEST, min(PAPER_LARGEST, PAPER_USUAL + (complexity - 1.8) / 0.03))
    return min(int(size), MOST_CELLS // activities)


def largest_size(problem: Problem, params: Params, schedules: int) -> int:
    if params.population_size is None and not params.survival_by_distance:
        return min(PAPER_LARGEST, MOST_CELLS // len(problem.durations))
    return size_for(problem, params, schedules)


class Population:
    """Decides for the pools, which hold the members: one pool for each direction."""

    def __init__(self, pools: Pools, problem: Problem, params: Params, effort: Effort) -> None:
        self._pools, self._problem, self._params, self._effort = pools, problem, params, effort
        self._planned = effort.planned
        self._first_radius = 0.0
        self._unique = True
        self.size = self._first_size = size_for(problem, params, effort.planned)
        self.copy_rate = 0.0  # of the last children, the share that were members already

    @property
    def brood_size(self) -> int:
        return int(self.size * BROOD_SHARE) if self._params.survival_by_distance else self.size

    @property
    def refresh_size(self) -> int:
        """New members on a stall. The radius keeps a population varied without them."""
        return 0 if self._params.survival_by_distance else max(1, int(self.size * REFRESHED_SHARE))

    def enrol(self) -> None:
        """Every new schedule joins, in place of the worst members if there is no room."""
        self._follow_plan()
        replace_worst(self._pools, self.size, self.size, self._unique)

    def measure_spread(self) -> None:
        share = settings_for(self._problem, self._params).first_radius
        mode_distance = round(MODE_DISTANCE * self._problem.mean_duration)
        self._first_radius = share * calibrate(self._pools, mode_distance)

    def choose_parents(self, probability: float) -> None:
        if self._params.survival_by_distance:
            choose_parents(self._pools, self.size, 1)
        else:
            choose_parents(self._pools, max(2, int(self.size * PARENT_SHARE)), probability)

    def admit(self) -> None:
        """Makes the next generation from the members and the new schedules."""
        self._follow_plan()
        if self._params.survival_by_distance:
            radius = self._first_radius * self._left**RADIUS_POWER
            survive_by_distance(self._pools, self.size, radius)
            return
        kept = max(1, int(self.size * KEPT_SHARE))
        seen, copies = replace_worst(self._pools, self.size, kept, self._unique)
        if seen >= kept:
            self.copy_rate = copies / seen
            self._follow_supply()

    def admit_walks(self) -> None:
        """In the paper a walk can set a record, but never joins."""
        if self._params.survival_by_distance:
            self.admit()
        else:
            replace_worst(self._pools, self.size, 0, True)

    @property
    def _left(self) -> float:
        return max(0, 1 - self._effort.progress)

    def _follow_plan(self) -> None:
        if not self._params.survival_by_distance or self._params.population_size is not None:
            return
        if self._effort.planned != self._planned:
            self._planned = self._effort.planned
            self._first_size = size_for(self._problem, self._params, self._planned)
        share = LAST_SIZE + (1 - LAST_SIZE) * self._left
        self.size = max(SMALLEST, round(share * self._first_size))

    def _follow_supply(self) -> None:
        """Shrink while unique members are hard to come by, then waive uniqueness; else grow."""
        if self._params.population_size is not None:
            return
        scarce = self.copy_rate > 0.5
        self._unique = not (scarce and self.size <= PAPER_SMALLEST)
        if scarce and self._unique:
            self.size -= 1
        elif self.copy_rate < 0.1:
            self.size = min(self.size + GROWTH, self._pools.capacity)
