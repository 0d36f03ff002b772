"""One run of one instance: the task that workers get, and the row that it gives."""

from hashlib import sha256
from typing import NamedTuple

from gans_core.benchmark.instances import Instance
from gans_core.formats import parse
from gans_core.formats.files import about
from gans_core.model.feasibility import violations
from gans_core.search.request import Request
from gans_core.search.solver import solve_request


class Row(NamedTuple):
    """A verified run. `digest` identifies the content of the instance's file."""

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


def digest_of(instance: Instance) -> str:
    # The letter keeps spreadsheets from taking it for a number.
    return f"h{sha256(instance.data).hexdigest()[:12]}"


def run_instance(instance: Instance, request: Request) -> Row:
    project = parse(instance.data, instance.place, instance.options)
    with about(instance.place):
        result = solve_request(project, request)
    breaches = violations(project, result.starts)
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
    )


def still_holds(instance: Instance, row: Row) -> bool:
    """Whether a saved row is a feasible schedule of the length that it claims."""
    project = parse(instance.data, instance.place, instance.options)
    return (
        len(row.starts) == len(project.names)
        and not violations(project, row.starts)
        and (project.durations + row.starts).max(initial=0) == row.makespan
    )
