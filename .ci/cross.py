"""Compiles the sdist for each platform, with the modules and flags of its own setup.py."""

import os
import runpy
import shlex
import shutil
import subprocess
import sys
import tarfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

ZIG, MINGW = f"{sys.executable} -m ziglang cc -target", "x86_64-w64-mingw32-gcc"
LOOKUP = "-undefined dynamic_lookup"


class Wheel(NamedTuple):
    platform: str  # as sysconfig has it
    headers: str  # as conda has it
    compiler: str
    linker: str = ""  # if it is not the compiler
    libraries: str = "-s"


WHEELS = {
    "win_amd64": Wheel("win-amd64", "win-64", MINGW, "", "-s -static-libgcc {}/libs/python3.lib"),
    # The kernels are tuned with GCC. Zig links them against an old glibc.
    "manylinux_2_17_x86_64": Wheel(
        "linux-x86_64", "linux-64", "gcc", f"{ZIG} x86_64-linux-gnu.2.17"
    ),
    "manylinux_2_17_aarch64": Wheel(
        "linux-aarch64", "linux-aarch64", f"{ZIG} aarch64-linux-gnu.2.17"
    ),
    "macosx_11_0_arm64": Wheel(
        "macosx-arm64", "osx-arm64", f"{ZIG} aarch64-macos.11.0", "", LOOKUP
    ),
    "macosx_11_0_x86_64": Wheel("macosx-x86_64", "osx-64", f"{ZIG} x86_64-macos.11.0", "", LOOKUP),
}


def run(*words: Any) -> None:
    subprocess.run(list(map(str, words)), check=True, stdout=subprocess.DEVNULL)


def compile_module(module: Any, wheel: Wheel, python: Path, folder: Path) -> None:
    is_windows = wheel.platform.startswith("win")
    headers = python / ("include" if is_windows else "include/python3.11")
    flags = [f"-I{path}" for path in (headers, *module.include_dirs)] + ["-DNDEBUG", "-fPIC"]
    flags += [f"-D{name}={value}" for name, value in module.define_macros]
    code = Path(module.sources[0]).with_suffix(".o")
    run(
        *shlex.split(wheel.compiler),
        *flags,
        *module.extra_compile_args,
        "-c",
        *module.sources,
        "-o",
        code,
    )
    library = folder / (module.name.replace(".", "/") + (".pyd" if is_windows else ".abi3.so"))
    libraries = [word.format(python) for word in wheel.libraries.split()]
    run(
        *shlex.split(wheel.linker or wheel.compiler),
        "-shared",
        "-O3",
        code,
        *libraries,
        "-o",
        library,
    )


def build(tag: str, setup: dict[str, Any], tools: Path, output: Path) -> None:
    wheel, folder = WHEELS[tag], Path(shutil.copytree("pure", tag))
    target = setup["Target"](wheel.platform, wheel.compiler)
    modules = [setup["extension"](source, target) for source in setup["KERNELS"].rglob("*.pyx")]
    for module in modules:  # setup.py has made the C, which is the same for every target
        module.sources = [Path(setup["BUILD"], "c", module.sources[0]).with_suffix(".c")]
    python = tools / f"headers-{wheel.headers}"
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        list(pool.map(lambda module: compile_module(module, wheel, python, folder), modules))
    lines = "Wheel-Version: 1.0", "Generator: gans-core", "Root-Is-Purelib: false"
    (next(folder.glob("*.dist-info")) / "WHEEL").write_text(
        "\n".join([*lines, f"Tag: cp311-abi3-{tag}\n"])
    )
    run(sys.executable, "-m", "wheel", "pack", folder, "--dest-dir", output)
    print("built", tag, flush=True)


def main() -> None:
    sdist, tools = (Path(word).resolve() for word in sys.argv[1:3])
    with TemporaryDirectory() as work:
        with tarfile.open(sdist) as archive:
            archive.extractall(work, filter="data")
        os.chdir(next(Path(work).iterdir()))
        run(sys.executable, "setup.py", "-q", "build_py", "-d", "pure", "dist_info", "-o", "pure")
        setup = runpy.run_path("setup.py")
        for tag in sys.argv[3:] or WHEELS:
            build(tag, setup, tools, sdist.parent)


if __name__ == "__main__":
    main()
