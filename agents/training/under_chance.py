"""A trained policy beside the nominal optimum, `robust` and `replan`, on unseen scenarios."""

from typing import NamedTuple

from agents.chance.differences import Difference, paired
from agents.chance.playing import blind_costs, costs_of
from agents.chance.scenarios import Spread
from agents.registry import make
from agents.result import Result
from agents.run import Settings
from agents.solving import solve
from agents.training.loop import Training

_SCENARIOS, _LEAST_SCENARIOS, _MOST_JOBS = 1000, 20, 50_000
# `replan` searches at every step, so it plays fewer, and fewer still after a short run.
_STEPS_PER_DECISION, _MOST_DECISIONS = 2500, 1500


class Standing(NamedTuple):
    """On the scenarios from 0 up. The difference is from the blind sequence, on the same ones."""

    agent: str
    scenarios: int
    spread: Spread
    difference: Difference


def compare(training: Training, exact: Result) -> list[Standing]:
    """The policy comes first."""
    shop, jobs = training.instance, training.instance.job_count
    count = max(_LEAST_SCENARIOS, min(_SCENARIOS, _MOST_JOBS // jobs))
    few = max(2, min(count, min(training.budget // _STEPS_PER_DECISION, _MOST_DECISIONS) // jobs))
    robust = solve(shop, "robust", time_limit=30)
    if robust.interrupted:
        raise KeyboardInterrupt
    blind = blind_costs(shop, exact.sequence, count) if exact.sequence else []
    costs = {
        "trained policy": costs_of(make(training.folder), shop, (), count, Settings()),
        blind_name(exact): blind,
        "robust": blind_costs(shop, robust.sequence, count) if robust.sequence else [],
        "replan": costs_of(make("replan"), shop, (), few, Settings()),
    }
    return [
        Standing(name, len(own), Spread.of(own), paired([(own, blind[: len(own)])] * bool(blind)))
        for name, own in costs.items()
        if own
    ]


def blind_name(exact: Result) -> str:
    return f"{'nominal optimum' if exact.status == 'optimal' else 'bnb'}, played blind"
