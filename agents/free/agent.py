"""The interface of the agents that choose every trip."""

from abc import abstractmethod
from typing import Any, cast

import gymnasium

from agents.agent import Agent
from agents.free.run import FreeRun
from agents.registry import wrong_trips
from agents.run import Run
from bounds.capacity.bound import capacity_bound


class FreeAgent(Agent):
    """An agent for free trips. `agents.make(name, trips="free")` builds one."""

    trips = "free"

    @abstractmethod
    def search_free(self, run: FreeRun) -> None:
        """Offers schedules or timetables to the run: at least one, before it first checks."""

    def search(self, run: Run) -> None:
        self.search_free(cast(FreeRun, run))

    def first_bound(self, run: Run) -> int:
        return capacity_bound(
            run.model, cast(FreeRun, run).free.no_return, run.seconds_left / 10
        ).cost

    def act(self, env: gymnasium.Env[Any, Any]) -> int:
        """Refused: an action of FMS-AGV-v0 fixes only the order of entry."""
        raise wrong_trips(self.name, "rule")
