# The state of the exact search.
#
# Variable x has two views: 2x is x, and 2x + 1 is -x. A literal says that a view is at least some
# value, so one array of lower bounds is all that is known. It is packed as value * ONE + view:
# those of one view then compare as numbers, and an arc leads from one to the next by an addition.
from libc.stdint cimport int64_t, uint64_t, uint8_t

from ..base.common cimport amount_t, tick_t
from ..base.timer cimport StopCheck
from ..network.network cimport Graph

ctypedef int64_t Literal

cdef enum:
    VIEW_BITS = 19
    ONE = 1 << 19
    TRUE = 0  # variable 0 is always 0

# The variables that every model begins with.
cdef enum:
    MAKESPAN = 1          # the makespan
    FIRST_START = 2  # then the start of each activity

cdef enum Cause:
    DECISION
    ARC     # the literal plus `x`, under the condition `y`
    BOTH    # the literals `x` and `y`
    CLAUSE  # the one at `at`
    TIMETABLE    # part `at` finds too little of resource `y` at time `x`
    BUDGET  # number `at`
    CYCLE   # of arcs, through change `at`
    FORBIDDEN_SET  # the one in `State.forbidden_sets`, which cannot be resolved

# Stored small, and spelt out only in a conflict.
cdef struct Reason:
    Cause cause
    int at
    int64_t x
    int64_t y

cdef struct TrailEntry:
    Literal new
    Literal old
    Literal needed  # the least of it that the conflict in hand needs; else TRUE
    int previous  # change of the same view, or -1
    int level
    Reason reason

# low[source] + step follows, if the condition holds.
cdef struct HalfReifiedArc:
    Literal condition
    int64_t step
    int source

# Watches and activities are kept for buckets of a view's values, so their number stays small
# however fine the times are.
cdef struct ViewData:  # of one view
    Literal origin  # the least in its first bucket
    int first_bucket
    int shift
    int last        # change, or -1
    int step_begin, step_end
    int reified_begin, reified_end, reified_limit

cdef struct Watcher:
    Literal blocker  # another literal of the clause: while it holds, the clause need not be read
    int clause

cdef struct Watchers:
    int begin, size, room

# Clauses lie one after another, each as this header and then its literals, all of different views.
# The first two are watched.
cdef struct Clause:
    int size
    int lbd  # the levels that it spanned when it was learnt; 0 for one of the model
    int64_t used  # the conflict at which it last served

cdef struct Clauses:
    int64_t* words
    int used_words, most_words
    int count, most  # of the learnt
    Watchers* lists  # per bucket: those that its literals falsify
    Watcher* watchers
    int used_watchers, most_watchers

# A word of packed resources over time. Each field has a guard bit on top, which an overload clears.
cdef struct Segment:
    tick_t time
    uint64_t room
    uint64_t capacity
    int ends  # of parts, and steps of the calendar, that keep it from merging with the one before

# An activity on one line. Wherever it starts, it covers the time from its latest start to its
# earliest finish: that is its compulsory part, which is booked.
cdef struct Task:
    tick_t first_start, first_finish, last_start, last_finish  # as they were when it was booked
    uint64_t demand
    tick_t offset  # the finish is this much past its view
    int start, finish  # views
    int activity, profile
    bint demand_varies  # its need follows its mode
    int pushes  # how often the time-table has moved it in propagation number `propagation`
    int64_t propagation

cdef struct WordProfile:
    Segment* segments
    int count
    bint is_dense  # there is a segment for each tick
    uint64_t guards
    int task_begin, task_end
    int resource_begin, resource_end
    tick_t since, until  # where it has lost room in this round

cdef struct User:
    int since  # the change by which it was sure to be there
    int task
    amount_t amount

cdef struct Timetable:
    WordProfile* profiles
    Task* tasks
    int task_count
    int* task_begin  # per variable: range(part_begin[x], part_begin[x + 1]) of `task_of`
    int* task_of
    int* amounts     # [activity, resource]: the variable of its demand; 0 where that is constant
    int* moved       # variables
    int moved_count
    uint8_t* is_moved  # always set for one that has no parts
    int* pending     # parts
    uint8_t* is_pending
    User* users

cdef struct Budgets:
    int count
    int* costs  # [budget, activity]: a variable
    int first_view  # those of costs come from here on
    bint are_stale

cdef struct Bucket:
    double vsids_score
    Literal literal  # its last in a conflict
    int place        # in the heap, plus one
    bint is_removed

cdef struct Removed:
    int bucket, level

cdef struct Branching:
    Bucket* buckets
    int* heap
    int heap_size
    Removed* removed  # taken from the heap while their literals are settled
    int removed_count
    double increment
    tick_t* guide   # a value for each variable
    int* order      # the variables that make a schedule: the modes' first, then the starts
    int order_size, cursor
    uint8_t* is_time  # per variable: it is a start or a finish
    bint is_guided

# The literal that activity `before` finishes before activity `after` starts.
cdef struct Precedence:
    Literal literal
    int before, after

cdef struct ForbiddenSets:
    bint is_active  # the search branches on them, and not on start times
    # Variables for precedences are taken from a range of the model as they are needed.
    int first_variable, variable_count, most_variables
    HalfReifiedArc* arcs      # the arc that each of those variables enforces
    Precedence* table  # a hash table of them, and of the model's own order variables
    uint64_t table_mask
    int* by_start      # the parts of each line
    int* running
    # The current set: parts that together need more of the resource than there is at any time from
    # `since` to `until`.
    int* members
    int size, resource
    tick_t since, until

cdef struct Analysis:
    Literal* scratch
    int scratch_size
    int* seen        # changes
    int* strongest   # per view: its last change in the clause, or -1
    int64_t* stamps  # per level, as a clause's are counted; per view, as a cycle is sought
    Literal* learnt

cdef struct State:
    const Graph* graph
    int views
    int buckets
    Literal* low
    ViewData* view_data
    int64_t* steps
    HalfReifiedArc* reified
    int reified_used
    int cycle_interval  # the changes between two searches for a positive cycle

    TrailEntry* trail
    int size, head, most_entries
    int* level_begin
    int level
    # An inference or a watch was dropped for want of room, so no schedule can be trusted.
    bint has_overflowed

    Literal failed  # what could not be inferred, for this reason
    Reason failure
    Clauses clauses
    Timetable timetable
    Budgets budgets
    Branching branching
    ForbiddenSets forbidden_sets
    Analysis analysis
    int64_t propagations  # that have ended
    int until_cycle_check  # changes
    int64_t conflicts
    int64_t work  # in about the time of a placing
    int64_t work_limit, work_at_last_check
    StopCheck stop_check
