"""The paper's table 1: how often a search that prunes with an estimate still finds the optimum."""

from collections.abc import Sequence
from typing import NamedTuple

from agents.experiments.running.cases import Case, Outcome
from agents.experiments.running.runner import Runner
from agents.experiments.running.settings import content_of, digest, settings_of
from agents.experiments.running.solver import Solver
from agents.registry import make
from agents.run import Settings
from bounds.registry import ESTIMATES, PAPER
from fmsenv.shop.instance import Instance

BASELINE = "none"


class Finding(NamedTuple):
    """Shares of the cases, and of the baseline's nodes."""

    estimate: str
    optimal: float
    over_one_percent: float
    nodes: int
    nodes_saved: float


def study(instances: Sequence[Instance], runner: Runner) -> list[Finding]:
    """The baseline, which proves each optimum with the paper's five bounds; then each estimate."""
    cases = {}
    for name in (BASELINE, *ESTIMATES):
        solver = Solver(make("bnb", bounds=PAPER if name == BASELINE else (*PAPER, name)))
        cases[name] = [
            Case(
                digest(content_of(instance), "study", name),
                {"instance": instance.name, **settings_of(instance), "estimate": name},
                instance,
                solver,
                Settings(),
            )
            for instance in instances
        ]
    with runner.finished([case for listed in cases.values() for case in listed]) as store:
        store.rewrite({})
    found = {name: [store.outcomes[case.key] for case in listed] for name, listed in cases.items()}
    if any(outcome.status != "optimal" for outcome in found[BASELINE]):
        raise RuntimeError("the baseline did not prove every optimum")
    return [_finding(name, outcomes, found[BASELINE]) for name, outcomes in found.items()]


def _finding(name: str, outcomes: list[Outcome], baseline: list[Outcome]) -> Finding:
    pairs = [
        (outcome.cost or float("inf"), proved.cost or 0)
        for outcome, proved in zip(outcomes, baseline, strict=True)
    ]
    nodes, all_nodes = (sum(each.nodes or 0 for each in some) for some in (outcomes, baseline))
    return Finding(
        estimate=name,
        optimal=sum(cost == optimum for cost, optimum in pairs) / len(pairs),
        over_one_percent=sum(cost > 1.01 * optimum for cost, optimum in pairs) / len(pairs),
        nodes=nodes,
        nodes_saved=1 - nodes / all_nodes,
    )
