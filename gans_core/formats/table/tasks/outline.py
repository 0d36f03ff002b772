"""Which rows are summaries, and what is under each."""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

from gans_core.base.errors import InputError, shown
from gans_core.formats.plan.findings import Findings, flag
from gans_core.formats.plan.record import Outline, Parents
from gans_core.formats.table.cells import vocabulary
from gans_core.formats.table.cells.grid import is_blank
from gans_core.formats.table.cells.quantities import Unreadable, whole
from gans_core.formats.table.columns.columns import IGNORED, Column, Columns, is_unique
from gans_core.formats.table.tasks.directory import Directory
from gans_core.formats.table.tasks.entries import Entries


def find_outline(
    columns: Columns, entries: Entries, directory: Directory, findings: Findings
) -> tuple[Columns, Outline]:
    """From the first that shows one: a column made for it, indentation, groups, marked rows."""
    marks = zip(columns.cells("type"), columns.cells("summary"), strict=True)
    marked = {
        row
        for row, (kind, mark) in enumerate(marks)
        if (kind and vocabulary.SUMMARY_TYPE.fullmatch(kind.strip()))
        or (mark and (vocabulary.YES.fullmatch(mark.strip()) or mark.strip() == "1"))
    }
    unused = [] if marked else columns.of("type", "summary")
    parents: Parents = []
    coded = [c for c in columns.of("id") if vocabulary.CODE_AS_ID.fullmatch(c.title.words)]
    for column in [
        *columns.of("outline"),
        *columns.of("level"),
        *columns.of("code", "parent"),
        *coded,
    ]:
        if not _is_outline(parents):
            parents = _from_column(columns, column, entries, directory, findings)
            if _is_outline(parents):
                continue
        if column.role != "id" and entries.ids != [cell.strip() for cell in column.cells]:
            unused.append(column)
    if not _is_outline(parents):
        parents = _from_indentation(columns, entries, findings)
    if not _is_outline(parents):
        parents = _from_groups(columns, entries, findings)
    if not _is_outline(parents):
        parents = _from_levels([row not in marked for row in range(len(columns.rows))])
        if not marked and _is_outline(_from_codes(entries.ids)):
            title = next(iter(columns.of("id")), None)
            way = (
                f"; for an outline, use {flag('column', f'{title.name}=outline')}" if title else ""
            )
            findings.note(f"kept ids such as 1 and 1.1 as separate tasks{way}")
    return columns.casting(unused, IGNORED), Outline(parents, marked)


def _is_outline(parents: Parents) -> bool:
    return any(parent is not None for parent in parents)


def _from_column(
    columns: Columns, column: Column, entries: Entries, directory: Directory, findings: Findings
) -> Parents:
    cells, role = [cell.strip() for cell in column.cells], column.role
    if role == "outline":
        is_level = all(cell.isdigit() for cell in column.filled)
        has_dots = any("." in cell for cell in cells)
        role = "level" if is_level else "code" if has_dots or is_unique(cells) else "parent"
    if role == "level":
        return _from_level_column(columns, column, entries, findings)
    if role == "parent":
        return _from_parent_column(columns, column, directory, findings)
    # Where several rows share a parent's code, as in Primavera, it names a group and not a row.
    parents, counts = _from_codes(cells), Counter(cells)
    return [] if any(p is not None and counts[cells[p]] > 1 for p in parents) else parents


def _from_levels(levels: Sequence[int | None]) -> Parents:
    parents: Parents = []
    above: list[tuple[int, int]] = []  # (level, row), each deeper than the last
    for row, level in enumerate(levels):
        while level is not None and above and above[-1][0] >= level:
            above.pop()
        parents.append(above[-1][1] if above and level is not None else None)
        if level is not None:
            above.append((level, row))
    return parents


