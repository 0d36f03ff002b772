"""Several projects that share resources: from `combine`, from files, and from one table."""

import json
import pickle
from fractions import Fraction

import projects
import pytest
import tables

import gans_core as gans
from gans_core.model.project import labels_of

A = gans.Project([2, 3], [[2], [1]], [2], [(0, 1)], resource_names=["crew"], names=["dig", "pour"])
B = gans.Project(
    [4, 1], [[1, 3], [0, 1]], [1, 3], resource_names=["crane", "Crew"], names=["dig", "lift"]
)
TABLE = """Project,ID,Name,Duration,Predecessors,crew,crane
,,capacity,,,3,1
a,1,dig,2,,2,
,2,pour,3,1,1,
b,1,dig,4,,3,1
b,2,lift,1,,1,
"""
RCMP = """2
2
3 1

2 0
1 0
2 2 0 1 1:2
3 1 0 0

3 4
1 1
4 3 1 1 2:3
1 1 0 1 2:3
0 0 0 0
"""


def read(tmp_path, text, name="plan.csv", **options):
    (tmp_path / name).write_text(text)
    return gans.read(tmp_path / name, **options)


def test_combine_keeps_the_activities_and_adds_a_due_milestone_for_each():
    portfolio = gans.combine([A, B], releases=[0, 10], weights=[3, None])

    assert portfolio.names[3:] == ("lift", "Project 1: finish", "Project 2: finish")
    assert (portfolio.resource_names, portfolio.capacities) == (("crew", "crane"), (3, 1))
    assert portfolio.demands.tolist() == [[2, 0], [1, 0], [3, 1], [1, 0], [0, 0], [0, 0]]
    assert portfolio.precedences == ((0, 1), (1, 4), (2, 5), (3, 5))
    assert (portfolio.due_dates, portfolio.weights) == ({4: 5, 5: 14}, {4: 3})
    assert portfolio.releases.tolist()[:4] == [0, 0, 10, 10]
    assert gans.combine([A, B], due_dates=[7, None], capacities={"crew": 9}).capacities == (9, 1)


@pytest.mark.parametrize("seed", range(40))
def test_a_project_alone_in_a_portfolio_is_as_late_as_it_is_long(seed):
    try:
        project = projects.project_of(projects.tight(seed, 6))
        best = gans.solve(project)
    except gans.InputError:
        return
    idle = gans.Project([1], resource_names=[])

    result = gans.solve(gans.combine([idle, project]))

    assert result.objective == best.makespan - project.critical_path
    assert gans.violations(project, result.starts[1:-2], modes=result.modes[1:-2]) == []


def test_other_units_and_start_dates_are_brought_to_one_time():
    days = A.replace(unit="days", tick=0.5, dates=gans.Dates("2027-01-11"), deadlines={1: 8})
    hours = B.replace(unit="hours", dates=gans.Dates("2027-01-04", holidays=["2027-01-06"]))

    portfolio = gans.combine({"a": days, "b": hours}, due_dates=[None, "2027-01-05"])

    assert (portfolio.unit, portfolio.tick, portfolio.dates) == ("hours", Fraction(1), hours.dates)
    assert portfolio.durations.tolist() == [8, 12, 4, 1, 0, 0]
    assert (portfolio.deadlines, portfolio.due_dates) == ({1: 64}, {4: 52, 5: 16})
    assert str(gans.solve(portfolio).rows()[0]["start_date"]) == "2027-01-11"


