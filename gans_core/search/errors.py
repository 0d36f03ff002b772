"""How a search can end without its result."""

import numpy as np

from gans_core.base.errors import InputError, listed
from gans_core.model.data import ProjectData
from gans_core.model.modes import least_of
from gans_core.search.result import Result


class NoSchedule(InputError):
    """No schedule was found that meets the deadlines, the budgets and the capacities.

    Attributes
    ----------
    proved
        Whether it is certain that there is none. If not, a longer search may find one.
    result
        The nearest miss, or None. `violations` says what is wrong with it.
    """

    __module__ = "gans_core"

    def __init__(self, message: str, proved: bool = False, result: Result | None = None) -> None:
        super().__init__(message)
        self.proved, self.result = proved, result


class Interrupted(KeyboardInterrupt):
    """Ctrl-C during `solve` or `prove`. `result` is the best so far."""

    __module__ = "gans_core"

    def __init__(self, result: Result) -> None:
        super().__init__(result)
        self.result = result


def no_affordable_modes(data: ProjectData) -> NoSchedule:
    is_short = least_of(data.costs, data.begin).sum(axis=0) > data.budgets
    names = [data.budget_names[b] for b in np.flatnonzero(is_short)] or data.budget_names
    budgets = f"budget{'s' * (len(names) > 1)} {listed(names)}"
    if is_short.any():
        why = f"even the cheapest modes overspend the {budgets}"
    else:
        in_time = " in time" * bool(data.deadlines or data.fixed)
        why = f"no modes that can run{in_time} keep within the {budgets}"
    return NoSchedule(f"there is no schedule: {why}", proved=True)
