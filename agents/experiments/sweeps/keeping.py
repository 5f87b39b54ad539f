"""Plans carried along the axes of a sweep with free trips.

A free schedule also fits the same shop with more vehicles or more room. So a case starts from the
best plan of its next smaller cases, and never costs more than they do.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from agents.experiments.problem import Problem
from agents.experiments.running.cases import Case, Outcome, Row
from agents.experiments.running.solver import Solver
from agents.planning import plan
from agents.registry import make
from agents.solving import solve
from fmsenv.show.text.wording import listed

_LIMITS = ("max_jobs", "vehicles", "input_capacity", "output_capacity")  # more never harms


class TwoSearches(Solver):
    """Searches afresh for half the time, and then from the kept plan, if any, with another seed.

    `noise` is how far the two costs lie apart, or 0 with a proof.
    """

    def __init__(self, problem: Problem, best: tuple[str, ...]) -> None:
        super().__init__(make("bnb", trips="free"), problem, best)

    def play(self, case: Case) -> Outcome:
        limit, seed = case.settings.time_limit, case.settings.seed
        half = case.settings._replace(time_limit=limit / 2)._asdict()
        result = solve(case.instance, self.agent, **half, **self.problem._asdict())
        first = self.outcome_of(result)._replace(schedule=result.schedule)
        if first.status == "optimal":
            return first._replace(more={**first.more, "noise": 0})
        rest = case.settings._replace(time_limit=max(0, limit - result.seconds), seed=seed ^ 1)
        kept: Row = {"keep": case.keep, "change_cost": 0} if case.keep else {}
        again = plan(case.instance, **rest._asdict(), no_return=self.problem.no_return, **kept)
        second = self.outcome_of(again)._replace(schedule=again.schedule)
        noise = round(abs(_cost(first) - _cost(second)), 6)
        both = first._replace(
            lower_bound=max(result.lower_bound, again.lower_bound),
            seconds=round(result.seconds + again.seconds, 6),
            nodes=result.nodes + again.nodes,
            more={**first.more, "noise": noise if noise < math.inf else None},
        )
        return _with_plan_of(min(first, second, key=_cost), both)


class Grid:
    """A sweep's cases, each with those that have the next smaller value of one limit.

    `axes` are the settings that vary, and `cores` those that the cases of a stage share.
    """

    def __init__(self, cases: Sequence[Case], axes: Mapping[str, Any], cores: int) -> None:
        self._axes, self._cores = list(axes), cores
        limits = [key for key in axes if key in _LIMITS]
        values = {key: sorted({_limit(case, key) for case in cases}) for key in limits}
        at = defaultdict(list)
        for case in cases:
            ranks = tuple(values[key].index(_limit(case, key)) for key in limits)
            at[ranks, tuple(case.labels[key] for key in axes if key not in limits)].append(case)
        self._smaller: dict[str, list[str]] = {}
        self._stages: list[list[Case]] = [[] for _ in range(1 + max(sum(r) for r, _ in at))]
        for (ranks, others), here in at.items():
            below = [(*ranks[:k], rank - 1, *ranks[k + 1 :]) for k, rank in enumerate(ranks)]
            smaller = [case.key for place in below for case in at.get((place, others), ())]
            self._smaller |= {case.key: smaller for case in here}
            self._stages[sum(ranks)] += here

    def stages(self, outcomes: Mapping[str, Outcome]) -> Iterator[list[Case]]:
        """Groups of cases, smaller ones first, each case with the plan that it starts from."""
        for stage in self._stages:
            missing = [case for case in stage if case.key not in outcomes]
            threads = min(8, max(1, self._cores // max(1, len(missing))))
            yield [
                case._replace(
                    keep=self._best_smaller(case, outcomes).schedule,
                    settings=case.settings._replace(threads=threads),
                )
                for case in missing
            ]

    def settle(self, outcomes: dict[str, Outcome]) -> dict[str, Row]:
        """Gives each case a smaller one's plan where that is better, and returns the savings.

        That happens after resuming, since the results file holds the figures of a plan only.
        """
        savings = {}
        for case in self._cases():
            smaller, own = self._best_smaller(case, outcomes), outcomes[case.key]
            if _cost(smaller) < _cost(own) and own.status != "failed":
                outcomes[case.key] = own = _with_plan_of(smaller, own)
            saving = _cost(smaller) - _cost(own)
            savings[case.key] = {"saving": round(saving, 6) if math.isfinite(saving) else None}
        return savings

    def notes(self, outcomes: Mapping[str, Outcome]) -> list[str]:
        """Says what `saving` and `noise` are, and which savings may be nothing but noise."""
        notes = []
        if len(self._stages) > 1:
            notes.append(
                "saving is against the best case with the next fewer vehicles or places, whose "
                "plan also fits."
            )
        unproved = [o for o in outcomes.values() if o.status == "feasible" and o.cost]
        noises = [o.more["noise"] / _cost(o) for o in unproved if o.more.get("noise") is not None]
        if not noises:
            return notes
        share = max(noises)
        notes.append(
            f"noise is how far two searches of one case ended apart, here up to {share:.1%} of the "
            "cost. It is a rough estimate of how much of a difference the search alone explains."
        )
        doubtful = []
        for case in self._cases():
            smaller, cost = self._best_smaller(case, outcomes), _cost(outcomes[case.key])
            is_proved = cost < (smaller.lower_bound or 0)
            if 0 < _cost(smaller) - cost <= share * cost and not is_proved:
                doubtful.append(" with ".join(f"{key} {case.labels[key]}" for key in self._axes))
        if doubtful:
            notes.append(f"The saving is within that noise for {listed(doubtful, 8)}.")
        return notes

    def _cases(self) -> list[Case]:
        return [case for stage in self._stages for case in stage]

    def _best_smaller(self, case: Case, outcomes: Mapping[str, Outcome]) -> Outcome:
        smaller = (outcomes[key] for key in self._smaller[case.key])
        return min(smaller, key=_cost, default=Outcome("unknown"))


def _with_plan_of(giver: Outcome, outcome: Outcome) -> Outcome:
    """The outcome with the giver's plan and its figures. The bound stays its own."""
    is_proved = giver.cost == outcome.lower_bound
    more = {**outcome.more, **{key: giver.more[key] for key in {"late_orders"} & {*giver.more}}}
    return outcome._replace(
        status="optimal" if is_proved else "feasible",
        makespan=giver.makespan,
        cost=giver.cost,
        sequence=giver.sequence,
        schedule=giver.schedule,
        more=more | ({"noise": 0} if is_proved else {}),
    )


def _cost(outcome: Outcome) -> float:
    return math.inf if outcome.cost is None else outcome.cost


def _limit(case: Case, key: str) -> float:
    return getattr(case.instance, key) or math.inf
