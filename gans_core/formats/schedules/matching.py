"""Which activity each row of a schedule is about."""

from collections import Counter
from collections.abc import Sequence
from itertools import starmap

from gans_core.base.errors import InputError, shown
from gans_core.formats.base.files import tell
from gans_core.formats.base.text import suggestion
from gans_core.formats.table.cells import vocabulary
from gans_core.formats.table.cells.grid import Grid, Row, is_blank, unguard
from gans_core.formats.table.cells.titles import is_reserved, meaning_of, read_title
from gans_core.formats.table.tasks.entries import keys_in
from gans_core.model.project import Project, labels_of

# The roles of columns that may hold labels, in the order in which they are believed.
LABELS = ("name", "id", "code", "label", None)


def match_rows(project: Project, grid: Grid, header: Row, rows: list[Row]) -> list[int]:
    """By name, else by id, else by number. Only a table with no labels goes by its order."""
    labels = _label_columns(header, rows)
    ids, owners = labels_of(project).ids, _owners(project, header, rows)
    for at, role in labels:
        cells = [row.cells[at] for row in rows]
        words = read_title(header.cells[at]).words
        # In our own files "activity" counts from 0, whatever the activities are called.
        is_ours = vocabulary.SCHEDULE_NUMBER.fullmatch(words) and "0" in map(str.strip, cells)
        ways = [ids, project.names] if role != "name" else [project.names, ids]
        found = _by_number(cells, len(project.names)) if is_ours else None
        found = found or _by_keys(cells, ways[0]) or _by_keys(cells, ways[1])
        for keys in ways if owners else ():  # in a portfolio, each project may have the same keys
            pairs = zip(labels_of(project).projects, keys, strict=False)
            own = map("{}\n{}".format, owners, (unguard(cell, is_reserved) for cell in cells))
            found = found or _by_keys(list(own), list(starmap("{}\n{}".format, pairs)))
        if found is None and not ids and words not in ("name", "") and role is not None:
            found = _by_number(cells, len(project.names))
        if found is not None:
            _check_names(project, grid, rows, [at for at, role in labels if role == "name"], found)
            return found
    titled = [at for at, _ in labels if header.cells[at].strip()]
    if titled:
        raise _mismatch(project, grid, header, rows, titled[0])
    if len(rows) > len(project.names):
        raise InputError(f"there are {len(rows)} starts for {len(project.names)} activities")
    tell("matched the starts to the activities by the order of the rows")
    return list(range(len(rows)))


def _owners(project: Project, header: Row, rows: list[Row]) -> list[str]:
    """The project of each row, if this is a portfolio and the table says."""
    titles = [read_title(title).words for title in header.cells]
    if "project" not in titles or not labels_of(project).projects:
        return []
    return [unguard(row.cells[titles.index("project")], is_reserved) for row in rows]


def _label_columns(header: Row, rows: list[Row]) -> list[tuple[int, str | None]]:
    found = []
    for at, title in enumerate(header.cells):
        role, rank = meaning_of(title) or (None, 0)
        is_other = role is None and vocabulary.BOOKKEEPING.search(read_title(title).words)
        if role in LABELS and not is_other and not all(is_blank(row.cells[at]) for row in rows):
            found.append((LABELS.index(role), rank, at, role))
    return [(at, role) for _, _, at, role in sorted(found)]


def _by_keys(cells: list[str], keys: Sequence[str]) -> list[int] | None:
    activities = {key: j for j, key in enumerate(keys)}
    for labels in ([unguard(cell, is_reserved) for cell in cells], keys_in(cells)):
        if len(activities) == len(keys) and all(label in activities for label in labels):
            return [activities[label] for label in labels]
    return None


def _by_number(cells: list[str], size: int) -> list[int] | None:
    """From 0 or from 1: the rows of a whole schedule show which."""
    for first in (0, 1):
        if found := _by_keys(cells, [str(first + j) for j in range(size)]):
            return found
    return None


def _check_names(
    project: Project, grid: Grid, rows: list[Row], columns: list[int], found: list[int]
) -> None:
    """Where ids or numbers decided, a column of names must agree with them."""
    for at in columns[:1]:
        names = [unguard(row.cells[at], is_reserved) for row in rows]
        if all(map(str.isdigit, names)) or set(names).isdisjoint(project.names):
            return  # these are numbers or ids
        for row, name, j in zip(rows, names, found, strict=True):
            if name != project.names[j]:
                raise InputError(
                    f"{grid.place(row.line)}: the row is that of {shown(project.names[j])}, "
                    f"but its name is {shown(name)}"
                )


def _mismatch(project: Project, grid: Grid, header: Row, rows: list[Row], at: int) -> InputError:
    known = {*project.names, *labels_of(project).ids}
    for row in rows:
        label = unguard(row.cells[at], is_reserved)
        if label not in known:
            problem = f"the project has no {shown(label)}{suggestion(label, known)}"
            return InputError(f"{grid.place(row.line, at)}: {problem}")
    twice = Counter(project.names).most_common(1)[0][0]
    return InputError(
        f"{shown(header.cells[at])} does not tell the activities apart: several are called "
        f"{shown(twice)}; add a column 'id', or 'activity' with their numbers from 0"
    )
