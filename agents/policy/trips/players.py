"""The agents that make one play of FMS-AGV-Trips-v0, with no search."""

import dataclasses
import os
from abc import abstractmethod
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import gymnasium
import numpy as np

from agents.free.agent import FreeAgent
from agents.free.run import FreeRun
from agents.policy.network import one_thread
from agents.policy.sb3 import Sb3Chooser
from agents.policy.trips.network import TripNetwork, shipped
from agents.policy.trips.rollouts import Rollouts
from fmsenv import choosers
from fmsenv.compiler.records import Ints
from fmsenv.env.batch import NO_ACTION, STEPS
from fmsenv.env.trips.environment import TripsEnv
from fmsenv.env.trips.episodes import TripEpisodes
from fmsenv.env.trips.padding import Padding
from fmsenv.env.trips.plays import Plays
from fmsenv.errors import InstanceError, quote

Act = Callable[[Ints], int]  # from a play's memory to an allowed action
_FREE_STEPS = 1000  # that a play may take although the time is up


class Player(FreeAgent):
    """Plays the shop once. After a deadlock it plays again with fewer jobs inside."""

    reacts = True
    _acting: tuple[Plays, Act] | None = None  # in the episode that `act` last saw

    @abstractmethod
    def new_play(self, plays: Plays) -> Act:
        """The function that chooses in one play."""

    def search_free(self, run: FreeRun) -> None:
        instance = run.instance
        while True:
            plays = Plays(instance, run.free.no_return)
            schedule = plays.play_on(plays.start(logs=True), self._in_time(run, plays))
            if schedule.makespan is not None:
                break
            if plays.model.max_jobs == 1:
                raise InstanceError(
                    f"agent {self.name}: leaves a job on a machine whose last shift is over. "
                    "Use bnb, or give that machine more shifts."
                )
            instance = instance.replace(max_jobs=plays.model.max_jobs * 2 // 3)
        if instance is not run.instance:
            run.notes.append(
                f"{self.name} deadlocked, and played again with at most {instance.max_jobs} "
                "jobs inside."
            )
        run.nodes += 1
        run.offer_schedule(dataclasses.replace(schedule, instance=run.instance))

    def act(self, env: gymnasium.Env[Any, Any]) -> int:
        """The next action in an episode of FMS-AGV-Trips-v0, from what can be seen."""
        own = env.unwrapped
        if not isinstance(own, TripsEnv):
            return super().act(env)
        if not own.action_masks().any():
            raise gymnasium.error.ResetNeeded("The episode is over. Call env.reset().")
        plays, play = own.seen_play()
        if self._acting is None or self._acting[0] is not plays or play[STEPS] == 0:
            self._acting = plays, self.new_play(plays)
        return self._acting[1](play)

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_acting": None}

    def _in_time(self, run: FreeRun, plays: Plays) -> Act:
        """Once the time is up, the rest of a long play takes the first choice at each step."""
        act, note = self.new_play(plays), f"{self.name} ran out of time before its play ended."

        def timely(play: Ints) -> int:
            if note not in run.notes and play[STEPS] > _FREE_STEPS and run.seconds_left <= 0:
                run.notes.append(note)
            return 0 if note in run.notes else act(play)

        return timely


class TripPolicy(Player):
    """Takes the choice that the network prefers. `weights` is a file that a trainer wrote."""

    def __init__(self, weights: str | os.PathLike[str] | None = None) -> None:
        if not isinstance(weights, str | os.PathLike | None):
            raise InstanceError(f"weights: expected the path of a file, got {quote(weights)}.")
        self.network = shipped() if weights is None else TripNetwork.read(Path(weights))

    def search_free(self, run: FreeRun) -> None:
        with one_thread():
            super().search_free(run)

    def new_play(self, plays: Plays) -> Act:
        rollouts, look = Rollouts(plays, self.network), np.array([NO_ACTION], dtype=np.int64)
        return lambda play: int(rollouts.step(play[None], look).scores.argmax())


class UsualRule(Player):
    """One of `fmsenv.choosers.TRIP_RULES`."""

    def __init__(self, rule: str) -> None:
        self._choose = choosers.TRIP_RULES[rule]

    def new_play(self, plays: Plays) -> Act:
        return lambda play: self._choose(plays.choices(play)).action


fifo, spt, mwkr, lwkr, mor, stt, edd = (
    partial(UsualRule, name) for name in ("fifo", "spt", "mwkr", "lwkr", "mor", "stt", "edd")
)


class TrainedOnTrips(Player):
    """A Stable-Baselines3 model of FMS-AGV-Trips-v0, with the padding that it was trained with."""

    def __init__(self, chooser: Sb3Chooser) -> None:
        self._chooser = chooser

    def new_play(self, plays: Plays) -> Act:
        observation, padding = self._spaces(plays)
        episode, choose = TripEpisodes(plays, 1, observation, padding), self._chooser.new_episode()

        def act(play: Ints) -> int:
            episode.show(play)
            action = choose(episode.observation(0), episode.masks[0])
            return action if episode.masks[0, action] else 0

        return act

    def _spaces(self, plays: Plays) -> tuple[str, Padding]:
        space, padding = self._chooser.space, plays.padding._replace(actions=self._chooser.actions)
        is_graph = isinstance(space, gymnasium.spaces.Dict)
        if is_graph:
            keys = "choices", "operations", "runs_on_features", "machines", "vehicles"
            padding = Padding(*(space[key].shape[0] for key in keys))
        for key, has, needs in zip(Padding._fields, padding, plays.padding, strict=True):
            if has < needs:
                raise InstanceError(
                    f"agent {self.name}: has room for {has} {key}, and "
                    f"{quote(plays.instance.name or 'the instance')} needs {needs}. Train with "
                    "more padding."
                )
        return "graph" if is_graph else "rows", padding
