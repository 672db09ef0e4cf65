"""The saving beside the customers' wait and the paid hours, on runs whose figures are made up."""

import numpy as np
import pytest
from scipy import stats

import simulator
from simulator import FleetRun, Run, SimulationResult, WaitRun
from simulator.fairness import with_held_prices
from tests.simulator.playing import play, scripted, small_day
from tests.solver.states import parcel


def run(policy, cost, *doors, **figures):
    """It serves the parcels 0, 1 and so on at these times."""
    stops = [{"id": str(id), "arrive_at": 0, "leave_at": time} for id, time in enumerate(doors)]
    trips = [{"vehicle": "1", "depart_at": 0, "return_at": 600, "stops": stops}]
    figures = {"travel_time": 60, "waiting_time": 0, "driving_time": 60, "epochs": 1} | figures
    return Run(policy=policy, served=len(doors), cost=cost, unserved=[], trips=trips, **figures)


def result(own, actual, waits=(), **fields):
    waits = [WaitRun(held_hour=price, run=each) for price, each in dict(waits).items()]
    return SimulationResult(name="day", parcels=3, runs=[own], actual=actual, waits=waits, **fields)


@pytest.mark.parametrize(
    ("currency", "money"), [("EUR", "EUR 60"), ("€", "€60"), ("{0}", "{0}60"), (None, "60")]
)
def test_the_headline_has_the_saving_the_wait_and_both_sides_paid_hours(currency, money):
    ours = run("lookahead", 70, 100, 140, 500, duty_time=900, currency=currency)
    theirs = run("actual", 100, 60, 120, duty_time=750, currency=currency)
    assert simulator.review([result(ours, theirs)] * 2).headline.startswith(
        f"Over 2 days, “Look ahead” costs {money} (30%) less than what really happened, and parcels arrive "
        "30 minutes later. It delivers 6 of 6 parcels (2 more) in 30 paid hours instead of 25."
    )


def test_the_headline_says_if_the_wait_or_the_paid_hours_may_be_chance():
    days = [
        result(run("lookahead", 90, door, duty_time=duty), run("actual", 100, 60, duty_time=600))
        for door, duty in [(50, 500), (120, 640)]
    ]
    assert simulator.review(days).doubts == [
        "The difference in paid hours and in the customers' wait may be chance."
    ]


def test_days_in_different_currencies_get_no_label_and_a_doubt():
    days = [
        result(run("lookahead", 70, 9, currency=each), run("actual", 90, 9, currency=each)) for each in "€£"
    ]
    review = simulator.review(days)
    assert "costs 40 (22%) less" in review.headline
    assert "different currencies" in review.doubts[-1]


def test_the_delay_is_the_mean_over_doors_with_the_days_t_interval():
    delays = [(10, 30), (50, 70), (-20, 0), (5, 5)]
    days = [result(run("lookahead", 1, *each), run("actual", 1, 0, 0)) for each in delays]
    interval = stats.ttest_1samp(np.mean(delays, axis=1), 0).confidence_interval()
    delay = simulator.review(days).delay
    assert (delay.minutes - delay.ci95, delay.minutes + delay.ci95) == pytest.approx(tuple(interval))
    unequal = [
        result(run("lookahead", 1, *each), run("actual", 1, 0, 0, 0)) for each in [(90,), (10, 10, 10)]
    ]
    assert simulator.review(unequal).delay.minutes == 30


@pytest.mark.parametrize(
    ("tried", "chosen", "words"),
    [
        (
            {1: (70, 110), 3: (80, 100), 9: (95, 70)},
            3,
            "40 (20%). With 3 an hour on each parcel's wait, parcels",
        ),
        ({1: (85, 99), 3: (80, 90)}, 3, "arrive 10 minutes sooner. It delivers as many parcels."),
        ({1: (70, 130), 3: (80, 110)}, 3, "No price that was tried delivers that soon. With 3 an hour"),
        ({1: (70, 130), 9: (120, 90)}, 9, "Nothing. With 9 an hour"),
    ],
)
def test_the_answer_is_the_cheapest_replay_that_is_no_later_than_the_depot(tried, chosen, words):
    waits = {price: run("lookahead", cost, door) for price, (cost, door) in tried.items()}
    review = simulator.review([result(run("lookahead", 60, 190), run("actual", 100, 100), waits)] * 2).waits
    assert review.question == "What would we save while delivering no later than we do now?"
    assert (review.points[review.chosen].held_hour, review.points[-1].held_hour) == (chosen, None)
    assert words in review.answer


