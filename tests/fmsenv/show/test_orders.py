"""Orders, why they are late, the machines' lists, and what differs between two plans."""

from collections import Counter
from datetime import date
from itertools import pairwise

import pytest

import fmsenv
from fmsenv.show import time_use
from fmsenv.show.analysis.comparison import compare
from fmsenv.show.analysis.delays import delays_of, describe_delay
from fmsenv.show.analysis.machine_lists import day_lists, machine_lists
from fmsenv.show.analysis.orders import describe_lateness, late_ones, orders_of
from fmsenv.show.text.dates import WallClock, date_of, due_text
from fmsenv.show.text.wording import cost_text, duration_text, short_names
from tests.support import plans
from tests.support.shops import floor_shop, shuffled


def test_types_with_one_label_are_one_order_and_an_overdue_one_keeps_its_date():
    schedule = plans.mid_week()
    first, second = orders = orders_of(schedule)
    assert (first.order, first.jobs, first.title, first.late_by) == ("WO-1", 3, "WO-1 Shaft", 0)
    assert first.finished == max(schedule.completions[:3])
    assert second.is_overdue and due_text(second.due, schedule.instance) == "Sun 2027-01-03 23:59"
    assert describe_lateness(schedule, orders).endswith("1 order is overdue at the start.")


def test_the_time_of_a_later_day_is_accounted_for():
    lathe, paint, vehicle = time_use(plans.mid_week())
    assert (lathe.times["under_way"], lathe.times["outage"], lathe.times["off_shift"]) == (7, 0, 0)
    assert (paint.times["off_shift"], vehicle.times["vehicle_outage"]) == (10, 10)


def delay_in(schedule):
    (delay,) = delays_of(schedule, late_ones(orders_of(schedule)))
    return delay


def test_why_an_order_is_late():
    delay = delay_in(plans.in_lots(shop := plans.turning_shop()))
    assert (delay.alone, delay.waits) == (75, [("Lathe", 50, ["WO-1"], 0)])
    assert describe_delay(delay, shop) == (
        "Alone it could finish on Fri 2027-01-08 07:15. It waited 50 min for Lathe (behind WO-1)."
    )


def test_a_wait_outside_the_shop_counts_and_so_does_an_outage():
    assert delay_in(plans.in_lots(plans.turning_shop(max_jobs=1))).waits[0][:3] == (
        "Lathe",
        50,
        ["WO-1"],
    )
    shop = plans.turning_shop(outages=[{"station": "Lathe", "from": 0, "to": 15}])
    text = describe_delay(delay_in(plans.in_lots(shop, "Hub", "Shaft")), shop)
    assert text.endswith("which is late too. It waited 15 min for Lathe (stopped for 15 min).")


def test_machine_lists_by_hand():
    schedule = plans.in_lots(plans.turning_shop())
    runs = [(r.station, r.job_type.order, r.family, *r[3:]) for r in machine_lists(schedule)]
    assert runs == [
        (1, "WO-1", "bar", 2, 10, 0, 50),
        (1, "WO-2", "disc", 2, 10, 50, 120),
        (2, "WO-1", None, 2, 0, 30, 55),
        (2, "WO-2", None, 2, 0, 90, 125),
    ]
    friday, monday = date(2027, 1, 8), date(2027, 1, 11)
    days = [(each.station, each.day, [r.pieces for r in each.runs]) for each in day_lists(schedule)]
    assert days == [(1, friday, [2, 2]), (2, friday, [2, 1]), (2, monday, [1])]


def test_a_days_list_joins_mixed_pieces_but_not_across_a_set_up():
    schedule = fmsenv.simulate(plans.turning_shop(calendar=None), ["Shaft", "Hub"] * 2)
    lathe, paint = day_lists(schedule)
    assert ([run.pieces for run in lathe.runs], lathe.is_mixed) == ([1, 1, 1, 1], False)
    assert ([run.pieces for run in paint.runs], paint.is_mixed) == ([2, 2], True)


