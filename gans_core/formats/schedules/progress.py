"""Replans from what has really happened, as a schedule or the plan's own file tells it."""

from collections.abc import Mapping
from fractions import Fraction
from math import ceil, lcm

import numpy as np

from gans_core.base.errors import InputError, listed
from gans_core.base.values import Integers
from gans_core.formats.base.files import tell
from gans_core.formats.plan.exact import Exact
from gans_core.model.data import Progress
from gans_core.model.project import Project, data_of, in_finer_ticks, labels_of


def progress_of(project: Project) -> dict[int, Progress]:
    """What the project's own file says."""
    return {j: Progress(*own) for j, *own in labels_of(project).progress}


def as_of(
    project: Project, now: Exact, planned: Mapping[int, Progress], modes: list[int] | None
) -> tuple[Project, Project, Integers]:
    """The project in ticks that are fine enough; it as it stands; and the starts to begin from.

    `planned` comes from a schedule. What the project's own file says of an activity overrules it.
    """
    data, chosen = data_of(project), np.array(modes or [0] * len(project.names), dtype=np.int64)
    lengths = [int(ticks) * project.tick for ticks in data.in_modes(chosen).durations]
    own, times = progress_of(project), dict[int, tuple[Exact, Exact | None]]()
    if faults := [progress.fault for progress in own.values() if progress.fault]:
        raise InputError("\n".join(faults[:3]))
    for j, progress in planned.items():
        times[j] = (
            _real_times(progress, now, lengths[j], 0, project.tick)
            if progress[1:4] != (None,) * 3
            else (progress.start or 0, None)
        )
    for j, progress in own.items():
        guess = times[j][0] if j in times else int(data.earliest.starts[j]) * project.tick
        if (
            progress.start is not None
            or progress.finish is not None
            or progress.done
            or (j in times and times[j][0] < now)
        ):
            times[j] = _real_times(progress, now, lengths[j], guess, project.tick)
    if shares := [
        project.names[j]
        for j, p in own.items()
        if p.done and p.done < 1 and p.finish is p.remaining is None
    ]:
        tell(f"took what remains from the share done, rounded up: {listed(shares)}")
    if later := [
        project.names[j]
        for j, (start, finish) in times.items()
        if finish is not None and start > now
    ]:
        tell(f"took as not begun, as they began after the time of replanning: {listed(later)}")
    exact = [now, *(time for pair in times.values() for time in pair if time is not None)]
    fine = in_finer_ticks(
        project, lcm(*(Fraction(time / project.tick).denominator for time in exact))
    )
    starts = np.array(
        [int(max(0, times.get(j, (now,))[0]) / fine.tick) for j in range(len(lengths))],
        dtype=np.int64,
    )
    finishes = {
        j: int(max(0, start + lengths[j] if finish is None else finish) / fine.tick)
        for j, (start, finish) in times.items()
        if start <= now and (finish is not None or start < 0)
    }
    return (
        fine,
        fine.as_of(int(now / fine.tick), starts, modes and chosen, finishes=finishes),
        starts,
    )


def _real_times(
    progress: Progress, now: Exact, length: Exact, guess: Exact, tick: Fraction
) -> tuple[Exact, Exact]:
    """Of an activity that has begun. `guess` is its start, unless more is known."""
    start, finish, remaining, done, _ = progress
    if remaining is None and done:
        remaining = ceil(max(0, 1 - done) * length / tick) * tick
    if start is None:
        start = max(
            0,
            finish - length
            if finish is not None
            else min(guess, now - max(0, length - (remaining or 0))),
        )
    if finish is not None:
        return min(start, finish), finish
    if remaining == 0:
        return start, max(start, min(now, start + length))
    return start, max(start + length, now) if remaining is None else max(start, now) + remaining
