"""Hands the best timetable to OR-Tools' CP-SAT, which improves it and proves it."""

import math
from concurrent.futures import ThreadPoolExecutor, wait
from importlib.util import find_spec

from agents.free.run import FreeRun

_MOST_TRIPS, _MOST_OUTAGES = 120, 12
_MOST_DRIVES = 60_000  # constraints between a trip and a station where another may load
_MB, _MB_PER_DRIVE = 150, 0.005  # the latter for each thread
_MOST_COST = 2**48  # CP-SAT gives its bounds as floats


def obstacle(run: FreeRun) -> str | None:
    """Why CP-SAT cannot be used, if it cannot."""
    needs = run.free.needs
    if len(needs) > _MOST_TRIPS:
        return f"the shop has {len(needs):,} trips, and its model is for at most {_MOST_TRIPS}"
    drives = len(needs) * int((needs["end"] - needs["first"]).sum())
    if drives > _MOST_DRIVES:
        return "the shop has too many alternative machines for its model"
    if run.free.has_vehicle_outages:
        return "its model has no vehicles out of service"
    horizon = run.best // run.model.cost_scale
    if any(len(run.free.outages(at, horizon)) > _MOST_OUTAGES for at in range(run.model.stations)):
        return f"its model is for at most {_MOST_OUTAGES} outages of a machine"
    if run.best > _MOST_COST:
        return "the cost has more digits than it can prove"
    if (needed := _MB + _MB_PER_DRIVE * drives * run.settings.threads) > run.settings.memory_limit:
        return f"it needs a memory limit of about {math.ceil(needed):,} MB"
    if find_spec("ortools") is None:
        return "it is not installed (pip install 'fmsenv[free]')"
    return None


def search(run: FreeRun, threads: int | None = None) -> None:
    """It works in a thread of its own, so that this one hears Ctrl-C and reports progress."""
    from ortools.sat.python import cp_model

    from agents.free.exact.cp_model import FreeModel

    model, solver = (
        FreeModel(run.free, run.timetable, min(run.lower, run.best), run.check),
        cp_model.CpSolver(),
    )
    solver.parameters.num_workers = threads or run.settings.threads
    solver.parameters.random_seed = int(run.rng.integers(2**31))
    solver.parameters.max_memory_in_mb = int(run.settings.memory_limit)
    solver.parameters.max_time_in_seconds = max(0.0, run.seconds_left)
    solver.parameters.catch_sigint_signal = False
    solver.parameters.linearization_level = 0
    solver.best_bound_callback = lambda bound: run.prove(math.ceil(bound - 0.25))

    class Listener(cp_model.CpSolverSolutionCallback):
        def on_solution_callback(self) -> None:
            run.offer_timetable(model.timetable(self))

    lower = run.lower
    with ThreadPoolExecutor(1) as pool:
        outcome = pool.submit(solver.solve, model.sat, Listener())
        try:
            while wait([outcome], timeout=0.05).not_done:
                run.check()
        finally:
            while not outcome.done():  # it does not hear a stop that comes before it has begun
                solver.stop_search()
                wait([outcome], timeout=0.01)
            if outcome.result() in (cp_model.INFEASIBLE, cp_model.MODEL_INVALID):
                run.lower = lower
                run.notes.append("CP-SAT refused a possible schedule, so its bound was not used.")
    if outcome.result() == cp_model.OPTIMAL:
        run.prove(round(solver.objective_value))
