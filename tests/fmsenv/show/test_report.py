"""The report in a real browser that has no network."""

import os
import re

import pytest
from playwright.sync_api import expect, sync_playwright

import agents
import fmsenv
from agents.chance import expectation
from fmsenv.show import write_report
from fmsenv.show.chart.palette import order_colours
from fmsenv.show.text.dates import moment_text
from tests.support import plans, schedules
from tests.support.browser import find_chromium
from tests.support.shops import chance_shop, shuffled

expect.set_options(timeout=30_000)  # generous, for a loaded machine


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        path = find_chromium(playwright)
        if path is None:
            give_up = pytest.fail if os.environ.get("CI") == "true" else pytest.skip
            give_up("No Chromium. Run: python -m tests.support.browser")
        browser = playwright.chromium.launch(executable_path=path, args=["--disable-gpu"])
        yield browser
        browser.close()


@pytest.fixture
def report(browser, tmp_path):
    """Opens a schedule's report. The test fails if the page has an error or asks for anything."""
    context = browser.new_context(offline=True, viewport={"width": 1280, "height": 1600})
    page, path, faults = context.new_page(), tmp_path / "report.html", []
    page.on("pageerror", faults.append)
    page.on("console", lambda message: message.type == "error" and faults.append(message.text))
    page.on("request", lambda request: request.url == path.as_uri() or faults.append(request.url))

    def opened(*arguments, **keywords):
        write_report(arguments[0], path, *arguments[1:], **keywords)
        page.goto(path.as_uri())
        return page

    yield opened
    context.close()
    assert not faults


def view(page, chart="gantt"):
    return page.evaluate("id => document.getElementById(id).layout.xaxis.range", chart)


def spot(page, time, row, rows):
    """The pixel of the Gantt chart at a time, in a row. The entry row is 0."""
    page.locator("#gantt").scroll_into_view_if_needed()
    box, (start, end) = page.locator("#gantt .nsewdrag").bounding_box(), view(page)
    x = box["x"] + box["width"] * (time - start) / (end - start)
    return x, box["y"] + box["height"] * (row + 0.5) / (rows + 0.1)


def hover(page, time, row, rows):
    page.mouse.move(*spot(page, time, row, rows), steps=2)
    return page.locator("#gantt .hovertext")


def slide(page, time):
    page.locator("#slider").fill(str(time))


def station(page, number):
    return " ".join(page.locator(".station").nth(number).inner_text().split())


def cells(page, row):
    return [text.strip() for text in page.locator(row).locator("th, td").all_inner_texts()]


def test_a_schedule_checked_by_hand(report):
    page = report(schedules.by_hand())
    expect(page.locator("#makespan")).to_have_text("26")
    expect(page.locator("#proof")).to_contain_text("Nothing is proved")
    expect(page.locator("#bottleneck")).to_contain_text("The bottleneck is the vehicle")
    assert cells(page, "#releases tbody tr >> nth=1") == ["2", "Plank", "5.5", "21"]
    assert cells(page, "#time-use tbody tr >> nth=0") == ["Saw", "", "11.5%", "3", "8.5", "14.5"]
    assert page.evaluate("document.getElementById('inside').data[0].y") == [1, 2, 3, 2, 1, 0]

    expect(hover(page, 11, 1, 3)).to_have_text("Job 2: Plankblocked at Saw, step 19 to 13.5 (4.5)")
    expect(hover(page, 17, 2, 3)).to_contain_text("driving empty from Gate to Saw")
    page.mouse.down()
    page.mouse.up()
    expect(page.locator("#clock")).to_have_text("16 of 26")

    slide(page, 13.25)
    assert station(page, 1) == "Saw Input: 1 3 Plank Blocked 2 Plank Output: 1 of 1 1 Plank"
    expect(page.locator("#vehicles")).to_have_text("Vehicle 1: loading job 1 (Plank) at Saw")
    at_saw = page.locator("#aisle g").bounding_box()["x"]
    slide(page, 15)
    expect(page.locator("#vehicles")).to_have_text("Vehicle 1: carrying job 1 (Plank) to Gate")
    assert page.locator("#aisle g").bounding_box()["x"] < at_saw
    slide(page, 26)
    assert station(page, 0) == "Gate To enter: 0 Under way 0 Finished 3"

    slide(page, 0)
    page.select_option("#speed", "0.25")
    page.get_by_role("button", name="Play").click()
    expect(page.locator("#slider")).not_to_have_value("0")
    page.get_by_role("button", name="Pause").click()
    paused = page.input_value("#slider")
    page.wait_for_timeout(100)
    assert page.input_value("#slider") == paused
    page.select_option("#speed", "64")
    page.get_by_role("button", name="Play").click()
    expect(page.locator("#clock")).to_have_text("26 of 26")
    expect(page.locator("#play")).to_have_text("Play")

    page.mouse.move(*spot(page, 5, 1, 3))
    page.mouse.down()
    page.mouse.move(*spot(page, 15, 1, 3), steps=3)
    page.mouse.up()
    expect(page.locator("#view")).to_contain_text("Showing")
    assert view(page) == view(page, "inside") == pytest.approx([5, 15], abs=0.1)
    page.get_by_role("button", name="Zoom in").click()
    page.get_by_role("button", name="Later").click()
    assert view(page) == pytest.approx([10, 13.3], abs=0.1)
    page.get_by_role("button", name="Show all").click()
    assert view(page) == pytest.approx([0, 26.26])


