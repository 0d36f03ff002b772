"""Small inputs of the kinds that have broken other schedulers."""

import _thread
import threading
import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import projects
import pytest
import reference

import gans_core as gans


def one_resource(activities, capacity, **more):
    return gans.Project(
        [p for p, _ in activities], [[r] for _, r in activities], [capacity], **more
    )


def solved(project, params=None):
    result = gans.solve(project, schedules=2000, params=params)
    assert reference.is_feasible(projects.spec_of(project), result.starts)
    return result


@pytest.mark.parametrize(
    ("project", "makespan"),
    [
        pytest.param(gans.Project([], [], []), 0, id="no activities"),
        pytest.param(one_resource([], 3), 0, id="only a resource"),
        pytest.param(one_resource([(1, 0), (2, 1), (1, 0)], 4), 2, id="no arcs or dummies"),
        pytest.param(gans.Project([3, 4, 5], [[]] * 3, [], [(0, 1)]), 7, id="no resources"),
        pytest.param(one_resource([(0, 2)], 1), 0, id="a milestone uses nothing"),
        pytest.param(one_resource([(0, 1)] * 5, 1, precedences=[(3, 1)]), 0, id="all milestones"),
        pytest.param(one_resource([(2, 40000), (2, 30000), (2, 30000)], 65000), 4, id="wide"),
        pytest.param(gans.Project([2, 2], [[0, 1], [0, 1]], [0, 1]), 4, id="unused capacity of 0"),
        pytest.param(
            one_resource([(2, 1)] * 5, 2, precedences=[(4, 0), (4, 0), (3, 4), (3, 1)]),
            6,
            id="unordered, repeated arcs, many ends",
        ),
    ],
)
def test_makespan(project, makespan, params, cpu_path):
    assert solved(project, params).makespan == makespan


def test_milestones_in_chains_and_tied_starts_survive_backward_passes(params):
    for seed in range(20):
        spec = projects.plain(seed, 25, 2, longest=1, capacity=3)
        spec["precedences"] += [(j, j + 1) for j in range(0, 24, 2)]
        spec["precedences"] = [(24 - i, 24 - j) for i, j in spec["precedences"]]
        project = gans.Project(**spec)

        assert reference.is_feasible(spec, gans.justify(project, solved(project, params).starts))


def test_billions_cost_nothing(pyplot):
    project = one_resource([(3000000001, 1), (3000000002, 1), (3000000003, 1)], 1)
    gans.plot_schedule(gans.Project([1]), [0]).canvas.draw()  # load fonts and modules first
    tracemalloc.start()

    result = solved(project)
    breaches = gans.violations(project, result.starts), gans.violations(project, [0, 1, 2])
    gans.plot_schedule(result).canvas.draw()

    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert (result.makespan, result.optimal) == (9000000006, True)
    assert result.schedules < 10
    assert [len(found) for found in breaches] == [0, 1]
    assert peak < 20e6


@pytest.mark.parametrize(
    "durations",
    [
        [2.0, 3],
        [np.int8(2), np.uint64(3)],
        np.array([2, 9, 3, 9])[::2],
        *(np.array([2, 3], kind) for kind in ("i1", "u2", ">i4", "u8", "f2", "f8", object)),
    ],
)
def test_whole_numbers_of_any_type(durations):
    demands = np.ones((1, 2), np.uint8).T

    assert solved(gans.Project(durations, demands, np.array([1.0]))).makespan == 5


@pytest.mark.parametrize("wrap", [list, np.array])
@pytest.mark.parametrize("duration", [2.5, float("nan"), float("inf"), -1, 2**40, 2**70, None])
def test_a_bad_duration_names_its_activity(duration, wrap):
    with pytest.raises(gans.InputError, match="duration of activity 'pour'"):
        gans.Project(wrap([1, duration]), names=["dig", "pour"])


@pytest.mark.parametrize("row", [[1], [1, 1, 1], [1, 0.5], [1, -1], 1, [1, [1]]])
def test_a_bad_row_of_demands_names_its_activity(row):
    with pytest.raises(gans.InputError, match="'pour'"):
        gans.Project([1, 1], [[1, 1], row], [2, 2], names=["dig", "pour"])


def test_a_cycle_is_listed_by_name():
    with pytest.raises(gans.InputError, match=r"cycle: 'b' -> 'c' -> 'd' -> 'b'$"):
        gans.Project(
            [1] * 5, precedences=[(0, 1), (1, 2), (2, 3), (3, 1), (3, 4)], names=[*"abcde"]
        )


