"""Scenarios, `find_policy`, and `gans risk`."""

import json
import pickle

import numpy as np
import plans
import projects
import pytest

import gans_core as gans
from gans_core.risk import search

TABLE = """Task,Optimistic,Most likely,Pessimistic,After,Deadline,Owner
cut,1,2,6,,,Ada
sew,3,5,12,cut,2027-01-15,Ada
box,1,1,2,,,Bo
"""


@pytest.mark.parametrize(
    ("name", "mean", "variance"),
    [
        *[("pert", 9.5, 6.5 * 8.5 / 7), ("triangular", 10, 9.5), ("uniform", 10.5, 18.75)],
        *[("U1", 9, 3), ("U2", 9, 27), ("Exp", 9, 81), ("B1", 9, 3), ("B2", 9, 27)],
    ],
)
def test_each_distribution_has_its_mean_and_variance(name, mean, variance):
    project = gans.Project([9, 0], duration_ranges={0: (3, 18)})

    draws, milestones = gans.sample_durations(project, 200_000, name).T

    assert (draws.mean(), draws.var()) == pytest.approx((mean, variance), rel=0.02)
    assert draws.min() >= 0 == milestones.max()


def test_a_spread_serves_only_what_has_no_range_and_remains():
    project = gans.Project([10, 10, 4, 10], duration_ranges={0: (9, 11)})
    project = project.as_of(6, [7, 7, 0, 0])

    draws = gans.sample_durations(project, 20_000, "uniform", spread=(0.5, 2))

    assert draws.min(axis=0) == pytest.approx([9, 5, 4, 8], abs=0.01)
    assert draws.max(axis=0) == pytest.approx([11, 20, 4, 14], abs=0.01)


@pytest.mark.parametrize(
    "arguments", [{"distribution": "normal"}, {"spread": (2, 3)}, {"spread": 2}, {"count": -1}]
)
def test_odd_arguments_are_refused(arguments):
    with pytest.raises(gans.InputError, match=next(iter(arguments))):
        gans.sample_durations(gans.Project([1]), **{"count": 1} | arguments)


def test_the_policy_beats_the_rule_and_the_plan_on_unseen_scenarios():
    project = projects.hard(60)
    fitted, fresh = (gans.sample_durations(project, 2000, "U1", seed=seed) for seed in (1, 2))
    starts = gans.solve(project, schedules=6250).starts
    others = gans.Policy(gans.priority_rule(project, "LFT")), gans.Policy(starts, 0)

    policy = gans.find_policy(project, fitted)

    ours, *theirs = (gans.simulate(project, p, fresh).makespans.mean() for p in (policy, *others))
    assert ours < min(theirs) - 0.3
    assert policy == gans.find_policy(project, fitted)


def test_it_minimises_tardiness_where_there_are_due_dates():
    project = projects.hard(40).replace(due_dates={20: 10, 30: 20}, weights={30: 5})
    fitted, fresh = (gans.sample_durations(project, 1000, "U2", seed=seed) for seed in (1, 2))

    policies = [gans.find_policy(project, fitted, 4000, objective=o) for o in (None, "makespan")]

    tardy, short = (gans.simulate(project, policy, fresh) for policy in policies)
    assert tardy.objectives.mean() < short.objectives.mean()
    assert tardy.makespans.mean() > short.makespans.mean()


@pytest.mark.parametrize("schedules", [1, 2, 5, 9, 100, 1001])
def test_every_simulation_counts_as_a_schedule(schedules, monkeypatch):
    project, spent, searches = projects.hard(60), [], []
    solve, best_of, gradient = search.solve_request, search._best_of, search.GradientSearch
    monkeypatch.setattr(
        search, "solve_request", lambda *a: spent.append((r := solve(*a)).schedules) or r
    )
    monkeypatch.setattr(
        search, "GradientSearch", lambda *a: searches.append(gradient(*a)) or searches[0]
    )
    monkeypatch.setattr(
        search,
        "_best_of",
        lambda *a: spent.append(2 + len(a[0]) * len(a[-1]) + 2 * searches[0].steps) or best_of(*a),
    )

    gans.find_policy(project, gans.sample_durations(project, 100, "U2"), schedules)

    assert 0.9 * schedules - 5 <= sum(spent) <= schedules


def test_it_serves_every_feature_that_has_a_rule():
    for seed in range(60):
        spec = projects.with_due_dates(projects.rich(seed), seed)
        project = projects.project_of(spec | {"deadlines": {0: 10**6}})
        rows = gans.sample_durations(project, 50, spread=(0.5, 2))

        policy = gans.find_policy(project, rows, 300, time_limit=5 if seed % 2 else None)

        assert (gans.simulate(project, policy, rows).starts >= project.releases).all()


