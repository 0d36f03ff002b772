from ..base.common cimport Schedule, tick_t
from .decoder cimport Decoder

cdef enum:
    LITTER = 48  # the most schedules that are justified together

# All take a schedule as a decoder left it, and never make it worse. They stop by different rules.

# Rounds of a backward and a forward pass, until a round gains nothing. The result runs forward.
cdef void fbi_rounds(Decoder decoder, Schedule* schedule, Schedule* spare,
                     int rounds) noexcept nogil

# For several schedules of one direction.
# Single passes in alternate directions, until one gains nothing: at most `passes`, or more while
# the schedule beats `record`. That leaves two schedules of the same length, justified opposite
# ways. Each is returned turned, ready to breed from, or with the makespan NEVER if it was not made.
# Only the twins' lists are left unsorted: most never breed.
cdef void fbi_alternating(Decoder decoder, Schedule** schedules, Schedule** twins, int count,
                          int passes, tick_t record) noexcept nogil

# The same for a capacity that varies. Makespans then fall in jumps, from one opening in the
# calendar to the next, and a backward pass from the makespan gains nothing. So this one is anchored
# a tick sooner. If it fits, that is a gain. If not, `twin` is that infeasible draft: its makespan,
# no less than the schedule's, says how much is missing, and gives the search a slope.
cdef void fbi_anchored(Decoder decoder, Schedule* schedule, Schedule* twin) noexcept nogil
