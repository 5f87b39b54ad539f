"""The paper's tables 4 and 5, computed again beside the values that it prints."""

import math
from typing import NamedTuple

from bounds.at_node import closed_form_values
from bounds.problem import Problem
from bounds.registry import PAPER
from bounds.workload_tables import build_workload
from fmsenv.kernel.model import model_of
from fmsenv.shop.instance import Instance
from fmsenv.shop.sequences import as_sequence
from fmsenv.simulation.simulator import simulate
from fmsenv.suites import PAPER_SEQUENCES, suite

FIXED = 5  # the paper's p
COLUMNS = ("LB1", "LB2", "LB3", "LB4", "Simulation", "TV", "LB1+TV", "LB2+TV", "LB3+TV", "LB4+TV")
_PRINTED = (
    (351, 355, 307, 299, 526, 128, 479, 483, 435, 427),
    (347, 347, 303, 365, 572, 63, 410, 410, 366, 428),
    (397, 397, 297, 438, 586, 123, 520, 520, 420, 561),
    (419, 419, 339, 464, 616, 142, 561, 561, 481, 606),
    (363, 363, 283, 374, 510, 90, 453, 453, 373, 464),
    (347, 351, 303, 263, 544, 128, 475, 479, 431, 391),
    (327, 327, 283, 283, 692, 63, 390, 390, 346, 346),
    (369, 369, 269, 337, 569, 123, 492, 492, 392, 460),
    (363, 363, 283, 335, 584, 142, 505, 505, 425, 477),
    (335, 335, 255, 284, 530, 90, 425, 425, 345, 374),
)
WHAT_IS_KNOWN = {
    "LB4": "The values printed for the G1 rows follow from a job length of 32. G1's is 62.",
    "Simulation": "572 is what twelve G4 jobs take, not ten. Nothing is known of 692.",
    "TV": "The paper's formula gives its value for the G1 rows only, and it is not known why.",
    "+TV": "These columns are sums, so they inherit the differences in TV and LB4.",
}
LB4_AS_TABLED = (
    "LB4 is computed as the tables do it, from the next ⌈(n − p) / N⌉ jobs of the row. That is not "
    "the paper's theorem and not a bound on the node. lb4 is the theorem."
)


class Cell(NamedTuple):
    printed: int
    computed: float

    @property
    def differs(self) -> bool:
        """The paper prints whole minutes."""
        return math.floor(self.computed + 0.5) != self.printed


class Row(NamedTuple):
    table: int
    instance: Instance
    sequence: tuple[str, ...]
    cells: dict[str, Cell]
    not_printed: dict[str, float]  # E, and the bounds that the tables leave out


def paper_rows() -> list[Row]:
    return [
        _row(4 + number // len(PAPER_SEQUENCES), *given)
        for number, given in enumerate(
            zip(suite("paper"), PAPER_SEQUENCES * 2, _PRINTED, strict=True)
        )
    ]


def _row(table: int, instance: Instance, names: tuple[str, ...], printed: tuple[int, ...]) -> Row:
    model, jobs = model_of(instance), as_sequence(instance, names)
    problem, schedule = Problem.after(model, jobs[:FIXED]), simulate(instance, names)
    ticks, _, tv = closed_form_values(problem, PAPER)
    bounds = {name: model.time(value) for name, value in ticks.items()}
    entry_date = schedule.entry_dates[FIXED - 1]
    lengths = dict(zip(problem.types, build_workload(problem).kinds["length"], strict=True))
    next_jobs = jobs[FIXED : FIXED + math.ceil((len(jobs) - FIXED) / model.max_jobs)]
    lb4_as_tabled = entry_date + model.time(sum(lengths[job] for job in next_jobs))
    four = [bounds["lb1"], bounds["lb2"], bounds["lb3"], lb4_as_tabled]
    tv *= model.time(1)
    computed = [*four, schedule.makespan or math.inf, tv, *(bound + tv for bound in four)]
    cells = dict(zip(COLUMNS, map(Cell, printed, computed), strict=True))
    not_printed = {"E": entry_date, "lb4": bounds["lb4"], "graph": bounds["graph"]}
    return Row(table, instance, names, cells, not_printed)
