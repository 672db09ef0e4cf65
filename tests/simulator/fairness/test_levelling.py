"""What is taken from the depot's real trips, on sheets small enough to work out. x and y are minutes."""

import numpy as np
import pytest

import simulator
import solver
from simulator.report import format_time, report_html
from solver import RoadTable

HEADER = "date,id,x,y,arrival,van,departed,delivered,status,earliest,latest\n"
DEPOT = ",depot,0,0,,,,,,08:00,17:00\n"


def trips(van, first, count, *, stops=3, turnaround=20, pace=1.0, door=0.0, days=3):
    """Each goes out along a line, and the next leaves `turnaround` minutes after it is back."""
    rows = ""
    for day in range(days):
        left = first
        for trip in range(count):
            time, at = left, 0
            for stop in range(stops):
                x = at + 2 + (3 * stop + trip + day) % 7
                time, at = time + pace * (x - at) + door, x
                times = f"{format_time(left, True)},{format_time(time, True)}"
                rows += f"2026-03-0{day + 2},{van}{trip}-{stop},{x},0,07:00,{van},{times},delivered\n"
            left = round(time + pace * at + turnaround)
    return rows


def levelled(text, **settings):
    sheet = simulator.read_sheet(text.encode(), simulator.SheetSettings(xy="minutes", **settings))
    return simulator.level(sheet.days)


def replayed(days, policy="myopic-exact", **fields):
    request = simulator.SimulationRequest(day=days[0].day, policies=[policy], **fields)
    return [simulator.simulate_sheet_day(days, number, request) for number in range(len(days))]


def assumed(day):
    return {each.name: each for each in day.assumptions}


@pytest.mark.slow
def test_the_load_the_turnaround_the_pace_and_the_doors_are_measured():
    days = levelled(HEADER + DEPOT + trips("A", 480, 4, pace=2, door=5))
    day = days[0].day
    assert (day.fleet[0].capacity, day.loading_time, day.variation) == (3, pytest.approx(20, abs=3), None)
    assert (1 / day.travel.speed, day.parcels[0].service) == pytest.approx((2, 5), rel=0.15)
    names = ("Most on one trip", "Turnaround at the depot", "Driving", "Time at a door")
    assert {assumed(days[0])[name].origin for name in names} == {"measured"}
    for result in replayed(days):
        assert max(len(trip.stops) for trip in result.runs[0].trips) == 3
        assert result.runs[0].trips[0].depart_at == 480
        assert any("at most 3 parcels a trip" in note for note in result.notes)


def test_a_setting_overrides_what_is_measured_and_the_records_then_doubt_it():
    given = {
        "capacity": "9",
        "loading_time": 2,
        "service": 1,
        "shift": "08:00-17:00",
        "variation": "trip=0.2",
    }
    (first, *_) = levelled(HEADER + DEPOT + trips("A", 480, 4, door=5) + trips("B", 780, 1, door=5), **given)
    day = first.day
    assert (day.loading_time, day.parcels[0].service, day.variation.trip, day.start) == (2, 1, 0.2, 480)
    assert {(van.capacity, van.available_at, van.deadline) for van in day.fleet} == {(9, None, None)}
    names = ("Most on one trip", "Turnaround at the depot", "Time at a door", "The vans' hours")
    assert all(assumed(first)[name].origin == "given" and assumed(first)[name].doubt for name in names)


def test_a_given_speed_stands():
    rows = "".join(
        f"2026-03-02,p{n},{52 + (n * n + n) / 1000},5,07:00,A,08:00,{format_time(480 + n * n + n, True)}\n"
        for n in range(1, 14)
    )
    text = (HEADER.replace("x,y", "lat,lon") + DEPOT.replace("0,0", "52,5") + rows).encode()
    measured, given = (
        simulator.level(simulator.read_sheet(text, simulator.SheetSettings(**settings)).days)[0].day.travel
        for settings in ({}, {"speed_kmh": 31})
    )
    assert (measured.speed_kmh, given.speed_kmh) == (pytest.approx(0.1112 * 1.3 * 60, rel=0.05), 31)


