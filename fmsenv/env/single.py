"""One environment at a time: what both kinds share, and FMS-AGV-v0."""

import operator
from typing import Any, cast

import gymnasium
import numpy as np
from gymnasium.error import ResetNeeded
from numpy.typing import NDArray

from fmsenv.compiler.records import Ints
from fmsenv.env.batch import CLOCK, COST, REWARD, STATUS, TAKEN
from fmsenv.env.episodes import EntryOptions, Episodes
from fmsenv.env.options import (
    RENDER_MODES,
    Options,
    Shops,
    check_choice,
    draw_scenario,
    given_scenario,
    masked_out,
    out_of_range,
    reset_options,
)
from fmsenv.env.rendering import frame
from fmsenv.env.spec import HasShopSpec
from fmsenv.kernel.step import RUNNING
from fmsenv.shop.instance import Instance
from fmsenv.suites.builtin import DEFAULT


class ShopEnv(HasShopSpec, gymnasium.Env[Any, Any]):
    """What both environments do. Their `Options` build the episodes, which differ."""

    metadata = {"render_modes": RENDER_MODES, "render_fps": 2}  # noqa: RUF012

    def __init__(self, options: Options, strict: bool, render_mode: str | None) -> None:
        if render_mode is not None:
            check_choice("render_mode", render_mode, RENDER_MODES)
        self._options = options
        self._episode = self._options.episodes(1, np.random.default_rng(0))
        self._action = np.zeros(1, dtype=np.int64)
        self._running = False
        self._strict, self.render_mode = strict, render_mode
        self.observation_space = self._episode.observation_space()
        self.action_space = gymnasium.spaces.Discrete(self._episode.masks.shape[1])

    @property
    def instance(self) -> Instance:
        """The instance of the current episode."""
        return self._episode.instance

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Any, dict[str, Any]]:
        given = None
        if options is not None and "scenario" in reset_options(options, ["scenario"]):
            given = given_scenario(options["scenario"])
        super().reset(seed=seed)
        if self._options.draws:
            self._episode = self._options.episodes(1, self.np_random)
        if given is None and self._episode.model.has_chance:
            given = draw_scenario(self.np_random)
        self._episode.restart(0, given or 0)
        self._running = True
        return self._episode.observation(0), {"action_mask": self._episode.masks[0].copy()}

    def step(self, action: Any) -> tuple[Any, float, bool, bool, dict[str, Any]]:
        if not self._running:
            raise ResetNeeded("No episode is running. Call reset() before step().")
        episode = self._episode
        self._action[0] = chosen = self._checked(action)
        episode.step(self._action)
        taken = episode.memory.item(0, TAKEN)
        info = {
            "action_mask": episode.masks[0].copy(),
            episode.taken_key: taken,
            "replaced": taken != chosen,
        }
        ended = episode.memory.item(0, STATUS) != RUNNING
        if ended:
            self._running = False
            info["makespan"] = makespan = episode.scores.item(0, CLOCK)
            info["deadlock"] = makespan == np.inf
            for key, values in episode.outcomes(slice(1)).items():
                info[key] = values[0]
            info["cost"] = episode.scores.item(0, COST)
            if episode.model.has_chance:
                info["scenario"] = episode.scenario(0)
        return episode.observation(0), episode.scores.item(0, REWARD), ended, False, info

    def action_masks(self) -> NDArray[np.bool_]:
        """Which actions are allowed. None is once the episode has ended."""
        return self._episode.masks[0].astype(np.bool_)

    def render(self) -> Any:
        return frame(self._episode, 0, self.render_mode)

    def _checked(self, action: Any) -> int:
        masks = self._episode.masks
        try:
            chosen = operator.index(action)
        except TypeError:
            chosen = -1
        if not 0 <= chosen < masks.shape[1]:
            raise out_of_range("action", action, self._episode)
        if self._strict and not masks.item(0, chosen):
            raise masked_out("action", chosen, self._episode)
        return chosen


class FmsEnv(ShopEnv):
    """Chooses, one job at a time, the order in which jobs enter a shop.

    ## Actions
    Action k lets a job of the k-th type enter next. If that type has no jobs left, the next type
    that has some is taken, and `info["replaced"]` is true. `action_masks()` and
    `info["action_mask"]` say which types have jobs left.

    ## Observations
    By default a flat vector of values from 0 to 1, which holds the remaining jobs and the state of
    every vehicle, machine and buffer. It determines what the shop does next, but for
    chance: no draw shows before it has played out.

    ## Rewards
    Minus the time that passed until the next decision, and minus the weighted lateness that arose
    in that time. So the return is minus the cost, which without due dates is the makespan. A
    deadlock costs in addition more than any schedule can.

    ## Episode end
    The step that fixes the last job runs the shop until it is empty, and terminates. So does a
    deadlock. The last `info` has `makespan`, `cost`, `sequence` and `deadlock`.

    ## Starting state
    An empty shop. If it has chance, each reset draws a scenario, or takes `options["scenario"]`,
    where None means nominal play. The last `info` has it too.

    ## Arguments
    - `instance`: an instance or its `to_dict()`, a built-in name, a path, or a function that draws
      an instance from a NumPy generator at each reset.
    - `observation`: `"flat"`, or `"rows"` or `"lookahead"` for one row per job type, padded to
      `max_types`.
    - `strict`: raise on an action whose type has no jobs left.
    - `render_mode`: `"ansi"` or `"rgb_array"`.
    - The keywords of `fmsenv.load`, such as `copies`, `max_jobs`, `rule` and `vehicles`.
    """

    def __init__(
        self,
        instance: Shops = DEFAULT,
        *,
        observation: str | None = None,
        max_types: int | None = None,
        strict: bool = False,
        render_mode: str | None = None,
        **changes: Any,
    ) -> None:
        options = EntryOptions(instance, observation, max_types, changes)
        super().__init__(options, strict, render_mode)

    @property
    def prefix(self) -> tuple[int, ...]:
        """The type indices of the jobs that this episode has fixed."""
        return tuple(cast(Episodes, self._episode).prefix(0))

    def seen_state(self) -> Ints:
        """For this project's agents: the state as it can be seen, in the model with chance."""
        return self._episode.seen(0)
