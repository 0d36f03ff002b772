# Activities by priority, for `qsort`. The lowest goes first, and ties go to the lower index.
from .common cimport index_t

cdef struct Ranked:
    double priority
    index_t activity


cdef inline int compare_ranked(const void* first, const void* second) noexcept nogil:
    cdef const Ranked* a = <const Ranked*>first
    cdef const Ranked* b = <const Ranked*>second
    if a.priority != b.priority:
        return 1 if a.priority > b.priority else -1
    return a.activity - b.activity