def test_a_soonest_replay_that_is_a_few_minutes_later_is_called_nearly_as_soon():
    days = [
        result(run("lookahead", 60, 190), run("actual", 100, 100), {3: run("lookahead", 80, door)})
        for door in (101, 105)
    ]
    answer = simulator.review(days).waits.answer
    assert answer.startswith("40 (20%), at nearly the same wait.")
    assert "3 minutes later (±25 min)" in answer


def test_with_nothing_to_compare_with_it_says_what_sooner_costs():
    day = result(run("lookahead", 60, 190), None, {3: run("lookahead", 75, 100)})
    waits = simulator.review([day]).waits
    assert waits.question == "What would it cost to deliver sooner?"
    assert "90 minutes sooner. It costs 15 (25%) more" in waits.answer
    assert waits.answer.endswith("may be chance.")


def test_there_is_a_chart_only_with_other_prices_or_while_they_are_replayed():
    day = result(run("lookahead", 60, 190), run("actual", 100, 100))
    assert simulator.review([day]).waits is None
    pending = simulator.review([day], pending=["waits"]).waits
    assert (len(pending.points), pending.chosen, "not finished" in pending.answer) == (1, None, True)
    unpriced = result(run("lookahead", None, 190), run("actual", None, 100))
    assert simulator.review([unpriced], pending=["waits"]).waits is None


def test_the_policy_is_told_each_price_on_waiting_and_charged_the_days_own():
    day = small_day(
        parcel("a", 15, arrival=0), costs={"missed_parcel": 50, "driving_hour": 30, "held_hour": 3}
    )
    decide, seen = scripted(*[{"ask_at": 20}, {"routes": [("1", "a")]}] * 9)
    played = play(day, "myopic-exact", "lookahead", decide=decide, compare_waits=True)
    prices = [each.held_hour for each in played.waits]
    assert [(each.policy, each.costs.held_hour) for each in seen[4::2]] == [("lookahead", p) for p in prices]
    assert (prices[0], 3 in prices, len(prices) > 2) == (0, False, True)
    assert {each.run.cost for each in played.waits} == {15 + 1}


def test_the_prices_that_are_tried_follow_the_currency():
    def tried(scale):
        costs = {"missed_parcel": 15 * scale, "duty_hour": 25 * scale}
        return list(with_held_prices(simulator.Day.model_validate(small_day(costs=costs))))

    assert tried(100) == pytest.approx([100 * each for each in tried(1)])


def test_the_cost_counts_changes_and_kept_promises():
    ours = run("lookahead", 70, 9, changes=4, promises=10, promises_kept=9)
    answer = simulator.review([result(ours, run("actual", 90, 9))] * 2).findings[1].answer
    assert "to another van 8 times. It keeps 18 of the 20 slots" in answer


def test_a_large_gain_in_wages_says_when_drivers_are_taken_to_be_paid():
    sent = {"arrival": 0, "van": "1"}
    parcels = [parcel("a", 10, departed=0, **sent), parcel("b", 10, departed=70, **sent)]
    review = simulator.review(
        [play(small_day(*parcels, costs={"missed_parcel": 99, "duty_hour": 60}), "oprd-pe")]
    )
    assert "in 0.3 paid hours instead of 1.5" in review.headline
    assert "paid for the whole shift" in review.causes[0]


def test_another_vans_driver_is_not_counted_twice():
    extra = FleetRun(change=1, vehicles=2, van="1", duty_hour=25, run=run("lookahead", 80, 9))
    days = [result(run("lookahead", 100, 9), None, fleets=[extra])] * 2
    assert "wage is counted. It pays if the van itself costs less than 20" in (
        simulator.review(days).findings[2].answer
    )


def test_another_van_at_the_same_cost_is_not_said_to_deliver_the_same_if_it_does_not():
    fleets = [FleetRun(change=1, vehicles=2, run=run("lookahead", 70, 100))]
    answer = (
        simulator.review([result(run("lookahead", 70, 100, 140), None, fleets=fleets)]).findings[2].answer
    )
    assert answer.startswith("One van more delivers 1 fewer parcel")
