"""The errors, and the wording that their messages share."""

import logging
from collections.abc import Sequence

LOGGER = logging.getLogger("gans_core")  # says what was ignored or assumed


class InputError(ValueError):
    """A project, file, schedule or setting that cannot be used. The message says where and why."""

    __module__ = "gans_core"


def printable(text: str) -> str:
    """Spell out control characters, which a terminal would obey."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def shown(value: object) -> str:
    """A value as a message quotes it: short, and safe for a terminal."""
    if isinstance(value, int) and value.bit_length() > 128:
        return f"a number of {value.bit_length()} bits"
    text = repr(str(value)) if isinstance(value, str) else printable(str(value))
    return text if len(text) <= 80 else f"{text[:77]}..."


def listed(names: Sequence[str], most: int = 8) -> str:
    quoted = [shown(name) for name in names[:most]]
    if len(names) > most:
        quoted.append(f"{len(names) - most} more")
    return " and ".join(filter(None, [", ".join(quoted[:-1]), *quoted[-1:]]))
