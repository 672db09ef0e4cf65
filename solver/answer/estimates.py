"""What to tell the customer: a trip is driven many times, on drawn roads and from drawn starts."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from solver.base.arrays import Floats, Ints
from solver.problem import Problem
from solver.routing.model import DEPOT, NO_ROAD, Van
from solver.routing.timetable import Timing
from solver.routing.trip.departures import NO_DEPARTURE
from solver.routing.trip.driving import take_break, visit
from solver.routing.trip.rates import Tally
from solver.routing.trip.records import FREE, LOCKED
from solver.routing.trip.span import TIME_TOLERANCE

# A chance is then within about 0.01 of the truth, or for a trip that is only planned, within 0.02.
DRAWS, DRAWS_FOR_PLAN = 2000, 500
HOLDS = (0.1, 0.9)
# A later plan wins back this share of the chance that a stop of a free trip loses to the stops before it.
# Tuned on other draws of the depot days whose times vary.
WON_BACK = 0.27


@dataclass(frozen=True)
class Estimates:
    served: Floats
    """`[stop, draw]`: when service begins. With nothing in doubt there is one draw."""
    back: Floats
    on_time: list[float | None]
    """By stop, like the next two."""
    late_minutes: list[float]
    arrive_between: list[list[float]]
    return_between: list[float]
    tally: Tally


class Estimator:
    def __init__(self, problem: Problem, seed: int) -> None:
        self._problem, self._stops, self._seed = problem, problem.stops, seed

    def _free_at(self, van: Van) -> Floats:
        """By draw. A van that is overdue is as uncertain as a truck that is."""
        rng, spread = np.random.default_rng([self._seed, van.bit]), self._stops.spread
        if van.is_overdue:
            chance = (rng.permutation(DRAWS_FOR_PLAN) + 0.5) / DRAWS_FOR_PLAN
            return np.asarray(van.available_at * chance / (1 - chance))
        doubt = np.hypot(spread.trip, spread.driving / 2) * (van.available_at > 0)
        return van.available_at * (_factors(rng, doubt, 1, DRAWS_FOR_PLAN)[0] if doubt else np.ones(1))

    def planned_start(
        self, van: Van, nodes: list[int], timing: Timing, ready: float, free_at: Floats | None
    ) -> Floats:
        """By draw, for a van that is planned to be free at `ready`, and is drawn to be at `free_at` if known.

        A trip that only its van or its trucks hold up leaves when they come, but not sooner just to stand.
        """
        legs, awaited = timing.legs, self.expected[nodes].max()
        free_at = self._free_at(van) if free_at is None else free_at
        if timing.start > max(ready, awaited) + TIME_TOLERANCE:
            soonest = timing.start
        else:
            soonest = min(timing.start, max((legs["opens"] - legs["busy"]).max(), 0))
        if not self._problem.forecasts.in_doubt[nodes].any():
            start = np.maximum(free_at, max(soonest, awaited))
        else:
            releases, columns = self._releases
            start = np.maximum(
                np.maximum(free_at, soonest), releases[:, np.unique(columns[nodes])].max(axis=1)
            )
        departure = self._stops.departures.first_from(start)
        # A trip that has not left when the day is over never does, and that needs no later time to show it.
        return np.minimum(
            np.where(departure < NO_DEPARTURE, departure, np.inf), max(van.deadline, timing.start)
        )

    def estimate(
        self, van: Van, timing: Timing, start: Floats, nodes: list[int], leaves_now: bool
    ) -> Estimates:
        legs, spread = timing.legs, self._stops.spread
        if any(spread) or (start != timing.start).any():
            rng, draws = np.random.default_rng([self._seed, *nodes]), DRAWS if leaves_now else DRAWS_FOR_PLAN
            arrival, served, standing = self._drawn(van, timing, start, draws, rng)
        else:
            arrival, served = legs["arrival"][:, None], (legs["leave"] - legs["service"])[:-1, None]
            standing = timing.standing
        due, at_stake = (legs["due"] - legs["service"])[:-1], legs["at_stake"][:-1]
        late, overtime = served - due[:, None], arrival[-1] - van.due
        is_late = late > TIME_TOLERANCE
        chance, minutes = is_late.mean(axis=1), (late * is_late).mean(axis=1) + 0.0
        lost = is_late * np.maximum(at_stake, 0)[:, None]
        if timing.lock == LOCKED:
            last_start = (
                np.minimum(legs["closes"], van.deadline + TIME_TOLERANCE - legs["driving"][-1]) - legs["busy"]
            )
            lost = np.maximum(lost, (start > last_start[:-1, None]) * legs["value"][:-1, None])
        tally = timing.tally._replace(
            standing=standing,
            duty=timing.tally.duty + standing - timing.tally.standing,
            overtime=float((overtime * (overtime > TIME_TOLERANCE)).mean()) + 0.0,
            late=float(chance @ (at_stake < 0)),
            late_minutes=float(minutes @ (at_stake < 0)),
            lost=float(lost.mean(axis=1).sum()),
        )
        if timing.lock == FREE and not leaves_now and served.shape[1] > 1:
            sets_off, driving = (
                start + self._stops.loading,
                van.pace * self._stops.drive[DEPOT, nodes[1:], None],
            )
            _, if_first = visit(
                sets_off, driving, legs["parking"][1:-1, None], (legs["opens"] - legs["service"])[1:-1, None]
            )
            chance[1:] -= WON_BACK * np.maximum(
                chance[1:] - (if_first > due[1:, None] + TIME_TOLERANCE).mean(axis=1), 0
            )
        on_time = [
            1 - each if end < NO_ROAD / 2 else None for each, end in zip(chance.tolist(), due, strict=True)
        ]
        between = np.quantile(arrival, HOLDS, axis=1).T if arrival.shape[1] > 1 else arrival[:, [0, 0]]
        back = arrival[-1, :: max(arrival.shape[1] // DRAWS_FOR_PLAN, 1)]
        return Estimates(
            served, back, on_time, minutes.tolist(), between[:-1].tolist(), between[-1].tolist(), tally
        )

    def _drawn(
        self, van: Van, timing: Timing, start: Floats, draws: int, rng: np.random.Generator
    ) -> tuple[Floats, Floats, float]:
        """The arrivals as `[leg, draw]`, the starts of service as `[stop, draw]`, and the mean standing."""
        legs, spread = timing.legs, self._stops.spread
        trip = _factors(rng, spread.trip, 1, draws)
        arrival = legs["driving"][:, None] * trip * _factors(rng, spread.driving, len(legs), draws)
        at_door = trip * _factors(rng, spread.service, len(legs), draws)
        served, service = legs["parking"][:, None] * at_door, legs["service"][:, None] * at_door
        time, standing = start + (timing.depart - timing.start), np.zeros(draws)
        for number, opens in enumerate((legs["opens"] - legs["service"]).tolist()):
            if van.break_ and number == timing.break_leg:
                rested = take_break(time, van.break_, arrival[number])
                time, standing = rested, standing + rested - van.break_.duration - time
            arrival[number], begins = visit(time, arrival[number], served[number], opens)
            standing += begins - arrival[number] - served[number]
            served[number], time = begins, begins + service[number]
        return arrival, served[:-1], float(standing.mean())

    @cached_property
    def expected(self) -> Floats:
        return self._problem.forecasts.expected()

    @cached_property
    def _releases(self) -> tuple[Floats, Ints]:
        """`[draw, forecast]`, and each node's column. Most parcels share their truck's forecast."""
        forecasts = self._problem.forecasts
        rows = np.column_stack([forecasts.truck, forecasts.kind, forecasts.parameters])
        _, firsts, columns = np.unique(rows, axis=0, return_index=True, return_inverse=True)
        return forecasts.subset(firsts).sample(DRAWS_FOR_PLAN, self._seed), columns.ravel()


def _factors(rng: np.random.Generator, spread: float, rows: int, draws: int) -> Floats:
    """Lognormal, with a mean of 1. Each draw has its mirror image, which halves the noise in a mean."""
    if not spread:
        return np.ones((rows, draws))
    scores, variance = rng.standard_normal((rows, draws // 2)), np.log1p(spread**2)
    return np.asarray(np.exp(np.sqrt(variance) * np.hstack([scores, -scores]) - variance / 2))
