cimport cython
from libc.stdint cimport int64_t

from .system cimport gans_add, gans_load, gans_now

cdef enum:
    # Placements between two readings of the clock: about 20 µs, or 10 ms in the largest projects.
    WORK_PER_CHECK = 256

cdef struct StopSignal:
    double deadline
    int64_t interrupted                  # atomic
    double next_signal_check
    bint (*signalled)(void* timer) noexcept nogil
    void* timer

# One thread's view of the stop signal.
cdef struct StopCheck:
    StopSignal* signal
    int work
    bint stopped
    bint is_main_thread  # Python delivers signals only to the caller's thread


@cython.final
cdef class Timer:
    cdef StopSignal signal
    cdef double began
    cdef object error

    cdef StopCheck stop_check(self, bint is_main_thread) noexcept
    # Raises what a signal handler raised while a kernel ran.
    cdef int raise_pending(self) except -1


cdef inline bint should_stop(StopCheck* stop_check, int work) noexcept nogil:
    cdef StopSignal* signal = stop_check.signal
    cdef double now
    stop_check.work += work
    if stop_check.work >= WORK_PER_CHECK:
        stop_check.work = 0
        now = gans_now()
        if stop_check.is_main_thread and now >= signal.next_signal_check:
            signal.next_signal_check = now + 0.02
            if signal.signalled(signal.timer):
                gans_add(&signal.interrupted, 1)
        stop_check.stopped = now >= signal.deadline or gans_load(&signal.interrupted) != 0
    return stop_check.stopped
