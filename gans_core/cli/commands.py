"""What each command does. Each returns its exit status, and imports what only it needs."""

import json
import sys
from argparse import Namespace
from contextlib import suppress
from dataclasses import replace

import numpy as np

from _gans_kernels.base.timer import Timer
from gans_core import formats, generator
from gans_core.base.errors import InputError, printable
from gans_core.base.values import real_number
from gans_core.cli.flags import bench_flags, search_flags, table_flags, time_of_replanning
from gans_core.cli.levelling import as_saved, gains, level
from gans_core.cli.opening import open_plan
from gans_core.cli.progress import progress_bar
from gans_core.formats.base.files import about, check_is_other, check_output, write_whole
from gans_core.formats.schedules.files import (
    SUFFIXES,
    read_saved_schedule,
    read_schedule,
    result_as_json,
    write_schedule,
)
from gans_core.formats.schedules.progress import as_of, progress_of
from gans_core.model.capacity import peaks_of
from gans_core.model.display import as_text, counted
from gans_core.model.feasibility import in_parts, violations
from gans_core.model.project import (
    Project,
    data_of,
    labelled,
    labels_of,
    origin_of,
    timescale_of,
)
from gans_core.model.starts import read_schedule as read_old_schedule
from gans_core.model.starts import same_modes
from gans_core.proofs.prover import prove
from gans_core.search.driver.session import OnProgress
from gans_core.search.driver.solver import solve_request
from gans_core.search.driver.stay_near import keep_near
from gans_core.search.effort import UNLIMITED
from gans_core.search.errors import Interrupted, NoSchedule
from gans_core.search.problem.objective import read_objective
from gans_core.search.problem.problem import Solution
from gans_core.search.request import Request, read_request
from gans_core.search.result import Result, headline, result_of, schedule_table
from gans_core.search.rows import tardiness_lines

SUCCESS, INFEASIBLE, BAD_INPUT, INTERRUPTED = 0, 1, 2, 130
PICTURES = (".png", ".svg", ".pdf")
MOST_LISTED = 30  # resources


def complain(message: str) -> None:
    if sys.stderr is not None:
        with suppress(OSError):  # there is nowhere left to say so
            print(*(f"gans: {line}" for line in message.split("\n")), sep="\n", file=sys.stderr)


def _resources_of(project: Project) -> str:
    parts, found = labels_of(project).parts, []
    for k, (name, capacity) in enumerate(
        zip(project.resource_names, project.capacities, strict=True)
    ):
        peak = in_parts(peaks_of([capacity])[0], parts, k)
        found.append(
            f"{printable(name)} ({peak if isinstance(capacity, int) else f'up to {peak}'})"
        )
    more = [f"and {len(found) - MOST_LISTED} more"] * (len(found) > MOST_LISTED)
    budgets = ", ".join(
        f"{printable(name)} ({in_parts(project.budgets[b], labels_of(project).budget_parts, b)})"
        for b, name in enumerate(project.budget_names)
    )
    resources = ", ".join(found[:MOST_LISTED] + more) or "none"
    return f"resources: {resources}" + f"; budgets: {budgets}" * bool(budgets)


def solve(arguments: Namespace) -> int:
    request = read_request(**search_flags(arguments))
    if _is_copy(arguments.output):
        from gans_core.formats.planners.handing_back import check_copy

        if arguments.files[1:]:
            raise InputError("a portfolio's schedule is saved as .csv, .xlsx or .json")
        check_copy(arguments.files[0], arguments.output)
    _check_outputs(arguments, arguments.output, [arguments.earlier, _near_file(arguments)])
    if arguments.prove is not None:
        real_number(arguments.prove, "--prove", 0, 1e9, open_low=True)
    plan, is_current = open_plan(arguments)
    if not arguments.json:
        complain(_resources_of(plan))
    plan, project, hint = (plan, plan, None) if is_current else _as_it_stands(plan, arguments)
    old = _old_schedule(plan, hint, arguments)

    status = SUCCESS
    try:
        with about(", ".join(arguments.files)):
            result = level(project, lambda each: _search(each, request, hint, old, arguments.prove))
    except Interrupted as interruption:
        result, status = interruption.result, INTERRUPTED
        complain("interrupted; this is the best schedule so far")
    result = _in_the_modes_of(plan, result)

    try:
        _save(result, arguments)
    finally:  # a full disk must not cost the user the schedule
        if arguments.json:
            print(json.dumps(result_as_json(result)))
        else:
            print(as_text(headline(result), *schedule_table(result)))
            late = tardiness_lines(result.project, result.starts, result.modes)
            for lines in filter(None, [late, list(gains(result))]):
                print("", *lines, sep="\n")
    return status


