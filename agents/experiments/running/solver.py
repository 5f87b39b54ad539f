"""The player for an `Agent`."""

from contextlib import nullcontext, suppress

from agents.agent import Agent
from agents.chance.hindsight import Hindsight
from agents.chance.playing import costs_of
from agents.experiments.problem import Problem
from agents.experiments.running.cases import Case, Outcome, Player, late_orders_of
from agents.experiments.running.seeding import seeded
from agents.experiments.running.settings import BEST_COLUMNS, as_cell
from agents.registry import make
from agents.result import Result
from agents.run import Settings
from agents.solving import solve
from fmsenv.shop.instance import Instance

_REHEARSAL = Settings(time_limit=0.1)


class Solver(Player):
    """Plays through `agents.solve`. `best` names the settings that the search chooses."""

    def __init__(
        self, agent: Agent, problem: Problem = Player.problem, best: tuple[str, ...] = ()
    ) -> None:
        self.agent, self.problem, self.best = agent, problem, best
        self._is_users = not type(agent).__module__.startswith("agents.")

    def play(self, case: Case) -> Outcome:
        instance, settings = case.instance, case.settings
        # To know that play will be nominal is to solve the nominal shop.
        knows_play = case.scenarios and isinstance(self.agent, Hindsight)
        keywords = settings._asdict() | self.problem._asdict()
        keywords |= dict.fromkeys(self.best, "best")
        # Our agents draw from `run.rng`, and a user's may draw from the global generators.
        with seeded(settings.seed) if self._is_users else nullcontext():
            result = solve(instance, "bnb" if knows_play else self.agent, **keywords)
            outcome = self.outcome_of(result)
            if not case.scenarios:
                return outcome
            chosen = {key: getattr(result, key) for key in self.best if result.sequence}
            shop = instance.replace(**chosen)
            with suppress(TimeoutError):
                costs = costs_of(self.agent, shop, outcome.sequence, case.scenarios, settings)
                return outcome._replace(scenario_costs=tuple(costs))
        return outcome

    def outcome_of(self, result: Result) -> Outcome:
        if result.interrupted:
            raise KeyboardInterrupt
        chosen = self.best if result.sequence else ()
        more = {BEST_COLUMNS[key]: as_cell(getattr(result, key)) for key in chosen}
        if self.problem.is_free:
            more |= {"rules_cost": result.rules_cost} | late_orders_of(result.schedule)
        return Outcome(
            status=result.status,
            makespan=result.makespan,
            cost=result.cost,
            lower_bound=result.lower_bound,
            seconds=round(result.seconds, 6),
            nodes=result.nodes,
            sequence=tuple(result.sequence),
            more=more,
        )

    def rehearse(self, instance: Instance, under_chance: bool = False) -> None:
        player = Solver(make("cyclic")) if self._is_users else self
        player.play(Case("", {}, instance, player, _REHEARSAL, scenarios=int(under_chance)))
