"""Planners' own files: each rule on a small plan, and bad input."""

import csv
from random import Random

import pytest
from plans import (
    calendar,
    depend,
    element,
    exception,
    gan_task,
    ganttproject,
    link,
    ms_project,
    primavera,
    task,
    xer_calendar,
    xer_task,
)
from tables import read

import gans_core as gans
from gans_core.model.project import origin_of, timescale_of

BOTH = [(1, 1), (2, 1)]
POD = b"\xac\xed\x00\x05objects@@@@@@@@@@ProjectLibreSeparator_MSXML@@@@@@@@@@"


def day(number, time="08:00"):
    return f"2027-01-{number:02}T{time}:00"


def ending(data, **options):
    result = gans.solve(read(data, "plan", **options))
    return timescale_of(result.project).date_text(result.makespan, True).removeprefix("2027-")


def with_exception(*first_and_last, **recurrence):
    own = calendar(exceptions=[exception(*first_and_last, **recurrence)])
    return ms_project(task(1, 80), calendars=[own])


def ada(*children, **fields):
    return [element("Resource", *children, **{"UID": 1, "Name": "Ada"} | fields)]


PERIOD = element("AvailabilityPeriod", AvailableFrom=day(6), AvailableTo="2049-12-31T23:59:00")
AWAY = element("Exceptions", exception("2027-01-05"))
VACATION = '<vacation start="2027-01-05" end="2027-01-06" resourceid="1"/>'
BEGUN = {"ActualStart": day(4), "Start": day(4), "Finish": day(6, "17:00")}


