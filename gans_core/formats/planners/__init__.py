"""Planners' own files: MS Project XML, `.pod`, `.xer` and `.gan`.

`programs` reads one as it is stored. `translation` makes the `Plan` of that, by the same rules for
every program, and `handing_back` has a schedule written into a copy.
"""

import re

from gans_core.base.errors import InputError

JAVA_OBJECTS, POD_MARKER = b"\xac\xed\x00\x05", b"@@@@@@@@@@ProjectLibreSeparator_MSXML@@@@@@@@@@"
_ROOT = rb"(?s)(?:[\s\xef\xbb\xbf\xff\xfe]|<!--.*?-->|<\?.*?\?>)*+<(?:!DOCTYPE\s+)?(?:\w+:)?(\w+)"


def plan_in(data: bytes) -> tuple[str, bytes] | None:
    """The suffix of its format, and the part of the file that holds it."""
    if data.startswith(JAVA_OBJECTS):  # which are never unpacked
        if POD_MARKER not in data:
            raise InputError(
                "this .pod is cut off, or from before ProjectLibre 1.5.5: save it as XML"
            )
        return ".xml", data.partition(POD_MARKER)[2]
    head = data[:8192].replace(b"\0", b"")
    if b"ERMHDR" in head[:9]:
        return ".xer", data
    root = found[1] if (found := re.match(_ROOT, head)) else b""
    if root == b"APIBusinessObjects":
        raise InputError("this is Primavera's XML: export the project as .xer")
    suffix = {b"Project": ".xml", b"project": ".gan"}.get(root)
    return (suffix, data) if suffix else None
