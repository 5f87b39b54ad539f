"""The registry of subcommands."""

import atexit
import gc
from collections.abc import Callable
from importlib.metadata import version
from typing import Annotated

import typer

from fmscli.advance import advance
from fmscli.bounds import bounds
from fmscli.check import check
from fmscli.compare import compare
from fmscli.convert import convert
from fmscli.evaluate import evaluate
from fmscli.paper import paper
from fmscli.plan import plan
from fmscli.promise import promise
from fmscli.simulate import simulate
from fmscli.solve import solve
from fmscli.sweep import sweep
from fmscli.terminal import guarded_output, reports_errors, say
from fmscli.verify import verify

app = typer.Typer(
    help="Plan a flexible manufacturing system: its machines, its vehicles and its orders.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)

COMMANDS: dict[str, Callable[..., None]] = {
    "plan": plan,
    "advance": advance,
    "compare": compare,
    "promise": promise,
    "solve": solve,
    "simulate": simulate,
    "verify": verify,
    "bounds": bounds,
    "paper": paper,
    "evaluate": evaluate,
    "sweep": sweep,
    "check": check,
    "convert": convert,
}
for name, command in COMMANDS.items():
    app.command(name)(reports_errors(command))


def _print_version(asked: bool) -> None:
    if asked:
        say(f"fmsenv {version('fmsenv')}")
        raise typer.Exit


@app.callback()
def _before_any_command(
    _: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    pass


def main() -> None:
    atexit.register(gc.freeze)  # collecting numba's objects at exit takes a third of a short run
    gc.set_threshold(100_000)  # and collecting them while they load a tenth
    with guarded_output():
        app(prog_name="fms")
