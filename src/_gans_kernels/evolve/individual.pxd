# An individual: a schedule, with what selection and crossover need to know about it.
from libc.stdint cimport int64_t, uint64_t, uint8_t
from libc.string cimport memset

from ..base.common cimport Cost, Schedule, better, tick_t
from ..base.rng cimport scramble
from ..network.network cimport ActivityData, Graph
from .settings cimport Operator

cdef enum:
    TIME_BUCKETS = 64  # in an individual's cumulative work

cdef struct Individual:
    Schedule schedule
    bint is_sorted     # its list is sorted by start; a counterpart's is not until it survives
    Cost cost  # the schedule's; where there are drafts, `weighted_slack` is its tiebreak
    int64_t birth      # a serial number, which grows through the run
    Operator origin
    uint64_t start_hash
    bint admitted      # it has survived once, so `quantised_starts` and `work` are filled
    bint is_distant        # it is beyond the radius of every other distant individual
    uint8_t* quantised_starts  # the starts, scaled to a byte each, and then any modes
    float* work        # the cumulative work content before each time bucket

# The scales that all individuals share.
cdef struct Scaling:
    const Graph* graph
    float* work_content        # per activity, its duration times its weighted demands
    int row_bytes
    int quantised_shift
    int bucket_shift
    int mode_step      # the distance between neighbouring modes


# Of two with equal costs the younger ranks first, so that the population drifts across plateaus.
cdef inline bint outranks(const Individual* a, const Individual* b) noexcept nogil:
    return not better(&b.cost, &a.cost) if a.birth > b.birth else better(&a.cost, &b.cost)


cdef inline uint64_t start_hash(const Schedule* schedule, int size) noexcept nogil:
    cdef uint64_t bits = 0
    cdef int j
    for j in range(size):
        bits = (bits + <uint64_t>schedule.start[j] + 1) * 0x9E3779B97F4A7C15ULL
        bits ^= bits >> 32
    return scramble(bits)


# The slack of a mirrored schedule, weighted by work content; past `ample`, more adds little. Where
# varying capacities give many individuals one makespan, it shows which are nearest to a shorter
# one.
cdef inline double weighted_slack(const Scaling* scaling, const Schedule* schedule,
                                  double ample) noexcept nogil:
    cdef const ActivityData* activities = scaling.graph.views[schedule.direction].activities
    cdef double tiebreak = 0, slack
    cdef int j
    for j in range(scaling.graph.size):
        slack = max(0, schedule.start[j] - activities[j].head)
        tiebreak += scaling.work_content[j] * slack / (slack + ample)
    return tiebreak


cdef inline void quantise_starts(const Scaling* scaling, Individual* individual) noexcept nogil:
    cdef const tick_t* start = individual.schedule.start
    cdef uint8_t* quantised_starts = individual.quantised_starts
    cdef int shift = scaling.quantised_shift, size = scaling.graph.size, j
    if individual.schedule.makespan >> shift <= 255:
        for j in range(size):
            quantised_starts[j] = <uint8_t>(start[j] >> shift)
    else:
        for j in range(size):
            quantised_starts[j] = <uint8_t>min(255, start[j] >> shift)
    for j in range(scaling.graph.mode_slots):
        quantised_starts[size + j] = <uint8_t>(
            (individual.schedule.mode[j] - scaling.graph.modes.begin[j]) * scaling.mode_step
        )


# Each activity's work counts at its midpoint, which is exact enough to choose a window.
cdef inline void accumulate_work(const Scaling* scaling, Individual* individual) noexcept nogil:
    cdef const tick_t* start = individual.schedule.start
    cdef const tick_t* duration = individual.schedule.duration
    cdef const float* work_content = scaling.work_content
    cdef float* work = individual.work
    cdef int shift = scaling.bucket_shift + 1, size = scaling.graph.size, j, cell
    cdef float done = 0
    memset(work, 0, (TIME_BUCKETS + 1) * sizeof(float))
    for j in range(size):
        work[min(<tick_t>TIME_BUCKETS, (2 * start[j] + duration[j]) >> shift)] += work_content[j]
    for cell in range(TIME_BUCKETS + 1):
        work[cell], done = done, done + work[cell]


cdef inline float work_before(const Scaling* scaling, const Individual* individual,
                              tick_t time) noexcept nogil:
    return individual.work[min(<tick_t>TIME_BUCKETS, time >> scaling.bucket_shift)]
