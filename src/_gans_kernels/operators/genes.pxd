from ..base.common cimport Schedule, index_t, tick_t
from ..decode.lists cimport ActivityLists

# The weighted resource loads, which all workers share. They change only between batches.
cdef struct Loads:
    double* load    # per activity, the sum of w_k r_jk / R_k with the current weights
    double* supply  # per capacity step, the same sum over the capacities
    tick_t* credit    # per activity: see `LookAheadParams`
    const double* price  # per row; NULL without modes

# The activities in progress at `time`: those up to `last` in the list that finish after it.
cdef struct Gene:
    tick_t time
    double surplus  # the paper's v_t
    index_t last

# The paper's DenseActivities. The list must be sorted by start; `genes` and `by_finish` have room
# for one entry per activity. Returns the number of genes, which come in order of time.
cdef int find_dense_genes(ActivityLists lists, const Loads* loads, const Schedule* schedule,
                          double threshold, Gene* genes, index_t* by_finish) noexcept nogil
