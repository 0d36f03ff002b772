"""Replans that move little."""

from contextlib import nullcontext, suppress
from dataclasses import replace
from itertools import product
from random import Random

import numpy as np
import projects
import pytest
import reference

import gans_core as gans


def solved(make, seeds, **limits):
    for seed in seeds:
        spec = projects.with_due_dates(make(seed), seed) if seed % 3 == 0 else make(seed)
        with suppress(gans.InputError):
            result = gans.solve(projects.project_of(spec), **limits)
            yield seed, spec, result


def any_features(seed):
    return projects.in_finer_times(
        projects.tight(seed, 3 + seed % 8), [1, 60, 10**9][seed % 4 % 3], seed
    )


@pytest.mark.parametrize("limits", [{}, {"schedules": 1}, {"schedules": 300, "conflicts": 0}])
def test_with_nothing_to_gain_nothing_moves(limits):
    moved = 0
    for seed, _, best in solved(any_features, range(90)):
        late = best.starts + gans.slack(best)
        old = replace(best, starts=late, solved=best.project)

        result = gans.solve(best.project, stay_near=old, seed=1, **limits)

        assert (result.starts.tolist(), result.modes.tolist()) == (
            late.tolist(),
            best.modes.tolist(),
        ), seed
        moved += (late != best.starts).any()
    assert moved > 20


@pytest.mark.parametrize(
    "limits", [{}, {"schedules": 200, "conflicts": 0}, {"schedules": 40, "conflicts": 9}]
)
def test_the_objective_comes_first_whatever_the_old_starts(limits):
    for seed, spec, best in solved(any_features, range(100, 200)):
        random = Random(seed)
        old = [random.choice([s, s, s + 1, s - 2, 2 * s, -1, 2**57]) for s in best.starts.tolist()]

        with suppress(gans.NoSchedule) if limits else nullcontext():
            result = gans.solve(best.project, stay_near=old, **limits)

            assert reference.is_feasible(reference.in_modes(spec, result.modes), result.starts), (
                seed
            )
            last = result.history[-1]
            assert (last.objective, last.makespan) == (result.objective, result.makespan), seed
            assert limits or (result.objective, result.makespan) == (best.objective, best.makespan)
            assert sum(own.schedules for own in result.operators.values()) == result.schedules
            assert result.schedules <= limits.get("schedules", 50_000)
            assert result.conflicts <= limits.get("conflicts", 10**6) + 1


def test_hardly_more_move_than_brute_force_needs():
    ours = least = by_hint = 0
    for seed in range(60):
        spec = projects.plain(seed, 5, 1, 3, 3)
        old = gans.solve(gans.Project(**spec)).starts + np.arange(5) % 2
        changed = gans.Project(**spec)
        result = gans.solve(changed, stay_near=old)
        ours += (result.starts != old).sum()
        by_hint += (gans.solve(changed, hint=old).starts != old).sum()
        least += 5 - max(
            sum(stays)
            for stays in product([0, 1], repeat=5)
            if reference.shortest(
                spec | {"fixed": {j: old[j] for j in np.flatnonzero(stays)}}, result.makespan
            )
        )
    assert least <= ours <= 1.1 * least < by_hint


def test_passes_alone_keep_most_of_a_large_plan_in_place():
    project = gans.generate(600, resource_strength=0.6, seed=2)
    first = gans.solve(project, schedules=2000)
    old = first.starts + gans.slack(first)
    durations = project.durations + (np.arange(600) == gans.slack(first).argmax())

    result = gans.solve(
        project.replace(durations=durations), stay_near=old, schedules=12, conflicts=0
    )

    assert (result.starts != old).sum() < 60 < (first.starts != old).sum()


def test_an_activity_keeps_its_mode_where_it_can():
    ada, bo = gans.Mode(2, [1, 0]), gans.Mode(2, [0, 1])
    project = gans.Project(modes=[[ada, bo]] * 6 + [[gans.Mode(9)]], capacities=[1, 1])
    for seed in range(5):
        old = gans.solve(project, seed=seed)
        changed = project.replace(
            modes=[*project.modes[:6], [gans.Mode(10)]], releases=[0] * 6 + [1]
        )

        result = gans.solve(changed, stay_near=old, seed=9)

        assert (result.modes.tolist(), result.starts[:6].tolist()) == (
            old.modes.tolist(),
            old.starts[:6].tolist(),
        )


def test_a_proof_moves_nothing_back():
    result = gans.solve(gans.Project([5, 1]), stay_near=[0, 3])

    assert gans.prove(result).starts.tolist() == result.starts.tolist() == [0, 3]


def test_the_command_stays_near_in_replanning_unless_told_not_to(gans_command, tmp_path):
    (plan := tmp_path / "plan.csv").write_text("name,duration\nlong,9\nshort,1\n")
    (old := tmp_path / "old.csv").write_text("name,start\nlong,0\nshort,6\n")

    def start(*flags):
        status, out, _ = gans_command("solve", plan, *flags)
        return status or out.split("short")[1].split()[0]

    assert start("--from", old, "--as-of", 2) == start("--stay-near", old) == "6"
    assert start("--from", old, "--stay-near") == start("--stay-near", old, "--prove", 1) == "6"
    assert (start("--from", old, "--as-of", 2, "--no-stay-near"), start("--from", old)) == (
        "2",
        "0",
    )
    assert start("--stay-near") == 2
