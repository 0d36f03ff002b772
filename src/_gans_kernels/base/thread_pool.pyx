"""A pool of threads that share a batch of tasks.

A batch lasts about a millisecond, and waking a sleeping thread would cost a tenth of that. So
helper threads spin between batches, and sleep only when Python keeps them waiting.
"""

from threading import Thread

cimport cython

from .system cimport gans_add, gans_advance, gans_load, gans_nap, gans_now, gans_yield
from .timer cimport WORK_PER_CHECK, should_stop

cdef double SPIN_SECONDS = 0.002
cdef double LONGEST_NAP = 0.005


cdef inline void wait(double idle_since) noexcept nogil:
    cdef double idle = gans_now() - idle_since
    if idle < SPIN_SECONDS:
        gans_yield()
    else:
        gans_nap(min(idle / 10, LONGEST_NAP))


@cython.final
cdef class ThreadPool:
    """The helpers run inside a `with` block. Outside one, the caller does every task."""

    def __cinit__(self, int threads=1):
        self.threads, self.helpers = max(1, threads), []

    def __enter__(self):
        try:
            for thread in range(1, self.threads):
                helper = Thread(target=self._serve, args=(thread,), name=f"gans-{thread}",
                                daemon=True)
                helper.start()
                self.helpers.append(helper)
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_):
        gans_add(&self.closed, 1)
        for helper in self.helpers:
            helper.join()

    def submit(self, background_job):
        """Runs a function on a helper thread, or at once if there is none.

        The function must not raise, and the previous one must have ended.
        """
        if not self.helpers:
            background_job()
            return
        self.background_job = background_job
        gans_add(&self.jobs_submitted, 1)

    def _serve(self, int thread):
        cdef double idle_since = gans_now()
        cdef int64_t taken
        with nogil:
            while not gans_load(&self.closed):
                taken = gans_load(&self.jobs_taken)
                if (taken < gans_load(&self.jobs_submitted)
                        and gans_advance(&self.jobs_taken, taken)):
                    with gil:
                        self.background_job()
                    idle_since = gans_now()
                elif self._work(thread):
                    idle_since = gans_now()
                else:
                    wait(idle_since)

    cdef bint _work(self, int thread) noexcept nogil:
        """Does tasks until none is left, and says whether there were any."""
        cdef int64_t ticket = gans_load(&self.claimed), done = 0
        while ticket < gans_load(&self.issued):
            if gans_advance(&self.claimed, ticket):
                self.job(self.context, <int>(ticket - self.first_ticket), thread)
                done += 1
            ticket = gans_load(&self.claimed)
        if done:
            gans_add(&self.finished, done)
        return done > 0

    cdef void run(self, Job job, void* context, int tasks, StopCheck* stop_check) noexcept nogil:
        cdef double idle_since
        self.job, self.context, self.first_ticket = job, context, self.issued
        gans_add(&self.issued, tasks)
        self._work(0)
        idle_since = gans_now()
        while gans_load(&self.finished) < self.issued:
            should_stop(stop_check, WORK_PER_CHECK)  # only this thread can notice Ctrl-C
            wait(idle_since)