def test_resources_in_different_fractions_and_budgets_keep_their_meaning(tmp_path):
    halves = read(tmp_path, "name,duration,resources\nx,2,Ada[50%]\ny,2,Ada[50%]\n")
    whole = read(tmp_path, "name,duration,resources\nz,3,Ada\n")
    priced = gans.Project(modes=[[gans.Mode(1, costs=[5]), gans.Mode(2, costs=[1])]], budgets=[4])

    assert gans.solve(gans.combine([halves, whole])).starts.tolist()[:3] == [0, 0, 2]
    assert gans.combine([priced, priced]).budget_names == ("N1 of Project 1", "N1 of Project 2")
    assert gans.solve(gans.combine([priced, priced])).modes.tolist() == [1, 1, 0, 0]


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        ([[]], "no projects"),
        ([[A, 3]], "a Project is needed"),
        ([[A, B], [0]], "releases has 1 entries for 2 projects"),
        ([[A, B], [0, -1]], "the release of 'Project 2'"),
        ([[A, B], None, None, None, {"van": 1}], "no project has the resource 'van'"),
        ([{"a": A, "b": B.replace(unit="hours")}], "'a' are in no unit, and those of 'b' in hours"),
        ([[A.replace(unit="months"), B.replace(unit="days")]], "'Project 1' are in months"),
        (
            [[A.replace(dates=gans.Dates("2027-01-04", w)) for w in ("Mon-Fri", "Mon-Sat")]],
            "'Project 1' and 'Project 2' have different workdays",
        ),
        ([[gans.Project([2**39], unit="weeks"), B.replace(unit="seconds")]], "pass 2.40 ticks"),
    ],
)
def test_combine_refuses_by_name(arguments, complaint):
    with pytest.raises(gans.InputError, match=complaint):
        gans.combine(*arguments)


def test_a_table_with_a_project_column_is_the_same_portfolio(tmp_path):
    assert read(tmp_path, TABLE) == gans.combine({"a": A, "b": B})


def test_ids_outlines_and_modes_stay_within_their_project(tmp_path):
    head = "project,id,wbs,name,mode,duration,predecessors,weight\n"
    rows = "{0},1,1,all,,,,\n{0},2,1.1,x,fast,{1},,{1}\n{0},2,,x,slow,9,,\n{0},3,2,y,,1,1,\n"

    portfolio = read(tmp_path, head + rows.format("a", 2) + rows.format("b", 5))

    assert portfolio.precedences == ((0, 1), (1, 4), (2, 3), (3, 5))
    assert (portfolio.due_dates, portfolio.weights) == ({4: 3, 5: 6}, {4: 2, 5: 5})
    with pytest.raises(gans.InputError, match="'3' is no activity's id or name"):
        read(tmp_path, "project,id,duration,predecessors\na,1,1,\na,3,1,1\nb,1,1,\nb,2,1,3\n")


def test_a_column_of_one_project_or_of_names_makes_no_portfolio(tmp_path):
    for text in ("project,name,duration\na,x,1\na,y,2\n", "project,duration\na,1\nb,2\n"):
        assert (len((project := read(tmp_path, text)).names), project.due_dates) == (2, {})


def test_due_dates_in_tables(tmp_path):
    text = "name,level,duration,{},weight\nall,1,,2027-01-05,4\n"
    text += " x,2,2,,\n y,2,3,,\nz,1,1,2027-01-04,\n"
    dates = gans.Dates("2027-01-04")

    soft = read(tmp_path, text.format("soft deadline"), dates=dates)

    assert (soft.names, soft.precedences) == (("all", "x", "y", "z"), ((1, 0), (2, 0)))
    assert (soft.due_dates, soft.weights, soft.deadlines) == ({0: 2, 3: 1}, {0: 4}, {})
    assert read(tmp_path, text.format("Due date"), dates=dates, soft_deadlines=True) == soft
    assert read(tmp_path, text.format("Goal"), dates=dates, columns={"Goal": "due_date"}) == soft
    hard = read(tmp_path, text.format("Due date"), dates=dates, ignore=["weight"])
    assert (hard.due_dates, hard.deadlines) == ({}, {0: 2, 1: 2, 2: 1})


@pytest.mark.parametrize("suffix", [".json", ".csv", ".xlsx", ".pickle"])
def test_a_portfolio_is_saved_whole(tmp_path, suffix):
    portfolio = gans.combine({"=a": A.replace(due_dates={0: 1}), "b": B}, [0, 3], weights=[0, 2])

    if suffix == ".pickle":
        copy = pickle.loads(pickle.dumps(portfolio))
    else:
        gans.write(portfolio, tmp_path / f"p{suffix}")
        copy = gans.read(tmp_path / f"p{suffix}")

    assert (copy, labels_of(copy).projects) == (portfolio, labels_of(portfolio).projects)
    with pytest.raises(gans.InputError, match=r"cannot hold .*due dates"):
        gans.write(portfolio, tmp_path / "p.sm")


