"""The folders of the source: each is small, and imports only those below it."""

import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
# From the top down. A module belongs to the longest of these that its name begins with.
LAYERS = [
    "gans_core",
    *(
        f"gans_core.{name}"
        for name in ("cli", "benchmark", "plots", "proofs", "generator", "risk", "blocks")
    ),
    "gans_core.formats.schedules",
    "gans_core.formats",
    "gans_core.formats.instances",
    "gans_core.formats.planners",
    "gans_core.formats.planners.programs",
    "gans_core.formats.table",
    *(f"gans_core.formats.table.{name}" for name in ("resources", "tasks", "columns", "cells")),
    "gans_core.formats.plan",
    "gans_core.formats.base",
    *(
        f"gans_core.search.{name}"
        for name in ("driver", "exact", "decomposition", "genetic", "bounds")
    ),
    "gans_core.search",
    "gans_core.search.problem",
    *(
        f"_gans_kernels.{name}"
        for name in ("simulation", "blocks", "exact", "evolve", "operators", "bounds", "decode")
    ),
    *(f"_gans_kernels.{name}" for name in ("profile", "network", "base")),
    *(f"gans_core.{name}" for name in ("model", "model.time", "base", "version")),
]
SOURCES = {
    ".".join(path.relative_to(root).parts): path
    for root, package in ((ROOT, "gans_core"), (ROOT / "src", "_gans_kernels"))
    for path in (root / package).rglob("*")
    if path.suffix in (".py", ".pyi", ".pyx", ".pxd", ".pxi")
    and path != root / "_gans_kernels/__init__.py"
}
pytestmark = pytest.mark.skipif(not SOURCES, reason="the source is not beside the tests")


def layer_of(module):
    return max((layer for layer in LAYERS if f"{module}.".startswith(f"{layer}.")), key=len)


def imports_of(name):
    text, folder = SOURCES[name].read_text(encoding="utf-8"), name.split(".")[:-2]
    for dots, module, first in re.findall(r"(?m)^\s*from (\.*)([\w.]*) c?import \(?\s*(\w+)", text):
        above = folder[: len(folder) + 1 - len(dots)] if dots else []
        yield ".".join([*above, *filter(None, [module]), first])
    yield from re.findall(r"(?m)^\s*c?import ([\w.]+)", text)
    yield from (f"_gans_kernels.{room}" for room in re.findall(r'include "\.\./(\w+)/', text))


def test_imports_point_down():
    upward = [
        (name, imported)
        for name in SOURCES
        for imported in imports_of(name)
        if imported.startswith(("gans_core", "_gans_kernels"))
        if LAYERS.index(layer_of(imported)) < LAYERS.index(layer_of(name))
    ]

    assert upward == []


def test_every_folder_is_a_layer_of_at_most_a_dozen_modules():
    folders = {}
    for name in SOURCES:
        folder, module, _ = name.rsplit(".", 2)
        folders.setdefault(folder, set()).add(module)

    assert folders.keys() <= set(LAYERS)
    assert [folder for folder, names in folders.items() if len(names - {"__init__"}) > 12] == []
