"""The serial and parallel SGS, and FBI, on one row or on a batch."""

from functools import partial
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from _gans_kernels.blocks.evaluator import Evaluator
from _gans_kernels.decode.batches import improve_rows
from gans_core.base import limits
from gans_core.base.cores import usable_cores
from gans_core.base.errors import InputError, shown
from gans_core.base.threads import run_on_threads
from gans_core.base.values import Integers, whole_number
from gans_core.blocks.prepared import Prepared, is_parallel, prepare
from gans_core.blocks.rows import check_order, check_priorities, read_priorities, read_whole
from gans_core.model.feasibility import require_feasible, violations
from gans_core.model.max_lags import refuse_max_lags
from gans_core.model.project import Project, data_of, single_mode_data
from gans_core.model.starts import read_modes, refuse_choice
from gans_core.model.structure import Structure
from gans_core.search.errors import no_affordable_modes
from gans_core.search.problem.encoding import encode
from gans_core.search.problem.objective import MAKESPAN, Objective, read_objective
from gans_core.search.problem.problem import Solution

Scheme = Literal["serial", "parallel"]
PLACEMENTS_PER_CHUNK = 100_000  # a few milliseconds for a thread, so that the work is shared evenly


class Batch(NamedTuple):
    """What `evaluate` returns. For a single row, each array has lost its first axis.

    Attributes
    ----------
    objectives
        The makespan of each row, or its total weighted tardiness.
    violations
        0 where the row is feasible. Otherwise its greatest lateness, plus what it overspends of the
        budgets, plus what each of its modes lacks of a capacity that never suffices.
    starts
        The starts of each row.
    schedules
        The passes that were made, with those of justification.
    """

    objectives: Integers
    violations: Integers
    starts: Integers
    schedules: int


def evaluate(
    project: Project,
    orders: ArrayLike | None = None,
    *,
    priorities: ArrayLike | None = None,
    modes: ArrayLike | None = None,
    scheme: Scheme = "serial",
    justify: bool = False,
    objective: str | None = None,
    threads: int = 1,
) -> Batch:
    """Decode one row, ``(n,)``, or a batch, ``(m, n)``. A late or overspent row raises nothing.

    Parameters
    ----------
    project
        It must have no maximal lags.
    orders
        Activity lists, each with every activity after its predecessors.
    priorities
        In place of `orders`, any finite numbers. The lowest goes first, and ties go to the lower
        index.
    modes
        Needed where there is a choice: one row for the whole batch, or one for each.
    scheme
        The serial SGS takes the most urgent activity whose predecessors are scheduled, and starts
        it as early as it fits. The parallel SGS moves through time, and starts the most urgent
        that is ready and fits.
    justify
        Whether to improve each schedule as `justify` does. Modes do not change.
    objective
        As in `solve`: ``"tardiness"`` where there are due dates, unless it is ``"makespan"``.
    threads
        Threads to share a large batch. They change no result.

    Raises
    ------
    InputError
        For a wrong shape, a priority that is not finite, a mode that does not exist, or a list that
        repeats an activity or breaks precedence.
    """
    if not isinstance(justify, bool | np.bool_):
        raise InputError(f"justify must be True or False, not {shown(justify)}")
    threads = whole_number(threads, "threads", 1)
    data = data_of(project)
    goal = read_objective(objective, data)
    return _evaluate(data, "evaluate", orders, priorities, modes, scheme, justify, threads, goal)


def decode(
    project: Project,
    orders: ArrayLike | None = None,
    scheme: Scheme = "serial",
    *,
    priorities: ArrayLike | None = None,
    modes: ArrayLike | None = None,
) -> Integers:
    """The starts for one row, ``(n,)``, or a batch, ``(m, n)``. The arguments are `evaluate`'s.

    Raises
    ------
    InputError
        As `evaluate` does, and also if a schedule is late or overspent.
    """
    data = data_of(project)
    batch = _evaluate(data, "decode", orders, priorities, modes, scheme, False, 1, MAKESPAN)
    for row in np.flatnonzero(batch.violations)[:1].tolist():
        starts, encoding = np.atleast_2d(batch.starts)[row], prepare(data, "decode").encoding
        what = f"{'order' if priorities is None else 'row'} {row}"
        if not data.has_choice and (data.costs.sum(axis=0) > data.budgets).any():
            raise no_affordable_modes(data)
        rows = np.atleast_2d(
            0 * starts if modes is None else read_whole(modes, len(starts), "modes")
        )
        ticks, chosen = encoding.to_ticks(starts), rows[row % len(rows)]
        if not encoding.is_real(encoding.to_ticks(np.atleast_1d(batch.objectives))[row]):
            unplaced = encoding.describe_unplaced(Solution(ticks, chosen))
            raise InputError(f"{what} leaves no room for {unplaced}")
        fault = "is infeasible" if data.has_choice else "is not in time"
        raise InputError(f"{what} {fault}: {violations(project, starts, modes=chosen)[0]}")
    return batch.starts


