"""Names as a picture can show them: short, distinct, and in fonts that have their letters."""

from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from functools import cache
from typing import Any, NamedTuple

from gans_core.base.errors import printable
from gans_core.formats.base.files import tell

LONGEST = 36  # characters


class Lettering(NamedTuple):
    labels: list[str]
    style: dict[str, Any]  # for matplotlib's text


def letter(names: Sequence[str]) -> Lettering:
    from matplotlib import rcParams

    labels, families = _shortened([*map(printable, names)]), list(rcParams["font.family"])
    missing = {c for label in labels for c in label if not c.isascii()}
    for family in families:
        missing -= _drawn_by(family, missing)
    for family in _other_families() if missing else ():
        if drawn := _drawn_by(family, missing):
            families.append(family)
            missing -= drawn
        if not missing:
            break
    if missing:
        # Left in, each would be an empty box and a warning.
        tell("no installed font has the letters of some names; the plot numbers them from 1")
        labels = [
            label if missing.isdisjoint(label) else f"{_without(label, missing)} ({number})"
            for number, label in enumerate(labels, start=1)
        ]
    return Lettering(labels, {"fontfamily": families, "parse_math": False})


def _without(label: str, missing: set[str]) -> str:
    return "".join("?" if c in missing else c for c in label)


def _shortened(names: list[str]) -> list[str]:
    """Cut in the middle; names that would then look alike keep the part where they differ."""
    half = LONGEST // 2
    labels = [n if len(n) <= LONGEST else f"{n[: half - 1]}…{n[-half:]}" for n in names]
    alike: dict[str, set[str]] = {}
    for label, name in zip(labels, names, strict=True):
        alike.setdefault(label, set()).add(name)
    for j, name in enumerate(names):
        if len(alike[labels[j]]) > 1:
            at = max(half, _shared_start(alike[labels[j]]) - 4)
            labels[j] = f"{name[: half - 2]}…{name[at : at + half]}{'…' * (at + half < len(name))}"
    counts = Counter(label for label, _ in set(zip(labels, names, strict=True)))
    return [f"{label} ({j})" if counts[label] > 1 else label for j, label in enumerate(labels, 1)]


def _shared_start(names: set[str]) -> int:
    pairs = enumerate(zip(min(names), max(names), strict=False))
    return next((at for at, (a, b) in pairs if a != b), len(min(names)))


def _drawn_by(family: str, letters: set[str]) -> set[str]:
    from matplotlib import font_manager

    with suppress(OSError, RuntimeError, ValueError):  # an installed font may be broken
        wanted = font_manager.FontProperties(family=[family])
        font = font_manager.get_font(font_manager.findfont(wanted))
        return {c for c in letters if font.get_char_index(ord(c))}
    return set()


@cache
def _other_families() -> list[str]:
    from matplotlib.font_manager import fontManager

    regular = {font.name for font in fontManager.ttflist if font.weight in (400, "normal")}
    # "Last Resort" has a box for every letter.
    usable = (name for name in regular if "last" not in name.lower())
    return sorted(usable, key=lambda name: ("Sans" not in name, name))
