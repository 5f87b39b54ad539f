"""An episode as text or as a picture. Neither needs a display."""

from typing import Any

import gymnasium
import numpy as np
from numpy.typing import NDArray

from fmsenv.compiler.records import Ints, view
from fmsenv.env.batch import STATUS, Batch
from fmsenv.errors import printable
from fmsenv.kernel import layout
from fmsenv.kernel.model import Model, now_of
from fmsenv.kernel.step import COMPLETE, DEADLOCKED
from fmsenv.shop.instance import Instance
from fmsenv.simulation.schedule import Schedule

MOST_LISTED = 12
_ENDINGS = {COMPLETE: "finished", DEADLOCKED: "deadlocked"}
_DRAWN_FRAME = 720, 1280  # height and width: a video's frames must agree, and shops' charts do not


def frame(batch: Batch, row: int, mode: str | None) -> Any:
    now = batch.model.time(now_of(batch.state(row)))
    if mode == "ansi":
        wanted, *lines = batch.heading(row)
        status = _ENDINGS.get(batch.memory.item(row, STATUS), wanted)
        lines += _shop_lines(batch.instance, batch.model, batch.seen(row))
        return "".join(f"{printable(line)}\n" for line in [f"time {now}: {status}", *lines])
    if mode == "rgb_array":
        return _picture(batch.played_out(row), now, batch.is_drawn)
    gymnasium.logger.warn('render() needs render_mode="ansi" or "rgb_array" in gym.make.')
    return None


def _picture(schedule: Schedule, now: float, is_drawn: bool) -> NDArray[np.uint8]:
    # Imported here, because matplotlib is slow to import and most episodes are never drawn.
    from matplotlib.backends.backend_agg import FigureCanvasAgg

    from fmsenv.show.chart.gantt import gantt_figure

    figure = gantt_figure(schedule, until=now)
    if is_drawn:
        figure.set_dpi(min(_DRAWN_FRAME / figure.get_size_inches()[::-1]))
    canvas = FigureCanvasAgg(figure)
    canvas.draw()
    chart = np.asarray(canvas.buffer_rgba())[..., :3]
    picture = np.full((*_DRAWN_FRAME, 3) if is_drawn else chart.shape, 255, dtype=np.uint8)
    picture[: chart.shape[0], : chart.shape[1]] = chart
    return picture


def _shop_lines(instance: Instance, model: Model, state: Ints) -> list[str]:
    """A job in the shop is shown as what the shop knows of it: the stations still ahead."""
    now, names = now_of(state), instance.stations

    def ahead(job: int) -> str:
        step, stations = view(layout.Job, state, job)["step"][0], []
        while model.steps["trips_left"][step] > 1:
            options = model.steps[step + 1 :][: model.steps["options"][step]]["station"].tolist()
            stations.append("/".join(names[n] for n in options or [model.steps["station"][step]]))
            step = model.steps["next"][step]
        return f"[{listed([*stations, names[instance.exit_station]])}]"

    def queue(job: int) -> str:
        jobs = []
        while job != layout.NO_JOB:
            jobs.append(ahead(job))
            job = view(layout.Job, state, job)["behind"][0]
        return listed(jobs)

    lines = []
    vehicles_at, progress_at = view(layout.Shop, model.shop)[["vehicles_at", "progress_at"]].item()
    for number, vehicle in enumerate(view(layout.Vehicle, state, vehicles_at, model.vehicles), 1):
        doing = f"idle at {names[vehicle['station']]}"
        if vehicle["phase"] != layout.IDLE:
            verb = "fetches {} from" if vehicle["phase"] == layout.FETCHING else "brings {} to"
            doing = f"{verb.format(ahead(vehicle['job']))} {names[vehicle['station']]}"
            if vehicle["due"] < layout.NEVER:  # else it was sent ahead
                doing += f", {model.time(vehicle['due'] - now)} to go"
        for start, end in model.vehicle_outages[number - 1]:
            doing += f", out of service until {model.time(end)}" if start <= now < end else ""
        lines.append(f"vehicle {number}: {doing}")
    stations = view(layout.Station, state, layout.STATE, model.stations)
    for number in (n for n in range(1, model.stations) if n != instance.exit_station):
        name, station = names[number], stations[number]
        doing = "idle"
        if station["due"] < layout.NEVER:
            doing = f"{ahead(station['job'])}, {model.time(station['due'] - now)} to go"
        elif station["job"] != layout.NO_JOB:
            doing = f"{ahead(station['job'])}, blocked"
        if model.has_chance:
            progress = view(layout.Progress, state, progress_at, model.stations)[number]
            up = now - sum(min(end, now) - min(start, now) for start, end in model.outages[number])
            into_repair = up - progress["taken"] - progress["fails"]
            doing += ", under repair" if 0 <= into_repair < progress["repair"] else ""
        for start, end in model.outages[number]:
            doing += f", in an outage until {model.time(end)}" if start <= now < end else ""
        waiting_in, waiting_out = queue(station["first_in"]), queue(station["first_out"])
        lines.append(f"{name}: in {waiting_in} | {doing} | out {waiting_out}")
    return lines


def jobs_left(instance: Instance, counts: Ints) -> str:
    left = zip(instance.jobs, counts.tolist(), strict=True)
    return f"left: {listed([f'{job.name}:{count}' for job, count in left if count])}"


def listed(items: list[str]) -> str:
    return " ".join(items[:MOST_LISTED] + ["..."] * (len(items) > MOST_LISTED)) or "-"
