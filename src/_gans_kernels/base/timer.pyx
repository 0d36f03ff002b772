"""The time limit and Ctrl-C, for kernels that run without the GIL."""

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from libc.math cimport INFINITY


cdef bint signalled(void* timer) noexcept nogil:
    with gil:
        try:
            PyErr_CheckSignals()
        except BaseException as error:
            (<Timer>timer).error = error
            return True
    return False


@cython.final
cdef class Timer:
    """It starts when it is made. Once it has expired, kernels stop within one pass."""

    def __cinit__(self):
        self.began = gans_now()
        self.signal = StopSignal(INFINITY, 0, self.began + 0.02, signalled, <void*>self)

    def elapsed(self):
        return gans_now() - self.began

    def expire_at(self, double seconds):
        self.signal.deadline = self.began + seconds

    def has_expired(self):
        return gans_now() >= self.signal.deadline

    cdef StopCheck stop_check(self, bint is_main_thread) noexcept:
        return StopCheck(&self.signal, 0, False, is_main_thread)

    cdef int raise_pending(self) except -1:
        error, self.error = self.error, None
        if error is not None:
            raise error
        return 0
