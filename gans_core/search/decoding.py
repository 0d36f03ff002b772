"""The serial and parallel SGS and FBI on their own, for users who bring a search."""

from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from _gans_kernels.decode.batches import decode_rows, improve_rows
from gans_core.base import limits
from gans_core.base.errors import InputError, shown
from gans_core.base.values import Integers, as_items, whole_numbers
from gans_core.model.feasibility import require_feasible, violations
from gans_core.model.max_lags import refuse_max_lags
from gans_core.model.project import Project, data_of, single_mode_data
from gans_core.search.errors import no_affordable_modes
from gans_core.search.problem.encoding import encode
from gans_core.search.problem.problem import Solution


def decode(
    project: Project, orders: ArrayLike, scheme: Literal["serial", "parallel"] = "serial"
) -> Integers:
    """Start times for one activity list, shape ``(n,)``, or a batch, ``(m, n)``.

    The serial scheme starts each activity in turn as early as it fits. The parallel scheme moves
    through time and starts whatever fits, in list order.

    Raises
    ------
    InputError
        If a list repeats or omits an activity, puts one before its predecessor, or makes one
        late. To allow the last, pass ``project.replace(deadlines={})``.
    """
    if not isinstance(scheme, str) or scheme not in ("serial", "parallel"):
        raise InputError(f"scheme must be 'serial' or 'parallel', not {shown(scheme)}")
    rows, shape = _read_rows(project, orders, "orders")
    starts = np.empty(rows.shape, dtype=np.int64)
    if not rows.size:
        return starts.reshape(shape)
    encoding = encode(data_of(project))
    if encoding.is_unaffordable:
        raise no_affordable_modes(encoding.data)
    decoded = decode_rows(encoding.network, rows, starts, scheme == "parallel")
    # The kernel does not see arcs into fixed activities.
    for row in range(0 if project.fixed else decoded, min(decoded + 1, len(rows))):
        _check_order(project, rows[row], "the order" if len(shape) == 1 else f"order {row}")
    if encoding.real_horizon is not None:
        late = (starts + encoding.problem.durations).max(axis=1) > encoding.real_horizon
        if late.any():
            row = int(late.argmax())
            describe_unplaced = encoding.describe_unplaced(Solution(starts[row], 0 * starts[row]))
            raise InputError(f"order {row} leaves no room for {describe_unplaced}")
    is_late = np.full(len(rows), encoding.has_late_activity)
    if encoding.problem.deadlines is not None:
        is_late |= (starts + encoding.problem.durations > encoding.problem.deadlines).any(axis=1)
    encoding.restore(starts)
    for row in np.flatnonzero(is_late)[:1].tolist():
        raise InputError(f"order {row} is not in time: {violations(project, starts[row])[0]}")
    return starts.reshape(shape)


def justify(project: Project, starts: ArrayLike) -> Integers:
    """Forward-backward improvement of one feasible schedule, ``(n,)``, or a batch, ``(m, n)``.

    Shifts every activity as late as it goes and then as early, until a round gains nothing. No
    schedule gets longer.

    Raises
    ------
    InputError
        If a schedule is infeasible.
    """
    rows, shape = _read_rows(project, starts, "starts")
    if not rows.size:
        return rows.reshape(shape).copy()
    if rows.max() >= limits.START:
        raise InputError(f"starts must be below 2^58, but one is {rows.max()}")
    require_feasible(project, rows, "starts")
    encoding = encode(data_of(project), rows)
    ticks = encoding.to_ticks(rows)
    improve_rows(encoding.network, ticks)
    return encoding.restore(ticks).reshape(shape)


def _read_rows(project: Project, values: Any, what: str) -> tuple[Integers, tuple[int, ...]]:
    """The values as a matrix, and the shape that they came in."""
    size = len(single_mode_data(project).names)
    refuse_max_lags(data_of(project), "decode" if what == "orders" else "justify", "use solve")
    items = as_items(values, what)
    try:
        array = np.asarray(items)
    except ValueError:
        raise InputError(f"each row of {what} must have {size} entries") from None
    if array.ndim > 2 or array.shape[-1] != size:
        raise InputError(
            f"{what} must have one entry for each of the {size} activities, in the shape "
            f"({size},) or (m, {size}), not {array.shape}"
        )
    shape = array.shape
    if array.dtype.kind != "i":
        array = whole_numbers(
            array.ravel(),
            lambda i: f"entry {i % size} in row {i // size} of {what}",
            -limits.START,
            limits.START,
        )
    matrix = array.reshape(shape[0] if len(shape) == 2 else 1, size)
    return np.require(matrix, np.int64, ["C", "A"]), shape


def _check_order(project: Project, order: Integers, what: str) -> None:
    names, links = project.names, data_of(project).links
    strays = order[(order < 0) | (order >= len(names))]
    if strays.size:
        raise InputError(f"{what} has {strays[0]}, but activities run from 0 to {len(names) - 1}")
    counts = np.bincount(order, minlength=len(names))
    if counts.max() > 1:
        raise InputError(
            f"{what} repeats activity {shown(names[counts.argmax()])} "
            f"and omits {shown(names[counts.argmin()])}"
        )
    position = np.argsort(order)
    broken = position[links.before] > position[links.after]
    if broken.any():
        arc = broken.argmax()
        raise InputError(
            f"{what} puts activity {shown(names[links.after[arc]])} before its predecessor "
            f"{shown(names[links.before[arc]])}"
        )
