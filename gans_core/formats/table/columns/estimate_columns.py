"""Finds the columns of a three-point estimate, whose titles mean something only together."""

from contextlib import suppress
from dataclasses import replace
from re import Pattern

from gans_core.formats.table.cells import vocabulary
from gans_core.formats.table.cells.grid import says_nothing
from gans_core.formats.table.cells.quantities import Unreadable, span
from gans_core.formats.table.cells.titles import words_of
from gans_core.formats.table.columns.columns import GIVEN, SAMPLE, UNKNOWN, Column, Columns

ESTIMATES = "optimistic", "pessimistic"
IN_ORDER = 0.75  # of the rows, for titles such as "Min" and "Max" to be about the durations


def find_estimates(columns: Columns) -> Columns:
    free = [c for c in columns.of(UNKNOWN, "duration", "mode") if c.rank != GIVEN and c.filled]
    free.sort(key=lambda column: not vocabulary.ESTIMATE.search(column.name))
    low, high = (
        columns.one(role) or _titled(free, title)
        for role, title in zip(ESTIMATES, (vocabulary.LEAST, vocabulary.MOST), strict=True)
    )
    durations = [c for c in columns.of("duration") if c not in (low, high)]
    surest = min(durations, key=lambda column: column.rank, default=None)
    middle = surest or _titled(free, vocabulary.LIKELIEST)
    ends = {end: role for end, role in zip((low, high), ESTIMATES, strict=True) if end}
    if not (middle and ends):
        return columns
    if not all(end.rank == GIVEN or vocabulary.ESTIMATE.search(end.name) for end in ends):
        are_letters = any(len(end.name) < 3 for end in ends)
        if not (low and high and _are_in_order(low, middle, high)) or (are_letters and surest):
            return columns
    roles = {end: end.cast(role) for end, role in ends.items()}
    if not surest:
        roles[middle] = replace(middle, role="duration", rank=vocabulary.GUESSED_FROM["duration"])
    return columns.swapping(roles)


def _titled(columns: list[Column], title: Pattern[str]) -> Column | None:
    for column in columns:
        words = f"{column.title.words} {words_of(column.title.aside)}".strip()
        # "Min" looks like a unit.
        if title.fullmatch(words_of(column.name)) or title.fullmatch(words):
            return column
    return None


def _are_in_order(*three: Column) -> bool:
    rows = zip(*(column.cells[:SAMPLE] for column in three), strict=True)
    full, count = [row for row in rows if not any(map(says_nothing, row))], 0
    for row in full:
        with suppress(Unreadable):
            lengths = [span(cell) for cell in row]
            count += lengths == sorted(lengths, key=lambda length: length.amount)
    return count >= IN_ORDER * len(full) > 0
