"""Tables of the kinds that people keep."""

import json
from fractions import Fraction

import pytest
from tables import as_workbook, makespan, read, rows_of

import gans_core as gans

WHO = "Task,Duration,Resources / "
LINKED = "id,duration,predecessors / "
PHASES = "WBS,Name,Duration,Predecessors / 1,frame,, / 1.1,cut,3, / 1.2,bolt,4, / "


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        (WHO + "weld,3,Ada / grind,2,Ada / pack,1,Bo", 5),
        ("Task,Duration,Owner / weld,3,Ada / grind,2,Ada", 5),
        ("Task,Duration,Resource 1,Resource 2 / a,3,Ada,Bo / b,2,Bo,", 5),
        (WHO + "a,3,Ada / b,2,Bo / c,1,All / d,9,TBD / e,9,TBD", 9),
        (WHO + "a,3,Ada / b,2,Bo / c,1,All", 4),
        *((WHO + f'a,3,"{both}" / b,2,ada / c,4,Bo', 7) for both in ("Ada;Bo", "Ada, Bo")),
        *((WHO + f"a,3,{both} / b,4,ADA", 7) for both in ("Ada & Bo", "Bo and Ada", "Bo/Ada")),
        (WHO + "weld,3,Ada[50%] / grind,2,Ada[50%]", 3),
        (WHO + "weld,3,Ada (60%) / grind,2,Ada 50%", 5),
        (WHO + "a,3,Concrete[5 tons] / b,2,Concrete[2 tons]", 3),
        ("Task,Duration,Assigned To,% Allocation / a,3,Ada,50% / b,2,Ada,0.5", 3),
        ("id,duration,Successors / 1,3,2 / 2,4,", 7),
        ("id,duration,Successors,Predecessors / 1,3,2, / 2,4,, / 3,1,,2", 8),
        ("id,duration,Predecessor 1,Predecessor 2 / a,1,, / b,6,, / c,1,a,b", 7),
        (LINKED + "a,1, / b,6, / c,1,a,b", 7),
        ("WBS,Name,Duration / 1,frame,20 / 1.1,cut,3 / 1.2,bolt,4", 4),
        ("WBS,Name,Duration / 1.0,frame,20 / 1.1,cut,3 / 1.2,bolt,4", 4),
        ("Outline Level,Name,Duration / 1,frame,20 / 2,cut,3 / 2,bolt,4", 4),
        ("Type,Name,Duration / Summary,frame,20 / Task,cut,3 / Task,bolt,4", 4),
        ("Summary,Name,Duration / Yes,frame,20 / No,cut,3 / No,bolt,4", 4),
        ("id,Parent,Duration / 1,,20 / 2,1,3 / 3,1,4", 4),
        ("Name,Duration / frame,20 /   cut,3 /   bolt,4", 4),
        ("id,Name,Duration / 1,frame,20 / 2,   cut,3 / 3,   bolt,4", 4),
        ("Name,Duration / frame,20 /  cut,3 / bolt,4", 20),
        ("Name,Duration / Phase 1, / cut,3 / bolt,4", 4),
        ("Task,Duration,Unit / a,3,days / b,2,weeks", 10),
        ("Task,Duration,Work crew / a,3,red / b,2,red", 5),
        ("Site:,Mill / Duration:,20 days / Task,Hours,After / a,4,Start / b,8,a", 12),
        ("CODE,PREDECESSORS,DAYS / A,,3 / B,,2 / C,AB,1", 4),
        ("Name,Duration / go,0 /  cut,3 / bolt,4 / Sum up,7 / pack,1", 7),
        ("id,duration,Index / capacity,,1 / a,3,1 / b,4,1", 7),
        ("Name,Duration,Dependencies / cut,3,Council permit / bolt,4,", 4),
        ("Name,Duration,Active / cut,3,Yes / bolt,4,No", 3),
        *((f"name,duration / a,3 / b,4 / {total},7", 4) for total in ("Total", "Grand Total", "")),
        ("name,duration / a,3 / b,4 / Phase 1 total,7 / c,1 / TOTAL:,99", 4),
        ("name,duration,crane / capacity,,1 / a,1,x / b,2,yes / c,4,100% / d,1,no", 7),
        (PHASES + "2,paint,1,1", 5),
        (PHASES.replace("frame,,", "frame,,0.5FS+1") + "0.5,order,2,", 7),
        ("id,duration / 1,20 / 1.1,3", 20),
        (LINKED + "1,1 wk, / 2,2 days?,1 / 3,4 hrs,2", 7.5),
        (LINKED + "1,3d, / 2,P3D,1 / 3,1d 4h,2 / 4,PT4H,3 / 5,1 days 12:00:00,4", 9.5),
        (LINKED + "1,1h, / 2,20 min,1 / 3,0:30,2", Fraction(11, 6)),
        (LINKED + "1,0.5, / 2,1.5,1", 2),
        (LINKED + "1,4.166666666666667, / 2,5/6,1", 5),
        ("id;duration;predecessors / 1;0,5; / 2;1,5;1", 2),
        ("id;duration;predecessors / 1;0,5; / 2;1,5;1FS+0,5", 2.5),
        ("Task,Optimistic,Most likely,Pessimistic / a,1,2,9", 2),
        *((LINKED + f"1,4, / 2,2,{link}", 8) for link in ("1FS+2 days", "1+2d", "1-FS=P2D")),
        *((LINKED + f"1,4, / 2,2,{link}", 8) for link in ("1FS+50%", "1: FS 2", "1 (FS+2)")),
        *((LINKED + f"1,4, / 2,2,{link}", 4) for link in ("1 SS+2", "1-SS", "1FS-2d", "1AA+2")),
        ("id,duration,predecessors,Type,Lag / 1,4,,, / 2,2,1,FS,2", 8),
        ("id,duration,predecessors,Type,Lag / 1,4,,, / 2,2,1,Start-to-Start,2", 4),
        ('id,duration,preds,Type,Lag / 1,4,,, / 2,1,,, / 3,2,"1,2","SS,FS","0,5"', 8),
        *((LINKED + f"1,4,{none} / 2,2,1", 6) for none in ("None", "-", "N/A", "0", "[]", "nan")),
        (LINKED + "0,4, / 1,2,0", 6),
        *((LINKED + f'1,1, / 2,6, / 3,1,"{two}"', 7) for two in ("1 2", "[1, 2]", "['1', '2']")),
        (LINKED + "1,4, / 2,2,1.0", 6),
        (LINKED + "1,4, / 1.0,9, / 2,2,1.0", 11),
        ("Task_ID,TaskName,duration_days,Depends on / 1,a,3, / 2,b,4,1", 7),
        ("WBS ID,Est. duration (weeks),Depends on / 1,3, / 2,4,1", 7),
        ("Sigil,Name,Duration,Predecessors / K,a,3, / L,b,4,K", 7),
        ("ID,WBS,Name,Duration,Predecessors / 1,7.1,a,3, / 2,7.2,b,4,7.1", 7),
        ("name,duration,comes behind / a,3,nothing / b,4,a", 7),
        ("name,duration,To complete first / a,3, / b,4,a", 7),
        ("Task,Duration,Predecessors / a,3, / b,1,0 / c,1,1", 5),
        ("Task,Duration,Level / a,1,1 / b,5,2", 5),
        (",name,duration,predecessors / 0,a,3, / 1,b,4,0.0", 7),
        ("Task Name,Duration,Predecessors / a,3d, / ,, / b,1d,1 / c,1d,3FS +1d", 6),
        ("Activity,Description,Days,Immediate Predecessor(s) / A,dig,3,— / B,pour,4,A", 7),
        ("Nr.;Vorgangsname;Dauer;Vorgänger / 1;a;3 Tage; / 2;b;1 Tag;1EA+2 Tage", 6),
        *((f"name,duration,crew / {row},,3 / a,3,2 / b,4,2", 7) for row in ("Max", "Available")),
        ("name,duration,Cost / Limit,,3 / a,3,2 / b,4,2", 7),
        ("name,duration,crew (6) / a,3,4 / b,4,3", 7),
    ],
)
def test_makespan_in_csv_and_in_a_workbook(table, expected):
    assert makespan(table) == expected
    if ";" not in table.partition(" / ")[0] and not table.endswith("c,1,a,b"):
        assert read(as_workbook(Plan=rows_of(table))) == read(table)


