"""How much of a run, or of a part of it, is left: in schedules or in time."""

from _gans_kernels.base.timer import Timer

UNLIMITED = 2**62
USUAL_PLACEMENTS = 5 * 10**6  # in a second


class Effort:
    """The paper's limit λ on schedules, and the time limit.

    A run plans by its schedules, and is then reproducible, unless it has only a time limit or the
    clock is clearly going to stop it first.
    """

    def __init__(
        self, timer: Timer, schedules: int, until: float | None, since: float = 0, reserve: int = 0
    ) -> None:
        """The search leaves a `reserve` of the schedules unspent, unless that is all of them."""
        self._timer, self._since, self._until = timer, since, until
        self.by_clock = schedules == UNLIMITED
        self.schedules, self.usable = schedules, max(1, schedules - reserve)
        self.spent = False
        self.progress = 0.0  # from 0 to 1
        self.planned = schedules  # the schedules that it is expected to make in all

    def update(self, made: float) -> None:
        self.progress = made / (self.schedules or 1)
        if self._until is not None:
            seconds = max(self._until - self._since, 1e-12)
            time_used = max((self._timer.elapsed() - self._since) / seconds, 1e-12)
            projected = made / time_used
            # The later in the run, the more a projection can be trusted.
            if time_used > 0.1 and projected < self.schedules * min(0.9, 2.5 * time_used):
                self.by_clock = True
            if self.by_clock:
                self.progress = max(self.progress, time_used)
                self.planned = int(min(projected, self.schedules))
            self.spent = time_used >= 1
        # The timer may belong to an enclosing run, whose time limit stops the kernels too.
        self.spent = self.spent or made >= self.usable or self._timer.has_expired()

    def end_sooner(self, seconds: float) -> None:
        """Keeps time back for work that cannot be cut short. Only a whole run's effort does so."""
        if self._until is not None and not self._since:
            self._until -= seconds
            self._timer.expire_at(self._until)

    def left(self, made: int) -> int:
        return min(self.planned, self.usable) - made

    def expected(self, activities: int) -> int:
        """The schedules that it will make. Where the clock limits them, this is a guess."""
        if not self.by_clock or self._until is None:
            return self.schedules
        return min(self.schedules, int((self._until - self._since) * USUAL_PLACEMENTS / activities))

    def part(self, made: int, share: float = 1) -> "Effort":
        """A new effort, with this share of what is left."""
        now, until, schedules = self._timer.elapsed(), self._until, self.schedules
        if schedules != UNLIMITED:
            schedules = max(1, int((self.usable - made) * share))
        if until is not None:
            # While the plan is by schedules, a brief slowdown must not change it.
            until = now + (until - now) * (share if self.by_clock else max(share, 0.15))
        part = Effort(self._timer, schedules, until, now)
        part.by_clock = self.by_clock
        return part
