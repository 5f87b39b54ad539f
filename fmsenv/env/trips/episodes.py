"""A batch of episodes of FMS-AGV-Trips-v0 on one instance."""

from typing import Any

import numpy as np
from gymnasium import spaces

from fmsenv.compiler.records import Ints, view
from fmsenv.env.batch import NO_ACTION, STATUS, Batch, Bools, scenario_of
from fmsenv.env.rendering import jobs_left
from fmsenv.env.trips.graph import Graph, graph_space, new_scratch, put_graph
from fmsenv.env.trips.padding import Padding
from fmsenv.env.trips.plays import NO_ROWS, Plays
from fmsenv.env.trips.rows import WIDTH
from fmsenv.kernel import layout
from fmsenv.kernel.choices import PLAY
from fmsenv.kernel.step import RUNNING
from fmsenv.simulation.schedule import Schedule


class TripEpisodes(Batch):
    """Each row of `memory` is a play that logs."""

    taken_key = "action"
    action_words = "choice"
    masked_out_words = "there is no choice {} now"

    def __init__(self, plays: Plays, size: int, observation: str, padding: Padding) -> None:
        self.plays, self._padding, self._is_graph = plays, padding, observation == "graph"
        self.instance, self.model, self.state_at = plays.instance, plays.model, plays.state_at
        if self._is_graph:
            boxes: Any = graph_space(padding).items()
            self.observations = {key: np.zeros((size, *b.shape), b.dtype) for key, b in boxes}
            self._scratch = new_scratch(len(self.model.counts), len(self.model.start))
        else:
            self.observations = np.zeros((size, padding.actions, WIDTH), dtype=np.float32)
        super().__init__(plays.start(logs=True), size, padding.actions)

    def step(self, actions: Ints) -> None:
        rows = NO_ROWS if self._is_graph else self.observations.reshape(-1, WIDTH)
        self.plays.advance(self.memory, actions, self.scores, self.masks, rows)
        if self._is_graph:
            self._observe_graphs()

    def show(self, play: Ints) -> None:
        """Makes a copy of that play the only episode, and observes it."""
        self.memory[0], self.masks[0] = play, 0
        if not self._is_graph:
            self.observations[0] = 0
        self.step(np.array([NO_ACTION], dtype=np.int64))

    def _observe_graphs(self) -> None:
        parts = [self.observations[key] for key in Graph._fields]
        for part in parts:
            part.fill(-1 if part.dtype == np.int64 else 0)
        for play, *own in zip(self.memory, *parts, strict=True):
            put_graph(self.model.shop, self.plays.forecast, play, Graph(*own), self._scratch)

    def observation_space(self) -> spaces.Space[Any]:
        if self._is_graph:
            return graph_space(self._padding)
        return spaces.Box(-1.0, 1.0, (self._padding.actions, WIDTH), np.float32)

    def outcomes(self, which: slice | Bools) -> dict[str, list[Any]]:
        return {"schedule": [_Unread(self.plays, play) for play in self.memory[which].copy()]}

    def heading(self, row: int) -> list[str]:
        names, waiting = self.instance.stations, self.memory[row, PLAY:][: len(self.model.counts)]
        lines = ["a choice is wanted", jobs_left(self.instance, waiting)]
        for choice in self.plays.choices(self.memory[row]):
            line = f"action {choice.action}: {choice.kind}"
            if choice.kind != "wait":
                line += f" {self.instance.jobs[choice.job_type].name} at {names[choice.source]}"
            if choice.vehicle is not None:
                line += f" to {names[choice.target]} by vehicle {choice.vehicle + 1}"
            lines.append(line)
        return lines

    def played_out(self, row: int) -> Schedule:
        return self.plays.play_on(self.memory[row].copy(), lambda _: 0)

    def seen(self, row: int) -> Ints:
        model, state = self.model, self.state(row)[: len(self.model.start)].copy()
        view(layout.State, state)["log"] = 0
        return model.seen(state) if self.memory[row, STATUS] == RUNNING else state


class _Unread(Schedule):
    """A schedule that is read from its play's log when it is first used, and is a plain one then.

    Reading takes longer than a short episode does, and training never looks at it.
    """

    free = True

    def __init__(self, plays: Plays, play: Ints) -> None:
        scenario = scenario_of(play[plays.state_at :])
        vars(self).update(_log=(plays, play), no_return=plays.no_return, scenario=scenario)

    def _read(self) -> Schedule:
        plays, play = vars(self).pop("_log")
        vars(self).update(vars(plays.schedule(play)))
        object.__setattr__(self, "__class__", Schedule)
        return self

    def __getattr__(self, name: str) -> Any:
        if name not in Schedule.__dataclass_fields__:
            raise AttributeError(f"'Schedule' object has no attribute {name!r}")
        return getattr(self._read(), name)

    def __eq__(self, other: object) -> bool:
        return self._read() == other

    def __repr__(self) -> str:
        return repr(self._read())

    def __reduce_ex__(self, protocol: Any) -> Any:
        return self._read().__reduce_ex__(protocol)
