"""The examples in the manual, and in examples/."""

import re
import runpy
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import gans_core as gans
from gans_core.formats import parse

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL)


def commands(page):
    lines = "".join(blocks(page, "sh")).replace(" && ", "\n").splitlines()
    return [shlex.split(line)[1:] for line in lines if line.startswith("gans ")]


@pytest.fixture
def scratch(tmp_path, monkeypatch, pyplot):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)


@pytest.mark.usefixtures("scratch")
@pytest.mark.parametrize("page", [p for p in PAGES if blocks(p, "python")], ids=lambda p: p.name)
def test_python_examples(page):
    """The examples carry their own assertions."""
    source = "".join(blocks(page, "python"))

    exec(compile(source, page.name, "exec"), {})

    assert "assert " in source


@pytest.mark.usefixtures("scratch")
@pytest.mark.parametrize("page", [p for p in PAGES if commands(p)], ids=lambda p: p.name)
def test_commands(page, gans_command):
    for words in commands(page):
        assert gans_command(*words)[0] == 0, words


def test_the_table_and_the_json_are_one_project():
    (table,), (json,) = (blocks(ROOT / "docs/formats.md", kind) for kind in ("csv", "json"))

    assert parse(table.encode(), "table") == parse(json.encode(), "json")


def test_a_heuristic_of_ones_own(tmp_path):
    script = ROOT / "examples/own_heuristic.py"

    printed = subprocess.check_output([sys.executable, script], cwd=tmp_path, text=True)

    first, best, solved = map(int, re.findall(r"\d+", printed))
    assert first > best >= solved


def test_a_random_key_ga_improves(tmp_path):
    pytest.importorskip("pymoo")
    script = ROOT / "examples/random_keys.py"

    printed = subprocess.check_output([sys.executable, script], cwd=tmp_path, text=True)

    first, last = map(int, re.findall(r"\d+", printed.splitlines()[-1]))
    assert first > last


def test_the_environment_passes_gymnasiums_checker(monkeypatch, capsys):
    checker = pytest.importorskip("gymnasium.utils.env_checker")
    monkeypatch.setattr(sys, "argv", ["environment.py"])

    example = runpy.run_path(str(ROOT / "examples/environment.py"), run_name="__main__")

    checker.check_env(example["env"], skip_render_check=True)
    assert f"earns {example['total']}" in capsys.readouterr().out


def test_an_evolved_rule_beats_lft_on_unseen_projects():
    example = runpy.run_path(str(ROOT / "examples/evolved_rule.py"))

    score, unseen = example["mean_makespans"], example["unseen"]
    assert score(example["rule"], unseen) < score(example["lft"], unseen)


def test_the_readmes_table_gives_the_result_beside_it():
    lines = blocks(ROOT / "README.md", "text")[0].splitlines()
    table, (headline, _, *rows) = "\n".join(line[:41] for line in lines), [n[41:] for n in lines]
    project = parse(table.encode(), "plan.csv").replace(dates=gans.Dates("2027-01-04"))

    printed = str(gans.solve(project)).splitlines()

    assert headline in printed[0]
    assert [row.split() for row in printed[3:]] == [row.split() for row in rows]


def test_the_risk_simulation_gives_a_spread(tmp_path):
    script = ROOT / "examples/risk.py"

    printed = subprocess.check_output([sys.executable, script], cwd=tmp_path, text=True)

    planned, *finishes = (float(line.split()[-1]) for line in printed.splitlines())
    assert finishes == sorted(finishes)
    assert planned <= finishes[1] < finishes[-1]
