import math

import pytest

from agents.experiments.scoring.intervals import margin


@pytest.mark.parametrize(
    ("degrees", "tabulated"),
    [(1, 12.7062), (2, 4.3027), (3, 3.1824), (4, 2.7764), (9, 2.2622), (120, 1.9799)],
)
def test_the_margin_uses_students_t(degrees, tabulated):
    size = degrees + 1
    samples = [size] + [0] * degrees  # their standard error is 1
    assert margin(samples) == pytest.approx(tabulated, abs=1e-4)


def test_there_is_no_interval_without_two_finite_samples():
    assert margin([1.0]) is margin([1.0, math.inf]) is None