def test_a_thousand_jobs_of_many_types_with_a_fleet(report):
    base = fmsenv.load("EX11", vehicles=3, max_jobs=6)
    jobs = [base.jobs[k % 5]._replace(name=f"Part {k}") for k in range(500)]
    instance = base.replace(jobs=jobs)
    result = agents.solve(instance, "cyclic", prefix=["Part 0"])
    schedule = fmsenv.simulate(instance, result.sequence)
    page = report(schedule, result, notes=["A <note>."])
    expect(page.locator("#status")).to_have_text("feasible")
    expect(page.locator("#proof")).to_contain_text("Not proved optimal. No sequence that keeps")
    expect(page.locator("#answer")).to_contain_text("A <note>.")
    expect(page.locator("#releases tbody tr")).to_have_count(1000)
    expect(page.locator("#vehicles li")).to_have_count(3)
    assert view(page)[1] < schedule.makespan / 5
    page.get_by_role("button", name="Show all").click()
    assert view(page)[1] > schedule.makespan
    assert page.locator("#gantt path").count() < 3000  # a shape for each spell would be sluggish
    expect(hover(page, schedule.makespan / 2, 6, 8)).to_contain_text("Vehicle 2 works")
    slide(page, schedule.makespan)
    assert station(page, 0).endswith("Finished 1000")


def painted(page):
    """The colours of the Gantt chart's bars."""
    colours = "t => t.type === 'bar' ? [t.marker.color] : t.fillcolor ? [t.fillcolor] : []"
    return set(page.evaluate(f"document.getElementById('gantt').data.flatMap({colours})"))


def test_sixteen_types_can_be_told_apart_and_picked_out(report):
    base = fmsenv.load("EX11", copies=32)
    jobs = [base.jobs[k % 5]._replace(name=f"Part {k}") for k in range(16)]
    schedule = schedules.taken_in_turn(base.replace(jobs=jobs))
    page, colours = report(schedule), order_colours(schedule.instance)
    assert page.locator("#types bdi").all_text_contents() == list(colours)
    assert len(painted(page) & set(colours.values())) == 16
    expect(page.locator("#plan")).to_contain_text("32 × (Part 0, Part 1, ")
    page.get_by_role("button", name="Part 7").click()
    assert painted(page) & set(colours.values()) == {colours["Part 7"]}

    width = view(page)[1] - view(page)[0]
    page.locator("#overview").scroll_into_view_if_needed()
    box = page.locator("#overview .nsewdrag").bounding_box()
    page.mouse.move(box["x"] + 0.75 * box["width"], box["y"] + 0.3 * box["height"], steps=2)
    expect(page.locator("#overview .hovertext")).to_contain_text("M2 works")
    page.mouse.down()
    page.mouse.up()
    expect(page.locator("#view")).not_to_contain_text("Showing 0 ")
    assert view(page)[1] - view(page)[0] == pytest.approx(width)
    assert sum(view(page)) / 2 == pytest.approx(0.75 * schedule.makespan, rel=0.03)

    page.set_viewport_size({"width": 400, "height": 800})
    for box in (page.locator("#types"), page.locator("#orders").locator("..")):
        assert box.evaluate("box => box.scrollHeight <= box.clientHeight + 1")  # nothing is hidden


