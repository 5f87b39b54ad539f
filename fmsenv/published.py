"""The makespans that others have published for benchmark shops with free trips.

They are for showing and for scoring. No solver may import this module, and `make lint` checks it.
A shop is recognised by its content, so the project holds none of the benchmark files.
"""

import csv
import hashlib
import itertools
import json
from functools import cache
from importlib import resources
from typing import Any, NamedTuple

from fmsenv.shop.instance import Instance
from fmsenv.shop.jobs import Step

SOURCES = {
    "milp": "the charts of github.com/wangyuting9836/FJSP_AGV_MILP",
    "supplement": "github.com/andrealbrechtl/agent-heuristics-jobshop-supplement",
    "tabu": "Berterottière, Dauzère-Pérès and Yugma, EJOR 312(3), 2024, table 8",
    "logs": "the solver logs of github.com/Aihong-Sun/Long_Live_Guraduation",
    "literature": "the literature, as tabled in github.com/Markovien/Fatigue-aware-JSSPT",
}
_FEATURES_OF_BENCHMARKS = {"alternatives", "stays"}


class Published(NamedTuple):
    """The best makespan that was published for a shop.

    Attributes:
        name: what the literature calls the shop, such as "Mk1".
        lower_bound: the published bound, or None. It equals the makespan where that is proved.
        source: where the figures come from, in words.
    """

    name: str
    makespan: float
    lower_bound: float | None
    source: str

    @property
    def is_proved(self) -> bool:
        return self.lower_bound == self.makespan

    def clashes_with(self, makespan: float | None, lower_bound: float | None = None) -> bool:
        """Whether our makespan is below the published bound, or our bound above their makespan.

        Then the two sets of figures cannot speak of the same model.
        """
        pairs = (makespan, self.lower_bound), (self.makespan, lower_bound)
        return any(a is not None and b is not None and a < b for a, b in pairs)

    def describe(self, makespan: float | None, lower_bound: float | None = None) -> str:
        """Sentences that give the published figures, and say how a result of ours compares."""
        kind = "optimum" if self.is_proved else "best makespan"
        text = f"The published {kind} for {self.name} is {self.makespan:g}"
        if self.lower_bound is not None and not self.is_proved:
            text += f", with a bound of {self.lower_bound:g}"
        text += f" ({self.source})."
        if self.clashes_with(makespan, lower_bound):
            return f"{text} Our figures contradict that: it is a clash of models, and no record."
        if makespan is None:
            return text
        if makespan == self.makespan:
            return f"{text} This plan meets it."
        side = "above" if makespan > self.makespan else "below"
        return f"{text} This plan is {abs(makespan / self.makespan - 1):.2%} {side} it."


def published_for(instance: Instance, no_return: bool) -> Published | None:
    """The published value of this shop with free trips and this ending, or None if it has none."""
    return _by_digest().get(digest_of(instance, no_return) or "")


def digest_of(instance: Instance, no_return: bool) -> str | None:
    """A digest of the problem, or None if the shop has something that no benchmark shop has.

    Names play no part in it, and nor does the order of the jobs or of a step's options.
    """
    capacities = [instance.input_capacity, instance.output_capacity]
    limits = [n for each in capacities for n in (each if isinstance(each, tuple) else [each])]
    if (
        instance.features - _FEATURES_OF_BENCHMARKS
        or any(n is not None and n < instance.job_count for n in (*limits, instance.max_jobs))
        or instance.load_time
        or instance.unload_time
        or instance.vehicle_start
        or instance.loaded_travel not in (None, instance.travel)
        or instance.job_count > 1000
    ):
        return None
    routes = sorted([*map(_options, job.steps)] for job in instance.jobs for _ in range(job.count))
    could_stay = any(
        dict(first).keys() & dict(second).keys()
        for route in routes
        for first, second in itertools.pairwise(route)
    )
    stays = could_stay and getattr(instance, "stay_at_station", False)
    travel = [[*map(float, row)] for row in instance.travel]
    content = [travel, routes, instance.vehicles, bool(stays), bool(no_return)]
    return hashlib.sha256(json.dumps(content).encode()).hexdigest()[:16]


def _options(step: Step) -> list[tuple[int, float]]:
    return sorted((option.station, float(option.time)) for option in step.options)


@cache
def _by_digest() -> dict[str, Published]:
    text = resources.files("fmsenv").joinpath("data/published.csv").read_text("utf-8")
    return {
        row["digest"]: Published(
            row["name"], _number(row["best"]), _number(row["lower_bound"]), SOURCES[row["source"]]
        )
        for row in csv.DictReader(text.splitlines())
    }


def _number(cell: str) -> Any:
    return json.loads(cell) if cell else None  # a whole number stays an int
