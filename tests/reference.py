"""The problem and the decoders in plain Python, tick by tick. It shares nothing with the package.

A project here is the dict of keywords that `gans.Project` takes.
"""

from itertools import combinations, permutations, product

PATIENCE = 3000  # ticks; further than any test's calendar reaches


def links(spec, key="precedences"):
    """(before, after, least distance between their starts); the greatest, for "max_lags"."""
    durations = spec["durations"]
    for before, after, *rest in spec.get(key, []):
        lag = rest[0] if rest else 0
        kind = rest[1] if len(rest) > 1 else "FS"
        lag += durations[before] if kind[0] == "F" else 0
        lag -= durations[after] if kind[1] == "F" else 0
        yield before, after, lag


def capacity_at(capacity, time):
    if isinstance(capacity, int):
        return capacity
    return [level for since, level in capacity if since <= time][-1]


def release(spec, j):
    return spec["releases"][j] if "releases" in spec else 0


def makespan(spec, starts):
    return max((int(s) + p for s, p in zip(starts, spec["durations"], strict=True)), default=0)


def tardiness(spec, starts):
    return sum(
        spec.get("weights", {}).get(j, 1) * max(0, int(starts[j]) + spec["durations"][j] - due)
        for j, due in spec["due_dates"].items()
    )


def in_modes(spec, modes):
    """The plain project, or None if the modes overspend. A mode is (duration, demands, costs)."""
    if "modes" not in spec:
        return spec
    chosen = [own[int(mode)] for own, mode in zip(spec["modes"], modes, strict=True)]
    for b, budget in enumerate(spec["budgets"]):
        if sum(costs[b] for _, _, costs in chosen) > budget:
            return None
    rest = {key: value for key, value in spec.items() if key not in ("modes", "budgets")}
    return rest | {"durations": [m[0] for m in chosen], "demands": [m[1] for m in chosen]}


def is_feasible(spec, starts):
    starts, durations = [int(start) for start in starts], spec["durations"]
    if any(start < release(spec, j) for j, start in enumerate(starts)):
        return False
    if any(starts[j] != pin for j, pin in spec.get("fixed", {}).items()):
        return False
    if any(starts[j] + durations[j] > due for j, due in spec.get("deadlines", {}).items()):
        return False
    if any(starts[after] < starts[before] + lag for before, after, lag in links(spec)):
        return False
    if any(starts[after] > starts[before] + lag for before, after, lag in links(spec, "max_lags")):
        return False
    for k, capacity in enumerate(spec["capacities"]):
        steps = [] if isinstance(capacity, int) else [since for since, _ in capacity]
        for time in {*starts, *steps}:
            running = [j for j, start in enumerate(starts) if start <= time < start + durations[j]]
            if sum(spec["demands"][j][k] for j in running) > capacity_at(capacity, time):
                return False
    return True


class Chart:
    """A schedule in the making, with the fixed activities in place."""

    def __init__(self, spec):
        self.spec, self.used, self.starts = spec, {}, {}
        self.fixed = spec.get("fixed", {})
        for j, pin in self.fixed.items():
            self.book(j, pin)

    def ticks(self, j, start):
        for time in range(start, start + self.spec["durations"][j]):
            for k, demand in enumerate(self.spec["demands"][j]):
                yield time, k, demand

    def fits(self, j, start):
        return all(
            self.used.get((time, k), 0) + demand <= capacity_at(self.spec["capacities"][k], time)
            for time, k, demand in self.ticks(j, start)
        )

    def book(self, j, start):
        self.starts[j] = start
        for time, k, demand in self.ticks(j, start):
            self.used[time, k] = self.used.get((time, k), 0) + demand

    def ready(self, j, starts):
        after_links = [starts[i] + lag for i, after, lag in links(self.spec) if after == j]
        return max([release(self.spec, j), *after_links])

    def result(self):
        return [self.starts[j] for j in range(len(self.starts))]


def serial(spec, order, old_starts=None):
    """None if an activity never fits. A predecessor not yet placed counts at its old start."""
    chart, known = Chart(spec), dict(enumerate(old_starts or []))
    for j in order:
        if j not in chart.fixed:
            ready = chart.ready(j, known)
            start = next((t for t in range(ready, PATIENCE) if chart.fits(j, t)), None)
            if start is None:
                return None
            chart.book(j, start)
        known[j] = chart.starts[j]
    return chart.result()


def parallel(spec, order):
    chart, done = Chart(spec), set()

    def can_start(j, now):
        if j in chart.fixed:
            return now >= chart.fixed[j]
        return (
            all(before in done for before, after, _ in links(spec) if after == j)
            and chart.ready(j, chart.starts) <= now
            and chart.fits(j, now)
        )

    for now in range(PATIENCE):
        while (
            j := next((j for j in order if j not in done and can_start(j, now)), None)
        ) is not None:
            done.add(j)
            if j not in chart.fixed:
                chart.book(j, now)
        if len(done) == len(order):
            return chart.result()
    return None


