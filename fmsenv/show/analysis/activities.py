"""What a machine or a vehicle can spend its time on, and how each is named and drawn."""

from typing import NamedTuple

from fmsenv.shop.instance import Instance
from fmsenv.show.chart.palette import FAINT, GREY, INK, LATE


class Activity(NamedTuple):
    """Those without a job's colour differ in shape too, for a print in grey."""

    name: str
    kind: str  # of the lanes that have it
    word: str
    is_work: bool
    height: float  # as a share of a row
    legend: str | None
    colour: str | None = None  # None for that of the job's type
    hatch: str | None = None
    opacity: float = 1
    feature: str | None = None  # that a shop must have for it to occur

    @property
    def labelled(self) -> bool:
        """Whether its bars name their job."""
        return self.colour is None and self.opacity == 1


ACTIVITIES = (
    Activity("processing", "machine", "processing", True, 0.7, None),
    Activity("setup", "machine", "setting up", True, 0.44, "Set-up", "#52606D", feature="setups"),
    Activity(
        "blocked", "machine", "blocked", False, 0.44, "Blocked by a full output buffer", INK, "/"
    ),
    Activity(
        "outage", "machine", "out of service", False, 0.9, "Outage", "#CBD2D9", "x", 1, "outages"
    ),
    Activity("repair", "machine", "under repair", False, 0.9, "Repair", LATE, "x", 1, "breakdowns"),
    Activity("off_shift", "machine", "off shift", False, 0.9, "Off shift", FAINT, None, 1, "hours"),
    Activity(
        "under_way", "machine", "finishing earlier work", True, 0.7,
        "Work under way at the start", GREY, None, 1, "waits_at",
    ),
    Activity("loaded", "vehicle", "driving loaded", True, 0.7, None),
    Activity("handling", "vehicle", "loading, unloading", True, 0.7, None, opacity=0.5),
    Activity("empty", "vehicle", "driving empty", True, 0.18, "Empty drive", GREY),
    Activity(
        "vehicle_outage", "vehicle", "out of service", False, 0.9,
        "Vehicle out of service", "#CBD2D9", "x", 1, "vehicle_outages",
    ),
)  # fmt: skip
CODES = {activity.name: code for code, activity in enumerate(ACTIVITIES)}
WORDS = {activity.name: activity.word for activity in ACTIVITIES} | {"idle": "idle"}
COLOUR_LEGEND = ("Full colour: processing or driving loaded", "Pale: loading or unloading")


def activities_of(instance: Instance) -> list[Activity]:
    """Those that can occur in the shop."""
    return [each for each in ACTIVITIES if each.feature in (None, *instance.features)]
