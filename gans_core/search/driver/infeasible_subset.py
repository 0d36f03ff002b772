"""Explains why there is no schedule, by a few deadlines, pins and maximal lags that cannot all
hold.
"""

from collections.abc import Callable
from typing import Any

from gans_core.base.errors import InputError, shown
from gans_core.model.links import KINDS
from gans_core.model.max_lags import lag_text
from gans_core.model.project import Project, data_of

MOST_TESTS, MOST_TESTED = 200, 100_000  # the most projects to test, and their activities in all
MOST_NAMED = 30

Rule = tuple[str, Any]  # an argument of `Project`, and one of its items


def find_infeasible_subset(
    project: Project, is_impossible: Callable[[Project], bool], is_out_of_time: Callable[[], bool]
) -> list[str]:
    """Returns lines for a message. The project must be proved infeasible.

    This is a deletion filter: it drops ever smaller runs of rules while the rest stay infeasible.
    """
    rules: list[Rule] = [
        *(("deadlines", item) for item in project.deadlines.items()),
        *(("fixed", item) for item in project.fixed.items()),
        *(("max_lags", link) for link in project.max_lags),
    ]
    tests = min(MOST_TESTS, max(3, MOST_TESTED // len(project.names)))
    step, at = len(rules), 0
    while rules and tests and not is_out_of_time():
        if at >= len(rules):
            if step == 1:
                break
            step, at = (min(step, len(rules)) + 1) // 2, 0
        rest, tests = rules[:at] + rules[at + step :], tests - 1
        try:
            is_enough = is_impossible(_with_only(project, rest))
        except InputError:  # an activity that is no longer pinned finds no room at all
            is_enough = True
        if is_enough:
            rules = rest
        else:
            at += step
    texts = [_text_of(project, rule) for rule in rules[:MOST_NAMED]]
    more = [f"and {len(rules) - MOST_NAMED:,} more"] * (len(rules) > MOST_NAMED)
    heading = "these cannot all hold:" if rules[1:] else "this cannot hold:"
    return [heading, *texts, *more] if rules else []


def _with_only(project: Project, rules: list[Rule]) -> Project:
    deadlines, fixed, lags = (
        [item for kind, item in rules if kind == key] for key in ("deadlines", "fixed", "max_lags")
    )
    return project.replace(deadlines=dict(deadlines), fixed=dict(fixed), max_lags=lags)


def _text_of(project: Project, rule: Rule) -> str:
    data, (kind, item) = data_of(project), rule
    if kind == "max_lags":
        return lag_text(data, [*item[:3], KINDS.index(item[3])], is_maximal=True)
    name, moment = shown(data.names[item[0]]), data.scale.moment(item[1], kind == "deadlines")
    return f"{name} is fixed at {moment}" if kind == "fixed" else f"{name} is due by {moment}"