def _check_outputs(arguments: Namespace, output: str | None, schedules: list[str | None]) -> None:
    """Before the work begins. None may take the place of a file that is read."""
    for path, suffixes in ((output, (*SUFFIXES, *formats.PLANS)), (arguments.plot, PICTURES)):
        if path is not None:
            check_output(path, suffixes)
            check_is_other(path, [*arguments.files, *filter(None, schedules)])
    if arguments.plot is not None:
        from gans_core.plots import require_matplotlib

        require_matplotlib()


def _as_it_stands(plan: Project, arguments: Namespace) -> tuple[Project, Project, Result | None]:
    """The plan, perhaps in finer ticks; the project to solve; and the schedule to begin from."""
    if arguments.as_of is None:
        earlier = arguments.earlier and result_of(plan, read_schedule(plan, arguments.earlier))
        return plan, plan, earlier
    if arguments.earlier is None and not progress_of(plan):
        raise InputError("--as-of needs --from SCHEDULE, or columns that say what has begun")
    now = time_of_replanning(arguments, plan)
    planned, modes = (
        read_saved_schedule(plan, arguments.earlier, now) if arguments.earlier else ({}, None)
    )
    with about(", ".join(arguments.files)):
        plan, project, starts = as_of(plan, now, planned, modes)
    return plan, project, result_of(plan, Solution(starts, np.array(modes or 0 * starts)))


def _near_file(arguments: Namespace) -> str | None:
    return arguments.stay_near if isinstance(arguments.stay_near, str) else None


def _old_schedule(plan: Project, hint: Result | None, arguments: Namespace) -> Result | None:
    """The one to stay near, if any."""
    if path := _near_file(arguments):
        return result_of(plan, read_schedule(plan, path))
    if arguments.stay_near is False:
        return None
    if arguments.earlier is not None:
        is_wanted = arguments.stay_near or arguments.as_of is not None or origin_of(plan)
        return hint if is_wanted else None
    if (saved := as_saved(plan)) is not None:
        return saved
    if arguments.stay_near:
        raise InputError("--stay-near needs a schedule: its own, or that of --from")
    return None


def _search(
    project: Project, request: Request, hint: Result | None, old: Result | None, proof: float | None
) -> Result:
    name = read_objective(request.objective, data_of(project)).name

    def caption(best: int | None) -> str:
        return f"{name} {'?' if best is None else timescale_of(project).with_unit(best)}"

    try:
        with progress_bar() as show:
            progress: OnProgress | None = show and (lambda done, best: show(done, caption(best)))
            near = old if proof is None else None  # a proof may change the schedule, so it is first
            result = solve_request(project, request, None, hint or old, None, progress, near)
    except NoSchedule as failure:
        if proof is None or failure.proved:
            raise
        result = prove(failure.result or project, time_limit=proof, objective=name)
    else:
        result = result if proof is None else prove(result, time_limit=proof)
    if old is None or proof is None:
        return result
    unlimited = replace(request, schedules=UNLIMITED, spends_all_conflicts=False)
    return keep_near(result, read_old_schedule(data_of(project), old, "it"), unlimited, Timer())


def _in_the_modes_of(plan: Project, result: Result) -> Result:
    """What has begun keeps one mode, but is saved under the number that the plan gives it."""
    given, solved = data_of(plan), result.project
    if len(given.durations) == len(data_of(solved).durations):
        return result
    modes = same_modes(given, data_of(solved), result.modes)
    ways = [list(own) for own in plan.modes]
    for own, mode, real, chosen in zip(ways, modes, solved.modes, result.modes, strict=True):
        own[mode] = real[chosen]  # with the duration that it really had
    return replace(
        result, modes=modes, solved=labelled(solved.replace(modes=ways), labels_of(plan))
    )


