cimport cython
from libc.stdint cimport int64_t

from .watch cimport Lookout

# `hand` says which thread runs the task: 0 is the caller's.
ctypedef void (*Job)(void* context, int task, int hand) noexcept nogil


# Tasks are numbered on from batch to batch, so a ticket can never be claimed twice.
@cython.final
cdef class Crew:
    cdef readonly int hands
    cdef list threads
    cdef Job job
    cdef void* context
    cdef int64_t first_ticket
    cdef int64_t issued     # atomic, as are the three below
    cdef int64_t claimed
    cdef int64_t finished
    cdef int64_t dismissed
    cdef object errand
    cdef int64_t errands_sent   # atomic, as is the next
    cdef int64_t errands_taken

    # Returns when all the tasks are done.
    cdef void run(self, Job job, void* context, int tasks, Lookout* lookout) noexcept nogil
    cdef bint _work(self, int hand) noexcept nogil