def test_demand_above_capacity_names_both():
    with pytest.raises(gans.InputError, match="'lift' needs 3 of resource 'crane'"):
        one_resource([(1, 3)], 2, names=["lift"], resource_names=["crane"])


@pytest.mark.parametrize("scheme", ["serial", "parallel"])
@pytest.mark.parametrize(
    ("order", "complaint"),
    [
        ([0, 0, 2], "repeats activity 'a' and omits 'b'"),
        ([0, 1], "one entry for each"),
        ([2, 1, 0], "'c' before its predecessor 'a'"),
        ([0, 1, 3], "has 3"),
        ([0, 1, -1], "has -1"),
        ([0, 1, 2**32 + 2], "has 4294967298"),
        ([0, 1.5, 2], "whole number"),
        ([[0, 1, 2], [1, 2, 0]], "order 1 puts"),
        ([[0, 1, 2], [0, 1]], "each row"),
    ],
)
def test_a_bad_order_is_refused(order, complaint, scheme, cpu_path):
    project = one_resource([(1, 1)] * 3, 1, precedences=[(0, 2)], names=[*"abc"])

    with pytest.raises(gans.InputError, match=complaint):
        gans.decode(project, order, scheme)


@pytest.mark.parametrize("time_limit", [1e-9, 0.1])
def test_a_time_limit_stops_a_large_project(time_limit, params):
    """How closely it is kept is for bench/scaling.py to show; here nothing else ends the run."""
    project = projects.hard(900)

    result = gans.solve(project, time_limit=time_limit, params=params)

    assert time_limit <= result.seconds < 2 * time_limit + 0.7
    assert gans.violations(project, result.starts) == []


def test_a_callback_stops_the_search():
    project, seen = projects.hard(), []

    result = gans.solve(project, callback=lambda best: seen.append(best) or len(seen) == 2)

    assert seen[0].makespan > seen[1].makespan == result.makespan
    assert result.schedules < 50_000
    assert not result.optimal
    assert all(gans.violations(project, best.starts) == [] for best in [*seen, result])


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("activities", [60, 3000])
def test_ctrl_c_gives_the_best_so_far(activities, threads):
    project, timer = projects.hard(activities), threading.Timer(0.05, _thread.interrupt_main)

    def start_timer(_):
        if timer.ident is None:
            timer.start()

    with pytest.raises(KeyboardInterrupt) as caught:
        gans.solve(project, schedules=10**12, threads=threads, callback=start_timer)

    assert isinstance(caught.value, gans.Interrupted)
    assert gans.violations(project, caught.value.result.starts) == []
    assert not caught.value.result.optimal
    assert not [thread for thread in threading.enumerate() if thread.name.startswith("gans")]


def test_a_callback_that_raises_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        gans.solve(projects.hard(), threads=2, callback=lambda best: 1 / 0)


def test_an_infeasible_initial_names_the_breach():
    project = gans.Project([2, 2], precedences=[(0, 1)], names=["dig", "pour"])

    with pytest.raises(gans.InputError, match=r"'pour' starts at 1, .* 'dig' finishes at 2"):
        gans.solve(project, initial=[0, 1])


def test_two_threads_each_solve():
    project, both_running = projects.hard(), threading.Barrier(2, timeout=60)

    def run(seed):
        waits = [both_running.wait]

        def meet(_):
            while waits:
                waits.pop()()

        return gans.solve(project, schedules=5000, seed=seed, callback=meet).starts.tolist()

    with ThreadPoolExecutor(2) as pool:
        together = list(pool.map(run, [1, 2]))

    assert together == [gans.solve(project, schedules=5000, seed=s).starts.tolist() for s in (1, 2)]


def test_names_stay_text(tmp_path, pyplot):
    names = ["=1+1", "$x_1$", r"$\frac$"]
    project = gans.Project(
        [1, 2, 3], [[1]] * 3, [1], [(0, 1)], names=names, resource_names=["@$a^$"]
    )

    gans.write(project, tmp_path / "table.csv")
    figure = gans.plot_schedule(gans.solve(project))
    figure.canvas.draw()

    assert ",'=1+1," in (tmp_path / "table.csv").read_text()
    assert gans.read(tmp_path / "table.csv") == project
    labels = figure.axes[0].get_yticklabels()
    assert sorted(label.get_text() for label in labels) == sorted(names)
    assert not any(label.get_parse_math() for label in labels)
