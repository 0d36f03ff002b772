"""The kernels' reading of the CPU, against the operating system's. A wheel once missed AVX2."""

import ctypes
import platform
import subprocess
import sys
from pathlib import Path

import projects

import gans_core as gans
from _gans_kernels.network.network import cpu_paths

PF_AVX2_INSTRUCTIONS_AVAILABLE = 40


def system_reports_avx2():
    if platform.machine().lower() not in ("x86_64", "amd64"):
        return False
    if sys.platform == "win32":
        return bool(
            ctypes.windll.kernel32.IsProcessorFeaturePresent(PF_AVX2_INSTRUCTIONS_AVAILABLE)
        )
    if sys.platform == "darwin":
        command = ["sysctl", "-n", "machdep.cpu.leaf7_features"]
        features = subprocess.run(command, capture_output=True, text=True).stdout
    else:
        features = Path("/proc/cpuinfo").read_text()
    return {"avx2", "bmi1", "bmi2"} <= set(features.lower().split())


def test_a_solve_takes_the_avx2_path_just_where_the_system_reports_it(monkeypatch):
    monkeypatch.delenv("GANS_CPU_PATH", raising=False)
    expected = "avx2" if system_reports_avx2() else "portable"

    assert cpu_paths()[0] == gans.solve(projects.hard(30), schedules=10).cpu_path == expected
