"""XML from strangers: read without entities, and changed without touching the rest."""

import codecs
import re
from collections.abc import Iterator
from contextlib import suppress
from xml.etree import ElementTree
from xml.etree.ElementTree import Element
from xml.parsers import expat

from gans_core.base.errors import InputError, shown
from gans_core.formats.base.text import line_at

DEEPEST = 200
NO_MARKUP = r"<!--.*?-->|<!\[CDATA\[.*?\]\]>|<\?.*?\?>"
ATTRIBUTES = r"""(?:\s+[^\s=<>]+\s*=\s*(?:"[^"]*"|'[^']*'))*\s*"""


def encoding_of(data: bytes) -> str:
    """One by which the text comes back byte for byte."""
    if data[:2] in (b"\xff\xfe", b"<\0", b"\xfe\xff", b"\0<"):
        return "utf-16-le" if data[0] in b"\xff<" else "utf-16-be"
    declared = re.match(rb"<\?xml[^>]{0,99}encoding=[\"']([\w.-]+)", data)
    name = declared[1].decode() if declared else "utf-8"
    with suppress(LookupError, UnicodeError):
        if name.lower().startswith("utf") or "<?".encode(name) == b"<?":
            return "utf-8" if name.lower().startswith("utf") else codecs.lookup(name).name
    raise InputError(f"line 1: the encoding {shown(name)} is unknown")


def decoded(data: bytes) -> str:
    try:
        return data.decode(encoding_of(data))
    except UnicodeError as error:
        start = getattr(error, "start", 0)
        line = data.count(b"\n", 0, start) + 1
        raise InputError(
            f"line {line}: the file is cut off, or is not {encoding_of(data)}"
        ) from None


def read_tree(data: bytes) -> Element:
    text = decoded(data)
    if found := re.match(rf"(?s)(?:[\s\ufeff]|{NO_MARKUP})*+<!DOCTYPE", text):
        line = line_at(text, found.end())
        raise InputError(f"line {line}: a plan has no DOCTYPE, and XML entities are refused")
    try:
        root = ElementTree.fromstring(text)
    except ElementTree.ParseError as error:
        is_cut = not re.search(r"</(\w+:)?[Pp]roject>\s*$", text[-200:])
        cause = "the file is cut off" if is_cut else "the XML is broken"
        raise InputError(
            f"line {error.position[0]}: {cause} ({expat.ErrorString(error.code)})"
        ) from None
    level = [root]
    for _ in range(DEEPEST):
        level = [child for element in level for child in element if len(child)]
    if level:
        tag = shown(level[0].tag.rpartition("}")[2])
        raise InputError(f"the element {tag} is nested more than {DEEPEST} deep")
    return root


def tags(text: str, names: str) -> Iterator[re.Match[str]]:
    """The opening and closing tags of these names, but none in comments or literal text."""
    pattern = rf"(?s){NO_MARKUP}|<(?P<closes>/?)(?P<name>{names}){ATTRIBUTES}(?P<is_empty>/?)>"
    return (found for found in re.finditer(pattern, text) if found["name"])


def patched(text: str, patches: list[tuple[int, int, str]]) -> str:
    """Each patch replaces a range. Those at one place keep their order."""
    parts, done = list[str](), 0
    for begin, end, new in sorted(patches, key=lambda patch: patch[:2]):
        parts += text[done:begin], new
        done = end
    return "".join([*parts, text[done:]])


def margin_before(text: str, at: int) -> str:
    """The line break and the indentation."""
    near = text[max(0, at - 200) : at]
    return near[len(near.rstrip()) :]
