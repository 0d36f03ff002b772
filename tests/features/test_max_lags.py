"""Maximal lags."""

import json
import pickle

import numpy as np
import projects
import pytest
import reference
import tables

import gans_core as gans
from gans_core.formats import parse

POUR = gans.Project(
    [2, 3, 2], [[1]] * 3, [1], [(0, 2)], names=["A", "B", "C"], fixed={1: 2}, max_lags=[(0, 2, 0)]
)


def scaled(factor):
    """Times multiplied, and perhaps 1 added."""
    return lambda time, more=0: time * factor + more * (factor > 1)


@pytest.mark.parametrize("at", [scaled(1), scaled(10**9)])
class TestWithAnyTimes:
    def test_two_that_cannot_part_go_after_a_pin(self, at):
        project = POUR.replace(durations=[at(2), at(3, 1), at(2)], fixed={1: at(2)})

        result = gans.solve(project)

        assert (result.makespan, result.optimal) == (at(9, 1), True)
        assert result.conflicts < 50

    @pytest.mark.parametrize("most", [(1, 0), (2, -1)])
    def test_two_that_must_overlap_and_cannot(self, at, most):
        lag = min(at(*most), at(2) - 1)
        lags = [(0, 1, lag, "SS"), (1, 0, lag, "SS")]
        project = gans.Project([at(2, 1), at(2), at(500)], [[1], [1], [0]], [1], max_lags=lags)

        with pytest.raises(
            gans.NoSchedule, match="cannot all hold:\n'1' starts at most"
        ) as failure:
            gans.solve(project, conflicts=50)

        assert failure.value.proved

    def test_three_of_which_no_two_overlap(self, at):
        result = gans.solve(gans.Project([at(2, 1), at(2), at(2)], [[2]] * 3, [3]), conflicts=50)

        assert (result.makespan, result.optimal) == (at(6, 1), True)

    def test_deadlines_that_clash_are_named_and_no_others(self, at):
        durations, dues = [at(2, 1), at(2), at(2), 1, 1], [at(5)] * 3 + [at(40)] * 2
        project = gans.Project(durations, [[1]] * 5, [1], deadlines=dict(enumerate(dues)))

        with pytest.raises(gans.NoSchedule) as failure:
            gans.solve(project)

        named = str(failure.value).partition("these cannot all hold:\n")[2].splitlines()
        assert failure.value.proved
        assert named == [f"'{j}' is due by {at(5)}" for j in range(3)]


def test_a_clash_may_mix_pins_lags_and_deadlines():
    with pytest.raises(gans.NoSchedule) as failure:
        gans.solve(POUR.replace(deadlines={2: 8, 1: 30}))

    assert str(failure.value).splitlines()[-3:] == [
        "'C' is due by 8",
        "'B' is fixed at 2",
        "'C' starts at most 0 after 'A' finishes",
    ]


@pytest.mark.parametrize(
    ("lags", "message"),
    [
        (
            [(0, 1, 2)],
            "'1' starts at least 3 after '0' finishes; '1' starts at most 2 after '0' fin",
        ),
        ([(1, 1, 2)], "ties '1' to itself"),
        ([(0, 2, 2)], r"second activity of max_lags\[0\]"),
        ([(0, 1, 9, "XX")], r"kind of max_lags\[0\]"),
    ],
)
def test_refusals(lags, message):
    with pytest.raises(gans.InputError, match=message):
        gans.Project([1, 1], precedences=[(0, 1, 3)], max_lags=lags)


@pytest.mark.parametrize(
    "call",
    [
        lambda: gans.decode(POUR, [0, 1, 2]),
        lambda: gans.justify(POUR, [5, 2, 7]),
        lambda: gans.solve(POUR, params=gans.Params.paper()),
        lambda: gans.solve(
            POUR.replace(
                durations=[2**40 - j for j in (1, 2, 3)],
                fixed={},
                releases=[2**40 - 1] * 3,
                precedences=[(0, 1, 2**40 - 1)],
            )
        ),
    ],
)
def test_what_cannot_keep_them_says_so(call):
    with pytest.raises(gans.InputError, match="maximal lags"):
        call()


