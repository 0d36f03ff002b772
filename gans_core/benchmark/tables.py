"""A benchmark's summary as tables: in full for the terminal, and in short for a paper."""

import re
from collections.abc import Callable, Sequence
from typing import Any

from gans_core.base.errors import printable
from gans_core.model.display import Table

Lines = Sequence[dict[str, Any]]  # those of `Report.summary`

# The key in the summary, the column's title, and its format.
COLUMNS = (
    ("set", "set", ""),
    ("solver", "solver", ""),
    ("budget", "budget", ""),
    ("instances", "instances", ""),
    ("runs", "runs", ""),
    ("above_critical_path", "% above CP", ".3f"),
    ("above_best_known", "% above best", ".3f"),
    ("matched", "matched", ""),
    ("bettered", "bettered", ""),
    ("seconds", "seconds", ".1f"),
    ("schedules_per_second", "schedules/s", ".0f"),
    ("mean_tardiness", "tardiness", ".3f"),
    ("spread", "spread", ".3f"),
    ("better", "better", ""),
    ("worse", "worse", ""),
    ("p_value", "p", ".4f"),
)
ONLY_IF_KNOWN = "mean_tardiness", "spread", "better", "worse", "p_value"
SELF_COUNTED, INCOMPLETE = "†", "‡"
IN_LATEX = {
    **{sign: f"\\{sign}" for sign in "&%$#_{}"},
    **{"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"},
    **{"<": "$<$", ">": "$>$", "|": "$|$", "±": r"$\pm$", "[": "{[}", "*": "{*}"},
    **{SELF_COUNTED: r"$^\dagger$", INCOMPLETE: r"$^\ddagger$"},
}


def in_full(lines: Lines, first_solver: str) -> tuple[Table, list[str]]:
    """The table, and the notes under it. One solver with one budget needs no columns for those."""
    hidden = [key for key in ONLY_IF_KNOWN if all(line[key] is None for line in lines)]
    if all(
        (line["solver"], line["budget"]) == (first_solver, lines[0]["budget"]) for line in lines
    ):
        hidden += ["solver", "budget"] * (not any(line["is_self_counted"] for line in lines))
    columns = [column for column in COLUMNS if column[0] not in hidden]
    rows = [
        ["" if line[key] is None else format(line[key], style) for key, _, style in columns]
        for line in (each | {"solver": _solver_of(each)} for each in lines)
    ]
    return ([title for _, title, _ in columns], rows, len(rows)), _notes(lines, first_solver)


def as_markdown(lines: Lines, first_solver: str) -> str:
    def escape(text: str) -> str:
        return re.sub(r"[\\`*_\[\]<|$&~]", r"\\\g<0>", text)

    return _for_a_paper(lines, first_solver, "pipe", escape)


def as_latex(lines: Lines, first_solver: str) -> str:
    def escape(text: str) -> str:
        return "".join(IN_LATEX.get(sign, sign) for sign in text)

    text = _for_a_paper(lines, first_solver, "latex_raw", escape)
    for rule in ("toprule", "midrule", "bottomrule"):
        text = text.replace(r"\hline", f"\\{rule}", 1)
    return text


def _for_a_paper(lines: Lines, first_solver: str, style: str, escape: Callable[[str], str]) -> str:
    from tabulate import tabulate

    budgets = sorted({line["budget"] for line in lines}, key=lambda budget: budget or 0)
    has_tests = any(line["p_value"] is not None for line in lines)
    most_runs: dict[str, int] = {}
    for line in lines:
        most_runs[line["set"]] = max(line["runs"], most_runs.get(line["set"], 0))
    cells: dict[tuple[str, str], dict[int | None, list[str]]] = {}
    for line in lines:
        figure = "above_critical_path" if line["mean_tardiness"] is None else "mean_tardiness"
        mean, p_value = f"{line[figure]:.2f}", line["p_value"]
        mean += "" if line["spread"] is None else f" ± {line['spread']:.2f}"
        mean += INCOMPLETE * (line["runs"] < most_runs[line["set"]])
        test = "" if p_value is None else f"{p_value:.3f}" if p_value >= 0.001 else "<0.001"
        cells.setdefault((line["set"], _solver_of(line)), {})[line["budget"]] = [mean, test]

    width, header = 1 + has_tests, ["set", "solver"]
    for budget in budgets:
        header += [f"{budget:,}" if budget else "in the time limit", "p"][:width]
    rows = [
        [*names, *(cell for budget in budgets for cell in own.get(budget, ["", ""])[:width])]
        for names, own in cells.items()
    ]
    notes = ["Mean % above the critical path, by the limit on schedules."]
    if any(line["mean_tardiness"] is not None for line in lines):
        notes.append("For sets with due dates, it is the mean weighted tardiness for each.")
    if any(line["spread"] is not None for line in lines):
        notes.append("After ± is its standard deviation over the seeds.")
    notes += _notes(lines, first_solver)
    if any(line["runs"] < most_runs[line["set"]] for line in lines):
        notes.append(f"{INCOMPLETE} Some runs failed, and the mean is of the others.")
    table = tabulate(
        [[escape(printable(cell)) for cell in row] for row in rows],
        headers=header,
        tablefmt=style,
        disable_numparse=True,
        colalign=["left"] * 2 + ["right"] * (len(header) - 2) if rows else None,
    )
    return f"{table}\n\n{escape(printable(' '.join(notes)))}\n"


def _solver_of(line: dict[str, Any]) -> str:
    return f"{line['solver']}{SELF_COUNTED * line['is_self_counted']}"


def _notes(lines: Lines, first_solver: str) -> list[str]:
    notes = []
    if any(line["p_value"] is not None for line in lines):
        notes.append(
            f"p is from Wilcoxon's signed-rank test against {printable(first_solver)}, "
            "paired by instance."
        )
    if any(line["is_self_counted"] for line in lines):
        notes.append(f"{SELF_COUNTED} Its count of schedules is its own word, and is not checked.")
    return notes
