"""`bench`: reads its arguments, and starts a run for each instance, solver, budget and seed."""

import os
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import Executor
from contextlib import AbstractContextManager, nullcontext
from itertools import product
from typing import Any

from gans_core.base.cores import usable_cores
from gans_core.base.errors import InputError, shown
from gans_core.base.values import as_items, whole_number
from gans_core.benchmark.best_known import BestKnown
from gans_core.benchmark.collector import Collector
from gans_core.benchmark.executors import cluster_workers, local_workers
from gans_core.benchmark.instances import (
    count_instances,
    find_files,
    given_instances,
    open_instances,
)
from gans_core.benchmark.journal import Journal
from gans_core.benchmark.report import Report
from gans_core.benchmark.runs import Run
from gans_core.benchmark.solvers import Solver, configurations_of, is_list, read_solvers
from gans_core.formats.base.files import FilePath, as_path, check_is_other
from gans_core.formats.table.columns.options import Options, read_options
from gans_core.model.project import Project
from gans_core.model.time.dates import Dates
from gans_core.search.params import Params
from gans_core.search.request import DEFAULT_SCHEDULES, Request, read_request


def bench(
    paths: FilePath | Iterable[FilePath] | Mapping[str, Project],
    *,
    schedules: int | Iterable[int] | None = None,
    solvers: Mapping[str, Solver] | None = None,
    conflicts: int | None = None,
    time_limit: float | None = None,
    seed: int = 0,
    seeds: int = 1,
    threads: int = 1,
    params: Params | None = None,
    preset: str | None = None,
    objective: str | None = None,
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
    soft_deadlines: bool = False,
) -> Report:
    """Solve and verify every project in these files, folders and zip archives.

    A folder or an archive is a set, and so is a dict of projects by name. The search arguments are
    those of `solve`, and the last nine those of `read`. With no limits, the heuristic makes 50,000
    schedules by itself.

    Parameters
    ----------
    schedules
        One budget, or a list with a run for each.
    solvers
        By name, in place of `params`. Each is a `Params`, or a function
        ``(project, *, schedules, time_limit, seed)`` that returns starts, ``(starts, modes)`` or a
        `Result`. A limit that is not set is None. A function must keep its limits itself. If it
        crashes, or its schedule is infeasible, that run is a failure and the rest go on.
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

    def request_for(budget: int | None, own: Params | None) -> Request:
        if budget is None and time_limit is None:
            budget = DEFAULT_SCHEDULES  # and so no conflicts, as the literature counts
        return read_request(budget, time_limit, seed, threads, own, conflicts, objective=objective)

    named = read_solvers(solvers, params, preset)
    configurations = configurations_of(named, schedules, request_for)
    first = configurations[0].request
    seeds = whole_number(seeds, "seeds", 1, min(10**6, 2**64 - first.seed) + 1)
    options = read_options(
        sheet, capacities, columns, ignore, dates, links_by, project, calendar, soft_deadlines
    )
    if progress is not None and not callable(progress):
        raise InputError(f"progress must be callable, not {shown(progress)}")
    output = None if output is None else as_path(output)
    tables = _as_list(bounds)
    best_known = BestKnown(tables)
    if isinstance(paths, Mapping):
        if options != Options():
            raise InputError("the arguments of `read` do not apply to projects that are given")
        files, given = [], given_instances(paths)
    else:
        files, given = find_files(_as_list(paths), [*tables, *filter(None, [output])]), []
    total = seeds * len(configurations) * (count_instances(files) + len(given))
    # A user's function gets a process even for a single run, in case it crashes.
    most_jobs = max(total, 1 + any(each.function for each in configurations))
    workers = _choose_workers(jobs, scheduler, executor, first.threads, most_jobs)
    journal = None
    if output is not None:
        check_is_other(output, [*files, *tables])
        journal = Journal(output, configurations, options, bool(solvers) or is_list(schedules))
    with workers as chosen:
        collector = Collector(
            chosen, journal, best_known, lambda n: progress and progress(n, total)
        )
        try:
            for instance in given or open_instances(files, options):
                for each, number in product(configurations, range(first.seed, first.seed + seeds)):
                    collector.start(
                        instance
                        if isinstance(instance, InputError)
                        else Run(instance, each.with_seed(number), len(configurations) > 1)
                    )
            return Report(*collector.finish(), tuple(named))
        finally:
            collector.cancel()


def _as_list(paths: FilePath | Iterable[FilePath] | None) -> list[FilePath]:
    if isinstance(paths, str | os.PathLike):
        return [paths]
    if not isinstance(paths, Iterable | None):
        raise InputError(f"a path or a list of paths is needed, not {shown(paths)}")
    return [] if paths is None else list(as_items(paths, "the list of paths"))


def _choose_workers(
    jobs: int | None, scheduler: str | None, executor: Executor | None, threads: int, most: int
) -> AbstractContextManager[Executor]:
    if sum(choice is not None for choice in (jobs, scheduler, executor)) > 1:
        raise InputError("give only one of jobs, scheduler and executor")
    if executor is not None:
        return nullcontext(executor)
    if scheduler is not None:
        return cluster_workers(scheduler)
    if jobs is None:
        jobs = max(1, usable_cores() // threads)
    return local_workers(min(whole_number(jobs, "jobs", 1), most))
