"""The resources of a table, and how much there is of each."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from gans_core.base import limits
from gans_core.base.errors import InputError, shown
from gans_core.base.values import as_items
from gans_core.formats.base.text import suggestion
from gans_core.formats.plan.exact import Exact
from gans_core.formats.plan.findings import NOWHERE, Findings, Place
from gans_core.formats.plan.record import Resource, Steps
from gans_core.formats.table.cells import vocabulary
from gans_core.formats.table.cells.date_cells import is_date
from gans_core.formats.table.cells.grid import is_blank, says_nothing, unguard
from gans_core.formats.table.cells.quantities import Unreadable, share
from gans_core.formats.table.columns.columns import Column, Columns
from gans_core.formats.table.columns.layout import Table
from gans_core.formats.table.columns.options import SharedName, folded
from gans_core.formats.table.tasks.time_unit import TimeUnit


@dataclass(eq=False)
class Supply:
    """A resource or a budget, while its table is read."""

    name: str
    steps: Steps = field(default_factory=list)  # empty until a capacity is given
    demands: dict[int, Exact] = field(default_factory=dict)  # by row
    is_column: bool = False
    is_counted: bool = False  # some cell says how many
    is_consumed: bool = False
    doubt: tuple[Place, str] | None = None  # where its capacity is wrong, and how

    def recorded(self, columns: Columns) -> Resource:
        def place_of(row: int) -> Place:
            return columns.place(row, *(() if self.is_column else columns.of("resources")))

        is_counted = self.is_counted or self.is_column
        return Resource(self.name, self.steps, self.demands, place_of, is_counted)


def listed_names(lists: list[Table]) -> list[str]:
    return [unguard(table.cell(row, "name")) for table in lists for row in table.rows]


def read_steps(capacity: Any, time_unit: TimeUnit) -> Steps:
    """From a cell such as ``10; 6 from 5; 10 from 8``, or from what Python passed."""
    steps: list[tuple[Exact, Exact]]
    if isinstance(capacity, str) and vocabulary.STEP_FROM in capacity.lower():
        steps = []
        for part in vocabulary.STEP_SEPARATOR.split(capacity.lower().strip("; ")):
            level, _, since = part.partition(vocabulary.STEP_FROM)
            time = time_unit.moment(since, "step") if since else 0
            if steps and steps[-1][0] == time and is_date(since):
                steps.pop()  # it lasted for days off, or was over before the start
            steps.append((time, share(level, time_unit.mark)))
    elif isinstance(capacity, str):
        steps = [
            (0, share(capacity if ";" not in capacity else capacity.strip("; "), time_unit.mark))
        ]
    elif isinstance(capacity, Iterable):
        pairs = [as_items(step, "has a step that") for step in capacity]
        if not pairs or any(len(pair) != 2 for pair in pairs):
            raise Unreadable("must be a number, or steps (time, capacity)")
        steps = [(share(str(time), "."), share(str(level), ".")) for time, level in pairs]
    else:
        steps = [(0, share(str(capacity), "."))]
    times = [time for time, _ in steps]
    if times[0] or times != sorted(set(times)):
        raise Unreadable("must have steps that begin at time 0 and rise in time")
    if any(level < 0 for _, level in steps):
        raise Unreadable("must not be negative")
    return steps


class Register:
    """The resources so far. Names that differ only in case or spacing are of one resource."""

    def __init__(self, time_unit: TimeUnit, findings: Findings) -> None:
        self._time_unit, self._findings = time_unit, findings
        self.all: list[Supply] = []
        self.by_name: dict[str, Supply] = {}  # folded
        self.by_id: dict[str, Supply] = {}  # as a list of resources has them

    def named(self, name: str) -> Supply:
        key = folded(name)
        if key not in self.by_name:
            self.by_name[key] = Supply(" ".join(name.split()))
            self.all.append(self.by_name[key])
        return self.by_name[key]

    def remove(self, resource: Supply) -> None:
        self.all.remove(self.by_name.pop(folded(resource.name)))

    def set_capacity(self, resource: Supply, capacity: Any, place: Place) -> None:
        try:
            steps = read_steps(capacity, self._time_unit)
            if resource.steps not in ([], steps):
                raise Unreadable("is given twice")
            resource.steps = steps
        except InputError as error:
            resource.doubt = place, f"the capacity of {shown(resource.name)} {error}"

    def add_column(self, columns: Columns, column: Column) -> Supply:
        table, name, supply = columns.table, column.name, column.supply
        in_title = vocabulary.TITLE_CAPACITY.fullmatch(column.title.aside)
        if is_blank(supply) and in_title:
            name, supply = name[: max(name.rfind("("), name.rfind("["))].strip(), in_title[1]
        title = "".join(table.header.cells[column.index : column.index + 1])
        if not title.strip() or any(name == other.name for other in self.all):
            problem = f"column {column.index + 1} needs a title of its own"
            self._findings.refuse(columns.header_place, problem)
        resource = Supply(name, is_column=True)
        self.all.append(resource)
        self.by_name.setdefault(folded(name), resource)
        limits.check_count(len(self.all), limits.RESOURCES, "resources")
        if not is_blank(supply):
            place = table.grid.place(columns.supply_line or table.header.line, column.index)
            self.set_capacity(resource, supply, place)
        return resource

    def add_list(self, table: Table) -> None:
        for row in table.rows:
            name, capacity = unguard(table.cell(row, "name")), table.cell(row, "capacity")
            if not name:
                self._findings.note(
                    "ignored, as it names no resource", table.grid.place(row.line).where
                )
                continue
            resource = self.by_id[table.cell(row, "id").strip()] = self.named(name)
            resource.is_consumed = is_consumed(table.cell(row, "type"))
            if not says_nothing(capacity) and not resource.is_consumed:
                column = table.fields["capacity"]
                capacity += "%" * ("%" in table.title(column) and "%" not in capacity)
                self.set_capacity(resource, capacity, table.grid.place(row.line, column))

    def override(self, given: dict[str, Any]) -> None:
        for name, capacity in given.items():
            exact = next((each for each in self.all if each.name == name), None)
            resource = exact or self.by_name.get(folded(name))
            if resource is not None:
                resource.steps, resource.doubt = [], None
                self.set_capacity(resource, capacity, NOWHERE)
            elif not isinstance(name, SharedName):
                hint = suggestion(name, [each.name for each in self.all])
                problem = f"a capacity is given for {shown(name)}, which is no resource{hint}"
                self._findings.refuse(NOWHERE, problem)

    def resources(self, columns: Columns) -> list[Resource]:
        """Those that bind, but for any whose capacity is refused."""
        kept = []
        for resource in self.all:
            if resource.is_consumed:
                self._findings.note("ignored as materials or costs", shown(resource.name))
            elif not resource.demands and not resource.is_column:
                self._findings.note("ignored as needed by no task", shown(resource.name))
            else:
                kept.append(resource)
        if len(kept) > limits.RESOURCES:
            problem = f"too many resources: {len(kept)}; the limit is {limits.RESOURCES:,}"
            advice = [("ignore", column.name) for column in columns.of("resources")]
            self._findings.refuse(columns.header_place, problem, advice=advice)
            self._findings.stop()
        for resource in kept:
            if resource.doubt is not None:
                self._findings.refuse(*resource.doubt, "capacities")
        return [resource.recorded(columns) for resource in kept if resource.doubt is None]


def is_consumed(kind: str) -> bool:
    return vocabulary.CONSUMED_TYPE.fullmatch(kind.strip()) is not None
