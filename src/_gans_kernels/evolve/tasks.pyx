"""The tasks of the search: one new member, a litter of children, or one walk."""

from ..base.common cimport NEVER, Schedule, copy_schedule, is_ahead, swap_schedules
from ..base.rng cimport below, random_bits, uniform
from ..decode.fbi cimport LITTER
from ..network.choices cimport load_modes
from ..network.network cimport has_modes
from ..operators.blocks cimport EMPTY, MOVED, Move
from ..operators.crossovers cimport cross_interval
from ..operators.modes cimport change_mode, draw_modes, repair_budgets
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
    choose_modes(worker, NULL, worker.settings.mode_blur)
    worker.decoder.lists.draw(child, worker.settings.noise, &worker.rng)
    if worker.record == NEVER:
        worker.decoder.first_schedule(child)
    elif worker.graph.size <= LARGEST_FOR_PARALLEL:
        worker.decoder.parallel(child)
    else:
        worker.decode(child, worker.settings.look_share > 0)
    worker.bill(SAMPLING, 1)
    worker.justify(1)


cdef void adopt(Worker worker, const tick_t* starts, const int64_t* modes) noexcept nogil:
    """Takes a feasible schedule as it is, and justifies it."""
    load_modes(worker.graph, worker.child, modes)
    worker.decoder.lists.adopt(worker.child, starts)
    worker.justify(1)


cdef void follow(Worker worker, const tick_t* hint, const int64_t* modes) noexcept nogil:
    """Decodes the activities in the order of some times, and justifies them."""
    choose_modes(worker, modes, 0)
    worker.decoder.lists.adopt(worker.child, hint)
    worker.decoder.lists.make_topological(worker.child)
    worker.decoder.serial_as_chosen(worker.child, NEVER)
    worker.bill(SAMPLING, 1)
    worker.justify(1)


cdef inline void choose_modes(Worker worker, const int64_t* wishes, double blur) noexcept nogil:
    if not has_modes(worker.graph):
        return
    blur *= 0.25 + 1.5 * uniform(&worker.rng)
    draw_modes(worker.graph, worker.child, worker.loads.price, blur, &worker.rng)
    if wishes != NULL:
        load_modes(worker.graph, worker.child, wishes)
    repair_budgets(worker.graph, worker.child, worker.loads.price, -1, &worker.rng)


include "breeding.pxi"
include "walking.pxi"
