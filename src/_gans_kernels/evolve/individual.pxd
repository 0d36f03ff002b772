# One schedule of the population, and what is noted about it.
from libc.stdint cimport int64_t, uint64_t, uint8_t
from libc.string cimport memset

from ..base.common cimport Schedule, tick_t
from ..base.rng cimport scramble
from ..network.modes cimport lateness_of
from ..network.network cimport ActivityData, Graph
from .settings cimport Operator

cdef enum:
    TIME_BUCKETS = 64  # of time, in a member's work curve

cdef struct Individual:
    Schedule schedule
    bint is_sorted     # by start; a twin is not, until it is admitted
    double tiebreak        # see `weighted_slack` and `punctuality_of`; 0 where neither is used
    int64_t birth      # counts up through the run
    Operator origin
    uint64_t start_hash
    bint admitted      # it has been in a pool, so `quantised_starts` and `work` are filled
    bint is_distant        # it is beyond the radius of every other spaced member
    uint8_t* quantised_starts    # for distances: the starts, scaled to a byte each, and then any modes
    float* work        # the bulk carried out before each cell

# How all members are charted.
cdef struct Scaling:
    const Graph* graph
    float* work_content        # per activity: its duration times its strain; with modes, by its price
    int quantised_width
    int quantised_shift
    int bucket_shift
    int mode_step      # the distance between neighbouring modes


# By infeasibility, then the shorter first; ties to the one with more ease, then to the younger.
# Among the late, ease comes before length.
cdef inline bint outranks(const Individual* a, const Individual* b) noexcept nogil:
    if a.schedule.infeasibility != b.schedule.infeasibility:
        return a.schedule.infeasibility < b.schedule.infeasibility
    if a.schedule.infeasibility and a.tiebreak != b.tiebreak:
        return a.tiebreak > b.tiebreak
    if a.schedule.makespan != b.schedule.makespan:
        return a.schedule.makespan < b.schedule.makespan
    if a.tiebreak != b.tiebreak:
        return a.tiebreak > b.tiebreak
    return a.birth > b.birth


cdef inline uint64_t start_hash(const Schedule* schedule, int size) noexcept nogil:
    cdef uint64_t bits = 0
    cdef int j
    for j in range(size):
        bits = (bits + <uint64_t>schedule.start[j] + 1) * 0x9E3779B97F4A7C15ULL
        bits ^= bits >> 32
    return scramble(bits)


# How much slack the work of a turned schedule has; past `ample`, more adds little. Where a
# calendar gives many members one makespan, it tells which are nearer to the next jump down.
cdef inline double weighted_slack(const Scaling* scaling, const Schedule* schedule,
                                  double ample) noexcept nogil:
    cdef const ActivityData* activities = scaling.graph.views[schedule.direction].activities
    cdef double tiebreak = 0, slack
    cdef int j
    for j in range(scaling.graph.size):
        slack = max(0, schedule.start[j] - activities[j].head)
        tiebreak += scaling.work_content[j] * slack / (slack + ample)
    return tiebreak


# Minus the sum of the lateness.
cdef inline double punctuality_of(const Graph* graph, const Schedule* schedule) noexcept nogil:
    cdef double total = 0
    cdef int i
    for i in range(graph.deadline_count):
        total -= max(0, lateness_of(graph, schedule, graph.with_deadline[i]))
    return total


cdef inline void quantise_starts(const Scaling* scaling, Individual* member) noexcept nogil:
    cdef const tick_t* start = member.schedule.start
    cdef uint8_t* quantised_starts = member.quantised_starts
    cdef int shift = scaling.quantised_shift, size = scaling.graph.size, j
    if member.schedule.makespan >> shift <= 255:
        for j in range(size):
            quantised_starts[j] = <uint8_t>(start[j] >> shift)
    else:
        for j in range(size):
            quantised_starts[j] = <uint8_t>min(255, start[j] >> shift)
    for j in range(scaling.graph.mode_slots):
        quantised_starts[size + j] = <uint8_t>(
            (member.schedule.mode[j] - scaling.graph.modes.begin[j]) * scaling.mode_step
        )


# Each activity's work counts at its midpoint, which is exact enough to choose an interval.
cdef inline void accumulate_work(const Scaling* scaling, Individual* member) noexcept nogil:
    cdef const tick_t* start = member.schedule.start
    cdef const tick_t* duration = member.schedule.duration
    cdef const float* work_content = scaling.work_content
    cdef float* work = member.work
    cdef int shift = scaling.bucket_shift + 1, size = scaling.graph.size, j, cell
    cdef float done = 0
    memset(work, 0, (TIME_BUCKETS + 1) * sizeof(float))
    for j in range(size):
        work[min(<tick_t>TIME_BUCKETS, (2 * start[j] + duration[j]) >> shift)] += work_content[j]
    for cell in range(TIME_BUCKETS + 1):
        work[cell], done = done, done + work[cell]


cdef inline float work_before(const Scaling* scaling, const Individual* member,
                              tick_t time) noexcept nogil:
    return member.work[min(<tick_t>TIME_BUCKETS, time >> scaling.bucket_shift)]
