"""Modes, budgets and deadlines, mixed with everything else, against the plain reference."""

import pickle
from dataclasses import replace

import numpy as np
import projects
import pytest
import reference

import gans_core as gans

SWITCHES = ("survival_by_distance", "both_directions", "gated_fbi", "fbi", "look_ahead")


def is_feasible(spec, starts, modes):
    plain = reference.in_modes(spec, modes)
    return plain is not None and reference.is_feasible(plain, starts)


def solved(spec, **limits):
    """A result, or the failure."""
    try:
        return gans.solve(projects.project_of(spec), **limits)
    except gans.NoSchedule as failure:
        return failure


def results(seeds, size=None):
    outcomes = ((spec := projects.everything(s, size), solved(spec, schedules=300)) for s in seeds)
    return [pair for pair in outcomes if isinstance(pair[1], gans.Result)]


@pytest.mark.parametrize("switch", [None, *SWITCHES])
def test_every_schedule_handed_out_is_feasible(switch):
    params, found = replace(gans.Params(), **{switch: False} if switch else {}), 0
    for seed in range(96):
        spec, seen = projects.everything(seed), []

        result = solved(spec, schedules=700, seed=seed, params=params, callback=seen.append)

        if isinstance(result, gans.NoSchedule):
            assert not seen
            assert result.result is None or not is_feasible(
                spec, result.result.starts, result.result.modes
            )
            continue
        found += 1
        for each in [*seen, result]:
            assert is_feasible(spec, each.starts, each.modes), seed
        assert result.makespan == reference.makespan(
            reference.in_modes(spec, result.modes), result.starts
        )
        assert result.critical_path <= result.lower_bound <= result.makespan
        assert sum(each.schedules for each in result.operators.values()) == result.schedules <= 700
    assert found > 60


def test_small_projects_end_at_the_optimum_and_only_impossible_ones_are_proved_so():
    impossible = 0
    for seed in range(120):
        spec = projects.everything(seed, 4)

        result, optimum = solved(spec, schedules=3000), reference.optimum(spec)

        if isinstance(result, gans.NoSchedule):
            impossible += 1
            assert optimum is None, seed
        elif optimum is not None:
            assert result.lower_bound <= result.makespan <= optimum, seed
    assert 5 < impossible < 50


def test_the_paper_preset_keeps_deadlines():
    found = 0
    for seed in range(60):
        spec = projects.with_deadlines(projects.mixed(seed), seed)

        result = solved(spec, schedules=6000, params=gans.Params.paper())

        if isinstance(result, gans.Result):
            found += 1
            assert reference.is_feasible(spec, result.starts), seed
    assert found > 35


def test_paths_and_threads_change_nothing(cpu_path, monkeypatch):
    def outcome(seed, threads):
        result = solved(projects.everything(seed, 25), schedules=1500, threads=threads)
        result = result.result if isinstance(result, gans.NoSchedule) else result
        return result and (result.starts.tolist(), result.modes.tolist(), result.schedules)

    here = [outcome(seed, 2) for seed in range(24)]
    monkeypatch.delenv("GANS_CPU_PATH")

    assert here == [outcome(seed, 1) for seed in range(24)]


def test_violations_agree_with_the_reference():
    random, verdicts = np.random.default_rng(0), set()
    for spec, result in results(range(64)):
        for _ in range(6):
            starts, modes, j = (
                result.starts.copy(),
                result.modes.copy(),
                random.integers(len(result.starts)),
            )
            starts[j] += random.integers(-1, 3)
            modes[j] = random.integers(len(result.project.modes[j]))
            verdict = not gans.violations(result.project, starts, modes=modes)
            assert verdict == is_feasible(spec, starts, modes)
            verdicts.add(verdict)
    assert verdicts == {True, False}


def test_slack_is_feasible_and_none_is_left_over():
    for spec, result in results(range(96)):
        plain, slack = reference.in_modes(spec, result.modes), gans.slack(result)
        latest = result.starts + slack

        assert slack.dtype == np.int64
        assert (slack >= 0).all()
        assert reference.is_feasible(plain, latest)
        assert reference.makespan(plain, latest) == result.makespan
        for later in latest + np.eye(len(latest), dtype=np.int64):
            is_longer = reference.makespan(plain, later) > result.makespan
            assert is_longer or not reference.is_feasible(plain, later)


