"""The shipped policy's scores, beside the heuristics and the searches that it is measured by.

Run as `python -m benchmarks.policy`. Every yardstick is found in the same run, and times are CPU
time.
"""

import math
import time
from statistics import fmean
from typing import Annotated

import numpy as np
import typer

import agents
import fmsenv
from agents.chance.differences import paired
from agents.chance.playing import blind_costs, costs_of
from agents.experiments.scoring.report import percent
from agents.run import Settings
from fmsenv.shop.sequences import in_lots
from fmsenv.suites import suite

LOTS = "lots by due date"
CONTESTANTS = {
    "small": ("policy", "neh", "policy-beam", "beam"),
    "medium": ("policy", "neh"),
    "large": ("policy", "neh"),
    "plants": ("policy", "neh"),
    "wider-plants": ("policy", "neh", LOTS),
}
TARGETS = {
    "small": "policy at most 4.5%; policy-beam at most 1.5%, and below beam",
    "plants": "policy better than neh on at least 10",
    "wider-plants": f"policy better than {LOTS} on all",
    "chance": "policy at most +0%",
}
app = typer.Typer(add_completion=False)


@app.command()
def main(
    suites: Annotated[str, typer.Option(help="Separated by commas.")] = ",".join(
        [*CONTESTANTS, "chance"]
    ),
    time_limit: Annotated[float, typer.Option(help="Seconds for bnb on each case.")] = 10,
    scenarios: Annotated[int, typer.Option(help="Of each case with chance.")] = 100,
) -> None:
    """Each agent's excess over the sequence of bnb, which under chance is played blind."""
    for name in suites.split(","):
        cases = suite(name)
        exact = [agents.solve(case, time_limit=time_limit, threads=1) for case in cases]
        proved = sum(result.status == "optimal" for result in exact)
        print(f"{name}: bnb proved {proved} of {len(cases)} optima")
        if cases[0].has_chance:
            _under_chance(cases, exact, scenarios)
        else:
            _compare(cases, exact, CONTESTANTS.get(name, ("policy", "neh")))
        if name in TARGETS:
            print(f"  target: {TARGETS[name]}")


def _compare(
    cases: list[fmsenv.Instance], exact: list[agents.Result], contestants: tuple[str, ...]
) -> None:
    print(f"  {'agent':18}{'mean':>8}{'worst':>8}{'policy wins':>13}{'ms a case':>11}")
    costs = {}
    for agent in contestants:
        _cost(cases[0], agent)  # compiles
        began = time.process_time()
        costs[agent] = np.array([_cost(case, agent) for case in cases])
        milliseconds = 1000 * (time.process_time() - began) / len(cases)
        excesses = costs[agent] / np.array([result.cost for result in exact]) - 1
        wins = "" if agent == "policy" else (costs["policy"] < costs[agent]).sum()
        print(
            f"  {agent:18}{fmean(excesses):>8.2%}{max(excesses):>8.2%}{wins:>13}"
            f"{milliseconds:>11.1f}",
            flush=True,
        )


def _cost(case: fmsenv.Instance, agent: str) -> float:
    if agent == LOTS:
        lots = in_lots(case, np.array([job.count for job in case.jobs]))
        cost = fmsenv.simulate(case, lots).cost
    else:
        cost = agents.solve(case, agent).cost
    return math.inf if cost is None else cost


def _under_chance(cases: list[fmsenv.Instance], exact: list[agents.Result], count: int) -> None:
    agent = agents.make("policy")
    pairs = [
        (costs_of(agent, case, (), count, Settings()), blind_costs(case, result.sequence, count))
        for case, result in zip(cases, exact, strict=True)
    ]
    print(f"  policy, reacting in {count} scenarios each: {percent(*paired(pairs), sign='+')}")


if __name__ == "__main__":
    app()
