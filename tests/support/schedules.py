"""Schedules to show: one to check by hand, and some that are awkward to draw."""

import numpy as np

import fmsenv
from fmsenv.shop.sequences import in_turn

HOSTILE_NAMES = [
    "$x$",
    "<script>window.hacked=1</script>",
    "</script><img src=x>&amp;",
    "[red]a[/]",
    "=1+1",
    "_under",
    '齿轮, "箱"',
    "very long " * 19 + "end",
]


def taken_in_turn(instance):
    counts = np.array([job.count for job in instance.jobs])
    return fmsenv.simulate(instance, in_turn(counts).tolist())


def by_hand():
    """Three jobs on one machine, with room for one behind it. Handling takes 0.5, a drive 2.

    job  sent  entry  at Saw  processed  blocked  fetched (sent, loaded)  home
    1    0     0.5    3       3-4                 13, 13.5                16
    2    3     5.5    8       8-9        9-13.5   16, 18.5                21
    3    8     10.5   13      13.5-14.5  to 18.5  21, 23.5                26
    """
    shop = {
        "name": "Sawmill",
        "stations": ["Gate", "Saw"],
        "travel": [[0, 2], [2, 0]],
        "jobs": [{"name": "Plank", "count": 3, "route": [["Saw", 1]]}],
        "load_time": 0.5,
        "unload_time": 0.5,
        "output_capacity": 1,
    }
    return taken_in_turn(fmsenv.Instance.from_dict(shop))


def crossing(**changes):
    """A shop that stops at 13 when its two types are taken in turn."""
    shop = {
        "travel": [[0, 1, 1], [1, 0, 1], [1, 1, 0]],
        "jobs": [
            {"name": "A", "count": 4, "route": [[1, 5], [2, 5]]},
            {"name": "B", "count": 4, "route": [[2, 5], [1, 5]]},
        ],
        "input_capacity": 1,
        "output_capacity": 1,
    }
    return fmsenv.Instance.from_dict(shop | changes)


def deadlocked():
    return taken_in_turn(crossing())


def hostile():
    shop = fmsenv.load("EX71", copies=1).to_dict()
    for job, name in zip(shop["jobs"], HOSTILE_NAMES, strict=True):
        job["name"] = name
    names = {"stations": ["\x1b[2J", *HOSTILE_NAMES[:3], "=A1"], "name": r"$\bad{$</title>"}
    return taken_in_turn(fmsenv.Instance.from_dict(shop | names))


def instantaneous():
    shop = {"travel": [[0, 0], [0, 0]], "jobs": [{"name": "A", "count": 2, "route": [[1, 0]]}]}
    return taken_in_turn(fmsenv.Instance.from_dict(shop))
