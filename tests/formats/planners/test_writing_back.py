"""A levelled copy differs only in dates and constraints, and remembers the user's own."""

import re
from datetime import datetime
from xml.etree import ElementTree

import pytest
from plans import (
    calendar,
    depend,
    element,
    gan_task,
    ganttproject,
    link,
    ms_project,
    primavera,
    task,
    xer_task,
)

import gans_core as gans
from gans_core.model.project import origin_of

ALL = [(1, 1), (2, 1)]
MONDAY = {"Start": "2027-01-04T08:00:00", "Finish": "2027-01-04T17:00:00"}
TUESDAY = {key: value.replace("04T", "05T") for key, value in MONDAY.items()}
NAME = "=1+1 <b>&amp; Zoë"
SAVED = {"early_start_date": "2027-01-04 08:00", "early_end_date": "2027-01-04 17:00"}
# Ada has tasks 1 and 2 at once. Task 3 follows 1, so 2 is the one to wait.
PLANS = {
    ".xml": ms_project(
        "<!-- <Task><UID>2</UID></Task> -->",
        task(1, 8, **MONDAY),
        task(2, 8, element("Baseline", **MONDAY), Name=NAME, **MONDAY, ConstraintType=0, Notes="n"),
        task(3, 8, link(1), **TUESDAY),
        work=ALL,
    ),
    ".xer": primavera(
        xer_task(1, 8, **SAVED),
        xer_task(2, 8, task_name=NAME, cstr_type="CS_MEOB", cstr_date="2027-02-01 17:00", **SAVED),
        xer_task(3, 8, **{key: value.replace("04 ", "05 ") for key, value in SAVED.items()}),
        links=[(1, 3, "FS", 0)],
        work=ALL,
    ),
    ".gan": ganttproject(
        gan_task(9, 1, gan_task(1, 1, depend(3)), gan_task(2, 1)),
        gan_task(3, 1, start="2027-01-05"),
        work=ALL,
    ),
}


@pytest.fixture(params=PLANS)
def source(request, tmp_path):
    (path := tmp_path / f"plan{request.param}").write_bytes(PLANS[request.param])
    return path


def levelled(source, name="copy", **options):
    gans.write_back(gans.solve(gans.read(source, **options)), source, source.with_stem(name))
    return source.with_stem(name)


def test_the_copy_has_our_dates_and_the_users_plan(source):
    before, after = gans.read(source), gans.read(levelled(source))

    assert after == before
    assert origin_of(before).overloaded
    assert not origin_of(after).overloaded
    assert [start / after.tick for start in origin_of(after).starts] == gans.solve(
        before
    ).starts.tolist()
    assert source.read_bytes() == PLANS[source.suffix]


def test_levelling_the_copy_changes_nothing(source):
    copy = levelled(source)

    assert levelled(copy, "again").read_bytes() == copy.read_bytes()


def test_with_more_people_the_users_own_constraints_come_back(source):
    enough = dict.fromkeys(gans.read(source).resource_names, 2)

    again = levelled(levelled(source), "again", capacities=enough)

    assert b"gans-core|" not in again.read_bytes()
    assert origin_of(gans.read(again)) == origin_of(gans.read(source))
    assert source.suffix != ".xml" or again.read_bytes() == source.read_bytes()


def test_only_the_task_that_waits_is_touched_in_xml(tmp_path):
    (source := tmp_path / "plan.xml").write_bytes(PLANS[".xml"])

    text = levelled(source).read_text(encoding="utf-8")

    first, second, third = ElementTree.fromstring(text).iterfind(".//{*}Task")
    fields = {child.tag.rpartition("}")[2]: child.text for child in second}
    assert list(fields)[-5:] == [
        "ConstraintType",
        "ConstraintDate",
        "Notes",
        "ExtendedAttribute",
        "Baseline",
    ]
    assert (fields["ConstraintType"], fields["ConstraintDate"]) == ("4", TUESDAY["Start"])
    assert (fields["Name"], fields["Finish"]) == (NAME, TUESDAY["Finish"])
    assert second.findtext("{*}Baseline/{*}Start") == MONDAY["Start"]
    assert task(1, 8, **MONDAY) in text
    assert task(3, 8, link(1), **TUESDAY) in text
    assert first.find("{*}ConstraintType") is third.find("{*}ConstraintType") is None


