# The spare capacity that a pass has left, and the table of functions that work on it.
#
# There are two profiles with identical results, slots and breakpoints, and each is compiled for
# AVX2 and for the machine's baseline vectors. Each such path compiles schemes.pxi around its own
# `earliest_fit` and `book`, so that they are inlined in the loops.
from libc.stdint cimport int64_t, uint32_t

from ..base.common cimport Schedule, index_t, tick_t
from ..base.rng cimport Rng
from ..base.timer cimport StopCheck
from ..network.network cimport ActivityData, Graph, View

cdef enum:
    MAX_LANES = 4  # the most lists that are decoded at once

cdef struct Profile:
    const Graph* graph
    const View* view
    uint32_t* slots        # [word, tick]
    void* breakpoints      # see breakpoints.pxi
    tick_t dirty           # the last pass wrote capacity steps up to this time
    tick_t length          # the greatest start + tail so far: the makespan, once all are placed

    # Per activity. `finish` has one more entry, always 0, and the anchor before its first. The
    # look-ahead scheme sets it to NEVER until an activity is placed. See also `View.due_limits`.
    tick_t* finish
    tick_t* fit_bound        # a lower bound on the earliest fit
    index_t* waiting       # predecessors not yet placed
    index_t* rank
    index_t* eligible
    index_t* fitting

# How far the look-ahead scheme lets an activity jump the list.
cdef struct LookAheadParams:
    tick_t step_cost    # sixteenths of a tick that a jump must gain for each place
    const tick_t* credit  # sixteenths credited to each activity, for its load

# How freely a pass changes modes.
cdef struct ModeChanges:
    double faster_share[2]      # of the activities, that try a faster mode: outside FBI, and in it
    const double* price  # per row
    Rng* rng
    int64_t* allowance   # counts placements
    bint tries_cheaper         # true in FBI, as it needs the old starts

# The schemes place the list from `begin` to `end`. They stop early and return False if the makespan
# must pass `cutoff`, or if the time runs out.
cdef struct Path:
    int (*allocate)(Profile* profile, object memory) except -1
    void (*clear)(Profile* profile, int direction, tick_t anchor) noexcept nogil
    tick_t (*earliest_fit)(const Profile* profile, const ActivityData* data,
                           tick_t ready) noexcept nogil
    void (*book)(const Profile* profile, const ActivityData* data, tick_t start) noexcept nogil
    bint (*serial_sgs)(Profile* profile, Schedule* schedule, int begin, int end,
                       tick_t cutoff) noexcept nogil
    bint (*serial_with_mode_changes)(Profile* profile, Schedule* schedule, int begin, int end,
                                     tick_t cutoff, ModeChanges* mode_changes) noexcept nogil
    # This decodes lists of one direction, each on its own profile, while any is within the cutoff.
    bint (*look_ahead)(Profile* profiles, Schedule** schedules, int count, int begin, int end,
                       tick_t cutoff, const LookAheadParams* params) noexcept nogil
    bint (*parallel_sgs)(Profile* profile, Schedule* schedule, int begin, int end,
                         const double* load, Rng* rng, StopCheck* stop_check) noexcept nogil
    # This decodes two or more whole lists of one direction, and never stops early. It is NULL where
    # it would gain nothing.
    void (*serial_interleaved)(Profile* profiles, Schedule** schedules, int count) noexcept nogil
