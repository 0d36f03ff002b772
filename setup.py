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

from Cython.Build import cythonize
from setuptools import Extension, find_packages, setup

KERNELS = Path("src/_gans_kernels")
SANITIZE = os.environ.get("GANS_SANITIZE") == "1"
PLATFORM = sysconfig.get_platform()
MSVC = PLATFORM.startswith("win")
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


def avx2_flags() -> list[str]:
    if MSVC:
        return ["/arch:AVX2"] if PLATFORM == "win-amd64" else []
    flags = ["-mavx2", "-mbmi", "-mbmi2"]
    if PLATFORM.startswith("macosx"):
        return [word for flag in flags for word in ("-Xarch_x86_64", flag)]
    return flags if PLATFORM.endswith("x86_64") else []


@cache
def jump_padding() -> list[str]:
    """Skylake-family CPUs run loops slowly if a jump crosses 32 bytes; GNU as can pad them."""
    flag = "-Wa,-mbranches-within-32B-boundaries"
    if PLATFORM != "linux-x86_64":
        return []
    compiler = shlex.split(os.environ.get("CC") or sysconfig.get_config_var("CC"))
    with TemporaryDirectory() as folder:
        command = [*compiler, flag, "-c", "-x", "c", os.devnull, "-o", f"{folder}/probe.o"]
        try:
            return [flag] if subprocess.run(command, capture_output=True).returncode == 0 else []
        except OSError:
            return []


def extension(source: Path) -> Extension:
    # Fused multiply-adds round differently, and would make results depend on the CPU.
    flags = ["/O2", "/fp:precise"] if MSVC else ["-O3", "-g0", "-fno-wrapv", "-ffp-contract=off"]
    flags += jump_padding()
    sanitizers = ["-fsanitize=address,undefined", "-fno-sanitize-recover=all"] * SANITIZE
    if SANITIZE:
        flags += ["-O1", "-g", *sanitizers]
    if source.stem in ("path_avx2", "path_portable") and not MSVC:
        flags.append("-fno-tree-vectorize")  # their loops over arcs are too short to gain
        # abreast.pxi gains only if its lanes are spelt out, which compilers think too large.
        flags.append("-DCYTHON_INLINE=inline __attribute__((always_inline))")
    if source.stem == "lists" and not MSVC:
        flags.append("-fno-tree-slp-vectorize")  # a handful of loads is slower as a gather
    if source.stem.endswith("_avx2"):
        flags += avx2_flags()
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


if __name__ == "__main__":
    build = "build/sanitized" if SANITIZE else "build/release"
    setup(
        packages=[*find_packages(include=["gans_core*"]), *find_packages("src")],
        ext_modules=cythonize(
            [extension(source) for source in sorted(KERNELS.rglob("*.pyx"))],
            nthreads=0 if MSVC else os.cpu_count() or 0,
            build_dir=f"{build}/c",
            include_path=["src"],
            compiler_directives=DIRECTIVES,
        ),
        options={
            "build": {"build_base": build},
            "build_ext": {"parallel": os.cpu_count()},
            "bdist_wheel": {"py_limited_api": "cp311"} if STABLE_ABI else {},
        },
    )
