"""Selects the parents, and the individuals that a tabu search starts from."""

from ..base.rng cimport uniform
from .populations cimport Populations


def choose_parents(Populations populations not None, int count, double probability):
    """The paper's parent set: each individual by chance, best first, then the best of the rest."""
    cdef Population* population
    cdef int direction, i, wanted, passed
    for direction in range(2):
        population = &populations.by_direction[direction]
        wanted, passed, population.parent_count = min(count, population.size), 0, 0
        for i in range(population.size):
            if population.parent_count < wanted and uniform(&populations.rng) < probability:
                population.parents[population.parent_count] = population.ranked[i]
                population.parent_count += 1
            else:
                population.entrants[passed] = population.ranked[i]
                passed += 1
        for i in range(wanted - population.parent_count):
            population.parents[population.parent_count + i] = population.entrants[i]
        population.parent_count = wanted


cdef const Individual* draw_individual(const Population* population, double probability,
                                       Rng* rng) noexcept nogil:
    cdef int at = 0
    while uniform(rng) >= probability:
        at = (at + 1) % population.size
    return population.ranked[at]
