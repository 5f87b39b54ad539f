"""What a reader is asked for, and what it returns."""

import dataclasses
import re
import warnings
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from fmsenv.errors import InstanceError, InstanceWarning
from fmsenv.instance import Instance, with_copies

Step = TypeVar("Step", bound=tuple[int, Any])


class Options(NamedTuple):
    """The keywords of `load` that say how to read a file."""

    alternatives: str | None = None

    def choose(self, steps: Sequence[Step], place: str) -> Step:
        """The (station, time) to use among an operation's alternatives."""
        if len(steps) > 1 and self.alternatives is None:
            raise InstanceError(
                f"{place} has {len(steps)} alternative machines, but a route has one a step. "
                "Choose with --alternatives first|fastest (in Python, alternatives=)."
            )
        return min(steps, key=lambda step: step[1]) if self.alternatives == "fastest" else steps[0]


@dataclasses.dataclass
class Draft:
    """A file's content in the instance format, not yet validated."""

    path: Path
    data: dict[str, Any]
    places: dict[str, str] = dataclasses.field(default_factory=dict)  # by key: where it stands
    assumed: dict[str, str] = dataclasses.field(default_factory=dict)  # by key: the default taken
    unit: str | None = None  # of the times, if the file says

    def build(self, changes: Mapping[str, Any]) -> Instance:
        """The instance after the changes. What they replace need not be valid in the file."""
        data = {**self.data, **changes}
        if "copies" in changes:
            data["jobs"] = with_copies(data.get("jobs"), data.pop("copies"))
        try:
            instance = Instance.from_dict(data)
        except InstanceError as error:
            key = re.split(r"\W", str(error), maxsplit=1)[0]  # a message starts with its key
            if key in changes:
                raise
            cause = str(error).removeprefix("instance: ")
            raise InstanceError(f"{self.places.get(key, self.path)}: {cause}") from None
        if assumed := [text for key, text in self.assumed.items() if key not in changes]:
            warn(f"{self.path}: assumed {'; '.join(assumed)}.")
        return instance


def warn(message: str) -> None:
    warnings.warn(message, InstanceWarning, stacklevel=2)
