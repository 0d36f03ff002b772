"""The task table as people save it."""

import json

import pytest

import gans_core as gans
from gans_core.formats import parse

CLEAN = """name,duration,predecessors,crew,crane
capacity,,,3,1
dig,3,,2,
café,2,,1,
pour,4,dig;café,2,1
"""
PROJECT = gans.Project(
    [3, 2, 4],
    [[2, 0], [1, 0], [2, 1]],
    [3, 1],
    [(0, 2), (1, 2)],
    names=["dig", "café", "pour"],
    resource_names=["crew", "crane"],
)
SEMICOLONS = CLEAN.replace("dig;café", '"dig|café"').replace(",", ";").replace("|", ";")


def read(text, encoding="utf-8"):
    return parse(text.encode(encoding), "plan.csv")


def with_column(title, *cells):
    lines = zip(CLEAN.splitlines(), [title, *cells], strict=True)
    return "".join(f"{line},{cell}\n" for line, cell in lines)


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_encodings_and_line_ends(encoding, line_end):
    assert read(CLEAN.replace("\n", line_end), encoding) == PROJECT


NAMES_BY_PAGE = {
    "cp1252": "Gerüst für Außenwände, Fenêtre;première, Støbning, Diseño, Fundação, Attività, José",
    "cp1250": "wykład główny, Střecha, Montáž;Základy, Łazienka;Ściany, Čišćenje, Dvořák, Paweł",
    "cp1254": "Kazı, Çatı yapımı, Boya işleri;Doğrama, İnşaat, Kalıp;Döküm, Ayşe",
    "cp1255": "חפירה, יציקת יסודות, תכנון;בנייה, ריתוך",
    "cp1251": "Фундамент, кровля;стены",
    "cp1253": "Εκσκαφή, σκεπή;τοίχοι",
    "cp1256": "حفر الأساس",
    "cp932": "基礎工事, 設計;テスト, 掘削, 屋根;塗装, 溶接, 田中;佐藤",
    "cp949": "기초 공사, 설계",
    "gb18030": "基础工程;设计;测试",
    "cp950": "基礎工程, 設計;測試",
}


@pytest.mark.parametrize(
    ("page", "names"), [(p, n) for p, text in NAMES_BY_PAGE.items() for n in text.split(", ")]
)
def test_code_pages_in_tables_and_json(page, names, caplog):
    names = tuple(names.split(";"))
    table = "name,duration\n" + "".join(f"{name},3\n" for name in names)
    content = json.dumps({"names": names, "durations": [3] * len(names)}, ensure_ascii=False)

    assert read(table, page).names == names
    for encoding in (page, "utf-16", "utf-16-be"):
        assert parse(content.encode(encoding), "plan.json").names == names
    assert f"took the text as {page}" in caplog.text


@pytest.mark.parametrize(
    "text",
    [
        SEMICOLONS,
        "sep=;\n" + SEMICOLONS,
        SEMICOLONS.replace(";3;", ";3,0;").replace(";4;", ";4,00;"),
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", " , "),
        CLEAN.replace("name,duration,predecessors", " Task Name,DURATION (days) ,Predecessors"),
        "Site plan; draft 2,,\n\n" + CLEAN,
        "2026\n" + CLEAN,
        CLEAN.replace("\n", ",,\n,,,,\n\n"),
        CLEAN.replace(",2,\n", ",2\n"),
        CLEAN.replace(",2,\n", ",2,-\n"),
        CLEAN.rstrip(),
        CLEAN.replace("predecessors", "predecesors"),
        CLEAN.replace("predecessors", "waits for"),
        CLEAN.replace("dig;café", '"dig, café"'),
        CLEAN.replace("capacity,,,3,1\n", "") + "Capacity,,,3,1\n",
        with_column("Notes", "", "12", '"wet, ""very""\nwet"', ""),
        with_column("who", "ask", "Site team", "", "Hire firm"),
        "id,name,duration,predecessors,crew,crane\n"
        ",capacity,,,3,1\n1,dig,3,,2,\n2,café,2,,1,\n3,pour,4,1.0;café,2,1\n",
    ],
)
def test_the_same_table_saved_otherwise(text):
    assert read(text) == PROJECT


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        (CLEAN.replace("dig;", "digg;"), "line 5: the predecessor 'digg' .* did you mean 'dig'"),
        (CLEAN.replace("dig;café", "1"), "line 5: .* add an 'id' column"),
        (CLEAN.replace("café,2", "dig,2"), "line 5: .* could be the activity on line 3 or 4"),
        (CLEAN.replace("dig,3", "dig,3-2"), "line 3: the duration of 'dig' must be a number"),
        (CLEAN.replace("dig,3", "dig,1.000"), "line 3: .* decimal or part thousands"),
        (CLEAN.replace("dig,3", "dig,-3"), "line 3: .* must not be negative"),
        (CLEAN.replace("dig,3", ",3"), "line 3: the activity has no name"),
        (CLEAN.replace(",2,1\n", ",2,one\n"), "line 5: the demand of 'pour' for 'crane'"),
        (with_column("vans", "2 vans", "1 van", "", ""), "line 2: .*'vans' must be a number"),
        (with_column("vans", "2", "a", "", "b"), "line 3: the demand of 'dig' for 'vans'"),
        (CLEAN.replace("pour", "pour,level"), "line 5 has 6 cells"),
        (CLEAN.replace(",3,1", ",3,"), "line 5: the column 'crane' holds numbers but has no"),
        (CLEAN.replace("capacity,,,3,1\n", ""), "in a row named 'capacity'"),
        (CLEAN + "capacity,,,1,1\n", "line 6: line 2 gave the capacities"),
        (CLEAN.replace("crane", "crew"), "line 1: column 5 needs a title of its own"),
        (with_column("Duration", "", "1", "2", "3"), "line 1: both"),
        (CLEAN.replace("duration", "length"), "line 1: no header row"),
        ("name,duration\ndig,\npour,\n", "line 1: no task has a duration"),
        (CLEAN[:-4], "line 5: the file is cut off"),
        (CLEAN.replace("dig;", '"dig;'), "line 5: a quote is never closed"),
    ],
)
def test_what_is_ambiguous_gets_the_file_line_and_cause(text, complaint):
    with pytest.raises(gans.InputError, match=f"^plan.csv: .*{complaint}"):
        read(text)


def test_lags_steps_releases_and_pins():
    project = read(
        "id,duration,predecessors,release,fixed,crane\n"
        "capacity,,,,,2; 0 from 5; 2 from 8\n"
        "3,2,,,0,1\n"
        "5,2,3FS+2,1,,1\n"
        '7,2,"5SS-1, 3 ff + 4;5SF",,,1\n'
    )

    assert project.capacities == (((0, 2), (5, 0), (8, 2)),)
    assert project.precedences == (
        (0, 1, 2, "FS"),
        (0, 2, 4, "FF"),
        (1, 2, -1, "SS"),
        (1, 2, 0, "SF"),
    )
    assert (project.releases.tolist(), project.fixed) == ([0, 1, 0], {0: 0})
