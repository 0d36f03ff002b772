from ..base.rng cimport Rng
from .member cimport Member
from .pools cimport Pool

# Goes down the ranking, stopping at each member with this probability.
cdef const Member* draw_member(const Pool* pool, double probability, Rng* rng) noexcept nogil
