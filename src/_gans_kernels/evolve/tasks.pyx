"""The tasks of the search: one new member, a litter of children, or one walk."""

from ..base.common cimport NEVER, Schedule, copy_schedule, swap_schedules
from ..base.rng cimport below, random_bits, uniform
from ..decode.fbi cimport LITTER
from ..operators.blocks cimport EMPTY, MOVED, Move
from ..operators.crossovers cimport cross_window
from .member cimport Member, Scales, work_before
from .parents cimport draw_member
from .settings cimport (
    CROSSOVER_A, CROSSOVER_B, MUTATION, NEIGHBOURHOOD_A, NEIGHBOURHOOD_B, SAMPLING,
    WINDOW_CROSSOVER, Operator, Settings,
)
from .worker cimport MAX_TABU

cdef enum:
    LARGEST_FOR_PARALLEL = 2000  # the parallel scheme is quadratic in wide networks


cdef void sample(Worker worker, int direction) noexcept nogil:
    """Draws a list, decodes it, and justifies it. A run's first schedule is made come what may."""
    cdef Schedule* child = worker.child
    child.direction, child.anchor = direction, worker.record
    worker.decoder.lists.draw(child, worker.settings.noise, &worker.rng)
    if worker.record == NEVER:
        worker.decoder.first_schedule(child)
    elif worker.plan.size <= LARGEST_FOR_PARALLEL:
        worker.decoder.parallel(child)
    else:
        worker.decode(child, NEVER, worker.settings.look_share > 0)
    worker.bill(SAMPLING, 1)
    worker.justify(1)


cdef void adopt(Worker worker, const tick_t* starts) noexcept nogil:
    """Takes a feasible schedule as it is, and justifies it."""
    worker.decoder.lists.adopt(worker.child, starts)
    worker.justify(1)


cdef void follow(Worker worker, const tick_t* hint) noexcept nogil:
    """Decodes the activities in the order of some times, and justifies them."""
    worker.decoder.lists.adopt(worker.child, hint)
    worker.decoder.lists.make_topological(worker.child)
    worker.decoder.serial(worker.child, NEVER)
    worker.bill(SAMPLING, 1)
    worker.justify(1)


include "breeding.pxi"
include "walking.pxi"
