"""What a search found, and how far it is proved."""

import dataclasses
from typing import Any, Literal

Status = Literal["optimal", "feasible", "infeasible", "unknown"]


@dataclasses.dataclass(frozen=True)
class Result:
    """The answer of `agents.solve`. With a prefix, it speaks of the sequences that begin with it.

    Attributes:
        status: `optimal` and `infeasible` (every sequence deadlocks) are proved. `feasible` has a
            sequence without a proof, and `unknown` has neither.
        makespan: of the sequence; None without one.
        lower_bound: no sequence is shorter. Infinite when the status is `infeasible`.
        sequence: job type names, the prefix included; empty when none was found.
        nodes: search nodes that were created, or sequences that a heuristic played.
        seconds: the time taken, set-up included and compilation excluded.
        agent: the agent's name.
        rule: the dispatching rule under which the sequence has that makespan.
        released: the length of the prefix.
        interrupted: whether Ctrl-C ended the search.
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

    @property
    def gap(self) -> float | None:
        """(makespan − lower_bound) / makespan, or None without a sequence."""
        if self.makespan is None:
            return None
        return (self.makespan - self.lower_bound) / self.makespan if self.makespan else 0.0

    def to_dict(self) -> dict[str, Any]:
        return dataclasses.asdict(self) | {"gap": self.gap}
