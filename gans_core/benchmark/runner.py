"""`bench`: hands runs to an executor and collects their rows."""

import os
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from contextlib import AbstractContextManager, nullcontext
from dataclasses import replace
from typing import Any

from gans_core.base.cores import usable_cores
from gans_core.base.errors import InputError, listed, printable, shown
from gans_core.base.values import as_items, whole_number
from gans_core.benchmark.best_known import BestKnown
from gans_core.benchmark.executors import cluster_workers, local_workers
from gans_core.benchmark.instances import Instance, count_instances, find_files, open_instances
from gans_core.benchmark.journal import Journal
from gans_core.benchmark.report import Report
from gans_core.benchmark.runs import Row, digest_of, run_instance, still_holds
from gans_core.formats.base.files import FilePath, as_path, check_is_other
from gans_core.formats.table.columns.options import read_options
from gans_core.model.time.dates import Dates
from gans_core.search.params import PRESETS, Params
from gans_core.search.request import DEFAULT_SCHEDULES, Request, read_request

MOST_IN_HAND = 500  # submitted and not finished: enough for a cluster, and bounded in memory
PATIENCE = 0.1  # seconds; on Windows an endless wait is deaf to Ctrl-C


def bench(
    paths: FilePath | Iterable[FilePath],
    *,
    schedules: int | None = None,
    conflicts: int | None = None,
    time_limit: float | None = None,
    seed: int = 0,
    seeds: int = 1,
    threads: int = 1,
    params: Params | None = None,
    preset: str | None = None,
    bounds: FilePath | Iterable[FilePath] = (),
    output: FilePath | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    executor: Executor | None = None,
    progress: Callable[[int, int], object] | None = None,
    sheet: str | None = None,
    capacities: Mapping[str, Any] | None = None,
    columns: Mapping[str, str] | None = None,
    ignore: Iterable[str] = (),
    dates: Dates | None = None,
    links_by: str | None = None,
    project: str | None = None,
    calendar: str | None = None,
) -> Report:
    """Solve and verify every project in these files, folders and zip archives.

    A folder or an archive is a set. The search arguments are those of `solve`, and the last eight
    those of `read`. With no limits, the heuristic makes 50,000 schedules by itself.

    Parameters
    ----------
    preset
        ``"default"`` or ``"paper"``, in place of `params`.
    seeds
        Runs of each instance, with the seeds ``seed, seed + 1, ...``.
    bounds
        Tables of best-known makespans: PSPLIB's ``hrs`` or ``opt`` files, or CSV. An entry that a
        run contradicts is left out, with a note.
    output
        A CSV file that gets each row as it finishes. Rows that it already has are not run again.
    jobs, scheduler, executor
        At most one of: a number of local processes (by default, as many as the cores allow); the
        address of a Dask scheduler; any ``concurrent.futures`` executor, which is left open.
    progress
        Called with the runs done and the runs in all.
    """
    if schedules is None and time_limit is None:
        schedules = DEFAULT_SCHEDULES  # and so no conflicts, as the literature counts
    if preset is not None:
        if params is not None or not isinstance(preset, str) or preset not in PRESETS:
            raise InputError(
                f"give params, or a preset of {listed(list(PRESETS))}, not {shown(preset)}"
            )
        params = PRESETS[preset]()
    request = read_request(schedules, time_limit, seed, threads, params, conflicts)
    seeds = whole_number(seeds, "seeds", 1, min(10**6, 2**64 - request.seed) + 1)
    options = read_options(sheet, capacities, columns, ignore, dates, links_by, project, calendar)
    if progress is not None and not callable(progress):
        raise InputError(f"progress must be callable, not {shown(progress)}")
    output = None if output is None else as_path(output)
    tables = _as_list(bounds)
    best_known = BestKnown(tables)
    files = find_files(_as_list(paths), [*tables, *filter(None, [output])])
    total = seeds * count_instances(files)
    workers = _choose_workers(jobs, scheduler, executor, request.threads, total)
    if output is not None:
        check_is_other(output, [*files, *tables])
    journal = None if output is None else Journal(output, request, options)
    collector = _Collector(journal, best_known, lambda done: progress and progress(done, total))
    with workers as chosen:
        try:
            for instance in open_instances(files):
                if isinstance(instance, Instance):
                    instance = instance._replace(options=options)
                for number in range(request.seed, request.seed + seeds):
                    collector.start(chosen, instance, replace(request, seed=number))
            while collector.pending:
                collector.gather(PATIENCE)
        finally:
            for future in collector.pending:
                future.cancel()
    return collector.report()


