"""An earlier commit, built in a venv of its own, to take turns with the present code."""

import json
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

from common import ROOT

SERVE = f"""
import json, sys
sys.path.append({str(ROOT / "bench")!r})
import workloads
for line in sys.stdin:
    name, arguments = json.loads(line)
    print(json.dumps(getattr(workloads, name)(*arguments)), flush=True)
"""


class Release:
    def __init__(self, commit: str) -> None:
        """The build is kept in the temporary folder, for the next script."""
        folder = Path(tempfile.gettempdir(), f"gans-core-{commit}")
        python = folder / "bin/python"
        if not (folder / "bin/gans").exists():
            subprocess.run([sys.executable, "-m", "venv", "--clear", folder], check=True)
            install = [python, "-m", "pip", "install", "-q", f"git+{ROOT.as_uri()}@{commit}"]
            subprocess.run(install, check=True)
        pipes: dict[str, Any] = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
        self._process = subprocess.Popen([python, "-I", "-c", SERVE], **pipes)

    def call(self, function: Callable[..., Any], *arguments: Any) -> Any:
        """One of `workloads`."""
        print(json.dumps([function.__name__, arguments]), file=self._process.stdin, flush=True)
        return json.loads(self._process.stdout.readline())
