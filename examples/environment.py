"""A Gymnasium environment in which an agent chooses the next activity of the serial SGS.

Usage: python examples/environment.py [PROJECT]
"""

import sys

import gymnasium
import numpy as np

import gans_core as gans


class SchedulingEnv(gymnasium.Env):
    """The rewards of an episode add up to minus its makespan.

    An activity that is not eligible changes nothing, and costs 1.
    """

    def __init__(self, project: gans.Project) -> None:
        self.partial, size = gans.PartialSchedule(project), len(project.names)
        self.action_space = gymnasium.spaces.Discrete(size)
        self.observation_space = gymnasium.spaces.Box(-1, 2**58, (2, size), np.int64)

    def reset(self, *, seed: int | None = None, options: dict | None = None) -> tuple:
        super().reset(seed=seed, options=options)
        self.partial.reset()
        return self._observe(), {"action_mask": self.partial.eligible}

    def step(self, action: int) -> tuple:
        reward, before = -1, self.partial.makespan
        if self.partial.eligible[action]:
            self.partial.schedule(action)
            reward = before - self.partial.makespan
        info = {"action_mask": self.partial.eligible}
        return self._observe(), reward, self.partial.done, False, info

    def _observe(self) -> np.ndarray:
        return np.stack([self.partial.starts, self.partial.earliest_starts()])


if __name__ == "__main__":
    project = gans.read(sys.argv[1]) if len(sys.argv) > 1 else gans.generate(60, resource_factor=1)
    env, latest_finish = SchedulingEnv(project), gans.priority_rule(project, "LFT")
    (_, info), done, total = env.reset(), False, 0
    while not done:
        action = np.where(info["action_mask"], latest_finish, np.inf).argmin()
        _, reward, done, _, info = env.step(action)
        total += reward
    assert -total == gans.evaluate(project, priorities=latest_finish).objectives
    print(f"the LFT rule earns {total}")
