"""Fills in the workload of a problem."""

import numpy as np

from bounds.problem import Problem
from bounds.workload import Family, Kind, Share, StationWork, StepWork, Sums, Visits, Workload
from fmsenv.compiler.records import Ints, records, view
from fmsenv.kernel import layout
from fmsenv.kernel.layout import NEVER
from fmsenv.kernel.model import Model

_RESOURCES = 3  # for the lateness: the vehicles, the places, and the busiest machine or centre
_BEYOND_PLAIN_ENTRY = {"exit", "alternatives", "releases", "waits_at", "stays"}


def build_workload(problem: Problem) -> Workload:
    """The tables that the closed-form bounds read, with sums over the problem's remaining jobs."""
    model, kinds = problem.model, len(problem.types)
    stations = _stations(model)
    routes = [_steps_of(model, job_type) for job_type in problem.types]
    needs = [_families_needed(model, stations["families_at"], route) for route in routes]
    work = Workload(
        kinds=records(Kind, kinds),
        visits=records(Visits, (kinds, len(stations))),
        stations=stations,
        steps=records(StepWork, len(model.steps)),
        families=records(Family, sum(model.families) + model.stations),
        needs=np.array([row for own in needs for row in own], dtype=np.int64),
        shares=records(Share, (_RESOURCES * model.weights[problem.types].any(), kinds)),
        sums=records(Sums, 1),
        scratch=np.empty_like(model.start),
    )
    work.kinds["needs_end"] = np.cumsum([len(own) for own in needs])
    work.kinds["needs_at"][1:] = work.kinds["needs_end"][:-1]
    _read_steps(model, work)
    _read_routes(model, work, routes)
    _add_up(problem, work)
    if len(work.needs):
        _read_families(problem, work)
    _read_dates(problem, work)
    return work


def _stations(model: Model) -> np.ndarray:
    groups = np.arange(model.stations)
    for step in np.flatnonzero(model.steps["options"]):
        joined = groups[model.steps["station"][step + 1 : step + 1 + model.steps["options"][step]]]
        if joined.min() < joined.max():
            groups[np.isin(groups, joined)] = joined.min()
    sizes = np.bincount(groups)
    centres = np.flatnonzero(sizes > 1)
    rows = records(StationWork, model.stations + len(centres))
    rows["machines"], rows["head"], rows["tail"] = 1, NEVER, NEVER
    rows["machines"][model.stations :] = sizes[centres]
    own = rows[: model.stations]
    own["centre"] = (sizes[groups] > 1) * (model.stations + np.searchsorted(centres, groups))
    own["empty_drive_out"] = _shortest_paths(model.travel)[0]
    own["families_at"][1:] = np.cumsum(np.add(model.families, 1))[:-1]
    return rows


def _shortest_paths(drives: Ints) -> Ints:
    for via in range(len(drives)):
        drives = np.minimum(drives, drives[:, via, None] + drives[via])
    return drives


def _steps_of(model: Model, job_type: int) -> list[int]:
    """The numbers of the type's steps, including the one to the exit."""
    steps, following = [model.first_steps.item(job_type)], model.steps["next"]
    for _ in model.options[job_type]:
        steps.append(following.item(steps[-1]))
    return steps


def _families_needed(model: Model, families_at: Ints, route: list[int]) -> list[int]:
    if not any(model.families):
        return []
    steps = model.steps[route]
    steps = steps[(steps["options"] == 0) & (steps["family"] != layout.NO_FAMILY)]
    return (families_at[steps["station"]] + steps["family"]).tolist()


def _onward(
    model: Model, work: Workload, sources: Ints, steps: Ints, enter: bool
) -> tuple[Ints, Ints]:
    """The least carrying and stay of jobs that go from those stations to those steps.

    Only jobs that `enter` need a trip from a station to itself in a shop with `stay_at_station`.
    """
    choices = model.steps["options"][steps]
    options = steps + np.minimum(np.arange(1, max(1, choices.max(initial=0)) + 1)[:, None], choices)
    targets = model.steps["station"][options]
    trips = model.loaded_travel[sources, targets] + model.load_time + model.unload_time
    if model.stay_at_station and not enter:
        trips *= sources != targets
    rest = work.steps[options]
    return (trips + rest["carrying"]).min(axis=0), (trips + rest["stay"]).min(axis=0)


def _read_steps(model: Model, work: Workload) -> None:
    station, time, following, choices = (
        model.steps[field] for field in ("station", "time", "next", "options")
    )
    carrying, stay = work.steps["carrying"], work.steps["stay"]
    for trips_left in range(2, model.steps["trips_left"].max() + 1):
        steps = np.flatnonzero(model.steps["trips_left"] == trips_left)
        carrying[steps], after = _onward(model, work, station[steps], following[steps], False)
        stay[steps] = time[steps] + after
    for rows in (station, work.stations["centre"][station]):
        np.minimum.at(work.stations["tail"], rows, stay - time)
    for step in np.flatnonzero(choices):
        stay[step] = stay[step + 1 : step + 1 + choices[step]].max()


