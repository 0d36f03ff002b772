"""Benchmarks of several solvers and budgets."""

import csv
import os
import sys
import threading
from statistics import fmean, stdev

import numpy as np
import projects
import pytest

import gans_core as gans
from gans_core.benchmark.paired_test import signed_rank_p_value

SET = {f"p{seed}": projects.hard(30, seed) for seed in range(6)}


def longest_first(project, *, schedules, time_limit, seed):
    return gans.decode(project, priorities=gans.priority_rule(project, "LPT"))


def above(row):
    return 100 * (row.makespan / row.critical_path - 1)


@pytest.fixture(scope="module")
def report():
    solvers = {"gans": gans.Params(), "paper": gans.Params.paper(), "mine": longest_first}
    return gans.bench(SET, schedules=[300, 20], solvers=solvers, seeds=3, jobs=1)


def test_each_run_is_that_of_its_solver_budget_and_seed(report):
    assert len(report.rows) == 6 * 3 * 2 * 3
    for row in report.rows[::5]:
        project, params = SET[row.instance], gans.Params.paper() if row.solver == "paper" else None
        expected = gans.solve(project, schedules=row.budget, seed=row.seed, params=params).starts
        if row.solver == "mine":
            expected = longest_first(project, schedules=0, time_limit=0, seed=0)
        assert (row.starts, row.is_self_counted) == (tuple(expected), row.solver == "mine")


def test_the_summary_has_the_spread_and_the_test_against_the_first_solver(report):
    lines = {(line["solver"], line["budget"]): line for line in report.summary()}
    rows = [row for row in report.rows if (row.solver, row.budget) == ("gans", 20)]

    assert list(lines) == [(name, n) for name in ("gans", "paper", "mine") for n in (20, 300)]
    assert lines["gans", 20]["spread"] == pytest.approx(
        stdev(fmean(above(row) for row in rows if row.seed == seed) for seed in range(3))
    )
    assert (lines["gans", 300]["p_value"], lines["mine", 300]["spread"]) == (None, 0)
    assert [lines["mine", 300][key] for key in ("better", "worse", "p_value")] == [0, 6, 2 / 2**6]


def test_the_tables_say_whose_count_is_its_own_word(report):
    mean = report.summary()[-1]["above_critical_path"]
    header, _, *rows = report.to_markdown().split("\n\n")[0].splitlines()

    assert header.replace(" ", "") == "|set|solver|20|p|300|p|"
    assert rows[2].replace(" ", "").endswith(f"|{mean:.2f}±0.00|0.031|")
    assert ["†" in row for row in rows] == [False, False, True]
    assert all("its own word" in str(t) for t in (report, report.to_markdown(), report.to_latex()))
    assert report.to_latex().count("rule\n") == 3


def test_names_stay_text_in_the_tables():
    name = r"[a|b_c] & \hline 5% <i>"
    report = gans.bench(SET, schedules=5, solvers={name: gans.Params()}, jobs=1)

    assert r"\[a\|b\_c\] \& \\hline 5% \<i>" in report.to_markdown()
    assert r"{[}a$|$b\_c] \& \textbackslash{}hline 5\% $<$i$>$" in report.to_latex()


@pytest.mark.parametrize("size", [1, 5, 12, 40, 900])
def test_the_signed_rank_test_equals_scipys(size):
    stats, random = pytest.importorskip("scipy.stats"), np.random.default_rng(size)
    for shift in (0, 0.2, 1):
        values = random.normal(shift, 1, size)
        values = values.round() if size in (12, 900) else values  # with ties and zeros
        method = {12: stats.PermutationMethod(), 900: "approx"}.get(size, "exact")
        expected = stats.wilcoxon(values, method=method).pvalue
        assert signed_rank_p_value(values) == pytest.approx(expected, rel=1e-6)
    assert signed_rank_p_value([0.0] * size) == 1


@pytest.mark.parametrize(
    ("answer", "complaint"),
    [
        (lambda p: 1 / 0, "it raised ZeroDivisionError"),
        (lambda p: sys.exit(3), "it raised SystemExit"),
        (lambda p: 0 * p.durations, "its schedule is infeasible"),
        (lambda p: None, "what it returned must be a list"),
        (lambda p: [0], "what it returned has 1 entries"),
        (lambda p: (gans.solve(p, schedules=5).starts, 1 + 0 * p.durations), "has only mode 0"),
        (lambda p: gans.solve(p, schedules=50), "it made 50 schedules, but its budget is 10"),
    ],
)
def test_a_solver_that_fails_is_named_and_the_rest_go_on(answer, complaint):
    def mine(project, **limits):
        return answer(project) if project is SET["p2"] else longest_first(project, **limits)

    report = gans.bench(SET, schedules=10, solvers={"gans": gans.Params(), "mine": mine}, jobs=1)

    (failure,) = report.failures
    assert failure.startswith("p2, solver 'mine', 10 schedules, seed 0: ")
    assert complaint in failure
    assert (len(report.rows), report.to_markdown().count("‡")) == (11, 2)


