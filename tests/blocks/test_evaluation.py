"""`evaluate` and `decode` with priorities, against the plain reference."""

import _thread
import threading
from random import Random

import numpy as np
import pytest
import reference
from projects import everything, hard, mixed, plain, project_of, random_order, scaled

import gans_core as gans

SCHEMES = ["serial", "parallel"]


def tied_priorities(size, seed, rows=3):
    return np.random.default_rng(seed).integers(-2, 1 + size // 2, (rows, size))


@pytest.mark.parametrize("scheme", SCHEMES)
def test_priorities_give_the_reference_schedule_with_every_feature(scheme, cpu_path):
    compared = infeasible = 0
    for seed in range(160):
        spec, random = everything(seed), Random(seed)
        try:
            project = project_of(spec)
        except gans.InputError:
            continue
        choices = spec.get("modes", [[0]] * len(project.names))
        keys = tied_priorities(len(project.names), seed)
        modes = [[random.choice([0, random.randrange(len(own))]) for own in choices] for _ in keys]
        batch = gans.evaluate(project, priorities=keys, modes=modes, scheme=scheme)
        assert batch.schedules == len(keys)
        for row, own in enumerate(modes):
            chosen = reference.in_modes(spec | {"budgets": []} if "modes" in spec else spec, own)
            starts = batch.starts[row].tolist()
            is_good = reference.in_modes(spec, own) and reference.is_feasible(chosen, starts)
            assert (batch.violations[row] == 0) == bool(is_good), (seed, row)
            assert batch.objectives[row] == reference.makespan(chosen, starts)
            infeasible += not is_good
            if reference.keeps_its_pins(chosen, starts):
                assert starts == reference.by_priorities(chosen, keys[row], scheme), (seed, row)
                compared += 1
    assert compared > 250
    assert infeasible > 50


@pytest.mark.parametrize("scheme", SCHEMES)
def test_huge_times_give_the_same_schedule_in_other_units(scheme):
    for seed in range(20):
        spec = plain(seed)
        keys = tied_priorities(len(spec["durations"]), seed)
        small = gans.decode(project_of(spec), priorities=keys, scheme=scheme)
        huge = project_of(spec | {"durations": [p * 10**9 for p in spec["durations"]]})
        assert (gans.decode(huge, priorities=keys, scheme=scheme) == small * 10**9).all()
        uneven = scaled(spec, 10**9, 10**6)
        for starts in gans.decode(project_of(uneven), priorities=keys, scheme=scheme):
            assert reference.is_feasible(uneven, starts)


def test_the_parallel_scheme_starts_the_most_urgent_ready_activity():
    project = gans.Project([1] * 4, [[0], [1], [1], [1]], [1], [(0, 1)])
    starts = gans.decode(project, priorities=[3, 0, 1, 2], scheme="parallel")
    assert starts.tolist() == [0, 1, 0, 2]


def test_priorities_of_any_usual_type_and_size_keep_their_order():
    project = gans.Project([1] * 4, [[1]] * 4, [1])
    ranks = np.array([2, 0, 3, 1])
    for keys in (
        *(ranks.astype(kind) for kind in ("u1", "i4", "f2", "f4", ">f8", "u8")),
        ranks + 2**62,
        [10**30 + int(rank) for rank in ranks],
        1 + ranks * 2.0**-52,
        [1e-300, -1e308, 1e308, -5e-324],
        np.repeat(ranks, 2)[::2],
    ):
        assert gans.decode(project, priorities=keys).tolist() == ranks.tolist()
    assert gans.decode(project, priorities=[0.0, -0.0, 0.0, -0.0]).tolist() == [0, 1, 2, 3]


def test_justify_is_that_of_the_function_and_counts_its_passes():
    for seed in range(60):
        spec = mixed(seed)
        project, orders = project_of(spec), [random_order(spec, i) for i in range(3)]
        before, after = gans.evaluate(project, orders), gans.evaluate(project, orders, justify=True)
        assert (after.starts == gans.justify(project, before.starts)).all(), seed
        assert (after.objectives <= before.objectives).all()
        assert after.schedules > before.schedules == 3


def test_a_justified_row_is_no_worse_and_its_violation_is_true():
    for seed in range(120):
        spec = everything(seed)
        try:
            project = project_of(spec)
        except gans.InputError:
            continue
        row = {
            "priorities": tied_priorities(len(project.names), seed)[0],
            "modes": [0] * len(project.names),
        }
        before, after = gans.evaluate(project, **row), gans.evaluate(project, **row, justify=True)
        assert (after.violations, after.objectives) <= (before.violations, before.objectives), seed
        chosen = reference.in_modes(spec, row["modes"])
        assert (after.violations == 0) == bool(
            chosen and reference.is_feasible(chosen, after.starts)
        )


def test_a_violation_is_the_lateness_plus_the_overspending():
    modes = [[gans.Mode(5, [1], [1]), gans.Mode(2, [1], [9])], [gans.Mode(3, [1], [0])]]
    project = gans.Project(modes=modes, capacities=[1], budgets=[4], deadlines={1: 4})
    rows = {"priorities": [[1, 0], [0, 1], [0, 1]], "modes": [[0, 0], [0, 0], [1, 0]]}
    assert gans.evaluate(project, **rows).violations.tolist() == [0, 4, 1 + 5]
    with pytest.raises(gans.InputError, match="row 1 is infeasible"):
        gans.decode(project, **rows)


def test_threads_change_no_result_and_name_the_same_bad_row():
    project = hard()
    keys = np.random.default_rng(0).random((4000, len(project.names)))
    one, two = (gans.evaluate(project, priorities=keys, threads=count) for count in (1, 2))
    assert all(np.array_equal(a, b) for a, b in zip(one, two, strict=True))
    keys[[2500, 3900], 7] = np.nan
    for threads in (1, 2):
        with pytest.raises(gans.InputError, match=r"row 2500 of priorities.* nan"):
            gans.evaluate(project, priorities=keys, threads=threads)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"priorities": [0, float("inf")]}, "must be finite"),
        ({"priorities": [0, 1, 2]}, r"shape \(2,\)"),
        ({"priorities": [[0, 1], [0]]}, "each row"),
        ({"priorities": ["a", "b"]}, "entry 0 in row 0"),
        ({"priorities": [0, 1], "orders": [0, 1]}, "not both"),
        ({}, "orders or priorities"),
        ({"orders": [0, 0]}, "repeats"),
        ({"orders": [0, 1], "modes": [0, 1]}, "mode"),
        ({"orders": [0, 1], "objective": "cost"}, "objective"),
        ({"orders": [0, 1], "threads": 0}, "threads"),
    ],
)
def test_bad_input_is_named_and_changes_nothing(arguments, message):
    project = gans.Project([1, 2], [[1], [1]], [1])
    with pytest.raises(gans.InputError, match=message):
        gans.evaluate(project, **arguments)
    assert gans.decode(project, priorities=[1, 0]).tolist() == [2, 0]


@pytest.mark.parametrize("threads", [1, 2])
def test_ctrl_c_ends_a_batch_of_long_rows(threads):
    random = np.random.default_rng(0)
    project = gans.Project(
        random.integers(1, 11, 50_000), random.integers(0, 10, (50_000, 4)), [30] * 4
    )
    keys = random.random((100, 50_000))
    threading.Timer(0.5, _thread.interrupt_main).start()
    with pytest.raises(KeyboardInterrupt):
        gans.evaluate(project, priorities=keys, justify=True, threads=threads)
    assert not [thread for thread in threading.enumerate() if thread.name.startswith("gans")]
