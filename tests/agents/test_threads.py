import gc
import weakref
from contextlib import suppress

import numpy as np

import fmsenv
from agents.run import Run, Settings, Stop
from agents.threads import in_parallel


def test_stopped_threads_free_their_tables_without_the_collector():
    run, tables = Run(fmsenv.load("EX11"), np.empty(0, np.int64), "bnb", Settings()), []

    def work(part):
        table = np.zeros(10)
        tables.append(weakref.ref(table))
        raise Stop

    gc.disable()
    try:
        with suppress(Stop):
            in_parallel(run, work, 2)
        assert [table() is None for table in tables] == [True, True]
    finally:
        gc.enable()