def _from_level_column(
    columns: Columns, column: Column, entries: Entries, findings: Findings
) -> Parents:
    levels: list[int | None] = []
    for row, cell in enumerate(column.cells):
        if cell.isascii() and cell.isdigit() and len(cell) < 9:
            levels.append(int(cell))
            continue
        try:
            is_spare = is_blank(cell) and (entries.durations[row] is None or not column.filled)
            levels.append(
                None if is_spare else whole(cell, f"the level under {shown(column.name)}")
            )
        except InputError as error:
            way = f"; if it is no outline, use {flag('ignore', column.name)}"
            findings.refuse(columns.place(row, column), f"{error}{way}", "levels")
            levels.append(None)
    parents = _from_levels(levels)
    # A bare "Level" may as well be a storey, or a grade.
    if column.rank > 0 and not _adds_up(parents, entries):
        findings.refuse(
            columns.header_place,
            f"the column {shown(column.name)} may be an outline, but its summaries would be "
            f"shorter than their tasks or have only one; use {column.ways_out('outline')}",
        )
    return parents


def _from_codes(codes: list[str]) -> Parents:
    """1.2 is under 1, which may be written 1.0."""
    plain = [code.rstrip(".").removesuffix(".0").removesuffix(".0") for code in codes]
    rows = {code: row for row, code in reversed(list(enumerate(plain))) if code}
    parents: Parents = []
    for code in plain:
        stem = code[:200].rpartition(".")[0]
        while stem and stem not in rows:
            stem = stem.rpartition(".")[0]
        parents.append(rows.get(stem))
    return parents


def _from_parent_column(
    columns: Columns, column: Column, directory: Directory, findings: Findings
) -> Parents:
    if not any(map(directory.knows, column.filled)):
        return []  # the names of groups that have no rows
    parents: Parents = [None] * len(column.cells)
    for row, cell in enumerate(column.cells):
        mentions = directory.read(cell) if directory.knows(cell) else None
        # Summaries come before their tasks, which also rules out a circle.
        if mentions is None or len(mentions) > 1 or any(m[0] >= row for m in mentions):
            problem = f"the parent {shown(cell.strip())} is not one row above this one"
            way = f"; if these are links, use {column.ways_out('predecessors')}"
            findings.refuse(columns.place(row, column), problem + way, "parents")
        elif mentions:
            parents[row] = mentions[0][0]
    return parents


def _from_indentation(columns: Columns, entries: Entries, findings: Findings) -> Parents:
    for column in [*columns.of("name"), *columns.of("id")]:
        cells = [cell.expandtabs(4) for cell in column.cells]
        depths = [len(cell) - len(cell.lstrip()) if cell.strip() else None for cell in cells]
        parents = _from_levels(depths)
        is_right_aligned = len({len(cell) for cell in cells}) == 1
        if _is_outline(parents):
            steps = sorted({depth for depth in depths if depth is not None})
            # One space may be a slip of the hand.
            is_clear = all(b - a > 1 for a, b in pairwise(steps)) and not is_right_aligned
            if is_clear or _adds_up(parents, entries):
                return parents
            findings.note("took the spaces before some names as no outline")
    return []


def _from_groups(columns: Columns, entries: Entries, findings: Findings) -> Parents:
    groups = columns.table.grid.groups
    parents = _from_levels([groups.get(row.line, 0) for row in columns.rows]) if groups else []
    if _adds_up(parents, entries, fewest=1):
        return parents
    findings.note("took the groups of rows as no outline: their first rows do not span them")
    return []


def _adds_up(parents: Parents, entries: Entries, fewest: int = 2) -> bool:
    """Whether the parents could be summaries: they have no duration, or span a few children."""
    lengths = [0 if isinstance(each, Unreadable) else each or 0 for each in entries.durations]
    pairs = [(row, top) for row, top in enumerate(parents) if top is not None]
    timed = Counter(top for _, top in pairs if entries.durations[top] is not None)
    spans = all(lengths[top] >= lengths[row] for row, top in pairs if lengths[top])
    return spans and max(timed.values(), default=fewest) >= fewest
