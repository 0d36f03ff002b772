from .common cimport Schedule, tick_t
from .decoder cimport Decoder

# Both take a schedule as a decoder left it, and never make it longer.

# Rounds of a backward and a forward pass, until a round gains nothing. The result runs forward.
cdef void justify_in_rounds(Decoder decoder, Schedule* schedule, Schedule* spare,
                            int rounds) noexcept nogil

# Single passes in alternate directions, until one gains nothing: at most `passes`, or more while
# the schedule beats `record`. That leaves two schedules of the same length, justified opposite
# ways. Each is returned turned, ready to breed from, or with the makespan NEVER if it was not made.
cdef void justify_by_turns(Decoder decoder, Schedule* schedule, Schedule* twin,
                           int passes, tick_t record) noexcept nogil

# Only a forward pass says how long a backward draft really is where the capacity varies.
cdef bint is_draft(Decoder decoder, const Schedule* schedule) noexcept nogil