@pytest.mark.parametrize(
    "cell", ["fitter[200%]", "fitter:2", "fitter (2)", "fitter x2", "{'fitter': 2}", "2 fitters"]
)
def test_counts_need_a_capacity(cell):
    table = WHO + f"a,3,{cell} / b,2,fitter"

    assert [makespan(table, capacities={"fitter": n}) for n in (2, 3)] == [5, 3]
    with pytest.raises(gans.InputError, match="--capacity fitter=2"):
        read(table)


@pytest.mark.parametrize(
    ("table", "complaint"),
    [
        ("name,duration / a,2 months", "'a' is '2 months', but months"),
        ("name,duration / a,3 edays", "elapsed"),
        ("name,duration / a,3w / b,2m", "minutes or months"),
        ("name,duration / a,3 / b,2 hrs", "'a' has no unit"),
        (LINKED + "1,4, / 2,2,1FS+4h", "durations have no unit"),
        (LINKED + "1,4, / 2,2, / 3,1, / 4,1,1-3", "a lag, or several links"),
        (LINKED + "1,4, / 1,4,", "one row"),
        (PHASES + "2,paint,1,1SS", "start of the summary 'frame'"),
        (PHASES.replace("frame,,", "frame,,2FF") + "2,paint,1,", "finish of the summary 'frame'"),
        ("Task,Duration,Ada,Bo / a,3,x, / b,2,x,x", "--capacity Ada=1 --capacity Bo=1"),
        (WHO + "a,3,2 / b,2,1", "--capacity Resources=2"),
        (WHO + "a,3,#REF!", "error '#REF!'"),
        ("name,duration,a,b,c / x,1,1,2,3", "'a', 'b' and 'c' hold numbers but have no capacity"),
    ],
)
def test_refusal(table, complaint):
    with pytest.raises(gans.InputError, match=complaint):
        read(table)


