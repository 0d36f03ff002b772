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
    MAKESPAN = 1
    FIRST_START = 2  # then the start of each activity

cdef enum Cause:
    DECISION
    ARC     # the literal plus `x`, under the condition `y`
    BOTH    # the literals `x` and `y`
    CLAUSE  # the clause at `at`
    TIMETABLE    # task `at` finds too little of resource `y` at time `x`
    BUDGET  # budget number `at`
    TARDINESS  # it is at most `x`, under the condition `y`
    CYCLE   # a positive cycle of arcs, through trail entry `at`
    FORBIDDEN_SET  # the one in `State.forbidden_sets`, which cannot be resolved

# A lazy reason. It is expanded into literals only in conflict analysis.
cdef struct Reason:
    Cause cause
    int at
    int64_t x
    int64_t y

cdef struct TrailEntry:
    Literal new
    Literal old
    Literal needed  # the weakest bound of it that the current conflict needs, or TRUE
    int previous  # the previous entry of the same view, or -1
    int level
    Reason reason

# If the condition holds, the literal low[source] + step follows.
cdef struct HalfReifiedArc:
    Literal condition
    int64_t step
    int source

# Watches and VSIDS scores are kept for buckets of a view's values, so their number stays small
# however fine the times are.
cdef struct ViewData:
    Literal origin  # the least literal of its first bucket
    int first_bucket
    int shift
    int last        # its last trail entry, or -1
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
    int lbd  # the literal block distance when it was learnt; 0 for a clause of the model
    int64_t used  # the last conflict in which it took part

cdef struct Clauses:
    int64_t* words
    int used_words, most_words
    int count, most  # the number of learnt clauses, and its limit
    Watchers* lists  # per bucket, the clauses whose watch its literals falsify
    Watcher* watchers
    int used_watchers, most_watchers

# A stretch of time on one word of packed resources. An overload clears a field's guard bit.
cdef struct Segment:
    tick_t time
    uint64_t room
    uint64_t capacity
    int ends  # the compulsory parts and capacity steps that begin or end here

# An activity on one word of resources. Its compulsory part, from its latest start to its earliest
# finish, is covered wherever it starts.
cdef struct Task:
    tick_t first_start, first_finish, last_start, last_finish  # at the last update
    uint64_t demand
    tick_t offset  # the finish is its view plus this
    int start, finish  # their views
    int activity, profile
    bint demand_varies  # its demand depends on its mode
    int pushes  # how often the time-table has moved it in propagation number `propagation`
    int64_t propagation

cdef struct WordProfile:
    Segment* segments
    int count
    bint is_dense  # there is a segment for each tick
    uint64_t guards
    int task_begin, task_end
    int resource_begin, resource_end
    tick_t since, until  # the times that have lost capacity in this round

cdef struct User:
    int since  # the trail entry from which it was sure to run then
    int task
    amount_t amount

cdef struct Timetable:
    WordProfile* profiles
    Task* tasks
    int task_count
    int* task_begin  # the tasks of variable x are `task_of` from task_begin[x] on
    int* task_of
    int* amounts     # [activity, resource]: the variable of its demand; 0 where that is constant
    int* moved       # the variables whose bounds have changed
    int moved_count
    uint8_t* is_moved  # always set for a variable without tasks
    int* pending     # the tasks that may need to be pushed
    uint8_t* is_pending
    User* users

cdef struct Budgets:
    int count
    int* costs  # [budget, activity]: the variable of its cost
    int first_view  # the views of costs come from here on
    bint are_stale

# An activity is tardy by how much this view of its finish is past the time.
cdef struct DueDate:
    int view
    tick_t time
    int64_t weight

# The total weighted tardiness may be too large for a literal, so its variable is that over `scale`.
cdef struct Tardiness:
    DueDate* due_dates
    int count
    int view  # 0 where there are no due dates
    int64_t scale
    int64_t most  # a limit that holds at the root
    bint is_stale

cdef struct Bucket:
    double vsids_score
    Literal literal  # the last of its literals to be in a conflict
    int place        # its position in the heap, from 1; else 0
    bint is_removed

cdef struct Removed:
    int bucket, level

cdef struct Branching:
    Bucket* buckets
    int* heap
    int heap_size
    Removed* removed  # the buckets that left the heap because their literals are decided
    int removed_count
    double increment
    tick_t* guide   # the preferred value of each variable
    int* order      # the variables that make a schedule: the modes, then the starts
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
    int* by_start      # the tasks of each word, sorted by earliest start
    int* running
    # The current set: tasks that together need more of the resource than there is at any time from
    # `since` to `until`.
    int* members
    int size, resource
    tick_t since, until

cdef struct Analysis:
    Literal* scratch
    int scratch_size
    int* seen        # the trail entries of the clause
    int* strongest   # per view, its last trail entry in the clause, or -1
    int64_t* stamps  # marks for levels, in counting the LBD, and for views, in seeking a cycle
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
    int cycle_interval  # the trail entries between two searches for a positive cycle

    TrailEntry* trail
    int size, head, most_entries
    int* level_begin
    int level
    # An inference or a watch was dropped for lack of memory, so no schedule can be trusted.
    bint has_overflowed

    Literal failed  # the literal that could not be enqueued, for this reason
    Reason failure
    Clauses clauses
    Timetable timetable
    Budgets budgets
    Tardiness tardiness
    Branching branching
    ForbiddenSets forbidden_sets
    Analysis analysis
    int64_t propagations  # the number of finished propagations
    int until_cycle_check
    int64_t conflicts
    int64_t work  # in units of about the time to place an activity
    int64_t work_limit, work_at_last_check
    StopCheck stop_check
