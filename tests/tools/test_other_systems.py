"""What differs on Windows, shown on any system; and a Dask worker that dies."""

import errno
import io
import signal
import sys
import threading
from concurrent.futures import Executor, Future
from pathlib import Path

import pytest

import gans_core as gans
from gans_core.benchmark import collector, executors
from gans_core.cli import commands, main


class Waiting(Executor):
    def submit(self, *_):
        return Future()


def test_bench_never_waits_without_a_timeout(plan, monkeypatch):
    timeouts, wait = [], collector.wait
    monkeypatch.setattr(collector, "wait", lambda *words: timeouts.append(words[1]) or wait(*words))
    threading.Timer(0.3, signal.raise_signal, [signal.SIGINT]).start()

    with pytest.raises(KeyboardInterrupt):
        gans.bench(plan, seeds=2 * executors.MOST_PENDING, executor=Waiting())

    assert timeouts
    assert None not in timeouts


def test_an_output_that_is_open_elsewhere_is_refused_before_the_search(
    plan, gans_command, monkeypatch
):
    (output := plan.with_name("out.xlsx")).write_bytes(b"theirs")
    plain_open = Path.open

    def locked(path, mode="r", *words, **more):
        if path == output and "+" in mode:
            raise PermissionError(errno.EACCES, "Permission denied")
        return plain_open(path, mode, *words, **more)

    monkeypatch.setattr(Path, "open", locked)
    status, out, err = gans_command("solve", plan, "--output", output)

    assert (status, out, "close it" in err) == (2, "", True)
    assert output.read_bytes() == b"theirs"


@pytest.mark.skipif(sys.platform != "win32", reason="only Windows locks open files")
def test_a_file_that_is_really_open_is_kept(plan):
    (output := plan.with_name("out.json")).write_bytes(b"theirs")

    with output.open("rb"), pytest.raises(gans.InputError, match="close it"):
        gans.write(gans.read(plan), output)

    assert output.read_bytes() == b"theirs"


def test_bench_expands_wildcards(tmp_path):
    (folder := tmp_path / "set [1]").mkdir()
    for name in ("a10.sm", "a2.sm", "b.json"):
        gans.write(gans.generate(5), folder / name)

    report = gans.bench(folder / "*.sm", schedules=5, jobs=1)

    assert [row.instance for row in report.rows] == ["a2", "a10"]


def test_redirected_output_keeps_names(tmp_path, monkeypatch):
    (tmp_path / "a.csv").write_text("name,duration\nŁódź,1\nbb,1\n", encoding="utf-8")
    monkeypatch.delenv("PYTHONIOENCODING", raising=False)
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(io.BytesIO(), "cp1252"))

    main(["solve", str(tmp_path / "a.csv")])

    first, second = sys.stdout.buffer.getvalue().decode().splitlines()[-2:]
    assert (first[:4], len(first)) == ("Łódź", len(second))


def test_a_closed_pipe_as_windows_reports_it(plan, gans_command, monkeypatch):
    def closed(*_):
        raise OSError(errno.EINVAL, "Invalid argument")

    monkeypatch.setattr(commands, "as_text", closed)
    status, _, err = gans_command("solve", plan)

    assert (status, "Invalid" in err) == (141, False)
