"""Planners' own files: levels and writes back each, has MPXJ check the copies, and times it.

MPXJ needs Java, and `pip install mpxj jpype1`.
"""

import argparse
import logging
import re
import tempfile
import time
from functools import cache
from pathlib import Path
from typing import Any

from common import announce, data, show

import gans_core as gans
from gans_core.model.project import origin_of

SUFFIXES = {".xml": ".xml", ".pod": ".xml", ".xer": ".xer", ".gan": ".gan"}
PROJECTS = {"ozbuild.xer": "OZB-18"}  # which has progress and overloads


def opened(path: Path, project: str | None = None) -> gans.Project:
    """With the calendar of most tasks, and by default their project."""
    choices = {"project": project} if project else {}
    while True:
        try:
            return gans.read(path, **choices)
        except gans.InputError as error:
            if (
                not (advice := dict(getattr(error, "advice", ())))
                or advice.keys() <= choices.keys()
            ):
                raise
            choices |= advice


@cache
def mpxj() -> Any:
    import jpype
    import mpxj  # noqa: F401

    jpype.startJVM("-Dlog4j2.statusLoggerLevel=OFF")
    return jpype.JPackage("org.mpxj")


def agreement(path: Path, project: gans.Project) -> str:
    """The tasks to which MPXJ's scheduler gives the dates that the file has."""
    plans = mpxj().reader.UniversalProjectReader().readAll(str(path))
    key = origin_of(project).project
    plan = next(
        p for p in plans if key is None or str(p.getProjectProperties().getUniqueID()) == key
    )
    tasks = [task for task in plan.getTasks() if task.getUniqueID() and not task.getSummary()]
    saved = [(task.getStart(), task.getFinish()) for task in tasks]
    settings, cpm = plan.getProjectProperties(), mpxj().cpm
    scheduler = cpm.PrimaveraScheduler() if path.suffix == ".xer" else cpm.MicrosoftScheduler()
    try:
        scheduler.schedule(plan, settings.getPlannedStart() or settings.getStartDate())
    except Exception:
        return "opens"

    def is_same(task: Any, then: Any, now: Any) -> bool:
        return (
            then == now
            or not task.getEffectiveCalendar()
            .getWork(then, now, mpxj().TimeUnit.MINUTES)
            .getDuration()
        )

    same = sum(
        is_same(task, start, task.getStart()) and is_same(task, finish, task.getFinish())
        for task, (start, finish) in zip(tasks, saved, strict=True)
    )
    return f"{same}/{len(tasks)}"


def check(paths: list[Path], folder: Path) -> None:
    rows = []
    for path in paths or sorted(data("plans").glob("*.???")):
        if path.suffix not in SUFFIXES:
            continue
        chosen = PROJECTS.get(path.name)
        project, copy = opened(path, chosen), folder / f"copy{SUFFIXES[path.suffix]}"
        origin, count = origin_of(project), len(project.names)
        free = gans.solve(project.replace(demands=0 * project.demands)).starts
        same = sum(a * project.tick == b for a, b in zip(free.tolist(), origin.starts, strict=True))
        gans.write_back(gans.solve(project.replace(deadlines={}), time_limit=1), path, copy)
        again = origin_of(opened(copy, chosen))
        assert opened(copy, chosen) == project
        assert {*again.overloaded} <= {*origin.left_overloaded}, path
        checks = [
            agreement(each, project) for each in (path, copy) if each.suffix in (".xml", ".xer")
        ]
        row = origin.finish, origin.finish_without_waiting, f"{same}/{count}", again.finish
        rows.append(
            (
                path.name,
                *row,
                len(origin.overloaded),
                len(again.overloaded),
                *["", "", *checks][-2:],
            )
        )
    titles = "plan", "saved finish", "without resources", "same starts", "levelled"
    show(rows, *titles, "overloaded", "after", "MPXJ agrees", "on the copy")


def repeated(path: Path, times: int) -> bytes:
    """An MS Project file with its tasks and assignments so many times over."""
    text = path.read_text(encoding="utf-8")
    for name in ("Tasks", "Assignments"):
        head, body, tail = re.split(f"</?{name}>", text)
        parts = re.split(r"(?<=UID>)([1-9]\d*)(?=</(?:Task|Predecessor)?UID>)", body)
        copies = (
            "".join(str(int(part) + 1000 * n) if at % 2 else part for at, part in enumerate(parts))
            for n in range(times)
        )
        text = f"{head}<{name}>{''.join(copies)}</{name}>{tail}"
    return text.encode()


def speed(paths: list[Path], folder: Path) -> None:
    rows, source = [], folder / "large.xml"
    example = Path(__file__).parents[1] / "examples" / "bakery.xml"
    for path, size in [(data("plans", "softdev.xml"), 5000), (example, 5000), (example, 49_900)]:
        source.write_bytes(repeated(path, size // len(gans.read(path).names)))
        began = time.perf_counter()
        project = gans.read(source)
        reading = time.perf_counter() - began
        result = gans.solve(project, schedules=3)
        began = time.perf_counter()
        gans.write_back(result, source, folder / "copy.xml")
        rows.append(
            (
                path.name,
                len(project.names),
                source.stat().st_size >> 20,
                reading,
                time.perf_counter() - began,
            )
        )
    show(rows, "made from", "tasks", "MB", "seconds to read", "to write back")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=["check", "speed"])
    parser.add_argument("paths", nargs="*", type=Path, help="plans to check (default: the data's)")
    arguments = parser.parse_args()
    logging.disable(logging.WARNING)
    announce()
    with tempfile.TemporaryDirectory() as folder:
        {"check": check, "speed": speed}[arguments.part](arguments.paths, Path(folder))


if __name__ == "__main__":
    main()
