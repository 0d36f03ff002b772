"""The limits and settings of one run, checked."""

import math
from dataclasses import dataclass
from numbers import Real

from gans_core.model.errors import InputError, shown
from gans_core.model.values import whole_number
from gans_core.search.budget import UNLIMITED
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
    schedules: int | None, time_limit: float | None, seed: int, threads: int, params: Params | None
) -> Request:
    if time_limit is not None:
        if isinstance(time_limit, bool) or not isinstance(time_limit, Real):
            raise InputError(f"time_limit must be a number of seconds, not {shown(time_limit)}")
        if not 0 < float(time_limit) < math.inf:
            raise InputError(f"time_limit must be positive and finite, not {shown(time_limit)}")
    if schedules is None:
        schedules = DEFAULT_SCHEDULES if time_limit is None else UNLIMITED
    else:
        schedules = whole_number(schedules, "schedules", 1, UNLIMITED)
    if not isinstance(params, Params | None):
        raise InputError(f"params must be a Params, not {shown(params)}")
    return Request(
        schedules,
        None if time_limit is None else float(time_limit),
        whole_number(seed, "seed", 0, 2**64),
        whole_number(threads, "threads", 1),
        params or Params(),
    )
