"""`prove`, by our own search and by CP-SAT."""

import signal
import sys
import threading
from functools import partial

import projects
import pytest

import gans_core as gans

# Two of the three fit at once, which none of our bounds sees.
THREE = gans.Project([10, 11, 12], [[2], [2], [3]], [5])


@pytest.fixture(params=["gans", "cp-sat"])
def prove(request):
    if request.param == "cp-sat":
        pytest.importorskip("ortools")
    return partial(gans.prove, solver=request.param)


def test_it_raises_the_bound_and_shortens_the_schedule(prove):
    poor = gans.solve(THREE, schedules=0, initial=[0, 10, 21])

    proof = prove(poor)

    assert poor.lower_bound < 21
    assert (proof.makespan, proof.lower_bound, proof.optimal) == (21, 21, True)
    assert [step.makespan for step in proof.history] == [33, 21]
    assert gans.violations(THREE, proof.starts) == []


def test_it_settles_a_failure_that_was_not_proved(prove, tmp_path, gans_command):
    project = THREE.replace(deadlines=dict.fromkeys(range(3), 20))
    gans.write(project, plan := tmp_path / "plan.json")

    with pytest.raises(gans.NoSchedule) as searched:
        gans.solve(project, schedules=500)
    with pytest.raises(gans.NoSchedule, match="1 late") as proved:
        prove(project)

    assert (searched.value.proved, proved.value.proved) == (False, True)
    status, _, err = gans_command("solve", plan, "--prove", 30)
    assert (status, "no schedule exists" in err) == (2, True)


@pytest.mark.parametrize("seconds", [1e-6, 0.3])
def test_out_of_time_it_returns_what_it_has(prove, seconds):
    result = gans.solve(projects.hard(120), schedules=500)

    proof = prove(result, time_limit=seconds)

    assert result.lower_bound <= proof.lower_bound < proof.makespan <= result.makespan
    assert not proof.optimal


def test_ctrl_c_carries_the_best_so_far(prove):
    result = gans.solve(projects.hard(120), schedules=500)
    prove(result, time_limit=1e-6)  # so that the signal does not come during an import
    threading.Timer(0.5, signal.raise_signal, [signal.SIGINT]).start()

    with pytest.raises(gans.Interrupted) as interruption:
        prove(result, time_limit=3600)

    assert interruption.value.result.makespan <= result.makespan
    assert not [thread for thread in threading.enumerate() if thread.name.startswith("gans")]


def test_without_the_extra_it_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "ortools.sat.python", None)

    with pytest.raises(ImportError, match="extra `exact`"):
        gans.prove(THREE, solver="cp-sat")

    assert gans.prove(THREE).optimal


@pytest.mark.parametrize("threads", [1, 2])
def test_where_it_cannot_close_the_gap_it_raises_the_bound(threads):
    project = gans.generate(90, resource_factor=0.5, resource_strength=0.08, seed=2)
    result = gans.solve(project, schedules=2000)

    proof = gans.prove(result, time_limit=1, threads=threads)

    assert result.lower_bound < proof.lower_bound <= proof.makespan
    assert (proof.schedules, proof.conflicts > 0) == (2000, True)
