"""The players for a user's own function, object or Stable-Baselines3 model."""

import inspect
import pkgutil
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import gymnasium
import numpy as np

import fmsenv
from agents.chance.playing import episode
from agents.experiments.problem import Problem
from agents.experiments.running.cases import Case, Outcome, Player, late_orders_of
from agents.experiments.running.seeding import seeded
from agents.policy.sb3 import Sb3Chooser, is_sb3_model
from agents.registry import wrong_trips
from fmsenv.compiler.jit import working_time
from fmsenv.errors import InstanceError, quote, suggest
from fmsenv.kernel.model import model_of
from fmsenv.shop.instance import Instance
from fmsenv.simulation.schedule import Schedule

SEQUENCE_ENV, TRIPS_ENV = ENVIRONMENTS = "FMS-AGV-v0", "FMS-AGV-Trips-v0"
# The observations that have a row for each action, and so are told apart by their columns.
_WITH_ROWS = (SEQUENCE_ENV, "rows"), (SEQUENCE_ENV, "lookahead"), (TRIPS_ENV, "rows")
_GRAPH_SIZES = {key: key for key in ("operations", "machines", "vehicles")}
_GRAPH_SIZES["options"] = "runs_on_features"  # each padding, and an array with that many rows


def users_player(agent: Any, problem: Problem, env: str | None, observation: str | None) -> Player:
    """The player for anything but an `Agent`. `env` and `observation` are those of `evaluate`."""
    if env is not None and env not in ENVIRONMENTS:
        raise InstanceError(f"env: unknown value {quote(env)}. {suggest(env, ENVIRONMENTS)}")
    if is_sb3_model(agent):
        return ModelPlayer(agent, problem, env)
    form = _form_of(agent)
    if form == "one argument" and _takes_choices(agent, problem):
        if not problem.is_free:
            raise wrong_trips(getattr(agent, "__name__", "the function"), "rule")
        return ChoosePlayer(agent, problem)
    needs_trips = problem.no_return or observation == "graph"
    env = env or (TRIPS_ENV if needs_trips else SEQUENCE_ENV)
    return EpisodePlayer(agent, form, problem, env, observation)


class ChoosePlayer(Player):
    """Plays a function that picks one of the choices, through `fmsenv.play`."""

    def __init__(self, choose: Callable[[Any], Any], problem: Problem) -> None:
        self.choose, self.problem = choose, problem

    def play(self, case: Case) -> Outcome:
        deadline = working_time() + case.settings.time_limit

        def choose(choices: Any) -> Any:
            if working_time() > deadline:
                raise TimeoutError
            return self.choose(choices)

        with seeded(case.settings.seed), suppress(TimeoutError):
            return _outcome_of(fmsenv.play(case.instance, choose, no_return=self.problem.no_return))
        return Outcome("unknown")

    def rehearse(self, instance: Instance, under_chance: bool = False) -> None:
        env = _made(TRIPS_ENV, instance, no_return=self.problem.no_return)
        env.reset()
        env.step(env.choices[0].action)


class EpisodePlayer(Player):
    """Plays a nominal episode and one per scenario. The time limit is checked between steps."""

    def __init__(
        self, agent: Any, form: str, problem: Problem, env: str, observation: str | None
    ) -> None:
        self.agent, self.form, self.env = agent, form, env
        self.options: dict[str, Any] = {"observation": observation} if observation else {}
        if env == TRIPS_ENV:
            if not problem.is_free:
                raise wrong_trips(f"an agent for {env}", "rule")
            self.problem, self.options["no_return"] = problem, problem.no_return

    def play(self, case: Case) -> Outcome:
        env, settings, outcome = self.environment(case.instance), case.settings, Outcome("unknown")
        with seeded(settings.seed), suppress(TimeoutError):
            env.reset(seed=settings.seed)
            env.action_space.seed(settings.seed)
            info = episode(env, self.actor(env), None, settings)
            outcome = _outcome_of(info["schedule"]) if self.problem.is_free else _ending(env, info)
            lasts = [episode(env, self.actor(env), k, settings) for k in range(case.scenarios)]
            outcome = outcome._replace(scenario_costs=tuple(last["cost"] for last in lasts))
        return outcome

    def rehearse(self, instance: Instance, under_chance: bool = False) -> None:
        env = self.environment(instance)
        env.reset()
        env.step(0)

    def environment(self, instance: Instance) -> Any:
        return _made(self.env, instance, **self.options)

    def actor(self, env: Any) -> Callable[[Any], Any]:
        """A function from an observation to an action, for one episode."""
        if self.form == "two arguments":
            return lambda observation: self.agent(observation, env.action_masks())
        act = self.agent.act if self.form == "act" else self.agent
        return lambda _: act(env)


