import math

import pytest

import fmsenv
from fmsenv import Instance, InstanceError


def test_a_job_on_a_machine_whose_shifts_are_over_is_never_complete():
    day = {"from": "06:00", "to": "14:00"}
    shifts = [day | {"stations": [1]}, day | {"stations": [2], "last_day": "2027-01-04"}]
    shop = Instance(
        [[0] * 3] * 3,
        [{"name": "A", "count": 6, "route": [{"machines": [[1, 5], [2, 5]]}]}],
        input_capacity=1,
        time_unit="h",
        calendar={"start": "2027-01-04T06:00", "shifts": shifts},
    )
    assert fmsenv.costs(shop, [[0] * 6]) == [math.inf]
    with pytest.raises(InstanceError, match='sent to "M2", whose last shift ends'):
        fmsenv.simulate(shop, [0] * 6)

    def on(machine):
        return lambda choices: next((c for c in choices if c.target in (0, machine)), choices[-1])

    assert fmsenv.play(shop, on(1)).makespan == 30
    assert fmsenv.play(shop, on(2)).makespan is None