def justify(project: Project, starts: ArrayLike, *, objective: str | None = None) -> Integers:
    """Forward-backward improvement of one feasible schedule, ``(n,)``, or a batch, ``(m, n)``.

    Shifts every activity as late as it goes and then as early, until a round gains nothing. No
    schedule gets longer. Where the `objective` is the tardiness, as in `solve`, no activity gets
    more tardy either.

    Raises
    ------
    InputError
        If a schedule is infeasible.
    """
    refuse_max_lags(data_of(project), "justify", "use solve")
    goal = read_objective(objective, data_of(project))
    rows = read_whole(starts, len(single_mode_data(project).names), "starts")
    shape, rows = rows.shape, np.atleast_2d(rows)
    if not rows.size:
        return rows.reshape(shape).copy()
    if rows.max() >= limits.START:
        raise InputError(f"starts must be below 2^58, but one is {rows.max()}")
    require_feasible(project, rows, "starts")
    encoding = encode(data_of(project), rows, objective=goal)
    ticks = encoding.to_ticks(rows)
    improve_rows(encoding.network, ticks)
    return encoding.restore(ticks).reshape(shape)


def _evaluate(
    data: Structure,
    who: str,
    orders: Any,
    priorities: Any,
    modes: Any,
    scheme: Any,
    justifies: bool,
    threads: int,
    objective: Objective,
) -> Batch:
    size, parallel = len(data.names), is_parallel(scheme)
    if (orders is None) == (priorities is None):
        raise InputError(f"{who} needs orders or priorities, and not both")
    if modes is None:
        refuse_choice(data, "pass modes=, or take project.in_modes(result.modes)")
    given: NDArray[Any] = (
        read_priorities(priorities, size) if orders is None else read_whole(orders, size, "orders")
    )
    if modes is not None:
        given, modes = _with_modes(data, given, read_whole(modes, size, "modes"))
    rows = given[None] if given.ndim == 1 else given
    starts, values, made = np.empty(rows.shape, np.int64), np.zeros((len(rows), 2), np.int64), 0
    if rows.size:
        inputs = (None, rows, modes) if orders is None else (rows, None, modes)
        work = prepare(data, who, objective), inputs, parallel, justifies, starts, values
        valid, made = _run(*work) if threads == 1 else _run_on_threads(threads, *work)
        if valid < len(rows):
            _refuse(data, rows[valid], None if modes is None else modes[valid], valid, given.ndim)
    if given.ndim == 1:
        return Batch(values[0, 0], values[0, 1], starts[0], made)
    return Batch(values[:, 0].copy(), values[:, 1].copy(), starts, made)


def _with_modes(data: Structure, given: NDArray[Any], modes: Integers) -> tuple[Any, Any]:
    """A single row of either is repeated for each row of the other."""
    if given.ndim == modes.ndim == 2 and len(given) != len(modes):
        raise InputError(f"modes has {len(modes)} rows, but the batch has {len(given)}")
    if given.ndim < modes.ndim:
        given = np.tile(given, (len(modes), 1))
    modes = np.tile(modes, (len(given), 1)) if modes.ndim < given.ndim else np.atleast_2d(modes)
    if not data.has_choice and modes.any():
        read_modes(data, modes[modes.any(axis=1).argmax()])
    return given, modes if data.has_choice else None


def _run(prepared: Prepared, inputs: Any, *rest: Any) -> tuple[int, int]:
    try:
        evaluator = prepared.idle.pop()
    except IndexError:
        evaluator = Evaluator(prepared.tables)
    outcome = evaluator.run(*inputs, *rest)
    prepared.idle.append(evaluator)
    return outcome


def _run_on_threads(
    threads: int,
    prepared: Prepared,
    inputs: Any,
    parallel: bool,
    justifies: bool,
    starts: Integers,
    values: Integers,
) -> tuple[int, int]:
    step, threads = max(1, PLACEMENTS_PER_CHUNK // starts.shape[1]), min(threads, usable_cores())
    chunks = [slice(first, first + step) for first in range(0, len(starts), step)]

    if len(chunks) == 1:
        return _run(prepared, inputs, parallel, justifies, starts, values)
    # Ctrl-C cancels these, so no later call may have them.
    evaluators = [Evaluator(prepared.tables) for _ in range(threads)]
    prepared = prepared._replace(idle=evaluators.copy())

    def run(chunk: slice) -> tuple[int, int]:
        own = [None if each is None else each[chunk] for each in inputs]
        return _run(prepared, own, parallel, justifies, starts[chunk], values[chunk])

    jobs = [partial(run, chunk) for chunk in chunks]
    outcomes = run_on_threads(jobs, threads, partial(_cancel, evaluators))
    ends = [chunk.start + valid for chunk, (valid, _) in zip(chunks, outcomes, strict=True)]
    stops = (end for chunk, end in zip(chunks, ends, strict=True) if end < chunk.stop)
    return next(stops, len(starts)), sum(made for _, made in outcomes)


def _cancel(evaluators: list[Evaluator]) -> None:
    for evaluator in evaluators:
        evaluator.cancel()


def _refuse(data: Structure, row: Any, modes: Integers | None, number: int, ndim: int) -> None:
    """Raises for the row at which the kernel stopped."""
    if row.dtype.kind == "f":
        check_priorities(
            data, row, "the priorities" if ndim == 1 else f"row {number} of priorities"
        )
    else:
        check_order(data, row, "the order" if ndim == 1 else f"order {number}")
    try:
        read_modes(data, modes)
    except InputError as error:
        raise InputError(f"in row {number} of modes, {error}") from None
    raise RuntimeError(f"a bug: row {number} was refused, but nothing is wrong with it")
