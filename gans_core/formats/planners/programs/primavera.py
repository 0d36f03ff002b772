"""Reads Primavera's `.xer`."""

from collections import Counter, defaultdict
from datetime import datetime

from gans_core.base.errors import InputError, shown
from gans_core.formats.base.text import decode_text
from gans_core.formats.plan.exact import Exact
from gans_core.formats.planners.programs.choosing import choose
from gans_core.formats.planners.programs.primavera_tables import Tables, read_calendars
from gans_core.formats.planners.programs.stored import (
    STANDARD,
    Assignment,
    Constraint,
    Fields,
    Stored,
    StoredLink,
    StoredResource,
    StoredTask,
    unmarked,
)

KINDS = {f"PR_{kind}": kind for kind in ("FS", "SS", "FF", "SF")}
CONSTRAINTS = {
    **{"none": "", "CS_ALAP": "late"},
    **{"CS_MSO": "start on", "CS_MSOA": "start after", "CS_MSOB": "start before"},
    **{"CS_MEO": "finish on", "CS_MEOA": "finish after", "CS_MEOB": "finish before"},
    **{"CS_MANDSTART": "start mandatory", "CS_MANDFIN": "finish mandatory"},
}
HELD = "CS_MSOA"
OWN = ("cstr_type", "cstr_date", "cstr_type2", "cstr_date2")


def read(data: bytes, wanted: str | None) -> Stored:
    tables = Tables(decode_text(data.replace(b"\0", b"") if data.startswith(b"ERMHDR") else data))
    rows = list(tables.rows("TASK"))
    projects = {row.text("proj_id"): row for row in tables.rows("PROJECT")}
    counts = Counter(row.text("proj_id") for row in rows)
    for row in rows:
        if row.text("proj_id") not in projects:
            row.refuse("proj_id", "that of a project")
    if not rows:
        raise InputError("the file has no tasks")
    titles = {
        w.text("proj_id"): w.text("wbs_name")
        for w in tables.rows("PROJWBS")
        if w.text("proj_node_flag") == "Y"
    }
    names = {key: (projects[key].text("proj_short_name"), titles.get(key, "")) for key in counts}
    key = choose("project", names, counts, wanted)
    project = projects[key]

    # What has not begun waits for the data date.
    start = max(
        filter(None, map(project.moment, ("plan_start_date", "last_recalc_date"))), default=None
    )
    calendars = read_calendars(tables) or {project.text("clndr_id"): STANDARD}
    stored = Stored(
        start or project.needed_moment("plan_start_date"),
        calendars,
        project.text("clndr_id"),
        project=key,
    )
    marks = {
        row.text("fk_id"): row.text("udf_text")
        for row in tables.rows("UDFVALUE")
        if "|" in row.text("udf_text")
    }
    every = {row.text("task_id"): row for row in rows}
    stored.tasks = [_task(row, marks, stored) for row in rows if row.text("proj_id") == key]
    others = {name for name, row in every.items() if row.text("proj_id") != key}
    for row in tables.rows("TASKPRED"):
        ends = row.text("pred_task_id"), row.text("task_id")
        owners = {row.text("proj_id") or key, row.text("pred_proj_id") or key}
        if owners == {key} and others.isdisjoint(ends):
            stored.links.append(
                StoredLink(*ends, row.choice("pred_type", KINDS, ""), _seconds(row, "lag_hr_cnt"))
            )
        elif any(end in every and end not in others for end in ends):
            stored.ignored["links to other projects"] += 1
    _read_resources(tables, stored)
    for row in tables.rows("TASKRSRC"):
        if row.text("proj_id") in (key, "") and row.text("task_id") not in others:
            _assign(row, stored)
    return stored


def _seconds(row: Fields, name: str, least: float = -1e15) -> int:
    """Primavera counts minutes, and writes them as hours with a few decimals."""
    return 60 * round(60 * row.number(name, least=least))


def _task(row: Fields, marks: dict[str, str], stored: Stored) -> StoredTask:
    def first(*names: str) -> datetime | None:
        return next(filter(None, map(row.moment, names)), None)

    key, kind = row.text("task_id"), row.text("task_type")
    length = "remain_drtn_hr_cnt" if row.text("remain_drtn_hr_cnt") else "target_drtn_hr_cnt"
    task = StoredTask(
        key,
        row.text("task_code") or key,
        row.text("task_name"),
        _seconds(row, length, least=0) * (kind not in ("TT_Mile", "TT_FinMile")),
        first("act_start_date", "early_start_date", "restart_date", "target_start_date"),
        first("act_end_date", "early_end_date", "reend_date", "target_end_date"),
        calendar=row.text("clndr_id") or None,
        role="follower" if kind in ("TT_LOE", "TT_WBS") else "task",
        has_begun=bool(first("act_start_date", "act_end_date")),
        percent_done=100 * bool(first("act_end_date")),
        is_morning=kind == "TT_Mile",
        own=tuple(map(row.text, OWN)),
    )
    for held, at in (task.own[:2], task.own[2:]) if key in marks else ():
        if held == HELD and (own := unmarked(marks[key], at, len(OWN))):
            task.own, task.is_marked = own, True
    fields, constraints = Fields(dict(zip(OWN, task.own, strict=True)), row.place), []
    for pair in (OWN[:2], OWN[2:]) if any(task.own) else ():
        words = fields.choice(pair[0], CONSTRAINTS, "none").split()
        stored.ignored["tasks as late as possible"] += words == ["late"]
        if words[1:] and (moment := fields.moment(pair[1])):
            constraints.append(Constraint(words[0], words[1], moment))
    if moment := row.moment("external_early_start_date"):
        constraints.append(Constraint("start", "after", moment))
    task.constraints = constraints
    return task


def _read_resources(tables: Tables, stored: Stored) -> None:
    steps: dict[str, list[tuple[datetime | None, Exact]]] = defaultdict(list)
    for row in tables.rows("RSRCRATE"):
        if row.text("max_qty_per_hr"):
            step = row.moment("start_date"), row.number("max_qty_per_hr", least=0)
            steps[row.text("rsrc_id")].append(step)
    for row in tables.rows("RSRC"):
        key = row.text("rsrc_id")
        own = sorted(steps[key], key=lambda step: step[0] or datetime.min)
        stored.resources[key] = StoredResource(
            row.text("rsrc_name") or row.text("rsrc_short_name") or f"resource {shown(key)}",
            [(None, level) for _, level in own[:1]] + own[1:],
            stored.calendars.get(row.text("clndr_id")),
            row.text("rsrc_type") == "RT_Mat",
        )


def _assign(row: Fields, stored: Stored) -> None:
    stored.ignored["assignments to roles"] += not row.text("rsrc_id")
    if row.text("rsrc_id"):
        units = row.number("target_qty_per_hr", least=0)
        stored.assignments.append(Assignment(row.text("task_id"), row.text("rsrc_id"), units))
        is_part = bool(row.number("target_lag_drtn_hr_cnt"))
        stored.ignored["assignments for part of a task, taken for all of it"] += is_part