@pytest.mark.parametrize(
    ("data", "expected", "note"),
    [
        (ms_project(task(1, 8), task(2, 5), work=BOTH), "01-05 14:00", ""),
        (POD + ms_project(task(1, 8), task(2, 5), work=BOTH), "01-05 14:00", ""),
        (
            ms_project(task(1, 8)).decode().replace("UTF-8", "UTF-16").encode("utf-16"),
            "01-04 17:00",
            "",
        ),
        (ms_project(task(1, 8), task(2, 8), work=[(1, 1, 0.5), (2, 1, 0.5)]), "01-04 17:00", ""),
        (ms_project(task(1, 8), work=[(1, 1, 3)]), "01-04 17:00", "raised the capacity"),
        (
            ms_project(task(1, 8), task(2, 8), work=BOTH, resources=ada(Type=0)),
            "01-04 17:00",
            "materials",
        ),
        (ms_project(task(1, 8), task(2, 2, link(1, 0, 600))), "01-05 09:00", ""),
        (ms_project(task(1, 8), task(2, 2, link(1, 2, 6000))), "01-05 10:00", ""),
        (ms_project(task(1, 8), task(2, 8, link(1, 3, 50, 19))), "01-05 12:00", ""),
        (ms_project(task(1, 8), task(2, 8, link(1, 1, -1200))), "01-05 15:00", ""),
        (
            ms_project(
                task(1, 40, Start=day(4), Finish=day(8, "17:00")), task(2, 8, link(1, 1, 28800, 8))
            ),
            "01-11 17:00",
            "elapsed lags, taken as the working time that they have now (1)",
        ),
        (
            ms_project(task(1, 0), task(2, 8, OutlineLevel=2), task(3, 8, link(1)), work=[(1, 1)]),
            "01-05 17:00",
            "assignments to summaries",
        ),
        (ms_project(task(1, 8, ConstraintType=4, ConstraintDate=day(7))), "01-07 17:00", ""),
        (
            ms_project(task(1, 8, ConstraintType=6, ConstraintDate=day(7, "12:00"))),
            "01-07 12:00",
            "",
        ),
        (
            ms_project(task(1, 8, ConstraintType=2, ConstraintDate=day(5)), task(2, 16), work=BOTH),
            "01-07 17:00",
            "",
        ),
        (
            ms_project(task(1, 16, Deadline=day(4, "17:00"))),
            "01-05 17:00",
            "took as due dates the latest dates",
        ),
        (ms_project(task(1, 8, ConstraintType=1)), "01-04 17:00", "as late as possible (1)"),
        (ms_project(task(1, 8, Manual=1, Start=day(5)), task(2, 16), work=BOTH), "01-07 17:00", ""),
        (
            ms_project(task(1, 16), task(2, 24, link(1), Manual=1, Start=day(5))),
            "01-07 17:00",
            "overrule",
        ),
        (ms_project(task(1, 80, Active=0), task(2, 8, link(1))), "01-04 17:00", "inactive"),
        (ms_project(task(1, 8, **BEGUN), task(2, 8), work=BOTH), "01-07 17:00", ""),
        (
            ms_project(task(1, 8, **BEGUN), task(2, 8, **BEGUN), work=BOTH),
            "01-06 17:00",
            "left the overloads",
        ),
        (ms_project(task(1, 8, **BEGUN), task(2, 16), StatusDate=day(6)), "01-07 17:00", ""),
        (ms_project(task(1, 8, Start=day(4)), StatusDate=day(6)), "01-04 17:00", "--as-of"),
        (
            ms_project(
                task(1, 8), work=[(1, 1)], resources=ada(element("AvailabilityPeriods", PERIOD))
            ),
            "01-06 17:00",
            "",
        ),
        (
            ms_project(
                task(1, 16),
                work=[(1, 1)],
                resources=ada(CalendarUID=2),
                calendars=[calendar(), element("Calendar", AWAY, UID=2, BaseCalendarUID=1)],
            ),
            "01-07 17:00",
            "do not pause",
        ),
        (
            ms_project(task(1, 8, Start=day(6), Finish=day(6, "17:00"))),
            "01-04 17:00",
            "first, task 1 ('t1') starts",
        ),
        (with_exception("2027-01-05", "2027-01-06"), "01-19 17:00", ""),
        (with_exception("2027-01-09", shifts=[("08:00", "12:00")]), "01-15 12:00", ""),
        (with_exception("2027-01-01", "2027-03-01", Type=6, DaysOfWeek=32), "01-19 17:00", ""),
        (
            with_exception("2020-01-06", "2030-01-06", Type=2, Month=0, MonthDay=6),
            "01-18 17:00",
            "",
        ),
        (
            with_exception("2026-01-01", "2028-01-01", Type=5, MonthItem=5, MonthPosition=1),
            "01-18 17:00",
            "",
        ),
        (primavera(xer_task(1, 8), xer_task(2, 0.3333), work=BOTH), "01-05 08:20", ""),
        (primavera(xer_task(1, 8), xer_task(2, 8), links=[(1, 2, "SS", 2)]), "01-05 10:00", ""),
        (
            primavera(xer_task(1, 8), xer_task(2, 80, task_type="TT_LOE"), links=[(2, 1, "FS", 0)]),
            "01-04 17:00",
            "follow",
        ),
        (
            primavera(xer_task(1, 8, cstr_type2="CS_MEOA", cstr_date2="2027-01-08 17:00")),
            "01-08 17:00",
            "",
        ),
        (
            primavera(
                xer_task(1, 16),
                CALENDAR=[
                    {"clndr_id": 1, "clndr_data": xer_calendar(exceptions="(0||0(d|46392)())")}
                ],
            ),
            "01-06 17:00",
            "",
        ),
        (ganttproject(gan_task(1, 3), gan_task(2, 3), work=BOTH), "01-11", ""),
        (
            ganttproject(gan_task(1, 1, depend(2, lag=1)), gan_task(2, 1, start="2027-02-01")),
            "01-06",
            "",
        ),
        (
            ganttproject(
                gan_task(1, 1, depend(2, hardness="Rubber")), gan_task(2, 1, start="2027-02-01")
            ),
            "02-01",
            "",
        ),
        (ganttproject(gan_task(1, 9, depend(3), gan_task(2, 2)), gan_task(3, 1)), "01-06", ""),
        (ganttproject(gan_task(1, 2), dates='<date year="" month="1" date="5"/>'), "01-06", ""),
        (
            ganttproject(
                gan_task(1, 2),
                work=[(1, 1)],
                more=f"<vacations>{VACATION}</vacations>",
            ),
            "01-07",
            "days off",
        ),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_rule(data, expected, note, caplog):
    assert ending(data) == expected
    assert note in caplog.text


def test_several_calendars_are_refused_with_their_counts():
    six = calendar(2, "Six days", range(2, 8))
    data = ms_project(
        task(1, 48), task(2, 8), task(3, 8, CalendarUID=2), calendars=[calendar(), six]
    )

    with pytest.raises(
        gans.InputError, match=r"'Standard' \(2 tasks\), 'Six days' \(1 task\).*--calendar"
    ):
        read(data)
    assert [ending(data, calendar=name) for name in ("Standard", "six days")] == [
        "01-11 17:00",
        "01-09 17:00",
    ]


def test_several_projects_are_refused_by_name():
    start = {"clndr_id": 1, "plan_start_date": "2027-01-04 08:00"}
    projects = [{"proj_id": n, "proj_short_name": f"Phase {n}", **start} for n in (1, 2)]
    data = primavera(xer_task(1, 8), xer_task(2, 16, proj_id=2), PROJECT=projects)

    with pytest.raises(gans.InputError, match=r"'Phase 1'.*'Phase 2'.*--project"):
        read(data)
    assert ending(data, project="Phase 2") == "01-05 17:00"


def test_a_capacity_may_be_given():
    data = ms_project(task(1, 8), task(2, 8), work=BOTH)

    assert ending(data, capacities={"ada": "200%"}) == "01-04 17:00"


ENTITY = b'<?xml version="1.0"?>\n<!DOCTYPE Project [<!ENTITY a "b">]>\n<Project>&a;</Project>'


@pytest.mark.parametrize(
    ("data", "complaint"),
    [
        (ms_project(task(1, 8))[:-60], r"line \d+: the file is cut off"),
        (ganttproject(gan_task(1, 1))[:-20], r"line \d+: the file is cut off"),
        (primavera(xer_task(1, 8))[:-8], r"line \d+: the file is cut off"),
        (POD[:20], "cut off"),
        (ENTITY, "line 2: .*entities"),
        (ENTITY.decode().encode("utf-16"), "line 2: .*entities"),
        (b"<Project>" + b"<a>" * 10**5 + b"</a>" * 10**5 + b"</Project>", "'a' is nested"),
        (ms_project(task(1, 8), calendars=[calendar(days=())]), "'Standard' has no working time"),
        (
            ms_project(task(1, 8), calendars=[element("Calendar", UID=1, BaseCalendarUID=1)]),
            "itself",
        ),
        (ms_project(task(1, 8, link(9))), r"task 1 \('t1'\) is linked to the id '9'"),
        (ms_project(task(1, 8), work=[(1, 7)]), "task 1 .* '7', which no resource has"),
        (ms_project(task(1, 8), task(1, 8)), "shares its id"),
        (ms_project(task(1, 8, CalendarUID=5)), "task 1 .* calendar '5'"),
        (ms_project(task(1, 8, link(2)), task(2, 8, link(1))), "cycle"),
        (ms_project(task(1, 8, Start="2400-01-01T08:00:00")), "task 1 .* century"),
        (ms_project(task(1, 10**9)), "task 1 .* century"),
        (ms_project(task(1, 8, Duration="soon")), "task 1 .* Duration must be"),
        (primavera(xer_task(1, "x")), r"line \d+: remain_drtn_hr_cnt must be a number"),
        (primavera(xer_task(1, 8), links=[(5, 1, "FS", 0)]), "A1 .* '5'"),
        (ganttproject(gan_task(1, 1, depend(4))), "task 1 .* '4'"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_input_names_the_cause_and_the_place(data, complaint):
    with pytest.raises(gans.InputError, match=f"^plan: .*{complaint}"):
        read(data, "plan")


SEEDS = {
    ".xml": ms_project(
        task(1, 8, **BEGUN),
        task(2, 8, link(1, 3, 50, 19), ConstraintType=4, ConstraintDate=day(5), Start=day(5)),
        task(3, 0, link(2, 1, 600, 8)),
        task(4, 8, OutlineLevel=2, Deadline=day(29)),
        work=[*BOTH, (4, 1)],
        calendars=[
            calendar(exceptions=[exception("2027-01-01", "2027-03-01", Type=6, DaysOfWeek=2)])
        ],
    ),
    ".xer": primavera(
        xer_task(1, 8, cstr_type="CS_MSOA", cstr_date="2027-01-04 10:00"),
        xer_task(2, 16),
        links=[(1, 2, "SS", 2)],
        work=BOTH,
    ),
    ".gan": ganttproject(
        gan_task(3, 2, gan_task(1, 2, depend(2, 1)), gan_task(2, 2)),
        work=BOTH,
        dates='<date year="2027" month="1" date="5"/>',
    ),
}
ODD = (b"", b"-1", b"0", b"7", b"99999999999", b"1e99", b"0.001", b"x", b"<", b"\t", b"\n", b"\xff")


@pytest.mark.parametrize("suffix", SEEDS)
def test_a_mutated_plan_is_levelled_or_refused(suffix, tmp_path):
    source, copy, outcomes = tmp_path / f"a{suffix}", tmp_path / f"b{suffix}", set()
    for seed in range(500):
        random, data = Random(seed), bytearray(SEEDS[suffix])
        for _ in range(random.randint(1, 2)):
            digits = [at for at, byte in enumerate(data) if chr(byte).isdigit()]
            at = random.choice(digits) if random.random() < 0.8 else random.randrange(len(data))
            data[at : at + random.choice([0, 1, 1, 1, 9])] = random.choice(ODD)
        source.write_bytes(data)
        try:
            project = gans.read(source)
            gans.write_back(gans.solve(project, schedules=20), source, copy)
        except gans.InputError:
            outcomes.add("refused")
        else:
            outcomes.add("levelled")
            assert gans.read(copy).names == project.names, seed

    assert outcomes == {"levelled", "refused"}


def test_public_plans_end_at_their_stored_finish(data, caplog):
    with (data / "plans" / "expected.csv").open(encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if row["tasks_on_other_calendars"] == "0"]
    for row in rows:
        project = gans.read(data / "plans" / row["file"])

        origin = origin_of(project)
        assert origin.finish == origin.finish_without_waiting
        assert row["file"].endswith(".gan") or origin.finish == row["finish_without_resources"]
        assert len(origin.overloaded) == int(row["overloaded_resources"])
    assert rows
    assert "are not the file's" not in caplog.text
