"""The two searches in one solve."""

import json
import signal
import threading
from itertools import chain

import projects
import pytest

import gans_core as gans
from _gans_kernels.base.timer import Timer
from gans_core.search.driver import solver
from gans_core.search.genetic import scheme
from gans_core.search.request import read_request


def with_dips(project):
    def dips(top, every):
        steps = [((every * n - 3, top // 3), (every * n, top)) for n in range(1, 30)]
        return [(0, top), *chain(*steps)]

    return project.replace(capacities=map(dips, project.capacities, (13, 17, 19, 23)))


def test_a_proof_ends_the_run():
    alone, both = gans.solve(projects.hard(20), schedules=50_000), gans.solve(projects.hard(20))

    assert (alone.optimal, alone.conflicts, "exact" in alone.operators) == (False, 0, False)
    assert (both.optimal, both.makespan) == (True, alone.makespan)
    assert both.schedules < 10_000
    assert f"and {both.conflicts:,} conflicts" in repr(both)


@pytest.mark.parametrize(
    "limits",
    [{"schedules": 2000, "time_limit": 60}, {"params": gans.Params(exact=False)}, {"conflicts": 0}],
)
def test_the_heuristic_can_be_left_to_itself(limits):
    assert gans.solve(projects.hard(20), **limits).conflicts == 0


@pytest.mark.parametrize("limits", [{"schedules": 4000, "conflicts": 1500}, {}])
@pytest.mark.parametrize("project", [projects.hard(90), with_dips(projects.hard(90))])
def test_runs_repeat_with_any_threads_and_keep_their_limits(project, limits):
    one, two = (gans.solve(project, threads=threads, seed=3, **limits) for threads in (1, 2))

    assert (one.starts.tolist(), one.conflicts) == (two.starts.tolist(), two.conflicts)
    assert sum(stats.records for stats in one.operators.values()) == len(one.history)
    assert sum(stats.schedules for stats in one.operators.values()) == one.schedules
    assert not limits or (one.schedules, one.conflicts) == (4000, 1500)


def test_with_a_calendar_it_shortens_schedules_and_on_a_hard_plain_project_gets_little():
    dipped = [gans.solve(with_dips(projects.hard(90, seed))) for seed in range(3)]
    plain = gans.solve(projects.hard(120))

    assert sum(result.operators["exact"].records for result in dipped) > 0
    assert 0 < plain.conflicts < min(result.conflicts for result in dipped) / 3


@pytest.mark.parametrize("threads", [1, 2])
def test_the_time_limit_and_ctrl_c_hold_when_it_works_alone(threads):
    project, limits = projects.hard(120), {"schedules": 9, "conflicts": 10**12, "threads": threads}
    assert 0.7 <= gans.solve(project, time_limit=0.7, **limits).seconds < 1.9
    threading.Timer(0.2, signal.raise_signal, [signal.SIGINT]).start()

    with pytest.raises(gans.Interrupted) as interruption:
        gans.solve(project, **limits)

    assert not gans.violations(project, interruption.value.result.starts)
    assert not [thread for thread in threading.enumerate() if thread.name.startswith("gans")]


def test_conflicts_need_the_exact_search():
    with pytest.raises(gans.InputError, match="exact search"):
        gans.solve(projects.hard(20), conflicts=5, params=gans.Params.paper())


def test_flags_and_rows(tmp_path, gans_command):
    gans.write(projects.hard(20), path := tmp_path / "plan.json")

    def conflicts(*flags):
        return json.loads(gans_command("solve", path, "--json", *flags)[1])["conflicts"]

    rows = [
        gans.bench(path, schedules=9, conflicts=5, jobs=1, output=tmp_path / "r.csv").rows
        for _ in "ab"
    ]
    assert conflicts() > conflicts("--no-exact") == conflicts("--schedules", 99) == 0
    assert conflicts("--schedules", 9, "--conflicts", 5) == rows[1][0].conflicts == 5
    assert rows[0] == rows[1]
    assert gans.bench(path, jobs=1).rows[0].conflicts == 0


def test_a_search_within_a_run_ends_with_that_run():
    """As those do that look for a clash: they have no time limit of their own."""
    timer, brief = Timer(), read_request(10**9, None, 0, 1, None, 10**9)
    timer.expire_at(0)

    assert solver._solve(projects.hard(), brief, timer).schedules < 10


def test_its_schedules_join_the_population(monkeypatch):
    added, real = [], scheme.Engine

    class Spy:
        def __init__(self, *arguments, **keywords):
            self.engine = real(*arguments, **keywords)

        def __getattr__(self, name):
            added.extend([name] * (name == "add_schedule"))
            return getattr(self.engine, name)

    monkeypatch.setattr(scheme, "Engine", Spy)
    weak = gans.Params(look_ahead=False, biased_start=False, fbi=False)

    results = [gans.solve(projects.hard(33, seed), params=weak) for seed in range(8)]

    assert 0 < len(added) <= sum(result.operators["exact"].records for result in results)
