"""Seeded random projects, as the keywords of `gans.Project`."""

from contextlib import suppress
from itertools import count
from random import Random

import reference

import gans_core as gans

TINY_HORIZON = 40


def plain(seed, size=None, resources=None, longest=None, capacity=None):
    """Numbered in order of precedence, with milestones, long activities and idle resources."""
    random = Random(seed)
    size = size or random.randint(1, 18)
    resources = random.choice([0, 1, 2, 4, 4, 5, 9]) if resources is None else resources
    longest = longest or random.choice([3, 10, 17, 33, 80])
    capacities = [capacity or random.choice([1, 4, 9, 254]) for _ in range(resources)]
    return {
        "durations": [random.randint(0, longest) for _ in range(size)],
        "demands": [
            [random.randint(0, top) * (random.random() < 0.7) for top in capacities]
            for _ in range(size)
        ],
        "capacities": capacities,
        "precedences": [
            (i, j)
            for j in range(size)
            for i in range(j)
            if random.random() < (0.5 if j % 7 == 6 else 1.5 / size)
        ],
    }


def rich(seed, size=None, may_end=False):
    """With capacity steps, links of every kind, release times and fixed activities."""
    random = Random(-seed)
    spec = plain(seed, size, random.choice([1, 2, 5]), random.choice([4, 8, 36]), 6)
    size = len(spec["durations"])
    for k, top in enumerate(spec["capacities"]):
        times = [0, *sorted(random.sample(range(1, 70), random.randint(0, 6)))]
        levels = [random.choice([0, 3, top, top]) for _ in times[1:]] + [top]
        spec["capacities"][k] = list(zip(times, levels, strict=True))
    spec["precedences"] = [
        (*arc, random.randint(-4, 4), random.choice(["FS", "SS", "FF", "SF"]))
        if random.random() < 0.6
        else arc
        for arc in spec["precedences"]
    ]
    spec["releases"] = [random.choice([0, 0, random.randint(0, 20)]) for _ in range(size)]
    starts = reference.serial(spec, range(size))
    spec["fixed"] = {j: starts[j] for j in range(random.randint(0, size // 3))}
    if may_end:
        end, steps = reference.makespan(spec, starts) + 1, spec["capacities"][0]
        spec["capacities"][0] = [step for step in steps if step[0] < end] + [(end, 2)]
    return spec


def mixed(seed, size=None):
    return (plain if seed % 2 else rich)(seed, size)


def with_modes(spec, seed):
    """Mode 0 is the activity as it was. Some others fit no capacity, and some are pinned."""
    random, budgets = Random(f"modes {seed}"), seed % 3
    rest = {key: value for key, value in spec.items() if key not in ("durations", "demands")}

    def costs():
        return [random.randint(0, 6) for _ in range(budgets)]

    modes = [
        [(duration, demands, costs())]
        + [
            (
                random.randint(0, 2 * duration + 2),
                [random.randint(0, d + 1) for d in demands],
                costs(),
            )
            for _ in range(random.choice([0, 1, 1, 2]))
        ]
        for duration, demands in zip(spec["durations"], spec["demands"], strict=True)
    ]
    totals = [sum(own[0][2][b] for own in modes) + random.randint(-1, 3) for b in range(budgets)]
    return rest | {"modes": modes, "budgets": [max(0, total) for total in totals]}


def with_deadlines(spec, seed):
    """Near the finishes of some schedule; and perhaps a pin that follows free activities."""
    random, starts = Random(f"deadlines {seed}"), reference.serial(spec, random_order(spec, seed))
    size = len(starts)
    deadlines = {
        j: max(0, starts[j] + spec["durations"][j] + random.randint(-1, 4))
        for j in random.sample(range(size), random.randint(1, 1 + size // 3))
    }
    pins = {size - 1: starts[size - 1]} if random.random() < 0.4 else {}
    return spec | {"deadlines": deadlines, "fixed": spec.get("fixed", {}) | pins}


def everything(seed, size=None):
    """Each mix of calendars and lags, deadlines, and modes."""
    spec = mixed(seed, size)
    spec = with_deadlines(spec, seed) if seed // 2 % 4 else spec
    return with_modes(spec, seed) if seed // 2 % 4 != 1 else spec


def with_max_lags(spec, seed, most=3):
    random, size = Random(f"max lags {seed}"), len(spec.get("modes") or spec["durations"])
    pairs = [random.sample(range(size), 2) for _ in range(random.randint(1, most) * (size > 1))]
    kinds = ["FS", "SS", "FF", "SF"]
    return spec | {
        "max_lags": [(*two, random.randint(-2, 6), random.choice(kinds)) for two in pairs]
    }


def with_due_dates(spec, seed):
    """Some are plainly missed, some are loose, and some have a weight, which may be 0."""
    random = Random(f"due {seed}")
    lengths = spec.get("durations") or [own[0][0] for own in spec["modes"]]
    due = random.sample(range(len(lengths)), random.randint(1, len(lengths)))
    reach = max(2, int(sum(lengths) * random.choice([0.3, 0.6, 1])))
    return spec | {
        "due_dates": {j: random.randint(0, reach) for j in due},
        "weights": {j: random.choice([0, 2, 3, 7, 50]) for j in due if random.random() < 0.5},
    }


def tiny(seed):
    """Any mix of all the features, small enough to try every start. All is over by TINY_HORIZON."""
    random = Random(f"tiny {seed}")
    size, has = random.randint(2, 4), [random.random() < 0.45 for _ in range(7)]
    tops = [random.randint(1, 3) for _ in range(random.randint(1, 2))]
    spec = {
        "durations": [random.choice([0, 1, 2, 2, 3]) for _ in range(size)],
        "demands": [
            [random.randint(0, top) or random.randint(0, 1) for top in tops] for _ in range(size)
        ],
        "capacities": [
            [
                (0, top),
                (t := random.randint(1, 4), top // 2),
                (t + 2, random.choice([top] * 5 + [1])),
            ]
            if has[0]
            else top
            for top in tops
        ],
        "precedences": [
            (i, j, *(random.randint(-3, 2), random.choice(["FS", "SS", "FF", "SF"])) * has[1])
            for j in range(size)
            for i in range(j)
            if random.random() < 0.3
        ],
        "releases": [random.randint(0, 3) * has[2] for _ in range(size)],
        "fixed": {random.randrange(size): random.randint(3, 6)} if has[3] else {},
        "deadlines": {random.randrange(size): random.randint(3, 9) for _ in range(2 * has[4])},
    }
    spec = with_modes(spec, seed) if has[5] and size < 4 else spec
    return with_max_lags(spec, seed) if has[6] else spec


def tight(seed, size):
    """Any mix of the features on scarce resources. Pins, deadlines and most maximal lags lie near
    one schedule, so that many such projects are only just feasible, or only just infeasible.
    """
    random = Random(f"tight {seed}")
    has, kinds = [random.random() < 0.6 for _ in range(7)], ["FS", "SS", "FF", "SF"]
    tops = [random.choice([1, 2, 3, 6]) for _ in range(random.randint(1, 3))]
    spec = {
        "durations": [random.choice([0, *range(1, 7), *range(1, 7)]) for _ in range(size)],
        "demands": [
            [random.randint(0, (top + 3) // 2) % (top + 1) for top in tops] for _ in range(size)
        ],
        "capacities": list(tops),
        "precedences": [
            (i, j, *(random.randint(-4, 3), random.choice(kinds)) * has[0])
            for j in range(size)
            for i in range(j)
            if random.random() < 1.2 / size
        ],
        "releases": [random.choice([0, 0, random.randint(0, size)]) * has[1] for _ in range(size)],
    }
    for k, top in enumerate(tops * has[2]):
        times = [0, *sorted(random.sample(range(1, 4 * size + 4), random.randint(1, 5)))]
        levels = [random.choice([0, top // 2, top - 1, top]) for _ in times[1:]] + [top]
        spec["capacities"][k] = list(zip(times, levels, strict=True))
    starts = reference.serial(spec, random_order(spec, seed))
    ends = {"S": starts, "F": [s + p for s, p in zip(starts, spec["durations"], strict=True)]}
    pin, late = random.randrange(size), random.sample(range(size), 1 + size // 8)
    spec["fixed"] = {pin: starts[pin]} if has[3] and seed % 2 else {}
    spec["deadlines"] = {j: ends["F"][j] + random.randint(0, 3) for j in late * has[4]}
    spec["max_lags"] = []
    for _ in range(random.randint(1, 1 + size // 2) * (has[5] or seed % 3 == 0)):
        (i, j), kind = random.sample(range(size), 2), random.choice(kinds)
        near = ends[kind[1]][j] - ends[kind[0]][i] + random.choice([0, 0, 1, 2, -1])
        spec["max_lags"].append((i, j, near, kind))
        if random.random() < 0.5 / size:  # the two must overlap
            spec["max_lags"][-1:] = [(i, j, 0, "FS"), (j, i, 0, "FS")]
    return with_modes(spec, seed) if has[6] and seed % 5 < 3 else spec


def in_finer_times(spec, factor, seed):
    """Every time multiplied, and then moved by a few ticks or by up to a tenth of the factor."""
    random = Random(f"finer {seed}")
    reach = min(factor // 10, random.choice([1, 3, factor]))

    def time(value):
        return value and factor * value + random.randint(-reach, reach)

    def lags(links):
        return [
            (i, j, factor * (*rest, 0)[0] + random.randint(-reach, reach), *rest[1:])
            for i, j, *rest in links
        ]

    changes = {
        "durations": lambda given: list(map(time, given)),
        "modes": lambda given: [[(time(p), *rest) for p, *rest in own] for own in given],
        "capacities": lambda given: [
            c if isinstance(c, int) else [(time(t), level) for t, level in c] for c in given
        ],
        "precedences": lags,
        "max_lags": lags,
        "releases": lambda given: list(map(time, given)),
        "fixed": lambda given: {j: time(t) + 2 * reach for j, t in given.items()},
        "deadlines": lambda given: {j: time(t) + 2 * reach for j, t in given.items()},
    }
    return {key: changes[key](value) if key in changes else value for key, value in spec.items()}


def at_every_scale(sizes, first_seed=0):
    """Seeds and projects without end. Those that are plainly impossible are left out."""
    for seed in count(first_seed):
        random = Random(f"scale {seed}")
        spec, factor = tight(seed, random.choice(sizes)), random.choice([1, 60, 86_400, 10**9])
        with suppress(gans.InputError):
            yield seed, project_of(in_finer_times(spec, factor, seed))


def project_of(spec):
    if "modes" not in spec:
        return gans.Project(**spec)
    modes = [[gans.Mode(*mode) for mode in own] for own in spec["modes"]]
    return gans.Project(**spec | {"modes": modes})


def scaled(spec, time, amount):
    """A plain project in larger numbers that share no factor."""
    return spec | {
        "durations": [p * time + (p and j % 3) for j, p in enumerate(spec["durations"])],
        "demands": [
            [r * amount + (r and j % 2) for r in row] for j, row in enumerate(spec["demands"])
        ],
        "capacities": [top * amount + 1 for top in spec["capacities"]],
    }


def random_order(spec, seed):
    random, order = Random(seed), []
    waiting = set(range(len(spec["durations"])))
    while waiting:
        held = {after for before, after, *_ in spec["precedences"] if before in waiting}
        order.append(random.choice(sorted(waiting - held)))
        waiting.remove(order[-1])
    return order


def spec_of(project):
    return {
        "durations": project.durations.tolist(),
        "demands": project.demands.tolist(),
        "capacities": list(project.capacities),
        "precedences": list(project.precedences),
        "releases": project.releases.tolist(),
        "fixed": dict(project.fixed),
    }


def full_spec_of(project):
    """With modes, deadlines and maximal lags."""
    keys = "capacities", "precedences", "max_lags", "fixed", "deadlines", "budgets"
    return {key: getattr(project, key) for key in keys} | {
        "modes": [[(m.duration, m.demands, m.costs) for m in own] for own in project.modes],
        "releases": project.releases.tolist(),
    }


def hard(activities=60, seed=1):
    """No run meets its lower bound: of the last three, two fit at once, which no bound sees."""
    size = activities - 3
    body = gans.generate(size, resource_factor=1, resource_strength=0.25, seed=seed)
    leaves = set(range(size)) - {before for before, _ in body.precedences}
    return gans.Project(
        durations=[*body.durations, 10, 10, 10],
        demands=[*body.demands.tolist(), *[[body.capacities[0] // 3 + 1, 0, 0, 0]] * 3],
        capacities=body.capacities,
        precedences=[*body.precedences, *((i, size + j) for i in leaves for j in range(3))],
    )
