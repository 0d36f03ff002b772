cimport cython

from ..base.common cimport Schedule, index_t, tick_t
from ..base.memory cimport Memory
from ..base.ranking cimport Ranked
from ..base.rng cimport Rng
from ..decode.lists cimport ActivityLists
from ..network.network cimport Graph


# Operators for total weighted tardiness. A project is an activity with a due date, together with
# those that count towards it in `Graph.project_of`.
@cython.final
cdef class Projects:
    cdef Memory memory
    cdef ActivityLists lists
    cdef const Graph* graph
    cdef Ranked* projects  # each by the activity with its due date
    cdef double* work   # per activity with a due date, as are the next two
    cdef tick_t* span   # the length of the project's critical path
    cdef double* offset

    # Draws a forward activity list that takes the projects in turn, with some overlap.
    cdef void draw(self, Schedule* schedule, const float* work_content, Rng* rng) noexcept nogil
    # The next two change the starts of a forward schedule, which then only suggest an order.
    cdef void shift_one(self, Schedule* schedule, Rng* rng) noexcept nogil
    cdef void swap_two(self, Schedule* schedule, Rng* rng) noexcept nogil

    cdef void _shift(self, Schedule* schedule, index_t project, tick_t shift) noexcept nogil
