"""What was cancelled or never came is kept apart from what a policy left."""

import random

import pytest
from pydantic import ValidationError

import solver
from simulator import Day, review
from simulator.days.past import orders_of
from tests.simulator.playing import play, random_day, small_day
from tests.solver.states import parcel

COSTS = {"missed_parcel": 50, "driving_hour": 60}
HERE = parcel("here", 15, arrival=0)


def awaited(name="awaited", **fields):
    forecasts = [{"at": 0, "release": {"type": "eta", "at": 25}}]
    return parcel(name, 16, arrival=None, shipment="east", forecasts=forecasts) | fields


@pytest.mark.parametrize("policy", ["lookahead", "oprd-pe", "oprd-sto"])
def test_a_van_stops_waiting_when_its_truck_is_cancelled(policy):
    day = small_day(HERE, awaited(cancelled_at=13), deadline=180, costs=COSTS)
    (run,) = play(day, policy).runs
    assert [trip.depart_at for trip in run.trips] == [13]
    assert (run.cost, run.unserved_because) == (30, {"awaited": "cancelled"})


@pytest.mark.parametrize(("cancelled_at", "cost", "served"), [(0, 0, 0), (1, 30, 1)])
def test_a_cancellation_is_too_late_once_loading_has_started(cancelled_at, cost, served):
    day = small_day(HERE | {"cancelled_at": cancelled_at}, costs=COSTS, loading_time=5)
    (run,) = play(day, "myopic-heuristic").runs
    assert (run.cost, run.served) == (cost, served)


def test_each_cause_is_named_and_the_review_keeps_them_apart():
    parcels = [
        HERE,
        parcel("refused", 14, arrival=0, failed=True),
        parcel("far", 90, arrival=0),
        parcel("tomorrow", 3, arrival=900),
        awaited("lost"),
        awaited("called off", cancelled_at=5),
    ]
    result = play(small_day(*parcels, costs=COSTS), "myopic-heuristic")
    assert result.runs[0].unserved_because == {
        "refused": "failed",
        "far": "too_far",
        "tomorrow": "never_came",
        "lost": "never_came",
        "called off": "cancelled",
    }
    assert result.runs[0].cost == 30 + 4 * 50
    summed = review([result])
    assert "Of those not delivered, 1 was cancelled and 2 never came to the depot." in summed.headline
    assert "left 1 parcel at the depot: 1 too far" in summed.checks[0].answer
    assert "1 failed at the door" in summed.checks[0].answer


def test_a_parcel_that_no_decision_saw_still_has_a_cause():
    day = small_day(parcel("out", 50, arrival=0), parcel("after", 1, arrival=10))
    assert play(day, "myopic-heuristic").runs[0].unserved_because == {"after": "no_vehicle"}


def test_a_cancelled_promise_is_not_counted_as_broken():
    later = awaited(arrival=25)
    day = small_day(HERE | {"cancelled_at": 5}, later, deadline=180, costs=COSTS, slot_minutes=60)
    (run,) = play(day, "lookahead", trace=True).runs
    assert any(stop.id == "here" and stop.slot for stop in run.decisions[0].answer.plan[0].stops)
    assert run.promises == run.promises_kept


@pytest.mark.parametrize("seed", range(12))
def test_no_policy_sees_a_cancellation_before_it_happens_or_a_parcel_after_it(seed):
    def requests_on(day):
        seen = []
        result = play(day, policy, decide=lambda each: seen.append(each) or solver.decide(each), bound=True)
        return seen, result

    rng, policy = random.Random(seed), ("oprd-pe", "vfa-2s")[seed % 2]
    day = random_day(seed, known=3, inbound=3, vans=2) | {"costs": COSTS}
    before, _ = requests_on(day)
    cancelled = {}
    for each in rng.sample(day["parcels"], 3):
        cancelled[each["id"]] = each["cancelled_at"] = rng.uniform(0, 40)
    after, result = requests_on(day)
    first = min(cancelled.values())
    assert [each for each in before if each.now < first] == [each for each in after if each.now < first]
    for request in after:
        assert all(cancelled.get(each.id, 1e9) > request.now for each in (*request.known, *request.inbound))
    (run,) = result.runs
    assert list(run.unserved_because) == run.unserved
    assert {id for id in run.unserved if run.unserved_because[id] == "cancelled"} == {*cancelled} & {
        *run.unserved
    }
    missed = sum(
        each.get("value", 1) for each in day["parcels"] if each["id"] in {*run.unserved} - {*cancelled}
    )
    assert run.cost == pytest.approx(50 * missed + run.driving_time)
    assert run.served <= result.hindsight.upper_bound
    for trip in result.hindsight.trips + result.hindsight.cheapest.trips:
        assert all(trip.depart_at - day["loading_time"] < cancelled.get(stop.id, 1e9) for stop in trip.stops)


def test_a_cancelled_order_teaches_later_days_nothing():
    day = small_day(parcel("kept", 1, arrival=10), parcel("gone", 2, arrival=20, cancelled_at=30))
    assert [each.arrival for each in orders_of(Day.model_validate(day)).parcels] == [10]


def test_a_cancellation_takes_the_form_of_the_days_other_times():
    with pytest.raises(ValidationError, match=r"parcels\[0\].cancelled_at is a timestamp"):
        Day.model_validate(small_day(HERE | {"cancelled_at": "2026-03-02T08:00:00Z"}))
