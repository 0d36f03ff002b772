"""What the building blocks keep for each project, so that a small call costs little."""

import os
from dataclasses import replace
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from _gans_kernels.blocks.evaluator import Evaluator
from _gans_kernels.blocks.tables import ProjectTables
from gans_core.base.errors import InputError, shown
from gans_core.base.values import Integers
from gans_core.model.capacity import FOR_EVER
from gans_core.model.data import ProjectData
from gans_core.model.max_lags import refuse_max_lags
from gans_core.model.structure import Structure, derive
from gans_core.search.problem.encoding import Encoding, encode, encode_every_mode
from gans_core.search.problem.objective import MAKESPAN, DueDates, Objective
from gans_core.search.problem.preprocessing import latest_finishes


class Prepared(NamedTuple):
    encoding: Encoding
    tables: ProjectTables
    idle: list[Evaluator]  # a call takes one, and gives it back if all went well


_PREPARED: WeakKeyDictionary[Structure, dict[tuple[str | None, str], Prepared]] = (
    WeakKeyDictionary()
)


def prepare(data: Structure, who: str, objective: Objective = MAKESPAN) -> Prepared:
    """The project must have an activity. `who` is the caller, for a refusal."""
    key = os.environ.get("GANS_CPU_PATH"), objective.name
    try:
        return _PREPARED[data][key]
    except KeyError:
        refuse_max_lags(data, who, "use solve")
        return _PREPARED.setdefault(data, {}).setdefault(key, _prepare(data, objective))


def _prepare(data: Structure, objective: Objective) -> Prepared:
    """A mode that can never run is decoded as if it needed nothing, and is a violation."""
    can_run = data.earliest.can_run
    lack = (data.demands - data.availability.peaks()).max(axis=1, initial=1)
    if data.has_choice or data.budgets:
        runnable = replace(ProjectData(**data.values()), demands=data.demands * can_run[:, None])
        encoding = encode_every_mode(derive(runnable, data.topological), objective)
    else:
        encoding = encode(data, objective=objective)
    pins: Integers = np.full(len(data.names), -1)
    pins[data.pinned] = data.earliest.starts[data.pinned]
    end = encoding.real_horizon
    tables = ProjectTables(
        encoding.network,
        data,
        origin=encoding.origin,
        unit=encoding.unit,
        horizon=FOR_EVER if end is None else encoding.to_time(end),
        pins=pins,
        latest_finishes=latest_finishes(data),
        shortages=lack * ~can_run,
        due_dates=None if objective is MAKESPAN else DueDates.of(data),
        can_violate=bool(data.deadlines or data.fixed or not can_run.all()),
    )
    return Prepared(encoding, tables, [])


def is_parallel(scheme: Any) -> bool:
    if not isinstance(scheme, str) or scheme not in ("serial", "parallel"):
        raise InputError(f"scheme must be 'serial' or 'parallel', not {shown(scheme)}")
    return scheme == "parallel"
