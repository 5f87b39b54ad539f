"""A batch of episodes of FMS-AGV-v0 on one instance, and the arguments that describe it."""

from typing import Any

import numpy as np
from gymnasium import spaces

from fmsenv.compiler.records import Ints
from fmsenv.env.advance import EPISODE, advance
from fmsenv.env.batch import STATUS, STEPS, Batch, Bools, units_of
from fmsenv.env.observations.lookahead.observer import Lookahead
from fmsenv.env.observations.rows import Rows
from fmsenv.env.observations.scales import SCALES, scales_of
from fmsenv.env.options import Options, Shops, check_choice
from fmsenv.env.rendering import MOST_LISTED, jobs_left, listed
from fmsenv.errors import InstanceError
from fmsenv.kernel.model import model_of
from fmsenv.kernel.step import RUNNING
from fmsenv.shop import fields, limits
from fmsenv.shop.instance import Instance
from fmsenv.shop.sequences import names_of
from fmsenv.simulation.schedule import Schedule
from fmsenv.simulation.simulator import record

# Of the observations with a row per job type.
OBSERVERS: dict[str, Any] = {"rows": Rows, "lookahead": Lookahead}
OBSERVATIONS = ("flat", *OBSERVERS)


class Episodes(Batch):
    """`advance` gives the layout of `memory`.

    Args:
        rows: the number of rows of the `observer`'s observation, or None for the flat one.
    """

    taken_key = "job_type"
    action_words = "job type"
    masked_out_words = "job type {} has no jobs left"

    def __init__(
        self, instance: Instance, size: int, rows: int | None = None, observer: str = "rows"
    ) -> None:
        model = model_of(instance, chance=True)
        scales = np.zeros(SCALES, dtype=np.int64) if rows else scales_of(model)
        self.instance = instance
        self._names = np.array([job.name for job in instance.jobs], dtype=object)
        self.model = model
        self._extended = True if model.features else None
        self._seen = model.start.copy() if model.has_chance else None
        self._constants = np.concatenate([scales, units_of(model), model.counts])
        self.state_at = EPISODE + len(model.counts)
        start = np.concatenate([np.zeros(EPISODE, dtype=np.int64), model.counts, model.start])

        self._prefixes = np.zeros((size, instance.job_count), dtype=np.int16)
        self._flat = np.zeros((size, scales[0]), dtype=np.float32)
        self._rows, self.observations = None, self._flat
        if rows:
            self._rows = OBSERVERS[observer](model)
            self.observations = np.zeros((size, rows, self._rows.features), dtype=np.float32)
        super().__init__(start, size, rows or len(model.counts))

    def step(self, actions: Ints) -> None:
        advance(
            self.model.shop,
            self._constants,
            self.memory,
            self._prefixes,
            self.scores,
            self.masks,
            self._flat,
            actions,
            self._extended,
            self._seen,
        )
        if self._rows is not None:
            running = self.memory[:, STATUS, None] == RUNNING
            remaining = self.memory[:, EPISODE : self.state_at] * running
            seen = self.model.seen(self.memory[:, self.state_at :])
            self._rows.observe(seen, remaining, self.observations)

    def observation_space(self) -> spaces.Space[Any]:
        low = 0.0 if self._rows is None else -1.0
        return spaces.Box(low, 1.0, self.observations.shape[1:], np.float32)

    def outcomes(self, which: slice | Bools) -> dict[str, list[Any]]:
        sequences = self._names[self._prefixes[which]].tolist()
        for sequence, fixed in zip(sequences, self.memory[which, STEPS].tolist(), strict=True):
            del sequence[fixed:]
        return {"sequence": sequences}

    def heading(self, row: int) -> list[str]:
        prefix = self.prefix(row)
        latest = names_of(self.instance, prefix[-MOST_LISTED:])
        return [
            "the next job is wanted",
            f"fixed: {'... ' if len(prefix) > len(latest) else ''}{listed(latest)}",
            jobs_left(self.instance, self.memory[row, EPISODE : self.state_at]),
        ]

    def played_out(self, row: int) -> Schedule:
        prefix = np.array(self.prefix(row), dtype=np.int64)
        return record(self.instance, prefix, self.scenario(row))

    def seen(self, row: int) -> Ints:
        return self.model.seen(self.state(row).copy())

    def prefix(self, row: int) -> list[int]:
        return self._prefixes[row, : self.memory.item(row, STEPS)].tolist()


class EntryOptions(Options):
    """The checked arguments of FMS-AGV-v0. `FmsEnv` documents them."""

    def __init__(
        self,
        instance: Shops,
        observation: str | None,
        max_types: int | None,
        changes: dict[str, Any],
    ) -> None:
        if max_types is None:
            max_types = getattr(instance, "max_types", None)  # a ShopGenerator knows it
        if observation is None:
            observation = "rows" if callable(instance) else "flat"
        check_choice("observation", observation, OBSERVATIONS)
        if callable(instance) and (observation == "flat" or max_types is None):
            raise InstanceError(
                "instance: shops that are drawn at each reset must share their spaces. "
                'Give observation="rows" and max_types, the most job types that a draw can have.'
            )
        if observation == "flat" and max_types is not None:
            raise InstanceError('max_types: pads the observation "rows". Give observation="rows".')
        super().__init__(instance, changes)
        self._observation, self._rows = observation, None
        if max_types is not None:
            self._rows = fields.as_whole(max_types, "max_types", 1, limits.MAX_TYPES)
        elif observation != "flat" and isinstance(self._source, Instance):
            self._rows = len(self._source.jobs)

    def build(self, instance: Instance, size: int) -> Episodes:
        if self._rows is not None and len(instance.jobs) > self._rows:
            raise InstanceError(
                f"max_types: is {self._rows}, but the instance has {len(instance.jobs)} job types. "
                "Raise max_types."
            )
        return Episodes(instance, size, self._rows, self._observation)
