"""Finds the projects in files, folders and zip archives."""

import os
import re
import zipfile
import zlib
from collections.abc import Iterable, Iterator, Mapping
from glob import glob
from hashlib import sha256
from pathlib import Path, PurePosixPath
from typing import Any, NamedTuple

from gans_core.base.errors import InputError
from gans_core.base.values import as_names
from gans_core.formats import READABLE, parse
from gans_core.formats.base.files import FilePath, about, as_path, read_bytes, read_limited
from gans_core.formats.json_project import render
from gans_core.formats.table.columns.options import Options
from gans_core.model.project import Project, data_of

# Related problems are picked up too, to be refused by name instead of silently passed over.
SUFFIXES = {*READABLE, ".zip", ".msrcp"}
GIVEN_SET = "projects"


class Instance(NamedTuple):
    set: str
    name: str
    place: str  # for messages
    data: bytes  # it travels with the task, so workers need no shared disk
    options: Options | None = None
    project: Project | None = None  # one that the caller gave; `data` is then only for the digest

    @property
    def digest(self) -> str:
        # The letter keeps spreadsheets from taking it for a number.
        return f"h{sha256(self.data).hexdigest()[:12]}"

    def load(self) -> Project:
        return self.project or parse(self.data, self.place, self.options)


def given_instances(projects: Mapping[Any, Any]) -> list[Instance]:
    """Those of a dict of projects by name, which is one set."""
    if not projects:
        raise InputError("no projects were given")
    found = []
    for name, project in zip(
        as_names(list(projects), len(projects), "the names"), projects.values(), strict=True
    ):
        with about(name):
            data_of(project)
        found.append(Instance(GIVEN_SET, name, name, render(project).encode(), None, project))
    return found


def find_files(paths: Iterable[FilePath], skipped: Iterable[FilePath]) -> list[Path]:
    files: dict[Path, Path] = {}
    others = {as_path(path).resolve() for path in skipped}
    for path in (each for given in paths for each in _matching(as_path(given))):
        with about(path):
            path.stat()
            found = [path]
            if path.is_dir():
                found = [
                    file
                    for file in path.rglob("*")
                    if _is_wanted(file.relative_to(path).as_posix())
                    and file.resolve() not in others
                    and not file.is_dir()
                ]
                if not found:
                    raise InputError("the folder holds no project files")
        for file in sorted(found, key=lambda file: _natural(str(file))):
            files.setdefault(file.resolve(), file)
    if not files:
        raise InputError("no files or folders were given")
    return list(files.values())


def _matching(path: Path) -> list[Path]:
    """The shells of Windows leave wildcards to the program."""
    matches = [] if os.path.exists(path) else glob(re.sub(r"\[", "[[]", str(path)))
    return [Path(name) for name in sorted(matches, key=_natural)] or [path]


def open_instances(files: Iterable[Path], options: Options) -> Iterator[Instance | InputError]:
    """Each instance in turn, or the reason that it cannot be had."""
    for file in files:
        try:
            if file.suffix.lower() == ".zip":
                yield from _members(file, options)
            else:
                folder = file.absolute().parent
                set_name = (folder.resolve() if folder.name == ".." else folder).name
                names = _as_text(set_name), _as_text(file.stem)
                yield Instance(*names, str(file), read_bytes(file), options)
        except InputError as error:
            yield error


def count_instances(files: Iterable[Path]) -> int:
    total = 0
    for file in files:
        try:
            with zipfile.ZipFile(file) as archive:
                total += len(_wanted_members(archive)) if file.suffix.lower() == ".zip" else 1
        except (OSError, zipfile.BadZipFile, NotImplementedError):
            total += 1
    return total


def _members(file: Path, options: Options) -> Iterator[Instance | InputError]:
    try:
        archive = zipfile.ZipFile(file)
    except (OSError, zipfile.BadZipFile, NotImplementedError) as error:
        raise InputError(f"{file}: the archive is cut off or damaged ({error})") from None
    with archive:
        members = _wanted_members(archive)
        if not members:
            raise InputError(f"{file}: the archive holds no project files")
        for member in members:
            place = f"{file}/{member.filename}"
            try:
                with about(place), archive.open(member) as stream:
                    data = read_limited(stream, member.file_size)
            except InputError as error:
                yield error
            except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError) as error:
                yield InputError(f"{place}: it cannot be unpacked ({error})")
            else:
                yield Instance(
                    _as_text(file.name.partition(".")[0]),
                    PurePosixPath(member.filename).stem,
                    place,
                    data,
                    options,
                )


def _wanted_members(archive: zipfile.ZipFile) -> list[zipfile.ZipInfo]:
    members = [member for member in archive.infolist() if _is_wanted(member.filename)]
    return sorted(members, key=lambda member: _natural(member.filename))


def _is_wanted(relative: str) -> bool:
    path = PurePosixPath(relative)
    is_hidden = any(part.startswith((".", "__MACOSX", "~$")) for part in path.parts)
    return path.suffix.lower() in SUFFIXES and not is_hidden


def _as_text(name: str) -> str:
    """A file's name, the same in every locale: under LC_ALL=C its accents come as surrogates."""
    try:
        name.encode()
    except UnicodeEncodeError:
        return os.fsencode(name).decode(errors="backslashreplace")
    return name


def _natural(name: str) -> str:
    """So that j301_2 comes before j301_10."""
    return re.sub(r"[0-9]+", lambda digits: digits[0].zfill(12), name)
