"""Modes and budgets."""

import pickle

import numpy as np
import projects
import pytest

import gans_core as gans
from gans_core import Mode

OVERLAP = gans.Project(modes=[[Mode(3, [2]), Mode(5, [1])], [Mode(4, [2])]], capacities=[3])


def chain(budget):
    modes = [[Mode(2, costs=[4]), Mode(5, costs=[1])]] * 2
    return gans.Project(modes=modes, budgets=[budget], precedences=[(0, 1)])


def test_the_slower_mode_lets_two_overlap():
    result = gans.solve(OVERLAP)

    assert (result.makespan, result.modes.tolist(), result.modes.dtype) == (5, [1, 0], np.int64)
    assert OVERLAP.critical_path == 4
    assert gans.decode(OVERLAP.in_modes(result.modes), [0, 1]).tolist() == [0, 0]
    assert "overloaded" in gans.violations(OVERLAP, result.starts, modes=[0, 0])[0]


@pytest.mark.parametrize(("budget", "makespan"), [(8, 4), (5, 7), (2, 10)])
def test_a_budget_buys_time_and_the_bound_knows(budget, makespan):
    result = gans.solve(chain(budget))

    assert (result.makespan, result.optimal) == (makespan, True)


@pytest.mark.parametrize(
    "project",
    [
        chain(1),
        gans.Project(modes=[[Mode(1, costs=[1, 0]), Mode(1, costs=[0, 1])]] * 3, budgets=[1, 1]),
        # Halves of modes would do.
        gans.Project(modes=[[Mode(1, costs=[2, 0]), Mode(1, costs=[0, 2])]] * 3, budgets=[3, 3]),
        gans.Project(modes=[[Mode(1, costs=[2])]], budgets=[1]),
    ],
)
def test_budgets_that_cannot_hold_are_proved_so_at_once(project):
    with pytest.raises(gans.NoSchedule, match="'N1'") as failure:
        gans.solve(project, schedules=2**60)

    copy = pickle.loads(pickle.dumps(failure.value))
    assert (copy.proved, copy.result, str(copy)) == (True, None, str(failure.value))


def test_the_one_choice_that_meets_two_budgets_is_found():
    sizes = [3**i % 101 + 1 for i in range(14)]
    modes = [[Mode(1, costs=[size, 0]), Mode(2, costs=[0, size])] for size in sizes]
    project = gans.Project(modes=modes, budgets=[sum(sizes[::2]), sum(sizes[1::2])])

    result = gans.solve(project, schedules=5)

    assert gans.violations(project, result.starts, modes=result.modes) == []


def test_a_mode_over_capacity_is_never_chosen():
    modes = [[Mode(1, [4]), Mode(9, [3])]]

    assert gans.solve(gans.Project(modes=modes, capacities=[3])).makespan == 9
    with pytest.raises(gans.InputError, match="'lift' fits in none of its modes"):
        gans.Project(modes=modes, capacities=[2], names=["lift"])


def test_a_link_follows_the_chosen_duration():
    project = gans.Project(modes=[[Mode(4)], [Mode(2), Mode(6)]], precedences=[(0, 1, 0, "FF")])

    assert gans.solve(project).makespan == 4


def test_a_longer_mode_can_let_a_successor_start_sooner():
    links = [(0, 1, 0, "FF"), (1, 2, 0, "SS")]
    project = gans.Project(modes=[[Mode(6)], [Mode(1), Mode(6)], [Mode(6)]], precedences=links)

    assert gans.solve(project).makespan == project.critical_path == 6


def test_one_mode_each_gives_the_starts_of_the_plain_project(params):
    plain = projects.hard(30)
    modes = [[Mode(own.duration, own.demands, [1])] for (own,) in plain.modes]

    results = [
        gans.solve(project, schedules=2000, params=params)
        for project in (plain, plain.replace(modes=modes, budgets=[30]))
    ]

    assert results[0].starts.tolist() == results[1].starts.tolist()
    assert results[0].modes.tolist() == results[1].modes.tolist() == [0] * 30


def test_an_initial_result_may_use_a_mode_that_never_helps():
    slow = gans.solve(gans.Project(modes=[[Mode(9), Mode(12)]]))

    result = gans.solve(gans.Project(modes=[[Mode(9), Mode(2)]]), initial=slow)

    assert [step.makespan for step in result.history] == [9, 2]


@pytest.mark.parametrize(
    ("action", "message"),
    [
        (lambda: OVERLAP.durations, "choice of modes for '0'.*in_modes"),
        (lambda: OVERLAP.demands, "choice of modes"),
        (lambda: gans.decode(OVERLAP, [0, 1]), "in_modes"),
        (lambda: gans.violations(OVERLAP, [0, 0]), "modes=result.modes"),
        (lambda: gans.solve(OVERLAP, initial=[0, 0]), "must be a Result"),
        (lambda: gans.solve(OVERLAP, params=gans.Params.paper()), r"paper\(\) has no modes"),
        (lambda: OVERLAP.in_modes([2, 0]), "'0' has modes 0 to 1, not mode 2"),
        (lambda: gans.Project([1], modes=[[Mode(1)]]), "one or the other"),
        (lambda: gans.Project([1], budgets=[1]), "budgets need costs"),
        (lambda: gans.Project(modes=[[]]), "'0' has no modes"),
        (lambda: gans.Project(modes=[[(1, [], [])]]), "must be a gans.Mode"),
        (lambda: gans.Project(modes=[[Mode(1), Mode(-1)]]), "duration of mode 1 of activity '0'"),
        (lambda: gans.Project(modes=[[Mode(1, costs=[1])]]), "1 costs for 0 budgets"),
    ],
)
def test_refusals(action, message):
    with pytest.raises(gans.InputError, match=message):
        action()
