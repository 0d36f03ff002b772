"""The solvers that a benchmark compares: ours with some `Params`, or a user's function."""

import pickle
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from _gans_kernels.base.timer import Timer
from gans_core.base.errors import InputError, listed, printable, shown
from gans_core.base.values import as_items, as_names
from gans_core.model.feasibility import violations
from gans_core.model.project import Project, data_of
from gans_core.model.starts import read_modes, read_starts
from gans_core.search.driver.solver import solve_request
from gans_core.search.effort import UNLIMITED
from gans_core.search.params import PRESETS, Params
from gans_core.search.problem.objective import read_objective
from gans_core.search.problem.problem import Solution
from gans_core.search.request import Request
from gans_core.search.result import Result, result_of

Solver = Params | Callable[..., Any]
OURS, PAPER = "gans", "paper"  # the names of the solvers where the caller gives none
MOST_BUDGETS = 1000


class UserFunction:
    """It travels as bytes, so that a worker which cannot load it fails one run and lives on."""

    def __init__(self, function: Callable[..., Any] | bytes, name: str) -> None:
        self._function, self.name = function, name

    def __reduce__(self) -> tuple[Any, ...]:
        import cloudpickle  # unlike pickle, it takes lambdas and the functions of a notebook

        if isinstance(self._function, bytes):
            return UserFunction, (self._function, self.name)
        try:
            return UserFunction, (cloudpickle.dumps(self._function), self.name)
        except Exception as error:
            raise InputError(
                f"{shown(self.name)} cannot be sent to another process ({error}); use jobs=1"
            ) from None

    def load(self) -> Any:
        return pickle.loads(self._function) if isinstance(self._function, bytes) else self._function


class Configuration(NamedTuple):
    """One solver with one budget."""

    solver: str
    request: Request
    function: UserFunction | None

    @property
    def budget(self) -> int | None:
        return None if self.request.schedules == UNLIMITED else self.request.schedules

    def with_seed(self, seed: int) -> "Configuration":
        return self._replace(request=replace(self.request, seed=seed))


def read_solvers(solvers: Any, params: Params | None, preset: Any) -> dict[str, Any]:
    if preset is not None:
        if params is not None or not isinstance(preset, str) or preset not in PRESETS:
            raise InputError(
                f"give params, or a preset of {listed(list(PRESETS))}, not {shown(preset)}"
            )
        params = PRESETS[preset]()
    if solvers is None:
        if not isinstance(params, Params | None):
            raise InputError(f"params must be a Params, not {shown(params)}")
        return {PAPER if params == Params.paper() else OURS: params or Params()}
    if params is not None:
        raise InputError("solvers come in place of params and preset; give one or the other")
    if not isinstance(solvers, Mapping) or not solvers:
        raise InputError(f"solvers must map names to Params or functions, not be {shown(solvers)}")
    for name, solver in solvers.items():
        if isinstance(solver, type) or not (isinstance(solver, Params) or callable(solver)):
            raise InputError(
                f"the solver {shown(name)} must be a Params or a function, not {shown(solver)}"
            )
    return dict(
        zip(as_names(list(solvers), len(solvers), "solvers"), solvers.values(), strict=True)
    )


def is_list(schedules: Any) -> bool:
    return isinstance(schedules, Iterable) and not isinstance(schedules, str)


def configurations_of(
    solvers: Mapping[str, Solver], schedules: Any, read: Callable[[Any, Params | None], Request]
) -> list[Configuration]:
    """Each solver with each budget. `read` makes the request for a budget and some params."""
    budgets = as_items(schedules, "schedules", MOST_BUDGETS) if is_list(schedules) else [schedules]
    found = []
    for name, solver in solvers.items():
        if isinstance(solver, Params):
            found += [Configuration(name, read(budget, solver), None) for budget in budgets]
        else:
            function = UserFunction(solver, getattr(solver, "__name__", type(solver).__name__))
            found += [Configuration(name, read(budget, None), function) for budget in budgets]
    if not found or len({(each.solver, each.budget) for each in found}) < len(found):
        raise InputError(f"schedules must list different budgets, not be {shown(schedules)}")
    return found


def run_solver(project: Project, configuration: Configuration) -> Result:
    """Its result, verified. Whatever goes wrong in a user's function is an `InputError`."""
    if configuration.function is None:
        result = solve_request(project, configuration.request)
    else:
        result = _call(configuration.function, project, configuration)
    for breach in violations(project, result.starts, modes=result.modes)[:1]:
        if configuration.function is None:
            raise RuntimeError(f"a bug made an infeasible schedule: {breach}")
        raise InputError(f"its schedule is infeasible: {breach}")
    return result


def _call(function: UserFunction, project: Project, configuration: Configuration) -> Result:
    """Only the schedule and the count are taken from the answer, and no bound."""
    budget, request = configuration.budget, configuration.request
    try:
        solver, timer = function.load(), Timer()
        answer = solver(project, schedules=budget, time_limit=request.time_limit, seed=request.seed)
        seconds = timer.elapsed()
    except (Exception, SystemExit) as error:
        raise InputError(f"it raised {type(error).__name__}: {printable(str(error))}") from None
    made, starts, modes = budget or 0, answer, None
    if isinstance(answer, Result):
        made, starts, modes = answer.schedules, answer.starts, answer.modes
    elif isinstance(answer, tuple | list) and len(answer) == 2 and not np.isscalar(answer[0]):
        starts, modes = answer
    if budget is not None and made > budget:
        raise InputError(f"it made {made:,} schedules, but its budget is {budget:,}")
    data = data_of(project)
    solution = Solution(
        read_starts(data, starts, "what it returned"),
        read_modes(data, modes, "it must return (starts, modes)"),
    )
    result = result_of(project, solution, 0, seconds, read_objective(request.objective, data))
    return replace(result, schedules=made, solved=project)