def by_priorities(spec, keys, scheme):
    """The lowest key goes first, and ties go to the lower index."""
    waiting, order = sorted(range(len(keys)), key=keys.__getitem__), []
    if scheme == "parallel":
        return parallel(spec, waiting)
    while waiting:
        held = {after for before, after, _ in links(spec) if before in waiting}
        order.append(next(j for j in waiting if j not in held))
        waiting.remove(order[-1])
    return serial(spec, order)


def keeps_its_pins(spec, starts):
    """Whether nothing but a deadline is broken."""
    return is_feasible(spec | {"deadlines": {}}, starts)


def shift_right(spec, order, starts):
    """Each activity as late as it goes without passing the makespan; None if one runs out of room.

    A fixed activity holds its resources where it is. Its entry drifts like that of an activity
    that needs nothing, which decides only its place in the next list.
    """
    chart, end, durations = Chart(spec), makespan(spec, starts), spec["durations"]
    starts = list(starts)
    for j in order:
        before_links = [
            starts[after] - lag
            for i, after, lag in links(spec)
            if i == j and after not in chart.fixed
        ]
        starts[j] = min([end - durations[j], *before_links])
        if j not in chart.fixed:
            while starts[j] >= 0 and not chart.fits(j, starts[j]):
                starts[j] -= 1
            chart.book(j, starts[j])
        if starts[j] < chart.fixed.get(j, release(spec, j)):
            return None
    return starts


def pulled_ahead(order, arcs):
    """The same list, but with each predecessor that comes too late just before its successor."""
    result = []

    def visit(j):
        if j not in result:
            for before in sorted(before for before, after in arcs if after == j):
                visit(before)
            result.append(j)

    for j in order:
        visit(j)
    return result


def justify(spec, starts, topological):
    """Rounds of FBI until one gains nothing. `topological` breaks the first ties.

    Where a link lets its successor go first, the order of starts is no order of precedence. Each
    pass then tries the list made topological, and keeps to the order of starts if that is worse.
    """
    durations, starts = spec["durations"], [int(start) for start in starts]
    arcs = [
        (before, after) for before, after, _ in links(spec) if after not in spec.get("fixed", {})
    ]
    order = sorted(topological, key=lambda j: starts[j])
    while True:
        length = makespan(spec, starts)
        order = sorted(order, key=lambda j: starts[j] + durations[j])[::-1]
        repaired = pulled_ahead(order, [(after, before) for before, after in arcs])
        tried = shift_right(spec, repaired, starts)
        order, starts = (repaired, tried) if tried else (order, shift_right(spec, order, starts))

        order = sorted(order, key=lambda j: -starts[j])[::-1]
        repaired = pulled_ahead(order, arcs)
        tried = serial(spec, repaired)
        if tried and makespan(spec, tried) <= length:
            order, starts = repaired, tried
        else:
            starts = serial(spec, order, starts)
        if makespan(spec, starts) == length:
            return starts


def optimum(spec):
    """By trying every list. Exact unless a link lets its successor start first."""
    if "modes" in spec:
        choices = (in_modes(spec, modes) for modes in product(*map(range, map(len, spec["modes"]))))
        lengths = [optimum(plain) for plain in choices if plain and _all_fit(plain)]
        return min((length for length in lengths if length is not None), default=None)
    lengths = []
    for order in permutations(range(len(spec["durations"]))):
        if all(order.index(before) < order.index(after) for before, after, _ in links(spec)):
            starts = serial(spec, order)
            if starts is not None and is_feasible(spec, starts):
                lengths.append(makespan(spec, starts))
    return min(lengths, default=None)


def shortest(spec, horizon):
    """(makespan, starts, modes) by trying every start up to the horizon; None if there is none."""
    best = None
    for modes in product(*map(range, map(len, spec.get("modes", ())))):
        plain = in_modes(spec, modes)
        while plain and (starts := _any_schedule(plain, best[0] - 1 if best else horizon)):
            best = makespan(plain, starts), starts, modes or (0,) * len(starts)
    return best


def shortest_at_any_scale(spec):
    """The least makespan, or None. It takes no longer where times are large."""
    return min((makespan(*each) for each in _candidates(spec)), default=None)


def least_tardy(spec):
    """The least tardiness and then makespan, or None."""
    return min(((tardiness(*each), makespan(*each)) for each in _candidates(spec)), default=None)


def _candidates(spec):
    """Plain projects and their schedules, from trying every way to resolve each overload."""
    choices = (
        in_modes(spec, modes) for modes in product(*map(range, map(len, spec.get("modes", ()))))
    )
    return [
        (plain, starts)
        for plain in choices
        if plain and _all_fit(plain)
        for starts in earliest_schedules(plain)
    ]


