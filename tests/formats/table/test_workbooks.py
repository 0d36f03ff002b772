"""Workbooks: as people and programs save them, and as we write them."""

import contextlib
import io
import zipfile
from random import Random

import openpyxl
import pytest
from openpyxl.styles import Alignment
from tables import as_workbook, book_of, makespan, read, saved

import gans_core as gans

CLEAN = "Task,Duration,Predecessors,Resources / dig,3,,Ada / pour,1.125,dig,Ada / paint,2,,Ada"


def rewritten(content, change):
    """With `change` applied to the XML of the first sheet."""
    copy = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(copy, "w") as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if "sheet1" in name else old.read(name))
    return copy.getvalue()


@pytest.fixture
def dressed():
    book = book_of(
        Notes="Ask about the crane",
        Plan=[
            ["Site plan"],
            [],
            ["", "Task", "Duration", "Predecessors", "Resources", "Finish"],
            ["", "dig", "3", "", "Ada", "=C4"],
            ["", "pour", 1.125, "dig"],
            ["", "paint", "=C4-1"],
            ["", "Total", "=SUM(C4:C6)"],
        ],
    )
    book.move_sheet("Plan", -1)
    book["Plan"].merge_cells("A1:F1")
    book["Plan"].merge_cells("E4:E6")
    return saved(book)


def test_titles_merged_cells_formulas_and_notes(dressed, caplog):
    calculated = rewritten(dressed, lambda xml: xml.replace(b"C4-1</f><v />", b"C4-1</f><v>2</v>"))
    calculated = rewritten(calculated, lambda x: x.replace(b"C4-1</f><v></v>", b"C4-1</f><v>2</v>"))

    assert read(calculated) == read(CLEAN)
    assert "ignored the sheets: 'Notes'" in caplog.text


@pytest.mark.parametrize("value", [b"<v />", b"<v>0</v>"])
def test_a_formula_with_no_saved_value_is_refused_by_its_cell(dressed, value):
    with pytest.raises(gans.InputError, match=r"^plan.csv: sheet 'Plan', cell C6: the formula.*$"):
        read(rewritten(dressed, lambda xml: xml.replace(b"<v />", value)))


def test_formats_say_what_a_number_is():
    book = book_of(Plan=[["Task", "Duration", "Ada (1)"], ["a", 2, 0.5], ["b", 12, 0.5]])
    for cell, style in (("B2", '0 "days"'), ("B3", '0" hrs"'), ("C2", "0%"), ("C3", "0%")):
        book["Plan"][cell].number_format = style

    assert makespan(saved(book)) == 2


@pytest.mark.parametrize("way", ["indent", "group"])
def test_an_outline_in_the_styles(way):
    book = book_of(Plan="Task,Duration / frame,20 / cut,3 / bolt,4")
    for line in (3, 4):
        if way == "indent":
            book["Plan"].cell(line, 1).alignment = Alignment(indent=1)
        else:
            book["Plan"].row_dimensions[line].outlineLevel = 1

    assert read(saved(book)).names == ("cut", "bolt")


def test_several_sheets_of_tasks():
    content = as_workbook(Build="Task,Duration / a,1", Move="Task,Duration / b,2")

    assert read(content, sheet="move").names == ("b",)
    with pytest.raises(
        gans.InputError, match=r"(?s)'Build' and 'Move' all hold tasks.*--sheet Build"
    ):
        read(content)


@pytest.mark.parametrize("resources", ["Name,Units / fitter,3", "fitter,3"])
def test_a_sheet_of_resources(resources):
    tasks = "Task,Duration,Resources / a,3,fitter:2 / b,2,fitter"
    content = as_workbook(Resources=resources, Plan=tasks)

    assert [makespan(content), makespan(content, capacities={"fitter": 2})] == [3, 5]


def test_ms_project():
    project = read(
        as_workbook(
            Task_Table="ID,Active,Task Mode,Name,Duration,Start,Finish,Predecessors,"
            "Outline Level / "
            "1,Yes,Auto,House,5 days,,,,1 / 2,Yes,Auto,Dig,3 days,,,,2 / "
            "3,Yes,Auto,Pour,2 days?,,,2,2",
            Resource_Table="ID,Name,Initials,Type,Max Units / 1,Crew,C,Work,300% / "
            "2,Sand,S,Material,",
            Assignment_Table="Task Name,Resource Name,% Work Complete,Work,Units / "
            "Dig,Crew,0,48 hrs,200% / Pour,Crew,0,16 hrs,100% / Pour,Sand,0,5 t,5 t",
        )
    )

    assert project == gans.Project(
        [3, 2], [[2], [1]], [3], [(0, 1)], names=["Dig", "Pour"], resource_names=["Crew"]
    )


