"""One run of one instance: the task that workers get, and the row that it gives."""

from collections.abc import Iterable
from hashlib import sha256
from typing import NamedTuple

from gans_core.base.errors import InputError
from gans_core.benchmark.instances import Instance
from gans_core.formats import parse
from gans_core.formats.base.files import about
from gans_core.model.feasibility import violations
from gans_core.search.driver.solver import solve_request
from gans_core.search.request import Request


class _Fields(NamedTuple):
    set: str
    instance: str
    seed: int
    makespan: int
    critical_path: int
    lower_bound: int
    best_known: int | None
    schedules: int
    seconds: float
    digest: str
    starts: tuple[int, ...]


class Row(_Fields):
    """A verified run. `digest` identifies the content of the instance's file."""

    @property
    def modes(self) -> tuple[int, ...]:
        """It is no field, so that programs which unpack a row keep working."""
        return vars(self).get("modes") or (0,) * len(self.starts)

    @property
    def conflicts(self) -> int:
        """Likewise."""
        return int(vars(self).get("conflicts", 0))

    def with_best_known(self, makespan: int | None) -> "Row":
        return self._replace(best_known=makespan).with_more(self.modes, self.conflicts)

    def with_more(self, modes: Iterable[int], conflicts: int) -> "Row":
        """Only for a row that was just made."""
        vars(self).update(modes=tuple(modes), conflicts=conflicts)
        return self


def digest_of(instance: Instance) -> str:
    # The letter keeps spreadsheets from taking it for a number.
    return f"h{sha256(instance.data).hexdigest()[:12]}"


def run_instance(instance: Instance, request: Request) -> Row:
    project = parse(instance.data, instance.place, instance.options)
    with about(instance.place):
        result = solve_request(project, request)
    breaches = violations(project, result.starts, modes=result.modes)
    if breaches:
        raise RuntimeError(f"{instance.place}: a bug made an infeasible schedule: {breaches[0]}")
    return Row(
        instance.set,
        instance.name,
        request.seed,
        result.makespan,
        result.critical_path,
        result.lower_bound,
        None,
        result.schedules,
        round(result.seconds, 6),
        digest_of(instance),
        tuple(result.starts.tolist()),
    ).with_more(result.modes.tolist(), result.conflicts)


def still_holds(instance: Instance, row: Row) -> bool:
    """Whether a saved row is a feasible schedule of the length that it claims."""
    project = parse(instance.data, instance.place, instance.options)
    try:
        if violations(project, row.starts, modes=row.modes):
            return False
    except InputError:
        return False
    finishes = project.in_modes(row.modes).durations + row.starts
    return bool(finishes.max(initial=0) == row.makespan)