def test_a_solver_may_return_modes_or_a_result_and_gets_its_limits():
    project = gans.Project(modes=[[gans.Mode(3), gans.Mode(5)], [gans.Mode(4)]])
    seen = []
    solvers = {
        "pair": lambda p, **limits: seen.append(limits) or ([0, 1], [1, 0]),
        "result": gans.solve,
        "bare": lambda p, **_: (0, 0),
    }

    report = gans.bench({"p": project}, time_limit=1, seed=7, solvers=solvers, jobs=1)

    assert [(row.makespan, row.modes) for row in report.rows] == [(5, (1, 0)), (4, (0, 0))]
    assert seen == [{"schedules": None, "time_limit": 1, "seed": 7}]
    assert "it must return (starts, modes)" in report.failures[0]


def deadly_for(size):
    """A closure is pickled whole, and so needs nothing of this module."""

    def solver(project, *, schedules, time_limit, seed):
        return os._exit(1) if len(project.names) == size else [0] * len(project.names)

    return solver


def check_that_only_the_deadly_run_is_lost(**where):
    sizes = {f"p{size}": gans.Project([1] * size) for size in range(3, 9)}

    report = gans.bench(sizes, schedules=5, solvers={"mine": deadly_for(4)}, **where)

    assert [row.instance for row in report.rows] == ["p3", "p5", "p6", "p7", "p8"]
    assert report.failures == (
        "p4, solver 'mine', 5 schedules, seed 0: the run was lost, as its worker died",
    )


def test_a_process_that_dies_costs_only_its_own_run():
    check_that_only_the_deadly_run_is_lost(jobs=2)


def test_a_dask_worker_that_dies_costs_only_its_own_run():
    distributed, dask = pytest.importorskip("distributed"), pytest.importorskip("dask")
    options = {"n_workers": 1, "threads_per_worker": 1, "dashboard_address": "127.0.0.1:0"}
    with (
        dask.config.set({"distributed.scheduler.allowed-failures": 0}),
        distributed.LocalCluster(host="127.0.0.1", **options) as cluster,
    ):
        check_that_only_the_deadly_run_is_lost(scheduler=cluster.scheduler_address)


def test_a_solver_that_cannot_be_pickled_says_so():
    lock = threading.Lock()

    report = gans.bench(SET, schedules=5, solvers={"mine": lambda p, **_: lock}, jobs=2)

    assert ["cannot be sent to another process" in line for line in report.failures] == [True]


def test_a_comparison_resumes_and_grows(tmp_path):
    output, calls = tmp_path / "rows.csv", []

    def mine(project, **limits):
        calls.append(limits["schedules"])
        return longest_first(project, **limits)

    def run(**more):
        return gans.bench(SET, output=output, jobs=1, **more)

    plain = run(schedules=20)
    assert "solver" not in output.read_text()
    solvers = {"gans": gans.Params(), "=mine": mine}
    first, again = (run(schedules=[20, 40], solvers=solvers) for _ in range(2))
    run(schedules=[40], solvers={"=mine": mine})

    assert (first.rows[::4], first.rows, str(first)) == (plain.rows, again.rows, str(again))
    assert sorted(calls) == [20] * 6 + [40] * 6
    with output.open(newline="") as file:
        saved = [(row["solver"], row["budget"]) for row in csv.DictReader(file)]
    assert sorted(saved) == sorted([(s, n) for s in ("gans", "'=mine") for n in ("20", "40")] * 6)
    with pytest.raises(gans.InputError, match="other settings"):
        run(schedules=[20], solvers={"=mine": longest_first})


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        ({"schedules": []}, "different budgets"),
        ({"schedules": [5, 5]}, "different budgets"),
        ({"schedules": [5, 0]}, "at least 1"),
        ({"solvers": {}}, "must map names"),
        ({"solvers": {"a": gans.Params}}, "must be a Params or a function"),
        ({"solvers": {"a": gans.Params()}, "preset": "paper"}, "in place of params"),
        ({"paths": {"a": "a.sm"}}, "a: a Project is needed"),
        ({"sheet": "Tasks"}, "do not apply"),
    ],
)
def test_bad_arguments(arguments, complaint):
    with pytest.raises(gans.InputError, match=complaint):
        gans.bench(**{"paths": SET} | arguments)


def test_the_command_imports_a_solver(gans_command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", sys.path.copy())
    (tmp_path / "my_rules.py").write_text("def zeros(project, **_):\n    return [0, 0]\n")
    gans.write(gans.Project([1, 2]), "p.json")
    words = "bench", "p.json", "--schedules", "10,20", "--solver"

    status, out, _ = gans_command(*words, "mine=my_rules:zeros", "--solver", "old=paper")
    refused, _, err = gans_command(*words, "mine=my_rules:ones")

    assert [line.split()[1:3] for line in out.splitlines()[2:8]] == [
        [solver, budget] for solver in ("gans", "mine†", "old") for budget in ("10", "20")
    ]
    assert (status, refused, "cannot be imported" in err) == (0, 2, True)
