"""`fms convert`: an instance in another format."""

import os
from pathlib import Path
from typing import Annotated

import typer

import fmsenv
from fmscli import options
from fmscli import terminal as output
from fmsenv.files import check_writable
from fmsenv.formats.loading import input_paths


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
    *,
    flags: options.LoadFlags,
) -> None:
    """Write an instance as JSON, TOML, a workbook or a folder of CSV files."""
    instance = flags.load(source)
    inputs = input_paths(source, flags.travel)
    for replaced in input_paths(Path(target)) if os.path.exists(target) else ():
        check_writable(replaced, inputs)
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
