"""Projects in fine times are first searched on a coarse grid."""

from random import Random

import numpy as np
import projects
import pytest

import gans_core as gans
from _gans_kernels.base.timer import Timer
from gans_core.model.project import data_of, in_finer_ticks
from gans_core.search.effort import Effort
from gans_core.search.problem.encoding import encode
from gans_core.search.problem.grid import grid_of


def in_minutes(project, seed=0):
    """No longer than before, so that what could be in time still can."""
    random, fine = Random(seed), in_finer_ticks(project, 60)
    modes = [
        [gans.Mode(max(0, m.duration - random.randrange(30)), m.demands, m.costs) for m in own]
        for own in fine.modes
    ]
    return fine.replace(modes=modes)


def plain(seed=0):
    return gans.generate(60, resource_strength=0.2, seed=seed)


def grid_for(project):
    return grid_of(encode(data_of(project)).problem)


def test_rounding_changes_the_durations_little():
    project = in_minutes(plain())

    grid = grid_for(project)

    assert 15 <= grid.cell <= 100
    error = abs(grid.problem.durations * grid.cell - project.durations).sum()
    assert error <= 0.035 * project.durations.sum()


def test_whole_days_are_found_beside_an_odd_release():
    days = plain()
    releases = [7] + [0] * 59

    grid = grid_for(days.replace(durations=480 * days.durations, releases=releases))

    assert (grid.cell, grid.is_natural) == (480, True)
    assert np.array_equal(grid.problem.durations, days.durations)


def test_short_durations_and_few_activities_get_no_grid():
    assert grid_for(plain()) is None
    assert grid_for(in_minutes(gans.generate(20, seed=0))) is None


@pytest.mark.parametrize("seed", range(12))
def test_results_are_feasible_counted_and_the_same_on_any_threads(seed):
    spec = projects.rich(seed, 120)
    spec["fixed"] = {}
    spec = projects.with_modes(spec, seed) if seed % 3 == 0 else spec
    project, seen = in_minutes(projects.project_of(spec), seed), []

    result = gans.solve(project, schedules=1500, callback=seen.append)

    for each in seen:
        assert not gans.violations(project, each.starts, modes=each.modes)
    assert sum(own.schedules for own in result.operators.values()) == result.schedules <= 1500
    assert result.optimal or result.operators["coarse_grid"].schedules
    assert np.array_equal(gans.solve(project, schedules=1500, threads=2).starts, result.starts)


def test_the_grid_costs_hardly_any_quality():
    def total(params):
        every = (in_minutes(plain(seed), seed) for seed in range(8))
        return sum(gans.solve(each, schedules=4000, params=params).makespan for each in every)

    assert total(gans.Params()) <= 1.005 * total(gans.Params(coarse_grid=False))


def test_the_part_on_the_grid_does_not_set_the_alarm_of_the_run():
    watch = Timer()
    whole = Effort(watch, 1000, 100)

    whole.part(0, 0.5).end_sooner(1000)
    assert not watch.has_expired()
    whole.end_sooner(1000)
    assert watch.has_expired()


def test_a_project_without_resources_has_a_grid_too():
    assert grid_for(gans.Project([100 + j for j in range(60)])).cell > 1
