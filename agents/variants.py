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
from bounds.capacity.bound import capacity_bound
from bounds.problem import Problem
from bounds.registry import CLOSED_FORM
from fmsenv.compiler.jit import working_time
from fmsenv.compiler.records import Ints
from fmsenv.kernel.layout import NEVER
from fmsenv.kernel.model import model_of
from fmsenv.shop.instance import Instance
from fmsenv.shop.rules import RULES

Variant = tuple[str, int | None]  # a rule and a cap

_MOST_SHARES = 32  # of the time limit, for the first tries
_SHARE_OF_GIVEN = 1 / 3  # of the time limit, for the first try of the shop as given
_LEAST_TRY = 0.5  # seconds, if the limit allows
_FIRST_TRY = 2.0  # seconds, where caps are searched without a time limit
_GROWTH = 4  # from one try of a variant to its next
_SAMPLE = 4, 300  # random orders, and jobs in each, on which an untried variant is judged
_NEARLY_AS_GOOD = 1.03  # among these the lowest cap comes first, since it is the easiest to search


class VariantSearch:
    """Shares the time limit among the variants, in *tries*: searches that need only beat the best.

    A variant that is neither beaten nor solved gets longer and longer tries. The better it has
    done, the sooner it gets the next.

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
        self.given: Variant = instance.rule, instance.max_jobs
        self.untried_bound = self._bound_for_all()
        # Another variant must be validated, and then needs all that this one has needed so far.
        self.seconds_to_set_up = 2 * (working_time() - self.began)

    def search(self, progress: Progress | None) -> Result:
        report = None if progress is None else lambda _: progress(self.result())
        waiting = (variant for variant in self._by_promise() if variant not in self.runs)
        try:
            self._try(self.given, self._seconds_for_given(), report)
            if self._best == NEVER and self.lower_caps and not self.interrupted:
                self._try((self.given[0], 1), 0, report)  # one job alone never deadlocks
            while self._seconds_left > 0 and not self.interrupted:
                if (choice := self._choose(waiting)) is None:
                    break
                self._try(*choice, report)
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

    def _bound_for_all(self) -> int:
        """A lower bound for every variant, from the shop as given.

        Before the first job no closed-form bound depends on the rule. Only `vehicle` can fall with
        the cap, and `capacity` has the part of it that cannot.
        """
        model = model_of(self.instance)
        names = [name for name in CLOSED_FORM if name != "vehicle" or not self.lower_caps]
        by_capacity = capacity_bound(model, seconds=self._seconds_left / 20).cost
        return max(by_capacity, closed_form_bound(Problem.after(model, self.prefix[:0]), names))

    def _seconds_for_given(self) -> float:
        """It is tried first, so that no answer is worse than what it gives without a search."""
        if self.lower_caps and self.instance.max_jobs is None:
            return 0  # jobs flood a shop with no cap, so it waits for its turn
        if math.isinf(self._seconds_left):
            return self.first_try
        others = (1 - _SHARE_OF_GIVEN) * self._seconds_left
        return self._seconds_left - others * (others > self.seconds_to_set_up)

    def _choose(self, waiting: Iterator[Variant]) -> tuple[Variant, float] | None:
        """The next try: that for which seconds × the variant's rank is least.

        Untried variants rank last.
        """
        best, left = self._best, self._seconds_left
        ranked = sorted(
            (variant for variant in self.open if self.runs[variant].lower < best),
            key=lambda variant: self.runs[variant].best,
        )
        tries = [(n * min(self.open[one], left), n, one) for n, one in enumerate(ranked, start=1)]
        untried = self.untried * (self.untried_bound < best and left > self.seconds_to_set_up)
        if 0 < untried <= len(self.rules) and not (self.lower_caps or math.isinf(left)):
            return next(waiting), left / untried  # every rule gets its share
        if untried and all((len(ranked) + 1) * self.first_try <= weight for weight, *_ in tries):
            return next(waiting), self.first_try
        if not tries:
            return None
        variant = min(tries)[-1]
        return variant, self.open[variant] if untried or len(tries) > 1 else math.inf

    def _try(self, variant: Variant, seconds: float, report: Progress | None) -> None:
        last = self.runs.get(variant)
        shop = self._shop(variant) if last is None else last.instance
        settings = self.settings._replace(time_limit=min(seconds, self._seconds_left))
        run = Run(shop, self.prefix, self.agent.name, settings, report)
        run.ceiling = self._best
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
        if variant == self.given:
            return self.instance
        return self.instance.replace(rule=variant[0], max_jobs=variant[1])

    def _by_promise(self) -> Iterator[Variant]:
        """Every variant. A ladder of caps comes first, in the order of their cost on a sample."""
        own, caps = self.instance.max_jobs, self.lower_caps
        ladder = sorted({*range(1, 9), *(int(8 * 1.3**rung) for rung in range(40))} & {*caps})
        counts, rng = model_of(self.instance).counts, np.random.default_rng(self.settings.seed)
        book, (orders, jobs) = np.repeat(np.arange(len(counts)), counts), _SAMPLE
        sample = np.array([rng.permutation(book)[:jobs] for _ in range(orders)])
        costs: dict[Variant, float] = {}
        must_leave = 3 / 4 * self._seconds_left + self.seconds_to_set_up
        for rule, cap in itertools.product(self.rules, [*ladder, own] if caps else []):
            if self._seconds_left < must_leave:
                break
            costs[rule, cap] = model_of(self._shop((rule, cap))).costs(sample).mean()
        good = _NEARLY_AS_GOOD * min(costs.values(), default=0)
        yield from sorted(costs, key=lambda variant: max(costs[variant], good))
        yield from ((rule, cap) for cap in itertools.chain([own], caps) for rule in self.rules)
