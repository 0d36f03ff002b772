"""The steps of reading a table, in order. Each returns what it found."""

from gans_core.formats.plan.building import build
from gans_core.formats.plan.findings import Findings
from gans_core.formats.plan.record import Plan, Task
from gans_core.formats.plan.settling import settle
from gans_core.formats.table.cells import delimited
from gans_core.formats.table.cells.grid import Grid
from gans_core.formats.table.columns.layout import NO_NAMES, find_layout, likeness
from gans_core.formats.table.columns.options import Options
from gans_core.formats.table.columns.roles import assign_roles
from gans_core.formats.table.leftovers import judge_leftovers
from gans_core.formats.table.resources.demands import read_resources
from gans_core.formats.table.resources.register import listed_names
from gans_core.formats.table.tasks.entries import read_entries
from gans_core.formats.table.tasks.links import LinkReader, find_directory
from gans_core.formats.table.tasks.mode_rows import join_modes, split_modes
from gans_core.formats.table.tasks.moments import read_limits, set_aside_due_dates
from gans_core.formats.table.tasks.outline import find_outline
from gans_core.formats.table.tasks.tasks import find_tasks
from gans_core.formats.table.tasks.time_unit import TimeUnit
from gans_core.formats.table.tasks.working_days import find_working_days
from gans_core.model.project import Project


def recognises(text: str) -> bool:
    _, score = delimited.find_separator(text, lambda cells: likeness(cells, Options()))
    return score >= NO_NAMES


def parse(text: str, options: Options) -> Project:
    return read_project(
        [delimited.read_grid(text, lambda cells: likeness(cells, options))], options
    )


def read_project(grids: list[Grid], options: Options) -> Project:
    findings = Findings()
    layout = find_layout(grids, options, findings)
    with_capacity = [*options.capacities, *listed_names(layout.of("resources"))]
    columns = assign_roles(layout.tasks, with_capacity, options, findings)
    columns, days = find_working_days(grids, columns, options, findings)
    time_unit = TimeUnit(columns, days, findings)
    columns = set_aside_due_dates(columns, time_unit, findings)
    columns, entries = read_entries(columns, time_unit, findings)
    columns, entries, further = split_modes(columns, entries, findings)

    # From here on, rows keep their numbers.
    columns, entries, directory = find_directory(columns, entries, time_unit, findings)
    columns, links = LinkReader(columns, directory, time_unit, findings).read(layout.of("links"))
    columns, outline = find_outline(columns, entries, directory, findings)
    columns, durations = find_tasks(columns, entries, outline, links, findings)
    limits = list(read_limits(columns, entries, time_unit, findings))
    modes = join_modes(columns, entries.names, durations, further, findings)
    modes, resources, budgets = read_resources(
        layout, modes, directory, options.capacities, time_unit, findings
    )

    ways = (modes.ways.get(row, ()) for row in range(len(entries.names)))
    tasks = list(map(Task, entries.names, entries.ids, ways))
    plan = Plan(tasks, outline, links, limits, resources, budgets, time_unit.unit, days.dates)
    plan = settle(plan, findings)
    judge_leftovers(modes.columns, directory, findings)
    return build(plan, findings)
