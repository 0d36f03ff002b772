"""From cells to a project: the steps of reading a table, in order."""

from gans_core.base.errors import InputError
from gans_core.formats.plan.building import build
from gans_core.formats.plan.findings import Findings
from gans_core.formats.table.cells import delimited
from gans_core.formats.table.cells.grid import Grid
from gans_core.formats.table.columns.layout import NO_NAMES, find_layout, likeness
from gans_core.formats.table.columns.options import Options
from gans_core.formats.table.columns.roles import assign_roles
from gans_core.formats.table.leftovers import judge_leftovers
from gans_core.formats.table.resources.budgets import read_budgets
from gans_core.formats.table.resources.demands import DemandReader
from gans_core.formats.table.resources.modes import Modes
from gans_core.formats.table.resources.resources import Register, listed_names
from gans_core.formats.table.tasks.entries import read_entries
from gans_core.formats.table.tasks.links import LinkReader, find_directory
from gans_core.formats.table.tasks.moments import NOUNS, read_moments, set_aside_due_dates
from gans_core.formats.table.tasks.outline import find_outline
from gans_core.formats.table.tasks.tasks import Arc, bind_tasks, find_tasks
from gans_core.formats.table.tasks.time_unit import TimeUnit
from gans_core.formats.table.tasks.working_days import WorkingDays
from gans_core.model.links import read_links, topological_order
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
    time_unit = TimeUnit(columns, WorkingDays(grids, columns, options, findings), findings)
    set_aside_due_dates(columns, time_unit, findings)
    entries = read_entries(columns, time_unit, findings)
    modes = Modes(columns, entries, findings)

    directory = find_directory(columns, entries, time_unit, findings)
    links = LinkReader(columns, directory, time_unit, findings).read(layout.of("links"))
    outline = find_outline(columns, entries, directory, findings)
    tasks = find_tasks(columns, entries, outline, links, findings)
    arcs = bind_tasks(links, entries, outline, tasks, findings)
    moments = {
        role: read_moments(role, columns, entries, outline, time_unit, findings) for role in NOUNS
    }

    modes.bring_back(tasks, links)
    capacities = dict(options.capacities)
    budgets = read_budgets(columns, entries.names, modes.durations, capacities, findings)
    register = Register(time_unit, findings)
    demands = DemandReader(columns, entries.names, modes, register, time_unit.mark, findings)
    demands.read(layout, directory, capacities, budgets)
    register.override(capacities)
    optional = {row for rows in modes.rows.values() if len(rows) > 1 for row in rows}
    resources = register.settle(columns, entries.names, modes.durations, optional)
    judge_leftovers(columns, directory, findings)

    if findings.has_refusals:
        _refuse_cycle([entries.names[row] for row in tasks], arcs, findings)
        findings.stop()
    project = build(entries, modes, arcs, moments, resources, budgets, time_unit)
    findings.publish()
    return project


def _refuse_cycle(names: list[str], arcs: list[Arc], findings: Findings) -> None:
    try:
        topological_order(read_links([arc[:2] for arc in arcs], len(names)), names)
    except InputError as error:
        findings.refuse("", str(error))
