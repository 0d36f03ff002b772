cimport cython
from libc.stdint cimport uint8_t

from ..base.common cimport Schedule, index_t, tick_t
from ..base.memory cimport Memory
from ..base.rng cimport Rng
from ..decode.lists cimport ActivityLists
from ..network.network cimport Graph
from .genes cimport Gene, Loads


# The parents share a direction, and their lists are sorted by start. A crossover writes the child's
# activity list, modes and direction, and the caller decodes it.
@cython.final
cdef class Crossovers:
    cdef Memory memory
    cdef ActivityLists lists
    cdef const Graph* graph
    cdef const Schedule* parents[2]
    cdef Gene* genes[2]
    cdef int gene_counts[2]
    cdef index_t* scratch
    cdef uint8_t* marked
    cdef int span_begin, span_end

    # Call it before `cross_a` or `cross_b`. It returns the number of dense genes in the two
    # parents.
    cdef int pair(self, const Schedule* first, const Schedule* second, const Loads* loads,
                  double threshold) noexcept nogil
    cdef void cross_a(self, Schedule* child) noexcept nogil
    # Sets the span of the child's list to repack. If `mirrored`, the child runs the other way.
    cdef void cross_b(self, Schedule* child, bint mirrored, Rng* rng) noexcept nogil

    cdef bint _is_untouched(self, int side, const Gene* gene) noexcept nogil
    cdef int _append(self, Schedule* child, int size, const Schedule* parent, int begin,
                     int end) noexcept nogil


# The window crossover, like the peak crossover of Valls, Ballestín and Quintanilla (2008): the
# host's activities before `since`, the donor's before `until`, and then the rest of the host's.
cdef void cross_window(Schedule* child, const Schedule* donor, const Schedule* host, tick_t since,
                       tick_t until, const Graph* graph) noexcept nogil
# The same window, taken by finishes. It gives the child a guess at its starts, and the host's list.
cdef void cross_finishes(Schedule* child, const Schedule* donor, const Schedule* host, tick_t since,
                         tick_t until, const Graph* graph) noexcept nogil
