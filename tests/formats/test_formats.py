"""Round trips, damaged files, and files of other problems."""

import contextlib
import os
from random import Random

import projects
import pytest

import gans_core as gans
from gans_core.formats import parse

AWKWARD_NAMES = [
    *("=1+1", "+a", "-", "@b", "'", "'=x", "'tis", " pad ", "a;b", "a,b", 'say "x"', "two\nlines"),
    *("cr\rx", "capacity", "3", "t1", "3FS+2", "a SS", "a", "a", "naïve", "工事", "\tx", "notes"),
    *("duration", "1.0", "x|y", "sep=;"),
]
DZN = """% two resources
n_res = 2; rc = [ 4, 6 ];
n_tasks = 3;
d = [ 2, 5, 3 ];
rr = [| 1, 0, 2  /* the first */
      | 3, 1, 0 |];
suc = [ 2..3, { 3 }, { } ];
"""


def saved(project, path):
    gans.write(project, path)
    return path.read_bytes()


def numbered(seed):
    spec = projects.plain(seed)
    return gans.Project(**spec, names=range(1, len(spec["durations"]) + 1))


def named(seed):
    spec, random = projects.mixed(seed), Random(seed)
    if seed % 3 == 0:
        return gans.Project(**spec)
    return gans.Project(
        **spec,
        names=random.sample(AWKWARD_NAMES, len(spec["durations"])),
        resource_names=random.sample(sorted(set(AWKWARD_NAMES)), len(spec["capacities"])),
    )


def sample(suffix, tmp_path):
    if suffix == ".dzn":
        return DZN.encode()
    spec = projects.rich(2, 12) if suffix in (".json", ".csv") else projects.plain(1, 12, 2)
    return saved(gans.Project(**spec), tmp_path / f"sample{suffix}")


@pytest.mark.parametrize(
    ("suffix", "make"), [(".sm", numbered), (".rcp", numbered), (".json", named), (".csv", named)]
)
def test_round_trip_with_and_without_the_suffix(suffix, make, tmp_path):
    for seed, project in enumerate([gans.Project([]), *map(make, range(120))]):
        content = saved(project, tmp_path / f"p{suffix}")

        assert gans.read(tmp_path / f"p{suffix}") == project, seed
        assert parse(content, "p.txt") == project, seed
        assert parse(content, "misnamed.dzn") == project, seed


def test_minizinc():
    assert parse(DZN.encode(), "data") == gans.Project(
        [2, 5, 3], [[1, 3], [0, 1], [2, 0]], [4, 6], [(0, 1), (0, 2), (1, 2)], names=[1, 2, 3]
    )


@pytest.mark.parametrize("suffix", [".sm", ".rcp", ".dzn", ".json", ".csv"])
def test_a_mutated_file_gives_a_project_or_an_input_error(suffix, tmp_path):
    original, random, read = sample(suffix, tmp_path), Random(0), 0
    scraps = [
        b"",
        b"0",
        b"-",
        b"9" * 25,
        b"\n",
        b"\0",
        b"\xff",
        b'"',
        b",",
        b".5",
        b"[",
        b" ",
        b"7",
    ]
    for _ in range(1500):
        content = bytearray(original)
        for _ in range(random.randint(1, 3)):
            at, source = random.randrange(len(content)), random.randrange(len(content))
            scrap = random.choice([*scraps, content[source : source + 12]])
            content[at : at + random.choice([0, 1, 1, 9])] = scrap
        with contextlib.suppress(gans.InputError):
            project = parse(bytes(content), f"mutant{suffix}")
            assert gans.violations(project, gans.solve(project, schedules=3).starts) == []
            read += 1
    assert 0 < read < 1500


