cimport cython
from libc.stdint cimport int64_t, uint64_t, uint8_t

from ..base.common cimport amount_t, index_t, tick_t

# When a link lets its successor start; one with a negative `delay` does not hold up the start.
# gans_core/risk/link_rules.py explains these and the next.
cdef enum:
    AFTER_FINISH  # `delay` after the predecessor's finish
    AFTER_START   # `delay` after its start
    ANTICIPATED   # `delay` after its start, or at its finish if that comes first

# What a link holds the successor's finish back to.
cdef enum:
    NO_HOLD
    HOLDS_FINISH  # `lag` after the predecessor's end that the link names
    HOLDS_WORK    # the same, plus the successor's own duration

# The fields of these four are those of the NumPy records in gans_core/risk.
cdef packed struct Link:
    double delay
    double lag
    index_t before, after
    uint8_t rule, hold

# Resources are packed several to a word, each with a guard bit that an overload clears.
cdef packed struct Demand:
    uint64_t amounts
    uint64_t guards  # of the resources that it needs
    int64_t word

cdef packed struct Step:
    double time
    int64_t change  # of the word's packed capacities
    int64_t word

cdef packed struct DueDate:
    double time
    double weight
    int64_t activity


# A project as the simulator reads it. Nothing changes after it is made, so threads can share it.
@cython.final
cdef class SimulationTables:
    cdef list arrays  # which own the memory of the pointers
    cdef int size, words, resources, link_count, due_count, pinned_count
    cdef bint is_plain    # every link is finish-to-start with no lag, and there are no releases
    cdef bint looks_ahead  # some capacity falls, or is taken by a pin
    cdef double end_weight  # of the makespan, in the objective
    cdef const double* planned  # per activity, the likeliest duration
    cdef const double* release
    cdef const uint8_t* is_pinned
    cdef const index_t* predecessor_count
    cdef const index_t* hold_count  # per activity, 1 for its work and 1 for each link that holds it
    # The links out of j are in range(out_begin[j], out_begin[j + 1]). `into` lists those into it.
    cdef const Link* links
    cdef const index_t* out_begin
    cdef const index_t* successor
    cdef const index_t* in_begin
    cdef const index_t* into
    # Every activity has at least one demand, which may be empty.
    cdef const index_t* demand_begin
    cdef const Demand* demands
    cdef const uint64_t* first_room  # per word, the capacities at time 0 with the guard bits
    cdef uint64_t first_guards       # those of the first word
    cdef const Step* steps           # in order of time; the last is at infinity
    cdef const DueDate* due_dates
    # For looking ahead: the times at which resource k falls are in range(fall_begin[k],
    # fall_begin[k + 1]), each with the capacity that the pins then leave.
    cdef const index_t* fall_begin
    cdef const tick_t* fall_time
    cdef const amount_t* fall_level
    cdef const amount_t* amounts  # [activity, resource]

    cdef const void* _keep(self, array, size_t item_size) except NULL
