"""What each command does. Each returns its exit status."""

import json
import sys
from argparse import Namespace
from contextlib import suppress
from fractions import Fraction
from typing import Any

from gans_core import formats, generator, plots
from gans_core.benchmark import runner
from gans_core.cli.progress import progress_bar
from gans_core.formats import schedules
from gans_core.formats.files import about, check_is_other, check_output, write_whole
from gans_core.model.calendar import peaks_of
from gans_core.model.display import as_text, counted
from gans_core.model.errors import printable
from gans_core.model.feasibility import violations
from gans_core.model.project import Project, labels_of, timescale_of
from gans_core.model.timescale import number_text
from gans_core.search.params import Params
from gans_core.search.request import read_request
from gans_core.search.result import Interrupted, Result, headline, schedule_table
from gans_core.search.solver import solve_request

SUCCESS, INFEASIBLE, BAD_INPUT, INTERRUPTED = 0, 1, 2, 130
PRESETS = {"default": Params, "paper": Params.paper}
PICTURES = (".png", ".svg", ".pdf")
MOST_LISTED = 30  # resources


def complain(message: str) -> None:
    if sys.stderr is not None:
        with suppress(OSError):  # there is nowhere left to say so
            print(*(f"gans: {line}" for line in message.split("\n")), sep="\n", file=sys.stderr)


def _table_flags(arguments: Namespace) -> dict[str, Any]:
    return {
        "sheet": arguments.sheet,
        "capacities": dict(arguments.capacity),
        "columns": dict(arguments.column),
        "ignore": arguments.ignore,
    }


def _resources_of(project: Project) -> str:
    parts = labels_of(project).parts or [1] * len(project.capacities)
    found = []
    for name, capacity, part in zip(project.resource_names, project.capacities, parts, strict=True):
        peak = number_text(Fraction(int(peaks_of([capacity])[0]), part))
        found.append(
            f"{printable(name)} ({peak if isinstance(capacity, int) else f'up to {peak}'})"
        )
    more = [f"and {len(found) - MOST_LISTED} more"] * (len(found) > MOST_LISTED)
    return f"resources: {', '.join(found[:MOST_LISTED] + more) or 'none'}"


def _search_flags(arguments: Namespace) -> dict[str, Any]:
    flags = {
        name: getattr(arguments, name) for name in ("schedules", "time_limit", "seed", "threads")
    }
    return flags | {"params": PRESETS[arguments.preset]()}


def solve(arguments: Namespace) -> int:
    request = read_request(**_search_flags(arguments))
    for path, suffixes in ((arguments.output, schedules.SUFFIXES), (arguments.plot, PICTURES)):
        if path is not None:
            check_output(path, suffixes)
            check_is_other(path, [arguments.file])
    if arguments.plot is not None:
        plots.require_matplotlib()
    project = formats.read(arguments.file, **_table_flags(arguments))
    if not arguments.json:
        complain(_resources_of(project))

    def caption(best: int | None) -> str:
        return f"makespan {'?' if best is None else timescale_of(project).with_unit(best)}"

    status = SUCCESS
    try:
        with progress_bar() as show, about(arguments.file):
            result = solve_request(
                project,
                request,
                progress=show and (lambda done, best: show(done, caption(best))),
            )
    except Interrupted as interruption:
        result, status = interruption.result, INTERRUPTED
        complain("interrupted; this is the best schedule so far")

    try:
        _save(result, arguments)
    finally:  # a full disk must not cost the user the schedule
        if arguments.json:
            print(json.dumps(schedules.result_as_json(result)))
        else:
            print(as_text(headline(result), *schedule_table(result)))
    return status


def _save(result: Result, arguments: Namespace) -> None:
    if arguments.output is not None:
        schedules.write_schedule(result, arguments.output)
    if arguments.plot is not None:
        write_whole(
            arguments.plot, plots.render_run(result, check_output(arguments.plot, PICTURES))
        )


def bench(arguments: Namespace) -> int:
    names = ("seeds", "jobs", "scheduler", "bounds", "output")
    with progress_bar() as show:
        report = runner.bench(
            arguments.paths,
            **_search_flags(arguments),
            **_table_flags(arguments),
            **{name: getattr(arguments, name) for name in names},
            progress=show and (lambda done, total: show(done / total, f"{done}/{total} runs")),
        )
    for failure in report.failures:
        complain(failure)
    if report.rows:
        print(report)
    unknown = len({row.instance for row in report.rows if row.best_known is None})
    if arguments.bounds and unknown:
        complain(f"the bounds have no entry for {counted(unknown, 'instance', 'instances')}")
    return BAD_INPUT if report.failures else SUCCESS


def check(arguments: Namespace) -> int:
    project = formats.read(arguments.file, **_table_flags(arguments))
    starts = schedules.read_schedule(project, arguments.schedule)
    breaches = violations(project, starts)
    if breaches:
        print(f"infeasible: {counted(len(breaches), 'breach', 'breaches')}", *breaches, sep="\n")
        return INFEASIBLE
    makespan = (starts + project.durations).max(initial=0)
    print(f"feasible: makespan {timescale_of(project).with_unit(makespan)}")
    return SUCCESS


def convert(arguments: Namespace) -> int:
    check_is_other(arguments.target, [arguments.source])
    project = formats.read(arguments.source, **_table_flags(arguments))
    formats.write(project, arguments.target, dummies=arguments.dummies)
    return SUCCESS


def generate(arguments: Namespace) -> int:
    factors = {
        k: v for k, v in vars(arguments).items() if k not in ("command", "target", "dummies")
    }
    check_output(arguments.target, formats.WRITABLE)
    formats.write(generator.generate(**factors), arguments.target, dummies=arguments.dummies)
    return SUCCESS
