"""The limits and settings of one run, checked."""

from dataclasses import dataclass, replace

from gans_core.base.errors import InputError, shown
from gans_core.base.values import real_number, whole_number
from gans_core.search.effort import UNLIMITED
from gans_core.search.params import Params

DEFAULT_SCHEDULES = 50_000
DEFAULT_CONFLICTS = 10_000
DEFAULT_PARAMS = Params()


@dataclass(frozen=True)
class Request:
    schedules: int  # UNLIMITED if only the clock stops the run
    time_limit: float | None
    seed: int
    threads: int
    params: Params
    conflicts: int = 0  # likewise
    spends_all_conflicts: bool = False  # they were asked for, so the exact search spends them all
    raises_bound: bool = False  # as the time runs out
    objective: str | None = None  # as the caller gave it

    def for_max_lags(self) -> "Request":
        """With the exact search, which alone can keep maximal lags."""
        usual = DEFAULT_CONFLICTS if self.time_limit is None else UNLIMITED
        return replace(
            self,
            conflicts=self.conflicts if self.spends_all_conflicts else usual,
            spends_all_conflicts=True,
        )


def read_request(
    schedules: int | None,
    time_limit: float | None,
    seed: int,
    threads: int,
    params: Params | None,
    conflicts: int | None = None,
    least: int = 1,
    objective: str | None = None,
) -> Request:
    if time_limit is not None:
        time_limit = real_number(time_limit, "time_limit", 0, 1e9, open_low=True)
    if not isinstance(params, Params | None):
        raise InputError(f"params must be a Params, not {shown(params)}")
    params, spends_all_conflicts = params or DEFAULT_PARAMS, conflicts is not None
    if conflicts is None:
        usual = DEFAULT_CONFLICTS if time_limit is None else UNLIMITED
        conflicts = usual if params.exact and schedules is None else 0
    elif (conflicts := whole_number(conflicts, "conflicts", 0, UNLIMITED)) and not params.exact:
        raise InputError("conflicts are for the exact search, which these params leave out")
    if schedules is None:
        schedules = DEFAULT_SCHEDULES if time_limit is None else UNLIMITED
    else:
        schedules = whole_number(schedules, "schedules", least, UNLIMITED)
    return Request(
        schedules,
        time_limit,
        whole_number(seed, "seed", 0, 2**64),
        whole_number(threads, "threads", 1),
        params,
        conflicts,
        spends_all_conflicts,
        objective=objective,
    )
