"""A schedule as columns: what `Result.rows`, its table and its saved files all show."""

from fractions import Fraction
from typing import Any

import numpy as np

from gans_core.base.values import Integers
from gans_core.model.data import ProjectData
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
    return columns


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
