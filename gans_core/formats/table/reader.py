"""The steps of reading a table, in order. Each returns what it found."""

from dataclasses import replace
from functools import reduce
from itertools import starmap
from typing import NamedTuple

from gans_core.base.errors import InputError
from gans_core.formats.plan.building import build, project_of
from gans_core.formats.plan.findings import Findings, Refusal, flag
from gans_core.formats.plan.record import Plan, Task
from gans_core.formats.plan.summaries import expand_summaries
from gans_core.formats.table.cells import delimited
from gans_core.formats.table.cells.grid import Grid, unguard
from gans_core.formats.table.columns.columns import Columns
from gans_core.formats.table.columns.layout import NO_NAMES, Layout, find_layout, likeness
from gans_core.formats.table.columns.options import Options, WorkingWeek
from gans_core.formats.table.columns.roles import assign_roles
from gans_core.formats.table.leftovers import judge_leftovers
from gans_core.formats.table.resources.demands import read_resources
from gans_core.formats.table.resources.register import listed_names
from gans_core.formats.table.tasks.checking import read_stated, tell_doubts
from gans_core.formats.table.tasks.entries import read_entries
from gans_core.formats.table.tasks.links import LinkReader
from gans_core.formats.table.tasks.mode_rows import join_modes, split_modes
from gans_core.formats.table.tasks.moments import (
    read_limits,
    read_progress,
    read_weights,
    set_aside_due_dates,
)
from gans_core.formats.table.tasks.numbering import choose_numbering
from gans_core.formats.table.tasks.outline import find_outline
from gans_core.formats.table.tasks.ranges import read_ranges
from gans_core.formats.table.tasks.tasks import find_tasks
from gans_core.formats.table.tasks.time_unit import TimeUnit
from gans_core.formats.table.tasks.working_days import find_working_days
from gans_core.model.project import Project

ROUNDS_OF_ADVICE = 4


class Reading(NamedTuple):
    layout: Layout
    columns: Columns
    plan: Plan


def recognises(text: str) -> bool:
    _, score = delimited.find_separator(text, lambda cells: likeness(cells, Options()))
    return score >= NO_NAMES


def grids_in(text: str, options: Options) -> list[Grid]:
    return [delimited.read_grid(text, lambda cells: likeness(cells, options))]


def read_project(grids: list[Grid], options: Options) -> Project:
    """A refusal tries its own advice, and adds what that still needs."""
    try:
        return build(read_table(grids, options, findings := Findings()).plan, findings)
    except Refusal as refusal:
        advice = refusal.advice
        for _ in range(ROUNDS_OF_ADVICE * bool(advice)):
            try:
                project_of(
                    read_table(
                        grids, reduce(Options.following, advice, options), findings := Findings()
                    ).plan,
                    findings,
                )
                refusal.next_step = "if these flags say what you mean, run this:"
                break
            except InputError as error:
                if not (
                    more := [each for each in getattr(error, "advice", ()) if each not in advice]
                ):
                    break
                advice += more
        week = reduce(Options.following, advice, options).dates or WorkingWeek()
        refusal.advice = [
            *dict.fromkeys((n, week.workdays if n == "workdays" else v) for n, v in advice)
        ]
        if advice:
            refusal.add_note(f"Flags to try: {' '.join(starmap(flag, refusal.advice))}")
        raise


def read_table(grids: list[Grid], options: Options, findings: Findings) -> Reading:
    layout = find_layout(grids, options, findings)
    columns = assign_roles(
        layout, [*options.capacities, *listed_names(layout.of("resources"))], options, findings
    )
    columns, days = find_working_days(grids, columns, options, findings)
    time_unit = TimeUnit(columns, days, findings)
    columns = set_aside_due_dates(columns, time_unit, findings)
    columns, entries = read_entries(columns, time_unit, findings)
    columns, entries, further = split_modes(columns, entries, findings)

    # From here on, rows keep their numbers.
    stated = read_stated(columns, entries, time_unit, findings)
    columns, entries, directory = choose_numbering(
        columns, entries, stated, time_unit, options.links_by, findings
    )
    columns, links = LinkReader(columns, directory, time_unit, findings).read(layout.of("links"))
    columns, outline = find_outline(columns, entries, directory, stated, links, findings)
    tell_doubts(stated, links, outline, findings)
    columns, durations = find_tasks(columns, entries, outline, links, findings)
    is_soft = options.soft_deadlines
    limits = list(read_limits(columns, entries, time_unit, links, outline, is_soft, findings))
    progress, weights = read_progress(columns, time_unit, findings), read_weights(columns, findings)
    projects = list(map(unguard, columns.cells("project"))) if columns.one("project") else []
    modes = join_modes(columns, entries.names, durations, further, findings)
    ranges = read_ranges(columns, entries.names, modes.ways, time_unit, findings)
    modes, resources, budgets = read_resources(
        layout, modes, directory, options.capacities, time_unit, findings
    )

    ways = (modes.ways.get(row, ()) for row in range(len(entries.names)))
    tasks = list(map(Task, entries.names, entries.ids, ways))
    plan = Plan(
        tasks, outline, links, limits, resources, budgets, time_unit.unit, days.dates, progress
    )
    plan = expand_summaries(
        replace(plan, projects=projects, weights=weights, ranges=ranges), findings
    )
    judge_leftovers(modes.columns, findings)
    return Reading(layout, modes.columns, plan)
