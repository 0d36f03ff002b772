"""Which rows are summaries, and what is under each."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from gans_core.base.errors import InputError, shown
from gans_core.formats.plan.findings import Findings, flag
from gans_core.formats.plan.record import Link, Outline, Parents
from gans_core.formats.table.cells import vocabulary
from gans_core.formats.table.cells.grid import is_blank
from gans_core.formats.table.cells.quantities import Unreadable, whole
from gans_core.formats.table.columns.columns import IGNORED, UNKNOWN, Column, Columns, is_unique
from gans_core.formats.table.columns.recognising import steps_by_one
from gans_core.formats.table.tasks.checking import CHECKED, Stated, misfits_of
from gans_core.formats.table.tasks.directory import Directory
from gans_core.formats.table.tasks.entries import LINKS, Entries

# How far a source of an outline is believed: as it is; where its summaries are no shorter than
# their tasks; or only where most are as long as those take.
SURE, LIKELY, POSSIBLE = range(3)


class Source(NamedTuple):
    parents: Parents
    trust: int
    column: Column | None = None
    what: str = ""  # for a note, if it is not taken


def find_outline(
    columns: Columns,
    entries: Entries,
    directory: Directory,
    stated: Stated,
    links: list[Link],
    findings: Findings,
) -> tuple[Columns, Outline]:
    """From the first sure source; else from the one that the file agrees with best."""
    marks = zip(columns.cells("type"), columns.cells("summary"), strict=True)
    marked = {
        row
        for row, (kind, mark) in enumerate(marks)
        if (kind and vocabulary.SUMMARY_TYPE.fullmatch(kind.strip()))
        or (mark and (vocabulary.YES.fullmatch(mark.strip()) or mark.strip() == "1"))
    }
    best, most, sources = Source([None] * len(columns.rows), SURE), -1.0, []
    for source in _sources(columns, entries, directory, stated, marked, findings):
        if not any(parent is not None for parent in source.parents):
            continue
        sources.append(source)
        if source.trust == SURE and most < 0:
            best = source
            break
        kept = _without_shorter(source.parents, entries)
        tops = {*source.parents} - {None}
        if 2 * len({*kept} - {None}) < len(tops) or (
            source.trust == POSSIBLE and kept != source.parents
        ):
            continue
        outline = Outline(kept, marked)
        misfits = misfits_of(stated, links, outline, may_sum=True)
        agreement = 0 if misfits is None else 1 - len(misfits) / min(len(tops), CHECKED)
        # A row and one more that is as long are no evidence.
        is_shown = any(
            rows[1:] or entries.durations[top] is None for top, rows in outline.children.items()
        )
        if agreement > most and (source.trust < POSSIBLE or (agreement > 0.6 and is_shown)):
            best, most = source._replace(parents=kept), agreement
    for source in sources:
        if source.what and source.parents != best.parents and (most < 0 or source.trust < POSSIBLE):
            findings.note(
                f"took {source.what} as no outline, or not all of it, as the durations disagree"
            )
    used = [
        source.column
        for source in sources
        if source.parents == best.parents or source.column is best.column
    ]
    idle = columns.of("level", "code", "parent", "outline") + columns.of("type", "summary") * (
        not marked
    )
    roles = {
        c: IGNORED
        for c in idle
        if c not in used and entries.ids != [cell.strip() for cell in c.cells]
    }
    for column in (column for column in used if column and column.role == UNKNOWN):
        roles[column] = "outline"
        findings.note("took by their cells", f"{shown(column.name)} as the outline")
    return columns.swapping({c: c.cast(role) for c, role in roles.items()}), Outline(
        best.parents, marked
    )


def _sources(
    columns: Columns,
    entries: Entries,
    directory: Directory,
    stated: Stated,
    marked: set[int],
    findings: Findings,
) -> Iterator[Source]:
    coded = [c for c in columns.of("id") if vocabulary.CODE_AS_ID.fullmatch(c.title.words)]
    for column in [
        *columns.of("outline"),
        *columns.of("level"),
        *columns.of("code", "parent"),
        *coded,
    ]:
        is_bare = column.role == "level" and column.rank > 0  # which may be a storey, or a grade
        parents = _from_column(columns, column, entries, directory, findings)
        yield Source(parents, LIKELY if is_bare else SURE, column, shown(column.name) * is_bare)
    for column in [*columns.of("name"), *columns.of("id")]:
        cells = [cell.expandtabs(4) for cell in column.cells]
        depths = [len(cell) - len(cell.lstrip()) if cell.strip() else None for cell in cells]
        steps = sorted({depth for depth in depths if depth is not None})
        # One space may be a slip of the hand, and ids may be aligned to the right.
        is_aligned = column.role == "id" and len({*map(len, cells)}) == 1
        is_clear = all(b - a > 1 for a, b in pairwise(steps)) and not is_aligned
        yield Source(_from_levels(depths), LIKELY if is_clear else POSSIBLE, what="the indentation")
    if groups := columns.table.grid.groups:  # whose summaries may be above or below
        levels = [groups.get(row.line, 0) for row in columns.rows]
        yield Source(_from_levels(levels), LIKELY)
        below = _from_levels(levels[::-1])[::-1]
        yield Source([None if at is None else len(levels) - 1 - at for at in below], POSSIBLE)
    yield Source(_from_levels([row not in marked for row in range(len(columns.rows))]), SURE)
    yield Source(_from_dates(stated.times, len(columns.rows)), POSSIBLE)
    for column in columns.of("id", "name", UNKNOWN):
        if column.role != UNKNOWN:
            what = f"{shown(column.name)} (unless {flag('column', f'{column.name}=outline')})"
            yield Source(
                _from_codes(columns.within_projects([*map(str.strip, column.cells)])),
                POSSIBLE,
                column,
                what,
            )
        elif column.is_strange():
            parents = _from_column(
                columns, column.cast("outline"), entries, directory, trial := Findings()
            )
            yield Source([] if trial.count else parents, POSSIBLE, column)


def _without_shorter(parents: Parents, entries: Entries) -> Parents:
    """A row that is shorter than one under it is no summary."""
    lengths = [0 if isinstance(each, Unreadable) else each or 0 for each in entries.durations]
    short = {
        top
        for row, top in enumerate(parents)
        if top is not None and 0 < lengths[top] < lengths[row]
    }
    kept = parents.copy()
    for row, top in enumerate(parents if short else ()):
        while top is not None and top in short:
            top = parents[top]
        kept[row] = top
    return kept


def _from_column(
    columns: Columns, column: Column, entries: Entries, directory: Directory, findings: Findings
) -> Parents:
    cells, role = [cell.strip() for cell in column.cells], column.role
    if role == "outline":
        # The top rows have a level, but no parent.
        is_level = (
            column.holds(str.isdecimal, 1)
            and bool(cells[0])
            and (steps_by_one(column) or all(cells))
        )
        is_code = any("." in cell for cell in cells) and is_unique(cells)
        role = "level" if is_level else "code" if is_code else "parent"
    if role == "level":
        return _from_level_column(columns, column, entries, findings)
    if role == "parent":
        return _from_parent_column(columns, column, directory, findings)
    # Where several rows share a parent's code, as in Primavera, it names a group and not a row.
    cells = _with_lost_zeros(columns.within_projects(cells))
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
            advice = column.advice(IGNORED) * (not column.holds_numbers())
            findings.refuse(columns.place(row, column), str(error), "levels", advice)
            levels.append(None)
    return _from_levels(levels)


def _from_dates(times: dict[int, tuple[float, float]], size: int) -> Parents:
    """A summary's dates are just those of the rows that follow it."""
    parents: Parents = [None] * size
    for top, (start, finish) in times.items():
        end = top + 1
        while end in times and start <= times[end][0] and times[end][1] <= finish:
            end += 1
        spans = [times[row] for row in range(top + 1, end)]
        if len({*spans}) > 1 and (min(spans)[0], max(b for _, b in spans)) == (start, finish):
            parents[top + 1 : end] = [top] * len(spans)
    # In a flat list a few rows are so by chance.
    return parents if 3 * (size - parents.count(None)) > len(times) else []


def _with_lost_zeros(codes: list[str]) -> list[str]:
    """A spreadsheet takes the 2.10 that follows 2.9 for a number, and writes 2.1."""
    seen, mended = set[str](), []
    for code in codes:
        stem, _, last = code.partition(".")
        is_cut = code in seen and last.isdecimal() and f"{stem}.{int(last[:3]) * 10 - 1}" in seen
        mended.append(code + "0" * is_cut)
        seen.add(mended[-1])
    return mended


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
    if not column.holds(lambda cell: directory.knows(cell) or directory.sharing(cell), 1e-9):
        return []  # the names of groups that have no rows
    parents: Parents = [None] * len(column.cells)
    for row, cell in enumerate(column.cells):
        try:
            mentions = directory.read_from(row, cell)
        except InputError:
            mentions = None
        # Summaries come before their tasks, which also rules out a circle.
        if mentions is None or len(mentions) > 1 or any(m[0] >= row for m in mentions):
            problem = f"the parent {shown(cell.strip())} is not one row above this one"
            advice = column.advice("predecessors") * (not columns.of(*LINKS))
            findings.refuse(columns.place(row, column), problem, "parents", advice)
        elif mentions:
            parents[row] = mentions[0][0]
    return parents
