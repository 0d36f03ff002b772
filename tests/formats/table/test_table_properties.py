"""Random plans in random spellings. The writer here shares nothing with the package's."""

from fractions import Fraction
from random import Random

import pytest
from tables import as_csv, as_workbook, read

import gans_core as gans

PEOPLE = ["Ada", "Bo", "fitter", "site crane", "Zoë"]
VERBS = ["dig", "pour", "wire", "paint", "test", "press", "pack", "sand", "weld", "clean"]
TITLES = {
    "id": ["ID", "Task_ID", "#", "Activity ID", "taskId", "No."],
    "name": ["Name", "Task Name", "TaskName", "Task", "ACTIVITY", "activity_name"],
    "duration": [
        "Duration (days)",
        "duration_days",
        "Est. duration [d]",
        "Days",
        "Duration in days",
    ],
    "predecessors": [
        "Predecessors",
        "Depends on",
        "Immediate predecessor(s)",
        "preds",
        "Dependencies",
    ],
    "successors": ["Successors", "Followed by", "successor_ids"],
    "resources": ["Resources", "Resource Names", "Assigned To", "resource_list"],
}
BOOKKEEPING = {
    "Start": "1/4/27",
    "% Complete": "50%",
    "Cost": 120,
    "Notes": "ask, first",
    "Slack": 0,
}


def random_plan(random):
    """Times are in half days, and demands in halves of a unit."""
    size = random.randint(3, 9)
    people = random.sample(PEOPLE, random.randint(1, 3))
    demands = [[random.choice([0, 0, 1, 2, 2, 4]) for _ in people] for _ in range(size)]
    demands[0] = [1] * len(people)
    links = [
        (i, j, random.choice([0, 0, -2, 1, 10]), random.choice(["FS", "FS", "SS", "FF", "SF"]))
        for j in range(size)
        for i in range(j)
        if random.random() < 0.3 or j == 1
    ]
    return gans.Project(
        [1] + [random.choice([0, 1, 2, 3, 6, 10, 20]) for _ in range(size - 1)],
        demands,
        [random.choice([4, 6]) for _ in people],
        links,
        names=[
            f"{verb} it" if random.random() < 0.5 else verb for verb in random.sample(VERBS, size)
        ],
        resource_names=people,
        tick=0.5,
    )


