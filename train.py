"""Trains a policy for one instance. `python train.py --help` lists the options."""

import shlex
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from rich.progress import MofNCompleteColumn, Progress
from rich.table import Table

from fmscli.options import InstanceName, LoadFlags, takes_load_flags
from fmscli.terminal import BAD_INPUT, NO_SEQUENCE, err, note, out, reports_errors, say
from fmsenv.show.text.caveats import describe_left_out
from fmsenv.show.text.wording import cost_text
from fmsenv.suites.builtin import DEFAULT

if TYPE_CHECKING:
    from agents import Result
    from agents.training.loop import Training
    from agents.training.under_chance import Standing
    from fmsenv import Instance

INTERRUPTED = 130
app = typer.Typer(add_completion=False, pretty_exceptions_enable=False)


@app.command()
@reports_errors
@takes_load_flags
def main(
    instance: InstanceName = "",
    algo: Annotated[str, typer.Option(help="maskable-ppo, ppo, a2c or dqn.")] = "maskable-ppo",
    steps: Annotated[
        int | None, typer.Option(help="The budget; by default 500,000, or 4,000,000 under chance.")
    ] = None,
    seed: Annotated[int, typer.Option(help="The same seed gives the same policy.")] = 0,
    trips: Annotated[
        str, typer.Option(metavar="rule|free", help="free learns every trip, not only the entries.")
    ] = "rule",
    no_return: Annotated[
        bool, typer.Option("--no-return", help="With free trips, end at the last operation.")
    ] = False,
    folder: Annotated[
        Path | None, typer.Option("--out", help="The run's folder; by default one in runs/.")
    ] = None,
    *,
    flags: LoadFlags,
) -> None:
    """Train a policy and compare it with the optimum. The same command resumes a stopped run."""
    shop = flags.load(instance or ("BU11" if trips == "free" else DEFAULT))
    try:
        from agents.training import report, train, under_chance
    except ModuleNotFoundError as error:
        note(f"error: {error}")
        raise typer.Exit(BAD_INPUT) from None

    try:
        with Progress(*Progress.get_default_columns(), MofNCompleteColumn(), console=err) as bar:
            run = train(
                shop,
                folder,
                algo=algo,
                steps=steps,
                seed=seed,
                progress=Follower(bar),
                trips=trips,
                no_return=no_return,
            )
        policy, exact, *heuristics = report.compare(run)
        in_scenarios = shop.has_chance and trips == "rule"
        standings = under_chance.compare(run, exact) if in_scenarios else []
    except KeyboardInterrupt:
        note("Interrupted. The same command resumes from the last checkpoint.")
        raise typer.Exit(INTERRUPTED) from None
    report.write_curve(run, exact)
    say(f"Saved in {shlex.quote(str(run.folder))}")
    if standings:
        say_standings(shop, standings)
    else:
        out.print(comparison(shop, policy, exact, heuristics, report.yardstick(exact)))
    if shop.has_chance and not standings:
        say("These are nominal costs. fms evaluate --trips free --scenarios plays it under chance.")
    if sentence := describe_left_out(shop):
        say(f"These figures are for the shop as it was read. {sentence}")
    if (standings[0].spread.mean if standings else policy.makespan) is None:
        raise typer.Exit(NO_SEQUENCE)


class Follower:
    """Moves a progress bar along with a run."""

    def __init__(self, bar: Progress) -> None:
        self.bar = bar

    def __call__(self, run: "Training") -> None:
        done, best = (run.curve[-1].steps, run.curve[-1].best) if run.curve else (0, None)
        if not self.bar.tasks:
            note(f"{f'Resuming at step {done:,}' if done else 'Training'} in {run.folder}")
            self.bar.add_task("", total=run.budget, completed=done)
        text = (
            "no schedule yet" if best is None else f"best {cost_text(round(best, 3), run.instance)}"
        )
        self.bar.update(self.bar.task_ids[0], completed=min(done, run.budget), description=text)


def comparison(
    shop: "Instance", policy: "Result", exact: "Result", others: list["Result"], yardstick: str
) -> Table:
    from agents.measure import measure_of

    table, bound = Table(box=None, pad_edge=False), exact.lower_bound
    table.add_column("agent")
    table.add_column(measure_of(shop), justify="right")
    table.add_column(f"above the {yardstick}", justify="right")
    rows = [
        ("trained policy", policy.cost),
        (yardstick, None if exact.status == "infeasible" else bound),
    ]
    rows += [(r.agent, r.cost) for r in ([] if exact.status == "optimal" else [exact]) + others]
    for name, cost in rows:
        excess = f"{cost / bound - 1:.1%}" if cost and bound and name != yardstick else ""
        table.add_row(name, "none" if cost is None else cost_text(cost, shop), excess)
    return table


def say_standings(shop: "Instance", standings: list["Standing"]) -> None:
    from agents.experiments.scoring.report import percent
    from agents.measure import measure_of
    from fmsenv.show.text.columns import table_lines

    table = [["agent", "scenarios", f"mean {measure_of(shop)}", "90th percentile", "deadlocks"]]
    table[0].append("against blind")
    for agent, count, (mean, p90, deadlocks), difference in standings:
        figures = ("-" if figure is None else f"{figure:.1f}" for figure in (mean, p90))
        table.append([agent, str(count), *figures, str(deadlocks), percent(*difference, sign="+")])
    for line in table_lines(table):
        say(line)
    say("Training has not seen these scenarios. ± is the 95% interval, in percentage points.")
    say("Where their numbers differ, only the last column compares: it pairs the same scenarios.")


if __name__ == "__main__":
    app()
