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


def turning_shop(**changes):
    """Two labelled orders. The shop works 06:00 to 08:00 from Friday on, and drives take no time.

    order  Lathe                          Paint          finished
    WO-1   set-up 0-10, 10-30, 30-50      30-35, 50-55   55
    WO-2   set-up 50-60, 60-90, 90-120    120-125 (Mon)  125: 45 late. Alone it would end at 75
    """
    paint = ["Paint", 5]
    shaft = {"machines": [["Lathe", 20, 10]], "family": "bar"}, paint
    hub = {"machines": [["Lathe", 30, 10]], "family": "disc"}, paint
    both = {"count": 2, "operations": ["10 Turn", "20 Paint"]}
    weekdays = {"days": ["Mon", "Tue", "Wed", "Thu", "Fri"], "from": "06:00", "to": "08:00"}
    shop = {
        "name": "Turning shop",
        "stations": ["Stores", "Lathe", "Paint"],
        "travel": [[0, 0, 0]] * 3,
        "jobs": [
            both
            | {"name": "Shaft", "route": shaft, "due": 200, "order": "WO-1", "product": "Shaft"},
            both | {"name": "Hub", "route": hub, "due": 80, "order": "WO-2", "product": "Hub"},
        ],
        "time_unit": "min",
        "calendar": {"start": "2027-01-08T06:00", "shifts": [weekdays]},
    }
    shop["jobs"][1]["customer"] = "Acme"
    return fmsenv.Instance.from_dict(shop | changes)


def in_lots(instance, *names):
    """The schedule of whole types, in the order given or else as listed."""
    counts = {job.name: job.count for job in instance.jobs}
    return fmsenv.simulate(instance, [n for n in names or counts for _ in range(counts[n])])


def with_saturday(instance):
    calendar = instance.to_dict()["calendar"]
    calendar["shifts"].append({"days": ["Sat"], "from": "06:00", "to": "08:00"})
    return instance.replace(calendar=calendar)


def mid_week():
    """The turning shop with all that a later day brings, and WO-1 as two types."""
    shop = turning_shop().to_dict()
    shaft, hub = shop["jobs"]
    begun = {"name": "Shaft, turned", "route": [["Paint", 5]], "operations": ["20 Paint"]}
    begun |= {"count": 1, "waits_at": "Lathe", "release": 7}
    shop["jobs"] = [shaft | begun, shaft, hub | {"due": "2027-01-03"}]
    shop["outages"] = [
        {"station": "Lathe", "from": 0, "to": 7},
        {"vehicle": 1, "from": 20, "to": 30},
    ]
    shop["calendar"]["closed"] = [
        {"from": "2027-01-08T07:10", "to": "2027-01-08T07:20", "stations": ["Paint"]}
    ]
    return in_lots(fmsenv.Instance.from_dict(shop | {"version": 3, "stay_at_station": True}))
