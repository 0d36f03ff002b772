"""The deadline and Ctrl-C, as kernels without the GIL see them."""

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from libc.math cimport INFINITY


cdef bint signalled(void* watch) noexcept nogil:
    with gil:
        try:
            PyErr_CheckSignals()
        except BaseException as error:
            (<Watch>watch).error = error
            return True
    return False


@cython.final
cdef class Watch:
    """A stopwatch that runs from its making. Kernels stop within a pass once its alarm rings."""

    def __cinit__(self):
        self.began = gans_now()
        self.alarm = Alarm(INFINITY, 0, self.began + 0.02, signalled, <void*>self)

    def elapsed(self):
        return gans_now() - self.began

    def ring_at(self, double seconds):
        self.alarm.deadline = self.began + seconds

    def has_rung(self):
        return gans_now() >= self.alarm.deadline

    cdef Lookout lookout(self, bint leads) noexcept:
        return Lookout(&self.alarm, 0, False, leads)

    cdef int raise_pending(self) except -1:
        error, self.error = self.error, None
        if error is not None:
            raise error
        return 0
