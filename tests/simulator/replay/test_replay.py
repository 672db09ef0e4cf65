"""The replay loop keeps the future hidden, loses no parcel, and trusts no route."""

from datetime import datetime, timedelta
from typing import get_args

import numpy as np
import pytest
from pydantic import ValidationError
from scipy import stats

import simulator
import solver
from simulator.replay import ReplayPolicy
from solver.policies import POLICIES
from solver.schema import RouteBreak
from tests.simulator.playing import play, random_day, small_day
from tests.solver.states import normal, parcel


def requests_during(day, policy):
    seen = []

    def decide(request):
        decision = solver.decide(request)
        seen.append((request.now, request.model_dump(), decision.routes))
        return decision

    play(day, policy, decide=decide)
    return seen


@pytest.mark.parametrize("policy", POLICIES)
def test_arrivals_still_to_come_change_no_earlier_decision(policy):
    day = simulator.generate(simulator.Recipe(customers=20, seed=3)).model_dump()
    moment = day["deadline"] / 2
    before = requests_during(day, policy)
    for each in day["parcels"]:
        if each["arrival"] > moment:
            each["arrival"] = None if each["id"] < "p15" else moment + 1
            each["forecasts"] = [forecast for forecast in each["forecasts"] if forecast["at"] <= moment]
    after = requests_during(day, policy)
    assert (
        [step for step in before if step[0] <= moment] == [step for step in after if step[0] <= moment] != []
    )
    assert before != after


@pytest.mark.parametrize("policy", get_args(ReplayPolicy))
def test_every_parcel_is_delivered_or_listed_with_all_constraints_mixed(policy, seeds):
    for seed in seeds(15):
        day = random_day(seed, known=4, inbound=6, vans=1 + seed % 3)
        (run,) = play(day, policy).runs
        delivered = [stop.id for trip in run.trips for stop in trip.stops]
        assert sorted(delivered + run.unserved) == sorted(each["id"] for each in day["parcels"])
        assert run.served == len(delivered)


@pytest.mark.parametrize("policy", POLICIES)
def test_a_trip_that_takes_no_time_still_advances_the_day(policy):
    day = small_day(
        parcel("here", 0, arrival=0), parcel("later", 10, arrival=30), parcel("lost", 5, arrival=None)
    )
    (run,) = play(day, policy).runs
    assert (run.unserved, run.travel_time, run.waiting_time) == (["lost"], 20, 80)


def test_a_decision_sees_the_latest_forecast_and_no_parcel_without_one():
    forecasts = [{"at": at, "release": normal(50 + at, 5)} for at in (0, 8, 20)]
    day = small_day(
        parcel("a", 5, arrival=10),
        parcel("b", 5, arrival=70, forecasts=forecasts),
        parcel("c", 5, arrival=60),
    )
    (seen,) = requests_during(day, "myopic-exact")[0][1]["inbound"]
    assert (seen["id"], seen["release"]["mean"]) == ("b", 58)


def test_a_route_with_a_parcel_that_has_not_come_is_refused():
    def cheat(request):
        decision = solver.decide(request)
        decision.routes[0].stops[0].id = "b"
        return decision

    with pytest.raises(simulator.ReplayError, match="'b' is not at the depot"):
        play(small_day(parcel("a", 5, arrival=0), parcel("b", 5, arrival=9)), "myopic-exact", decide=cheat)


@pytest.mark.parametrize(
    ("van", "break_after", "fault"),
    [
        ({"pace": 2.6}, "none", "back too late"),
        ({"max_trip": 39}, "none", "out for too long"),
        ({"capacity": 1}, "none", "overloaded"),
        ({"break": {"earliest": 0, "latest": 5, "duration": 9}}, None, "before the first stop"),
        (
            {"break": {"earliest": 0, "latest": 5, "duration": 9, "on_road": True}},
            "return",
            "misses its break",
        ),
    ],
)
def test_a_route_that_breaks_its_vans_own_limit_is_refused(van, break_after, fault):
    def as_if_any_van(request):
        decision = solver.decide(request.model_copy(update={"vehicles": None}))
        if break_after != "none":
            decision.routes[0].break_ = RouteBreak(after=break_after, start_at=0, end_at=9)
        return decision

    parcels = [parcel("return", 10, arrival=0, pickup=True), parcel("a", 20, arrival=0)]
    with pytest.raises(simulator.ReplayError, match=fault):
        play(small_day(*parcels, vehicles=[{"id": "1"} | van]), "myopic-heuristic", decide=as_if_any_van)


def test_a_slow_van_meets_the_same_luck_at_its_own_pace():
    def driving(pace):
        day = small_day(parcel("a", 10, arrival=0), variation={}, vehicles=[{"id": "v", "pace": pace}])
        return play(day, "myopic-heuristic").runs[0].driving_time

    assert driving(2) == pytest.approx(2 * driving(1)) != 40


def test_a_plan_made_once_waits_at_the_depot_where_its_van_could_not_stand_so_long():
    day = small_day(
        parcel("a", 10, arrival=0, window={"earliest": 60}), vehicles=[{"id": "v", "max_trip": 25}]
    )
    assert [trip.depart_at for trip in play(day, "oprd-sto").runs[0].trips] == [45]


def test_timestamps_across_midnight_give_the_same_day_as_numbers():
    def day(time):
        parcels = [
            parcel(f"p{n}", 7 * n - 20, n, arrival=time(15 * n), window={"latest": time(120)})
            for n in range(7)
        ]
        return small_day(*parcels, start=time(0), deadline=time(150))

    start = datetime.fromisoformat("2026-03-28T23:00:00+01:00")
    stamped, plain = (
        play(day(time), "lookahead").runs[0] for time in (lambda m: start + timedelta(minutes=m), float)
    )
    assert (stamped.unserved, stamped.travel_time) == (plain.unserved, pytest.approx(plain.travel_time))


def test_a_malformed_day_names_the_parcel_and_the_field():
    forecasts = [{"at": at, "release": normal(50, 5)} for at in (9, 3)]
    day = small_day(parcel("p7", 5, arrival=50, forecasts=forecasts))
    with pytest.raises(ValidationError) as raised:
        simulator.Day.model_validate(day)
    assert "parcels[0].forecasts[1].at of parcel 'p7'" in solver.explain(raised.value, day)[0].message


def test_generated_forecasts_are_honest_and_narrow():
    day = simulator.generate(simulator.Recipe(customers=600, beta=0.3, delta=1))
    trucks = [each for each in day.parcels if len(each.forecasts) > 3]
    errors = [
        (each.arrival - each.forecasts[0].release.mean) / each.forecasts[0].release.sd for each in trucks
    ]
    assert stats.kstest(errors, "norm").statistic < 0.08
    assert all(each.forecasts[-1].release.sd < each.forecasts[0].release.sd for each in trucks)
    assert day.deadline == np.max([each.arrival for each in day.parcels])
