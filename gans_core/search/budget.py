"""How much of the run is left, in schedules or in time."""

from _gans_kernels.base.watch import Watch
from _gans_kernels.evolve.engine import Engine

UNLIMITED = 2**62


class Budget:
    """The paper's λ, and the clock.

    A run plans by its schedules, and is then reproducible, unless it has only a time limit or the
    clock is clearly going to stop it first.
    """

    def __init__(self, engine: Engine, watch: Watch, schedules: int, seconds: float | None) -> None:
        self._engine, self._watch = engine, watch
        self._schedules, self._seconds = schedules, seconds
        self._by_clock = schedules == UNLIMITED
        self.spent = False
        self.progress = 0.0  # from 0 to 1
        self.planned = schedules  # what the whole run is expected to make

    def update(self) -> None:
        made = self._engine.spent
        self.progress = made / self._schedules
        if self._seconds is not None:
            time_used = max(self._watch.elapsed() / self._seconds, 1e-12)
            projected = made / time_used
            # The later in the run, the more a projection can be trusted.
            if time_used > 0.1 and projected < self._schedules * min(0.9, 2.5 * time_used):
                self._by_clock = True
            if self._by_clock:
                self.progress = max(self.progress, time_used)
                self.planned = int(min(projected, self._schedules))
            self.spent = time_used >= 1
        self.spent = self.spent or made >= self._schedules
