"""Sets up the tests' process, and puts every schedule that it simulates through the checker."""

import gc
import os
import signal
from functools import wraps

# Before NumPy and torch load. The workers fill the cores, and idle threads of these libraries spin.
for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
    os.environ.setdefault(variable, "1")
gc.set_threshold(50_000)  # the compiler and the imports make millions of objects that last

import pytest

from fmsenv.checker import ScheduleError, check
from fmsenv.simulation import simulator


def pytest_collection_finish():
    gc.freeze()  # so that no collection visits the imported modules again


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
