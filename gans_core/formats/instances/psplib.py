"""PSPLIB's `.sm` files, and the `.mm` files of PSPLIB and MMLIB, which have modes and budgets."""

import re
from collections.abc import Iterable
from typing import Any

import numpy as np

from gans_core.base import limits
from gans_core.base.errors import InputError
from gans_core.formats.base.files import about
from gans_core.formats.base.text import integer, numbered
from gans_core.formats.instances.dummies import Jobs
from gans_core.model.modes import Mode
from gans_core.model.project import Project

RULE = "*" * 72
ADDED_DUMMIES = "gans-core, which added the source and the sink"
Row = tuple[int, list[int]]  # a line's number, and its numbers


def recognises(text: str) -> bool:
    return re.search(r"jobs\s*\(incl\. supersource|file with basedata", text[:2000]) is not None


def parse(text: str) -> Project:
    size, width = _count(text, r"jobs\s*\(incl[^:\r\n]*", "jobs"), _count(text, "- renewable")
    added = int(ADDED_DUMMIES in text[:500])
    limits.check_count(size - 2 * added, limits.ACTIVITIES, "activities")
    limits.check_count(width, limits.RESOURCES, "resources")
    funds = _count(text, "- nonrenewable", default=0)
    limits.check_count(funds, limits.BUDGETS, "budgets")
    if _count(text, "projects", default=1) > 1:
        raise InputError("this is a multi-project file, which gans does not solve")
    lines = re.split(r"\r\n|\r|\n", text)
    network = _section(lines, "PRECEDENCE RELATIONS")
    if _count(text, "- doubly constrained", default=0):
        raise InputError(
            "it has doubly constrained resources; list each as a renewable and a nonrenewable one"
        )
    requests = _section(lines, "REQUESTS/DURATIONS")
    supply = _section(lines, "RESOURCEAVAILABILITIES")

    arcs = [np.zeros((0, 2), dtype=np.int64)]
    for j, (line, row) in enumerate(_jobs(network, size, "PRECEDENCE RELATIONS")):
        if len(row) < 3 or len(row) != 3 + row[2]:
            raise InputError(f"line {line}: job {j + 1} has not as many successors as it says")
        if not all(1 <= successor <= size for successor in row[3:]):
            raise InputError(f"line {line}: job {j + 1} has a successor outside 1 to {size}")
        arcs.append(
            np.array([(j, successor - 1) for successor in row[3:]], np.int64).reshape(-1, 2)
        )
    jobs = _modes_in(requests, [row[1] for _, row in network], width + funds)
    amounts = [value for _, row in supply for value in row]
    if len(amounts) != width + funds:
        raise InputError(f"RESOURCEAVAILABILITIES has {len(amounts)} values, not {width + funds}")
    information = _section(lines, "PROJECT INFORMATION") if "PROJECT INFORMATION" in text else []
    release = information[0][1][2] if information and len(information[0][1]) > 2 else 0
    links = np.concatenate(arcs)
    if added:
        ends = [mode for job in jobs[:1] + jobs[-1:] for mode in job]
        if size < 2 or any(map(any, ends)) or network[-1][1][2] or (links[:, 1] == 0).any():
            raise InputError("the header says that the first and last jobs are dummies, but not so")
        jobs, links = jobs[1:-1], links[(links[:, 0] > 0) & (links[:, 1] < size - 1)] - 1
    ways: dict[str, Any]
    if funds or any(job[1:] for job in jobs):
        modes = [
            [Mode(row[0], row[1 : 1 + width], row[1 + width :]) for row in job] for job in jobs
        ]
        ways = {"modes": modes, "budgets": amounts[width:]}
    else:
        ways = {"durations": [job[0][0] for job in jobs], "demands": [job[0][1:] for job in jobs]}
    return Project(
        **ways,
        capacities=amounts[:width],
        precedences=links,
        names=numbered(len(jobs)),
        releases=[release] * len(jobs),
    )


def _count(text: str, label: str, what: str = "", default: int | None = None) -> int:
    found = re.search(rf"{label}\s*:[ \t]*(\S+)", text[:4000])
    what = f"the number of {what or label.strip('- ') + ' resources'}"
    if found:
        return integer(found[1], what)
    if default is None:
        raise InputError(f"the header lacks {what}: the file is cut off, or not PSPLIB's format")
    return default


