"""Ranges of durations: in the project, in tables, and in saved files."""

import pickle

import pytest
import tables

import gans_core as gans

BOTH = {0: (1, 4), 1: (3, 9)}


@pytest.mark.parametrize(
    "header",
    [
        "Optimistic,Most likely,Pessimistic",
        "Optimistic (O),Most Likely (M),Pessimistic (P)",
        "optimistic_hours,most_likely_hours,pessimistic_hours",
        "Min,Mode,Max",
        "a,m,b",
        "O,M,P",
        "to,tm,tp",
        "Optimistic time (a),Most likely time (m),Pessimistic time (b)",
        "Best case (days),Duration (days),Worst case (days)",
        "Min duration,Duration,Max duration",
        "Duration (min),Duration,Duration (max)",
    ],
)
def test_three_columns(header):
    table = f"Task,{header},After / cut,1,2,4, / sew,3,5,9,cut"

    assert (tables.read(table).duration_ranges, tables.makespan(table)) == (BOTH, 7)


@pytest.mark.parametrize(
    ("cell", "duration", "ends"),
    [
        *[(cell, 3, (2, 4)) for cell in ("2-4", "2 – 4 days", "2d to 4d", "2..4")],
        ("2-5", 3.5, (2, 5)),
        ("4h-1.5d", 1, (0.5, 1.5)),
        ('"(1, 2, 4.5)"', 2, (1, 4.5)),
    ],
)
def test_one_cell(cell, duration, ends):
    project = tables.read(f"Task,Days / cut,{cell} / sew,1")

    assert project.durations[0] * project.tick == duration
    assert [end * project.tick for end in project.duration_ranges[0]] == list(ends)


@pytest.mark.parametrize(
    ("table", "options", "ranges", "note"),
    [
        ("Task,Days,Pessimistic / a,2,5", {}, {0: (2, 5)}, "took the ranges"),
        ("Task,Days,Optimistic (hours) / a,2,4", {}, {0: (0.5, 2)}, "took the ranges"),
        ("Task,Optimistic,Days,Pessimistic / a,3,2,5", {}, {0: (2, 5)}, "put in order"),
        ("Task,Optimistic,Days,Pessimistic / a,soon,2,5", {}, {0: (2, 5)}, "no duration"),
        ("Task,Optimistic,Days,Pessimistic / a,#REF!,2,5", {}, {0: (2, 5)}, "no duration"),
        ("Task,Duration (min),Optimistic,Pessimistic / a,2,1,5", {}, {0: (1, 5)}, "took"),
        ("Task,Most likely,Pessimistic,Expected / a,2,9,3", {}, {0: (3, 9)}, "likely=duration"),
        ("Task,Mode,Days,Pessimistic / a,1,2,5 / a,2,3,6", {}, {}, "several modes"),
        ("Task,Days,X / a,2,5", {"columns": {"X": "pessimistic"}}, {0: (2, 5)}, "'X'"),
        ("Task,Days,Pessimistic / a,2,5", {"ignore": ["Pessimistic"]}, {}, "ignored"),
        ("Task,Days,a,b / capacity,,1,3 / x,2,1,3", {}, {}, ""),
    ],
)
def test_odd_tables(table, options, ranges, note, caplog):
    assert tables.read(table, **options).duration_ranges == ranges
    assert note in caplog.text


@pytest.mark.parametrize("cell", ["9:00-17:00", "1/5-2/5"])
def test_two_times_of_day_or_two_dates_are_no_range(cell):
    with pytest.raises(gans.InputError, match=cell):
        tables.read(f"Task,Duration / meet,{cell}")


def test_a_range_that_runs_backwards_is_refused():
    with pytest.raises(gans.InputError, match="'4-2'"):
        tables.read("Task,Days / cut,4-2")


@pytest.mark.parametrize("suffix", [".csv", ".xlsx", ".json"])
def test_saved_projects_keep_them(suffix, tmp_path):
    ranges = {0: (0.1, 10 / 3), 2: (0, 1.2345), 3: (7, 7)}
    project = gans.Project([3, 1, 0, 7], duration_ranges=ranges, unit="hours", tick=0.5)

    gans.write(project, tmp_path / f"plan{suffix}")

    assert gans.read(tmp_path / f"plan{suffix}") == project == pickle.loads(pickle.dumps(project))


def test_they_follow_the_project_through_its_changes():
    project = gans.Project([2, 5], duration_ranges=BOTH)

    assert project.replace(durations=[6, 5]).duration_ranges == {0: (1, 6), 1: (3, 9)}
    assert project.as_of(4, [0, 0]).duration_ranges == {0: (2, 2), 1: (4, 9)}
    assert gans.combine([project, project]).duration_ranges[2] == (1, 4)
    for ranges in ({0: (3, 4)}, {0: (1, 1)}, {2: (1, 4)}, {0: 3}, [(1, 4)]):
        with pytest.raises(gans.InputError):
            project.replace(duration_ranges=ranges)
