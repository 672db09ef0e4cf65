"""Replays with times that vary, prices on lateness, overtime and departures."""

import csv
import io
import math

import numpy as np
import pytest
from pydantic import ValidationError
from scipy import stats

import simulator
import solver
from simulator.report import trips_csv
from solver.policies import POLICIES
from tests.simulator.playing import play, random_day
from tests.solver.states import parcel

PRICES = {"missed_parcel": 100, "late_parcel": 7, "late_hour": 60, "overtime_hour": 120}
EXACT = {"driving": 0, "service": 0, "trip": 0}


def day(*parcels, **fields):
    here = [{"arrival": 0} | each for each in parcels]
    return {"start": 0, "deadline": 1000, "depot": {"x": 0, "y": 0}, "parcels": here} | fields


def sending(*trips, seen=None, promise=None, break_after=None):
    """A dispatcher that sends each list of parcels once they are here, with the first van at the depot."""

    def decide(request):
        if seen is not None:
            seen.append(request)
        here = {each.id for each in request.known}
        vans = [van.id for van in request.vehicles if not van.away and van.available_at <= request.now]
        times = dict.fromkeys(("depart_at", "return_at", "arrive_at", "leave_at", "start_at", "end_at"), 0)
        times |= promise or {}
        routes = [
            times
            | {"vehicle": van, "stops": [times | {"id": id} for id in trip]}
            | {"break": break_after and times | {"after": break_after}}
            for van, trip in zip(vans, (each for each in trips if here >= set(each)), strict=False)
        ]
        report = {"policy": "oprd-pe", "status": "feasible", "objective": 0, "seed": 0, "elapsed_ms": 0}
        return solver.Decision.model_validate(
            {"action": "dispatch" if routes else "wait", "routes": routes, "next_decision_at": None}
            | {"held": [], "expected_deliveries": 0, "alternatives": [], "warnings": [], "solver": report}
        )

    return decide


def run(day, *trips, seed=0, **script):
    return play(day, "oprd-pe", decide=sending(*trips, **script), options={"seed": seed}).runs[0]


def lognormal(spread):
    variance = math.log1p(spread**2)
    return stats.lognorm(math.sqrt(variance), scale=math.exp(-variance / 2))


@pytest.mark.slow
@pytest.mark.parametrize("name", EXACT)
def test_each_factor_is_lognormal_with_a_mean_of_one_and_acts_where_it_should(name):
    parcels = [parcel(f"p{n}", 10, parking=1, service=3) for n in range(400)]
    varied = day(*parcels, deadline=1e6, variation=EXACT | {name: 0.5})
    trips = run(varied, *([each["id"]] for each in parcels)).trips
    out, door, home = np.array(
        [
            [
                (stop.arrive_at - trip.depart_at) / 10,
                (stop.leave_at - stop.arrive_at) / 4,
                (trip.return_at - stop.leave_at) / 10,
            ]
            for trip in trips
            for stop in trip.stops
        ]
    ).T
    assert stats.kstest(door if name == "service" else out, lognormal(0.5).cdf).pvalue > 0.01
    if name == "driving":
        assert (door, abs(np.corrcoef(out, home)[0, 1]) < 0.15) == (pytest.approx(1), True)
    else:
        assert out == pytest.approx(home) == (door if name == "trip" else np.ones(400))


def test_the_same_trip_meets_the_same_luck_at_any_hour_and_a_seed_repeats():
    varied = day(*(parcel(name, 10, n, service=4) for n, name in enumerate("abc")), variation={})

    def minutes(*trips, seed=0):
        (trip,) = (each for each in run(varied, *trips, seed=seed).trips if len(each.stops) == 2)
        return trip.return_at - trip.depart_at

    assert minutes("ab", "c") == pytest.approx(minutes("c", "ab")) != minutes("ab", "c", seed=1)
    assert run(varied, "ab", "c") == run(varied, "ab", "c")