@pytest.mark.parametrize("seed", range(60))
def test_lists_and_delays_of_awkward_shops(seed):
    schedule = fmsenv.simulate(instance := floor_shop(seed, 10), shuffled(instance, seed))
    runs, made = list(machine_lists(schedule)), Counter(o.station for o in schedule.operations)
    for each in (runs, [run for day in day_lists(schedule) for run in day.runs]):
        assert Counter(run.station for run in each for _ in range(run.pieces)) == made
        assert sum(run.setup for run in each) == pytest.approx(sum(s.time for s in schedule.setups))
    assert all(a.end <= b.start for a, b in pairwise(runs) if a.station == b.station)
    for delay in delays_of(schedule, late_ones(orders_of(schedule))):
        order = delay.order
        assert order.release <= delay.alone <= order.finished
        for wait in delay.waits:
            assert 0 < wait.time <= order.finished and order.order not in wait.behind
        assert describe_delay(delay, instance).endswith(".")


def test_overtime_shows_on_the_calendar_though_no_shop_time_changes():
    old = plans.in_lots(shop := plans.turning_shop())
    changes = compare(old, new := plans.in_lots(plans.with_saturday(shop)))
    assert old.completions == new.completions and changes.ends_later_by == -2 * 24 * 60
    assert [(c.new.order, c.later_by) for c in changes.orders] == [("WO-2", -2880), ("WO-1", 0)]


def test_merged_lines_match_though_one_has_gone():
    shaft, hub = (shop := plans.turning_shop()).jobs
    merged = shop.replace(jobs=[shaft._replace(order="WO-0, WO-1"), hub])
    changes = compare(plans.in_lots(merged), plans.in_lots(shop))
    assert not (changes.added or changes.gone or any(m.has_changed for m in changes.machines))


def test_what_moved_on_each_machine():
    def shop(machines):
        jobs = [{"name": name, "route": [{"machines": on}]} for name, on in machines.items()]
        return fmsenv.Instance.from_dict({"travel": [[0] * 3] * 3, "jobs": jobs})

    one, prefers_two = [[1, 5]], [[1, 99], [2, 5]]
    old = plans.in_lots(shop(dict.fromkeys("ABCDEF", one)))
    new = plans.in_lots(shop(dict.fromkeys("DABCG", one) | {"E": prefers_two}))
    changes = compare(old, new)
    assert [m[3:] for m in changes.machines] == [(["G"], ["E"], ["D"]), (["E"], [], [])]
    assert [[o.order for o in each] for each in (changes.added, changes.gone)] == [["G"], ["F"]]


@pytest.mark.parametrize("unit", ["s", "min", "h"])
def test_many_dates_at_once_are_those_of_the_calendar(unit):
    nights = {"days": ["Mon", "Tue", "Fri"], "from": "22:20", "to": "06:07"}
    calendar = {"start": "2027-01-05T03:00", "shifts": [nights]}
    calendar = plans.turning_shop(time_unit=unit, calendar=calendar).calendar
    breaks = [time for (time, _), _ in zip(calendar.stretches(), range(9), strict=False)]
    times = [round(time + more, 3) for time in breaks for more in (-0.001, 0, 0.001, 1.5)] + [None]
    for starts in (False, True):
        dates = WallClock(calendar, breaks[-2]).dates(times, [starts] * len(times))
        assert dates == [date_of(calendar, time, starts) for time in times]


def test_figures_as_people_write_them():
    shop = plans.turning_shop()
    lengths = [duration_text(time, shop) for time in (0, 0.25, 59.7, 4519.55)]
    assert lengths == ["0 min", "15 s", "1 h", "75 h 20 min"]
    assert duration_text(3000, shop, in_days=True) == "2 days 2 h"
    costs = [cost_text(cost, shop) for cost in (20188506448.1, 200, 0.000001, 10**15)]
    assert costs == ["20188506448.1", "200", "0.000001", "1000000000000000"]
    assert short_names(["WO-1003", "WO-1004"]) == ["1003", "1004"]
    assert short_names(["G1", "G2"]) == ["G1", "G2"]
