"""FMS-AGV-Trips-v0, single and as a native batch."""

from collections.abc import Mapping
from typing import Any, cast

from gymnasium.vector import AutoresetMode

from fmsenv.compiler.records import Ints
from fmsenv.env.options import Options, Shops, check_choice
from fmsenv.env.single import ShopEnv
from fmsenv.env.trips.episodes import TripEpisodes
from fmsenv.env.trips.padding import Padding, padding_for_draws
from fmsenv.env.trips.plays import Choice, Plays
from fmsenv.env.trips.rows import WIDTH
from fmsenv.env.vector import ShopVectorEnv
from fmsenv.errors import InstanceError, quote
from fmsenv.generator import ShopGenerator
from fmsenv.shop import fields
from fmsenv.shop.instance import Instance

DEFAULT_FOR_TRIPS = "BU11"
OBSERVATIONS = "rows", "graph"
_MOST_VALUES = 2**29  # in the observations of a batch


class TripOptions(Options):
    """The checked arguments of FMS-AGV-Trips-v0. `TripsEnv` documents them."""

    def __init__(
        self,
        instance: Shops,
        observation: str = "rows",
        no_return: bool = False,
        hide_arrivals: bool = False,
        padding: Mapping[str, int] | None = None,
        **changes: Any,
    ) -> None:
        check_choice("observation", observation, OBSERVATIONS)
        for place, flag in ("no_return", no_return), ("hide_arrivals", hide_arrivals):
            if flag not in (True, False):
                raise InstanceError(f"{place}: expected True or False, got {quote(flag)}.")
        super().__init__(instance, changes)
        self._observation, self._flags = observation, (bool(no_return), bool(hide_arrivals))
        self._used = Padding._fields if observation == "graph" else ("actions",)
        given = fields.as_table({} if padding is None else padding, "padding", Padding._fields, ())
        self._padding = {k: fields.as_whole(n, f"padding.{k}", 1, 10**8) for k, n in given.items()}
        if isinstance(instance, ShopGenerator):
            self._padding = padding_for_draws(instance, changes)._asdict() | self._padding
        if self.draws and not self._padding.keys() >= set(self._used):
            raise InstanceError(
                "instance: shops that are drawn at each reset must share their spaces. Give "
                f"padding, a dict with the most that a draw can need of: {', '.join(self._used)}."
            )

    def build(self, instance: Instance, size: int) -> TripEpisodes:
        plays = Plays(instance, *self._flags)
        padding = plays.padding._replace(**self._padding)
        for key in self._used:
            if getattr(padding, key) < getattr(plays.padding, key):
                raise InstanceError(
                    f"padding.{key}: is {getattr(padding, key)}, but the instance needs "
                    f"{getattr(plays.padding, key)}. Raise it."
                )
        if size * WIDTH * max(getattr(padding, key) for key in self._used) > _MOST_VALUES:
            raise InstanceError(
                f"instance: the observations of {size:,} such environments would take gigabytes. "
                "Lower max_jobs or the number of environments."
            )
        return TripEpisodes(plays, size, self._observation, padding)


class TripsEnv(ShopEnv):
    """Chooses every trip of a shop: the job, its next machine and the vehicle.

    ## Actions
    A step comes when there is something to choose. `choices` lists it, and action k takes the k-th:
    a vehicle lets a job enter, fetches one, or is sent ahead for one that is still on its machine;
    a finished job stays on its machine; or, last, all wait for the next event. `action_masks()` and
    `info["action_mask"]` say how many there are. Any other action is replaced by action 0, and
    `info["replaced"]` is true.

    ## Observations
    `"rows"` has a row for each action, with the columns of `fmsenv.env.trips.rows.COLUMNS`.
    `"graph"` is a dict of padded arrays, as `fmsenv.env.trips.graph.Graph` lists them. No draw
    shows before it has played out.

    ## Rewards
    Minus the time that passed until the next step, and minus the weighted lateness that arose in
    that time. So the return is minus the cost. A deadlock costs more than any schedule.

    ## Episode end
    When every job is complete, or on a deadlock. The last `info` has `makespan`, `cost`,
    `deadlock` and `schedule`.

    ## Starting state
    As in FMS-AGV-v0, with `options["scenario"]` too.

    ## Arguments
    - `instance`: as in FMS-AGV-v0; by default `"BU11"`.
    - `observation`: `"rows"` or `"graph"`.
    - `no_return`: a job is complete at the end of its last operation.
    - `hide_arrivals`: a job is in no observation and no choice before its release.
    - `padding`: larger spaces, as a dict with some of `actions`, `operations`, `options`,
      `machines` and `vehicles`. A `ShopGenerator` needs none.
    - `strict`, `render_mode` and the keywords of `fmsenv.load`: as in FMS-AGV-v0.
    """

    def __init__(
        self,
        instance: Shops = DEFAULT_FOR_TRIPS,
        *,
        strict: bool = False,
        render_mode: str | None = None,
        **arguments: Any,
    ) -> None:
        super().__init__(TripOptions(instance, **arguments), strict, render_mode)

    @property
    def choices(self) -> list[Choice]:
        """What is allowed now, in the order of the actions. Empty once the episode has ended."""
        episode = cast(TripEpisodes, self._episode)
        return episode.plays.choices(episode.memory[0])

    def seen_play(self) -> tuple[Plays, Ints]:
        """For this project's agents, which only observe it: a copy of the episode's play."""
        episode = cast(TripEpisodes, self._episode)
        return episode.plays, episode.memory[0].copy()


class TripsVectorEnv(ShopVectorEnv):
    """Gives what a `SyncVectorEnv` of `TripsEnv` gives, with one compiled call for the batch."""

    def __init__(
        self,
        num_envs: int = 1,
        instance: Shops = DEFAULT_FOR_TRIPS,
        *,
        autoreset_mode: AutoresetMode | str = AutoresetMode.NEXT_STEP,
        max_episode_steps: int | None = None,
        strict: bool = False,
        render_mode: str | None = None,
        **arguments: Any,
    ) -> None:
        options = TripOptions(instance, **arguments)
        super().__init__(options, num_envs, autoreset_mode, max_episode_steps, strict, render_mode)

    @property
    def choices(self) -> list[list[Choice]]:
        """What is allowed now, for each environment."""
        batches = cast(list[TripEpisodes], self._batches)
        return [batch.plays.choices(play) for batch in batches for play in batch.memory]
