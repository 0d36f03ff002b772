"""Hands runs to an executor, and collects their rows and failures."""

from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait

from gans_core.base.errors import InputError
from gans_core.benchmark.best_known import BestKnown
from gans_core.benchmark.executors import is_lost, most_pending
from gans_core.benchmark.journal import Journal
from gans_core.benchmark.runs import Row, Run, run_instance, verified

PATIENCE = 0.1  # seconds; on Windows an endless wait is deaf to Ctrl-C


class Collector:
    def __init__(
        self,
        executor: Executor,
        journal: Journal | None,
        best_known: BestKnown,
        tick: Callable[[int], object],
    ) -> None:
        """`tick` is called with the number of runs that have ended."""
        self._executor, self._journal = executor, journal
        self._best_known, self._tick = best_known, tick
        self._started = 0
        self._outcomes: dict[int, Row | InputError] = {}  # by the order of starting
        self._pending: dict[Future[Row], tuple[int, Run]] = {}
        self._lost: list[tuple[int, Run]] = []  # their worker died

    def start(self, run: Run | InputError) -> None:
        number, self._started = self._started, self._started + 1
        if isinstance(run, InputError):
            self._keep(number, run)
            return
        row = self._journal.saved_row(run) if self._journal else None
        if row := row and verified(run, row):
            self._keep(number, row)
            return
        self._submit(number, run)
        self._gather(0)
        self._gather_until(most_pending(self._executor) - 1)

    def finish(self) -> tuple[tuple[Row, ...], tuple[str, ...]]:
        """Waits for all runs, and returns the rows and the failures.

        A worker that dies takes other runs with it. So each lost run is tried again, alone.
        """
        self._gather_until(0)
        for number, run in sorted(self._lost):
            self._lost.clear()
            self._submit(number, run)
            self._gather_until(0)
            if self._lost:
                self._keep(number, InputError(f"{run.name}: the run was lost, as its worker died"))
        outcomes = [self._outcomes[number] for number in sorted(self._outcomes)]
        failures = dict.fromkeys(str(error) for error in outcomes if isinstance(error, InputError))
        rows = self._best_known.attached_to([row for row in outcomes if isinstance(row, Row)])
        return tuple(rows), tuple(failures)

    def cancel(self) -> None:
        for future in self._pending:
            future.cancel()

    def _submit(self, number: int, run: Run) -> None:
        self._pending[self._executor.submit(run_instance, run)] = number, run

    def _gather_until(self, pending: int) -> None:
        while len(self._pending) > pending:
            self._gather(PATIENCE)

    def _gather(self, timeout: float) -> None:
        for future in wait(self._pending, timeout, FIRST_COMPLETED).done:
            number, run = self._pending.pop(future)
            try:
                row = future.result()
            except InputError as error:
                self._keep(number, error)
            except Exception as error:
                if not is_lost(error):
                    raise
                self._lost.append((number, run))
            else:
                if self._journal is not None:
                    self._journal.add(row.with_best_known(self._best_known.of(row)))
                self._keep(number, row)

    def _keep(self, number: int, outcome: Row | InputError) -> None:
        self._outcomes[number] = outcome
        self._tick(len(self._outcomes))
