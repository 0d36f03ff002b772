"""`simulate`, against a plain dispatcher and against what a policy may know."""

import _thread
import pickle
import threading
import tracemalloc
from random import Random

import numpy as np
import projects
import pytest
import reference
from dispatcher import Dispatcher

import gans_core as gans
from gans_core.risk import link_rules, scenarios, simulation


def case(seed):
    """Whole durations tie and may be 0; the others are in quarters, which floats hold exactly."""
    random = Random(seed)
    spec = projects.mixed(seed, random.choice([None, None, None, 70]) if seed % 10 < 2 else None)
    spec = projects.with_due_dates(spec, seed) if seed % 3 == 0 else spec
    parts, size = random.choice([1, 1, 4]), len(spec["durations"])
    real = [random.randint(0, parts * (2 * d + 1)) / parts for d in spec["durations"]]
    for j, duration in enumerate(spec["durations"]):
        real[j] *= bool(duration or not any(spec["demands"][j]))
    priorities = [random.randint(0, size) for _ in range(size)]
    return spec, priorities, random.choice([None, None, 0, 2, 7]), real


def outcome_of(spec, priorities, reach, real):
    return gans.simulate(projects.project_of(spec), gans.Policy(priorities, reach), real)


@pytest.mark.parametrize("first", range(0, 600, 100))
def test_the_kernel_is_the_plain_dispatcher(first):
    for seed in range(first, first + 100):
        spec, *rest = case(seed)
        starts, finishes = Dispatcher(spec, *rest).run()

        outcome = outcome_of(spec, *rest)

        assert [outcome.starts.tolist(), outcome.finishes.tolist()] == [starts, finishes], seed
        assert outcome.makespans == max(finishes)
        late = [
            spec["weights"].get(j, 1) * max(0, finishes[j] - due)
            for j, due in spec.get("due_dates", {}).items()
        ]
        assert outcome.objectives == (sum(late) if late else max(finishes))


def test_so_it_is_with_huge_times_and_amounts():
    for seed in range(100):
        spec, priorities, reach, real = case(2 * seed + 1)
        huge, real = projects.scaled(spec, 2**30, 2**30), [time * 2**30 for time in real]

        outcome = outcome_of(huge, priorities, reach, real)

        assert outcome.starts.tolist() == Dispatcher(huge, priorities, reach, real).run()[0]


def test_a_duration_changes_nothing_before_it_could_have_ended():
    for seed in range(400):
        spec, priorities, reach, real = case(seed)
        rows = np.tile(real, (len(real) + 1, 1))
        rows[1:] += np.diag(np.random.default_rng(seed).integers(1, 30, len(real)) / 2)
        rows[:, (np.array(spec["durations"]) == 0) & np.any(spec["demands"], axis=1)] = 0

        outcome = outcome_of(spec, priorities, reach, rows)

        for j, duration in enumerate(real):
            known_from = outcome.starts[0, j] + duration
            assert outcome.starts[j + 1, j] == outcome.starts[0, j]
            for times in (outcome.starts, outcome.finishes):
                short, long = np.minimum(times[[0, j + 1]], known_from)
                assert (short == long).all(), (seed, j)


def test_a_plans_own_order_ends_no_later_than_the_plan():
    for seed in range(200):
        project = projects.project_of(spec := projects.plain(seed))
        policy = gans.find_policy(project, [project.durations], schedules=200, seed=seed)

        outcome = gans.simulate(project, policy, project.durations)

        assert reference.is_feasible(spec, outcome.starts)
        assert outcome.makespans <= gans.solve(project, schedules=200, seed=seed).makespan


def test_with_no_resources_and_no_surprise_all_is_at_its_earliest():
    for seed in range(200):
        spec = projects.rich(seed)
        spec |= {"demands": [[]] * len(spec["durations"]), "capacities": []}

        outcome = outcome_of(spec, spec["durations"], None, spec["durations"])

        assert outcome.starts.tolist() == reference.serial(spec, range(len(spec["durations"])))
        assert (outcome.finishes == outcome.starts + spec["durations"]).all()


def test_criticality_follows_links_and_waits():
    demands = [[1], [1], [0], [0]]
    project = gans.Project([2, 2, 3, 1], demands, [1], [(1, 3)])

    outcome = gans.simulate(project, gans.Policy([0, 1, 2, 3]), [[2, 2, 3, 1]] * 3 + [[2, 2, 9, 1]])

    assert outcome.makespans.tolist() == [5, 5, 5, 9]
    assert outcome.criticality.tolist() == [0.75, 0.75, 0.25, 0.75]


def test_a_pin_that_outlasts_its_resource_starts_late_all_the_same():
    capacity = [(0, 3), (8, 1)]
    project = gans.Project([2, 3, 4], [[0], [3], [1]], [capacity], [(0, 1)], fixed={0: 0, 1: 2})

    outcome = gans.simulate(project, gans.Policy([0, 0, 0]), [20, 3, 4])

    assert outcome.starts.tolist() == [0, 20, 5]