def test_on_a_maps_roads_the_pace_goes_to_the_vans_and_a_place_with_no_road_is_left_out():
    rows = (
        f",p{n},52.0{n:02}1,5.001,07:00,A,08:00,{format_time(480 + n * n + n, True)}\n" for n in range(1, 15)
    )
    text = HEADER.replace("x,y", "lat,lon") + DEPOT.replace("0,0", "52,5") + "".join(rows)
    days = simulator.read_sheet(text.encode(), simulator.SheetSettings(travel="osrm")).days
    along = np.array([(n * n + n) / 2 for n in range(15)])
    points = [(place.lat, place.lon) for place in days[0].day.locations]
    table = RoadTable(points, abs(along - along[:, None]), np.array([0] * 14 + [9000]))
    request = simulator.SimulationRequest(day=days[0].day, policies=["myopic-heuristic"], trace=True)
    result = simulator.simulate_sheet_day(days, 0, request, roads=table)
    assert result.day.fleet[0].pace == pytest.approx(2, rel=0.1)
    assert result.actual.driving_time == pytest.approx(result.runs[0].driving_time)
    assert [(each.id, "no road" in each.why) for each in result.left_out] == [("p14", True)]


@pytest.mark.slow
def test_a_part_time_van_keeps_its_hours_and_a_small_one_its_load():
    text = HEADER + DEPOT + trips("A", 480, 5, stops=7) + trips("B", 805, 2, stops=2)
    days = levelled(text)
    large, small = days[0].day.fleet
    assert (large.capacity, large.available_at, small.capacity, small.available_at) == (7, None, 2, 780)
    assert all(
        800 <= trip.depart_at < trip.return_at <= small.deadline <= 930
        for result in replayed(days)
        for trip in result.runs[0].trips
        if trip.vehicle == "B"
    )
    own = levelled(text, van=["b:capacity=5,hours=09:00-17:00"])[0].day.fleet[1]
    assert (own.capacity, own.available_at, own.deadline) == (5, 540, 1020)


@pytest.mark.parametrize("first", [490, 1390])
def test_with_no_shift_the_day_spans_the_real_trips_even_past_midnight(first):
    rows = trips("A", first, 3).replace(" (+1 day)", "").replace("07:00", format_time(first - 60, True))
    for result in replayed(levelled(HEADER + rows, depot="0,0"), trace=True):
        day, real = result.day, result.actual.trips
        assert first - 60 < day.start <= first - day.loading_time
        assert 0 <= day.deadline - real[-1].return_at < 60
        assert (real[0].depart_at, result.runs[0].served) == (first, 9)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("700,0,07:00,A,08:00,08:04,delivered", "geocoded wrongly"),
        ("0,40,07:00,A,08:00,08:04,delivered", "geocoded wrongly"),
        ("700,0,07:00,,,,", "geocoded wrongly"),
        ("3,0,soon,A,08:00,08:03,delivered", "column 'arrival'"),
        ("3,0,,A,08:00,08:03,delivered", "no time of arrival"),
        ("3,0,11:00,A,08:00,08:03,delivered", "before it arrived"),
        ("3,0,07:00,A,08:00,07:10,delivered", "before it left"),
        ("3,0,07:00,,,08:03,", "no van or no departure"),
        ("3,0,07:00,,,,failed", "no van or no departure"),
        ("3,0,07:00,,,,delivered", "status says delivered"),
    ],
)
def test_a_suspect_row_is_named_and_changes_nothing_on_either_side(row, cause):
    clean = HEADER + DEPOT + trips("A", 480, 3)
    results, usual = replayed(levelled(f"{clean}2026-03-02,odd,{row}\n")), replayed(levelled(clean))
    assert [(each.parcels, each.actual, each.runs) for each in results] == [
        (each.parcels, each.actual, each.runs) for each in usual
    ]
    review = simulator.review(results)
    ((id, why),) = [(each.id, each.why) for each in review.left_out]
    assert (id, cause in why, "1 suspect row" in review.headline) == ("odd on 2026-03-02", True, True)