def test_the_later_part_of_a_long_plan_is_summarised(report, monkeypatch):
    monkeypatch.setattr("fmsenv.show.report.page.MOST_TRIPS", 100)
    schedule = schedules.taken_in_turn(fmsenv.load("EX11", copies=40))
    cut = sorted(trip.sent for trip in schedule.trips)[100]
    page = report(schedule)
    expect(page.locator("#summarised")).to_contain_text(f"summarises the plan after time {cut}.")
    assert page.locator("#releases tbody tr").count() < 40
    slide(page, cut)
    finished = sum(time <= cut for time in schedule.completions)
    assert station(page, 0).endswith(f"Finished {finished}")
    page.get_by_role("button", name="Show all").click()
    expect(hover(page, 0.9 * schedule.makespan, 5, 6)).to_contain_text("Vehicle 1 works 100%")


def test_no_page_is_too_big_to_mail(tmp_path):
    base = fmsenv.load("EX11", copies=1200)
    jobs = [job._replace(name="&" * 199 + str(k)) for k, job in enumerate(base.jobs)]
    write_report(schedules.taken_in_turn(base.replace(jobs=jobs)), path := tmp_path / "a.html")
    assert path.stat().st_size < 15_000_000 and 'id="summarised"' in path.read_text("utf-8")


def test_a_wider_shop_on_a_narrow_screen(report):
    page = report(plans.paint_shop())
    expect(page.locator("#lateness")).to_contain_text('"Shaft" by 20 min')
    expect(page.locator("#setups")).to_have_text("50 min")
    expect(page.locator("#cost")).to_have_text("200")
    monday, tuesday = "Mon 2027-01-04", "Tue 2027-01-05"
    first = ["1", "Shaft", f"{monday} 06:00", f"{tuesday} 06:20", "20"]
    assert cells(page, "#releases tbody tr >> nth=0") == first
    assert f"Tue 06:00{tuesday[4:]}" in page.locator("#gantt .xtick").all_text_contents()
    assert page.locator("#gantt .ytick").all_text_contents()[2:] == ["Paint", "Vehicle 1"]
    expect(hover(page, 15, 2, 4)).to_contain_text(f"setting up at Paint, step 1{monday} 06:10 to")
    expect(hover(page, 25, 2, 4)).to_contain_text(f"out of service{monday} 06:20 to 06:30 (10 min)")
    expect(hover(page, 50, 2, 4)).to_contain_text(f"{monday} 06:40 to {tuesday} 06:10 (30 min)")
    expect(hover(page, 60, 0, 4)).to_contain_text(f"Due {monday} 07:00Shaft: 20 min late")
    slide(page, 25)
    assert station(page, 1) == "Paint Input: 0 Out of service 1 Shaft Output: 0"
    slide(page, 80)
    assert station(page, 2) == "Dispatch Finished 1"
    expect(page.locator("#clock")).to_have_text(f"{tuesday} 06:20")

    page.set_viewport_size({"width": 400, "height": 800})
    page.wait_for_function("() => document.documentElement.scrollWidth <= 400")
    assert page.evaluate(
        "[...document.querySelectorAll('table, .long')].every(t => t.scrollWidth <= t.clientWidth)"
    )


@pytest.mark.parametrize(("unit", "seed"), [("h", 1), ("s", 2), ("days", 3)])
def test_the_page_tells_the_dates_that_the_calendar_does(report, unit, seed):
    nights = {"days": ["Mon", "Tue", "Fri"], "from": "22:20", "to": "06:07"}
    calendar = {"start": "2027-01-05T03:00", "closed": ["2027-01-08"], "shifts": [nights]}
    instance = chance_shop(seed, 10).replace(time_unit=unit, calendar=calendar)
    schedule = fmsenv.simulate(instance, shuffled(instance, seed), scenario=seed)
    page, times = report(schedule), [trip.unload_end for trip in schedule.trips]
    told = page.evaluate("times => times.map(time => clock.moment(time, true))", times)
    assert told == [moment_text(time, instance, exact=True) for time in times]
    assert 2 <= page.locator("#gantt .xtick text").count() <= 16


def test_late_orders_lead_and_are_explained_and_found(report):
    page = report(plans.in_lots(plans.turning_shop()))
    expect(page.locator("#answer")).to_have_class("behind")
    expect(page.locator("#why li")).to_contain_text(["WO-2 Hub, 45 min late. Alone it could"])
    page.fill("#search", "acme")
    expect(page.locator("#found")).to_contain_text("WO-2 Hub for Acme: 2 jobs, finished Mon")
    expect(page.locator("#orders tbody tr:visible")).to_have_count(1)
    expect(page.locator("#lists .found")).to_have_count(3)
    first, second = order_colours(plans.turning_shop()).values()
    assert second in painted(page) and first not in painted(page)
    page.fill("#search", "nobody")
    expect(page.locator("#found")).to_contain_text("No order")
    page.fill("#search", "")
    expect(page.locator("#lists article:visible")).to_have_count(3)


