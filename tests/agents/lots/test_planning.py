import math
from functools import cache

import pytest

import agents
import fmsenv
from agents.free.run import FreeRun
from agents.lots.annealing import anneal, play_as_it_is
from agents.lots.chains import Chains
from agents.lots.changes import Price
from agents.lots.checkpoints import CURRENT
from agents.lots.replanning import Replanning
from agents.lots.search import LotSearch
from agents.run import Settings
from benchmarks.cell_generator import weeks_in_a_row
from benchmarks.cells import pairs_of
from fmsenv import InstanceError
from fmsenv.kernel.lists.memory import lots_of
from fmsenv.suites import suite
from tests.support.shops import chance_shop, floor_shop


@cache
def cell():
    """A third of a cell's orders, due in a third of the time."""
    whole = suite("cells")[2]
    jobs = [job._replace(due=job.due // 3, release=job.release // 3) for job in whole.jobs[:20]]
    return whole.replace(jobs=jobs, outages=[{"station": 9, "from": 300, "to": 400}])


@cache
def monday():
    return planned(cell())


def planned(shop, **options):
    result = agents.plan(shop, 0.4, threads=2, **options)
    fmsenv.check(result.schedule)
    assert result.lower_bound <= result.cost == result.schedule.cost
    return result


def with_rush_order(shop):
    rush = shop.jobs[0]._replace(name="Rush", count=8, due=500, weight=3, release=0)
    return shop.replace(jobs=[*shop.jobs, rush])


def annealed(shop, moves, price=None):
    """Yields a chain's value and the schedule of its lots, as it goes."""
    run = FreeRun(shop, False, Settings(), None)
    search = LotSearch(run)
    window = search.window(search.fresh)
    chains = Chains(run, window, price or Price())
    chain, goal = chains._chains[0], chains._goal._replace(tidiness=0.0)
    play_as_it_is(search.model.shop, goal, chain)
    for _ in range(8):
        anneal(search.model.shop, goal, chain, moves, 0.05, 0.5)
        lots = lots_of(search.model, chain.tables[CURRENT])
        yield chain.values[CURRENT] * search.model.cost_unit / 10**6, search.schedule(lots)


def test_a_play_from_a_checkpoint_costs_what_the_play_from_time_0_does():
    shops = [(cell(), 60), *((floor_shop(seed, max_total=25), 30) for seed in range(40))]
    for shop, moves in shops:
        for value, schedule in annealed(shop, moves):
            assert value == pytest.approx(math.inf if schedule.cost is None else schedule.cost)


def test_the_search_counts_the_changes_that_the_schedules_show():
    old = monday().schedule
    replanning = Replanning(FreeRun(cell(), False, Settings(), None), old, 1.0)
    for value, schedule in annealed(cell(), 20, replanning.price):
        changes = len(pairs_of(old) - pairs_of(schedule))
        assert replanning.changes(schedule) == changes > 0
        assert value - schedule.cost == pytest.approx(changes, abs=4)  # a vehicle may overtake


def test_a_few_hundred_moves_beat_whole_lots_by_due_date_by_far():
    assert min(value for value, _ in annealed(cell(), 100)) < 0.3 * monday().baseline.cost


def test_a_plan_has_its_baseline_and_is_played_again_from_its_lots():
    result = monday()
    fmsenv.check(result.baseline)
    assert result.cost <= result.baseline.cost
    assert all(len(step) == 1 for lot in result.baseline.plan.lots for step in lot.machines)
    assert fmsenv.simulate(cell(), fmsenv.Plan(lots=result.plan.lots)) == result.schedule


def test_with_no_time_there_is_still_a_plan_no_worse_than_the_baseline():
    result = agents.plan(cell(), 0)
    assert result.cost <= result.baseline.cost


def test_a_long_book_is_planned_in_windows_that_leave_the_past_alone():
    shop = weeks_in_a_row(cell(), 9)
    search = LotSearch(FreeRun(shop, False, Settings(), None))
    first = search.window(search.fresh)
    second = first.following()
    assert second.frozen_until > 0 and len(first.lots) < len(second.lots) <= len(shop.jobs)
    before, after = first.play().opened, second.play().opened[: len(first.lots)]
    assert (before == after)[before < second.frozen_until].all()
    assert planned(shop).cost <= search.run.baseline.cost


@pytest.mark.parametrize("changes", [{}, {"vehicles": 4}, {"outages": []}, {"max_jobs": 30}])
def test_where_the_old_schedule_fits_the_new_one_costs_no_more(changes):
    result = agents.plan(cell().replace(**changes), 0, keep=monday())
    fmsenv.check(result.schedule)
    assert result.cost <= monday().cost


def test_a_rush_order_changes_little_at_a_high_price():
    old = monday().schedule
    new = planned(with_rush_order(cell()), keep=old, change_cost=10**6).schedule
    assert len(pairs_of(old) & pairs_of(new)) > 0.95 * len(pairs_of(old))


def test_what_begins_before_the_freeze_stays():
    old = monday().schedule
    new = planned(with_rush_order(cell()), keep=old, change_cost=0, freeze=450).schedule

    def begun(schedule):
        work = (o for o in schedule.operations if o.start < 450)
        return sorted((o.start, o.station, schedule.sequence[o.job], o.step) for o in work)

    assert begun(new) == begun(old) != []


def test_the_plan_is_carried_into_the_shop_of_a_later_day():
    old = monday().schedule
    later = fmsenv.advance(old, 400)
    new = agents.plan(later, 0, keep=old).schedule
    fmsenv.check(new)
    assert any(job.waits_at for job in later.jobs)
    assert len(pairs_of(old) & pairs_of(new)) > 0.85 * len(pairs_of(new))


def test_a_schedule_under_the_rule_can_be_kept_too():
    old = fmsenv.simulate(cell(), [job.name for job in cell().jobs for _ in range(job.count)])
    assert planned(cell(), keep=old).cost <= old.cost


def test_on_a_shop_with_chance_the_plan_has_lists_to_play_in_scenarios():
    shop = chance_shop(3, max_total=8)
    fmsenv.check(fmsenv.simulate(shop, planned(shop).plan, scenario=1))


def ends_of(schedule):
    orders = schedule.jobs_by_order.items()
    return {order: max(schedule.completions[job] for job in jobs) for order, jobs in orders}


@pytest.mark.parametrize("by_lots", [True, False])
def test_a_promise_makes_no_other_order_later_than_its_due_date_and_its_planned_end(by_lots):
    shop = cell() if by_lots else fmsenv.load("EX11")
    old = monday().schedule if by_lots else agents.plan(shop, 0.3).schedule
    answer = agents.promise(shop, old, f"5 × {shop.jobs[0].name}", 0.5)
    new = answer.result.schedule
    fmsenv.check(new)
    assert new.instance == answer.instance and new.sequence.count(answer.name) == 5
    assert ends_of(new)[answer.name] == answer.finish
    for job in shop.jobs:
        assert ends_of(new)[job.name] <= max(job.due or 0, ends_of(old)[job.name])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda old: agents.plan(cell(), freeze=5), "freeze: is about an old plan"),
        (lambda old: agents.plan(cell(), keep="plan.json"), "keep: expected a finished schedule"),
        (lambda old: agents.plan(cell(), keep=old, change_cost=-1), "change_cost: expected"),
        (lambda old: agents.plan("EX11", keep=old), "keep: is a plan of another shop"),
        (lambda old: agents.promise(cell(), old, "Shaft"), "a quantity and a product"),
        (lambda old: agents.promise(cell(), old, "3 x Shaft"), 'no product "Shaft"'),
    ],
)
def test_bad_arguments_are_refused_by_name(call, message):
    with pytest.raises(InstanceError, match=message):
        call(monday().schedule)