def test_primavera():
    project = read(
        as_workbook(
            TASK="task_code,status_code,wbs_id,task_name,target_drtn_hr_cnt,pred_list / "
            "Activity ID,Activity Status,WBS Code,Activity Name,Original Duration(d),"
            "(*)Predecessors / "
            "A10,Not Started,P.1,Dig,3, / A20,Not Started,P.1,Pour,2,A10 / A30,,P.1.1,Dry,1,",
            TASKPRED="pred_task_id,task_id,pred_type,lag_hr_cnt / "
            "Predecessor,Successor,Relationship Type,Lag(h) / A10,A20,SS,16",
            TASKRSRC="Resource ID,Activity ID,Budgeted Units/Time / R1,A10,4h/d / R1,A20,8h/d",
            RSRC="Resource ID,Resource Name,Resource Type,Max Units/Time / R1,Crew,Labor,8h/d",
        )
    )

    assert (project.names, project.unit) == (("Dig", "Pour", "Dry"), "days")
    assert project.precedences == ((0, 1, 2, "SS"),)
    assert (project.resource_names, project.demands.tolist()) == (("Crew",), [[1], [2], [0]])


def archive(name, size):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as zipped:
        zipped.writestr(name, b" ")
        zipped.getinfo(name).file_size = size
    return content.getvalue()


@pytest.mark.parametrize(
    ("content", "advice"),
    [
        (b"\xd0\xcf\x11\xe0" + bytes(100), r"\.xls.*\.mpp.*save it as \.xlsx"),
        (archive("content.xml", 1), r"\.ods.*save it as \.xlsx"),
        (archive("xl/workbook.xml", 3 << 30), "unpacks to 3,072 MB.*save it as CSV"),
        (archive("j301_1.sm", 1), "gans bench"),
    ],
    ids=["xls and mpp", "ods", "bomb", "zip"],
)
def test_other_files_are_refused_with_advice(content, advice):
    with pytest.raises(gans.InputError, match=advice):
        read(content)


def test_a_huge_merged_range_costs_nothing():
    merge = b'</sheetData><mergeCells><mergeCell ref="E9:XFD1048576"/></mergeCells>'
    plain = as_workbook(Plan="Task,Duration / dig,3")
    content = rewritten(plain, lambda xml: xml.replace(b"</sheetData>", merge))

    assert read(content) == read(plain)


def test_a_damaged_workbook_gives_a_project_or_an_input_error(dressed):
    random, refused = Random(0), 0

    def damage(xml):
        at = random.randrange(len(xml))
        return xml[:at] + random.choice([b"", b"9", b"99999999", b"-", b"<"]) + xml[at + 1 :]

    for _ in range(150):
        refused += 1
        with contextlib.suppress(gans.InputError):
            read(rewritten(dressed, damage))
            refused -= 1
    assert refused


def test_names_stay_text(gans_command, tmp_path):
    names = ["007", "1.10", "=A1", "#N/A", "_x001B_\x1b"]
    project = gans.Project([1] * 5, [[1]] * 5, [1], [(0, 1)], names=names, resource_names=["=B1"])
    gans.write(project, tmp_path / "plan.xlsx")

    gans_command("solve", tmp_path / "plan.xlsx", "--output", tmp_path / "out.xlsx")

    assert gans.read(tmp_path / "plan.xlsx") == project
    assert gans_command("check", tmp_path / "plan.xlsx", tmp_path / "out.xlsx")[0] == 0
    for file in tmp_path.iterdir():
        cells = [cell for row in openpyxl.load_workbook(file).active for cell in row]
        assert {*names[:4], "=B1"} <= {cell.value for cell in cells if cell.data_type == "s"}


def test_the_example_in_the_shape_of_an_ms_project_export(gans_command, tmp_path, request, pyplot):
    example, output = request.config.rootpath / "examples/office-move.csv", tmp_path / "plan.xlsx"

    status, out, _ = gans_command(
        "solve", example, "--output", output, "--plot", tmp_path / "p.png"
    )

    rows = list(openpyxl.load_workbook(output).active.values)
    assert (status, out.split()[2:4]) == (0, ["21.5", "days"])
    assert rows[0][:6] == ("id", "name", "start", "finish", "duration", "resources")
    assert (*rows[4][:2], *rows[4][4:6]) == (6, "Order the furniture", 0.5, "Bo[50%]")
    assert gans_command("check", example, output)[:2] == (0, "feasible: makespan 21.5 days\n")


def test_titles_may_be_merged_down_beside_a_chart():
    book = book_of(Plan=[["Task", "Duration", "Phase one"], ["", "", "Week 1"], ["dig", 3]])
    for cells in ("A1:A2", "B1:B2"):
        book["Plan"].merge_cells(cells)

    assert read(saved(book)).durations.tolist() == [3]


def test_of_two_sheets_the_one_that_says_all_and_more_is_the_plan(caplog):
    content = as_workbook(Ideas="Task,Duration / dig,9", Plan="Task,Duration,Who / dig,3,Ada")

    assert read(content).durations.tolist() == [3]
    assert "ignored the sheets: 'Ideas'" in caplog.text
