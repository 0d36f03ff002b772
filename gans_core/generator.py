"""Random projects from the design factors of PSPLIB (Kolisch, Sprecher and Drexl)."""

from random import Random

import numpy as np

from gans_core.base import limits
from gans_core.base.values import Integers, real_number, whole_number
from gans_core.model.feasibility import resource_use
from gans_core.model.project import Project, data_of


def generate(
    activities: int,
    *,
    resources: int = 4,
    network_complexity: float = 1.5,
    resource_factor: float = 0.5,
    resource_strength: float = 0.3,
    max_duration: int = 10,
    max_demand: int = 10,
    seed: int = 0,
) -> Project:
    """A random project with no dummies. The same arguments give the same project.

    Parameters
    ----------
    network_complexity
        Arcs for each activity, as far as the network has room for arcs that no others imply.
    resource_factor
        The share of the resources that an activity uses; it uses at least one unless this is 0.
    resource_strength
        From 0, where each capacity is the largest single demand, to 1, where nothing has to wait.
    """
    size = whole_number(activities, "activities", 0, limits.ACTIVITIES + 1)
    width = whole_number(resources, "resources", 0, limits.RESOURCES + 1)
    complexity = real_number(network_complexity, "network_complexity", 0, 100)
    factor = real_number(resource_factor, "resource_factor", 0, 1)
    strength = real_number(resource_strength, "resource_strength", 0, 1)
    longest = whole_number(max_duration, "max_duration", 1)
    heaviest = whole_number(max_demand, "max_demand", 1)
    # Only random() is promised to give the same numbers in every version of Python.
    random = Random(whole_number(seed, "seed", 0, 2**64))

    durations = [1 + int(random.random() * longest) for _ in range(size)]
    demands = _demands(random, size, width, factor, heaviest)
    unlimited = Project(
        durations, demands, [limits.VALUE - 1] * width, _arcs(random, size, complexity)
    )
    capacities, data = [], data_of(unlimited)
    for k in range(width):
        least = int(demands[:, k].max(initial=0))
        peak = int(resource_use(data, data.earliest.starts, k)[1].max())
        capacities.append(min(least + round(strength * (peak - least)), limits.VALUE - 1))
    return unlimited.replace(capacities=capacities)


def _demands(random: Random, size: int, width: int, factor: float, heaviest: int) -> Integers:
    demands = np.zeros((size, width), dtype=np.int64)
    if not (width and factor):
        return demands
    # One resource for sure, and each other with the chance that makes the mean come out.
    chance = (factor * width - 1) / max(1, width - 1)
    for j in range(size):
        sure = int(random.random() * width)
        for k in range(width):
            if k == sure or random.random() < chance:
                demands[j, k] = 1 + int(random.random() * heaviest)
    return demands


def _arcs(random: Random, size: int, complexity: float) -> list[tuple[int, int]]:
    """Each activity draws its predecessors, none preceding another, from those just before it."""
    window = max(4, int(size**0.75), int(8 * complexity))
    sources = max(2, window // 6)
    arcs: list[tuple[int, int]] = []
    ancestors = [0] * size  # bit d of ancestors[j]: activity j - d precedes j
    for j in range(sources, size):
        owed = complexity * size * (j + 1 - sources) / (size - sources) - len(arcs)
        wanted = round(owed + (2 * random.random() - 1) * min(1, complexity) * (j + 1 < size))
        chosen = 0
        for _ in range(4 * min(wanted, int(2 * complexity) + 1)):
            back = 1 + int(random.random() * min(window, j))
            lineage = (ancestors[j - back] | 1) << back
            if chosen.bit_count() < wanted and not (ancestors[j] >> back & 1 or lineage & chosen):
                arcs.append((j - back, j))
                chosen |= 1 << back
                ancestors[j] |= lineage & ((2 << window) - 1)
    return arcs
