"""`prove`, which needs the extra `exact`."""

import os
import signal
import sys
import threading

import projects
import pytest

import gans_core as gans

# Two of the three fit at once, which none of our bounds sees.
THREE = gans.Project([10, 11, 12], [[2], [2], [3]], [5])
needs_ortools = pytest.mark.usefixtures("ortools")


@pytest.fixture
def ortools():
    pytest.importorskip("ortools")


@needs_ortools
def test_it_raises_the_bound_and_shortens_the_schedule():
    poor = gans.solve(THREE, schedules=0, initial=[0, 10, 21])

    proof = gans.prove(poor)

    assert poor.lower_bound < 21
    assert (proof.makespan, proof.lower_bound, proof.optimal) == (21, 21, True)
    assert [step.makespan for step in proof.history] == [33, 21]
    assert gans.violations(THREE, proof.starts) == []


@needs_ortools
def test_it_settles_a_failure_that_was_not_proved(tmp_path, gans_command):
    project = THREE.replace(deadlines=dict.fromkeys(range(3), 20))
    gans.write(project, plan := tmp_path / "plan.json")

    with pytest.raises(gans.NoSchedule) as searched:
        gans.solve(project, schedules=500)
    with pytest.raises(gans.NoSchedule, match="1 late") as proved:
        gans.prove(project)

    assert (searched.value.proved, proved.value.proved) == (False, True)
    status, _, err = gans_command("solve", plan, "--prove", 30)
    assert (status, "no schedule exists" in err) == (2, True)


@needs_ortools
@pytest.mark.parametrize("seconds", [1e-6, 0.3])
def test_out_of_time_it_returns_what_it_has(seconds):
    result = gans.solve(projects.hard(120), schedules=500)

    proof = gans.prove(result, time_limit=seconds)

    assert result.lower_bound <= proof.lower_bound < proof.makespan <= result.makespan
    assert not proof.optimal


@needs_ortools
def test_ctrl_c_carries_the_best_so_far():
    result = gans.solve(projects.hard(120), schedules=500)
    gans.prove(result, time_limit=1e-6)  # so that the signal does not come during an import
    threading.Timer(0.5, os.kill, [os.getpid(), signal.SIGINT]).start()

    with pytest.raises(gans.Interrupted) as interruption:
        gans.prove(result, time_limit=3600)

    assert interruption.value.result.makespan <= result.makespan
    assert not [thread for thread in threading.enumerate() if thread.name.startswith("gans")]


def test_without_the_extra_it_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "ortools.sat.python", None)

    with pytest.raises(ImportError, match="extra `exact`"):
        gans.prove(THREE)