def test_one_refusal_lists_all_that_is_wrong():
    with pytest.raises(gans.InputError) as caught:
        read("id,duration,preds,who,Crane / 1,x,,,5 / 2,1,9,,6 / 3,1,4,van[2], / 4,1,3,,")

    causes = ["'1' must be a number", "'Crane' holds", "'9' is no", "2 of resource 'van'", "cycle"]
    lines = str(caught.value).splitlines()
    assert [cause in line for cause, line in zip(causes, lines, strict=True)] == [True] * 5
    assert all(line.startswith("plan.csv: ") for line in lines)


@pytest.mark.parametrize(
    ("table", "note"),
    [
        ("id,duration / 1,20 / 1.1,3", "id=outline"),
        ("Task,Optimistic,Most likely,Pessimistic / a,1,2,9", "took 'Most likely' as the duration"),
        (
            "Task,Duration,Start,Finish,% Complete,Cost,Priority,Slack,Progress (%) / "
            "a,1,1/4/27,1/5/27,0,12.5,500,0,10",
            "'Start', 'Finish', 'Cost', 'Priority', 'Slack', 'Progress (%)'",
        ),
        (
            "Phase,Duration,"
            + ",".join(f"2027-0{1 + day // 28}-{1 + day % 28:02}" for day in range(60))
            + " / dig,2,X,X,"
            + "," * 57,
            "ignored the chart drawn in the 60 columns",
        ),
        ("Draft 2 / name,duration / a,1", "above the header: line 1 ('Draft 2')"),
        ("name,duration,Gang / a,1,red / b,1,red", "--column TITLE=resources"),
        (WHO + "a,1,Ada", "assumed a capacity of 1"),
    ],
)
def test_what_is_ignored_or_assumed_is_told_in_one_line(table, note, caplog):
    read(table)

    assert [note in message for message in caplog.messages].count(True) == 1
    assert len(caplog.messages) <= 3


