"""Insertion, after Nawaz, Enscore and Ham."""

import numpy as np

from agents.agent import Agent
from agents.heuristics.insertion import Inserter
from agents.heuristics.rescue import offer_or_rescue
from agents.run import Run
from bounds.workload_tables import build_workload
from fmsenv.shop.sequences import in_turn


class Neh(Agent):
    """Takes the jobs by falling vehicle time, and puts each into the earliest best position.

    A job's vehicle time is its loaded travel and handling. Jobs that are due sooner come first.
    """

    def search(self, run: Run) -> None:
        problem, inserter = run.problem, Inserter(run)
        jobs = np.empty(0, dtype=np.int64)
        order = np.lexsort(
            (-build_workload(problem).kinds["carrying"], run.model.dues[problem.types])
        )
        kinds = np.repeat(order, problem.counts[order])
        with run.until_stopped():
            for job in problem.types[kinds].tolist():
                jobs, _ = inserter.insert(jobs, job)
        left = np.bincount(kinds[len(jobs) :], minlength=len(order))  # if it was cut short
        offer_or_rescue(run, np.concatenate([jobs, problem.types[in_turn(left)]]))
