"""`fms convert`: an instance in another format."""

from typing import Annotated

import typer

import fmsenv
from fmscli import options
from fmscli import terminal as output
from fmscli.output_files import check_shop_target


@options.takes_load_flags
def convert(
    source: Annotated[
        str, typer.Argument(metavar="SOURCE", help="A built-in name (such as EX11) or a path.")
    ],
    target: Annotated[
        str,
        typer.Argument(metavar="TARGET", help="A .json, .toml or .xlsx file, or a folder for CSV."),
    ],
    as_json: options.Json = False,
    literature: options.Literature = False,
    *,
    flags: options.LoadFlags,
) -> None:
    """Write an instance as JSON, TOML, a workbook or a folder of CSV files."""
    instance = flags.load(source, literature)
    check_shop_target(target, source, flags.travel)
    fmsenv.save(instance, target)
    sizes = {
        "jobs": instance.job_count,
        "types": len(instance.jobs),
        "machines": len(instance.stations) - 1 - bool(instance.exit_station),
    }
    if as_json:
        output.print_json({"source": source, "target": target} | sizes)
    else:
        output.say(f"Wrote {target}: " + ", ".join(f"{n} {what}" for what, n in sizes.items()))
