"""The population Γ: its size, its parents, and who survives. There are two survival schemes."""

from abc import ABC, abstractmethod
from math import sqrt

from _gans_kernels.evolve.parents import choose_parents
from _gans_kernels.evolve.populations import Populations
from _gans_kernels.evolve.survival import calibrate, replace_worst, survive_by_distance
from gans_core.search.effort import Effort
from gans_core.search.genetic.settings import OperatorSettings
from gans_core.search.problem.problem import Problem

MOST_GENES = 1_200_000  # individuals times activities, which keeps the memory under about 100 MB
MODE_DISTANCE = 2  # another mode counts as a start that differs by this many mean durations


class Survival(ABC):
    """Decides for the kernels' populations, of which there is one for each direction of time."""

    offspring_share = 1.0  # of the population's size, in each generation
    immigrant_share = 0.0  # of it, that is drawn afresh when the search stalls

    def __init__(
        self, problem: Problem, settings: OperatorSettings, effort: Effort, size: int | None
    ) -> None:
        """A `size` is the user's, and stays fixed."""
        self._problem, self._settings, self._effort = problem, settings, effort
        self._most = MOST_GENES // len(problem.durations)
        self._fixed_size = size and min(size, max(2, 20 * self._most))
        self.size = self._fixed_size or min(self._first_size(effort.planned), self._most)
        self.capacity = self._fixed_size or min(self._greatest_size(), self._most)
        self.duplicate_rate = 0.0  # of the last offspring, the share that were there already
        self._is_unique, self._first_radius = True, 0.0

    def add_all(self, populations: Populations) -> None:
        """Every new schedule joins, in place of the worst individuals if there is no room."""
        replace_worst(populations, self.size, self.size, self._is_unique)

    def calibrate(self, populations: Populations) -> None:
        """Sets the scale of distances. It comes before the first generation."""
        mode_distance = round(MODE_DISTANCE * self._problem.mean_duration)
        self._first_radius = self._settings.first_radius * calibrate(populations, mode_distance)

    @abstractmethod
    def choose_parents(self, populations: Populations, probability: float) -> None: ...

    @abstractmethod
    def select(self, populations: Populations) -> None:
        """Makes the next generation from the individuals and their offspring."""

    @abstractmethod
    def select_neighbours(self, populations: Populations) -> None:
        """The same after a tabu search."""

    @abstractmethod
    def _first_size(self, schedules: int) -> int: ...

    @abstractmethod
    def _greatest_size(self) -> int: ...


class ReplaceWorst(Survival):
    """The paper's scheme: the best offspring replace the worst individuals."""

    SMALLEST, USUAL, LARGEST = 40, 70, 150  # the paper's range; the other numbers are ours
    PARENT_SHARE, REPLACED_SHARE, GROWTH = 0.95, 0.45, 5
    immigrant_share = 0.95  # with fewer, the converged rest would soon displace them

    def choose_parents(self, populations: Populations, probability: float) -> None:
        choose_parents(populations, max(2, int(self.size * self.PARENT_SHARE)), probability)

    def select(self, populations: Populations) -> None:
        """The size falls while duplicates are common, and at the smallest size they are let in."""
        replaced = max(1, int(self.size * self.REPLACED_SHARE))
        seen, duplicates = replace_worst(populations, self.size, replaced, self._is_unique)
        if seen < replaced:
            return
        self.duplicate_rate = duplicates / seen
        if not self._fixed_size:
            self._is_unique = self.duplicate_rate <= 0.5 or self.size > self.SMALLEST
            if self.duplicate_rate < 0.1:
                self.size = min(self.size + self.GROWTH, self.capacity)
            self.size -= self.duplicate_rate > 0.5 and self._is_unique

    def select_neighbours(self, populations: Populations) -> None:
        """In the paper a neighbour can become the incumbent, but never joins the population."""
        replace_worst(populations, self.size, 0, True)

    def _first_size(self, schedules: int) -> int:
        """From 60 to 80 over PSPLIB's range of network complexity, which is 1.5 to 2.1."""
        complexity = len(self._problem.gaps) / len(self._problem.durations)
        return int(max(self.SMALLEST, min(self.LARGEST, self.USUAL + (complexity - 1.8) / 0.03)))

    def _greatest_size(self) -> int:
        return self.LARGEST


class SurviveByDistance(Survival):
    """Parents and offspring compete together, and none survives within a radius of a better one.

    The radius and the size fall during the run, so the search explores first and then converges.
    """

    SMALLEST, LARGEST = 4, 600
    LAST_SIZE, RADIUS_POWER = 0.3, 1.3  # a share of the first size; a power of the effort left
    offspring_share = 1.5
    _planned = _full_size = 0

    def add_all(self, populations: Populations) -> None:
        self._shrink()
        super().add_all(populations)

    def choose_parents(self, populations: Populations, probability: float) -> None:
        choose_parents(populations, self.size, 1)

    def select(self, populations: Populations) -> None:
        radius = self._first_radius * self._shrink() ** self.RADIUS_POWER
        survive_by_distance(populations, self.size, radius)

    select_neighbours = select

    def _first_size(self, schedules: int) -> int:
        size = self._settings.size_per_root * sqrt(schedules)
        size *= (120 / len(self._problem.durations)) ** 0.4
        return int(max(self.SMALLEST, min(self.LARGEST, size)))

    def _greatest_size(self) -> int:
        return self._first_size(self._effort.schedules)

    def _shrink(self) -> float:
        """Returns the share of the effort that is left."""
        effort = self._effort
        left = 1 - effort.progress if effort.progress < 1 else 0.0
        if not self._fixed_size:
            if self._planned != effort.planned:  # the clock has changed the plan
                self._planned = effort.planned
                self._full_size = min(self._first_size(self._planned), self._most)
            share = self.LAST_SIZE + (1 - self.LAST_SIZE) * left
            self.size = max(self.SMALLEST, round(share * self._full_size))
        return left