def earliest_schedules(spec, more_arcs=(), floors=(), seen=None):
    """Every feasible schedule is matched or beaten, start for start, by one of these."""
    durations, size, seen = spec["durations"], len(spec["durations"]), seen or set()
    if (key := frozenset([*more_arcs, *dict(floors).items()])) in seen:
        return
    seen.add(key)
    arcs = [*links(spec), *((j, i, -lag) for i, j, lag in links(spec, "max_lags")), *more_arcs]
    starts = [release(spec, j) for j in range(size)]
    for j, floor in [*spec.get("fixed", {}).items(), *floors]:
        starts[j] = max(starts[j], floor)
    for _ in range(size):
        for i, j, lag in arcs:
            starts[j] = max(starts[j], starts[i] + lag)
    if any(starts[j] < starts[i] + lag for i, j, lag in arcs):
        return
    if not is_feasible(spec | {"capacities": []}, starts):
        return
    for k, capacity in enumerate(spec["capacities"]):
        steps = [] if isinstance(capacity, int) else [since for since, _ in capacity]
        for time in sorted({*starts, *steps}):
            users = [j for j in range(size) if spec["demands"][j][k]]
            users = [j for j in users if starts[j] <= time < starts[j] + durations[j]]
            if sum(spec["demands"][j][k] for j in users) > capacity_at(capacity, time):
                while sum(spec["demands"][j][k] for j in users[1:]) > capacity_at(capacity, time):
                    users.pop(0)
                for i, j in permutations(users, 2):
                    arc = i, j, durations[i]
                    yield from earliest_schedules(spec, [*more_arcs, arc], floors, seen)
                for j, step in product(users, [step for step in steps if step > time][:1]):
                    yield from earliest_schedules(spec, more_arcs, [*floors, (j, step)], seen)
                return
    yield starts


def _any_schedule(spec, end):
    durations, demands = spec["durations"], spec["demands"]
    arcs = [*links(spec), *((j, i, -lag) for i, j, lag in links(spec, "max_lags"))]
    spare = [[capacity_at(capacity, t) for capacity in spec["capacities"]] for t in range(end)]

    def book(j, start, sign):
        for t in range(start, start + durations[j]):
            spare[t] = [left - sign * need for left, need in zip(spare[t], demands[j], strict=True)]
        return all(min(spare[t], default=0) >= 0 for t in range(start, start + durations[j]))

    def extend(starts):
        j = len(starts)
        if j == len(durations):
            return starts
        pin = [spec["fixed"][j]] if j in spec.get("fixed", {}) else []
        finish = min(end, spec.get("deadlines", {}).get(j, end))
        first = max(
            [release(spec, j), *pin, *(starts[a] + lag for a, b, lag in arcs if a < b == j)]
        )
        last = min(
            [finish - durations[j], *pin, *(starts[b] - lag for a, b, lag in arcs if b < a == j)]
        )
        for start in range(first, last + 1):
            found = book(j, start, 1) and extend([*starts, start])
            book(j, start, -1)
            if found:
                return found
        return None

    return extend([])


def _all_fit(spec):
    peaks = [c if isinstance(c, int) else max(top for _, top in c) for c in spec["capacities"]]
    rows = zip(spec["durations"], spec["demands"], strict=True)
    return all(need <= top for p, row in rows for need, top in zip(row, peaks, strict=True) if p)


def relaxed_optimum(spec):
    """The paper's (5)-(8) for a plain project numbered in order of precedence."""
    durations, size = spec["durations"], len(spec["durations"])
    tails = list(durations)
    for before, after, lag in sorted(links(spec), reverse=True):
        tails[before] = max(tails[before], lag + tails[after])
    for deadline in range(max(tails), PATIENCE):
        if all(
            sum(
                spec["demands"][j][k] * min(durations[j], max(0, time - deadline + tails[j]))
                for j in range(size)
            )
            <= capacity * time
            for k, capacity in enumerate(spec["capacities"])
            for time in range(deadline + 1)
        ):
            return deadline
    raise AssertionError("no deadline is enough")


def feasible_sets(spec):
    """All sets of activities that may run together, in a plain project in order of precedence."""
    size, follows = len(spec["durations"]), set()
    for before, after, _ in sorted(links(spec), reverse=True):
        follows |= {(before, after), *((before, j) for i, j in follows if i == after)}
    return [
        members
        for count in range(1, size + 1)
        for members in combinations(range(size), count)
        if follows.isdisjoint(combinations(members, 2))
        and all(
            sum(spec["demands"][j][k] for j in members) <= capacity
            for k, capacity in enumerate(spec["capacities"])
        )
    ]
