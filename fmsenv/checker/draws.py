"""A scenario's draws, in plain Python. Lengths are whole thousandths."""

from math import cos, exp, floor, log, pi, sin, sqrt

from fmsenv.checker.basics import NEVER, exact
from fmsenv.shop.instance import Instance


def splitmix64(state: int) -> int:
    word = (state + 0x9E3779B97F4A7C15) % 2**64
    word = (word ^ word >> 30) * 0xBF58476D1CE4E5B9 % 2**64
    word = (word ^ word >> 27) * 0x94D049BB133111EB % 2**64
    return word ^ word >> 31


class Draws:
    """One job's times. With no scenario, everything takes its stated time and nothing fails."""

    def __init__(
        self, instance: Instance, scenario: int | None, job_type: int, earlier: int
    ) -> None:
        self._job = scenario or 0, job_type, earlier
        self._variability = None if scenario is None else instance.variability
        self._breakdowns = () if scenario is None else instance.breakdowns

    def drive(self, step: int, stated: float) -> float:
        """Either drive of the trip to a step."""
        if self._variability is None:
            return exact(stated)
        radius, angle = self._polar(step)
        return _thousandths(stated * _factor(self._variability.travel, radius * sin(angle)))

    def operation(self, step: int, station: int, stated: float) -> tuple[float, float, float]:
        """The processing time, the processing before the failure or NEVER, and the repair."""
        time = exact(stated)
        if self._variability is not None:
            radius, angle = self._polar(step)
            time = _thousandths(stated * _factor(self._variability.processing, radius * cos(angle)))
        entries = [
            entry for at in (station, None) for entry in self._breakdowns if entry.station == at
        ]
        for _, mtbf, mttr in entries[:1]:
            lasts = _thousandths(-mtbf * log(self._uniform(step, 2)))
            if lasts < time:
                return time, lasts, _thousandths(-mttr * log(self._uniform(step, 3)))
        return time, NEVER, 0

    def _uniform(self, step: int, number: int) -> float:
        mixed = 0
        for value in (*self._job, step, number):
            mixed = splitmix64(mixed ^ value)
        return ((mixed >> 11) + 0.5) / 2**53

    def _polar(self, step: int) -> tuple[float, float]:
        return sqrt(-2 * log(self._uniform(step, 0))), 2 * pi * self._uniform(step, 1)


def draws_in_order(instance: Instance, scenario: int | None, job_types: list[int]) -> list[Draws]:
    """For each job of a sequence of type indices."""
    if scenario is None:
        return [Draws(instance, None, 0, 0)] * len(job_types)
    earlier, draws = [0] * len(instance.jobs), []
    for job_type in job_types:
        draws.append(Draws(instance, scenario, job_type, earlier[job_type]))
        earlier[job_type] += 1
    return draws


def _factor(cv: float, deviations: float) -> float:
    variance = log(1 + cv * cv)
    return exp(sqrt(variance) * deviations - variance / 2)


def _thousandths(length: float) -> int:
    return floor(1000 * length + 0.5)
