"""Total weighted tardiness, with every other feature."""

import pickle
from contextlib import suppress
from random import Random

import numpy as np
import projects
import pytest
import reference

import gans_core as gans
from gans_core.model.project import data_of
from gans_core.search.problem.encoding import encode
from gans_core.search.problem.objective import TARDINESS

# One machine. Shortest first is 1, 0, 2; the weight puts 2 first.
MACHINE = gans.Project([3, 1, 4], [[1]] * 3, [1], due_dates={0: 3, 1: 1, 2: 4}, weights={2: 9})


def small(seed):
    random = Random(f"small {seed}")
    spec = projects.tight(seed, random.randint(2, 5)) if seed % 2 else projects.tiny(seed)
    spec = projects.in_finer_times(spec, random.choice([1, 1, 60, 10**9, 2 * 10**10]), seed)
    return projects.with_due_dates(spec, seed)


def cases(make, seeds):
    for seed in seeds:
        with suppress(gans.InputError):
            yield seed, (spec := make(seed)), projects.project_of(spec)


def figures(spec, result):
    plain = reference.in_modes(spec, result.modes)
    assert reference.is_feasible(plain, result.starts)
    return reference.tardiness(plain, result.starts), reference.makespan(plain, result.starts)


def check_against_brute_force(seed, spec, project):
    best = reference.least_tardy(spec)
    try:
        result = gans.solve(project, schedules=60, conflicts=10**5, seed=seed)
    except gans.NoSchedule as failure:
        assert (best, failure.proved) == (None, True), seed  # noqa: PT017
        return
    assert figures(spec, result) == (result.objective, result.makespan) == best, seed
    assert (result.optimal, result.lower_bound) == (True, best[0]), seed
    first = gans.solve(project, initial=result, schedules=0)
    assert first.lower_bound <= first.objective == best[0], seed


@pytest.mark.parametrize("batch", range(10))
def test_objective_bound_and_proof_agree_with_brute_force(batch):
    for case in cases(small, range(60 * batch, 60 * (batch + 1))):
        check_against_brute_force(*case)


@pytest.mark.parametrize("solver", ["gans", "cp-sat"])
def test_prove_reaches_the_least_tardiness_from_a_poor_schedule(solver):
    if solver == "cp-sat":
        pytest.importorskip("ortools")
    gains = 0
    for seed, spec, project in cases(
        lambda s: projects.with_due_dates(projects.tiny(s), s), range(80)
    ):
        with suppress(gans.NoSchedule):
            first = gans.solve(project, schedules=1)
            proof = gans.prove(first, time_limit=20, threads=1, solver=solver)
            assert proof.objective == proof.lower_bound == reference.least_tardy(spec)[0], seed
            assert figures(spec, proof) == (proof.history[-1].objective, proof.makespan), seed
            gains += proof.objective < first.objective
    assert gains > 3


def mixed(seed):
    return projects.with_due_dates(projects.everything(seed, 8 + seed % 30), seed)


@pytest.mark.parametrize("batch", range(4))
def test_the_heuristic_keeps_every_rule_and_counts(batch):
    for seed, spec, project in cases(mixed, range(25 * batch, 25 * (batch + 1))):
        seen = []
        with suppress(gans.NoSchedule):
            result = gans.solve(project, schedules=900, seed=seed, callback=seen.append)
            steps = [(step.objective, step.makespan) for step in result.history]
            assert steps == sorted(set(steps), reverse=True), seed
            assert figures(spec, result) == steps[-1] == (result.objective, result.makespan), seed
            assert all(figures(spec, each)[0] == each.history[-1].objective for each in seen), seed
            assert (
                sum(own.schedules for own in result.operators.values()) == result.schedules <= 900
            )
            twin = gans.solve(project, schedules=900, seed=seed, threads=2)
            assert twin.starts.tolist() == result.starts.tolist(), seed


def plain_with_due_dates(seed):
    return projects.with_due_dates(projects.mixed(seed), seed)


def test_evaluate_gives_the_tardiness_and_justification_never_adds_to_it():
    gains = 0
    for seed, spec, project in cases(plain_with_due_dates, range(150)):
        orders = [projects.random_order(spec, seed + i) for i in range(5)]
        batch, better = (gans.evaluate(project, orders, justify=flag) for flag in (False, True))
        by_makespan = gans.evaluate(project, orders, objective="makespan")

        assert by_makespan.objectives.tolist() == [
            reference.makespan(spec, s) for s in batch.starts
        ]
        for each in (batch, better):
            assert each.objectives.tolist() == [reference.tardiness(spec, s) for s in each.starts]
        feasible = batch.starts[batch.violations == 0]
        for before, after in zip(feasible, gans.justify(project, feasible), strict=True):
            assert reference.is_feasible(spec, after), seed
            assert reference.tardiness(spec, after) <= reference.tardiness(spec, before), seed
            gains += reference.tardiness(spec, after) < reference.tardiness(spec, before)
    assert gains > 20


def test_slack_makes_nothing_more_tardy():
    total = 0
    for seed, spec, project in cases(mixed, range(60)):
        with suppress(gans.NoSchedule):
            result = gans.solve(project, schedules=50)
            plain, late = reference.in_modes(spec, result.modes), result.starts + gans.slack(result)
            assert reference.is_feasible(plain, late), seed
            assert reference.tardiness(plain, late) == result.objective, seed
            total += (late - result.starts).sum()
    assert total > 1000


