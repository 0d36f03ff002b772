"""Tables that can be read in several ways, of which the file agrees with one."""

from fractions import Fraction

import pytest
from tables import as_workbook, book_of, makespan, read, rows_of, saved

import gans_core as gans
from gans_core.base import limits

MONDAY = gans.Dates("2027-01-04")
SMARTSHEET = (
    "Id,Task Name,Duration,Start,Finish,Predecessors / 1,buy,1d,2027-01-04,2027-01-04, / "
    "4,saw,5d,2027-01-04,2027-01-08, / 2,oil,1d,2027-01-04,2027-01-04, / "
    "3,nail,4d,2027-01-11,2027-01-14,2"
)
UNIQUE = ",Task Name,Duration,Predecessors / 1,buy,1d, / 4,saw,5d, / 2,oil,1d, / 3,nail,4d,2"
SHED = " / Shed,9 days, /   buy,1 day, /   saw,5 days, /   nail,4 days,2"
TIERS = " / 1,1,5,,Kim / 1.1,2,2,,Kim / 1.2,2,3,1.1,Kim"
KIM = " / saw,2,Kim / glue,3,Kim / wax,1,Lee"
CHAIN = " / 1,saw,2, / 2,wax,3,1"


@pytest.mark.parametrize(
    ("table", "expected", "note"),
    [
        ("Task Name,Duration,Predecessors" + SHED, 9, "from 0"),
        ("Name,Dauer,Vorgänger" + SHED.replace("  ", "      "), 9, "from 0"),
        *((title + UNIQUE, 9, "") for title in ("Unique ID", "UID", "unique_id")),
        (SMARTSHEET, 9, "of the rows"),
        (SMARTSHEET.replace("2027-01-", "Jan ").replace("Id", "ID"), 5, ""),
        ("Id,Task,Duration,Predecessors / 1,buy,1, / 4,saw,5, / 3,oil,1, / 2,nail,4,2", 9, "rows"),
        (
            "ID,Task,Duration,Predecessors / A,sand,1, / B,  prime,3, / C,  coat,4,B / D,wax,6,A",
            7,
            "",
        ),
        (
            "WBS,Task,Duration / 1,all,9 / "
            + "".join(f"1.{j},t{j},1 / " for j in range(1, 10))
            + "1.1,tenth,9 / 1.10.1,saw,2",
            2,
            "'tenth'",
        ),
        ("Task,Start,Finish / a,2027-01-04,2027-01-10", 5, "finishes on days off"),
        ("name,start_time,end_time,type / a,0,2,Free / b,2,7,Free", 5, "'end_time' less"),
        ("Task,Duration,前置作業,後續作業 / saw,2,,wax / wax,3,saw,", 5, "as the successors"),
        ("Task,Duration,bestCaseHours,worstCaseHours / a,2,1,4", 2, "took the ranges"),
        (
            "Phase,Start,End,Duration / Shed,2027-01-04,2027-01-08,5 / "
            "saw,2027-01-04,2027-01-05,2 / wax,2027-01-06,2027-01-08,3",
            3,
            "summaries of the tasks under them: 'Shed'",
        ),
        ("Task,Hours,Days / a,30,6", 6, "took 'Days'"),
        ("id,start_date,target_date / a,2027-01-04,2027-01-06", 3, ""),
        ("Task,Duration,Resources / a,2,Zo\u00eb / b,3,Zoe\u0308 / c,1,\uff3ao\u00eb", 6, ""),
        ("Ref WBS,Tier,Duration,Predecessors,Owner" + TIERS, 5, ""),
        ("Kode,Stufe,Duration,Predecessors,Owner" + TIERS, 5, ""),
        *(
            (
                f"ID,Type,Task,Duration,Predecessors / 1,Summary,shed,0,{own} / "
                "2,Activity,saw,2, / 3,Activity,wax,3,2",
                5,
                "its own tasks",
            )
            for own in ('"2SS,3FF"', "2;3")
        ),
        *(
            (
                f"ID,Task,Duration,Predecessors,Status / 1,saw,2,,done / 2,glue,{none},,later / "
                "3,wax,1,1,open",
                3,
                "no time, as they have no duration: 'glue'",
            )
            for none in ("", "-")
        ),
        *(
            (
                f"Task,Duration,{title},Preds / saw,2,hrs, / glue,30,mins,saw / wax,1,hr,glue",
                Fraction(7, 2),
                "",
            )
            for title in ("Span unit", "Unit", "Einheit")
        ),
        ('id,duration,preds / a,"(1, 2, 4)", / b,"(2, 3, 5)",a / c,"(1, 1, 2)",b', 6, "likeliest"),
        ("id,duration,preds / a,[1;2;4], / b,2-3-5,a / c,1/1/2,b", 6, "likeliest"),
        *((f"Task,Duration,{title}" + KIM, 5, "") for title in ("Resourcing", "Crewing", "자원")),
        *(
            (titles + CHAIN, 5, "")
            for titles in (
                "ID,Tarefa,Duração,Dependências",
                "Codes,Task,Duration,Predecessors",
                "ID,작업 이름,기간,선행 작업",
                "N°,Nom de la tâche,Durée,Prédécesseurs",
                "Id,Nombre de tarea,Duración,Predecesoras",
                "Ид.,Название задачи,Длительность,Предшественники",
                "标识号,任务名称,工期,前置任务",
                "ID,タスク名,期間,先行タスク",
            )
        ),
        (
            'Task,Duration,Resources / a,2,"Smith, John" / b,3,"Smith, Mary" / c,1,"Jones, Ann"',
            3,
            "",
        ),
        ('Task,Duration,Resources / a,2,"Smith, John" / b,3,"Smith, Mary; Jones, Ann"', 3, ""),
        (
            "Task,Start,Finish,Duration / a,2027-01-04,2027-01-05,2 / b,2027-01-11,2027-01-13,3",
            3,
            "--column Start=release",
        ),
        ("Task,Duration,Style / a,1 week & 2 days,bar / b,1d,dot / c,1d,bar / d,1d,dot", 7, ""),
        (
            "Task,Start,End / a,2027-01-04,2027-01-08 / b,2027-01-04,2027-01-05 / "
            "c,2027-01-07,2027-01-08 / "
            + " / ".join(f"{name},2027-01-11,2027-01-11" for name in "defg"),
            5,
            "",
        ),
        ("S/N,Task,Days,Who,Floor / 1,a,2,Kim,3 / 2,b,3,Kim,4", 5, "no --capacity: 'Floor'"),
        ("Task,Days,Rating / a,2,H / b,3,L / c,1,H / d,1,L", 3, "ignored the columns: 'Rating'"),
        ("Task,Days,Who / a,2,Kim && Lee / b,3,Lee", 5, "'Kim', 'Lee'"),
        ("id,name,days / 1,a,2 /  / COLOURS / id,name,hue / 1,sky,blue", 2, "ignored the table"),
        (
            "Task,Start,End / a,2027-01-09,2027-01-10 / b,2027-01-04,2027-01-16",
            13,
            "took the week as Mon Tue Wed Thu Fri Sat Sun",
        ),
        ("Task,Days,Who,Zone / a,2,Kim,0 / b,3,Kim,7 / c,1,Lee,2", 5, "no --capacity: 'Zone'"),
        ("Phase,Activity or task,Tiempo,Predecesor / x,a,2, / x,b,3,a", 5, ""),
        ("No,Task,Duration / 1,a,2 / -,b,3 / -,b,1", 3, ""),
        ("Task,Start,Due date / a,2027-01-04,2027-01-06", 3, "from 'Start' to 'Due date'"),
        ("Stage x,Project plan,Duration / A,saw,2 / A,wax,3", 3, "'Project plan' as the names"),
        (
            "Task,Start,End,Days / Shed,,,2 / "
            + " / ".join(f"{name},2027-01-04,2027-01-04,1" for name in "abcd"),
            2,
            "may be headings: 'Shed'",
        ),
        ("id,duration,preds / １,６, / ２,１２,１", 18, ""),  # noqa: RUF001
        (
            "ID,Task,Duration,Start,Finish,Predecessors / 1,a,5,2027-01-04,2027-01-08, / "
            "2,b,3,2027-01-04,2027-01-06,a",
            8,
            "the dates contradict the links: 'b' does not wait for 'a'",
        ),
        (
            "WBS,Task,Duration / 1,shed,9 / 1.1,saw,2 / 1.2,wax,3",
            3,
            "'shed' is 9 long, but its tasks take 3",
        ),
    ],
)
def test_the_reading_that_the_file_agrees_with(table, expected, note, caplog):
    assert makespan(table) == expected
    assert note in caplog.text
    assert read(as_workbook(Plan=rows_of(table))) == read(table)


