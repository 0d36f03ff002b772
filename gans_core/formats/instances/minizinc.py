"""The data files of MiniZinc's RCPSP benchmark: n_res, rc, n_tasks, d, rr and suc."""

import re
from collections.abc import Iterator
from operator import contains

from gans_core.base import limits
from gans_core.base.errors import InputError, listed, shown
from gans_core.formats.base.files import about
from gans_core.formats.base.text import integer, line_at, numbered
from gans_core.model.project import Project

KEYS = ("n_res", "rc", "n_tasks", "d", "rr", "suc")
SETS = {"n_res": "Res", "n_tasks": "Tasks"}  # the model's names for its index sets


def recognises(text: str) -> bool:
    return re.search(r"(?:^|[\r;])[ \t]*(n_res|n_tasks)\s*=", text[:100_000], re.M) is not None


def parse(text: str) -> Project:
    fields = _assignments(text)

    def numbers(key: str, count: int) -> list[int]:
        line, value = fields[key]
        with about(f"line {line}"):
            words = re.findall(r"[^\s,|]+", _inside_brackets(value, key))
            if len(words) != count:
                raise InputError(f"{key} has {len(words)} entries, not {count}")
            return [integer(word, f"each entry of {key}") for word in words]

    size, width = (integer(fields[key][1], key) for key in ("n_tasks", "n_res"))
    limits.check_count(size, limits.ACTIVITIES, "activities")
    limits.check_count(width, limits.RESOURCES, "resources")
    tasks, resources = {"n_tasks": size}, {"n_res": width}
    for key, sizes in (("d", tasks), ("suc", tasks), ("rc", resources), ("rr", resources | tasks)):
        with about(f"line {fields[key][0]}"):
            _check_index_sets(fields[key][1], key, sizes)
    durations, capacities = numbers("d", size), numbers("rc", width)
    by_resource = numbers("rr", size * width)
    rows = [row for row in _inside_brackets(fields["rr"][1], "rr").split("|") if row.strip()]
    if len(rows) > 1 and {len(re.findall(r"[^\s,]+", row)) for row in rows} != {size}:
        raise InputError(f"line {fields['rr'][0]}: each row of rr must have {size} entries")
    with about(f"line {fields['suc'][0]}"):
        arcs = _arcs(_inside_brackets(fields["suc"][1], "suc"), size)
    demands = [by_resource[j::size] for j in range(size)]
    return Project(durations, demands, capacities, arcs, names=numbered(size))


def _assignments(text: str) -> dict[str, tuple[int, str]]:
    """Each name's line and value."""
    text = re.sub(
        r"%[^\r\n]*|/\*.*?(?:\*/|\Z)", lambda c: re.sub(r"[^\r\n]", "", c[0]), text, flags=re.S
    )
    fields: dict[str, tuple[int, str]] = {}
    for statement in re.finditer(r"[^;\s][^;]*", text):
        line = line_at(text, statement.start())
        key, equals, value = (part.strip() for part in statement[0].partition("="))
        if not equals:
            raise InputError(f"line {line}: the file is cut off, or {shown(key)} is no assignment")
        if key not in KEYS:
            raise InputError(
                f"line {line}: {shown(key)} is no part of MiniZinc's plain RCPSP model, "
                "so this is the data of another problem"
            )
        if key in fields:
            raise InputError(f"line {line}: {key} is assigned twice")
        fields[key] = line, value
    missing = [key for key in KEYS if key not in fields]
    if missing:
        raise InputError(f"the file is cut off, or lacks {listed(missing)}")
    return fields


def _inside_brackets(value: str, key: str) -> str:
    found = re.fullmatch(r"\[([^\[\]]*)\]|array[12]d\s*\([^\[\]]*\[([^\[\]]*)\]\s*\)", value)
    if found is None:
        raise InputError(f"the file is cut off, or {key} is no array")
    return found[1] or found[2] or ""


def _check_index_sets(value: str, key: str, sizes: dict[str, int]) -> None:
    """The model numbers from 1, and MiniZinc refuses an array that is numbered otherwise."""
    if not value.startswith("array"):
        return
    given = "".join(value[value.find("(") + 1 : value.find("[")].split()).split(",")[:-1]
    if given or len(sizes) > 1:
        spellings = [(f"1..{size}", f"1..{name}", SETS[name]) for name, size in sizes.items()]
        if len(given) != len(sizes) or not all(map(contains, spellings, given)):
            raise InputError(
                f"the index sets of {key} must be {', '.join(each[0] for each in spellings)}, "
                f"not {shown(', '.join(given))}"
            )


def _arcs(sets: str, size: int) -> list[tuple[int, int]]:
    items = [item for item in re.findall(r"(?:\{[^{}]*\}|[^,])+", sets) if item.strip()]
    if len(items) != size:
        raise InputError(f"suc has {len(items)} sets, not {size}")
    arcs: list[tuple[int, int]] = []
    for j, item in enumerate(items):
        for first, last in _ranges(item, f"each successor of task {j + 1}"):
            if first <= last and not 1 <= first <= last <= size:
                stray = first if first < 1 else last
                raise InputError(f"task {j + 1} has the successor {stray}, outside 1 to {size}")
            arcs.extend((j, successor - 1) for successor in range(first, last + 1))
            limits.check_count(len(arcs), limits.ARCS, "arcs")
    return arcs


def _ranges(expression: str, what: str) -> Iterator[tuple[int, int]]:
    """Of a set such as ``{1, 5} union 7..9``."""
    for term in re.split(r"\bunion\b|\u222a", expression):
        term = term.strip()
        if operator := re.search(r"[A-Za-z_]\w*", term):
            raise InputError(f"suc uses {shown(operator[0])}; only sets, ranges and union are read")
        is_listed = term.startswith("{") and term.endswith("}")
        for word in filter(str.strip, term[1:-1].split(",")) if is_listed else [term]:
            ends = [integer(end.strip(), what) for end in word.split("..", 1)]
            yield ends[0], ends[-1]
