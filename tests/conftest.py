import os
import signal
from pathlib import Path

import pytest

from _gans_kernels.network.network import cpu_paths
from gans_core import Params
from gans_core.cli import main

ROOT = Path(__file__).parent.parent
os.environ.setdefault("MPLBACKEND", "Agg")


@pytest.fixture(autouse=True, scope="session")
def ctrl_c_is_heard():
    """A shell starts background jobs with Ctrl-C ignored, and its tests would never end."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


@pytest.fixture(params=["avx2", "portable", "breakpoints"])
def cpu_path(request, monkeypatch):
    if request.param not in cpu_paths():
        pytest.skip(f"this CPU has no {request.param} path")
    monkeypatch.setenv("GANS_CPU_PATH", request.param)
    return request.param


@pytest.fixture(params=[Params(), Params.paper()], ids=["default", "paper"])
def params(request):
    return request.param


@pytest.fixture
def data():
    folder = Path(os.environ.get("GANS_DATA", ROOT.parent / "shared" / "data"))
    if not folder.is_dir():
        pytest.skip("the public instances are not here; point GANS_DATA at them")
    return folder


@pytest.fixture
def gans_command(capsys):
    """Runs the command line in this process; gives its status, output and errors."""

    def run(*words):
        try:
            status = main([str(word) for word in words])
        except SystemExit as exit_:
            status = exit_.code
        return status, *capsys.readouterr()

    return run


@pytest.fixture
def pyplot():
    module = pytest.importorskip("matplotlib.pyplot")
    yield module
    module.close("all")


@pytest.fixture
def plan(tmp_path):
    (tmp_path / "plan.csv").write_text("id,name,duration,preds,notes\n7,dig,3,,wet\n4,pour,2,7,\n")
    return tmp_path / "plan.csv"