def test_a_constraint_that_the_user_has_changed_since_is_theirs(tmp_path):
    (source := tmp_path / "plan.xml").write_bytes(PLANS[".xml"])
    copy = levelled(source)

    copy.write_bytes(copy.read_bytes().replace(b"Date>2027-01-05", b"Date>2027-01-07"))

    assert gans.read(copy).releases.tolist() == [0, 24, 0]


def test_the_input_is_never_overwritten(source, gans_command):
    status, _, err = gans_command("solve", source, "--output", source)

    assert (status, "overwrite" in err) == (2, True)
    assert source.read_bytes() == PLANS[source.suffix]


def test_a_result_of_another_plan_is_refused(source):
    project = gans.read(source)

    for other in (gans.generate(3), project.replace(durations=2 * project.durations)):
        with pytest.raises(gans.InputError, match="the result is"):
            gans.write_back(gans.solve(other), source, source.with_stem("copy"))
    assert not source.with_stem("copy").exists()


def test_solve_says_what_was_gained(source, gans_command):
    status, out, _ = gans_command("solve", source, "--output", source.with_stem("copy"))

    assert status == 0
    assert re.search(r"As saved: +ends 2027-01-05.*, with '(Ada|Zoë Müller)' overloaded", out)
    assert re.search(r"If nobody waited: +ends 2027-01-05.*\nLevelled: +ends 2027-01-05", out)


def test_as_of_holds_what_has_not_begun(source, gans_command):
    copy = source.with_stem("copy")

    _, out, _ = gans_command("solve", source, "--as-of", "2027-01-11", "--output", copy)

    assert re.search("Levelled: +ends 2027-01-12", out)
    assert datetime.fromisoformat(origin_of(gans.read(copy)).finish).day == 12
    assert gans.read(copy) == gans.read(source)


def test_deadlines_that_levelling_must_miss_are_named(tmp_path, gans_command):
    due = {"Deadline": MONDAY["Finish"]}
    (source := tmp_path / "a.xml").write_bytes(
        ms_project(task(1, 8, **due), task(2, 8, **due), work=ALL)
    )

    status, out, err = gans_command("solve", source, "--output", tmp_path / "b.xml")

    assert (status, "took its deadlines as due dates" in err) == (0, True)
    assert re.search("late: 1 of 2 due dates\n  't[12]' is 8 hours late", out)
    assert gans_command("solve", source, "--preset", "paper")[0] == 0


def test_a_task_with_no_cause_to_move_keeps_its_saved_dates(tmp_path, gans_command):
    waiting = {"Start": "2027-01-06T08:00:00", "Finish": "2027-01-06T17:00:00"}
    (source := tmp_path / "a.xml").write_bytes(ms_project(task(1, 40), task(2, 8, **waiting)))

    near, early = (gans_command("solve", source, *flag)[1] for flag in ([], ["--no-stay-near"]))

    assert [re.search(r"\nt2 +(\d+)", out)[1] for out in (near, early)] == ["16", "0"]


def test_the_chart_has_before_and_after_and_no_idle_panel(source, gans_command, pyplot):
    chart = source.with_suffix(".svg")

    gans_command("solve", source, "--plot", chart)

    text = chart.read_text(encoding="utf-8")
    assert ("As saved" in text, "Levelled" in text, "lower bound" in text) == (True, True, False)


def test_what_follows_a_task_on_another_calendar_is_held(tmp_path):
    source, copy = tmp_path / "plan.xml", tmp_path / "copy.xml"
    both = [calendar(), calendar(2, "Six days", range(2, 8))]
    source.write_bytes(ms_project(task(1, 48, CalendarUID=2), task(2, 8, link(1)), calendars=both))

    gans.write_back(gans.solve(gans.read(source, calendar="Standard")), source, copy)

    assert re.findall("<ConstraintDate>(.*?)<", copy.read_text()) == ["2027-01-12T08:00:00"]
