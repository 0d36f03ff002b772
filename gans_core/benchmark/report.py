"""What a benchmark returns, and the table that papers print."""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean
from typing import Any

from gans_core.benchmark.runs import Row
from gans_core.model import display

# The key in the summary, the column's title, and its format.
COLUMNS = (
    ("set", "set", ""),
    ("instances", "instances", ""),
    ("runs", "runs", ""),
    ("above_critical_path", "% above CP", ".3f"),
    ("above_best_known", "% above best", ".3f"),
    ("matched", "matched", ""),
    ("bettered", "bettered", ""),
    ("seconds", "seconds", ".1f"),
    ("schedules_per_second", "schedules/s", ".0f"),
)


@dataclass(frozen=True, repr=False)
class Report:
    """Printed, it is the table of `summary`.

    Attributes
    ----------
    rows
        One named tuple for each instance and seed, with its starts.
    failures
        A message for each instance that could not be read or solved.
    """

    rows: tuple[Row, ...]
    failures: tuple[str, ...]

    def summary(self) -> list[dict[str, Any]]:
        """One dict for each set. Means and counts are over runs."""
        sets: dict[str, list[Row]] = {}
        for row in self.rows:
            sets.setdefault(row.set, []).append(row)
        return [_summarise(name, rows) for name, rows in sets.items()]

    def _table(self) -> display.Table:
        rows = [
            ["" if line[key] is None else format(line[key], style) for key, _, style in COLUMNS]
            for line in self.summary()
        ]
        return [title for _, title, _ in COLUMNS], rows, len(rows)

    def __repr__(self) -> str:
        return display.as_text("", *self._table())

    def _repr_html_(self) -> str:
        return display.as_html("", *self._table())


def _percent_above(makespan: int, base: int) -> float:
    return 100 * (makespan - base) / base if base else 0.0


def _summarise(name: str, rows: Sequence[Row]) -> dict[str, Any]:
    gaps = [_percent_above(row.makespan, row.best_known) for row in rows if row.best_known]
    seconds = sum(row.seconds for row in rows)
    return {
        "set": name,
        "instances": len({(row.instance, row.digest) for row in rows}),
        "runs": len(rows),
        "above_critical_path": fmean(_percent_above(r.makespan, r.critical_path) for r in rows),
        "above_best_known": fmean(gaps) if gaps else None,
        "matched": sum(gap == 0 for gap in gaps) if gaps else None,
        "bettered": sum(gap < 0 for gap in gaps) if gaps else None,
        "seconds": seconds,
        "schedules_per_second": sum(row.schedules for row in rows) / seconds if seconds else None,
    }