def test_the_flags_settle_it(gans_command, tmp_path):
    file = tmp_path / "plan.csv"
    file.write_text("Job,Len,Gang,Area,vans,then\na,3,red,5,1,c\nb,2,red,6,1,\nc,1,,7,,\n")
    flags = "--column Len=duration --column gang=resources --column then=successors --ignore Area"
    flags = [*flags.split(), "--capacity", "vans=2", "--capacity", "red=2"]
    schedule = tmp_path / "out.csv"

    status, out, err = gans_command("solve", file, *flags, "--output", schedule)

    assert gans_command("solve", file)[0] == 2
    assert (status, out.split()[2]) == (0, "4")
    assert "resources: vans (2), red (2)" in err
    assert gans_command("check", file, schedule, *flags)[0] == 0
    assert gans_command("convert", file, tmp_path / "plan.json", *flags)[0] == 0
    assert gans_command("bench", file, "--schedules", 9, "--jobs", 1, *flags)[0] == 0
    assert gans.read(tmp_path / "plan.json", capacities={"red": 1}).capacities == (2, 1)


@pytest.mark.parametrize(
    ("options", "complaint"),
    [
        ({"capacities": {"Adda": 2}}, "'Adda', which is no resource; did you mean 'Ada'"),
        ({"capacities": {"Ada": -1}}, "must not be negative"),
        ({"columns": {"Task": "nmae"}}, "did you mean 'name'"),
        ({"columns": {"Tsak": "name"}}, "no column 'Tsak'"),
        ({"sheet": "Plan"}, "only a workbook"),
        ({"ignore": [3]}, "list of titles"),
    ],
)
def test_a_wrong_flag_is_named(options, complaint):
    with pytest.raises(gans.InputError, match=complaint):
        read(WHO + "a,1,Ada", **options)


@pytest.mark.parametrize("suffix", [".csv", ".xlsx", ".json"])
@pytest.mark.parametrize(("first", "shown"), [("0.5", "0.5"), ("20 min", "0 1/3")])
def test_results_are_in_the_tables_unit(gans_command, tmp_path, suffix, first, shown):
    file, schedule = tmp_path / "plan.csv", tmp_path / f"out{suffix}"
    file.write_text(f"id,duration (hours),predecessors\na,{first},\nb,1.5,a\n")
    project = gans.read(file)

    _, out, _ = gans_command("solve", file, "--output", schedule)
    printed = json.loads(gans_command("solve", file, "--json")[1])
    gans.write(project, tmp_path / f"copy{suffix}")

    assert out.splitlines()[-1].split(maxsplit=1)[1].startswith(shown)
    assert (printed["tick"], printed["unit"]) == (float(project.tick), "hours")
    assert printed["starts"] == [0, project.durations[0]]
    assert suffix != ".csv" or f"1,b,{shown}," in schedule.read_text()
    assert gans_command("check", file, schedule)[1].endswith(" hours\n")
    assert f"finishes at {shown}" in gans.violations(project, [0, 0])[0]
    copy = gans.read(tmp_path / f"copy{suffix}")
    assert (copy, copy.unit) == (project, "hours")


def test_ganttproject():
    project = read(
        "ID,Name,Begin date,End date,Duration,Completion,Cost,Coordinator,Predecessors,"
        "Outline number,Resources,Assignments,Task color,Web Link,Notes / "
        "0,House,1/4/27,1/8/27,5,0,0,,,1,,,,, / "
        "1,Dig,1/4/27,1/6/27,3,0,0,Ada,,1.1,Ada;Bo,0:100.00;1:50.00,#8cb6ce,, / "
        "2,Pour,1/7/27,1/8/27,2,0,0,Bo,1-SS=P1D,1.2,Bo,1:50.00,,, /  /  / "
        "ID,Name,e-mail,Phone,Default role,Standard rate,Total cost,Total load / "
        "0,Ada,,,Default:0,0,0,3 / 1,Bo,,,Default:0,0,0,2.5"
    )

    assert (project.names, project.resource_names) == (("Dig", "Pour"), ("Ada", "Bo"))
    assert (project.demands.tolist(), project.capacities) == ([[1, 1], [0, 1]], (1, 2))
    assert project.precedences == ((0, 1, 1, "SS"),)


def test_a_link_between_large_summaries_leaves_out_the_arcs_that_others_imply():
    rows = ["id,Outline Level,duration,predecessors"]
    for phase, after in (("a", ""), ("b", "a")):
        rows.append(f"{phase},1,,{after}")
        rows += [f"{phase}{j},2,1,{f'{phase}{j - 1}' if j else ''}" for j in range(50)]

    project = read(" / ".join(rows))

    assert (len(project.precedences), project.critical_path) == (99, 100)