def _as_list(paths: FilePath | Iterable[FilePath] | None) -> list[FilePath]:
    if isinstance(paths, str | os.PathLike):
        return [paths]
    if not isinstance(paths, Iterable | None):
        raise InputError(f"a path or a list of paths is needed, not {shown(paths)}")
    return [] if paths is None else list(as_items(paths, "the list of paths"))


def _choose_workers(
    jobs: int | None, scheduler: str | None, executor: Executor | None, threads: int, runs: int
) -> AbstractContextManager[Executor]:
    if sum(choice is not None for choice in (jobs, scheduler, executor)) > 1:
        raise InputError("give only one of jobs, scheduler and executor")
    if executor is not None:
        return nullcontext(executor)
    if scheduler is not None:
        return cluster_workers(scheduler)
    if jobs is None:
        jobs = max(1, usable_cores() // threads)
    return local_workers(min(whole_number(jobs, "jobs", 1), max(1, runs)))


class _Collector:
    def __init__(
        self, journal: Journal | None, best_known: BestKnown, tick: Callable[[int], object]
    ) -> None:
        self._journal, self._best_known, self._tick = journal, best_known, tick
        saved = journal.rows if journal else []
        self._saved = {(row.set, row.instance, row.digest, row.seed): row for row in saved}
        self._outcomes: dict[int, Row | InputError] = {}  # by the order of starting
        self.pending: dict[Future[Row], tuple[int, str]] = {}  # with the number and the name

    def start(self, executor: Executor, instance: Instance | InputError, request: Request) -> None:
        number = len(self._outcomes) + len(self.pending)
        if isinstance(instance, InputError):
            self._keep(number, instance)
            return
        row = self._saved.get((instance.set, instance.name, digest_of(instance), request.seed))
        if row is not None and still_holds(instance, row):
            self._keep(number, self._with_best_known(row))
            return
        name = f"{printable(instance.place)}, seed {request.seed}"
        self.pending[executor.submit(run_instance, instance, request)] = number, name
        self.gather(0)
        while len(self.pending) >= MOST_IN_HAND:
            self.gather(PATIENCE)

    def gather(self, timeout: float) -> None:
        for future in wait(self.pending, timeout, FIRST_COMPLETED).done:
            number, name = self.pending.pop(future)
            try:
                row = self._with_best_known(future.result())
            except InputError as error:
                self._keep(number, error)
                continue
            except Exception as error:
                if type(error).__name__ != "KilledWorker":  # Dask's, which may not be installed
                    raise
                self._keep(number, InputError(f"{name}: the run was lost, as its worker died"))
                continue
            if self._journal is not None:
                self._journal.add(row)
            self._keep(number, row)

    def report(self) -> Report:
        outcomes = [self._outcomes[number] for number in sorted(self._outcomes)]
        failures = dict.fromkeys(str(error) for error in outcomes if isinstance(error, InputError))
        rows = self._best_known.attached_to([row for row in outcomes if isinstance(row, Row)])
        return Report(tuple(rows), tuple(failures))

    def _with_best_known(self, row: Row) -> Row:
        return row.with_best_known(self._best_known.of(row))

    def _keep(self, number: int, outcome: Row | InputError) -> None:
        self._outcomes[number] = outcome
        self._tick(len(self._outcomes))
