"""Reading files within the size limit, and writing them whole or not at all."""

import os
import shutil
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path
from typing import IO, TypeAlias

from gans_core.base import limits
from gans_core.base.errors import LOGGER, InputError, listed, printable, shown

FilePath: TypeAlias = str | os.PathLike[str]
_PLACE = ContextVar("place", default="")
_IS_SILENT = ContextVar("is_silent", default=False)


@contextmanager
def about(place: object) -> Iterator[None]:
    """Put a file's name, or a line's number, before any complaint or note from within."""
    prefix = f"{printable(str(place))}: "
    token = _PLACE.set(_PLACE.get() + prefix)
    try:
        yield
    except InputError as error:
        error.args = ("\n".join(prefix + line for line in str(error).split("\n")),)
        raise
    except OSError as error:
        raise InputError(f"{prefix}{error.strerror or error}") from error
    finally:
        _PLACE.reset(token)


def tell(note: str) -> None:
    """Say what was ignored or assumed."""
    if not _IS_SILENT.get():
        LOGGER.warning("%s%s", _PLACE.get(), note)


@contextmanager
def silently() -> Iterator[None]:
    """For reading again what has been told of."""
    token = _IS_SILENT.set(True)
    try:
        yield
    finally:
        _IS_SILENT.reset(token)


def as_path(path: FilePath) -> Path:
    if not isinstance(path, str | os.PathLike) or "\0" in str(path):
        raise InputError(f"a path is needed, not {shown(path)}")
    return Path(path)


def read_bytes(path: FilePath) -> bytes:
    source = as_path(path)
    with about(path), source.open("rb") as file:
        return read_limited(file, os.fstat(file.fileno()).st_size)


def read_limited(file: IO[bytes], claimed_size: int) -> bytes:
    """Pipes and archives may hold more than they claim."""
    data = file.read(claimed_size + 1) if claimed_size <= limits.FILE_BYTES else b""
    if len(data) > claimed_size:
        data += file.read(limits.FILE_BYTES + 1 - len(data))
    if max(claimed_size, len(data)) > limits.FILE_BYTES:
        raise InputError(f"the file is larger than the limit of {limits.FILE_BYTES >> 20} MB")
    return data


def check_output(path: FilePath, suffixes: Sequence[str]) -> str:
    """Fail now, not after the work, if `path` cannot be written. Returns its suffix."""
    target = as_path(path)
    with about(path):
        if target.is_dir():
            raise InputError("this is a folder")
        if target.suffix.lower() not in suffixes:
            raise InputError(f"the suffix must be one of {listed(suffixes)}")
        if not target.parent.is_dir():
            raise InputError(f"there is no folder {shown(str(target.parent))}")
        if target.exists() and not os.access(target, os.W_OK):
            raise InputError("the file is read-only")
        if target.is_file():
            with _unless_in_use():
                target.open("r+b").close()
        with _draft_of(target) as draft:
            draft.touch(exist_ok=False)
    return target.suffix.lower()


def check_is_other(path: FilePath, inputs: Sequence[FilePath]) -> None:
    """No output may replace what it is made from, under any of its names."""
    for source in inputs:
        with about(path):
            if os.path.exists(path) and os.path.exists(source) and os.path.samefile(path, source):
                raise InputError(f"this would overwrite the input {shown(str(source))}")


def write_whole(path: FilePath, content: str | bytes) -> None:
    target = Path(os.path.realpath(path))
    with about(path), _draft_of(target) as draft:
        with draft.open("xb") as file:
            file.write(content.encode() if isinstance(content, str) else content)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        with _unless_in_use():
            draft.replace(target)


@contextmanager
def _unless_in_use() -> Iterator[None]:
    """Windows lets a program, such as Excel, lock the file that it shows."""
    try:
        yield
    except PermissionError:
        raise InputError("the file cannot be written; if a program has it open, close it") from None


@contextmanager
def _draft_of(target: Path) -> Iterator[Path]:
    # Beside the target, because a rename is atomic only within one file system.
    draft = Path(os.path.realpath(target)).with_name(f".gans-{os.urandom(6).hex()}.tmp")
    try:
        yield draft
    finally:
        draft.unlink(missing_ok=True)