def _is_copy(output: str | None) -> bool:
    return output is not None and output.lower().endswith(tuple(formats.PLANS))


def _save(result: Result, arguments: Namespace) -> None:
    if _is_copy(arguments.output):
        from gans_core.formats.planners.handing_back import write_back

        write_back(result, arguments.files[0], arguments.output)
    elif arguments.output is not None:
        write_schedule(result, arguments.output)
    if arguments.plot is not None:
        from gans_core.plots import render_run

        write_whole(arguments.plot, render_run(result, check_output(arguments.plot, PICTURES)))


def risk(arguments: Namespace) -> int:
    from gans_core.cli.risk import assess_risk
    from gans_core.risk.report import as_json, paragraphs

    _check_outputs(arguments, None, [arguments.earlier])
    plan, is_current = open_plan(arguments)
    _, project, hint = (plan, plan, None) if is_current else _as_it_stands(plan, arguments)
    with about(", ".join(arguments.files)), progress_bar() as show:
        found = assess_risk(project, hint, arguments, show or (lambda done, caption: None))
    print(json.dumps(as_json(found)) if arguments.json else "\n\n".join(paragraphs(found)))
    if arguments.plot is not None:
        from gans_core.plots import render_risk

        write_whole(arguments.plot, render_risk(found, check_output(arguments.plot, PICTURES)))
    return SUCCESS


def bench(arguments: Namespace) -> int:
    from gans_core.benchmark import runner

    names = ("seeds", "jobs", "scheduler", "bounds", "output")
    with progress_bar() as show:
        report = runner.bench(
            arguments.paths,
            **bench_flags(arguments),
            **table_flags(arguments),
            **{name: getattr(arguments, name) for name in names},
            progress=show and (lambda done, total: show(done / total, f"{done}/{total} runs")),
        )
    for failure in report.failures:
        complain(failure)
    if report.rows:
        table = {"markdown": report.to_markdown, "latex": report.to_latex}.get(arguments.format)
        print(table().rstrip() if table else report)
    unknown = len({row.instance for row in report.rows if row.best_known is None})
    if arguments.bounds and unknown:
        complain(f"the bounds have no entry for {counted(unknown, 'instance', 'instances')}")
    return BAD_INPUT if report.failures else SUCCESS


def check(arguments: Namespace) -> int:
    project, _ = open_plan(arguments)
    starts, modes = read_schedule(project, arguments.schedule)
    breaches = violations(project, starts, modes=modes)
    if breaches:
        print(f"infeasible: {counted(len(breaches), 'breach', 'breaches')}", *breaches, sep="\n")
        return INFEASIBLE
    data = data_of(project).in_modes(modes)
    verdict = f"feasible: makespan {data.scale.with_unit(data.makespan_of(starts))}"
    if data.due_dates:
        verdict += f", weighted tardiness {data.scale.with_unit(data.total_tardiness_of(starts))}"
    print(verdict, *tardiness_lines(project, starts, modes), sep="\n")
    return SUCCESS


def inspect(arguments: Namespace) -> int:
    from gans_core.cli.inspection import describe_reading

    grids, options = formats.open_table(arguments.file, **table_flags(arguments))
    with about(arguments.file):
        paragraphs = list(describe_reading(grids, options))
    print(*paragraphs, sep="\n\n")
    return SUCCESS


def convert(arguments: Namespace) -> int:
    check_is_other(arguments.target, [arguments.source])
    project = formats.read(arguments.source, **table_flags(arguments))
    formats.write(project, arguments.target, dummies=arguments.dummies)
    return SUCCESS


def generate(arguments: Namespace) -> int:
    factors = {
        k: v for k, v in vars(arguments).items() if k not in ("command", "target", "dummies")
    }
    check_output(arguments.target, formats.WRITABLE)
    formats.write(generator.generate(**factors), arguments.target, dummies=arguments.dummies)
    return SUCCESS
