"""The work of the vehicles, for any fleet."""

from bounds.facts import Facts
from fmsenv.kernel.jit import inline
from fmsenv.kernel.layout import Shop, State


@inline
def vehicle(shop: Shop, state: State, facts: Facts) -> int:
    """now + (the trips under way + handling and loaded travel of all later trips) / vehicles.

    Each trip takes one vehicle for at least that long, and the busiest has at least the mean.
    """
    return state.now - (-facts.sums[0].all_carrying // shop.vehicles)