class Speller:
    def __init__(self, seed):
        self.random = random = Random(seed)
        self.plan = plan = random_plan(random)
        self.in_workbook = random.random() < 0.5
        self.separator = "," if self.in_workbook else random.choice(",;\t")
        prefix = random.choice(["", "", "T", "A-"])
        self.ids = [f"{prefix}{10 + j}" for j in range(len(plan.names))]
        self.keys = random.choice([self.ids, self.ids, plan.names])
        self.columns, self.capacities, self.sheets = {}, {}, {}
        self.add("id", self.ids)
        self.add("name", plan.names)
        self.add("duration", [self.time(halves, True) for halves in plan.durations.tolist()])
        random.choice([self.links_in_cells, self.links_in_cells, self.links_apart])()
        self.supply = {}
        random.choice([self.resources_by_name, self.resources_by_column])()
        for title in random.sample(sorted(BOOKKEEPING), random.randint(0, 3)):
            self.columns[title] = [BOOKKEEPING[title]] * len(self.ids)

    def add(self, role, cells):
        self.columns[self.random.choice(TITLES[role])] = list(cells)

    def time(self, halves, is_cell=False):
        days = f"{halves / 2:g}"
        spellings = [f"{days} days", f"{days}d", f"{4 * halves} hrs", f"{4 * halves}h"]
        spellings += [f"{halves // 10} wk", f"P{halves // 2}D"] * (halves % 10 == 0)
        if is_cell:
            plain = days.replace(".", ",") if self.separator == ";" else days
            spellings += [f"{days} days?", halves / 2 if self.in_workbook else plain, plain]
        return self.random.choice(spellings)

    def links(self):
        return [(*link, 0, "FS")[:4] for link in self.plan.precedences]

    def link(self, other, lag, kind):
        key, space = self.keys[other], " " * (self.keys is not self.ids)
        if not lag:
            return self.random.choice(
                [f"{key}{space}{kind}", f"{key}-{kind}"] + [key] * 4 * (kind == "FS")
            )
        lag = f"{'-' if lag < 0 else '+'}{self.time(abs(lag))}"
        spellings = [f"{key}{space}{kind}{lag}", f"{key} {kind} {lag}", f"{key} ({kind}{lag})"]
        return self.random.choice(spellings + [f"{key}{lag}"] * (kind == "FS" and "P" not in lag))

    def links_in_cells(self):
        random, share = self.random, self.random.choice([0, 0, 0.5, 1])
        cells = {role: [[] for _ in self.ids] for role in ("predecessors", "successors")}
        for before, after, lag, kind in self.links():
            if random.random() < share:
                cells["successors"][before].append(self.link(after, lag, kind))
            else:
                cells["predecessors"][after].append(self.link(before, lag, kind))
        none, comma = (
            random.choice(["", "", "-", "None", "N/A", "0"]),
            random.choice([";", ",", ", "]),
        )
        for role, lists in cells.items():
            if any(lists):
                self.add(role, [comma.join(each) or none for each in lists])

    def links_apart(self):
        into = [[link for link in self.links() if link[1] == j] for j in range(len(self.ids))]
        if self.in_workbook and self.random.random() < 0.5:
            rows = [[self.keys[i], self.keys[j], kind, lag / 2] for i, j, lag, kind in self.links()]
            self.sheets["Links"] = [["From", "To", "Type", "Lag"], *rows]
            return
        for n in range(max(map(len, into))):
            nth = [each[n] if n < len(each) else None for each in into]
            self.columns[f"Predecessor {n + 1}"] = [self.keys[k[0]] if k else "" for k in nth]
            self.columns[f"Type {n + 1}"] = [k[3] if k else "" for k in nth]
            self.columns[f"Lag {n + 1}"] = [k[2] / 2 if k else "" for k in nth]

    def need(self, name, halves):
        spellings = [f"{name}[{50 * halves}%]", f"{name} ({50 * halves}%)"]
        if halves % 2 == 0:
            spellings += [form.format(name, halves // 2) for form in ("{}:{}", "{} x{}", "{} ({})")]
        return self.random.choice(spellings + [name] * 6 * (halves == 2))

    def resources_by_name(self):
        names, comma = self.plan.resource_names, self.random.choice([";", ", ", " & "])
        self.add(
            "resources",
            [
                comma.join(self.need(*pair) for pair in zip(names, row, strict=True) if pair[1])
                for row in self.plan.demands.tolist()
            ],
        )
        units = [
            [name, halves // 2] for name, halves in zip(names, self.plan.capacities, strict=True)
        ]
        if self.random.random() < 0.5:
            self.capacities = dict(units)
        else:
            self.sheets["Resources"] = [["Name", "Max Units"], *units]

    def resources_by_column(self):
        marks = {0: ["", "-", 0], 1: ["50%", 0.5], 2: [1, "x", "yes", "100%"], 4: [2, "200%"]}
        for k, name in enumerate(self.plan.resource_names):
            units, way = self.plan.capacities[k] // 2, self.random.randrange(3)
            title = f"{name} ({units})" if way == 0 else name
            self.columns[title] = [self.random.choice(marks[n]) for n in self.plan.demands[:, k]]
            if way:
                (self.supply if way == 1 else self.capacities)[name] = units

    def rows(self):
        """The header and the tasks first, as they will stand; then the rest, with their places."""
        random, titles = self.random, list(self.columns)
        rows = [list(row) for row in zip(*self.columns.values(), strict=True)]
        blank = [""] * (len(titles) - 3)
        extra = []
        if random.random() < 0.4:
            for row in rows:
                row[1] = f"   {row[1]}"
            extra.append((1, ["S1", "Everything", "99 days", *blank]))
        if self.supply:
            label = random.choice(["capacity", "Max", "Available"])
            extra.append(
                (1, ["", label, "", *(self.supply.get(title, "") for title in titles[3:])])
            )
        if random.random() < 0.3:
            extra.append((99, ["", random.choice(["Total", "Grand Total"]), 77, *blank]))
        if random.random() < 0.3:
            extra.append((0, ["Our plan, draft 3"]))
        return [titles, *rows], extra

    def read(self, rows, extra):
        rows = list(rows)
        for at, row in extra:
            rows.insert(at, row)
        if self.in_workbook:
            return read(as_workbook(Plan=rows, **self.sheets), capacities=self.capacities)
        for side in self.sheets.values():
            rows += [[], *side]
        return read(as_csv(rows, self.separator), capacities=self.capacities)


@pytest.mark.parametrize("batch", range(8))
def test_every_mix_of_spellings_gives_the_project_back(batch):
    for seed in range(50 * batch, 50 * batch + 50):
        speller = Speller(seed)

        project = speller.read(*speller.rows())

        assert project == speller.plan, seed
        assert (project.unit, project.tick) == ("days", Fraction(1, 2)), seed


@pytest.mark.parametrize("batch", range(8))
def test_no_change_of_a_cell_goes_unnoticed(batch, caplog):
    outcomes = set()
    for seed in range(60 * batch, 60 * batch + 60):
        speller = Speller(seed)
        rows, extra = speller.rows()
        at, column = speller.random.randrange(1, len(rows)), speller.random.randrange(len(rows[0]))
        title, before = rows[0][column].partition(" (")[0], speller.read(rows, extra)
        if title.startswith("Type") and not rows[at][column - 1]:
            continue  # the kind of no link
        indent = "   " * str(rows[at][column]).startswith(" ")
        rows[at][column] = indent + speller.random.choice(["7", "Quux", "1.75", "7 Quux"])
        caplog.clear()
        try:
            after, told = speller.read(rows, extra), caplog.text
            outcome = "told" if (after, after._labels) == (before, before._labels) else "changed"
        except gans.InputError as error:
            outcome, told = "refused", str(error)
        outcomes.add(outcome)

        # A changed id or name is refused in the column of the link that has lost its task.
        assert outcome == "changed" or title in told or (column < 2 and "is no act" in told), seed
    assert outcomes == {"refused", "changed", "told"}