@pytest.mark.parametrize("suffix", [".sm", ".rcp", ".dzn", ".json"])
def test_a_cut_off_file_is_never_another_project(suffix, tmp_path):
    content = sample(suffix, tmp_path)
    whole = parse(content, suffix)
    for length in range(len(content)):
        with contextlib.suppress(gans.InputError):
            assert parse(content[:length], f"cut{suffix}") == whole, length
    with pytest.raises(gans.InputError, match="cut off"):
        parse(content[: len(content) * 2 // 3], f"cut{suffix}")


@pytest.mark.parametrize(
    ("content", "complaint"),
    [
        ("999999999999 4\n", "too many activities"),
        ("2 99999\n", "too many resources"),
        ("1 0\n\n3 999999999 1\n", "too many arcs"),
        ("2 1\n5\n1 1 1 3\n1 1 0\n", "line 3: activity 1 has the successor '3'"),
        ("2 1\n5\n1 1 0\n1.5 1 0\n", "line 4: activity 2 must be whole"),
        ("1 1\n5\n1 1 0\n7\n", "line 4: '7' follows the last"),
        ("1 1\n5\n1 1 0\n0.25 0.0 0.0\n", "alternative subgraphs"),
        ("1 1 0 0\n0 1 1 1 [0]\n", "cut off"),
        ("2\n1\n5\n3 0\n1\n0 0 1 1:2\n", "cut off in activity 1:2"),
        ("12 0\n" + "1 0\n" * 11 + "1 1 1", "may be cut off"),
        (DZN + "dcons = [1];", "'dcons' is no part"),
        (DZN.replace("n_tasks = 3", "n_tasks = 3000000"), "too many activities"),
        ('{"durations": [1], "version": 5}', "version 5"),
        ('{"durations": [1], "version": "1"}', "version must be a number"),
        ('{"durations": [1], "precedence": []}', "did you mean 'precedences'"),
        ('{"durations": [1], "durations": [2]}', "given twice"),
        ('{"durations": ' + "[" * 100_000, "nested too deeply"),
        ('{"starts": [1]}', "a schedule, not a project"),
        ("PK\x03\x04", "zip archive"),
        (" \n", "empty"),
        ("Dear colleague", "no project in any of the formats"),
    ],
    ids=lambda value: value[:24],
)
def test_a_refusal_names_the_file_and_the_cause(content, complaint):
    with pytest.raises(gans.InputError, match=f"^input: .*{complaint}"):
        parse(content.encode(), "input")


@pytest.mark.parametrize(
    ("old", "new", "complaint"),
    [
        (b":  0   N", b":  2   N", "job 1 needs a duration and"),
        (b":  0   D", b":  1   D", "doubly constrained"),
        (b"   2        1", b"   2        3", "job 2 should come here"),
        (b"sink ):  14", b"sink ):  999999999", "too many activities"),
    ],
)
def test_psplib_relatives(old, new, complaint, tmp_path):
    with pytest.raises(gans.InputError, match=complaint):
        parse(sample(".sm", tmp_path).replace(old, new), "p.sm")


def test_json_without_a_version_is_version_1():
    assert parse(b'{"durations": [4], "fixed": {"0": 2}}', "p") == gans.Project([4], fixed={0: 2})


def test_a_file_past_the_limit_is_not_read(tmp_path):
    with (tmp_path / "huge.rcp").open("wb") as file:
        file.truncate(256 * 2**20 + 1)

    with pytest.raises(gans.InputError, match="256 MB"):
        gans.read(tmp_path / "huge.rcp")


@pytest.mark.parametrize("suffix", [".sm", ".rcp"])
@pytest.mark.parametrize(
    "more",
    [
        {"capacities": [[(0, 1), (2, 2)]]},
        {"precedences": [(0, 1, 1)]},
        {"precedences": [(0, 1, 0, "SS")]},
        {"releases": [0, 1]},
        {"fixed": {0: 0}},
    ],
)
def test_a_format_refuses_what_it_cannot_hold(suffix, more, tmp_path):
    project = gans.Project([1, 1], [[1], [1]], [1]).replace(**more)

    with pytest.raises(gans.InputError, match="cannot hold"):
        gans.write(project, tmp_path / f"p{suffix}")

    assert not list(tmp_path.iterdir())


def test_a_failed_write_leaves_the_old_file(tmp_path, monkeypatch):
    old = saved(numbered(1), tmp_path / "p.json")

    def full_disk(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(gans.InputError, match="No space left"):
        gans.write(numbered(2), tmp_path / "p.json")

    assert [file.read_bytes() for file in tmp_path.iterdir()] == [old]
