"""What a review says of chance, of gains that are too large, of their source, and of slower roads."""

import pytest

import simulator
from simulator import FleetRun, Run, SimulationResult
from simulator.report import format_time
from tests.simulator.playing import play
from tests.simulator.review.test_review import day, went
from tests.solver.states import parcel


def run(policy, cost, served=50, trips=(), driving=60):
    figures = {"travel_time": 60, "waiting_time": 0, "driving_time": driving, "epochs": 1}
    return Run(policy=policy, served=served, cost=cost, unserved=[], trips=list(trips), **figures)


def against_actual(*costs):
    days = [{"runs": [run("lookahead", cost)], "actual": run("actual", 100)} for cost in costs]
    return simulator.review([SimulationResult(name="day", parcels=50, **each) for each in days])


@pytest.mark.parametrize(
    ("costs", "verdict", "doubts"),
    [
        ((90, 91, 89), "better", []),
        ((70, 105, 100), "perhaps better", ["The difference may be chance."]),
        ((90,), "perhaps better", ["One day cannot tell that from chance."]),
        ((110, 111, 109), "worse", ["That is no gain."]),
        ((50, 51, 49), "better", ["A gain this large needs checking."]),
    ],
)
def test_the_headline_carries_its_doubt(costs, verdict, doubts):
    review = against_actual(*costs)
    assert (review.verdict, review.doubts, bool(review.causes)) == (verdict, doubts, costs[0] == 50)
    assert review.headline.endswith(" ".join(doubts))


@pytest.mark.parametrize(
    ("served", "driving", "verdict"),
    [
        ((50, 50, 59), 90, "perhaps better"),
        ((50, 50, 59), 30, "better"),
        ((50, 50, 49), 30, "perhaps better"),
        ((45, 45, 45), 30, "worse"),
        ((50, 50, 50), 90, "worse"),
    ],
)
def test_without_costs_parcels_come_first(served, driving, verdict):
    days = [
        {"runs": [run("lookahead", None, each, driving=driving)], "actual": run("actual", None)}
        for each in served
    ]
    assert (
        simulator.review([SimulationResult(name="day", parcels=60, **each) for each in days]).verdict
        == verdict
    )


@pytest.mark.parametrize(
    ("change", "costs", "words", "unsaid"),
    [
        (1, (115,), "which is luck", "15"),
        (1, (104, 99, 108), "which is luck", "11"),
        (-1, (95, 102, 91), "may be luck", "12"),
        (1, (95, 102, 91), "12 (4%) less, though that may be luck", "pays"),
        (1, (80, 81, 79), "never went out", "pays"),
        (1, (80, 81, 79), "pays if a van and its driver cost less than 20 a day", "luck"),
    ],
)
def test_a_fleets_noise_is_never_a_finding(change, costs, words, unsaid):
    trip = {"vehicle": "extra", "depart_at": 0, "return_at": 9, "stops": []}
    runs = [run("lookahead", cost, trips=[] if "never" in words else [trip]) for cost in costs]
    fleets = [FleetRun(change=change, vehicles=2 + change, van="extra", run=each) for each in runs]
    days = [
        SimulationResult(name="day", parcels=50, runs=[run("lookahead", 100)], fleets=[each])
        for each in fleets
    ]
    answer = simulator.review(days).findings[2].answer
    assert words in answer
    assert unsaid not in answer


def test_the_gain_is_split_into_the_order_of_stops_and_the_choice_of_trips():
    """The first trip is 100 minutes as driven and 80 at best. The second is 40, for a door on its way."""
    parcels = [went("a", 10, 0, 10), went("b", -10, 0, 30), went("c", 30, 0, 70), went("d", 20, 100, 120)]
    result = play(day(*parcels, costs={"missed_parcel": 99, "driving_hour": 60}), "myopic-exact")
    review = simulator.review([result])
    assert (result.actual.cost, review.reordered.cost, result.runs[0].cost) == (140, 120, 80)
    assert "20 (14%) of the cost" in review.checks[0].answer
    assert "costs 40 (33%) less" in review.checks[0].answer


@pytest.mark.parametrize(("x", "holds"), [(80, True), (95, False)])
def test_a_gain_that_slower_roads_undo_says_so(x, holds):
    parcels = [went("a", 10, 0, 10), parcel("b", x, arrival=0)]
    result = play(day(*parcels), "myopic-exact", slower_roads=True)
    review = simulator.review([result])
    assert result.slower.actual.driving_time == pytest.approx(22)
    assert ("gone on roads a tenth slower" not in review.headline) == holds
    assert review.checks[-1].answer.startswith("No.") != holds


def test_a_time_past_midnight_shows_its_date():
    assert [
        format_time(1470, True, "2026-03-31"),
        format_time(1470, True),
        format_time(90, True, "2026-03-31"),
    ] == [
        "2026-04-01 00:30",
        "00:30 (+1 day)",
        "01:30",
    ]


@pytest.mark.parametrize(("price", "words"), [(30, "costs 70 (54%) less"), (150, "delivers the same")])
def test_another_van_counts_its_daily_cost_and_goes_only_if_that_pays(price, words):
    rows = "id,x,y,arrival,earliest,latest\ndepot,0,0,,0,200\ne,90,0,0\nw,-90,0,0\n"
    settings = simulator.SheetSettings(cost=["missed_parcel=100", f"day={price}"], xy="minutes")
    days = simulator.read_sheet(rows.encode(), settings).days
    request = simulator.SimulationRequest(day=days[0].day, policies=["oprd-pe"], compare_fleets=True)
    answer = simulator.review([simulator.simulate_sheet_day(days, 0, request)]).findings[2].answer
    assert words in answer
    assert f"daily cost of {price} is counted" in answer


def test_a_gain_from_holding_parcels_says_how_much_later_they_come():
    """The depot reaches the first door at 20, and the policy at 120."""
    truck = {"arrival": 100, "forecasts": [{"at": 0, "release": {"type": "fixed", "at": 100}}]}
    parcels = [went("a", 20, 0, 20), went("b", 20, 100, 120) | truck]
    review = simulator.review(
        [play(day(*parcels, costs={"missed_parcel": 99, "driving_hour": 60}), "oprd-pe")]
    )
    assert "reach the door 50 minutes later" in review.findings[1].answer
    assert "delivering 50 minutes later" in review.causes[0]
