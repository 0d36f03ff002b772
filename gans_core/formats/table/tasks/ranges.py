"""The least and the greatest duration of each task that has estimates."""

from collections.abc import Mapping

from gans_core.base.errors import listed, shown
from gans_core.formats.plan.exact import Exact
from gans_core.formats.plan.findings import Findings, flag
from gans_core.formats.plan.record import Way
from gans_core.formats.table.cells import vocabulary
from gans_core.formats.table.cells.grid import says_nothing
from gans_core.formats.table.cells.quantities import Unreadable
from gans_core.formats.table.cells.titles import words_of
from gans_core.formats.table.columns.columns import GIVEN, IGNORED, Column, Columns
from gans_core.formats.table.columns.estimate_columns import ESTIMATES
from gans_core.formats.table.tasks.time_unit import TimeUnit


def _is_likeliest(column: Column) -> bool:
    """As beside a column "Expected", which is then the duration."""
    return column.rank != GIVEN and bool(vocabulary.LIKELY.search(words_of(column.name)))


def _says_minimum(column: Column) -> bool:
    """Whether "min" in a title stands for the minimum, and not for minutes."""
    return (
        bool(vocabulary.LEAST.fullmatch(words_of(column.name))) and column.title.unit == "minutes"
    )


def read_ranges(
    columns: Columns,
    names: list[str],
    ways: Mapping[int, tuple[Way, ...]],
    time_unit: TimeUnit,
    findings: Findings,
) -> dict[int, tuple[Exact, Exact]]:
    """A faulty estimate is told of and not refused, as the schedule does not depend on it."""
    ends, cells = [columns.one(role) for role in ESTIMATES], columns.cells("duration")
    if given := [column.name for column in ends if column]:
        findings.note(f"took the ranges of the durations from {listed(given)}")
        if likeliest := next(filter(_is_likeliest, columns.of(IGNORED)), None):
            advice = flag("column", f"{likeliest.name}=duration")
            findings.note(
                f"took the duration as the likeliest; for {shown(likeliest.name)}, use {advice}"
            )
    in_cells = {cell: own for cell in set(cells) if (own := time_unit.range_in(cell))}
    ranges = {}
    for row, (way, *others) in ways.items() if given or in_cells else ():
        both, name = list(in_cells.get(cells[row], [way.duration] * 2)), shown(names[row])
        for end, column in enumerate(ends):
            if column is not None and not says_nothing(column.cells[row]):
                try:
                    unit = None if _says_minimum(column) else column.title.unit
                    both[end] = time_unit.estimate(column.cells[row], unit)
                except Unreadable:
                    findings.note(f"ignored {shown(column.name)} where it is no duration", name)
        if both == [way.duration] * 2 and not all(c and c.cells[row].strip() for c in ends):
            continue
        if others:
            findings.note("ignored the ranges of tasks that have several modes", name)
            continue
        ranges[row] = min(*both, way.duration), max(*both, way.duration)
        if ranges[row] != tuple(both):
            findings.note("put in order the estimates, and kept the duration, of", name)
    return ranges
