"""Which problem a run is about: under a dispatching rule or with free trips, and with chance."""

from collections.abc import Collection
from typing import Any, NamedTuple

from agents.registry import agents_for
from fmsenv.errors import InstanceError
from fmsenv.shop.fields import as_whole
from fmsenv.shop.instance import Instance

_USUAL_SCENARIOS, _MOST_SCENARIOS = 100, 100_000


class Problem(NamedTuple):
    """The keywords of `agents.solve` that say how trips are chosen and where a job ends."""

    trips: str = "rule"
    no_return: bool = False

    @classmethod
    def of(cls, trips: str, no_return: bool, literature: bool) -> "Problem":
        agents_for(trips)  # refuses an unknown word
        if literature:
            return cls("free", True)
        if no_return and trips != "free":
            raise InstanceError('no_return: needs --trips free (in Python, trips="free").')
        return cls(trips, bool(no_return))

    @property
    def is_free(self) -> bool:
        return self.trips == "free"

    @property
    def ending(self) -> str:
        return "no return" if self.no_return else "the trip to the exit"

    @property
    def key_parts(self) -> list[tuple[str, Any]]:
        """What it adds to the key of a case."""
        return list(self._asdict().items()) if self.is_free else []

    def columns(self, instances: Collection[Instance]) -> dict[str, Any]:
        """The cells that it adds to a row. Those that are None are filled in by the outcome."""
        is_dated = any("due_dates" in instance.features for instance in instances)
        empty = dict.fromkeys(["rules_cost", *["late_orders"] * is_dated])
        return self._asdict() | empty if self.is_free else {}

    def scenario_count(self, given: Any, instances: Collection[Instance]) -> int:
        """How many scenarios each case plays; 0 for nominal play alone."""
        has_chance = any(instance.has_chance for instance in instances)
        if given is None:
            return _USUAL_SCENARIOS if has_chance and not self.is_free else 0
        count = as_whole(given, "scenarios", 0, _MOST_SCENARIOS)
        if count and self.is_free:
            raise InstanceError(
                "scenarios: free trips are planned on nominal times. Leave one out."
            )
        if count and not has_chance:
            raise InstanceError(
                "scenarios: no instance of this run has chance, so all would be the same. Give "
                "--variability, or --mtbf and --mttr, or the suite chance."
            )
        return count
