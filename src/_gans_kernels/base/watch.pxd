cimport cython
from libc.stdint cimport int64_t

from .system cimport gans_add, gans_load, gans_now

cdef enum:
    # Placings between looks at the clock: about 20 µs of work, or 10 ms in the largest projects.
    WORK_PER_LOOK = 256

cdef struct Alarm:
    double deadline
    int64_t rung                  # atomic
    double signals_due
    bint (*signalled)(void* watch) noexcept nogil
    void* watch

# One thread's eye on the alarm.
cdef struct Lookout:
    Alarm* alarm
    int work
    bint halted
    bint leads  # it runs on the caller's thread, the only one that Python gives signals to


@cython.final
cdef class Watch:
    cdef Alarm alarm
    cdef double began
    cdef object error

    cdef Lookout lookout(self, bint leads) noexcept
    # Raises what a signal handler raised while a kernel ran.
    cdef int raise_pending(self) except -1


cdef inline bint should_halt(Lookout* lookout, int work) noexcept nogil:
    cdef Alarm* alarm = lookout.alarm
    cdef double now
    lookout.work += work
    if lookout.work >= WORK_PER_LOOK:
        lookout.work = 0
        now = gans_now()
        if lookout.leads and now >= alarm.signals_due:
            alarm.signals_due = now + 0.02
            if alarm.signalled(alarm.watch):
                gans_add(&alarm.rung, 1)
        lookout.halted = now >= alarm.deadline or gans_load(&alarm.rung) != 0
    return lookout.halted
