"""What is gained under chance, against the nominal optimum played blind on the same scenarios.

Run as `python -m benchmarks.chance searches` and `python -m benchmarks.chance training`.
"""

import tempfile
import time
from pathlib import Path

import typer

import agents
from agents.chance.differences import paired
from agents.chance.playing import blind_costs, costs_of
from agents.experiments.scoring.report import percent
from agents.run import Settings
from fmsenv.suites import suite

TARGETS = {"replan": -0.025, "robust": -0.005, "trained": -0.02}
TARGET_DECISION_SECONDS = 0.1
TARGET_MINUTES = 15
app = typer.Typer(add_completion=False)


@app.command()
def searches(
    names: str = "robust,replan,hindsight",
    scenarios: int = 100,
    every: int = 1,
    workers: int = 2,
    out: Path | None = None,
) -> None:
    """On every so manyth case of the suite `chance`. With --out, a run resumes."""
    cases = suite("chance")[::every]
    evaluation = agents.evaluate(
        names.split(","), cases, scenarios=scenarios, seeds=1, workers=workers, out=out
    )
    print(evaluation)
    for name in TARGETS.keys() & evaluation.scores.keys():
        print(f"target for {name}: {TARGETS[name]:+.1%} or less")
    if runs := [row for row in evaluation.rows if row["agent"] == "replan"]:
        each = [row["seconds"] / len(row["sequence"]) / (scenarios + 1) for row in runs]
        print(
            f"replan, seconds a decision: mean {sum(each) / len(each):.3f}, slowest case "
            f"{max(each):.3f} (target: under {TARGET_DECISION_SECONDS})"
        )


@app.command()
def training(seeds: int = 3, scenarios: int = 1000, steps: int | None = None) -> None:
    """train.py's default run on the suite's EX11, on scenarios that it has not seen."""
    from agents.training import train

    shop = suite("chance")[0]
    exact = agents.solve(shop)
    assert (shop.name, exact.status) == ("EX11", "optimal")
    blind = blind_costs(shop, exact.sequence, scenarios)
    robust = blind_costs(shop, agents.solve(shop, "robust").sequence, scenarios)
    print(f"robust: {percent(*paired([(robust, blind)]), sign='+')}")
    for seed in range(seeds):
        with tempfile.TemporaryDirectory() as folder:
            start = time.process_time()
            train(shop, folder, seed=seed, steps=steps)
            minutes = (time.process_time() - start) / 60
            costs = costs_of(agents.make(folder), shop, (), scenarios, Settings())
        against = (percent(*paired([(costs, other)]), sign="+") for other in (blind, robust))
        print(
            f"seed {seed}: {next(against)}; against robust {next(against)}; "
            f"{minutes:.1f} CPU minutes",
            flush=True,
        )
    print(f"target: {TARGETS['trained']:+.1%} or less, within {TARGET_MINUTES} minutes")


if __name__ == "__main__":
    app()
