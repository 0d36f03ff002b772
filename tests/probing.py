"""Compiles `probe.pyx` against the kernels' declarations in `src/`, once for each version."""

import hashlib
import importlib.util
import shutil
import subprocess
import sys
import sysconfig
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest

TESTS = Path(__file__).parent
SOURCE = TESTS.parent / "src"
BUILD = """
import sys
from Cython.Build import cythonize
from setuptools import Extension, setup
source = sys.argv.pop()
module = Extension("probe", ["probe.pyx"], include_dirs=[source + "/_gans_kernels"])
setup(ext_modules=cythonize(module, include_path=[source], language_level=3))
"""


@cache
def probe():
    if not SOURCE.is_dir():
        pytest.skip("the probe is compiled against the source, which is not beside the tests")
    pytest.importorskip("Cython")
    inputs = b"".join(
        path.read_bytes() for path in [TESTS / "probe.pyx", *sorted(SOURCE.rglob("*.pxd"))]
    )
    folder = TESTS.parent / "build" / f"probe-{hashlib.sha256(inputs).hexdigest()[:16]}"
    library = folder / f"probe{sysconfig.get_config_var('EXT_SUFFIX')}"
    if not library.exists():
        folder.mkdir(parents=True, exist_ok=True)
        with TemporaryDirectory(dir=folder) as work:  # other test processes may be building too
            shutil.copy(TESTS / "probe.pyx", work)
            command = [
                sys.executable,
                "-c",
                BUILD,
                "-q",
                "build_ext",
                "--inplace",
                SOURCE.resolve(),
            ]
            subprocess.run(command, cwd=work, check=True)
            Path(work, library.name).replace(library)
    spec = importlib.util.spec_from_file_location("probe", library)
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module
