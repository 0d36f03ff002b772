"""Opens the project that a command names, or its several files as a portfolio."""

from argparse import Namespace
from dataclasses import replace
from pathlib import PurePath

from gans_core import formats
from gans_core.base.errors import InputError, listed
from gans_core.cli.flags import moment_of_replanning, table_flags
from gans_core.formats.base.files import read_bytes
from gans_core.formats.planners import plan_in
from gans_core.formats.table.cells.date_cells import is_date
from gans_core.formats.table.columns.options import Options, SharedName, folded, read_options
from gans_core.model.portfolio import combine
from gans_core.model.project import Project


def open_plan(arguments: Namespace) -> tuple[Project, bool]:
    """Also whether `--as-of` has been applied, as it is where it replaces a file's status date."""
    options, (path, *others) = read_options(**table_flags(arguments)), arguments.files
    if others:
        return _open_portfolio(arguments.files, options), False
    data, as_of = read_bytes(path), getattr(arguments, "as_of", None)
    if as_of is not None and arguments.earlier is None and plan_in(data):
        if not is_date(as_of):
            raise InputError(f"--as-of must be a date for this file, not {as_of}")
        options = replace(options, status=moment_of_replanning(arguments))
    return formats.parse(data, path, options), options.status is not None


def _open_portfolio(paths: list[str], options: Options) -> Project:
    """Each project is named after its file."""
    names = [PurePath(path).stem for path in paths]
    if len(set(names)) < len(names):
        names = [f"{name} ({number})" for number, name in enumerate(names, 1)]
    options = replace(options, capacities={SharedName(n): c for n, c in options.capacities.items()})
    members = (formats.parse(read_bytes(path), path, options) for path in paths)
    projects = dict(zip(names, members, strict=True))
    known = {folded(n) for p in projects.values() for n in (*p.resource_names, *p.budget_names)}
    if unknown := [name for name in options.capacities if folded(name) not in known]:
        raise InputError(f"no project has the resource {listed(unknown)}")
    return combine(projects)
