"""Builds the kernels in src/. Everything else is declared in pyproject.toml.

GANS_SANITIZE=1 builds with bounds checks and the address and undefined-behaviour sanitizers.
"""

import os
import shlex
import subprocess
import sysconfig
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from Cython.Build import cythonize
from setuptools import Extension, find_packages, setup

KERNELS = Path("src/_gans_kernels")
SANITIZE = os.environ.get("GANS_SANITIZE") == "1"
BUILD = "build/sanitized" if SANITIZE else "build/release"
# One wheel serves Python 3.11 and later. Free-threaded builds have no stable ABI to use.
STABLE_ABI = not sysconfig.get_config_var("Py_GIL_DISABLED")

DIRECTIVES = {
    "language_level": 3,
    "boundscheck": SANITIZE,
    "initializedcheck": SANITIZE,
    "wraparound": False,
    "cdivision": True,
    "auto_pickle": False,
}


class Target(NamedTuple):
    """What is built for: this machine, unless .ci/build-wheels says otherwise."""

    platform: str = sysconfig.get_platform()
    compiler: str = os.environ.get("CC") or sysconfig.get_config_var("CC") or "cl"

    @property
    def is_msvc(self) -> bool:
        return self.platform.startswith("win") and "gcc" not in self.compiler


def avx2_flags(target: Target) -> list[str]:
    flags = ["/arch:AVX2"] if target.is_msvc else ["-mavx2", "-mbmi", "-mbmi2"]
    if target.platform.startswith("macosx") and "zig" not in target.compiler:
        return [
            word for flag in flags for word in ("-Xarch_x86_64", flag)
        ]  # ARCHFLAGS may ask for both
    return flags if target.platform.endswith(("x86_64", "amd64")) else []


@cache
def jump_padding(target: Target) -> list[str]:
    """Skylake-family CPUs run loops slowly if a jump crosses 32 bytes; GNU as can pad them."""
    flag = "-Wa,-mbranches-within-32B-boundaries"
    if target.is_msvc or target.platform not in ("linux-x86_64", "win-amd64"):
        return []
    compiler = shlex.split(target.compiler)
    with TemporaryDirectory() as folder:
        command = [*compiler, flag, "-c", "-x", "c", os.devnull, "-o", f"{folder}/probe.o"]
        try:
            return [flag] if subprocess.run(command, capture_output=True).returncode == 0 else []
        except OSError:
            return []


def extension(source: Path, target: Target) -> Extension:
    # Fused multiply-adds round differently, and would make results depend on the CPU.
    flags = (
        ["/O2", "/fp:precise"]
        if target.is_msvc
        else ["-O3", "-g0", "-fno-wrapv", "-ffp-contract=off"]
    )
    flags += jump_padding(target)
    sanitizers = ["-fsanitize=address,undefined", "-fno-sanitize-recover=all"] * SANITIZE
    if SANITIZE:
        flags += ["-O1", "-g", *sanitizers]
    if source.stem in ("path_avx2", "path_portable") and not target.is_msvc:
        flags.append("-fno-tree-vectorize")  # their loops over arcs are too short to gain
        # interleaved.pxi gains only if its lanes are spelt out, which compilers think too large.
        flags.append("-DCYTHON_INLINE=inline __attribute__((always_inline))")
    if source.stem == "lists" and not target.is_msvc:
        flags.append("-fno-tree-slp-vectorize")  # a handful of loads is slower as a gather
    if target.platform == "win-amd64" and not target.is_msvc:
        # Windows aligns the stack to 16 bytes, and GCC spills wider vectors as if it did more.
        flags += ["-DMS_WIN64", "-Wa,-muse-unaligned-vector-move"]
    if source.stem.endswith("_avx2"):
        flags += avx2_flags(target)
    return Extension(
        ".".join(source.relative_to(KERNELS.parent).with_suffix("").parts),
        [source.as_posix()],
        include_dirs=[KERNELS.as_posix()],
        depends=[header.as_posix() for header in KERNELS.rglob("*.h")],
        define_macros=[("Py_LIMITED_API", "0x030B0000")] * STABLE_ABI,
        py_limited_api=STABLE_ABI,
        extra_compile_args=flags,
        extra_link_args=sanitizers,
    )


def extensions(target: Target) -> list[Extension]:
    """With their C sources, which are the same for every target."""
    modules = [extension(source, target) for source in sorted(KERNELS.rglob("*.pyx"))]
    return cythonize(
        modules,
        nthreads=0 if os.name == "nt" else os.cpu_count() or 0,
        build_dir=f"{BUILD}/c",
        include_path=["src"],
        compiler_directives=DIRECTIVES,
    )


if __name__ == "__main__":
    setup(
        packages=[*find_packages(include=["gans_core*"]), *find_packages("src")],
        ext_modules=extensions(Target()),
        options={
            "build": {"build_base": BUILD},
            "build_ext": {"parallel": os.cpu_count()},
            "bdist_wheel": {"py_limited_api": "cp311"} if STABLE_ABI else {},
        },
    )
