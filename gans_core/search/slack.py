"""How far each activity of a schedule can slip."""

import numpy as np

from _gans_kernels.decode.batches import latest_row
from gans_core.base.values import Integers
from gans_core.model.feasibility import violations
from gans_core.model.project import Project, facts_of
from gans_core.search.problem.encoding import encode_exactly


def slack_of(project: Project, starts: Integers, modes: Integers) -> Integers | None:
    """None if the schedule is infeasible."""
    if violations(project, starts, modes=modes):
        return None
    if not len(starts):
        return np.zeros(0, dtype=np.int64)
    encoding = encode_exactly(facts_of(project.in_modes(modes)), starts)
    latest = encoding.to_ticks(starts)
    latest_row(encoding.network, latest)
    return encoding.restore(latest) - starts
