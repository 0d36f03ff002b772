"""The links between rows: from columns of predecessors or successors, and from a list of links."""

import re
from collections.abc import Iterator
from fractions import Fraction
from functools import cache, lru_cache, partial

from gans_core.base import limits
from gans_core.base.errors import InputError, shown
from gans_core.formats.plan.exact import Exact
from gans_core.formats.plan.findings import Findings
from gans_core.formats.plan.record import Link
from gans_core.formats.table.cells import vocabulary
from gans_core.formats.table.cells.grid import says_nothing
from gans_core.formats.table.cells.quantities import Unreadable, number, span
from gans_core.formats.table.cells.titles import is_guarded_title
from gans_core.formats.table.columns.columns import GIVEN, IGNORED, SAMPLE, UNKNOWN, Column, Columns
from gans_core.formats.table.columns.layout import Table
from gans_core.formats.table.tasks.directory import Directory, Mention, Unknown, kind_named
from gans_core.formats.table.tasks.entries import LINKS
from gans_core.formats.table.tasks.time_unit import TimeUnit

Terms = tuple[str, Exact, bool, bool]  # the kind, the lag, whether it is a share, and a maximum
Lags = tuple[tuple[Exact, bool, bool], ...]
NO_LAG: Lags = ((0, False, False),)
_link_of = partial(tuple.__new__, Link)  # twice as quick as `Link`, in the hottest loop


