"""From bytes to text, and helpers that the text formats share."""

import codecs
import re
from collections.abc import Iterable
from contextlib import suppress
from difflib import get_close_matches

from gans_core.base.errors import InputError, shown
from gans_core.formats.base.code_pages import likeliest_pages
from gans_core.formats.base.files import tell

MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
BINARY = {
    b"PK\x03\x04": "a zip archive or a workbook, where text is needed",
    b"\xd0\xcf\x11\xe0": "an old Excel file (.xls), an MS Project file (.mpp), or a workbook with "
    "a password: save it as .xlsx without one, or as CSV",
    b"\xac\xed\x00\x05": "a ProjectLibre file (.pod): copy its tasks to .xlsx or CSV",
    b"\x1f\x8b": "a gzip archive: unpack it first",
}


def decode_text(data: bytes) -> str:
    for magic, what in BINARY.items():
        if data.startswith(magic):
            raise InputError(f"this is {what}")
    encoding = next((name for mark, name in MARKS if data.startswith(mark)), None)
    if encoding is None and data[1:4] == b"\0\0\0":
        encoding = "utf-32-le"
    elif encoding is None and data[:200].count(0) * 8 > len(data[:200]):
        encoding = "utf-16-le" if data[1:200:2].count(0) > data[:200:2].count(0) else "utf-16-be"
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            raise InputError(
                f"the file is cut off or damaged: byte {error.start} is not valid {encoding}"
            ) from None
        text = _decode_code_page(data)
    text = text.lstrip("\ufeff").rstrip("\x1a")  # DOS ends a file with Ctrl-Z
    if "\0" in text:
        raise InputError(f"line {line_at(text, text.index(chr(0)))}: this is binary data, not text")
    if not text or text.isspace():
        raise InputError("the file is empty")
    return text


def _decode_code_page(data: bytes) -> str:
    for page in likeliest_pages(data):
        with suppress(UnicodeDecodeError):
            text = data.decode(page)
            tell(f"took the text as {page}; if names are misspelt, save the file as UTF-8")
            return text
    raise InputError("the text is in an unknown encoding: save it as UTF-8")


def line_at(text: str, offset: int) -> int:
    before = text[:offset]
    return 1 + before.count("\n") + before.count("\r") - before.count("\r\n")


def integer(word: str, what: str) -> int:
    if not re.fullmatch(r"[+-]?[0-9]{1,30}", word):
        raise InputError(f"{what} must be a whole number, not {shown(word)}")
    return int(word)


def suggestion(word: str, choices: Iterable[str]) -> str:
    by_folded = {choice.casefold(): choice for choice in choices}
    nearest = get_close_matches(word.casefold()[:200], by_folded, n=1, cutoff=0.5)
    return f"; did you mean {shown(by_folded[nearest[0]])}?" if nearest else ""


def numbered(count: int) -> list[str]:
    """Names for a format that has none: its own numbers, from 1."""
    return [str(number) for number in range(1, count + 1)]
