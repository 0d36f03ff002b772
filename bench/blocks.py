"""What the building blocks cost, and what the classic priority rules reach on j120."""

import resource
import sys
from collections.abc import Callable
from functools import partial
from timeit import repeat

import numpy as np
from common import SEED, announce, files_of, j120_sample, mean_above, show

import gans_core as gans

ROWS, LARGE = 1000, 50_000


def seconds(work: Callable[[], object], number: int = 1) -> float:
    return min(repeat(work, number=number, repeat=5)) / number


def plain_decoder(project: gans.Project) -> Callable[[list[float]], list[int]]:
    """The serial SGS as one would write it with lists."""
    durations, demands = project.durations.tolist(), project.demands.tolist()
    capacities, size = [int(top) for top in project.capacities], len(project.names)
    successors: list[list[int]] = [[] for _ in range(size)]
    counts = [0] * size
    for before, after, *_ in project.precedences:
        successors[before].append(int(after))
        counts[after] += 1

    def decode(keys: list[float]) -> list[int]:
        spare = [capacities[:] for _ in range(sum(durations))]
        starts, waiting = [0] * size, counts[:]
        eligible = [j for j in range(size) if not waiting[j]]
        while eligible:
            j = min(eligible, key=keys.__getitem__)
            eligible.remove(j)
            needs, time = [(k, need) for k, need in enumerate(demands[j]) if need], starts[j]
            while time < starts[j] + durations[j]:
                if any(spare[time][k] < need for k, need in needs):
                    starts[j] = time + 1
                time += 1
            for row in spare[starts[j] : time]:
                for k, need in needs:
                    row[k] -= need
            for after in successors[j]:
                starts[after], waiting[after] = max(starts[after], time), waiting[after] - 1
                if not waiting[after]:
                    eligible.append(after)
        return starts

    return decode


def list_of(steps: gans.PartialSchedule, keys: np.ndarray) -> list[int]:
    """The order in which the serial SGS takes the activities."""
    steps.reset()
    order = []
    while not steps.done:
        order.append(int(np.where(steps.eligible, keys, np.inf).argmin()))
        steps.schedule(order[-1])
    return order


def costs_of(project: gans.Project) -> list[float]:
    keys = np.random.default_rng(SEED).random((ROWS, len(project.names)))
    starts, plain, row = gans.decode(project, priorities=keys), plain_decoder(project), keys[0]
    assert plain(row.tolist()) == starts[0].tolist()
    steps, by_start = gans.PartialSchedule(project), np.argsort(starts, kind="stable")
    lists = np.array([list_of(steps, own) for own in keys])
    order, mask = lists[0].tolist(), steps.eligible

    def episode() -> None:
        steps.reset()
        for j in order:
            _ = steps.eligible
            steps.schedule(j)

    return [
        seconds(lambda: gans.evaluate(project, lists)) / ROWS,
        seconds(lambda: gans.evaluate(project, by_start)) / ROWS,
        seconds(lambda: gans.evaluate(project, priorities=keys)) / ROWS,
        seconds(lambda: plain(row.tolist())),
        seconds(lambda: [gans.evaluate(project, priorities=own) for own in keys]) / ROWS,
        seconds(episode, 10) / len(project.names),
        seconds(lambda: np.flatnonzero(mask), 1000),
    ]


def costs() -> None:
    each = [costs_of(gans.read(path)) for path in j120_sample()[::3]]
    lists, by_start, priorities, plain, single, step, nonzero = np.mean(each, axis=0) * 1e6
    project = gans.read(j120_sample()[0])
    keys = np.random.default_rng(SEED).random((40 * ROWS, len(project.names)))
    one, two = (
        seconds(partial(gans.evaluate, project, priorities=keys, threads=t)) for t in (1, 2)
    )
    pairs = [
        ("a batch of priorities, to the lists that they stand for", priorities, lists),
        ("the same, to lists in the order of the starts", priorities, by_start),
        ("plain Python, to a batch of priorities", plain, priorities),
        ("one row in a call, to its share of a batch", single, priorities),
        ("one step, to np.flatnonzero", step, nonzero),
        ("one thread, to two", one * 1e6 / len(keys), two * 1e6 / len(keys)),
    ]
    show([(what, a, b, a / b) for what, a, b in pairs], "", "µs", "µs", "ratio")


def large() -> None:
    random = np.random.default_rng(SEED)
    after = np.repeat(np.arange(1, LARGE), 2)
    arcs = np.stack([np.maximum(0, after - random.integers(1, 500, len(after))), after], axis=1)
    durations, demands = random.integers(1, 11, LARGE), random.integers(0, 10, (LARGE, 4))
    project = gans.Project(durations, demands, [30] * 4, arcs)
    took = seconds(lambda: (gans.features(project), gans.indicators(project)))
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (
        1 if sys.platform == "darwin" else 2**-10
    )
    print(f"features and indicators of {LARGE:,} activities: {took:.2f} s, {peak / 2**20:.0f} MB")


def rules() -> None:
    projects, names = [gans.read(path) for path in files_of("j120")], ("LFT", "LST", "MTS", "GRPW")

    def above(scheme: str, rule: str) -> float:
        keys = [gans.priority_rule(project, rule) for project in projects]
        pairs = zip(projects, keys, strict=True)
        ends = [gans.evaluate(p, priorities=own, scheme=scheme).objectives for p, own in pairs]
        return mean_above(ends, projects)

    rows = [(scheme, *(above(scheme, rule) for rule in names)) for scheme in ("serial", "parallel")]
    show(rows, "% above CP", *names)


if __name__ == "__main__":
    announce()
    large()
    costs()
    rules()
