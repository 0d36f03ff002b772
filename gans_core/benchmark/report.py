"""What a benchmark returns: its rows, and their means by set, solver and budget."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean, stdev
from typing import Any

from gans_core.benchmark import tables
from gans_core.benchmark.paired_test import signed_rank_p_value
from gans_core.benchmark.runs import Row
from gans_core.model import display


@dataclass(frozen=True, repr=False)
class Report:
    """Printed, it is the table of `summary`.

    Attributes
    ----------
    rows
        One named tuple for each instance, solver, budget and seed, with its starts.
    failures
        A message for each instance that could not be read, and each run that gave no schedule.
    solvers
        Their names. The others are compared with the first.
    """

    rows: tuple[Row, ...]
    failures: tuple[str, ...]
    solvers: tuple[str, ...] = ()

    def summary(self) -> list[dict[str, Any]]:
        """One dict for each set, solver and budget. Means and counts are over runs.

        ``spread`` is the standard deviation, over the seeds, of the set's mean. ``better`` and
        ``worse`` count the instances on which this solver's mean over the seeds differs from the
        first solver's, and ``p_value`` is that of Wilcoxon's two-sided signed-rank test on those
        differences. Only runs that both finished are paired. These figures are of the % above the
        critical path; or, where the objective is the tardiness, of ``mean_tardiness``, which is its
        value for each due date. A figure that has no meaning is None.
        """
        groups: dict[tuple[str, str, int | None], list[Row]] = defaultdict(list)
        for row in self.rows:
            groups[row.set, row.solver, row.budget].append(row)
        sets = list(dict.fromkeys(row.set for row in self.rows))
        solvers = list(dict.fromkeys([*self.solvers, *(row.solver for row in self.rows)]))
        lines = []
        for key in sorted(groups, key=lambda k: (sets.index(k[0]), solvers.index(k[1]), k[2] or 0)):
            others = [] if key[1] == solvers[0] else groups.get((key[0], solvers[0], key[2]), [])
            lines.append(_summarise(groups[key]) | _compare(groups[key], others))
        return lines

    def to_markdown(self) -> str:
        """The table that papers print: a row for each set and solver, a column for each budget."""
        return tables.as_markdown(self.summary(), self._first_solver)

    def to_latex(self) -> str:
        """The table of `to_markdown`, as a ``tabular`` that needs the package booktabs."""
        return tables.as_latex(self.summary(), self._first_solver)

    @property
    def _first_solver(self) -> str:
        return self.solvers[0] if self.solvers else ""

    def __repr__(self) -> str:
        table, notes = tables.in_full(self.summary(), self._first_solver)
        return "\n".join([display.as_text("", *table), *notes])

    def _repr_html_(self) -> str:
        table, notes = tables.in_full(self.summary(), self._first_solver)
        return display.as_html(" ".join(notes), *table)


def _percent_above(makespan: int, base: int) -> float:
    return 100 * (makespan - base) / base if base else 0.0


def _score(row: Row) -> float:
    """What the runs of an instance are compared by."""
    return _above_critical_path(row) if row.mean_tardiness is None else row.mean_tardiness


def _above_critical_path(row: Row) -> float:
    return _percent_above(row.makespan, row.critical_path)


def _summarise(rows: Sequence[Row]) -> dict[str, Any]:
    gaps = [_percent_above(row.makespan, row.best_known) for row in rows if row.best_known]
    seconds, made = sum(row.seconds for row in rows), sum(row.schedules for row in rows)
    is_self_counted = rows[0].is_self_counted
    tardiness = [row.mean_tardiness for row in rows if row.mean_tardiness is not None]
    return {
        "set": rows[0].set,
        "instances": len({(row.instance, row.digest) for row in rows}),
        "runs": len(rows),
        "above_critical_path": fmean(map(_above_critical_path, rows)),
        "above_best_known": fmean(gaps) if gaps else None,
        "matched": sum(gap == 0 for gap in gaps) if gaps else None,
        "bettered": sum(gap < 0 for gap in gaps) if gaps else None,
        "seconds": seconds,
        "schedules_per_second": made / seconds
        if seconds and (made or not is_self_counted)
        else None,
        "solver": rows[0].solver,
        "budget": rows[0].budget,
        "is_self_counted": is_self_counted,
        "objective": fmean(row.objective for row in rows),
        "mean_tardiness": fmean(tardiness) if tardiness else None,
        "spread": _spread(rows),
    }


def _spread(rows: Sequence[Row]) -> float | None:
    """Only instances that every seed finished count, or a failure would look like noise."""
    scores: dict[tuple[str, str], dict[int, float]] = defaultdict(dict)
    for row in rows:
        scores[row.instance, row.digest][row.seed] = _score(row)
    seeds = {row.seed for row in rows}
    complete = [own for own in scores.values() if len(own) == len(seeds)]
    if len(seeds) < 2 or not complete:
        return None
    return stdev(fmean(own[seed] for own in complete) for seed in seeds)


def _compare(rows: Sequence[Row], others: Sequence[Row]) -> dict[str, Any]:
    theirs = {(row.instance, row.digest, row.seed): _score(row) for row in others}
    differences = defaultdict(list)
    for row in rows:
        if (key := (row.instance, row.digest, row.seed)) in theirs:
            differences[key[:2]].append(_score(row) - theirs[key])
    means = [round(fmean(own), 9) for own in differences.values()]  # so that equal ones tie
    return {
        "better": sum(mean < 0 for mean in means) if means else None,
        "worse": sum(mean > 0 for mean in means) if means else None,
        "p_value": signed_rank_p_value(means) if means else None,
    }
