"""The caller as the chooser: the shop runs until there is something to choose, and lists it.

It needs a `free` model. A play's memory:  Play | jobs waiting to enter, per type | Choices | state
"""

from fmsenv.compiler.jit import inline, routine
from fmsenv.compiler.records import reader, words_in
from fmsenv.kernel.draws import identity, type_of
from fmsenv.kernel.layout import (
    NEVER,
    NO_JOB,
    NO_STEP,
    NO_VEHICLE,
    Shop,
    State,
    Word,
    buffers_at,
    first_step,
    job_at,
    option_at,
    options_of,
    station_at,
    step_at,
    work_at,
)
from fmsenv.kernel.machine_choice import has_room, opens_at
from fmsenv.kernel.machines import decide_stay
from fmsenv.kernel.offers import is_idle
from fmsenv.kernel.outages import next_return
from fmsenv.kernel.sending import send_ahead, send_for_entry, send_for_job
from fmsenv.kernel.step import COMPLETE, DEADLOCKED, RUNNING, do_what_is_due, next_event

KINDS = "enter", "fetch", "ahead", "stay", "wait"
ENTER, FETCH, AHEAD, STAY, WAIT = range(len(KINDS))
NO_TYPE = -1


class Play:
    status: int
    action: int  # the latest to be taken
    steps: int  # how many were taken
    choices: int  # how many are listed
    outside: int  # jobs that have not entered
    hides_arrivals: int  # 1 if no choice may depend on a job that is not released
    choices_at: int
    state_at: int


class Choice:
    kind: int
    job_type: int
    job: int  # NO_JOB for one that has not entered
    option: int  # the job's next step, with its machine
    source: int
    vehicle: int


PLAY, CHOICE = words_in(Play), words_in(Choice)
read_play, _choice, _state, _word = map(reader, (Play, Choice, State, Word))


@inline
def waiting_of(play: Play, job_type: int) -> Word:
    return _word(play, PLAY + job_type)


@inline
def choice_at(play: Play, action: int) -> Choice:
    return _choice(play, play.choices_at + action * CHOICE)


@inline
def state_of(play: Play) -> State:
    return _state(play, play.state_at)


@inline
def is_visible(shop: Shop, play: Play, job_type: int) -> bool:
    release = step_at(shop, first_step(shop, job_type)).release
    return not play.hides_arrivals or release <= state_of(play).now


@inline
def _add(play: Play, kind: int, job_type: int, job: int, option: int, at: int, by: int) -> None:
    choice = choice_at(play, play.choices)
    choice.kind, choice.job_type, choice.job = kind, job_type, job
    choice.option, choice.source, choice.vehicle = option, at, by
    play.choices += 1


@routine
def _add_trips(
    shop: Shop, play: Play, kind: int, job_type: int, job: int, step: int, source: int
) -> None:
    """Lists one job's trips: to each of its machines that has room, by each idle vehicle."""
    state = state_of(play)
    first, end = options_of(shop, step)
    for option in range(first, end):
        target = step_at(shop, option).station
        would_be_a_stay = shop.stays and target == source and kind != ENTER
        if has_room(shop, state, target) and not would_be_a_stay:
            for vehicle in range(shop.vehicles):
                if is_idle(shop, state, vehicle):
                    _add(play, kind, job_type, job, option, source, vehicle)


@inline
def _add_output_buffer(shop: Shop, play: Play, source: int) -> None:
    """Oldest first. Of the jobs of one type that wait for one step, the oldest stands for all."""
    state, listed_from = state_of(play), play.choices
    job = station_at(state, source).first_out
    while job != NO_JOB:
        job_type, step, is_new = type_of(state, job), job_at(state, job).step, True
        for action in range(listed_from, play.choices):
            other = choice_at(play, action)
            is_new &= other.job_type != job_type or job_at(state, other.job).step != step
        if is_new:
            _add_trips(shop, play, FETCH, job_type, job, step, source)
        job = job_at(state, job).behind


@inline
def _add_machine(shop: Shop, play: Play, source: int) -> None:
    """The job on the machine may stay, or a vehicle may be sent ahead for it."""
    state = state_of(play)
    station, work = station_at(state, source), work_at(shop, state, source)
    if station.job == NO_JOB or work.vehicle != NO_VEHICLE:
        return
    job, job_type, step = station.job, type_of(state, station.job), job_at(state, station.job).step
    if work.undecided:
        _add(play, STAY, job_type, job, option_at(shop, step, source), source, NO_VEHICLE)
    needs_trip = step_at(shop, step).trips_left > state.no_return
    # A vehicle would wait for ever behind a buffer that is full of jobs that nobody fetches.
    if needs_trip and station.waiting < buffers_at(shop, source).output_capacity:
        _add_trips(shop, play, AHEAD, job_type, job, step, source)