def test_a_result_comes_back_as_initial_and_as_hint():
    for _, result in results(range(64)):
        same = gans.solve(result.project, schedules=0, initial=result)

        assert (same.starts == result.starts).all()
        assert (same.modes == result.modes).all()
        assert gans.solve(result.project, schedules=40, initial=result).makespan <= result.makespan


def test_replanning_keeps_the_past_and_plans_nothing_in_it():
    for spec, result in results(range(96)):
        now = result.makespan // 2
        later, began = result.project.as_of(now, result), result.starts < now

        again = gans.solve(later, schedules=300, initial=result)

        assert (again.starts[began] == result.starts[began]).all()
        assert (again.starts[~began] >= now).all()
        assert is_feasible(spec, again.starts, np.where(began, result.modes, again.modes))


def test_no_past_is_refused():
    random = np.random.default_rng(0)
    for seed in range(96):
        project = projects.project_of(projects.everything(seed))
        starts = random.integers(0, 30, len(project.names))
        modes = [random.integers(len(own)) for own in project.modes]

        later = project.as_of(30, starts, modes)

        assert gans.solve(later.in_modes(0 * starts), schedules=9).starts.tolist() == [*starts]


@pytest.mark.parametrize("suffix", [".json", ".csv", ".xlsx"])
def test_projects_and_schedules_go_through_files(suffix, tmp_path, gans_command):
    dates = gans.Dates("2027-01-08", "Sun-Thu", ["2027-01-12", "2027-02-01"])
    plan, schedule = tmp_path / f"plan{suffix}", tmp_path / f"schedule{suffix}"
    for number, (_, result) in enumerate(results(range(24))):
        project = result.project.replace(dates=dates, tick=0.5) if number % 2 else result.project

        gans.write(project, plan)

        assert gans.read(plan) == project == pickle.loads(pickle.dumps(project))
        assert gans_command("solve", plan, "--schedules", 300, "--output", schedule)[0] == 0
        assert gans_command("check", plan, schedule)[0] == 0


@pytest.mark.parametrize("seed", range(8))
def test_windows_keep_modes_budgets_and_deadlines(seed):
    random = np.random.default_rng(seed)
    spec = projects.spec_of(gans.generate(260, resource_strength=0.15, max_duration=6, seed=seed))
    del spec["releases"]
    if seed % 2:
        kinds = ["FS", "FS", "SS", "FF"]
        spec["precedences"] = [(*arc, 1, str(random.choice(kinds))) for arc in spec["precedences"]]
    if seed // 2 % 2:
        spec["capacities"][0] = [(0, top := spec["capacities"][0]), (40, 1), (44, top)]
    if seed // 4:
        finishes = gans.solve(gans.Project(**spec), schedules=50).starts + spec["durations"]
        spec["deadlines"] = {j: int(finishes[j]) + 12 for j in range(0, 260, 13)}
    spec = projects.with_modes(spec, 2 + 3 * seed)

    result = solved(spec, schedules=3000)

    assert result.operators["windows"].schedules > 300
    assert result.schedules <= 3000
    assert is_feasible(spec, result.starts, result.modes)


def test_proofs_agree_with_the_reference():
    pytest.importorskip("ortools")
    for seed in range(48):
        spec = projects.everything(seed, 4)
        miss = solved(spec, schedules=1)
        given = miss.result or projects.project_of(spec) if isinstance(miss, Exception) else miss
        optimum = reference.optimum(spec)

        if optimum is None and isinstance(solved(spec, schedules=3000), gans.NoSchedule):
            with pytest.raises(gans.NoSchedule) as failure:
                gans.prove(given, threads=1)
            assert failure.value.proved
            continue
        proof = gans.prove(given, threads=1)
        assert proof.optimal
        assert is_feasible(spec, proof.starts, proof.modes)
        assert proof.makespan == solved(spec, schedules=3000).makespan, seed
