"""What each command does. Each returns its exit status."""

import io
import json
import os
import sys
from argparse import Namespace
from typing import Any

from gans_core import formats, generator, plots
from gans_core.benchmark import runner
from gans_core.cli.progress import progress_bar
from gans_core.formats import schedules
from gans_core.formats.files import about, check_output, write_whole
from gans_core.model.display import as_text, counted
from gans_core.model.errors import InputError
from gans_core.model.feasibility import violations
from gans_core.search.params import Params
from gans_core.search.request import read_request
from gans_core.search.result import Interrupted, Result, headline, schedule_table
from gans_core.search.solver import solve_request

SUCCESS, INFEASIBLE, BAD_INPUT, INTERRUPTED = 0, 1, 2, 130
PRESETS = {"default": Params, "paper": Params.paper}
PICTURES = (".png", ".svg", ".pdf")


def complain(message: str) -> None:
    print(f"gans: {message}", file=sys.stderr)


def _search_flags(arguments: Namespace) -> dict[str, Any]:
    flags = {
        name: getattr(arguments, name) for name in ("schedules", "time_limit", "seed", "threads")
    }
    return flags | {"params": PRESETS[arguments.preset]()}


def solve(arguments: Namespace) -> int:
    request = read_request(**_search_flags(arguments))
    project = formats.read(arguments.file)
    if arguments.output is not None:
        check_output(arguments.output, schedules.SUFFIXES)
        if os.path.exists(arguments.output) and os.path.samefile(arguments.output, arguments.file):
            raise InputError(f"{arguments.output}: the schedule would overwrite its own project")
    if arguments.plot is not None:
        check_output(arguments.plot, PICTURES)
        plots.require_matplotlib()

    status = SUCCESS
    try:
        with progress_bar() as show, about(arguments.file):
            result = solve_request(
                project,
                request,
                progress=show and (lambda done, best: show(done, f"makespan {best or '?'}")),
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
        picture, suffix = io.BytesIO(), check_output(arguments.plot, PICTURES)
        plots.plot_run(result).savefig(picture, format=suffix[1:], dpi=120)
        write_whole(arguments.plot, picture.getvalue())


def bench(arguments: Namespace) -> int:
    names = ("seeds", "jobs", "scheduler", "bounds", "output")
    with progress_bar() as show:
        report = runner.bench(
            arguments.paths,
            **_search_flags(arguments),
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
    project = formats.read(arguments.file)
    starts = schedules.read_schedule(project, arguments.schedule)
    breaches = violations(project, starts)
    if breaches:
        print(f"infeasible: {counted(len(breaches), 'breach', 'breaches')}", *breaches, sep="\n")
        return INFEASIBLE
    print(f"feasible: makespan {(starts + project.durations).max(initial=0)}")
    return SUCCESS


def convert(arguments: Namespace) -> int:
    formats.write(formats.read(arguments.source), arguments.target)
    return SUCCESS


def generate(arguments: Namespace) -> int:
    factors = {k: v for k, v in vars(arguments).items() if k not in ("command", "target")}
    check_output(arguments.target, formats.WRITABLE)
    formats.write(generator.generate(**factors), arguments.target)
    return SUCCESS
