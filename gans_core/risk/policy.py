"""A scheduling policy: what to start next, whatever the durations turn out to be."""

from dataclasses import dataclass
from math import inf
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from _gans_kernels.simulation.simulator import Simulator
from gans_core.base.errors import InputError, shown
from gans_core.base.values import as_items, frozen, real_number
from gans_core.blocks.rows import read_priorities
from gans_core.model.structure import Structure


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Policy:
    """At each moment, once all that ends then has ended, it starts the most urgent activity that is
    ready and fits, and repeats. It never knows a duration before that has passed.

    Attributes
    ----------
    priorities
        A finite number for each activity. The lowest goes first, and ties go to the lower index.
    reach
        It starts no activity whose priority is more than this above the most urgent unstarted one,
        unless nothing runs. None is the resource-based policy of the literature, and 0 its
        activity-based one.
    """

    priorities: NDArray[np.float64]
    reach: float | None

    def __init__(self, priorities: ArrayLike, reach: float | None = None) -> None:
        items = as_items(priorities, "priorities")
        values = read_priorities(items, len(items))
        if values.ndim != 1:
            raise InputError("a policy has one priority for each activity, and not a batch")
        for j in np.flatnonzero(~np.isfinite(values))[:1]:
            raise InputError(f"the priority of activity {j} must be finite, not {values[j]}")
        reach = None if reach is None else real_number(reach, "reach", 0, inf)
        vars(self).update(priorities=frozen(values.copy()), reach=reach)

    def __reduce__(self) -> tuple[Any, ...]:
        return Policy, (self.priorities, self.reach)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Policy):
            return NotImplemented
        return self.reach == other.reach and np.array_equal(self.priorities, other.priorities)

    def __hash__(self) -> int:
        return hash((self.reach, *self.priorities.tolist()))

    def __repr__(self) -> str:
        reach = "no reach" if self.reach is None else f"reach {self.reach:g}"
        return f"<Policy: {len(self.priorities):,} priorities, {reach}>"


Policy.__module__ = "gans_core"  # so that pickles outlive the layout of the package


def check_policy(data: Structure, policy: Any) -> None:
    if not isinstance(policy, Policy):
        raise InputError(f"a Policy is needed, not {shown(policy)}")
    if len(policy.priorities) != len(data.names):
        counts = f"{len(policy.priorities)} priorities for {len(data.names)} activities"
        raise InputError(f"the policy has {counts}")


def install(policy: Policy, data: Structure, simulator: Simulator) -> NDArray[np.float64]:
    """Returns the priorities as the simulator has them, with the pinned activities first."""
    priorities = policy.priorities.copy()
    priorities[data.pinned] = -inf
    reach = inf if policy.reach is None else policy.reach
    simulator.set_policy(np.argsort(priorities, kind="stable"), priorities, reach)
    return priorities
