"""Threads that share a batch of tasks.

A batch lasts about a millisecond, and waking a sleeping thread would cost a tenth of that. So
helpers spin between batches, and nap only when Python keeps them waiting.
"""

from threading import Thread

cimport cython

from .system cimport gans_add, gans_advance, gans_load, gans_nap, gans_now, gans_yield
from .watch cimport WORK_PER_LOOK, should_halt

cdef double SPIN_SECONDS = 0.002
cdef double LONGEST_NAP = 0.005


cdef inline void wait(double idle_since) noexcept nogil:
    cdef double idle = gans_now() - idle_since
    if idle < SPIN_SECONDS:
        gans_yield()
    else:
        gans_nap(min(idle / 10, LONGEST_NAP))


@cython.final
cdef class Crew:
    """Helpers serve inside a `with` block. Outside one, the caller does every task."""

    def __cinit__(self, int hands=1):
        self.hands, self.threads = max(1, hands), []

    def __enter__(self):
        try:
            for hand in range(1, self.hands):
                thread = Thread(target=self._serve, args=(hand,), name=f"gans-{hand}", daemon=True)
                thread.start()
                self.threads.append(thread)
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_):
        gans_add(&self.dismissed, 1)
        for thread in self.threads:
            thread.join()

    def send(self, errand):
        """Has a helper leave the batches to call this, or calls it now if there is none.

        It must not raise, and the one before must have ended.
        """
        if not self.threads:
            errand()
            return
        self.errand = errand
        gans_add(&self.errands_sent, 1)

    def _serve(self, int hand):
        cdef double idle_since = gans_now()
        cdef int64_t taken
        with nogil:
            while not gans_load(&self.dismissed):
                taken = gans_load(&self.errands_taken)
                if taken < gans_load(&self.errands_sent) and gans_advance(&self.errands_taken,
                                                                          taken):
                    with gil:
                        self.errand()
                    idle_since = gans_now()
                elif self._work(hand):
                    idle_since = gans_now()
                else:
                    wait(idle_since)

    cdef bint _work(self, int hand) noexcept nogil:
        """Does tasks until none is left, and says whether there were any."""
        cdef int64_t ticket = gans_load(&self.claimed), done = 0
        while ticket < gans_load(&self.issued):
            if gans_advance(&self.claimed, ticket):
                self.job(self.context, <int>(ticket - self.first_ticket), hand)
                done += 1
            ticket = gans_load(&self.claimed)
        if done:
            gans_add(&self.finished, done)
        return done > 0

    cdef void run(self, Job job, void* context, int tasks, Lookout* lookout) noexcept nogil:
        cdef double idle_since
        self.job, self.context, self.first_ticket = job, context, self.issued
        gans_add(&self.issued, tasks)
        self._work(0)
        idle_since = gans_now()
        while gans_load(&self.finished) < self.issued:
            should_halt(lookout, WORK_PER_LOOK)  # only this thread can notice Ctrl-C
            wait(idle_since)