def _modes_in(rows: list[Row], counts: list[int], width: int) -> list[list[list[int]]]:
    """The duration and the needs of each mode of each job. Only a job's first must name it."""
    jobs: list[list[list[int]]] = []
    for line, row in rows:
        if not 0 < len(jobs) <= len(counts) or len(jobs[-1]) >= counts[len(jobs) - 1]:
            jobs.append([])
        number, mode = len(jobs), len(jobs[-1]) + 1
        numbers = [number, *row] if mode > 1 and len(row) == 2 + width else row
        if numbers[0] != number:
            raise InputError(f"line {line}: job {number} should come here, not {numbers[0]}")
        if len(numbers) != 3 + width:
            raise InputError(f"line {line}: job {number} needs a duration and {width} demands")
        if mode > 1 and numbers[1] != mode:
            raise InputError(f"line {line}: mode {mode} of job {number} should come here")
        jobs[-1].append(numbers[2:])
    if len(jobs) != len(counts):
        raise InputError(
            f"REQUESTS/DURATIONS has {len(jobs)} jobs, but the header says {len(counts)}"
        )
    for number, (job, count) in enumerate(zip(jobs, counts, strict=True), start=1):
        if len(job) != count:
            raise InputError(f"job {number} has {len(job)} modes, but is said to have {count}")
    return jobs


def _section(lines: list[str], title: str) -> list[Row]:
    """The lines of numbers between a title and the next rule."""
    squeezed = title.replace(" ", "")
    titles = (i for i, line in enumerate(lines) if "".join(line[:40].split()).startswith(squeezed))
    first = next(titles, None)
    if first is None:
        raise InputError(f"line {len(lines)}: the file is cut off, or lacks the section {title}")
    rows: list[Row] = []
    for number, line in enumerate(lines[first + 1 :], start=first + 2):
        words = line.split()
        if words and words[0].startswith("*"):
            return rows
        is_heading = not rows and re.match(r"\s*([A-Za-z]|--)", line)
        if words and not is_heading:
            if re.fullmatch(r"[0-9 \t]+", line) and max(map(len, words)) < 30:
                rows.append((number, list(map(int, words))))
                continue
            with about(f"line {number}"):
                rows.append((number, [integer(word, f"each entry of {title}") for word in words]))
    if title != "RESOURCEAVAILABILITIES" or lines[-1].strip() or not rows:
        raise InputError(f"line {len(lines)}: the file is cut off in the section {title}")
    return rows


def _jobs(rows: list[Row], size: int, title: str) -> list[Row]:
    for expected, (line, row) in enumerate(rows, start=1):
        if row[0] != expected:
            raise InputError(f"line {line}: job {expected} should come here, not {row[0]}")
    if len(rows) != size:
        raise InputError(f"{title} has {len(rows)} jobs, but the header says {size}")
    return rows


def _columns(values: Iterable[object], width: int) -> str:
    return "".join(f" {value:>{width - 1}}" for value in map(str, values))


def render(project: Project, jobs: Jobs, has_added_dummies: bool) -> str:
    size, width, path = len(jobs.modes), len(project.capacities), project.critical_path
    titles = [f"R {k + 1}" for k in range(width)]
    resources = _columns([*titles, *(f"N {b + 1}" for b in range(len(project.budgets)))], 5)
    horizon = sum(max(mode[0] for mode in job) for job in jobs.modes)
    lines = [
        RULE,
        f"file with basedata            : {ADDED_DUMMIES if has_added_dummies else 'gans-core'}",
        "initial value random generator: 0",
        RULE,
        "projects                      :  1",
        f"jobs (incl. supersource/sink ):  {size}",
        f"horizon                       :  {horizon}",
        "RESOURCES",
        f"  - renewable                 :  {width}   R",
        f"  - nonrenewable              :  {len(project.budgets)}   N",
        "  - doubly constrained        :  0   D",
        RULE,
        "PROJECT INFORMATION:",
        "pronr.  #jobs rel.date duedate tardcost  MPM-Time",
        "    1" + _columns([max(0, size - 2), 0, path, 0, path], 9),
        RULE,
        "PRECEDENCE RELATIONS:",
        "jobnr.    #modes  #successors   successors",
    ]
    for j, successors in enumerate(jobs.successors):
        counts = f"{len(jobs.modes[j]):>9}{len(successors):>11}"
        lines.append(f"{j + 1:>4}{counts}        {_columns(successors, 4)}")
    lines += [RULE, "REQUESTS/DURATIONS:", f"jobnr. mode duration{resources}", "-" * 72]
    for j, job in enumerate(jobs.modes, start=1):
        for mode, (duration, *needs) in enumerate(job, start=1):
            numbers = f"{j if mode == 1 else '':>3}{mode:>7}{_columns([duration], 6)}"
            lines.append(f"{numbers}   {_columns(needs, 5)}")
    amounts = _columns([*project.capacities, *project.budgets], 5)
    lines += [RULE, "RESOURCEAVAILABILITIES:", resources, amounts, RULE]
    return "\n".join(lines) + "\n"
