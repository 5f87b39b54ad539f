"""Generated shops of the split "test", on which the trainer compares its networks."""

from statistics import fmean

import numpy as np

from agents.policy.network import Network
from agents.pretraining.curriculum import FAMILIES
from agents.pretraining.episodes import play
from fmsenv.kernel.model import Model
from fmsenv.shop.sequences import in_lots

_SCENARIOS = np.arange(4)


class Validation:
    """As many shops as so many rounds have. They are the same whatever the trainer's seed."""

    def __init__(self, rounds: int) -> None:
        self._shops = {}
        for number, (name, family) in enumerate(FAMILIES.items()):
            rng = np.random.default_rng(number)
            self._shops[name] = [family.draw("test", rng) for _ in range(rounds * family.shops)]

    def ratios(self, network: Network) -> dict[str, float]:
        """By family, the geometric mean of the cost over that of whole lots by due date.

        A deadlock counts as half as dear again as the other side.
        """
        ratios = {}
        for name, shops in self._shops.items():
            logs = []
            for shop in shops:
                model = Model(shop, shop.has_chance)
                scenarios = _SCENARIOS if model.has_chance else _SCENARIOS[:1]
                costs = play(model, network, scenarios).costs * model.cost_scale
                lots = in_lots(shop, model.counts)
                plain = model.costs(lots[None], model.starts(scenarios))[0]
                plain = np.where(plain <= model.max_cost, plain, np.inf)
                both = (costs < np.inf) & (plain < np.inf)
                ratio = np.where(costs < np.inf, 1 / 1.5, np.where(plain < np.inf, 1.5, 1.0))
                ratio[both] = costs[both] / plain[both]
                logs.append(np.log(ratio).mean())
            ratios[name] = float(np.exp(fmean(logs)))
        return ratios
