"""Chooses the members that breed, and those that a walk starts from."""

from ..base.rng cimport uniform
from .pools cimport Pools


def choose_parents(Pools pools not None, int count, double probability):
    """The paper's parent set: each member by chance, best first, then the best of the rest."""
    cdef Pool* pool
    cdef int direction, i, wanted, passed
    for direction in range(2):
        pool = &pools.pools[direction]
        wanted, passed, pool.parent_count = min(count, pool.size), 0, 0
        for i in range(pool.size):
            if pool.parent_count < wanted and uniform(&pools.rng) < probability:
                pool.parents[pool.parent_count] = pool.ranked[i]
                pool.parent_count += 1
            else:
                pool.fresh[passed] = pool.ranked[i]
                passed += 1
        for i in range(wanted - pool.parent_count):
            pool.parents[pool.parent_count + i] = pool.fresh[i]
        pool.parent_count = wanted


cdef const Member* draw_member(const Pool* pool, double probability, Rng* rng) noexcept nogil:
    cdef int at = 0
    while uniform(rng) >= probability:
        at = (at + 1) % pool.size
    return pool.ranked[at]
