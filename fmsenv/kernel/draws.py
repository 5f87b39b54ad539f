"""A scenario's random numbers. Each is a hash of what it is for, so no draw depends on another."""

import math

import numpy as np

from fmsenv.compiler.jit import inline, routine
from fmsenv.kernel.layout import Shop, State, first_step, job_at, step_at
from fmsenv.shop.limits import MAX_JOBS

RADIUS, ANGLE, FAILURE, REPAIR, DRAWS = range(5)  # the uniform draws of one step of one job
_GOLDEN, _FIRST, _SECOND = (
    constant - 2**64 for constant in (0x9E3779B97F4A7C15, 0xBF58476D1CE4E5B9, 0x94D049BB133111EB)
)


@inline
def as_real(bits: int) -> float:
    return np.int64(bits).view(np.float64)


@inline
def as_bits(real: float) -> int:
    return np.float64(real).view(np.int64)  # type: ignore[return-value]


@inline
def _shifted(word: int, by: int) -> int:
    """To the right, as if it had no sign."""
    return (word >> by) & ((1 << (64 - by)) - 1)


@inline
def _splitmix64(word: int) -> int:
    word += _GOLDEN
    word = (word ^ _shifted(word, 30)) * _FIRST
    word = (word ^ _shifted(word, 27)) * _SECOND
    return word ^ _shifted(word, 31)


@inline
def identity(job_type: int, earlier: int) -> int:
    """Of the job that follows so many others of its type."""
    return job_type * MAX_JOBS + earlier


@inline
def type_of(state: State, job: int) -> int:
    """Of a job that has an identity."""
    return job_at(state, job).identity // MAX_JOBS


@routine
def draw_seed(shop: Shop, state: State, job: int, trips_left: int) -> int:
    """The hash behind the draws of one step of the job, and of the trip to that step."""
    job_type, earlier = divmod(job_at(state, job).identity, MAX_JOBS)
    step = step_at(shop, first_step(shop, job_type)).trips_left - trips_left
    seed = _splitmix64(_splitmix64(state.scenario) ^ job_type)
    return _splitmix64(_splitmix64(seed ^ earlier) ^ step)


@inline
def uniform(seed: int, number: int) -> float:
    return (_shifted(_splitmix64(seed ^ number), 11) + 0.5) / 2.0**53


@routine
def normal(seed: int, attempt: int, for_trip: bool) -> float:
    """A scenario is attempt 0. The others serve draws that must fit what has been seen."""
    radius = math.sqrt(-2 * math.log(uniform(seed, attempt * DRAWS + RADIUS)))
    angle = 2 * math.pi * uniform(seed, attempt * DRAWS + ANGLE)
    return radius * (math.sin(angle) if for_trip else math.cos(angle))


@inline
def factor(variance: float, deviations: float) -> float:
    return math.exp(math.sqrt(variance) * deviations - variance / 2)


@inline
def stretched(ticks: int, by: float) -> int:
    """With chance a tick is a thousandth. The specification rounds from the time itself."""
    return math.floor(1000 * (ticks / 1000 * by) + 0.5)


@inline
def exponential(mean: int, seed: int, number: int) -> int:
    return stretched(mean, -math.log(uniform(seed, number)))


@routine
def factor_above(variance: float, least: float, seed: int, for_trip: bool) -> float:
    """A factor, given that it is at least `least`."""
    if variance == 0:
        return 1.0
    edge = (math.log(least) + variance / 2) / math.sqrt(variance) if least > 0 else -math.inf
    attempt = 0
    while True:
        if edge < 0.5:
            deviations = normal(seed, attempt, for_trip)
            fits = deviations >= edge
        else:  # Marsaglia's method for the tail, on numbers that no other draw uses
            first = (2 * attempt + (1 if for_trip else 2)) * -DRAWS
            deviations = math.sqrt(edge * edge - 2 * math.log(uniform(seed, first)))
            fits = uniform(seed, first + 1) * deviations <= edge
        if fits:
            return factor(variance, deviations)
        attempt += 1
