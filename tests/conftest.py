"""Puts every schedule that a test produces in this process through the checker."""

import signal
from functools import wraps

import pytest

from fmsenv.checker import ScheduleError, check
from fmsenv.simulation import simulator


def _checked(record):
    @wraps(record)
    def checked_record(instance, jobs, scenario=None):
        schedule = record(instance, jobs, scenario)
        try:
            check(schedule, partial=len(jobs) < instance.job_count)
        except ScheduleError as error:  # fail in a way that `except Exception` does not swallow
            pytest.fail(f"Impossible schedule of {instance.to_dict()}, {jobs}: {error}")
        return schedule

    return checked_record


# At import, so that modules which import `record` by name get the checked one too.
simulator.record = _checked(simulator.record)

# A background job ignores Ctrl-C, and so would the commands that the tests interrupt.
signal.signal(signal.SIGINT, signal.default_int_handler)