@pytest.mark.parametrize(("pace", "is_suspect"), [(1, True), (0.2, False)])
def test_whether_an_address_was_in_reach_depends_on_its_vans_own_pace(pace, is_suspect):
    text = HEADER + DEPOT + trips("A", 480, 3) + "2026-03-02,far,0,50,07:00,B,08:00,08:10,delivered\n"
    results = replayed(levelled(text, van=["A:capacity=3", f"B:pace={pace}"]))
    assert bool(simulator.review(results).left_out) == is_suspect


def test_only_lookahead_gets_less_search_on_several_days_and_only_if_no_effort_is_given():
    days, seen = levelled(HEADER + DEPOT + trips("A", 480, 1, stops=1, days=2)), set()

    def decide(request):
        seen.add((request.policy, request.options.effort))
        return solver.decide(request)

    for options in ({}, {"effort": 0.05}):
        request = simulator.SimulationRequest(
            day=days[0].day, policies=["lookahead", "myopic-exact"], options=options
        )
        simulator.simulate_sheet_day(days, 0, request, decide=decide)
    assert seen == {("lookahead", 0.1), ("myopic-exact", 1), ("lookahead", 0.05), ("myopic-exact", 0.05)}


def test_a_far_address_that_the_times_bear_out_stays():
    far = "2026-03-02,far,0,90,07:00,B,08:00,09:05,delivered\n"
    assert levelled(HEADER + DEPOT + trips("A", 480, 3) + far)[0].left_out == []


@pytest.mark.parametrize("status", ["failed", ""])
def test_the_depot_drives_to_a_failed_door_that_has_no_time_and_no_plan_gains_by_it(status):
    rows = f",a,10,0,07:00,A,08:00,08:10,delivered\n,b,25,0,07:00,A,08:00,,{status}\n"
    (result,) = replayed(
        levelled(HEADER + DEPOT + rows, cost=["missed_parcel=99", "driving_hour=60"]), bound=True
    )
    best = result.hindsight
    assert {(run.served, run.driving_time, run.cost) for run in (result.actual, *result.runs)} == {
        (1, 50, 149)
    }
    assert (best.upper_bound, best.served, best.cheapest.cost) == (1, 1, 149)


def test_a_policy_that_skips_a_door_that_failed_is_charged_with_the_drive():
    rows = ",a,10,0,07:00,A,08:00,08:10,delivered\n,b,-25,0,07:00,A,08:00,,failed\n"
    (result,) = replayed(
        levelled(HEADER + DEPOT + rows, cost=["missed_parcel=30", "driving_hour=60"]), "oprd-pe"
    )
    review = simulator.review([result])
    assert (result.runs[0].driving_time, result.runs[0].spared.cost) == (20, 50)
    assert (review.differences["cost"].total, review.verdict) == (0, "level")


def test_a_sheet_with_no_arrivals_says_in_its_headline_that_this_flatters():
    text = (
        (HEADER + DEPOT + trips("A", 480, 2))
        .replace("arrival,", "")
        .replace("07:00,", "")
        .replace("0,0,,", "0,0,")
    )
    assert "flatters the policies" in simulator.review(replayed(levelled(text))).headline


def test_the_report_lists_what_was_given_and_what_is_a_default_without_naming_a_flag():
    days = levelled(f"{HEADER}{DEPOT},a,5,0,07:00\n", capacity="17", loading_time=7)
    results = replayed(days, trace=True)
    said = {each.name: (each.value, each.origin) for each in simulator.review(results).assumptions}
    assert said["Most on one trip"] == ("17 parcels", "given")
    assert said["Turnaround at the depot"] == ("7 minutes", "given")
    assert said["Time at a door"] == ("0 minutes", "default")
    assert "set with" not in report_html(results)
