"""One search over several variants of a shop, which differ in their rule and their cap."""

import dataclasses
import itertools
import math
from collections.abc import Iterator

import numpy as np

from agents.agent import Agent
from agents.result import Result, status_of
from agents.run import Progress, Run, Settings
from bounds.at_node import closed_form_bound
from bounds.problem import Problem
from fmsenv.compiler.jit import working_time
from fmsenv.compiler.records import Ints
from fmsenv.kernel.layout import NEVER
from fmsenv.kernel.model import model_of
from fmsenv.shop.instance import Instance
from fmsenv.shop.rules import RULES

Variant = tuple[str, int | None]  # a rule and a cap

_MOST_SHARES = 32  # of the time limit, for the first tries
_LEAST_TRY = 0.5  # seconds, if the limit allows
_FIRST_TRY = 2.0  # seconds, where caps are searched without a time limit
_GROWTH = 4  # from one try of a variant to its next
_SAMPLE = 4, 300  # random orders, and jobs in each, on which an untried variant is judged
_NEARLY_AS_GOOD = 1.03  # among these the lowest cap comes first, since it is the easiest to search


class VariantSearch:
    """Each try of a variant has only to beat the best so far. A variant that is neither beaten nor
    done gets longer tries, and the sooner the better it has done.

    Attributes:
        runs: the last try of each variant that has had one.
        open: the seconds of the next try, for those of them that could still gain.
    """

    def __init__(
        self,
        instance: Instance,
        agent: Agent,
        prefix: Ints,
        settings: Settings,
        searched: tuple[str, ...],
    ) -> None:
        self.began, self.interrupted = working_time(), False
        self.instance, self.agent, self.prefix, self.settings = instance, agent, prefix, settings
        self.searched, any_cap = searched, "max_jobs" in searched
        rules = RULES if "rule" in searched else (instance.rule,)
        # From the model's own cap on, all caps are the same shop.
        self.rules, self.lower_caps = rules, range(1, model_of(instance).max_jobs if any_cap else 1)
        self.untried = len(rules) * (len(self.lower_caps) + 1)
        shares = min(self.untried, _MOST_SHARES, max(len(RULES), settings.time_limit / _LEAST_TRY))
        self.first_try = settings.time_limit / shares
        if self.lower_caps and self.first_try == math.inf:
            self.first_try = _FIRST_TRY
        self.runs: dict[Variant, Run] = {}
        self.open: dict[Variant, float] = {}
        self.nodes = 0  # of the tries that a later one has replaced
        # Before the first job no closed-form bound knows the rule, and below the instance's own
        # cap none rises with the cap.
        highest = (instance, *(instance.replace(max_jobs=cap) for cap in self.lower_caps[-1:]))
        self.untried_bound = min(
            closed_form_bound(Problem.after(model_of(shop), prefix[:0])) for shop in highest
        )

    def search(self, progress: Progress | None) -> Result:
        report = None if progress is None else lambda _: progress(self.result())
        waiting = (variant for variant in self._by_promise() if variant not in self.runs)
        try:
            while not self.runs or (self._seconds_left > 0 and not self.interrupted):
                if (choice := self._choose(waiting)) is None:
                    break
                self._try(*choice, report)
                safest = self.rules[0], 1  # one job alone never deadlocks
                if self._best == NEVER and self.lower_caps and safest not in self.runs:
                    self._try(safest, 0, report)
        except KeyboardInterrupt:
            if not self.runs:
                raise
            self.interrupted = True
        return self.result()

    def result(self) -> Result:
        runs = self.runs.values()
        winner = min(runs, key=lambda run: run.best)
        lower = min(winner.best, *(run.lower for run in runs))
        lower = min(lower, self.untried_bound if self.untried else NEVER)
        result = winner.result()
        return dataclasses.replace(
            result,
            status=status_of(winner.best, lower),
            lower_bound=winner.model.cost(lower),
            nodes=self.nodes + sum(int(run.nodes) for run in runs),
            seconds=working_time() - self.began,
            interrupted=self.interrupted,
            searched=self.searched,
        )

    @property
    def _seconds_left(self) -> float:
        return max(0.0, self.began + self.settings.time_limit - working_time())

    @property
    def _best(self) -> int:
        return min((run.best for run in self.runs.values()), default=NEVER)

    def _choose(self, waiting: Iterator[Variant]) -> tuple[Variant, float] | None:
        """The try for which seconds × the variant's rank is least. Untried ones rank last."""
        best = self._best
        ranked = sorted(
            (variant for variant in self.open if self.runs[variant].lower < best),
            key=lambda variant: self.runs[variant].best,
        )
        tries = [(rank * self.open[one], rank, one) for rank, one in enumerate(ranked, start=1)]
        untried = self.untried if not self.runs or self.untried_bound < best else 0
        if untried and all((len(ranked) + 1) * self.first_try <= weight for weight, *_ in tries):
            share = self._seconds_left / untried if self._seconds_left < math.inf else 0
            return next(waiting), max(self.first_try, share if untried <= len(self.rules) else 0)
        if not tries:
            return None
        variant = min(tries)[-1]
        return variant, self.open[variant] if untried or len(tries) > 1 else math.inf

    def _try(self, variant: Variant, seconds: float, report: Progress | None) -> None:
        settings = self.settings._replace(time_limit=min(seconds, self._seconds_left))
        run = Run(self._shop(variant), self.prefix, self.agent.name, settings, report)
        run.ceiling, last = self._best, self.runs.get(variant)
        if last is not None:
            run.lower, self.nodes = last.lower, self.nodes + int(last.nodes)
            if last.jobs is not None:
                run.offer(last.jobs)
        self.runs[variant], self.untried = run, self.untried - (last is None)
        self.open.pop(variant, None)
        self.agent._carry_out(run)
        self.interrupted = run.interrupted
        if run.seconds_left <= 0:
            self.open[variant] = max(_GROWTH * seconds, self.first_try)

    def _shop(self, variant: Variant) -> Instance:
        return self.instance.replace(rule=variant[0], max_jobs=variant[1])

    def _by_promise(self) -> Iterator[Variant]:
        """Every variant. A ladder of caps comes first, in the order of their cost on a sample."""
        own, caps = self.instance.max_jobs, self.lower_caps
        ladder = sorted({*range(1, 9), *(int(8 * 1.3**rung) for rung in range(40))} & {*caps})
        counts, rng = model_of(self.instance).counts, np.random.default_rng(self.settings.seed)
        book, (orders, jobs) = np.repeat(np.arange(len(counts)), counts), _SAMPLE
        sample = np.array([rng.permutation(book)[:jobs] for _ in range(orders)])
        costs: dict[Variant, float] = {}
        for rule, cap in itertools.product(self.rules, [*ladder, own] if caps else []):
            if working_time() - self.began > self.settings.time_limit / 4:
                break
            costs[rule, cap] = model_of(self._shop((rule, cap))).costs(sample).mean()
        good = _NEARLY_AS_GOOD * min(costs.values(), default=0)
        yield from sorted(costs, key=lambda variant: max(costs[variant], good))
        yield from ((rule, cap) for cap in itertools.chain([own], caps) for rule in self.rules)