def test_rcmp_gives_each_last_activity_its_due_date(tmp_path):
    portfolio = read(tmp_path, RCMP, "p.rcmp")

    assert (portfolio.names[2], portfolio.releases.tolist()) == ("2:1", [0, 0, 4, 4, 4])
    assert (portfolio.due_dates, portfolio.precedences) == ({1: 5, 4: 8}, ((0, 1), (2, 4), (3, 4)))
    assert read(tmp_path, RCMP, "p.rcp") == portfolio
    for end in range(len(RCMP) - 1):
        with pytest.raises(gans.InputError):
            read(tmp_path, RCMP[:end], "p.rcmp")
    for old, new, complaint in [
        ("1:2", "1:3", "1:1 has the successor 1:3, which does not exist"),
        ("1:2", "2", "line 7: each successor of activity 1:1 must be PROJECT:ACTIVITY"),
        ("0 0 0 0", "0 0 0 0 7", "'7' follows the last of the 2 projects"),
    ]:
        with pytest.raises(gans.InputError, match=complaint):
            read(tmp_path, RCMP.replace(old, new), "p.rcmp")


@pytest.mark.parametrize("suffix", [".json", ".csv", ".xlsx"])
def test_several_files_are_solved_and_checked_as_one(gans_command, tmp_path, suffix):
    files, output = [tmp_path / "a.csv", tmp_path / "b.json"], tmp_path / f"out{suffix}"
    for project, file in zip((A, B), files, strict=True):
        gans.write(project, file)

    _, out, _ = gans_command("solve", *files, "--capacity", "crane=2", "--output", output)
    status, verdict, _ = gans_command("check", *files, output)

    assert "tardiness 5 (optimal)" in out
    assert "'b: finish' is 5 late; it is due at 4" in out
    assert (status, verdict.splitlines()[0]) == (0, "feasible: makespan 9, weighted tardiness 5")
    assert (
        "no project has the resource 'van'"
        in gans_command("solve", *files, "--capacity", "van=2")[2]
    )


def test_a_schedule_saved_without_the_finish_milestones_is_checked(gans_command, tmp_path):
    """The Project column was ignored when it was saved."""
    (plan := tmp_path / "plan.csv").write_text(TABLE)
    (tmp_path / "old.csv").write_text("activity,name,start\n0,dig,0\n1,pour,2\n2,dig,5\n3,lift,0\n")
    (tmp_path / "old.json").write_text(json.dumps({"starts": [0, 2, 5, 0]}))

    for suffix in (".csv", ".json"):
        _, out, _ = gans_command("check", plan, tmp_path / f"old{suffix}")
        assert out.startswith("feasible: makespan 9, weighted tardiness 5")


def test_the_chart_groups_by_project_and_marks_due_dates():
    pyplot = pytest.importorskip("matplotlib.pyplot")
    figure = gans.plot_schedule(gans.solve(gans.combine({"a": A, "b": B})))
    chart = figure.axes[0]

    names = [label.get_text() for label in chart.get_yticklabels()]
    assert names == ["dig", "pour", "a: finish", "lift", "dig", "b: finish"]
    assert [label.get_text() for label in chart.child_axes[0].get_yticklabels()] == ["a", "b"]
    assert {"due date", "late"} <= {*chart.get_legend_handles_labels()[1]}
    pyplot.close(figure)


def test_a_table_of_several_projects_still_converts_to_psplib(tmp_path, caplog):
    project = tables.read("Project,Task,Days / Shed,cut,1 / Shed,sew,2 / Lawn,mow,4")

    gans.write(project, tmp_path / "plan.sm")

    assert gans.read(tmp_path / "plan.sm").critical_path == 4
    assert "it has no due dates" in caplog.text