def test_each_machine_and_day_prints_on_a_page(report):
    page = report(plans.in_lots(plans.turning_shop()))
    row = ["06:50", "08:00", "WO-2 Hub", "10 Turn", "disc", "2", "10 min", ""]
    assert cells(page, "#lists tbody tr >> nth=1") == row
    page.evaluate("window.print = () => {}")
    for day, pages in (("", 3), ("2027-01-11", 1)):
        page.select_option("#list-day", day)
        page.get_by_role("button", name="Print these lists").click()
        assert len(re.findall(rb"/Type /Page\b", page.pdf())) == pages


def test_a_later_day_in_the_replay(report):
    page = report(plans.mid_week())
    expect(page.locator("#orders tbody tr >> nth=0")).to_contain_text("2027-01-03 23:59 overdue")
    assert "Finishing earlier work" in station(page, 1) and "In progress: 1" in station(page, 1)
    slide(page, 25)
    expect(page.locator("#vehicles")).to_contain_text("Vehicle 1: out of service")
    slide(page, 75)
    assert "Off shift" in station(page, 2)


def test_the_spread_under_chance(report):
    instance = plans.paint_shop().instance.replace(variability=0.3)
    result = agents.solve(instance)
    expected = expectation.expect(instance, result.sequence, 50, compare_robust=False)
    page = report(fmsenv.simulate(instance, result.sequence), result, expectation=expected)
    expect(page.locator("#spread .legend")).to_contain_text(f"Mean {expected.mean_makespan:.4g}")
    assert sum(page.evaluate("document.getElementById('spread').data[0].y")) == pytest.approx(1)
    assert f"{expected.on_time['Shaft']:.0%}" in cells(page, "#orders tbody tr >> nth=0")


def test_free_trips_without_a_return(report):
    result = agents.solve("BU11", trips="free", no_return=True, time_limit=0.5, threads=1)
    page = report(result.schedule, result)
    expect(page.locator("#rules")).to_contain_text("The dispatching rules cost")
    expect(page.locator("#trips tbody tr")).to_have_count(13)
    slide(page, result.makespan)
    assert station(page, 0).endswith("Finished 5")
    expect(page.locator("#floor .job")).to_have_count(0)


def test_what_was_left_out_is_on_the_page(report):
    instance = plans.with_notices(fmsenv.load("EX11"))
    result = agents.solve(instance)
    page = report(fmsenv.simulate(instance, result.sequence), result)
    expect(page.locator("#status")).to_have_text("optimal for the shop as read")
    expect(page.locator("#proof")).to_contain_text('leaves out the sheet "WIP"')
    assert page.locator("#caveats li").all_text_contents() == [
        "<b>WIP</b> is not read.",
        "Rounded.",
    ]
    expect(page.locator(".remark")).to_have_text("Notes are not read.")


def test_a_deadlock(report):
    page = report(schedules.deadlocked())
    expect(page.locator("#status")).to_have_text("deadlock")
    expect(page.locator("#bottleneck")).to_contain_text('at "M1" waits for room at "M2"')
    assert cells(page, "#releases tbody tr >> nth=7") == ["8", "B", "never", "never"]
    slide(page, 13)
    expect(page.locator(".stuck")).to_have_count(2)
    assert station(page, 1) == "M1 Input: 1 of 1 5 A Blocked 3 A Output: 1 of 1 1 A"


def test_a_schedule_that_takes_no_time(report):
    page = report(schedules.instantaneous())
    page.get_by_role("button", name="Play").click()
    expect(page.locator("#play")).to_have_text("Play")
    expect(page.locator("#clock")).to_have_text("0 of 0")
    assert station(page, 0).endswith("Finished 2")


def test_names_stay_text(report):
    schedule = schedules.hostile()
    page = report(schedule)
    assert page.title().startswith(schedule.instance.name)
    assert page.locator("#releases bdi").all_text_contents() == schedules.HOSTILE_NAMES
    assert page.locator(".station h3").all_text_contents() == list(schedule.instance.stations)
    rows = page.locator("#gantt .ytick").all_text_contents()
    assert {"$x$", "</script><img …x>&amp;"} <= set(rows)
    job, _, machine, start, end, _ = next(done for done in schedule.operations if done.job == 1)
    expect(hover(page, (start + end) / 2, machine, 6)).to_contain_text(schedule.sequence[job])
    assert page.evaluate("window.hacked") is None
    assert page.locator("img").count() == 0
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