@pytest.fixture
def table(tmp_path):
    (tmp_path / "plan.csv").write_text(TABLE)
    return tmp_path / "plan.csv"


def test_the_commands_figures_are_those_of_the_sum_of_two_tasks(gans_command, table):
    random = np.random.default_rng(5)
    ends = 4 + 5 * random.beta(1.8, 4.2, 10**6) + 9 * random.beta(17 / 9, 37 / 9, 10**6)

    status, out, _ = gans_command("risk", table, "--start", "2027-01-04", "--json")

    report = json.loads(out)
    assert (status, report["plan"]["time"], report["plan"]["date"]) == (0, 7, "2027-01-12")
    pairs = [(own, np.quantile(ends, own["level"])) for own in report["quantiles"]]
    pairs += [
        (report["plan"]["chance"], np.mean(ends <= 7)),
        (report["mean_makespan"], ends.mean()),
    ]
    pairs += [(report["targets"][0]["chance"], np.mean(ends <= 10))]
    for ours, truth in pairs:
        assert abs(ours["value"] - truth) < 4 * ours["standard_error"] < 0.2
    assert report["quantiles"][1]["date"] == "2027-01-15"
    assert [(c["name"], c["value"]) for c in report["criticality"]] == [("cut", 1), ("sew", 1)]


def test_the_80_percent_date_is_met_in_80_percent_of_fresh_scenarios(
    gans_command, tmp_path, monkeypatch
):
    from gans_core.cli import risk

    project, policies, improve = projects.hard(40), [], risk.improve_plan
    monkeypatch.setattr(
        risk, "improve_plan", lambda *a: policies.append(improve(*a)) or policies[0]
    )
    gans.write(project, tmp_path / "plan.json")

    _, out, _ = gans_command("risk", tmp_path / "plan.json", "--spread", "0.8,1.5", "--json")

    fresh = gans.sample_durations(project, 20_000, spread=(0.8, 1.5), seed=99)
    ends = gans.simulate(project, policies[0], fresh).makespans
    assert 0.78 < np.mean(ends <= json.loads(out)["quantiles"][1]["value"]) < 0.82


def test_it_prints_and_plots(gans_command, table, pyplot):
    picture = table.with_suffix(".svg")

    status, out, _ = gans_command("risk", table, "--start", "2027-01-04", "--plot", picture)

    assert status == 0
    assert all(words in out for words in ("80%", "2027-01-15", "deadline", "critical in", "±"))
    assert "80% by 2027-01-15" in picture.read_text()


def test_it_says_what_it_needs_and_takes_the_plans_modes(gans_command, tmp_path):
    project = gans.Project(
        modes=[[gans.Mode(4, [1]), gans.Mode(2, [2])], [gans.Mode(3, [0])]], capacities=[2]
    )
    gans.write(project, tmp_path / "plan.json")

    status, _, err = gans_command("risk", tmp_path / "plan.json")
    _, out, _ = gans_command("risk", tmp_path / "plan.json", "--spread", "1,1", "--json")

    assert (status, "--spread" in err, "Optimistic" in err) == (2, True, True)
    assert json.loads(out)["quantiles"][2]["value"] == 3


def test_finished_work_is_neither_uncertain_nor_critical(gans_command, tmp_path):
    (tmp_path / "plan.csv").write_text("Task,Days,After\ncut,4,\nsew,10,cut\n")
    gans_command("solve", tmp_path / "plan.csv", "--output", tmp_path / "old.csv")
    flags = ["--from", tmp_path / "old.csv", "--as-of", 12, "--spread", "1,2", "--json"]

    report = json.loads(gans_command("risk", tmp_path / "plan.csv", *flags)[1])

    assert 14 < report["quantiles"][2]["value"] < 16
    assert [each["name"] for each in report["criticality"]] == ["sew"]


def test_a_pin_is_uncertain_unless_it_is_known_to_be_done(tmp_path):
    waiting = gans.Project([10, 10], fixed={0: 0}, releases=[0, 100])
    begun = gans.Project([10, 10]).as_of(4, [0, 0])
    tasks = [
        plans.task(uid, 10, PercentComplete=done, Start=plans.MORNING)
        for uid, done in ((1, 100), (2, 40))
    ]
    (tmp_path / "plan.xml").write_bytes(plans.ms_project(*tasks))

    def most(project):
        draws = gans.sample_durations(project, 5000, "uniform", spread=(1, 2))
        return (draws.max(axis=0)[:2] / project.durations[:2]).round(2).tolist()

    assert most(waiting) == [2, 2]
    assert most(pickle.loads(pickle.dumps(begun))) == most(gans.combine([begun])) == [1.6, 1.6]
    assert most(gans.read(tmp_path / "plan.xml")) == [1, 1.6]
