cimport cython
from libc.stdint cimport int64_t

from ..base.common cimport amount_t, index_t, tick_t
from ..base.memory cimport Memory
from ..network.network cimport Network


# What the building blocks need of a project beside its network, which must have all its modes.
# Times here are the project's. Nothing changes after it is made, so threads can share it.
@cython.final
cdef class ProjectTables:
    cdef Network network
    cdef Memory memory
    cdef int size, budget_count
    cdef tick_t origin, unit  # the project's time is origin + unit * the network's
    cdef tick_t horizon       # a schedule that ends later uses a capacity that has ended
    cdef bint can_violate     # some schedule may be late, overspent or without capacity
    # The links, with those into pinned activities, which the network leaves out. Those from j are
    # in range(link_begin[j], link_begin[j + 1]).
    cdef index_t* link_begin
    cdef index_t* before
    cdef index_t* after
    cdef index_t* predecessor_count
    cdef index_t* pinned
    cdef int pinned_count
    cdef tick_t* pin  # per activity; -1 if it has none, or has a choice of modes
    # The next four have a row for each mode: those of j are in range(begin[j], begin[j + 1]).
    cdef index_t* begin
    cdef tick_t* duration
    cdef tick_t* latest_finish
    cdef amount_t* shortage  # positive for a mode that never finds enough capacity
    cdef amount_t* cost      # [mode, budget]
    cdef amount_t* budget
    cdef tick_t* due_date  # per activity, as is the next; NULL where the objective is the makespan
    cdef int64_t* weight

    # The objective and the violation of a schedule. `modes` is NULL where there is no choice.
    cdef (tick_t, tick_t) assess(self, const tick_t* starts, const int64_t* modes) noexcept nogil
