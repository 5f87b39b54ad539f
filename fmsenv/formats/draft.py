"""What a reader returns."""

import dataclasses
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

from fmsenv.errors import InstanceError
from fmsenv.shop.instance import Instance
from fmsenv.shop.notices import collecting, remark, tell, warn
from fmsenv.shop.shorthands import spelt_out
from fmsenv.validation.versions import version_needed

Entry = tuple[str, dict[str, Any]]  # an item of a list: its place, and its keys in the format


class Reading(NamedTuple):
    """Where a part of the shop was found, and the header that gave each role."""

    part: str
    place: str
    columns: list[tuple[str, str]]


@dataclasses.dataclass
class Draft:
    """A file's content in the instance format, not yet validated.

    Attributes:
        places: where each key stands, or an entry such as outages[2].
        assumed: by key, the default that was taken.
        has_travel: whether the reader has used the file of the keyword `travel` itself.
    """

    path: Path
    data: dict[str, Any]
    places: dict[str, str] = dataclasses.field(default_factory=dict)
    assumed: dict[str, str] = dataclasses.field(default_factory=dict)
    readings: list[Reading] = dataclasses.field(default_factory=list)
    has_travel: bool = False

    def build(self, changes: Mapping[str, Any]) -> Instance:
        """The instance after the changes. What they replace need not be valid in the file."""
        data = {**self.data, **spelt_out(changes, self.data)}
        is_earlier = changes and type(data.get("version")) is int and data["version"] in (1, 2)
        if is_earlier and version_needed(self.data)[0] <= data["version"]:
            del data["version"]  # the changes may need a later one
        try:
            with collecting() as notices:
                instance = Instance.from_dict(data)
        except InstanceError as error:
            raise InstanceError(self._placed(str(error), changes)) from None
        tell(n._replace(message=self._placed(n.message, changes)) for n in notices)
        if idle := instance.outages_in_breaks:
            remark(f"{self.path}: {len(idle):,} of the outages lie wholly outside working time.")
        if assumed := [text for key, text in self.assumed.items() if key not in changes]:
            warn(f"{self.path}: assumed {'; '.join(assumed)}.")
        return instance

    def _placed(self, message: str, changes: Mapping[str, Any]) -> str:
        """A message starts with its key, which shows where in the file the cause lies."""
        path = re.split(r"[\s:,]", message, maxsplit=1)[0]
        keys = [path[: end.start()] for end in re.finditer(r"[.\[]|$", path)]
        if keys[0] in changes:
            return message
        place = next((self.places[key] for key in reversed(keys) if key in self.places), self.path)
        return f"{place}: {message.removeprefix('instance: ')}"
