"""Small projects with modes and budgets."""

import json
import pickle

import numpy as np
import projects
import pytest
import tables

import gans_core as gans
from gans_core import Mode

OVERLAP = gans.Project(modes=[[Mode(3, [2]), Mode(5, [1])], [Mode(4, [2])]], capacities=[3])
CRASHING = (
    "id,Task,Mode,Duration,Predecessors,Resources,Cost / ,budget,,,,,$1500"
    " / 1,dig,by hand,5,,Ada,$200 / 1,dig,digger,2,,Bo,$900"
    " / 2,pour,mixed,4,1,Ada or Bo,$100 / ,,ready-mix,2,,Ada,$800"
)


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


def test_ada_or_bo_and_the_rows_say_who():
    project = tables.read("Task,Duration,Resources / a,3,Ada or Bo / b,3,Ada / c,1,Bo")

    result = gans.solve(project)

    assert result.makespan == 4
    assert [row["resources"] for row in result.rows()] == ["Bo", "Ada", "Bo"]


@pytest.mark.parametrize(
    ("cells", "ways"),
    [
        ("Ada or Bo or Cy,", ["Ada", "Bo", "Cy"]),
        ("either Ada OR Bo,", ["Ada", "Bo"]),
        ("Cy; Ada or Bo,", ["Ada Cy", "Bo Cy"]),
        ("Cy & (Ada or Bo),", ["Ada Cy", "Bo Cy"]),
        ("(Ada & Bo) or Cy,", ["Ada Bo", "Cy"]),
        ("Ada[50%] or Bo[50%],", ["Ada", "Bo"]),
        ("Ada or Bo,Cy or Di", ["Ada Cy", "Ada Di", "Bo Cy", "Bo Di"]),
        ("Ada or Bo,Ada or Bo", ["Ada", "Ada Bo", "Bo"]),
    ],
)
def test_choices_multiply(cells, ways):
    project = tables.read(f"Task,Duration,Resource 1,Resource 2 / a,3,{cells}")

    names = np.array(project.resource_names)
    assert [" ".join(sorted(names[np.array(m.demands) > 0])) for m in project.modes[0]] == ways
    assert gans.solve(project).makespan == 3


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ('Task,Duration,Resources / a,3,"Ada, Bo or Cy"', "two ways"),
        ("Task,Duration,Resources / a,3,Ada & Bo or Cy", "two ways"),
        ("Task,Duration,Resources / a,3,Ada or TBD", "no choice"),
        (
            "Task,Duration,Resources / a,3," + ";".join(f"A{i} or B{i}" for i in range(40)),
            "line 2: 'a' would have 1099511627776 modes, and the limit is 256",
        ),
        ("id,Mode,Duration / a,x,3 / a,x,4", "line 3: 'a' has the mode 'x' twice"),
        ("id,Mode,Duration / a,x,3 / a,y,", "line 3: the duration of 'a' is missing"),
        ("id,Mode,Duration,Preds / a,,1, / b,,1, / c,x,3,a / c,y,4,b", "line 5: 'Preds' differs"),
        ("id,Mode,Duration,Preds / a,x,2, / a,y,4, / b,,1,aFS+50%", "share of 'a'"),
        ("id,Duration / a,3 / a,4", "column 'mode'"),
        ("id,Duration,Cost / budget,,5 / a,3,lots", "line 3: the cost of 'a' for 'Cost'"),
    ],
)
def test_tables_that_are_refused(table, message):
    with pytest.raises(gans.InputError, match=message):
        tables.read(table)


def test_one_row_of_a_task_may_leave_its_mode_unnamed():
    assert len(tables.read("Task,Mode,Duration / a,,3 / a,fast,2").modes[0]) == 2


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
@pytest.mark.parametrize("name", ["mode", "deadline", "budget", "id", "Hours", "calendar", "=A1"])
def test_any_name_goes_through_a_table(name, suffix, tmp_path):
    project = gans.Project(
        modes=[[Mode(2, [1], [4]), Mode(5, [0], [1])], [Mode(1, [2], [0])]],
        capacities=[2],
        budgets=[3],
        deadlines={0: 9},
        dates=gans.Dates("2027-01-04"),
        **{"names": [name, "other"], "resource_names": [name], "budget_names": [name]},
    )

    gans.write(project, tmp_path / f"p{suffix}")

    assert gans.read(tmp_path / f"p{suffix}") == project


def test_a_column_of_modes_that_tells_nothing_apart_is_ignored(caplog):
    project = tables.read("id,Mode,Duration / a,Auto,3 / b,Auto,4")

    assert project.durations.tolist() == [3, 4]
    assert "'Mode'" in caplog.text


@pytest.mark.parametrize("suffix", [".csv", ".xlsx", ".json"])
def test_from_a_table_to_a_checked_schedule(suffix, tmp_path, gans_command, pyplot):
    plan, saved = tmp_path / "plan.csv", tmp_path / f"saved{suffix}"
    plan.write_text(CRASHING.replace(" / ", "\n"))

    status, out, err = gans_command("solve", plan, "--output", saved, "--plot", tmp_path / "p.png")

    assert (status, "makespan 6" in out, "digger" in out) == (0, True, True)
    assert "budgets: Cost (1500)" in err
    assert gans_command("check", plan, saved)[:2] == (0, "feasible: makespan 6\n")
    assert (
        "is overspent: 1000 of 900" in gans_command("check", plan, saved, "--capacity=Cost=900")[1]
    )


def test_a_schedule_without_its_modes_is_not_passed(tmp_path, gans_command):
    gans.write(OVERLAP, plan := tmp_path / "plan.json")
    (tmp_path / "s.csv").write_text("name,start\n0,0\n1,0\n")
    (tmp_path / "s.json").write_text("[0, 0]")

    assert "the mode of '0' is missing" in gans_command("check", plan, tmp_path / "s.csv")[2]
    assert "'modes' is missing" in gans_command("check", plan, tmp_path / "s.json")[2]
    assert json.loads(gans_command("solve", plan, "--json")[1])["modes"] == [1, 0]


def test_mm_holds_modes_and_the_other_benchmark_formats_refuse(tmp_path):
    project = chain(5).replace(names=["1", "2"])

    gans.write(project, tmp_path / "p.mm")

    assert gans.read(tmp_path / "p.mm") == project
    for suffix in (".sm", ".rcp"):
        with pytest.raises(gans.InputError, match="cannot hold modes or budgets"):
            gans.write(project, tmp_path / f"p{suffix}")


def test_a_cut_off_mm_file_is_refused(tmp_path):
    gans.write(chain(5), path := tmp_path / "p.mm")
    lines = path.read_text().splitlines(keepends=True)

    for at in range(lines.index("REQUESTS/DURATIONS:\n") + 3, len(lines) - 5):
        path.write_text("".join(lines[:at] + lines[at + 1 :]))
        with pytest.raises(gans.InputError):
            gans.read(path)


def test_a_benchmark_keeps_the_modes_and_resumes(tmp_path):
    gans.write(OVERLAP, plan := tmp_path / "p.mm")

    first, again = (gans.bench(plan, jobs=1, output=tmp_path / "rows.csv") for _ in range(2))

    assert first.rows == again.rows
    assert first.rows[0].modes == again.rows[0].modes == (1, 0)


def test_the_plot_names_the_modes(pyplot):
    figure = gans.plot_schedule(gans.solve(tables.read(CRASHING)))

    assert figure.axes[0].get_yticklabels()[0].get_text() == "dig (digger)"