@pytest.mark.parametrize(("links_by", "expected"), [("id", 5), ("row", 9), ("row0", 5)])
def test_the_user_may_say_what_links_count(links_by, expected):
    assert makespan("Id" + UNIQUE, links_by=links_by) == expected


@pytest.mark.parametrize("title", ["Belongs", "Under"])
def test_an_outline_may_hold_the_ids_of_parents(title):
    table = f"ID,Task,Duration,Preds,{title} / 1,shed,5,, / 2,saw,2,,1 / 3,wax,3,2,1 / 4,mop,1,1,"

    assert makespan(table, columns={title: "outline"}) == makespan(table) == 6


@pytest.mark.parametrize("unit", ["calendar days", "elapsed days", "edays"])
def test_elapsed_time_in_a_title_is_refused_as_in_a_cell(unit):
    with pytest.raises(gans.InputError, match=r"elapsed|counts days off too"):
        read(f"Task,Duration ({unit}) / A,7", dates=MONDAY)


@pytest.mark.parametrize("table", ["Task,Duration", "ID,Name,Duration,Predecessors / ,,,"])
def test_a_header_alone_is_refused(table):
    with pytest.raises(gans.InputError, match="no task"):
        read(table)


@pytest.mark.parametrize("suffix", [".json", ".csv", ".xlsx"])
def test_ids_are_kept(tmp_path, suffix):
    gans.write(read("id,name,duration,preds / T10,saw,2, / T20,wax,3,T10"), tmp_path / f"a{suffix}")
    gans.write(gans.read(tmp_path / f"a{suffix}"), tmp_path / "b.csv")

    assert "T20,wax,3,T10" in (tmp_path / "b.csv").read_text()


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
@pytest.mark.parametrize("time", ["9h", "27h", "20 min"])
def test_a_step_at_a_fraction_of_a_day_reads_back(tmp_path, suffix, time):
    project = read(f"Task,Duration (days),Ada / capacity,,1; 2 from {time} / A,1,1")

    gans.write(project, tmp_path / f"a{suffix}")

    assert gans.read(tmp_path / f"a{suffix}") == project


