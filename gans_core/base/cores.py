"""How many cores this process may use."""

import os
from contextlib import suppress
from math import ceil
from pathlib import Path


def usable_cores() -> int:
    """Those that it is confined to, and no more than a container's quota pays for."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    with suppress(OSError, ValueError):
        quota, period = map(int, Path("/sys/fs/cgroup/cpu.max").read_text().split())
        cores = min(cores or 1, ceil(quota / period))
    return cores or 1
