"""A schedule as columns: what `Result.rows`, its table and its saved files all show."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any

import numpy as np

from gans_core.base.errors import shown
from gans_core.base.values import Integers
from gans_core.model.data import ProjectData
from gans_core.model.display import MOST_ROWS, counted
from gans_core.model.project import Project, data_of, labels_of
from gans_core.model.time.timescale import number_text
from gans_core.search.slack import slack_of


def columns_of(
    project: Project, starts: Integers, modes: Integers, with_slack: bool = True
) -> dict[str, list[Any]]:
    data = data_of(project)
    chosen, rows = data.in_modes(modes), (data.begin[:-1] + modes).tolist()
    columns: dict[str, list[Any]] = {
        "activity": list(range(len(starts))),
        "name": list(data.names),
        "start": starts.tolist(),
        "finish": (starts + chosen.durations).tolist(),
        "duration": chosen.durations.tolist(),
    }
    if with_slack:
        slack = slack_of(project, starts, modes)
        columns["slack"] = [None] * len(starts) if slack is None else slack.tolist()
    if data.scale.dates:
        columns |= _dates(chosen, starts)
    if data.has_choice:
        columns["mode"] = modes.tolist()
        if names := labels_of(project).modes:
            columns["mode_name"] = [names[row] for row in rows]
        columns["resources"] = [who(project, row) for row in rows]
    if data.due_dates:
        columns |= _due_dates(chosen, starts)
    if projects := labels_of(project).projects:
        columns["project"] = list(projects)
    return columns


def tardiness_lines(project: Project, starts: Integers, modes: Integers) -> list[str]:
    """What is late and by how much, the costliest first."""
    data, projects = data_of(project).in_modes(modes), labels_of(project).projects
    late, scale = data.tardiness_of(starts), data.scale
    lines = [f"late: {len(late):,} of {counted(len(data.due_dates), 'due date', 'due dates')}"]
    for j in sorted(late, key=lambda j: -late[j] * data.weight_of(j))[:MOST_ROWS]:
        is_named = not projects or data.names[j].startswith(f"{projects[j]}:")
        name = shown(data.names[j]) + ("" if is_named else f" of {shown(projects[j])}")
        due, weight = scale.moment(data.due_dates[j], is_end=True), data.weight_of(j)
        lines.append(
            f"  {name} is {scale.with_unit(late[j])} late; it is due at {due}"
            + f", with weight {weight}" * (weight != 1)
        )
    lines += [f"  and {len(late) - MOST_ROWS:,} more"] * (len(late) > MOST_ROWS)
    return lines if data.due_dates else []


def _due_dates(data: ProjectData, starts: Integers) -> dict[str, list[Any]]:
    """They are None for an activity without one."""
    late, due = data.tardiness_of(starts), data.due_dates
    columns: dict[str, Mapping[int, Any]] = {
        "due": due,
        "tardiness": {j: late.get(j, 0) for j in due},
    }
    if data.scale.dates:
        days = data.scale.dates_at(list(due.values()), [time > 0 for time in due.values()])
        columns["due_date"] = dict(zip(due, days, strict=True))
    return {key: list(map(cells.get, range(len(starts)))) for key, cells in columns.items()}


def _dates(data: ProjectData, starts: Integers) -> dict[str, list[Any]]:
    """A milestone is on the day that ends with it, unless a release or pin puts it on the next."""
    is_milestone, is_held = data.durations == 0, starts <= data.releases
    is_held[[j for j in data.fixed if j not in data.deadlines]] = True
    ends_a_day = ~(is_milestone & is_held)
    ends = {"start": (starts, is_milestone & ends_a_day)}
    ends["finish"] = starts + data.durations, ends_a_day
    columns: dict[str, list[Any]] = {
        f"{key}_date": data.scale.dates_at(*at) for key, at in ends.items()
    }
    for key, at in ends.items() if data.scale.dates and data.scale.dates.hours else ():
        columns[f"{key}_time"] = [each and each.time() for each in data.scale.moments_at(*at)]
    return columns


def who(project: Project, row: int) -> str:
    """What a mode needs, as a cell of resources has it: Ada[50%]; fitter[2]."""
    demands, parts, needs = data_of(project).demands[row], labels_of(project).parts, []
    for k in np.flatnonzero(demands):
        amount = Fraction(int(demands[k]), parts[k] if parts else 1)
        how_much = amount if amount.denominator == 1 else f"{number_text(100 * amount)}%"
        needs.append(project.resource_names[k] + (f"[{how_much}]" if amount != 1 else ""))
    return "; ".join(needs)