def test_a_van_that_is_out_shows_its_planned_return_whatever_its_luck():
    waves = [parcel(f"w{n}", 0, arrival=n) for n in range(1, 200, 2)]
    varied = day(parcel("a", 40), *waves, variation={}, vehicles=[{"id": "1"}, {"id": "2"}])
    was_overdue = False
    for seed in range(6):
        seen = []
        (trip,) = run(varied, "a", seed=seed, seen=seen).trips
        assert trip.planned_return_at == 80 != trip.return_at
        for request in seen[1:]:
            out, idle = request.vehicles
            is_out = request.now < trip.return_at
            assert (out.away, out.available_at, idle.away) == (
                is_out,
                80 if is_out else trip.return_at,
                False,
            )
            was_overdue |= is_out and request.now > 80
    assert was_overdue


def test_a_stop_that_the_road_makes_late_is_delivered_unless_its_window_is_strict():
    outcomes = set()
    for seed in range(8):
        for strict in (False, True):
            stop = parcel("a", 50, window={"latest": 50, "strict": strict})
            played = run(day(stop, variation={}, costs=PRICES), "a", seed=seed)
            late = max(played.trips[0].stops[0].arrive_at - 50, 0)
            expected = (0, 1, 0, 100) if late and strict else (1, 0, int(late > 0), 7 * (late > 0) + late)
            assert (played.served, len(played.unserved), played.late, played.cost) == pytest.approx(expected)
            outcomes.add((strict, late > 0))
    assert len(outcomes) == 4


def test_lateness_and_overtime_are_counted_priced_and_exported():
    parcels = [parcel("a", 30, parking=2, window={"latest": 20}), parcel("b", 1), parcel("c", 1)]
    priced = day(*parcels, deadline=60, max_overtime=5, costs=PRICES)
    result = play(priced, "oprd-pe", decide=sending("a", "b"))
    (played,) = result.runs
    assert (played.late, played.late_minutes, played.overtime, played.cost) == (1, 12, 4, 100 + 7 + 12 + 8)
    rows = csv.DictReader(io.StringIO(trips_csv(result)))
    assert [(row["late_by"], row["overtime"]) for row in rows] == [("12", "2"), ("0", "4"), ("", "")]
    assert (
        "late at 1 stop. Its minutes of overtime come to 4." in simulator.review([result]).findings[1].answer
    )


@pytest.mark.parametrize(
    ("window", "fields", "fault"),
    [
        ({"latest": 29}, {}, "misses its window"),
        ({"latest": 29, "strict": True}, {"costs": PRICES}, "misses its window"),
        ({}, {"deadline": 50, "max_overtime": 9.9}, "back too late"),
        ({}, {"vehicles": [{"id": 1, "deadline": 50}], "max_overtime": 9.9}, "back too late"),
        ({}, {"vehicles": [{"id": 1, "break": {"earliest": 9, "latest": 59, "duration": 5}}]}, "its break"),
    ],
)
def test_hard_limits_hold_at_the_planned_times_however_lucky_the_road(window, fields, fault):
    for seed in range(4):
        with pytest.raises(simulator.ReplayError, match=fault):
            run(day(parcel("a", 30, window=window), variation={}, **fields), "a", seed=seed)


def test_a_break_that_the_road_delays_is_taken_all_the_same():
    vans = [{"id": 1, "break": {"earliest": 0, "latest": 30, "duration": 15}}]
    varied = day(parcel("a", 30), variation={}, vehicles=vans)
    breaks = [run(varied, "a", seed=seed, break_after="a").trips[0].break_ for seed in range(8)]
    assert [each.end_at - each.start_at for each in breaks] == pytest.approx([15] * 8)
    assert max(each.start_at for each in breaks) > 30


def test_a_trip_keeps_what_was_promised():
    promise = {"on_time": 0.9, "late_minutes": 2, "arrive_between": [8, 12]}
    of_trip = {"overtime_minutes": 1, "return_between": [17, 24]}
    (trip,) = run(day(parcel("a", 10), variation={}), "a", promise=promise | of_trip).trips
    assert trip.stops[0].model_dump().items() >= promise.items()
    assert trip.model_dump().items() >= of_trip.items()


@pytest.mark.parametrize(("margin", "leaves"), [(None, [10, 60]), (2, [10, 31])])
def test_loading_starts_only_at_a_departure_or_within_the_margin(margin, leaves):
    timed = day(
        parcel("a", 5), parcel("b", 5, arrival=31), parcel("c", 5, arrival=70), departures=[60, 10, 30]
    )
    (played,) = play(timed, "oprd-pe", decide=sending(*"abc"), options={"margin": margin}).runs
    assert ([trip.depart_at for trip in played.trips], played.unserved) == (leaves, ["c"])