def test_they_lengthen_the_critical_path_and_are_checked():
    project = gans.Project(
        [1, 1, 5], precedences=[(0, 2)], releases=[0, 6, 0], max_lags=[(0, 1, 2)]
    )

    assert project.critical_path == 9
    assert gans.violations(project, [0, 6, 1]) == [
        "a maximal lag is passed by 3: '1' starts at most 2 after '0' finishes"
    ]


@pytest.mark.parametrize("seed", range(60))
def test_results_are_left_justified_with_feasible_slack_and_any_past_is_accepted(seed):
    spec = projects.with_max_lags(projects.everything(seed, 9), seed, 2)
    try:
        result = gans.solve(project := projects.project_of(spec), schedules=100)
    except gans.InputError:
        return
    plain, starts, slack = reference.in_modes(spec, result.modes), result.starts, gans.slack(result)

    assert reference.is_feasible(plain, starts + slack)
    assert (slack.min(), reference.makespan(plain, starts + slack)) >= (0, result.makespan)
    if project.max_lags and result.operators.get("exact", (0,) * 4)[3]:
        assert not any(reference.is_feasible(plain, starts - step) for step in np.eye(9, dtype=int))
    later = gans.solve(project.as_of(now := result.makespan // 2, result), hint=result)
    assert (later.starts == starts)[starts < now].all()
    assert len(project.as_of(now, starts + 1, result.modes).fixed) >= (starts + 1 < now).sum()


def test_activities_that_cannot_part_slip_together():
    project = gans.Project([2, 2, 9], precedences=[(0, 1)], max_lags=[(0, 1, 0)], deadlines={0: 5})

    assert gans.slack(gans.solve(project)).tolist() == [3, 3, 0]


def test_a_lag_that_the_past_has_outrun_is_dropped(caplog):
    later = POUR.replace(fixed={}).as_of(4, [0, 9, 9])

    assert later.max_lags == ()
    assert "dropped the maximal lags that have been passed: 'A' to 'C'" in caplog.text


@pytest.mark.parametrize(
    ("cell", "least", "most"),
    [
        ("dig FS+1..3", [(0, 1, 1, "FS")], (0, 1, 3, "FS")),
        ("dig FS..3", [(0, 1)], (0, 1, 3, "FS")),
        ("1SS-2..-1", [(0, 1, -2, "SS")], (0, 1, -1, "SS")),
        ("1FF + 1d .. 2 weeks", [(0, 1, 1, "FF")], (0, 1, 10, "FF")),
        ("1FS+8..16 hrs", [(0, 1, 1, "FS")], (0, 1, 2, "FS")),
        ("dig SS<=3", [], (0, 1, 3, "SS")),
    ],
)
def test_in_a_table(cell, least, most):
    project = tables.read(f"id,name,duration (days),predecessors / 1,dig,2, / 2,pour,1,{cell}")

    assert (project.precedences, project.max_lags) == (tuple(least), (most,))


@pytest.mark.parametrize("suffix", [".json", ".csv", ".xlsx", ".sch"])
def test_through_files(suffix, tmp_path, gans_command, pyplot):
    project = POUR.replace(max_lags=[(0, 2, 0), (2, 1, -1, "SF")], fixed={})
    gans.write(project, path := tmp_path / f"plan{suffix}")
    saved = tmp_path / "schedule.csv"

    assert gans_command("solve", path, "--output", saved, "--plot", tmp_path / "p.png")[0] == 0
    assert gans_command("check", path, saved)[1] == "feasible: makespan 7\n"
    assert gans.bench(path, jobs=1).rows[0].makespan == 7
    assert suffix == ".sch" or gans.read(path) == project == pickle.loads(pickle.dumps(project))
    assert suffix != ".json" or json.loads(path.read_text())["version"] == 3


def test_a_cut_off_sch_file_is_refused(tmp_path):
    gans.write(POUR.replace(fixed={}), path := tmp_path / "plan.sch")
    whole = path.read_bytes()

    for length in range(len(whole)):
        with pytest.raises(gans.InputError):
            parse(whole[:length], "plan.sch")
