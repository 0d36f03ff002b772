"""The formats of the benchmark sets."""

import pytest

import gans_core as gans
from gans_core import Mode
from gans_core.formats import parse

DZN = "n_res=1; rc=[1]; n_tasks=4; d=[1, 1, 1, 1]; rr={rr}; suc=[{first}, {{}}, {{}}, {{}}];"


RR = "array2d(1..1, 1..4, [1, 1, 1, 1])"


def test_sm_gets_a_source_and_a_sink_once(tmp_path):
    project = gans.generate(5).replace(names=range(1, 6))
    gans.write(project, tmp_path / "p.sm")
    unmarked = (tmp_path / "p.sm").read_bytes().replace(b"which added", b"")

    as_others_read_it = parse(unmarked, "p.sm")
    gans.write(as_others_read_it, tmp_path / "again.sm")

    assert gans.read(tmp_path / "p.sm") == project
    assert as_others_read_it.durations.tolist() == [0, *project.durations, 0]
    assert {after for _, after in as_others_read_it.precedences} == set(range(1, 7))
    assert {before for before, _ in as_others_read_it.precedences} == set(range(6))
    assert gans.read(tmp_path / "again.sm") == as_others_read_it


def test_rcp_gets_them_on_request(gans_command, tmp_path):
    _, _, note = gans_command("generate", tmp_path / "a.rcp", "--activities", 5)
    _, _, silence = gans_command("convert", tmp_path / "a.rcp", tmp_path / "b.rcp", "--dummies")

    assert ("--dummies" in note, silence) == (True, "")
    assert [len(gans.read(tmp_path / name).names) for name in ("a.rcp", "b.rcp")] == [5, 7]


@pytest.mark.parametrize("first", ["2..4", "{2} union 3 .. 4", "{2, 3} union {4} union 9..8"])
def test_minizinc_sets(first):
    project = parse(DZN.format(rr=RR, first=first).encode(), "p.dzn")

    assert project.precedences == ((0, 1), (0, 2), (0, 3))


@pytest.mark.parametrize(
    ("rr", "first", "complaint"),
    [
        (RR.replace("1..1, 1..4", "0..0, 0..3"), "{}", "index sets of rr must be 1..1, 1..4"),
        (RR.replace("1..1, 1..4", "1..4, 1..1"), "{}", "index sets of rr"),
        (RR, "2..4 diff {3}", "uses 'diff'"),
    ],
)
def test_minizinc_refusals(rr, first, complaint):
    with pytest.raises(gans.InputError, match=complaint):
        parse(DZN.format(rr=rr, first=first).encode(), "p.dzn")


def chain(budget):
    modes = [[Mode(2, costs=[4]), Mode(5, costs=[1])]] * 2
    return gans.Project(modes=modes, budgets=[budget], precedences=[(0, 1)])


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