def _read_routes(model: Model, work: Workload, routes: list[list[int]]) -> None:
    """The figures for the paper's bounds hold only in the shops for which those bounds do."""
    back = _shortest_paths(np.minimum(model.travel, model.loaded_travel))
    work.stations["round_trip"][: model.stations] = model.loaded_travel[0] + back[:, 0]
    work.visits["arrival"] = NEVER
    if not routes:
        return
    kinds, lengths = work.kinds, np.array([len(route) for route in routes])
    numbers, firsts = np.concatenate(routes), np.cumsum(lengths) - lengths
    kind, steps = np.repeat(np.arange(len(routes)), lengths), model.steps[numbers]
    handling = (lengths[kind] - steps["trips_left"] + 1) * (model.load_time + model.unload_time)
    origins = steps["source"][firsts]
    kinds["carrying"], kinds["stay"] = _onward(model, work, origins, numbers[firsts], True)
    kinds["loaded"] = kinds["carrying"] - handling[firsts + lengths - 1]
    kinds["length"] = kinds["stay"] - handling[firsts + lengths - 1]

    targets, times, is_fixed = steps["station"], steps["time"], steps["options"] == 0
    sources = np.where(steps["trips_left"] == lengths[kind], 0, np.roll(targets, 1))
    gaps = (back[targets, sources] + model.loaded_travel[sources, targets]) * (
        steps["trips_left"] > 1
    )
    kinds["first"], kinds["entry_gap"] = targets[firsts], gaps[firsts]
    kinds["widest_gap"] = np.maximum.reduceat(np.maximum(gaps, times), firsts)
    kinds["longest_step"] = np.maximum.reduceat(times * is_fixed, firsts)

    heads, centres = (
        kinds["stay"][kind] - work.steps["stay"][numbers],
        work.stations["centre"][targets],
    )
    for rows, loads in ((targets, is_fixed), (centres, centres > 0)):
        places = kind[loads], rows[loads]
        np.add.at(work.visits["count"], places, 1)
        np.add.at(work.visits["load"], places, times[loads])
        np.minimum.at(work.visits["arrival"], places, (heads - handling)[loads])
        np.minimum.at(work.stations["head"], rows[loads], np.maximum(heads[loads], 0))
    kinds["by_length"] = np.argsort(kinds["length"])
    work.visits["by_arrival"] = np.argsort(work.visits["arrival"], axis=0)


def _add_up(problem: Problem, work: Workload) -> None:
    model, counts = problem.model, problem.counts
    work.kinds["remaining"] = counts
    work.sums["max_jobs"], work.sums["jobs"] = model.stated_max_jobs or NEVER, problem.jobs
    work.sums["plain_entry"] = model.features.isdisjoint(_BEYOND_PLAIN_ENTRY)
    for field in ("loaded", "carrying", "stay"):
        work.sums[field] = counts @ work.kinds[field]
    np.add.at(work.stations["entries"], work.kinds["first"], counts)
    work.stations["visits"] = counts @ work.visits["count"]
    work.stations["load"] = counts @ work.visits["load"]


def _read_families(problem: Problem, work: Workload) -> None:
    model, families = problem.model, work.families
    families["station"] = np.repeat(np.arange(model.stations), np.add(model.families, 1))
    families["setup"] = NEVER
    changeovers = view(layout.Shop, model.shop)["changeovers_at"].item()
    for step in model.steps[model.steps["family"] != layout.NO_FAMILY]:
        at, count = changeovers + step["changeovers_at"], step["changeovers"]
        least = view(layout.Changeover, model.shop, at, count)["time"].min(initial=step["setup"])
        row = families[work.stations["families_at"][step["station"]] + step["family"]]
        row["setup"] = min(row["setup"], least)
    visits = np.repeat(problem.counts, work.kinds["needs_end"] - work.kinds["needs_at"])
    np.add.at(families["visits"], work.needs, visits)
    needed = families[families["visits"] > 0]
    np.add.at(work.stations["setups"], needed["station"], needed["setup"])


def _read_dates(problem: Problem, work: Workload) -> None:
    model, kinds = problem.model, work.kinds
    kinds["release"] = model.releases[problem.types]
    kinds["due"], kinds["weight"] = model.dues[problem.types], model.weights[problem.types]
    if len(work.shares):
        kinds["by_due"] = np.argsort(kinds["due"], kind="stable")
        work.sums["weight"] = problem.counts @ kinds["weight"]
        work.sums["least_weight"] = kinds["weight"][kinds["weight"] > 0].min()
        busiest = (work.stations["load"] / work.stations["machines"]).argmax()
        work.shares["time"] = (
            kinds["carrying"] // model.vehicles,
            kinds["stay"] // model.max_jobs,
            work.visits["load"][:, busiest] // work.stations["machines"][busiest],
        )
        work.shares["by_time"] = np.argsort(work.shares["time"], axis=1)
