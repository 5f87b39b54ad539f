"""Plays of one shop in which the caller chooses: their start, their choices and their schedules."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from fmsenv.compiler.records import Ints, view
from fmsenv.env.batch import NO_ACTION, STATUS, STEPS, scenario_of, units_of
from fmsenv.env.trips.advance import Details, advance, put_details
from fmsenv.env.trips.forecast import Forecast, new_forecast
from fmsenv.env.trips.padding import padding_for
from fmsenv.env.trips.rows import WIDTH
from fmsenv.errors import InstanceError, quote
from fmsenv.formats.loading import Source, load
from fmsenv.kernel import layout
from fmsenv.kernel.choices import CHOICE, KINDS, PLAY, STAY, WAIT, Play
from fmsenv.kernel.model import Model, now_of
from fmsenv.kernel.step import COMPLETE, RUNNING
from fmsenv.shop.chance import as_scenario
from fmsenv.shop.instance import Instance
from fmsenv.simulation.log import logged_jobs, logged_schedule, logging_start
from fmsenv.simulation.schedule import Schedule

CHOICES = list(Play.__annotations__).index("choices")  # in a play's memory
NO_ROWS = np.empty((0, WIDTH), dtype=np.float32)
_FIRST_TIME = 1 + Details._fields.index("now")


class Choice(NamedTuple):
    """Something that can be done now. For waiting, all but `action`, `kind` and `now` is None.

    Stations are numbers, and types, steps and vehicles count from 0. Times are what can be
    expected from stated times, in the instance's unit.

    Attributes:
        kind: "enter", "fetch" a job from an output buffer, go "ahead" for one that is still on its
            machine, let one "stay" on its machine, or "wait" for the next event.
        step: of the route, that the job is taken to; the route's length for the trip to the exit.
        vehicle: None for a stay.
        place: in the output buffer, where 0 is the oldest job that no vehicle has been sent for.
        source_queue: the number of such jobs at the source.
        target_queue: the jobs in the target's input buffer or on their way to it.
        steps_left, work_left: the job's steps and least processing, with this step's.
        ready: when the job can be loaded. For an entry, its release.
        loading, arrival: when loading would begin, and when unloading would end.
        start, end: of the set-up and processing, after the jobs that were sent there before.
        opens: now, or the end of the outage that the target is in.
        line_end: when the target would be done with this job too, if all its jobs were there now.
            The dispatching rules choose the machine with the least `line_end + loaded_drive`.
        due, weight: the job type's.
    """

    action: int
    kind: str
    job_type: Any = None
    step: Any = None
    source: Any = None
    target: Any = None
    vehicle: Any = None
    place: Any = None
    source_queue: Any = None
    target_queue: Any = None
    steps_left: Any = None
    now: Any = None
    ready: Any = None
    empty_drive: Any = None
    loading: Any = None
    loaded_drive: Any = None
    arrival: Any = None
    setup: Any = None
    processing: Any = None
    start: Any = None
    end: Any = None
    opens: Any = None
    line_end: Any = None
    work_left: Any = None
    due: Any = None
    weight: Any = None


Choose = Callable[[Sequence[Choice]], Choice | int]


class Plays:
    """Makes and reads plays of one shop. A play is a row of memory, as `kernel.choices` lays out.

    The forecast is scratch, so one thread at a time may use it.
    """

    def __init__(self, instance: Instance, no_return: bool, hide_arrivals: bool = False) -> None:
        self.instance, self.no_return, self._hides = instance, no_return, hide_arrivals
        # A coarser tick would depend on hidden jobs, and make the forecast's shares rough.
        self.model = model = Model(instance, instance.has_chance, free=True, finest=True)
        self.padding, self.forecast = padding_for(model), new_forecast(model, no_return)
        self._choices_at = PLAY + len(model.counts)
        self.state_at = self._choices_at + self.padding.actions * CHOICE
        self._constants, self._has_dues = (model.shop, units_of(model)), bool(model.weights.any())

    def start(self, logs: bool, scenario: int | None = None) -> Ints:
        """A play at time 0. Its first `advance`, with NO_ACTION, lists the first choices."""
        model = self.model
        state = model.start if scenario is None else model.starts([scenario])[0]
        if logs:
            jobs = np.repeat(np.arange(len(model.counts)), model.counts)
            state = logging_start(model, jobs, scenario)
        memory = np.concatenate([np.zeros(self.state_at, dtype=np.int64), state])
        memory[PLAY : self._choices_at] = model.counts
        play, own = view(Play, memory)[0], view(layout.State, memory, self.state_at)[0]
        play["outside"], play["hides_arrivals"] = model.counts.sum(), self._hides
        play["choices_at"], play["state_at"] = self._choices_at, self.state_at
        own["no_return"], own["asks_to_stay"] = self.no_return, True
        return memory

    def advance(self, plays: Ints, actions: Ints, scores: Any, masks: Any, rows: Any) -> int:
        """See `trips.advance.advance`."""
        shop, units = self._constants
        return advance(
            shop, units, self.forecast, plays, actions, scores, masks, rows, self._has_dues
        )

    def choices(self, play: Ints) -> list[Choice]:
        table = np.zeros((play.item(CHOICES), 1 + len(Details._fields)), dtype=np.int64)
        put_details(self.model.shop, self.forecast, play, table)
        numbers, times = table[:, :_FIRST_TIME].tolist(), (table[:, _FIRST_TIME:] / 1000).tolist()
        choices = []
        for action, ((kind, *own), own_times) in enumerate(zip(numbers, times, strict=True)):
            if kind == WAIT:
                choices.append(Choice(action, "wait", now=now_of(play[self.state_at :]) / 1000))
                continue
            job = self.instance.jobs[own[0]]
            choice = Choice._make([action, KINDS[kind], *own, *own_times, job.due, job.weight])
            choices.append(choice._replace(vehicle=None) if kind == STAY else choice)
        return choices

    def unit(self) -> float:
        """The observations' unit of time at the start, in the instance's."""
        self.choices(self.start(logs=False))
        return self.model.time(view(Forecast, self.forecast)["unit"][0])

    def play_on(self, play: Ints, act: Callable[[Ints], int]) -> Schedule:
        """Takes a play that logs to its end. `act` gets the play and returns an allowed action."""
        action, scores = np.array([NO_ACTION], dtype=np.int64), np.zeros((1, 4))
        batch, masks = play[None], np.empty((1, 0), dtype=np.int8)
        while self.advance(batch, action, scores, masks, NO_ROWS):
            action[0] = act(play)
        return self.schedule(play)

    def replay(self, actions: Ints) -> Schedule:
        """The schedule of a nominal play that takes these actions."""
        return self.play_on(self.start(logs=True), lambda play: int(actions[play[STEPS]]))

    def schedule(self, play: Ints) -> Schedule:
        """Of a play that logs and has ended."""
        model, state = self.model, play[self.state_at :]
        jobs = logged_jobs(model, state)
        finished, scenario = play.item(STATUS) == COMPLETE, scenario_of(state)
        assert play.item(STATUS) != RUNNING
        return logged_schedule(self.instance, model, jobs, state, finished, scenario, free=True)


def play(
    instance: Source, choose: Choose, scenario: int | None = None, no_return: bool = False
) -> Schedule:
    """The free schedule that a rule of your own makes. Its `makespan` is None after a deadlock.

    Args:
        instance: an instance, a built-in name or a path.
        choose: gets the list of `Choice`s whenever there is something to choose, and returns one
            of them or its `action`. `fmsenv.choosers` has examples.
        scenario: for a shop with chance. Without one it is played with its stated times.
        no_return: a job is complete at the end of its last operation.
    """
    if not callable(choose):
        raise InstanceError(f"choose: expected a function of the choices, got {quote(choose)}.")
    scenario = None if scenario is None else as_scenario(scenario)
    plays = Plays(load(instance), bool(no_return))

    def act(memory: Ints) -> int:
        choices = plays.choices(memory)
        return action_of(choose(list(choices)), choices)

    return plays.play_on(plays.start(True, scenario), act)


def action_of(chosen: Any, choices: list[Choice]) -> int:
    """The action of what a user's function returned, or an InstanceError."""
    is_record = isinstance(chosen, Choice)
    action = chosen.action if is_record else chosen
    is_number = isinstance(action, int | np.integer) and not isinstance(action, bool)
    if not is_number or not 0 <= action < len(choices) or (is_record and chosen != choices[action]):
        raise InstanceError(
            f"choose: at time {choices[0].now:g} it returned {quote(chosen)}. Return one of the "
            f"choices that it is given, or an action from 0 to {len(choices) - 1}."
        )
    return int(action)
