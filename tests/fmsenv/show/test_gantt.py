import warnings
from xml.etree import ElementTree

import numpy as np
import pytest

import fmsenv
from fmsenv.show import gantt_figure, write_gantt
from fmsenv.simulation.simulator import record
from tests.support import plans, schedules


def bars(figure):
    return {
        shapes.get_gid(): [tuple(path.get_extents().intervalx) for path in shapes.get_paths()]
        for shapes in figure.axes[0].collections
        if shapes.get_gid()
    }


def test_bars_by_hand():
    drawn = bars(gantt_figure(schedules.by_hand()))
    assert drawn["processing-1"] == [(3, 4), (8, 9), (13.5, 14.5)]
    assert drawn["blocked-1"] == [(9, 13.5), (14.5, 18.5)]
    assert drawn["empty-2"] == [(3, 5), (8, 10), (16, 18), (21, 23)]
    assert drawn["loaded-2"][:2] == [(0.5, 2.5), (5.5, 7.5)]


def test_a_wider_shop_by_hand():
    figure = gantt_figure(plans.paint_shop())
    drawn, (rows, orders) = bars(figure), figure.axes
    assert drawn["setup-1"] == [(10, 20), (30, 40), (70, 100)]
    assert drawn["outage-1"] == [(20, 30)]
    assert [label.get_text() for label in rows.get_yticklabels()] == ["Entry", "Paint", "Vehicle 1"]
    ticks = {tick.get_position()[0]: tick.get_text() for tick in rows.get_xticklabels()}
    assert (ticks[30], ticks[60]) == ("06:30", "Tue 06:00\n2027-01-05")
    marks = {line.get_gid(): list(line.get_xdata()) for line in orders.lines if line.get_gid()}
    assert marks == {"late-0": [60, 80], "due-0": [60], "due-1": [orders.get_xlim()[1]]}
    assert figure.texts[0].get_text() == "Paint shop: 1 order late, makespan 2 h 40 min"


def test_many_types_have_a_legend_and_what_was_left_out_is_said():
    base = fmsenv.load("EX11", copies=1)
    jobs = [base.jobs[k % 5]._replace(name=f"Part {k}") for k in range(16)]
    figure = gantt_figure(schedules.taken_in_turn(plans.with_notices(base.replace(jobs=jobs))))
    named = {text.get_text() for legend in figure.legends for text in legend.get_texts()}
    assert named >= {job.name for job in jobs}
    assert 'the sheet "WIP"' in figure.texts[2].get_text()


def test_seventy_orders_can_be_told_apart():
    shop = plans.turning_shop(max_jobs=3)
    jobs = [
        shop.jobs[k % 2]._replace(name=f"Part {k}", order=f"WO-{k + 100}", count=4)
        for k in range(70)
    ]
    figure = gantt_figure(plans.in_lots(shop.replace(jobs=jobs)))
    rows, orders = figure.axes
    assert len(orders.get_yticklabels()) == 70
    on_lathe = [text.get_text() for text in rows.texts if text.get_position()[1] == 1]
    assert on_lathe == [str(k + 100) for k in range(70)]


def test_a_later_day_is_drawn():
    figure = gantt_figure(plans.mid_week())
    drawn = bars(figure)
    assert (drawn["under_way-1"], drawn["off_shift-2"]) == ([(0, 7)], [(70, 80)])
    assert drawn["vehicle_outage-3"] == [(20, 30)]
    assert [t.get_text() for t in figure.axes[1].get_yticklabels()] == ["WO-2 Hub", "WO-1 Shaft"]


def test_bars_too_many_to_see_are_joined_and_keep_their_length():
    schedule = schedules.taken_in_turn(fmsenv.load("EX11", copies=300))
    (drawn,) = (c for c in gantt_figure(schedule).axes[0].collections if c.get_gid() == "loaded-5")
    lengths = [np.ptp(path.vertices[:, 0]) for path in drawn.get_paths()]
    assert len(lengths) < 1200 < len(schedule.trips)
    assert sum(lengths) == sum(trip.unload_start - trip.load_end for trip in schedule.trips)


def test_until_shows_nothing_of_the_future():
    figure = gantt_figure(schedules.by_hand(), until=10)
    assert bars(figure)["blocked-1"] == [(9, 10)]
    assert max(end for spans in bars(figure).values() for _, end in spans) == 10
    assert figure.texts[0].get_text() == "Sawmill: time 10"


def test_a_deadlock_is_named_once_it_has_happened():
    schedule = schedules.deadlocked()
    assert "deadlock" not in gantt_figure(schedule, until=12).texts[0].get_text()
    figure = gantt_figure(schedule)
    assert figure.texts[0].get_text().endswith("deadlock at 13")
    assert bars(figure)["blocked-2"] == [(13, figure.axes[0].get_xlim()[1])]


@pytest.mark.parametrize("make", [schedules.deadlocked, plans.paint_shop])
def test_every_frame_of_a_shop_has_one_size(make):
    whole = make()
    empty = record(whole.instance, np.array([], dtype=np.int64))
    shapes = set()
    for figure in (gantt_figure(empty, 0), gantt_figure(whole, 5), gantt_figure(whole)):
        figure.canvas.draw()
        shapes.add(np.asarray(figure.canvas.buffer_rgba()).shape)
    assert len(shapes) == 1


@pytest.mark.parametrize(("name", "start"), [("a.PNG", b"\x89PNG"), ("a.pdf", b"%PDF")])
def test_formats(tmp_path, name, start):
    write_gantt(schedules.instantaneous(), tmp_path / name)
    assert (tmp_path / name).read_bytes().startswith(start)
    assert [path.name for path in tmp_path.iterdir()] == [name]


def test_names_stay_text(tmp_path):
    with warnings.catch_warnings(action="error"):
        write_gantt(schedules.hostile(), str(tmp_path / "a.svg"))
    tree = ElementTree.parse(tmp_path / "a.svg")
    texts = {element.text for element in tree.iterfind(".//{*}text")}
    assert {"$x$", "_under", "=1+1", '齿轮, "箱"'} <= texts
    assert any(text.startswith(r"$\bad{$</title>") for text in texts)


def test_characters_without_a_font_are_reported_once(tmp_path, monkeypatch):
    monkeypatch.setattr("matplotlib.font_manager.fontManager.ttflist", dejavu_only())
    instance = schedules.by_hand().instance.replace(stations=["Gate", "鋸盤"])
    with pytest.warns() as caught:
        write_gantt(schedules.taken_in_turn(instance), tmp_path / "a.png")
    assert [warning.category for warning in caught] == [fmsenv.InstanceWarning]
    assert "鋸" in str(caught[0].message)


def dejavu_only():
    from matplotlib.font_manager import fontManager

    return [font for font in fontManager.ttflist if font.name == "DejaVu Sans"]


def test_an_unknown_suffix_is_refused(tmp_path):
    with pytest.raises(fmsenv.InstanceError, match=r"\.png, \.svg or \.pdf"):
        write_gantt(schedules.by_hand(), tmp_path / "a.gif")


def test_the_dates_have_a_line_of_their_own():
    texts = [text.get_text() for text in gantt_figure(plans.paint_shop()).texts]
    assert "From Mon 2027-01-04 06:00 to Wed 2027-01-06 06:40" in texts
