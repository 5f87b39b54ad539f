"""Fills the two arrays that `layout` describes."""

from itertools import accumulate, chain

import numpy as np

from fmsenv.compiler.records import Ints, view
from fmsenv.kernel import layout
from fmsenv.kernel.layout import NEVER
from fmsenv.kernel.tables import Tables
from fmsenv.shop.chance import log_variance
from fmsenv.shop.instance import Instance
from fmsenv.shop.rules import RULES


def shop_memory(model: Tables, instance: Instance) -> Ints:
    machines: list[tuple[int, ...]] = []
    outages: list[tuple[int, ...]] = []
    owners = [*zip(model.outages, model.families, model.means, strict=True)]
    for spells, families, means in owners + [(own, 0, (0, 0)) for own in model.vehicle_outages]:
        first = len(outages) * layout.OUTAGE
        machines.append((first, len(spells), families, families.bit_length(), *means))
        lost = 0
        for start, end in [*spells, (NEVER, NEVER)]:
            outages.append((start, end, lost))
            lost += end - start
    tables = {
        "drives_at": np.stack([model.travel, model.loaded_travel], axis=-1),
        "first_steps_at": model.first_steps,
        "steps_at": model.steps.view(np.int64),
        "machines_at": machines,
        "outages_at": outages,
        "changeovers_at": np.fromiter(chain.from_iterable(model.changeovers), np.int64),
    }
    head = np.zeros(layout.SHOP, dtype=np.int64)
    parts = [np.asarray(part, np.int64).ravel() for part in (head, model.buffers, *tables.values())]
    memory = np.concatenate(parts)
    shop = view(layout.Shop, memory)[0]
    for name, offset in zip(tables, [*accumulate(map(len, parts))][1:], strict=False):
        shop[name] = offset
    for name in "stations", "vehicles", "max_jobs", "load_time", "unload_time", "exit_station":
        shop[name] = getattr(model, name)
    shop["types"], shop["rule"] = len(model.counts), RULES.index(instance.rule)
    shop["cost_scale"], shop["settled"] = model.cost_scale, model.settled
    shop["stays"], shop["too_late"] = model.stay_at_station, model.too_late
    shop["vehicle_outages"] = any(model.vehicle_outages)
    shop["extended"], shop["chance"] = model.is_extended, model.has_chance
    variances = np.array([log_variance(cv) for cv in model.variability])
    shop["work_variance"], shop["travel_variance"] = variances.view(np.int64)

    offset = layout.STATE
    for ends_at, size in (
        ("vehicles_at", model.stations * layout.STATION),
        ("work_at", model.vehicles * layout.VEHICLE),
        ("progress_at", model.is_extended * model.stations * layout.WORK),
        ("journeys_at", model.has_chance * model.stations * layout.PROGRESS),
        ("entered_at", model.has_chance * model.vehicles * layout.JOURNEY),
        ("jobs_at", model.has_chance * len(model.counts)),
        ("state_size", model.max_jobs * layout.JOB),
    ):
        shop[ends_at] = offset = offset + size
    return memory


def start_memory(model: Tables, shop_memory: Ints, vehicle_start: int) -> Ints:
    shop = view(layout.Shop, shop_memory)[0]
    memory = np.zeros(shop["state_size"], dtype=np.int64)
    state = view(layout.State, memory)[0]
    state["idle"], state["chosen"] = shop["vehicles"], layout.NOT_CHOSEN
    state["unused"], state["scenario"] = shop["jobs_at"], layout.NOMINAL
    view(layout.Station, memory, layout.STATE, shop["stations"])["due"] = NEVER
    vehicles = view(layout.Vehicle, memory, shop["vehicles_at"], shop["vehicles"])
    vehicles["due"], vehicles["station"] = NEVER, vehicle_start
    for number, spells in enumerate(model.vehicle_outages):
        if spells and spells[0][0] == 0:
            state["idle"] -= 1
            state["out_of_service"] |= 1 << number
    if model.is_extended:
        work = view(layout.Work, memory, shop["work_at"], shop["stations"])
        work["family"] = work["last_family"] = model.first_families
        work["vehicle"] = layout.NO_VEHICLE
    return memory