@pytest.mark.parametrize("row", [f"b,{2**40},1,", f"b,1,{2**40},", f"b,1,1,aFS+{2**40}"])
def test_a_value_beyond_the_limit_names_its_line(row):
    with pytest.raises(gans.InputError, match=r"line 4: .*2\^40"):
        read(f"id,duration,crew,preds / capacity,,2, / a,1,1, / {row}")


@pytest.mark.parametrize("form", [str, lambda table: as_workbook(Plan=table)])
def test_too_many_cells_name_the_limit(monkeypatch, form):
    monkeypatch.setattr(limits, "SHEET_CELLS", 50)

    with pytest.raises(gans.InputError, match="50"):
        read(form("id,duration / " + " / ".join(f"t{j},1" for j in range(40))))


def test_summaries_may_stand_below_their_groups():
    book = book_of(
        Plan="ID,Task,Duration,Predecessors / 1,order,9, / 2,saw,2, / 3,glue,3,2 / 4,Woodwork,5,"
    )
    book["Plan"].row_dimensions.group(3, 4)

    assert read(saved(book)).names == ("order", "saw", "glue")


def test_a_demand_merged_across_resources():
    book = book_of(Plan="Task,Duration,crew (2),crane (1) / saw,2,1, / glue,3,,1")
    book["Plan"].merge_cells("C2:D2")

    assert makespan(saved(book)) == 5


@pytest.mark.parametrize("shape", ["0\\ \\h", '0" hrs"', '0.0 "hours"'])
def test_a_cell_may_show_its_unit_by_its_format(shape):
    rows = [["id", "Duration (days)", "preds"], ["a", 2, ""], ["b", 4, "a"], ["c", 1, "b"]]
    book = book_of(Plan=rows)
    book["Plan"]["B3"].number_format = shape

    assert makespan(saved(book)) == Fraction(7, 2)


@pytest.mark.parametrize("state", ["hidden", "veryHidden"])
def test_a_hidden_sheet_is_read_only_by_name(state):
    book = book_of(Now="Thing,Zork,Blip / a,x,y", Old="Task,Duration / old,9")
    book["Old"].sheet_state = state

    with pytest.raises(gans.InputError):
        read(saved(book))
    assert makespan(saved(book), sheet="Old") == 9


def test_hidden_rows_are_used_and_counted(caplog):
    book = book_of(Plan="Task,Duration / a,1 / b,5 / c,2")
    for line in (3, 4):
        book["Plan"].row_dimensions[line].hidden = True

    assert makespan(saved(book)) == 5
    assert "2 hidden rows" in caplog.text


def test_assignments_come_in_the_order_of_the_tasks(caplog):
    book = as_workbook(
        Task_Table="ID,Name,Duration,Outline Level / 1,all,3 days,1 / 2,test,2 days,2 / "
        "3,fix,1 day,2 / 4,test,3 days,2",
        Assignment_Table="Task Name,Resource Name,Units / all,Lee,100% / test,Kim,100% / "
        "fix,Kim,100% / test,Kim,100%",
    )

    assert makespan(book) == 6
    assert any("ignored" in note and "'all'" in note for note in caplog.messages)


def test_a_row_that_lost_its_quotes_is_read_as_the_others_show():
    assert makespan("Task,Duration,Preds,Cost / a,2,,5 / b,3,,6 / c,1,a,b,7") == 4
    assert makespan("Task,Duration,Comments / a,2,dry / b,3,wet, cold") == 3
    with pytest.raises(gans.InputError, match="needs quotes"):
        read("Task,Duration,Preds,Notes / a,2,,dry / b,3,a,dry / c,1,a,b,wet")
