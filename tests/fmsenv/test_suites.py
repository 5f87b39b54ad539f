import pytest

import fmsenv
from fmsenv.suites import PAPER_SEQUENCES, suite
from fmsenv.suites.builtin import NAMES
from tests.support import reference


def key(instance):
    return instance.name, instance.jobs[0].count, instance.max_jobs, instance.rule


def test_the_built_in_instances_have_the_papers_settings():
    instances = [fmsenv.load(name) for name in NAMES]
    assert len({instance.replace(name=None) for instance in instances}) == 40
    assert fmsenv.load() == instances[0] == fmsenv.load("EX11")
    for shop in instances:
        assert (shop.load_time, shop.unload_time, shop.vehicles, shop.vehicle_start) == (1, 1, 1, 3)
        assert (shop.input_capacity, shop.output_capacity) == (2, 2)
        assert (shop.max_jobs, shop.rule) == (4, "FIFO")
        assert [(job.name, job.count) for job in shop.jobs] == [
            (f"G{number + 1}", 2) for number in range(len(shop.jobs))
        ]


def test_a_name_is_a_job_set_and_a_layout():
    for name in NAMES:
        assert fmsenv.load(name).jobs == fmsenv.load(f"{name[:-1]}1").jobs
        assert fmsenv.load(name).travel == fmsenv.load(f"EX1{name[-1]}").travel


def test_the_paper_suite_gives_the_entry_dates_and_makespans_of_tables_4_and_5():
    rows = zip(suite("paper"), PAPER_SEQUENCES * 2, strict=True)
    schedules = [fmsenv.simulate(instance, sequence) for instance, sequence in rows]
    fifth_entries = [schedule.entry_dates[4] for schedule in schedules]
    assert fifth_entries == [203, 179, 225, 251, 195, 199, 159, 197, 195, 167]
    # In place of 480 and 516, the paper prints 572 and 692.
    makespans = [schedule.makespan for schedule in schedules]
    assert makespans == [526, 480, 586, 616, 510, 544, 516, 569, 584, 530]


def test_the_stored_optima_cover_small_and_lie_within_the_suites():
    small, bigger = set(map(key, suite("small"))), set(map(key, suite("medium") + suite("large")))
    assert len(small) == 480
    assert small < set(reference.optima()) <= small | bigger


@pytest.mark.parametrize(("name", "jobs"), [("medium", 30), ("large", 50), ("week", 1000)])
def test_the_bigger_suites_come_as_near_their_size_as_equal_lots_allow(name, jobs):
    instances = suite(name)
    assert [instance.replace(copies=2) for instance in instances] == list(map(fmsenv.load, NAMES))
    assert all(abs(shop.job_count - jobs) <= len(shop.jobs) / 2 for shop in instances)


def test_an_unknown_suite_is_refused():
    with pytest.raises(fmsenv.InstanceError, match='Did you mean "small"'):
        suite("smal")
