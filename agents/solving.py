"""Instance in, result out."""

import dataclasses
import math
import os
from typing import Any

from agents.agent import Agent
from agents.registry import as_settings, make
from agents.result import Result, Status
from agents.run import Progress, Run, Settings
from bounds.at_node import closed_form_bound
from fmsenv.errors import InstanceError
from fmsenv.instance import Instance
from fmsenv.kernel.jit import working_time
from fmsenv.kernel.records import Ints
from fmsenv.loading import Source, load
from fmsenv.sequences import Jobs, as_prefix
from fmsenv.validation import RULES


def solve(
    instance: Source,
    agent: str | os.PathLike[str] | Agent = "bnb",
    prefix: Jobs = (),
    time_limit: float | None = None,
    seed: int = 0,
    *,
    memory_limit: float = 2000,
    threads: int | None = None,
    rule: str | None = None,
    progress: Progress | None = None,
    **options: Any,
) -> Result:
    """The best sequence that the agent finds. At the time limit or on Ctrl-C, its best so far.

    Args:
        instance: an instance, a built-in name or a path.
        agent: a name, the path of a trained policy, or an agent from `make`.
        prefix: the jobs already released, by name or index.
        time_limit: in seconds, set-up included and compilation excluded.
        memory_limit: in MB, for the search's tables.
        threads: at most this many; by default one per core. It never uses more than 8.
        rule: in place of the instance's. "best" finds the best pair of rule and sequence.
        progress: called a few times a second with the result so far.
        options: the agent's own, such as `bounds` for `bnb` and `width` for `beam`.
    """
    settings = as_settings(time_limit, seed, memory_limit, threads)
    every_rule = isinstance(rule, str) and rule.casefold() == "best"
    instance = load(instance) if rule is None or every_rule else load(instance, rule=rule)
    jobs = as_prefix(instance, prefix)
    if not isinstance(agent, Agent):
        agent = make(agent, **options)
    elif options:
        raise InstanceError(f"{', '.join(options)}: give an agent's options to agents.make.")
    if every_rule:
        return _under_each_rule(instance, agent, jobs, settings, progress)
    run = Run(instance, jobs, agent.name, settings, progress)
    agent._carry_out(run)
    return run.result()


def _under_each_rule(
    instance: Instance, agent: Agent, prefix: Ints, settings: Settings, progress: Progress | None
) -> Result:
    """Each rule gets an equal share of the time left, and has only to beat the best so far."""
    began, runs = working_time(), list[Run]()
    root_bound, interrupted = 0.0, False  # the first holds for the rules that have not been run

    def so_far() -> Result:
        results = [run.result() for run in runs]
        lower_bound = min(result.lower_bound for result in results)
        if len(results) < len(RULES):
            lower_bound = min(lower_bound, root_bound)
        winner = min(results, key=lambda r: math.inf if r.makespan is None else r.makespan)
        status: Status = "optimal" if winner.makespan == lower_bound else "feasible"
        if winner.makespan is None:
            status = "infeasible" if lower_bound == math.inf else "unknown"
        return dataclasses.replace(
            winner,
            status=status,
            lower_bound=lower_bound,
            nodes=sum(result.nodes for result in results),
            seconds=working_time() - began,
            interrupted=interrupted or results[-1].interrupted,
        )

    report = None if progress is None else lambda _: progress(so_far())
    try:
        for rule in RULES:
            seconds_left = max(0.0, began + settings.time_limit - working_time())
            if runs and (seconds_left == 0 or runs[-1].interrupted):
                break
            share = settings._replace(time_limit=seconds_left / (len(RULES) - len(runs)))
            run = Run(instance.replace(rule=rule), prefix, agent.name, share, report)
            if runs:
                run.ceiling = runs[-1].cutoff
            elif len(prefix) == 0:  # before the first job, no closed-form bound knows the rule
                root_bound = run.model.time(closed_form_bound(run.problem))
            runs.append(run)
            agent._carry_out(run)
    except KeyboardInterrupt:
        if not runs:
            raise
        interrupted = True
    return so_far()
