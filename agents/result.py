"""What a search found, and how far it is proved."""

import dataclasses
from typing import Any, Literal

from fmsenv.kernel.layout import NEVER
from fmsenv.simulation.plan import Plan
from fmsenv.simulation.schedule import Schedule, plan_of

Status = Literal["optimal", "feasible", "infeasible", "unknown"]
_SCHEDULES = "schedule", "baseline"


@dataclasses.dataclass(frozen=True)
class Result:
    """The answer of `agents.solve`. With a prefix, it speaks of the sequences that begin with it.

    Attributes:
        status: `optimal` and `infeasible` (every sequence deadlocks) are proved. `feasible` has a
            sequence without a proof, and `unknown` has neither.
        makespan: of the sequence; None without one.
        lower_bound: no sequence costs less. Infinite when the status is `infeasible`.
        sequence: job type names, the prefix included; empty when none was found.
        nodes: search nodes that were created, or sequences that a heuristic played.
        seconds: the time taken, set-up included and compilation excluded.
        agent: the agent's name.
        rule, max_jobs: the dispatching rule and the cap under which the sequence has that cost.
        released: the length of the prefix.
        interrupted: whether Ctrl-C ended the search.
        cost: the makespan plus the weighted lateness, which is what agents minimise.
        trips, no_return: the problem that was solved, as `solve` was given them.
        schedule: with free trips, the schedule, which the sequence alone does not fix.
        baseline: from `plan`, the schedule of whole lots by due date, each on one machine.
        rules_cost: with free trips, the least cost that was found under the dispatching rules.
        searched: which of "rule" and "max_jobs" were "best". The bound then holds for all values.
        notes: sentences on how the answer came about.
    """

    status: Status
    makespan: float | None
    lower_bound: float
    sequence: list[str]
    nodes: int
    seconds: float
    agent: str
    rule: str
    released: int = 0
    interrupted: bool = False
    cost: float | None = None
    max_jobs: int | None = None
    trips: Literal["rule", "free"] = "rule"
    no_return: bool = False
    schedule: Schedule | None = dataclasses.field(default=None, repr=False)
    rules_cost: float | None = None
    searched: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    baseline: Schedule | None = dataclasses.field(default=None, repr=False)

    def __post_init__(self) -> None:
        if self.cost is None:
            object.__setattr__(self, "cost", self.makespan)

    @property
    def gap(self) -> float | None:
        """(cost − lower_bound) / cost, or None without a sequence."""
        if self.cost is None:
            return None
        return (self.cost - self.lower_bound) / self.cost if self.cost else 0.0

    @property
    def plan(self) -> Plan | None:
        """What was found, to be played, stored or started from; None if nothing was."""
        if self.schedule is not None:
            return plan_of(self.schedule)
        return Plan(tuple(self.sequence)) if self.sequence else None

    def to_dict(self) -> dict[str, Any]:
        """Every field but the schedules, and the gap."""
        fields = {name: value for name, value in vars(self).items() if name not in _SCHEDULES}
        lists = {name: list(fields[name]) for name in ("sequence", "searched", "notes")}
        return fields | lists | {"gap": self.gap}


def status_of(best: int, lower: int) -> Status:
    """From whole units of cost, which floats might not tell apart. NEVER is no sequence."""
    if best >= NEVER:
        return "infeasible" if lower >= NEVER else "unknown"
    return "optimal" if lower >= best else "feasible"
