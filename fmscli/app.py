"""The registry of subcommands."""

import typer

from fmscli.convert import convert
from fmscli.evaluate import evaluate
from fmscli.output import reports_errors
from fmscli.simulate import simulate
from fmscli.solve import solve
from fmscli.sweep import sweep

app = typer.Typer(
    help="Choose the order in which jobs enter a flexible manufacturing system.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)

COMMANDS: dict = {
    "solve": solve,
    "simulate": simulate,
    "evaluate": evaluate,
    "sweep": sweep,
    "convert": convert,
}
for name, command in COMMANDS.items():
    app.command(name)(reports_errors(command))


def main() -> None:
    app(prog_name="fms")
