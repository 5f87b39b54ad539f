"""`fms compare`"""

from pathlib import Path
from typing import Annotated

import typer

from fmscli.comparison_text import say_comparison
from fmscli.options import Json
from fmscli.terminal import print_json
from fmsenv.show import read_plan
from fmsenv.show.analysis import comparison

_MOST_ORDERS = 200


def compare(
    old: Annotated[Path, typer.Argument(metavar="OLD", help="The export of a plan.")],
    new: Annotated[Path, typer.Argument(metavar="NEW", help="The export of another.")],
    as_json: Json = False,
) -> None:
    """Say which orders finish earlier or later, and what moved on each machine."""
    before, after = read_plan(old), read_plan(new)
    comparison.check_related(before.instance, after.instance, str(old))
    changes = comparison.compare(before, after)
    if as_json:
        print_json(changes.to_dict())
    else:
        say_comparison(changes, _MOST_ORDERS)
