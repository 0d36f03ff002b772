"""The exact search's cost must follow the activities, and not the size of the times.

Cost is held to counted work, which is the same on every machine. The projects in `cases/` once made
bounds creep round a cycle a tick at a time.
"""

import signal
import threading
from collections import Counter
from contextlib import suppress
from itertools import islice
from pathlib import Path

import numpy as np
import projects
import pytest
import reference
from probing import probe

import gans_core as gans
from _gans_kernels.base.timer import Timer
from gans_core.model.project import data_of
from gans_core.search.exact import model
from gans_core.search.exact.branch_and_bound import BranchAndBound
from gans_core.search.problem.encoding import encode
from gans_core.search.problem.problem import Solution

CASES = Path(__file__).with_name("cases")
OVERLAPPING = gans.Project(
    [86401, 86400], [[1], [1]], [[(0, 1), (864000, 2)]], max_lags=[(0, 1, -1), (1, 0, -1)]
)


def case(name):
    return gans.read(CASES / f"{name}.json")


def search_of(project):
    problem = encode(data_of(project)).problem
    return BranchAndBound(problem, Timer(), problem.horizon)


def optimum_of(solve):
    """None if it is proved that there is no schedule."""
    try:
        result = solve()
    except gans.NoSchedule as failure:
        if not failure.proved:
            raise
        return None
    assert result.optimal
    assert not gans.violations(result.project, result.starts, modes=result.modes)
    return result.makespan


@pytest.mark.parametrize(
    ("project", "optimum"),
    [(OVERLAPPING, 950_400), (case("hang-16"), 950_400), (case("creep-3"), 32_401),
     (case("creep-4"), 93_603)],
)  # fmt: skip
def test_cycles_through_the_time_table_are_settled_in_a_few_conflicts(project, optimum):
    assert optimum_of(lambda: gans.solve(project, schedules=10, conflicts=50)) == optimum
    assert optimum_of(lambda: gans.solve(project, time_limit=60)) == optimum


@pytest.mark.parametrize("name", ["hang-30", "hang-40", "conflicts-40"])
def test_work_grows_in_proportion_to_the_conflicts(name):
    search, work = search_of(case(name)), []

    for conflicts in (2000, 6000):
        search.advance(conflicts, 10**12)
        work.append(search.lcg.work / search.lcg.conflicts)

    assert work[1] < 3 * work[0] < 10_000


@pytest.mark.parametrize("name", ["hang-30", "hang-40"])
def test_the_time_limit_and_ctrl_c_end_the_search(name):
    assert gans.solve(case(name), time_limit=0.5).seconds < 1.4
    threading.Timer(0.3, signal.raise_signal, [signal.SIGINT]).start()

    with pytest.raises(KeyboardInterrupt):
        gans.solve(case(name), conflicts=10**12)


def test_small_projects_are_proved_at_every_scale_as_brute_force_says():
    outcomes = Counter()
    for seed, project in islice(projects.at_every_scale(range(2, 6)), 600):
        ours = optimum_of(lambda p=project: gans.solve(p, schedules=1, conflicts=2000))

        assert ours == reference.shortest_at_any_scale(projects.full_spec_of(project)), seed
        outcomes[ours is None] += 1
    assert min(outcomes[False], outcomes[True]) > 30


def test_larger_projects_take_bounded_work_for_each_conflict_at_every_scale():
    for seed, project in islice(projects.at_every_scale([12, 24, 40]), 60):
        search = search_of(project)

        search.advance(500, 3_000_000)

        assert search.lcg.work < 3_000_000, seed


@pytest.mark.parametrize("first", range(2))
def test_branching_on_forbidden_sets_alone_ends_as_brute_force_says(first, monkeypatch):
    monkeypatch.setattr(model, "FINE_DURATION", -1)
    monkeypatch.setattr("gans_core.search.exact.branch_and_bound.SHORTEST_PHASE", 10**15)
    for seed in range(first, 1500, 2):
        spec = projects.tiny(seed)
        try:
            project = projects.project_of(spec)
        except gans.InputError:
            continue
        best = reference.shortest(spec, projects.TINY_HORIZON)

        found = optimum_of(lambda p=project: gans.solve(p, schedules=1, conflicts=10_000))

        assert found == (best and best[0]), seed


@pytest.mark.parametrize("most_variables", [3, 1000])
def test_no_clause_about_forbidden_sets_cuts_off_a_known_schedule(most_variables, monkeypatch):
    monkeypatch.setattr(model, "FINE_DURATION", -1)
    monkeypatch.setattr(model, "MOST_PRECEDENCES", most_variables)
    conflicts = 0
    for seed, project in islice(projects.at_every_scale([16, 24]), 40):
        with suppress(gans.NoSchedule):
            known = gans.solve(project, schedules=200, conflicts=200)
            encoding = encode(data_of(project), known.starts, known.modes)
            witness = Solution(
                encoding.to_ticks(known.starts), encoding.to_problem_modes(known.modes)
            )
            end = (known.makespan - encoding.origin) // encoding.unit
            search = BranchAndBound(encoding.problem, Timer(), end)
            lcg = search.lcg
            lcg.branch_on_forbidden_sets(True)
            lcg.assume(np.array([model.MAKESPAN]), np.array([end - 1]))

            lcg.search(500, 10**12)

            lcg.assume(np.array([model.MAKESPAN]), np.array([end]))  # back at the root
            assert probe().inferences_against(lcg, search.model.values_of(witness)) == 0, seed
            conflicts += lcg.conflicts
    assert conflicts > 1000


def test_conflicts_can_be_spent_with_no_schedules_at_all():
    project = gans.Project([2, 2, 2], [[2]] * 3, [3])

    result = gans.solve(project, initial=[0, 4, 8], schedules=0, conflicts=100)

    assert (result.makespan, result.optimal, result.schedules) == (6, True, 0)