def test_a_day_refuses_away():
    with pytest.raises(ValidationError, match=r"vehicles\[0\].away is for requests only"):
        simulator.Day.model_validate(day(vehicles=[{"id": 1, "away": True}]))


def test_what_really_happened_is_late_as_recorded():
    def went(name, x, latest, delivered):
        window = {"latest": latest, "strict": True}
        return parcel(name, x, service=2, window=window, van="A", departed=0, delivered=delivered)

    recorded = day(went("a", 10, 5, 6), went("b", 20, 40, 52), deadline=60, variation={}, costs=PRICES)
    actual = play(recorded, "oprd-pe", decide=sending()).actual
    assert (actual.served, actual.late, actual.late_minutes, actual.overtime) == (2, 1, 10, 12)


def test_with_no_times_of_delivery_the_real_trips_meet_the_policies_luck():
    result = play(day(parcel("a", 10, van="A", departed=0), variation={}), "oprd-pe", decide=sending("a"))
    assert result.actual.travel_time == result.runs[0].travel_time != 20


@pytest.mark.parametrize("seed", range(12))
def test_with_every_new_rule_no_parcel_is_lost_and_no_run_beats_hindsight(seed):
    mixed = random_day(seed, known=3, inbound=4, vans=1 + seed % 2)
    mixed |= {"costs": PRICES, "max_overtime": 10} | ({"variation": {}} if seed % 3 else {})
    if seed % 4 == 0:
        mixed["departures"] = [mixed["start"] + minutes for minutes in range(3, 200, 25)]
    result = play(mixed, *[name for name in POLICIES if name != "vfa-cf"], "oprd-sto", bound=True)
    for played in result.runs:
        delivered = [stop.id for trip in played.trips for stop in trip.stops if not stop.missed]
        assert sorted(delivered + played.unserved) == sorted(each["id"] for each in mixed["parcels"])
        assert played.served <= result.hindsight.served <= result.hindsight.upper_bound
        assert played.cost >= result.hindsight.cheapest.cost


def test_the_bound_allows_for_a_van_that_the_roads_bring_home_early():
    """On the times as given, the second trip would end at 120."""
    tight = day(parcel("a", 30), parcel("b", -30), deadline=115)
    assert play(tight, "myopic-exact", bound=True).hindsight.upper_bound == 1
    results = [
        play(tight | {"variation": {}}, "myopic-exact", bound=True, options={"seed": seed})
        for seed in range(8)
    ]
    assert {each.runs[0].served for each in results} == {1, 2}
    assert {each.hindsight.upper_bound for each in results} == {2}


def test_hindsight_keeps_the_departures_and_proves_what_they_allow():
    parcels = [parcel(name, 5) for name in "abc"]
    timed = day(*parcels, vehicles=[{"id": 1, "capacity": 1}], departures=[5, 12, 40])
    best = play(timed, "oprd-pe", decide=sending(), bound=True).hindsight
    assert (best.served, best.upper_bound) == (2, 2)
    assert {trip.depart_at for trip in best.trips} <= {5, 12, 40}


@pytest.mark.slow
def test_what_is_promised_to_customers_comes_true_in_replays():
    depot = {"customers": 40, "trucks": 2, "vehicles": 4, "windows": 1, "capacity": 5, "service": 5}
    costs = {"missed_parcel": 60, "driving_hour": 20, "late_parcel": 3}
    recipes = (simulator.Recipe(**depot, costs=costs, variation={}, seed=seed, c=0.7) for seed in range(20))
    runs = [
        play(simulator.generate(recipe), "oprd-pe", options={"effort": 0.02}).runs[0] for recipe in recipes
    ]
    stops = [stop for run in runs for trip in run.trips for stop in trip.stops]
    inside = [stop.arrive_between[0] <= stop.arrive_at <= stop.arrive_between[1] for stop in stops]
    assert len(stops) > 600
    assert 0.75 <= np.mean(inside) <= 0.85
    assert np.mean([not stop.late_by for stop in stops]) == pytest.approx(
        np.mean([stop.on_time for stop in stops]), abs=0.02
    )
