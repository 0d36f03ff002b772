"""Wide lanes, breakpoints and the edges of windows, against the plain reference."""

from dataclasses import replace
from random import Random

import numpy as np
import projects
import pytest
import reference

import gans_core as gans
from _gans_kernels.base.thread_pool import ThreadPool
from _gans_kernels.base.timer import Timer
from _gans_kernels.network.network import Network, cpu_paths
from gans_core.model.project import data_of
from gans_core.search.bounds.makespan import find_bounds
from gans_core.search.effort import Effort
from gans_core.search.genetic.scheme import Search, SearchContext
from gans_core.search.problem.encoding import encode
from gans_core.search.problem.problem import BoundaryProfile


def widened(spec, factor):
    """The same in larger amounts that share no factor."""
    return spec | {
        "demands": [[r * factor - (r > 1) for r in row] for row in spec["demands"]],
        "capacities": [
            top * factor if isinstance(top, int) else [(t, level * factor) for t, level in top]
            for top in spec["capacities"]
        ],
    }


@pytest.mark.parametrize("scheme", ["serial", "parallel"])
@pytest.mark.parametrize("factor", [43, 258, 2**31])
def test_large_amounts_decode_as_the_reference(cpu_path, scheme, factor):
    for seed in range(25):
        spec = widened(projects.mixed(seed), factor)
        order = projects.random_order(spec, seed)

        starts = gans.decode(gans.Project(**spec), order, scheme)

        assert starts.tolist() == getattr(reference, scheme)(spec, order), seed


@pytest.mark.parametrize(("capacity", "fits"), [(255, True), (65_535, True), (65_536, False)])
def test_the_edges_of_the_lanes(cpu_path, capacity, fits):
    demands = [[capacity, 1], [capacity - 1, capacity], [1, 0], [2, capacity - 1]]
    spec = {"durations": [2, 3, 3, 1], "demands": demands, "capacities": [capacity] * 2}
    project = gans.Project(**spec)

    assert gans.decode(project, range(4)).tolist() == reference.serial(spec, range(4))
    assert gans.solve(project).cpu_path == (cpu_path if fits else "breakpoints")


@pytest.mark.parametrize("level", [0, 99])
def test_a_step_far_in_the_future_changes_nothing(level):
    plain = projects.hard(40)
    first, *others = plain.capacities
    stepped = plain.replace(capacities=[[(0, first), (10**9 + 1, level)], *others])

    before, after = (gans.solve(project, schedules=500) for project in (plain, stepped))

    assert (after.cpu_path, after.starts.tolist()) == (before.cpu_path, before.starts.tolist())


def test_a_far_step_is_kept_where_work_must_wait_for_it():
    project = gans.Project([2, 3], [[1], [2]], [[(0, 1), (10**9, 2)]])

    assert gans.solve(project).starts.tolist() == [0, 10**9]


def quick_serial(spec):
    """The serial decode of 0, 1, 2, ... on an array of ticks, for projects without arcs."""
    durations, demands = spec["durations"], np.array(spec["demands"])
    spare, starts = np.tile(spec["capacities"], (sum(durations) // 2, 1)), []
    for duration, demand in zip(durations, demands, strict=True):
        horizon = max(starts, default=0) + 2 * max(durations)
        blocked = np.append(0, np.cumsum((spare[:horizon] < demand).any(axis=1)))
        starts.append(int(np.argmax(blocked[duration:] == blocked[:-duration])))
        spare[starts[-1] : starts[-1] + duration] -= demand
    return starts


@pytest.mark.parametrize(("resources", "factor", "longest"), [(1, 1, 9), (6, 1, 60), (5, 999, 30)])
def test_chunks_and_the_sieve_skip_no_fit(cpu_path, resources, factor, longest):
    random = Random(resources)
    spec = {
        "durations": [random.randint(1, longest) for _ in range(900)],
        "demands": [[random.randint(0, 10) for _ in range(resources)] for _ in range(900)],
        "capacities": [24] * resources,
    }
    spec = widened(spec, factor)

    starts = gans.decode(gans.Project(**spec), [range(900)] * 2)

    assert starts.tolist() == [quick_serial(spec)] * 2


def test_a_long_calendar_gives_every_path_the_same_search(monkeypatch):
    steps = [
        [(7 * step + k * (step > 0), 14 - 9 * (step % 3 == 1)) for step in range(400)]
        for k in range(4)
    ]
    project = gans.generate(700, seed=1).replace(capacities=steps)
    runs = []
    for path in cpu_paths():
        monkeypatch.setenv("GANS_CPU_PATH", path)
        runs.append(gans.solve(project, schedules=40).starts.tolist())

    assert runs == runs[:1] * len(runs)
    assert gans.violations(project, runs[0]) == []


def test_many_steps_on_many_resources_take_little_room():
    """As a table of times by resources they would fill 200 MB."""
    calendars = [[(0, 1), *((1 + 1000 * i + k, i % 2) for i in range(24))] for k in range(1000)]
    project = gans.Project([3] * 1000, np.eye(1000, dtype=int), calendars)

    result = gans.solve(project, schedules=5)

    assert sum(part.nbytes for part in data_of(project).availability) < 10**6
    assert (result.cpu_path, gans.violations(project, result.starts)) == ("breakpoints", [])


def random_edge(random, capacities):
    """Two rectangles, as activities, and the edge that they make."""
    lengths = np.array([random.randint(1, 40), random.randint(1, 9)])
    demands = np.array([[random.randint(0, top // 2) for top in capacities] for _ in lengths])
    return lengths, demands, BoundaryProfile.over(0 * lengths, lengths, demands)


def test_a_search_between_edges_ends_where_the_far_one_can_be_pushed_up_to(cpu_path):
    for seed in range(30):
        random, project = Random(seed), projects.hard(12, seed)
        problem = encode(data_of(project)).problem
        capacities = problem.availability.levels.tolist()
        near, far = (random_edge(random, capacities) for _ in range(2))
        window = replace(problem, boundaries=(near[2], far[2]))
        network, means = (
            Network(window, cpu_path),
            SearchContext(gans.Params(), Timer(), ThreadPool(), cpu_path),
        )
        search = Search(
            window, network, find_bounds(network), means, Effort(means.timer, 200, None), 0
        )

        search.run(lambda: False)

        end, starts = search.engine.makespan, search.incumbent().starts.tolist()
        spec = {
            "durations": [*problem.durations.tolist(), *near[0].tolist(), *far[0].tolist()],
            "demands": np.vstack([problem.demands, near[1], far[1]]).tolist(),
            "capacities": capacities,
            "precedences": project.precedences,
        }
        assert reference.is_feasible(spec, [*starts, 0, 0, *(end - far[0])]), seed
        assert max(problem.durations + starts) <= end <= search.engine.history[0][4], seed
