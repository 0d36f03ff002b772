cimport cython
from libc.stdint cimport int64_t

from .timer cimport StopCheck

# `thread` says which thread runs the task: 0 is the caller's.
ctypedef void (*Job)(void* context, int task, int thread) noexcept nogil


# Tasks are numbered on from batch to batch, so a ticket can never be claimed twice.
@cython.final
cdef class ThreadPool:
    cdef readonly int threads
    cdef list helpers
    cdef Job job
    cdef void* context
    cdef int64_t first_ticket
    cdef int64_t issued     # atomic, as are the three below
    cdef int64_t claimed
    cdef int64_t finished
    cdef int64_t closed
    cdef object background_job
    cdef int64_t jobs_submitted   # atomic, as is the next
    cdef int64_t jobs_taken

    # Returns when all the tasks are done.
    cdef void run(self, Job job, void* context, int tasks, StopCheck* stop_check) noexcept nogil
    cdef bint _work(self, int thread) noexcept nogil
