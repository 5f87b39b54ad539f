"""Plans as a planner sees them, small enough to check by hand."""

import fmsenv
from fmsenv.shop.notices import Notice
from tests.support.schedules import taken_in_turn


def paint_shop():
    """Two orders in a shop that works from 06:00 to 07:00. A drive takes 10; Paint is out 20-30.

    job    sent  at Paint  set-up  processed  at Dispatch
    Shaft  0     10        10-40   40-70      80: 20 late, at a weight of 2
    Hub    30    50        70-100  100-140    160, as the vehicle must come from there first
    """
    shop = {
        "name": "Paint shop",
        "stations": ["Stores", "Paint", "Dispatch"],
        "exit_station": "Dispatch",
        "travel": [[0, 10, 10], [10, 0, 10], [10, 10, 0]],
        "jobs": [
            {"name": "Shaft", "route": [["Paint", 30, 20]], "due": 60, "weight": 2},
            {"name": "Hub", "route": [["Paint", 40, 30]], "release": 30, "due": 500},
        ],
        "outages": [{"station": "Paint", "from": 20, "to": 30}],
        "time_unit": "min",
        "calendar": {"start": "2027-01-04T06:00", "shifts": [{"from": "06:00", "to": "07:00"}]},
    }
    return taken_in_turn(fmsenv.Instance.from_dict(shop))


def with_notices(instance):
    notices = (
        Notice("<b>WIP</b> is not read.", 'the sheet "WIP"'),
        Notice("Rounded."),
        Notice("Notes are not read.", quiet=True),
    )
    return instance.replace(notices=notices)
