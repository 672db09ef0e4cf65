"""Where a day's `past_days` come from."""

from datetime import datetime, timedelta

import pytest

import simulator
import solver
from simulator.days import past
from simulator.learning import OrderBook
from tests.solver.states import normal, parcel, state


def day(*arrivals, time=float, date=None, more=(), **fields):
    orders = [parcel(f"o{at}", 5, arrival=time(at), window={"latest": time(at + 60)}) for at in arrivals]
    body = {"start": time(480), "deadline": time(960), "depot": {"x": 0, "y": 0}, "parcels": [*orders, *more]}
    return simulator.SheetDay(day=body | fields, clock=date is not None, notes=[], date=date)


def on(date):
    return lambda minutes: (
        datetime.fromisoformat(f"2026-03-{date:02}T00:00+01:00") + timedelta(minutes=minutes)
    )


def arrivals(past_days):
    return past_days and [[each.arrival for each in one.parcels] for one in past_days]


def learned(days, given=()):
    book = OrderBook(days, given)
    found = [book.day(number).day for number in range(len(days))]
    for each in found:
        assert arrivals(simulator.Day.model_validate_json(each.model_dump_json()).past_days) == arrivals(
            each.past_days
        )
    return [arrivals(each.past_days) for each in found]


def test_only_parcels_that_came_unannounced_during_the_shift_are_orders():
    others = [
        parcel("on a truck", 5, arrival=600, forecasts=[{"at": 480, "release": normal(600, 5)}]),
        parcel("never", 5, arrival=None),
    ]
    assert learned([day(400, 480, 500, 970, more=others), day(), day(700), day()])[-1] == [[500], [], [700]]


def test_dates_say_which_days_are_earlier_whatever_their_order():
    days = [day(503, date="2026-03-03"), day(501, date="2026-03-01"), day(502, date="2026-03-02")]
    assert learned([*days, days[1]]) == [[[501], [501], [502]], None, [[501], [501]], None]
    assert learned([day(503, time=on(3)), day(501, time=on(1))]) == [[[on(1)(501)]], None]
    assert learned([day(500, date="2026-03-01", deadline=2000), day(date="2026-03-02")]) == [None, None]


def test_numbers_that_run_on_are_moved_by_whole_days():
    first, third = (day(500 + n, time=lambda minutes, n=n: minutes + 1440.0 * n) for n in (0, 2))
    assert learned([first, third]) == [None, [[500 + 2880]]]
    assert learned([third, first]) == [None, None]


def test_a_days_own_past_stays_and_another_depots_is_not_taken():
    assert learned([day(500), day(past_days=[]), day(depot={"x": 9, "y": 9})]) == [None, [], None]
    assert learned([day(past_days=[])], given=[day(510)]) == [[[510]]]


def test_the_latest_days_are_kept_within_the_limits(monkeypatch):
    days = [day(500 + n, 900) for n in range(62)]
    assert arrivals(OrderBook(days).day(61).day.past_days) == [[500 + n, 900] for n in range(1, 61)]
    monkeypatch.setattr(past, "MAX_PAST_PARCELS", 5)
    assert arrivals(OrderBook(days).day(61).day.past_days) == [[559, 900], [560, 900]]


def test_a_clock_and_timestamps_are_turned_into_each_other():
    assert learned([day(date="2026-03-05")], given=[day(500, time=on(1))]) == [[[500]]]
    request = solver.DecisionRequest.model_validate(state() | {"now": on(5)(600), "deadline": on(5)(960)})
    ((order,),) = (each.parcels for each in OrderBook(given=[day(700, date="2026-03-01")]).past_of(request))
    assert (f"{order.arrival:%H:%M%z}", f"{order.window.latest:%H:%M}") == ("11:40+0100", "12:40")


@pytest.mark.parametrize(
    ("other", "words"),
    [
        ({"time": on(1)}, "timestamps"),
        ({"depot": {"lat": 52, "lon": 5}}, "x and y"),
        ({"depot": {"index": 0}, "travel": {"type": "matrix", "durations": [[0]]}}, "same matrix"),
        ({"vehicles": [{"id": 1, "capacity": {"kg": 5}}]}, "other measures"),
    ],
)
def test_a_given_day_that_cannot_be_compared_is_refused(other, words):
    with pytest.raises(ValueError, match=f"'odd' cannot be a past day.*{words}"):
        OrderBook([day()], [day(name="odd", **other)]).day(0)


def test_a_sheets_replay_sends_each_day_the_orders_of_those_before():
    rows = "".join(f"2026-03-0{date},a,52.01,5,09:0{date}\n" for date in (4, 2, 3))
    settings = simulator.SheetSettings(depot="52,5", shift="08:00-16:00")
    days, seen = simulator.read_sheet(f"date,id,lat,lon,arrival\n{rows}".encode(), settings).days, []

    def decide(request):
        seen.append(arrivals(request.past_days))
        return solver.decide(request)

    request = simulator.SimulationRequest(day=days[0].day, policies=["myopic-heuristic"])
    for number in range(3):
        simulator.simulate_sheet_day(days, number, request, decide=decide)
    assert seen == [None, [[542]], [[542], [543]]]


@pytest.mark.slow
def test_generated_orders_are_like_their_past_and_give_none_of_today_away():
    recipe = simulator.Recipe(layout="clustered", customers=200, trucks=4, windows=0.5, service=3)
    plain, mixed = (simulator.generate(recipe.model_copy(update={"unannounced": n})) for n in (0, 0.3))
    orders = past.orders_of(mixed).parcels
    earlier = [each for one in mixed.past_days for each in one.parcels]
    assert (plain.past_days, len(mixed.past_days)) == (None, 20)
    assert sum(one != other for one, other in zip(plain.parcels, mixed.parcels, strict=True)) == len(orders)
    assert (len(orders), len(earlier) / 20) == (pytest.approx(60, abs=15), pytest.approx(60, abs=5))
    assert {each.service for each in earlier} == {3}
    assert all(each.window.latest > each.arrival for each in (*orders, *earlier) if each.window)
    today = [each.location for each in mixed.parcels]
    assert sum(each.location in today for each in earlier) < 0.05 * len(earlier)
