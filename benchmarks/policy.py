"""How near the optimum the shipped policy comes, beside the heuristics that it should beat.

Run as `python -m benchmarks.policy`. Optima are proved in the same run, and times are CPU time.
"""

import time
from statistics import fmean
from typing import Annotated

import typer

import agents
from fmsenv.suites import suite

CONTESTANTS = {
    "small": ("policy", "neh", "policy-beam", "beam"),
    "medium": ("policy", "neh"),
    "large": ("policy", "neh"),
}
TARGET_BEAM = 0.015
app = typer.Typer(add_completion=False)


@app.command()
def main(
    suites: Annotated[str, typer.Option(help="Separated by commas.")] = ",".join(CONTESTANTS),
    time_limit: Annotated[float, typer.Option(help="Seconds for each proof.")] = 60,
) -> None:
    """Each agent's excess over the optimum, or over the lower bound where none is proved."""
    for name in suites.split(","):
        cases, means = suite(name), {}
        exact = [agents.solve(case, time_limit=time_limit) for case in cases]
        proved = sum(result.status == "optimal" for result in exact)
        print(f"{name}: {proved} of {len(cases)} optima proved; the others are lower bounds")
        print(f"  {'agent':12}{'mean':>8}{'worst':>8}{'optimal':>9}{'ms a case':>11}")
        for agent in CONTESTANTS.get(name, ("policy", "neh")):
            agents.solve(cases[0], agent)  # compiles
            began = time.process_time()
            makespans = [agents.solve(case, agent).makespan for case in cases]
            milliseconds = 1000 * (time.process_time() - began) / len(cases)
            excesses = [m / best.lower_bound - 1 for m, best in zip(makespans, exact, strict=True)]
            means[agent] = fmean(excesses)
            print(
                f"  {agent:12}{means[agent]:>8.2%}{max(excesses):>8.2%}"
                f"{excesses.count(0) / len(cases):>9.0%}{milliseconds:>11.1f}",
                flush=True,
            )
        if name == "small":
            beam_met = means["policy-beam"] <= TARGET_BEAM and means["policy-beam"] < means["beam"]
            print(f"  policy is better than neh: {means['policy'] < means['neh']}")
            print(f"  policy-beam is within {TARGET_BEAM:.1%} and better than beam: {beam_met}")


if __name__ == "__main__":
    app()
