"""How well FMS-AGV-Trips-v0 is played: by the shipped policy, the usual rules and `train.py`.

Run as `python -m benchmarks.trips classic`, `... flexible FOLDER` and `... training`. Times are CPU
time. `benchmarks.environment` has the environment's speed.
"""

import tempfile
import time
from pathlib import Path
from statistics import fmean
from typing import Any

import typer

import agents
import fmsenv
from fmsenv.choosers import TRIP_RULES
from fmsenv.published import published_for
from fmsenv.suites import suite

app = typer.Typer(add_completion=False)


def _play(shop: fmsenv.Instance, agent: str, **options: Any) -> tuple[float, float, float]:
    """The makespan with no return, its excess over the published one, and the seconds."""
    began = time.process_time()
    result = agents.solve(shop, agent, trips="free", no_return=True, threads=1, **options)
    seconds, published = time.process_time() - began, published_for(shop, True)
    assert result.schedule and result.makespan and published
    fmsenv.check(result.schedule)
    return result.makespan, result.makespan / published.makespan - 1, seconds


@app.command()
def classic(widest: int = 1024) -> None:
    """Above the optimum, with no return. The widest beam shows how near any play can come."""
    shops = suite("classic")
    _play(shops[0], "policy-beam", width=1)  # compiles
    players: dict[str, tuple[str, dict[str, Any]]] = {name: (name, {}) for name in TRIP_RULES}
    players["policy (target 8%)"] = "policy", {}
    players["policy-beam (target 2%)"] = "policy-beam", {}
    players[f"best play found, width {widest}"] = "policy-beam", {"width": widest, "time_limit": 60}
    print(f"{'':32}{'mean':>8}{'worst':>8}{'optimal':>9}{'ms a shop':>11}")
    for label, (agent, options) in players.items():
        _, excess, seconds = zip(*(_play(shop, agent, **options) for shop in shops), strict=True)
        print(
            f"{label:32}{fmean(excess):>8.2%}{max(excess):>8.2%}{excess.count(0):>9}"
            f"{1000 * fmean(seconds):>11.0f}",
            flush=True,
        )


@app.command()
def flexible(folder: Path, beam_seconds: float = 10) -> None:
    """Mk1 to Mk10, from the folder that has their files, above the best known makespans."""
    shops = [fmsenv.load(folder / f"Mk{number}.dat", literature=True) for number in range(1, 11)]
    _play(shops[0], "policy-beam", width=1)  # compiles
    print(f"{'':6}{'best rule':>18}{'policy':>18}{'ms':>7}{'policy-beam':>18}")
    rows = []
    for number, shop in enumerate(shops, start=1):
        rule, policy = min(_play(shop, name) for name in TRIP_RULES), _play(shop, "policy")
        rows.append((rule, policy, _play(shop, "policy-beam", time_limit=beam_seconds)))
        cells = [f"{makespan:>10g}{excess:>8.1%}" for makespan, excess, _ in rows[-1]]
        print(f"Mk{number:<4}{cells[0]}{cells[1]}{1000 * policy[2]:>7.0f}{cells[2]}", flush=True)
    means = [fmean(row[column][1] for row in rows) for column in range(3)]
    print(f"{'mean':6}{means[0]:>18.1%}{means[1]:>18.1%}{means[2]:>25.1%}")
    wins = sum(policy[0] < rule[0] for rule, policy, _ in rows)
    print(f"The policy is better than every rule on {wins} (target 8).")


@app.command()
def training(seeds: int = 1) -> None:
    """`train.py BU11 --trips free`, whose target is 5% above the optimum in five minutes."""
    from agents.training import train

    published = published_for(fmsenv.load("BU11"), no_return=False)
    assert published
    for seed in range(seeds):
        began = time.process_time()
        with tempfile.TemporaryDirectory() as folder:
            best = train("BU11", folder, seed=seed, trips="free").curve[-1].best
        assert best
        print(
            f"seed {seed}: {best:g}, {best / published.makespan - 1:.1%} above the optimum, "
            f"in {time.process_time() - began:.0f} s"
        )


if __name__ == "__main__":
    app()