@inline
def _list_choices(shop: Shop, play: Play) -> None:
    state = state_of(play)
    play.choices = 0
    if state.idle and state.inside < shop.max_jobs:
        for job_type in range(shop.types):
            step = first_step(shop, job_type)
            if waiting_of(play, job_type).value and step_at(shop, step).release <= state.now:
                _add_trips(shop, play, ENTER, job_type, NO_JOB, step, step_at(shop, step).source)
    for source in range(1, shop.stations if state.idle or shop.stays else 0):
        if state.idle:
            _add_output_buffer(shop, play, source)
        _add_machine(shop, play, source)


@inline
def _may_wait(shop: Shop, play: Play) -> bool:
    """Waiting lets every undecided job go on, and else needs an event that the caller knows of."""
    state, undecided = state_of(play), False
    for source in range(1, shop.stations if shop.stays else 0):
        if work_at(shop, state, source).undecided:
            if not step_at(shop, job_at(state, station_at(state, source).job).step).options:
                return False  # it has no other machine
            undecided = True
    return undecided or _next_change(shop, play, not play.hides_arrivals) < NEVER


@routine
def _next_change(shop: Shop, play: Play, with_releases: bool) -> int:
    """The next event, release, return of a vehicle, or opening of a listed choice's machine."""
    state = state_of(play)
    soonest = next_event(shop, state)
    if shop.settled > state.now:
        soonest = min(soonest, next_return(shop, state))
        for job_type in range(shop.types if with_releases else 0):
            release = step_at(shop, first_step(shop, job_type)).release
            if release > state.now and waiting_of(play, job_type).value:
                soonest = min(soonest, release)
        for action in range(play.choices):
            if choice_at(play, action).kind != WAIT:
                opens = opens_at(shop, state, step_at(shop, choice_at(play, action).option).station)
                soonest = min(soonest, opens) if opens > state.now else soonest
    return soonest


@inline
def _complete_empty_routes(shop: Shop, play: Play) -> None:
    """With no return, a job that has no step left is complete at its release."""
    state = state_of(play)
    for job_type in range(shop.types):
        step, waiting = step_at(shop, first_step(shop, job_type)), waiting_of(play, job_type)
        if step.trips_left == 1 and step.release <= state.now:
            state.lateness += waiting.value * step.weight * max(0, step.release - step.due)
            play.outside -= waiting.value
            waiting.value = 0


@inline
def _run_to_choice(shop: Shop, play: Play, time: int) -> int:
    """Runs from that time on until there is something to choose. Returns the play's status."""
    state = state_of(play)
    while time < shop.too_late:
        state.now = time
        do_what_is_due(shop, state, True, state.log != 0)
        if next_event(shop, state) == state.now:
            continue
        if state.no_return:
            _complete_empty_routes(shop, play)
        if play.outside == 0 and state.inside == 0:
            return COMPLETE
        _list_choices(shop, play)
        if play.choices:
            if _may_wait(shop, play):
                _add(play, WAIT, NO_TYPE, NO_JOB, NO_STEP, 0, NO_VEHICLE)
            return RUNNING
        time = _next_change(shop, play, True)
    return DEADLOCKED


@inline
def _wait(shop: Shop, play: Play) -> int:
    """Returns the time to go on from: now if that has let a job go on, or else the next change."""
    state, time = state_of(play), _next_change(shop, play, True)
    for source in range(1, shop.stations if shop.stays else 0):
        if work_at(shop, state, source).undecided:
            decide_stay(shop, state, source, False)
            time = state.now
    return time if time < NEVER else state.now


@inline
def _make(shop: Shop, play: Play, choice: Choice) -> None:
    state = state_of(play)
    source, option, vehicle, logs = choice.source, choice.option, choice.vehicle, state.log != 0
    if choice.kind == ENTER:
        state.chosen_type = choice.job_type
        job = send_for_entry(shop, state, option, vehicle, True, logs)
        if not shop.chance:  # else the job has its identity already
            job_at(state, job).identity = identity(choice.job_type, 0)
        waiting_of(play, choice.job_type).value -= 1
        play.outside -= 1
    elif choice.kind == FETCH:
        send_for_job(shop, state, source, choice.job, option, vehicle, True, logs)
    else:
        if choice.kind == AHEAD:
            send_ahead(shop, state, source, option, vehicle, logs)
        if work_at(shop, state, source).undecided:
            decide_stay(shop, state, source, choice.kind == STAY)


@routine
def take(shop: Shop, play: Play, action: int) -> None:
    """Takes a listed choice and runs to the next. With none listed, it begins the play."""
    time, begins = state_of(play).now, play.choices == 0
    if not begins:
        play.action, play.steps = action, play.steps + 1
        if choice_at(play, action).kind == WAIT:
            time = _wait(shop, play)
        else:
            _make(shop, play, choice_at(play, action))
    play.status = _run_to_choice(shop, play, time)
    if play.status != RUNNING:
        play.choices = 0
        if begins:  # no job needs a trip, but a play has at least one step
            play.status = RUNNING
            _add(play, WAIT, NO_TYPE, NO_JOB, NO_STEP, 0, NO_VEHICLE)
