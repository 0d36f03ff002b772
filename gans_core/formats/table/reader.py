"""From cells to a project: the steps of reading a table, in order."""

from gans_core.formats.table import delimited
from gans_core.formats.table.almanac import Almanac
from gans_core.formats.table.budgets import read_budgets
from gans_core.formats.table.building import build
from gans_core.formats.table.clock import Clock
from gans_core.formats.table.demands import DemandReader
from gans_core.formats.table.entries import read_entries
from gans_core.formats.table.findings import Findings
from gans_core.formats.table.grid import Grid
from gans_core.formats.table.layout import NO_NAMES, find_layout, likeness
from gans_core.formats.table.leftovers import judge_leftovers
from gans_core.formats.table.links import LinkReader, find_directory
from gans_core.formats.table.modes import Modes
from gans_core.formats.table.moments import NOUNS, read_moments, set_aside_due_dates
from gans_core.formats.table.options import Options
from gans_core.formats.table.outline import find_outline
from gans_core.formats.table.resources import Register, listed_names
from gans_core.formats.table.roles import assign_roles
from gans_core.formats.table.tasks import Arc, bind_tasks, find_tasks
from gans_core.model.errors import InputError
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
    clock = Clock(columns, Almanac(grids, columns, options, findings), findings)
    set_aside_due_dates(columns, clock, findings)
    entries = read_entries(columns, clock, findings)
    modes = Modes(columns, entries, findings)

    directory = find_directory(columns, entries, clock, findings)
    links = LinkReader(columns, directory, clock, findings).read(layout.of("links"))
    outline = find_outline(columns, entries, directory, findings)
    tasks = find_tasks(columns, entries, outline, links, findings)
    arcs = bind_tasks(links, entries, outline, tasks, findings)
    moments = {
        role: read_moments(role, columns, entries, outline, clock, findings) for role in NOUNS
    }

    modes.bring_back(tasks, links)
    capacities = dict(options.capacities)
    budgets = read_budgets(columns, entries.names, modes.durations, capacities, findings)
    register = Register(clock, findings)
    demands = DemandReader(columns, entries.names, modes, register, clock.mark, findings)
    demands.read(layout, directory, capacities, budgets)
    register.override(capacities)
    optional = {row for rows in modes.rows.values() if len(rows) > 1 for row in rows}
    resources = register.settle(columns, entries.names, modes.durations, optional)
    judge_leftovers(columns, directory, findings)

    if findings.has_refusals:
        _refuse_cycle([entries.names[row] for row in tasks], arcs, findings)
        findings.stop()
    project = build(entries, modes, arcs, moments, resources, budgets, clock)
    findings.publish()
    return project


def _refuse_cycle(names: list[str], arcs: list[Arc], findings: Findings) -> None:
    try:
        topological_order(read_links([arc[:2] for arc in arcs], len(names)), names)
    except InputError as error:
        findings.refuse("", str(error))
