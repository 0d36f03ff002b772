"""The limits and settings of one run, checked."""

from dataclasses import dataclass

from gans_core.base.errors import InputError, shown
from gans_core.base.values import real_number, whole_number
from gans_core.search.effort import UNLIMITED
from gans_core.search.params import Params

DEFAULT_SCHEDULES = 50_000


@dataclass(frozen=True)
class Request:
    schedules: int  # UNLIMITED if only the clock stops the run
    time_limit: float | None
    seed: int
    threads: int
    params: Params


def read_request(
    schedules: int | None,
    time_limit: float | None,
    seed: int,
    threads: int,
    params: Params | None,
    least: int = 1,
) -> Request:
    if time_limit is not None:
        time_limit = real_number(time_limit, "time_limit", 0, 1e9, open_low=True)
    if schedules is None:
        schedules = DEFAULT_SCHEDULES if time_limit is None else UNLIMITED
    else:
        schedules = whole_number(schedules, "schedules", least, UNLIMITED)
    if not isinstance(params, Params | None):
        raise InputError(f"params must be a Params, not {shown(params)}")
    return Request(
        schedules,
        time_limit,
        whole_number(seed, "seed", 0, 2**64),
        whole_number(threads, "threads", 1),
        params or Params(),
    )
