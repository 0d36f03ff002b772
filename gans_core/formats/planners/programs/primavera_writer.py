"""Puts new dates into a copy of a `.xer` file."""

from collections import defaultdict
from collections.abc import Mapping
from datetime import datetime

from gans_core.formats.base.files import tell
from gans_core.formats.planners.programs.primavera import HELD, OWN
from gans_core.formats.planners.programs.primavera_tables import Tables
from gans_core.formats.planners.programs.stored import MARK_TITLE, Change, mark

STARTS = ("early_start_date", "target_start_date", "restart_date")
FINISHES = ("early_end_date", "target_end_date", "reend_date")


class _Copy(Tables):
    def __init__(self, text: str) -> None:
        super().__init__(text)
        self._tail = "\r" * self.lines[0].endswith("\r")
        self._added: dict[int, list[str]] = defaultdict(list)  # before each line
        self._dropped: set[int] = set()

    def update(self, name: str, at: int, values: Mapping[str, str]) -> None:
        names, cells = self.tables[name].names, self.cells(at)
        for column, field in enumerate(names):
            if field in values and (values[field] or column < len(cells)):
                cells += [""] * (column + 1 - len(cells))
                cells[column] = values[field]
        self.lines[at] = "\t".join(["%R", *cells]) + "\r" * self.lines[at].endswith("\r")

    def need(self, name: str, fields: tuple[str, ...]) -> None:
        table = self.tables[name]
        if missing := [field for field in fields if field not in table.names]:
            table.names += missing
            self.lines[table.first + 1] = "\t".join(["%F", *table.names]) + self._tail

    def append(self, name: str, rows: list[dict[str, str]], if_new_at: int) -> None:
        if not rows:
            return
        if table := self.tables.get(name):
            self.need(name, tuple(rows[0]))
            names, at = table.names, max([table.first + 1, *table.rows]) + 1
        else:
            names, at = list(rows[0]), if_new_at
            self._added[at] += f"%T\t{name}", "\t".join(["%F", *names])
        self._added[at] += ("\t".join(["%R", *(row.get(n, "") for n in names)]) for row in rows)

    def drop(self, at: int) -> None:
        self._dropped.add(at)

    def text(self) -> str:
        lines = []
        for at, line in enumerate(self.lines):
            lines += [new + self._tail for new in self._added.get(at, ())]
            lines += [line] * (at not in self._dropped)
        return "\n".join(lines)


def write(data: bytes, changes: Mapping[str, Change], span: tuple[datetime, datetime]) -> bytes:
    # As Latin-1, the text of any code page comes back byte for byte.
    encoding = {b"\xff\xfe": "utf-16-le", b"\xfe\xff": "utf-16-be"}.get(data[:2], "latin-1")
    copy, marks, projects = _Copy(data.decode(encoding)), [], set()
    kinds = list(copy.rows("UDFTYPE"))
    ours = [row.text("udf_type_id") for row in kinds if row.text("udf_type_label") == MARK_TITLE]
    kind = (
        ours[0] if ours else str(1 + max((row.number("udf_type_id") for row in kinds), default=0))
    )
    for name in ("TASK", "TASKRSRC"):
        for at, row in copy.numbered(name):
            if (change := changes.get(row.text("task_id"))) is None:
                continue
            values = dict.fromkeys(STARTS, _text(change.start)) | dict.fromkeys(
                FINISHES, _text(change.finish)
            )
            values = values if change.has_moved else {}
            if name == "TASK" and (change.is_held or change.task.is_marked):
                pairs = _constraints(change)
                copy.need(name, OWN[: 4 if pairs[2] else 2])
                values |= dict(zip(OWN, pairs, strict=True))
            if name == "TASK" and change.is_held:
                keys = {
                    "udf_type_id": kind,
                    "fk_id": change.task.key,
                    "proj_id": row.text("proj_id"),
                }
                marks.append(keys | {"udf_text": mark(_text(change.start), change.task.own)})
            projects.add(row.text("proj_id"))
            copy.update(name, at, values)
    for at, row in copy.numbered("PROJECT"):
        if row.text("proj_id") in projects and row.text("scd_end_date"):
            copy.update("PROJECT", at, {"scd_end_date": _text(span[1])})
    for at, row in copy.numbered("UDFVALUE"):
        if row.text("udf_type_id") == kind and row.text("fk_id") in changes:
            copy.drop(at)
    if marks and not ours:
        new = {"udf_type_id": kind, "table_name": "TASK", "udf_type_name": f"user_field_{kind}"}
        new |= {"udf_type_label": MARK_TITLE, "logical_data_type": "FT_TEXT"}
        copy.append("UDFTYPE", [new], copy.tables["PROJECT"].first)
    copy.append("UDFVALUE", marks, copy.end)
    tell("after importing it, schedule the project again (F9), for its late dates and floats")
    return copy.text().encode(encoding)


def _text(moment: datetime) -> str:
    return moment.isoformat(" ", "minutes")


def _constraints(change: Change) -> tuple[str, ...]:
    """Ours takes the place of one that it implies, else a free place, else the second."""
    own, ours = change.task.own, (HELD, _text(change.start))
    if not change.is_held:
        return own
    is_first = own[0] in (
        "",
        HELD,
        "CS_MEOA",
        "CS_ALAP",
        "CS_MSO",
        "CS_MEO",
        "CS_MANDSTART",
        "CS_MANDFIN",
    )
    return (*ours, *own[2:]) if is_first else (*own[:2], *ours)