def test_a_chain_of_pins_in_an_overloaded_past_ends():
    capacity, pins = [(0, 2), (4, 1)], {0: 0, 1: 2}
    project = gans.Project(
        [2, 2, 1], [[2], [2], [1]], [capacity], [(0, 1)], fixed=pins, releases=[0, 0, 9]
    )

    assert gans.simulate(project, gans.Policy([0, 0, 0]), [7, 2, 1]).starts.tolist() == [0, 7, 9]


def test_threads_and_chunks_change_nothing(monkeypatch):
    project = projects.hard(40)
    rows, policy = gans.sample_durations(project, 500, "Exp"), gans.Policy(range(40), 9)
    whole = gans.simulate(project, policy, rows)
    monkeypatch.setattr(scenarios, "CELLS_PER_CHUNK", 1000)
    monkeypatch.setattr(simulation, "MOST_KEPT_TIMES", 0)

    parts = pickle.loads(pickle.dumps(gans.simulate(project, policy, rows, threads=3)))

    for name in ("makespans", "objectives", "starts", "finishes", "criticality"):
        assert np.array_equal(getattr(whole, name), getattr(parts, name))
    late = gans.simulate(project, policy, rows)
    rows += 1
    with pytest.raises(gans.InputError, match="have changed"):
        late.starts  # noqa: B018


def test_a_million_scenarios_need_little_memory_beside_their_own():
    project = projects.hard(30)
    rows = np.broadcast_to(np.float32(project.durations), (10**6, 30))
    tracemalloc.start()

    outcome = gans.simulate(project, gans.Policy(range(30)), rows)

    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert len(set(outcome.makespans[::1000])) == 1
    assert peak < 50e6


@pytest.mark.parametrize("threads", [1, 2])
def test_ctrl_c_ends_it(threads):
    project = projects.hard(200)
    rows = np.broadcast_to(np.float64(project.durations), (10**7, 200))
    threading.Timer(0.3, _thread.interrupt_main).start()
    with pytest.raises(KeyboardInterrupt):
        gans.simulate(project, gans.Policy(range(200)), rows, threads)


def test_nothing_to_simulate():
    empty = gans.simulate(gans.Project([]), gans.Policy([]), np.zeros((3, 0)))
    none = gans.simulate(gans.Project([1]), gans.Policy([0]), np.zeros((0, 1)))

    assert (empty.makespans.tolist(), none.makespans.tolist()) == ([0, 0, 0], [])
    assert gans.find_policy(gans.Project([]), np.zeros((3, 0))) == gans.Policy([], 0)


@pytest.mark.parametrize(
    ("changes", "rows", "words"),
    [
        ({}, [[1, 1], [1, np.nan]], "scenario 1, the duration of activity '1' is nan"),
        ({}, [[-1, 1]], "scenario 0"),
        ({}, [[1, np.inf]], "is inf"),
        ({}, [[1, 1, 1]], "scenarios"),
        ({}, [["a", "b"]], "must be numbers"),
        ({"max_lags": [(0, 1, 3)]}, [1, 1], "maximal lag"),
        ({"modes": [[gans.Mode(1, [1]), gans.Mode(2, [0])]] * 2}, [1, 1], "in_modes"),
        ({"capacities": [[(0, 1), (9, 0)]]}, [1, 1], "too low in the end"),
        ({"durations": [1, 0]}, [[1, 0], [1, 2]], "scenario 1, the milestone '1' takes time"),
    ],
)
def test_what_has_no_rule_is_refused_by_name(changes, rows, words):
    project = gans.Project([1, 1], [[1], [1]], [1]).replace(**changes)
    with pytest.raises(gans.InputError, match=words):
        gans.simulate(project, gans.Policy([0, 1]), rows)
    with pytest.raises(gans.InputError, match=words):
        gans.find_policy(project, rows, schedules=50)


def test_too_many_long_leads_are_refused(monkeypatch):
    monkeypatch.setattr(link_rules, "MOST_TRACED", 100)
    project = gans.Project([1] * 50, precedences=[(j, j + 1, -9) for j in range(49)])
    with pytest.raises(gans.InputError, match="long leads"):
        gans.simulate(project, gans.Policy(range(50)), project.durations)


def test_a_policy_is_checked_and_pickles():
    policy = gans.Policy([2, 1.5], reach=3)

    assert pickle.loads(pickle.dumps(policy)) == policy != gans.Policy([2, 1.5])
    for arguments in (([1, np.nan],), ([1, np.inf],), ([1], -1), ([[1], [2]],)):
        with pytest.raises(gans.InputError):
            gans.Policy(*arguments)
    with pytest.raises(gans.InputError, match="2 priorities for 1"):
        gans.simulate(gans.Project([1]), policy, [1])