def test_the_objective_is_the_tardiness_unless_the_makespan_is_asked_for():
    result, shortest = gans.solve(MACHINE), gans.solve(MACHINE, objective="makespan")

    assert (result.starts.tolist(), result.objective, result.optimal) == ([5, 4, 0], 9, True)
    assert (shortest.objective, shortest.lower_bound, shortest.objective_name) == (8, 8, "makespan")
    assert [(row["due"], row["tardiness"]) for row in result.rows()] == [(3, 5), (1, 4), (4, 0)]
    assert "weighted tardiness 9 (optimal), makespan 8" in str(result)
    assert "late: 2 of 3 due dates\n  '0' is 5 late; it is due at 3\n" in str(result)
    copy = pickle.loads(pickle.dumps(result))
    assert (copy.project, copy.objective, copy.history[-1].objective) == (MACHINE, 9, 9)


def test_the_bound_sees_that_projects_wait_for_each_other():
    """Four equal jobs on one machine are 0, 5, 10 and 15 late, in any order."""
    project = gans.Project([5] * 4, [[1]] * 4, [1], due_dates=dict.fromkeys(range(4), 5))

    assert gans.solve(project, schedules=1).lower_bound == 30
    assert gans.solve(project.replace(weights={0: 3, 1: 3}), schedules=1).lower_bound == 40


def test_windows_improve_a_large_portfolio():
    members = [gans.generate(40, resource_strength=0.3, seed=seed) for seed in range(15)]
    portfolio = gans.combine(members, releases=range(0, 450, 30))

    result = gans.solve(portfolio, schedules=4000)

    assert result.operators["windows"].records > 0
    assert gans.violations(portfolio, result.starts) == []


@pytest.mark.parametrize("kind", ["idle", "minutes"])
def test_due_dates_survive_contraction_and_the_coarse_grid(kind):
    spec = projects.with_due_dates(projects.spec_of(projects.hard(60)), 3)
    if kind == "idle":
        spec["demands"][::2] = [[0] * 4] * 30
        spec |= {
            key: {j: v for j, v in spec[key].items() if j % 4} for key in ("due_dates", "weights")
        }
    else:
        spec["durations"] = [60 * p + j % 2 for j, p in enumerate(spec["durations"])]
        spec["due_dates"] = {j: 60 * due for j, due in spec["due_dates"].items()}
    project = gans.Project(**spec)

    result, other = (gans.solve(project, schedules=3000, objective=o) for o in (None, "makespan"))

    is_used = (
        encode(data_of(project), objective=TARDINESS).contraction
        or "coarse_grid" in result.operators
    )
    assert is_used
    assert figures(spec, result)[0] == result.history[-1].objective < 0.9 * figures(spec, other)[0]


def test_replanning_and_modes_keep_the_due_dates():
    later = MACHINE.as_of(1, [0, 3, 4])

    assert (later.due_dates, later.weights) == (MACHINE.due_dates, MACHINE.weights)
    assert gans.solve(later).starts.tolist() == [0, 7, 3]
    assert MACHINE.replace(due_dates={0: 3}).weights == {}


@pytest.mark.parametrize(
    ("call", "complaint"),
    [
        (lambda: gans.Project([1], weights={0: 2}), "'0' has a weight, but no due date"),
        (lambda: gans.Project([1], due_dates={0: 1}, weights={0: 0.5}), "weight of activity '0'"),
        (lambda: gans.Project([1], due_dates={1: 1}), "an activity with a due date"),
        (lambda: gans.Project([1], due_dates=[1]), "due_dates must map"),
        (lambda: gans.solve(gans.Project([1]), objective="tardiness"), "needs due dates"),
        (lambda: gans.solve(MACHINE, objective="cost"), "objective must be one of"),
        (lambda: gans.solve(MACHINE, params=gans.Params.paper()), "paper.*weighted tardiness"),
        (lambda: gans.prove(gans.solve(MACHINE), objective="makespan"), "is for the tardiness"),
        (
            lambda: gans.solve(gans.Project([2**39], due_dates={0: 1}, weights={0: 2**39})),
            "weights are too large",
        ),
    ],
)
def test_bad_input(call, complaint):
    with pytest.raises(gans.InputError, match=complaint):
        call()


def test_a_benchmark_compares_and_resumes_by_the_tardiness(tmp_path):
    solvers = {"gans": gans.Params(), "in order": lambda p, **_: gans.decode(p, np.arange(3))}

    first, again = (
        gans.bench({"m": MACHINE}, schedules=99, solvers=solvers, output=tmp_path / "r.csv", jobs=1)
        for _ in range(2)
    )
    alone = gans.bench({"m": MACHINE}, schedules=99, output=tmp_path / "alone.csv", jobs=1)

    assert [row.objective for row in again.rows] == [9, 39]
    assert (first.rows, first.summary()) == (again.rows, again.summary())
    assert [(line["mean_tardiness"], line["worse"]) for line in first.summary()] == [
        (3, None),
        (13, 1),
    ]
    assert (tmp_path / "alone.csv").read_text().endswith(f",gans,99,{alone.rows[0].objective}\n")
