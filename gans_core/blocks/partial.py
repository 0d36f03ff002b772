"""A schedule that is built one activity at a time."""

from collections.abc import Iterable
from itertools import compress
from numbers import Integral
from typing import Any, NoReturn

from _gans_kernels.blocks.stepping import Stepper
from gans_core.base.errors import InputError, listed, shown
from gans_core.blocks.evaluation import Scheme
from gans_core.blocks.prepared import is_parallel, prepare
from gans_core.model.project import Project, data_of


class PartialSchedule(Stepper):
    """A schedule generation scheme in which you choose each activity, as an agent or a rule does.

    It does not refuse a choice that misses a deadline or a pin, or overspends. So check the
    finished schedule with `violations`. It does refuse an activity that finds no room before a
    capacity ends for good.

    Parameters
    ----------
    project
        It must have no maximal lags.
    scheme
        In the ``"serial"`` scheme, an activity is eligible once its predecessors are scheduled. In
        the ``"parallel"`` scheme it must also fit at `time`, which moves on when none does.
    """

    __module__ = "gans_core"  # so that pickles outlive the layout of the package

    def __init__(self, project: Project, scheme: Scheme = "serial") -> None:
        data, parallel = data_of(project), is_parallel(scheme)
        if data.names:
            self._start(prepare(data, "PartialSchedule").tables, parallel)
        self._arguments = project, scheme

    def copy(self) -> "PartialSchedule":
        """An independent schedule in the same state."""
        other = type(self)(*self._arguments)
        other.__setstate__(self._steps())
        return other

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), self._arguments, self._steps()

    def __setstate__(self, steps: Iterable[tuple[int, int]]) -> None:
        for step in steps:
            self.schedule(*step)

    def __repr__(self) -> str:
        counts = f"{(self.starts >= 0).sum()} of {len(self.starts)} activities"
        return f"<PartialSchedule: {counts}, {self._arguments[1]} scheme, makespan {self.makespan}>"

    def _refuse(self, activity: Any, mode: Any, has_room: bool = True) -> NoReturn:
        data, starts = data_of(self._arguments[0]), self.starts
        is_number = isinstance(activity, Integral) and not isinstance(activity, bool)
        if not (is_number and 0 <= activity < len(starts)):
            raise InputError(f"an activity is a number below {len(starts)}, not {shown(activity)}")
        name, first = f"activity {shown(data.names[activity])}", data.begin[activity]
        count = data.begin[activity + 1] - first
        if starts[activity] >= 0:
            raise InputError(f"{name} is already scheduled")
        if not self.eligible[activity]:
            before = data.links.before[data.links.after == activity]
            waiting = [data.names[j] for j in dict.fromkeys(before[starts[before] < 0].tolist())]
            why = f"waits for {listed(waiting)}" if waiting else f"cannot start at {self.time}"
            raise InputError(f"{name} is not eligible: it {why}")
        if not has_room:
            ended = data.demands[first + (mode or 0)] > data.availability.finals()
            resources = listed([*compress(data.resource_names, ended)])
            raise InputError(
                f"{name} finds no room before the capacity of {resources} ends for good"
            )
        if not (isinstance(mode, Integral) and 0 <= int(mode) < count):
            has = f"needs a mode from 0 to {count - 1}" if count > 1 else "has only mode 0"
            raise InputError(f"{name} {has}, not {shown(mode)}")
        when = f"at {self.time}" if data.earliest.can_run[first + int(mode)] else "at any time"
        raise InputError(f"{name} cannot start in mode {mode} {when}")
