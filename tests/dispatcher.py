"""The rules of docs/risk.md in plain Python. It works everything out afresh at each moment."""

from math import inf

from reference import capacity_at, release


class Dispatcher:
    def __init__(self, spec, priorities, reach, durations):
        self.spec, self.planned, self.real = spec, spec["durations"], durations
        self.pins, self.reach = spec.get("fixed", {}), inf if reach is None else reach
        self.everyone, self.starts, self.finishes = range(len(durations)), {}, {}
        self.priority = [-inf if j in self.pins else priorities[j] for j in self.everyone]
        self.into = [[] for _ in self.everyone]
        for i, j, lag, kind in ((*arc, *(0, "FS")[len(arc) - 2 :]) for arc in spec["precedences"]):
            distance = lag + self.planned[i] * (kind[0] == "F") - self.planned[j] * (kind[1] == "F")
            self.into[j].append((i, lag, kind, distance))
        steps = [c for c in spec["capacities"] if not isinstance(c, int)]
        self.moments = {0, *(time for own in steps for time, _ in own)}
        self.moments |= {t for j, pin in self.pins.items() for t in (pin, pin + self.planned[j])}

    def run(self):
        now = 0
        while True:
            while self.finish_one(now) or self.start_one(now):
                pass
            if len(self.finishes) == len(self.real):
                return [[own[j] for j in self.everyone] for own in (self.starts, self.finishes)]
            times = [*self.moments, *map(self.ready, self.everyone), *map(self.end, self.starts)]
            times += [start + self.real[j] for j, start in self.starts.items()]
            now = min(time for time in times if now < time < inf)

    def ready(self, j, offset=0):
        """When an activity may start that is planned to start `offset` after j does."""
        times = [self.pins.get(j, release(self.spec, j)) + offset]
        for i, _, kind, distance in self.into[j]:
            start, finish = self.starts.get(i, inf), self.finishes.get(i, inf)
            distance += offset
            if distance < 0:
                times.append(self.ready(i, distance))
            elif kind[0] == "S":
                times.append(start + distance)
            elif distance >= self.planned[i]:
                times.append(finish + (distance - self.planned[i]))
            else:
                times.append(min(finish, start + distance))
        return max(times)

    def end(self, j):
        times = [self.starts[j] + self.real[j]]
        for i, lag, kind, _ in self.into[j]:
            if kind in ("SF", "FF") and lag >= 0:
                times.append((self.starts if kind == "SF" else self.finishes).get(i, inf) + lag)
            elif kind == "FS" and -self.planned[j] <= lag < 0:
                times.append(self.finishes.get(i, inf) + max(0, lag + self.real[j]))
        return max(times)

    def finish_one(self, now):
        done = [j for j in self.starts if j not in self.finishes and self.end(j) <= now]
        self.finishes |= {j: self.end(j) for j in done[:1]}
        return bool(done)

    def start_one(self, now):
        running = [j for j, start in self.starts.items() if start + self.real[j] > now]
        waiting = sorted((self.priority[j], j) for j in self.everyone if j not in self.starts)
        front = min((priority for priority, j in waiting if j not in self.pins), default=0)
        for priority, j in waiting:
            is_in_reach = priority - front <= self.reach or not running
            if is_in_reach and self.ready(j) <= now and self.fits(j, running, now):
                self.starts[j] = now
                return True
        return False

    def demand(self, j, k):
        return self.spec["demands"][j][k] if self.planned[j] else 0

    def left_by_pins(self, k, time):
        pinned = [j for j, pin in self.pins.items() if pin <= time < pin + self.planned[j]]
        return capacity_at(self.spec["capacities"][k], time) - sum(
            self.demand(j, k) for j in pinned
        )

    def fits(self, j, running, now):
        for k, capacity in enumerate(self.spec["capacities"]):
            if not self.demand(j, k):
                continue
            if sum(self.demand(i, k) for i in [j, *running]) > capacity_at(capacity, now):
                return False
            for time in self.moments if j not in self.pins else ():
                if not now < time < now + self.planned[j]:
                    continue
                left = self.left_by_pins(k, time)
                others = [i for i in running if self.starts[i] + self.planned[i] > time]
                load = sum(self.demand(i, k) for i in [j, *others] if i not in self.pins)
                if load > left < self.left_by_pins(k, time - 1):
                    return False
        return True
