"""Improves a policy's priorities by simultaneous perturbation stochastic approximation (Spall,
1992): each step simulates one scenario with two opposite perturbations, and moves to the better.
"""

cimport cython
from libc.math cimport sqrt
from libc.stdint cimport int64_t, uint64_t

from ..base.common cimport index_t
from ..base.memory cimport Memory
from ..base.rng cimport Rng, random_bits, stream
from .simulator cimport Simulator

cdef double MEMORY = 200  # steps, over which the size of the gains is averaged


@cython.final
cdef class GradientSearch:
    cdef Simulator simulator
    cdef Memory memory
    cdef Rng rng
    cdef int size
    cdef double[::1] priorities
    cdef index_t* order  # by those priorities
    cdef double* sign    # per activity, of the present perturbation
    cdef index_t* halves[2]  # the activities with each sign, in order
    cdef int counts[2]
    cdef double mean_square  # of the gains
    cdef readonly int64_t steps

    def __cinit__(self, Simulator simulator not None, double[::1] priorities not None,
                  uint64_t seed):
        """The simulator must have the policy of these priorities. They are changed in place."""
        cdef int size = simulator.tables.size, half
        if priorities.shape[0] != size:
            raise ValueError("the priorities do not match the project")
        self.simulator, self.priorities, self.size = simulator, priorities, size
        self.memory, self.rng = Memory(), stream(seed, 0)
        self.order = <index_t*>self.memory.copy(simulator.order, size, sizeof(index_t))
        self.sign = <double*>self.memory.allocate(size, sizeof(double))
        for half in range(2):
            self.halves[half] = <index_t*>self.memory.allocate(size + 1, sizeof(index_t))

    def advance(self, const double[:, ::1] scenarios, double width, double rate):
        """One step for each scenario, which must be valid, unless the time runs out.

        `width` is the size of the perturbations, and a usual step is `rate` times as large.
        """
        cdef Py_ssize_t row
        cdef double gain
        cdef int j
        if scenarios.shape[1] != self.size:
            raise ValueError("the scenarios do not match the project")
        with nogil:
            for row in range(scenarios.shape[0]):
                self._draw_signs()
                gain = self._run(-width, &scenarios[row, 0]) - self._run(width, &scenarios[row, 0])
                if self.simulator.stop_check.stopped:
                    break
                self.steps += 1
                self.mean_square += (gain * gain - self.mean_square) / min(self.steps, MEMORY)
                if gain:
                    gain *= rate / sqrt(self.mean_square + 1e-300)
                    for j in range(self.size):
                        self.priorities[j] += gain * width * self.sign[j]
                    self._sort()
        self.simulator.timer.raise_pending()

    cdef void _draw_signs(self) noexcept nogil:
        cdef uint64_t bits = 0
        cdef int i, half
        self.counts = [0, 0]
        for i in range(self.size):
            bits = bits >> 1 if i & 63 else random_bits(&self.rng)
            half = bits & 1
            self.sign[self.order[i]] = 2 * half - 1
            self.halves[half][self.counts[half]] = self.order[i]
            self.counts[half] += 1

    cdef double _run(self, double width, const double* durations) noexcept nogil:
        """Each half keeps its order under the perturbation, so a merge sorts them."""
        cdef const double* priorities = &self.priorities[0]
        cdef const index_t* down = self.halves[0]
        cdef const index_t* up = self.halves[1]
        cdef int a = 0, b = 0, i
        cdef double lower, upper
        cdef bint takes_up
        for i in range(self.size):
            lower, upper = priorities[down[a]] - width, priorities[up[b]] + width
            takes_up = (a == self.counts[0]) | ((b < self.counts[1]) & (upper < lower))
            self.simulator.order[i] = up[b] if takes_up else down[a]
            self.simulator.priority[i] = upper if takes_up else lower
            a, b = a + (not takes_up), b + takes_up
        self.simulator.adopt_order()
        return self.simulator.run(durations)

    cdef void _sort(self) noexcept nogil:
        """By insertion, as a step moves each activity only a little."""
        cdef const double* priorities = &self.priorities[0]
        cdef index_t* order = self.order
        cdef int i, at
        cdef index_t j
        for i in range(1, self.size):
            j, at = order[i], i
            while at and priorities[order[at - 1]] > priorities[j]:
                order[at], at = order[at - 1], at - 1
            order[at] = j
