# Forward-backward improvement (FBI), also known as double justification: see Li and Willis (1992),
# and Valls, Ballestín and Quintanilla (2005). It takes schedules as a decoder left them, and never
# makes one worse.
from ..base.common cimport Cost, Schedule, tick_t
from .decoder cimport Decoder

cdef enum:
    OFFSPRING_BATCH = 48  # the most schedules that are improved together
    MOST_ROUNDS = 100  # far more than FBI needs; it keeps the cost independent of the times

# Repeats a backward and a forward pass until a round gains nothing. The result runs forward.
cdef void fbi_rounds(Decoder decoder, Schedule* schedule, Schedule* spare,
                     int rounds) noexcept nogil

# The genetic algorithm uses one of three variants, on schedules of one direction. Each schedule is
# returned with its activity list sorted by start. It may get a counterpart, which is the same
# solution justified the other way. Few of those become parents, so their lists stay unsorted.
ctypedef void (*FbiVariant)(Decoder decoder, Schedule** schedules, Schedule** counterparts,
                            int count, int rounds, const Cost* incumbent,
                            tick_t gate) noexcept nogil

# "rounds" is `fbi_rounds`, and makes no counterparts. It begins no round on a schedule whose
# objective is over the `gate`.
#
# "alternating" makes single passes in alternate directions until one gains nothing, and goes on
# past `rounds` while the schedule beats the incumbent. Both results are returned mirrored in time,
# so that their children are decoded from the other end.
#
# "anchored" is the same for capacities that vary. Makespans then fall in jumps, from one opening to
# the next, so a backward pass from the makespan gains nothing. Here it starts a tick sooner.
# If that does not fit, the counterpart is a draft: a backward schedule that begins before time 0.
# Its length says how much is missing, which lets the search tell equal makespans apart.
cdef FbiVariant fbi_variant(str name) except NULL