class ModelPlayer(EpisodePlayer):
    """Plays a Stable-Baselines3 model with the environment and observation that it learnt on."""

    def __init__(self, model: Any, problem: Problem, env: str | None) -> None:
        env, observation = _trained_on(model.observation_space, env)
        super().__init__(Sb3Chooser.of_model(model), "model", problem, env, observation)
        self.spaces = _describe_spaces(model)
        space, actions = model.observation_space, int(model.action_space.n)
        if env == TRIPS_ENV:
            sizes = _GRAPH_SIZES if observation == "graph" else {}
            padding = {key: space[array].shape[0] for key, array in sizes.items()}
            self.options["padding"] = padding | {"actions": actions}
        elif observation != "flat":
            self.options["max_types"] = actions

    def environment(self, instance: Instance) -> Any:
        env = super().environment(instance)
        if (here := _describe_spaces(env)) != self.spaces:
            raise InstanceError(
                f"the model takes {self.spaces}, but this instance has {here}. Score it on a shop "
                "of the size that it was trained on."
            )
        return env

    def actor(self, env: Any) -> Callable[[Any], Any]:
        choose = self.agent.new_episode()
        return lambda observation: choose(observation, env.action_masks())


def _made(env: str, instance: Any, **options: Any) -> Any:
    """Without `gymnasium.make`, which would copy the instance for every case."""
    entry_point: Any = gymnasium.spec(env).entry_point
    return pkgutil.resolve_name(entry_point)(instance, **options)


def _trained_on(space: Any, given_env: str | None) -> tuple[str, str]:
    """The environment and the observation that have such a space."""
    if isinstance(space, gymnasium.spaces.Dict) and {*_GRAPH_SIZES.values()} <= {*space}:
        return TRIPS_ENV, "graph"
    if len(space.shape or ()) < 2:
        return SEQUENCE_ENV, "flat"
    for env, observation in _WITH_ROWS:
        if given_env in (None, env):
            columns = _made(env, "EX11", observation=observation).observation_space.shape[1:]
            if columns == space.shape[1:]:
                return env, observation
    raise InstanceError(
        f"agents: the model takes observations of shape {space.shape}, which "
        f"{given_env or 'each of our environments'} lacks. Give a function f(observation, mask)."
    )


def _describe_spaces(owner: Any) -> str:
    space = owner.observation_space  # a graph has no shape, and its padding makes it fit
    return f"observations of shape {space.shape} and {owner.action_space.n} actions"


def _outcome_of(schedule: Schedule) -> Outcome:
    sequence = tuple(schedule.sequence)
    if schedule.makespan is None:
        return Outcome("deadlock", sequence=sequence)
    more = late_orders_of(schedule)
    return Outcome("feasible", schedule.makespan, schedule.cost, sequence=sequence, more=more)


def _ending(env: Any, info: dict[str, Any]) -> Outcome:
    """The outcome of the nominal episode of FMS-AGV-v0 that has just ended."""
    sequence = tuple(info["sequence"])
    if info["deadlock"]:
        return Outcome("deadlock", sequence=sequence)
    # From whole units, as a solver's figures are, so that equal costs compare as equal.
    model, jobs = model_of(env.instance), np.array([env.prefix])
    makespan, cost = model.time(model.makespans(jobs)[0]), model.cost(model.costs(jobs)[0])
    return Outcome("feasible", makespan, cost, sequence=sequence)


def _form_of(agent: Any) -> str:
    if isinstance(agent, type):
        raise InstanceError(f"agents: {agent.__name__} is a class. Give an instance of it.")
    if hasattr(agent, "act"):
        return "act"
    if callable(agent):
        signature = inspect.signature(agent)
        for form, arguments in (("two arguments", 2), ("one argument", 1)):
            try:
                bound = signature.bind(*range(arguments)).arguments
            except TypeError:
                continue
            # In `lambda env, k=k: ...` the second parameter is not for the mask.
            second = [signature.parameters[name] for name in list(bound)[1:]]
            if all(p.default is p.empty or "mask" in p.name for p in second):
                return form
    raise InstanceError(
        f"agents: cannot play {quote(agent)}. Give a name, the path of a trained policy, a "
        "function f(observation, mask), f(env) or choose(choices), an object with act(env), or "
        "an SB3 model."
    )


def _takes_choices(function: Callable[[Any], Any], problem: Problem) -> bool:
    """Whether it is `choose(choices)` and not `f(env)`: by its parameter's name, or by a trial."""
    name = next(iter(inspect.signature(function).parameters)).lower()
    if "choice" in name or "env" in name or not problem.is_free:
        return "choice" in name
    env = _made(SEQUENCE_ENV, "EX11")
    env.reset()
    try:
        with seeded(0):
            function(env)
    except Exception as error:  # an environment is no list, so `choose` fails on it
        return isinstance(error, TypeError | ValueError)
    return False
