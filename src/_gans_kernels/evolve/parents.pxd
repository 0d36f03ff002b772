from ..base.rng cimport Rng
from .individual cimport Individual
from .populations cimport Population

# Goes down the ranking, stopping at each individual with this probability.
cdef const Individual* draw_individual(const Population* population, double probability,
                                       Rng* rng) noexcept nogil
