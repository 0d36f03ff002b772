"""Sweeps of windows. Most tests make the windows tiny, so that a small project has many seams."""

import _thread
import threading
from random import Random

import numpy as np
import projects
import pytest
import reference

import gans_core as gans
from gans_core.model.project import data_of
from gans_core.search.decomposition import allocation, rolling_horizon
from gans_core.search.decomposition import sweeps as sweeping
from gans_core.search.driver import heuristic
from gans_core.search.genetic.settings import OperatorSettings
from gans_core.search.problem.encoding import encode
from gans_core.search.problem.problem import BoundaryProfile, Solution


@pytest.fixture
def tiny_windows(monkeypatch):
    def tiny(problem):
        return OperatorSettings(window_width=8 if problem.availability.varies() else 6)

    sizes = {"LEAST_ACTIVITIES": 10, "WIDTH_PER_PARALLEL": 0, "WHOLE_TOLERANCE": -1}
    for name, value in (sizes | {"settings_for": tiny}).items():
        monkeypatch.setattr(allocation, name, value)
    monkeypatch.setattr(sweeping, "GOOD_FOR_A_SWEEP", 100)
    monkeypatch.setattr(sweeping, "SEGMENTS_FROM", {4: 2})


@pytest.fixture
def stitched(monkeypatch):
    """What each sweep gave, in the problem's ticks, whether or not the run kept it."""
    results, finish = [], sweeping.Sweep.finish

    def finish_and_note(sweep):
        solution = finish(sweep)
        results.append(solution.starts)
        return solution

    monkeypatch.setattr(sweeping.Sweep, "finish", finish_and_note)
    return results


def banded(size, seed=0):
    random = Random(seed)
    return gans.Project(
        [random.randint(1, 10) for _ in range(size)],
        [[random.randint(0, 10) for _ in range(4)] for _ in range(size)],
        [18] * 4,
        [(random.randrange(max(0, j - 40), j), j) for j in range(1, size) for _ in range(2)],
    )


def with_features(seed):
    spec = projects.rich(seed, 36, may_end=seed % 7 == 0)
    if seed % 3 and seed % 7:  # so that sweeps go both ways, between edges
        spec |= {"capacities": [6] * len(spec["capacities"]), "fixed": {}}
    return spec


@pytest.mark.usefixtures("tiny_windows")
@pytest.mark.parametrize("make", [with_features, lambda seed: projects.plain(seed, 36, 5, 12)])
def test_every_sweep_stitches_a_feasible_schedule(cpu_path, stitched, make):
    sweeps = 0
    for seed in range(14):
        spec = make(seed)
        project, initial = gans.Project(**spec), reference.serial(spec, range(36))
        encoding = encode(data_of(project))
        stitched.clear()

        result = gans.solve(project, schedules=420, initial=initial)

        whole = [encoding.from_searched(Solution(s, 0 * s)).starts for s in stitched]
        real = [s for s in whole if encoding.is_real(max(s + encoding.problem.durations))]
        for starts in [*(encoding.restore(ticks.copy()) for ticks in real), result.starts]:
            assert reference.is_feasible(spec, starts), seed
        assert result.makespan <= reference.makespan(spec, initial)
        assert (
            sum(stats.schedules for stats in result.operators.values()) == result.schedules <= 420
        )
        sweeps += len(real)
    assert sweeps > 20


def test_an_edge_covers_its_activities_and_never_rises():
    random = np.random.default_rng(0)
    for _ in range(50):
        finishes, demands = random.integers(1, 12, 6), random.integers(0, 4, (6, 2))
        starts = finishes - random.integers(1, 12, 6)
        use = [demands[(starts <= t) & (t < finishes)].sum(axis=0) for t in range(12)]

        lengths, heights = BoundaryProfile.over(starts, finishes, demands)

        for t in range(12):
            assert (heights[lengths > t].max(axis=0, initial=0) == np.max(use[t:], axis=0)).all()


def test_a_pass_in_a_window_counts_by_its_share(monkeypatch):
    placed, search = [], rolling_horizon.Search

    class Counting(search):
        def run(self, *arguments, **more):
            super().run(*arguments, **more)
            placed.append(self.engine.spent * len(self.incumbent().starts))

    monkeypatch.setattr(rolling_horizon, "Search", Counting)
    monkeypatch.setattr(heuristic, "Search", Counting)

    result = gans.solve(banded(400), schedules=1000)

    # The rest are passes that tidy the windows, or justify the whole.
    assert 0 < result.schedules - sum(placed) / 400 < 10
    assert (result.schedules, len(placed) > 7) == (1000, True)


def test_windows_pay_and_have_a_switch():
    on, off, paper = (
        gans.solve(banded(1000), schedules=1500, params=params)
        for params in (gans.Params(), gans.Params(windows=False), gans.Params.paper())
    )

    assert on.makespan < 0.99 * off.makespan
    assert ["windows" in result.operators for result in (on, off, paper)] == [True, False, False]
    assert sum(stats.records for stats in on.operators.values()) == len(on.history)


@pytest.mark.parametrize("size", [400, 1500], ids=["one strip", "two"])
def test_threads_and_a_loose_time_limit_change_nothing(size):
    runs = [
        gans.solve(banded(size), schedules=800, **more).starts.tolist()
        for more in ({}, {"threads": 2}, {"time_limit": 1e4})
    ]

    assert runs == runs[:1] * 3


def test_a_time_limit_alone():
    project = banded(400)

    result = gans.solve(project, time_limit=1)

    assert "windows" in result.operators
    assert gans.violations(project, result.starts) == []


def test_a_callback_hears_of_a_sweep_and_stops_the_run():
    project = banded(600)

    result = gans.solve(project, schedules=8000, callback=lambda best: "windows" in best.operators)

    assert result.operators["windows"].records == 1
    assert result.schedules < 8000
    assert gans.violations(project, result.starts) == []


@pytest.mark.parametrize(("size", "threads"), [(1000, 1), (1500, 2)])
def test_ctrl_c_in_the_middle_of_a_sweep_loses_nothing(monkeypatch, stitched, size, threads):
    project, advance = banded(size), sweeping.Sweep.advance

    def interrupted_late(sweep, schedules):
        if sweep.windows_left <= 5:
            threading.Timer(0.01, _thread.interrupt_main).start()
            schedules = 10**7
        advance(sweep, schedules)

    monkeypatch.setattr(sweeping.Sweep, "advance", interrupted_late)
    with pytest.raises(gans.Interrupted) as caught:
        gans.solve(project, schedules=2000, threads=threads)

    result = caught.value.result
    assert (len(stitched), result.operators["windows"].records) == (1, 1)
    assert gans.violations(project, result.starts) == []
