# One schedule of the population, and what is noted about it.
from libc.stdint cimport int64_t, uint8_t, uint64_t
from libc.string cimport memset

from ..base.common cimport Schedule, tick_t
from ..base.rng cimport scramble
from ..network.choices cimport lateness_of
from ..network.network cimport Card, Graph
from .settings cimport Operator

cdef enum:
    CELLS = 64  # of time, in a member's work curve

cdef struct Member:
    Schedule schedule
    bint is_sorted     # by start; a twin is not, until it is admitted
    double ease        # see `ease_of` and `punctuality_of`; 0 where neither is used
    int64_t birth      # counts up through the run
    Operator origin
    uint64_t fingerprint
    bint admitted      # it has been in a pool, so `sketch` and `work` are filled
    bint spaced        # it is beyond the radius of every other spaced member
    uint8_t* sketch    # for distances: the starts, scaled to a byte each, and then any modes
    float* work        # the bulk carried out before each cell

# How all members are charted.
cdef struct Scales:
    const Graph* graph
    float* bulk        # per activity: its duration times its strain; with modes, by its price
    int sketch_width
    int sketch_shift
    int cell_shift
    int mode_step      # the distance between neighbouring modes


# By infeasibility, then the shorter first; ties to the one with more ease, then to the younger.
# Among the late, ease comes before length.
cdef inline bint outranks(const Member* a, const Member* b) noexcept nogil:
    if a.schedule.infeasibility != b.schedule.infeasibility:
        return a.schedule.infeasibility < b.schedule.infeasibility
    if a.schedule.infeasibility and a.ease != b.ease:
        return a.ease > b.ease
    if a.schedule.makespan != b.schedule.makespan:
        return a.schedule.makespan < b.schedule.makespan
    if a.ease != b.ease:
        return a.ease > b.ease
    return a.birth > b.birth


cdef inline uint64_t fingerprint(const Schedule* schedule, int size) noexcept nogil:
    cdef uint64_t bits = 0
    cdef int j
    for j in range(size):
        bits = (bits + <uint64_t>schedule.start[j] + 1) * 0x9E3779B97F4A7C15ULL
        bits ^= bits >> 32
    return scramble(bits)


# How much slack the work of a turned schedule has; past `ample`, more adds little. Where a
# calendar gives many members one makespan, it tells which are nearer to the next jump down.
cdef inline double ease_of(const Scales* scales, const Schedule* schedule,
                           double ample) noexcept nogil:
    cdef const Card* cards = scales.graph.views[schedule.direction].cards
    cdef double ease = 0, slack
    cdef int j
    for j in range(scales.graph.size):
        slack = max(0, schedule.start[j] - cards[j].head)
        ease += scales.bulk[j] * slack / (slack + ample)
    return ease


# Minus the sum of the lateness.
cdef inline double punctuality_of(const Graph* graph, const Schedule* schedule) noexcept nogil:
    cdef double total = 0
    cdef int i
    for i in range(graph.pressed_count):
        total -= max(0, lateness_of(graph, schedule, graph.pressed[i]))
    return total


cdef inline void draw_sketch(const Scales* scales, Member* member) noexcept nogil:
    cdef const tick_t* start = member.schedule.start
    cdef uint8_t* sketch = member.sketch
    cdef int shift = scales.sketch_shift, size = scales.graph.size, j
    if member.schedule.makespan >> shift <= 255:
        for j in range(size):
            sketch[j] = <uint8_t>(start[j] >> shift)
    else:
        for j in range(size):
            sketch[j] = <uint8_t>min(255, start[j] >> shift)
    for j in range(scales.graph.mode_slots):
        sketch[size + j] = <uint8_t>(
            (member.schedule.mode[j] - scales.graph.choices.begin[j]) * scales.mode_step
        )


# Each activity's work counts at its midpoint, which is exact enough to choose an interval.
cdef inline void chart_work(const Scales* scales, Member* member) noexcept nogil:
    cdef const tick_t* start = member.schedule.start
    cdef const tick_t* duration = member.schedule.duration
    cdef const float* bulk = scales.bulk
    cdef float* work = member.work
    cdef int shift = scales.cell_shift + 1, size = scales.graph.size, j, cell
    cdef float done = 0
    memset(work, 0, (CELLS + 1) * sizeof(float))
    for j in range(size):
        work[min(<tick_t>CELLS, (2 * start[j] + duration[j]) >> shift)] += bulk[j]
    for cell in range(CELLS + 1):
        work[cell], done = done, done + work[cell]


cdef inline float work_before(const Scales* scales, const Member* member,
                              tick_t time) noexcept nogil:
    return member.work[min(<tick_t>CELLS, time >> scales.cell_shift)]