class LinkReader:
    def __init__(
        self, columns: Columns, directory: Directory, time_unit: TimeUnit, findings: Findings
    ) -> None:
        self._columns, self._directory = columns, directory
        self._time_unit, self._findings = time_unit, findings
        self._lags = lru_cache(maxsize=None, typed=True)(self._read_lags)
        self._terms = cache(self._read_terms)

    def read(self, lists: list[Table], may_be_remarks: bool = True) -> tuple[Columns, list[Link]]:
        remarks = filter(self._holds_remarks, self._columns.of(*LINKS) * may_be_remarks)
        columns = self._columns.casting(remarks, IGNORED)
        (kinds, idle), (lags, more) = (self._partners(columns, role) for role in ("kind", "lag"))
        sourced: list[tuple[object, list[Link]]] = []
        for column in columns.of(*LINKS):
            own = list(self._from_column(column, kinds.get(column), lags.get(column)))
            sourced.append(((column.role, column.rank), own))
            limits.check_count(sum(len(links) for _, links in sourced), limits.ARCS, "arcs")
        sourced += [("list", list(self._from_list(table))) for table in lists]
        if not sourced and len(columns.rows) > 1:
            self._findings.note("found no column of predecessors: no task waits for another")
        return columns.casting(idle + more, IGNORED), self._without_bare_repeats(sourced)

    def _holds_remarks(self, column: Column) -> bool:
        """Under a title such as "Dependencies" some people write of permits, and of no task."""
        if column.rank == GIVEN or is_guarded_title(column.name) or not column.filled:
            return False
        return not any(
            not cell[0].isalpha()
            or len(cell) < 4
            or re.search(r"\d", cell)
            or any(map(self._directory.knows, [cell, *re.split("[;,]", cell)]))
            or self._directory.suggest(cell)
            or self._directory.sharing(cell)
            for cell in sorted(column.filled)[:SAMPLE]
        )

    def _partners(self, columns: Columns, role: str) -> tuple[dict[Column, Column], list[Column]]:
        """Each column of kinds or lags belongs to the column of links before it, or after it.

        Also returns those that belong to none, and say nothing.
        """
        lists, partners, idle = columns.of(*LINKS), {}, []
        for column in columns.of(role):
            before = [other for other in lists if other.index < column.index]
            numeral = re.findall(r"\d+", column.title.words)
            same = [c for c in lists if numeral and re.findall(r"\d+", c.title.words) == numeral]
            owner = next(iter(same[-1:] or before[-1:] or lists[:1]), None)
            if owner is not None and owner not in partners:
                partners[owner] = column
            elif column.filled - {"0", "FS"}:
                self._findings.refuse(
                    self._columns.header_place,
                    f"the column {shown(column.name)} belongs to no column of links; name that "
                    "with --column TITLE=predecessors",
                    advice=column.advice(IGNORED) * (not columns.of(UNKNOWN)),
                )
            else:
                idle.append(column)
        return partners, idle

    def _from_column(
        self, column: Column, kinds: Column | None, lags: Column | None
    ) -> Iterator[Link]:
        unit, is_back = lags.title.unit if lags else None, column.role == "predecessors"
        beside = (other.cells if other else [""] * len(column.cells) for other in (kinds, lags))
        for row, (cell, kind, lag) in enumerate(zip(column.cells, *beside, strict=True)):
            if not (cell or lag):
                continue
            place = partial(self._columns.place, row, column, kinds, lags)
            try:
                for other, terms in self._read_cell(cell, kind, lag, unit, row):
                    ends = (other, row) if is_back else (row, other)
                    yield _link_of((*ends, *terms, place))
            except InputError as error:
                explain = partial(self._explain, error, column.role[:-1])
                self._findings.refuse(place(), explain, column.role)

    def _from_list(self, table: Table) -> Iterator[Link]:
        for row in table.rows:
            place = partial(table.grid.place, row.line)
            try:
                cell, kind, lag = (table.cell(row, name) for name in ("before", "kind", "lag"))
                befores = self._read_cell(cell, kind, lag, table.unit("lag"))
                afters = self._directory.read(table.cell(row, "after"))
                if befores and not afters:
                    raise InputError("link has no successor")
                for before, terms in befores:
                    for after, _, _ in afters:
                        yield Link(before, after, *terms, place)
            except InputError as error:
                explain = partial(self._explain, error, "task")
                self._findings.refuse(place(), explain, "list of links")

    def _read_cell(
        self, cell: str, kinds: str, lags: str, unit: str | None, row: int | None = None
    ) -> list[tuple[int, Terms]]:
        directory = self._directory
        mentions = directory.read(cell) if row is None else directory.read_from(row, cell)
        if kinds or lags:
            return list(self._with_columns_apart(mentions, cell, kinds, lags, unit))
        return [(row, terms) for row, kind, lag in mentions for terms in self._terms(kind, lag)]

    def _read_terms(self, kind: str | None, lag: str | None) -> list[Terms]:
        return [(kind or "FS", *terms) for terms in self._lags(lag, None)]

    def _with_columns_apart(
        self, mentions: list[Mention], cell: str, kinds: str, lags: str, unit: str | None
    ) -> Iterator[tuple[int, Terms]]:
        if not mentions and not says_nothing(lags) and self._lags(lags, unit) != NO_LAG:
            raise InputError(f"is missing for the lag {shown(lags.strip())}")
        apart = zip(self._spread(kinds, mentions), self._spread(lags, mentions), strict=True)
        for (row, kind, lag), (kind_apart, lag_apart) in zip(mentions, apart, strict=True):
            named = kind_named(kind_apart.strip()) if kind_apart else None
            if kind_apart and named is None:
                raise InputError(f"has the kind {shown(kind_apart)}, not FS, SS, FF or SF")
            given = {self._lags(lag, None), self._lags(lag_apart, unit)} - {NO_LAG}
            if (kind and named and kind != named) or len(given) > 1:
                raise InputError(f"{shown(cell.strip())} disagrees with the kind or lag beside it")
            yield from (
                (row, (kind or named or "FS", *terms)) for terms in max(given, default=NO_LAG)
            )

    def _spread(self, cell: str, mentions: list[Mention]) -> list[str]:
        """A cell of kinds or lags has one for each link, or one for all."""
        parts = re.split("[;,|]", cell) if len(mentions) > 1 else [cell]
        if len(parts) > 1 and ";" in cell and self._time_unit.mark == ",":
            parts = cell.split(";")
        if len(parts) == 1:
            parts = [cell] * len(mentions)
        if len(parts) != len(mentions):
            raise InputError(f"list has {len(mentions)} links, but {shown(cell)} stands beside it")
        return ["" if says_nothing(part) else part for part in parts]

    def _read_lags(self, text: str | None, unit: str | None) -> Lags:
        """The least, the greatest, or both."""
        least, *rest = re.split(
            f"({vocabulary.UP_TO}|{vocabulary.AT_MOST})", text or "", maxsplit=1
        )
        if not rest:
            return ((*self._read_lag(text, unit), False),)
        if not rest[1].strip():
            raise Unreadable(f"{shown(text)} has no greatest value")
        most = (*self._read_lag(rest[1].strip(), unit), True)
        if not least.strip() and re.fullmatch(vocabulary.AT_MOST, rest[0]):
            return (most,)
        # In "1..3 hours", both are hours.
        unit = unit if most[1] else span(rest[1], self._time_unit.mark).unit or unit
        return (*self._read_lag(least.strip(), unit), False), most

    def _read_lag(self, text: str | None, unit: str | None) -> tuple[Exact, bool]:
        if not text:
            return 0, False
        if text.rstrip().endswith("%"):
            return Fraction(number(text.rstrip("% "), self._time_unit.mark), 100), True
        return self._time_unit.time(text, unit), False

    def _explain(self, error: InputError, noun: str) -> str:
        if isinstance(error, Unreadable):
            return f"the lag {error}"
        if not isinstance(error, Unknown):
            return f"the {noun} {error}"
        text = str(error)
        hint = self._directory.suggest(text)
        if text.isdigit() and not self._columns.one("id"):
            hint = "; to refer to activities by number, add an 'id' column"
        return f"the {noun} {shown(text)} is no activity's id or name{hint}"

    def _without_bare_repeats(self, sourced: list[tuple[object, list[Link]]]) -> list[Link]:
        """Primavera lists bare ids in one column, and the same links in full in another."""
        if len(sourced) == 1:
            return sourced[0][1]
        links = [(source, link) for source, own in sourced for link in own]
        in_full = {
            link[:2]: source for source, link in links if not (_is_bare(link) or link.is_maximal)
        }
        kept = [
            link
            for source, link in links
            if not _is_bare(link) or in_full.get(link[:2], source) == source
        ]
        if len(kept) < len(links):
            self._findings.note("took a link given twice, once bare, with its kind and lag")
        return kept


def _is_bare(link: Link) -> bool:
    return link.kind == "FS" and not (link.lag or link.is_maximal)
