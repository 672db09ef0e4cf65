"""From a logbook to the request, the board and the day file."""

import random

import pytest
from pydantic import ValidationError

import simulator
import solver
from simulator.replay.actual import actual_run
from solver.schema import Alternative
from tests.today.logbooks import DAY, board_at, event, ids, listed, logbook, on_truck, request_at, row, status
from today import PastRequest, board_of, past_of


def test_a_sheet_says_nothing_of_what_it_dates_after_it_was_read():
    rows = [
        row("a", 10, van="1", departed=700, delivered=710, failed=True),
        on_truck("b", 20, arrival=650),
        row("c", 30, arrival=620),
    ]
    board = board_at(800, [listed(540, *rows)])
    assert [each.state for each in board.parcels] == ["here", "coming", "coming"]
    assert {(each.van, each.departed, each.delivered, each.failed) for each in board.day.parcels} == {
        (None, None, None, False)
    }


def test_before_the_shift_the_sheets_parcels_and_etas_are_known_but_no_van_may_leave():
    events = [listed(450, row("a", 10, arrival=480), on_truck("b", 20, arrival=600), has_arrivals=False)]
    request = request_at(455, events)
    assert (ids(request.known), ids(request.inbound)) == ("a", "b")
    assert [van.available_at for van in request.vehicles] == [480, 480]
    assert ids(request_at(700, events).inbound) == "b"


def test_a_van_is_away_until_it_is_reported_back_and_then_overdue():
    events = [listed(480, row("a", 30), row("b", 5)), event("left", 500, "1", "a")]
    states = [board_at(now, events, {"loading_time": 10}).vans[0] for now in (505, 520, 600)]
    assert [(van.state, van.time) for van in states] == [("loading", 510), ("out", 570), ("overdue", 570)]
    assert request_at(600, events).vehicles[0].away
    assert request_at(600, [*events, event("expected", 590, "1", time=640)]).vehicles[0].available_at == 640
    van = request_at(600, [*events, event("back", 595, "1")]).vehicles[0]
    assert (van.away, van.available_at) == (False, 595)
    assert not request_at(600, events, practice=True).vehicles[0].away


def test_a_sheets_trip_ends_when_it_should_and_later_if_its_deliveries_are_behind():
    def van(now, delivered=None):
        sent = {"van": "Van 2", "departed": 500}
        rows = [row("a", 10, **sent, delivered=delivered), row("b", 30, **sent)]
        vehicle = request_at(now, [listed(now, *rows)]).vehicles[1]
        return vehicle.away, vehicle.available_at

    assert [van(540), van(570), van(570, delivered=535)] == [(True, 560), (False, 560), (True, 585)]


def test_an_override_gets_the_best_order_whatever_limits_it_breaks_and_keeps_it():
    rows = [
        row("a", 300, window={"latest": 490, "strict": True}),
        row("b", 0, 300),
        row("c", 300, 300, size=9),
    ]
    events = [listed(480, *rows), event("left", 500, "1", "abc")]
    day = {"vehicles": [{"id": "1", "capacity": 1}]}
    board = board_at(510, events, day)
    (trip,) = board.trips
    assert (trip.parcels, trip.ends_at) == (["a", "c", "b"], 1700)
    assert status(board, "a").risk == "May well be late for the window"
    other = trip.route.model_copy(update={"stops": trip.route.stops[::-1]})
    assert board_at(520, events, day, previous_routes=[other]).trips[0].parcels == ["b", "c", "a"]


def test_an_advised_route_that_leaves_late_keeps_its_order_and_is_put_off():
    events = [listed(480, row("a", 10), row("b", 20, 5))]
    (route,) = board_at(500, events, policy="myopic-exact").send
    (trip,) = board_at(510, [*events, event("left", 504, route.vehicle, "ab", route=route)]).trips
    assert [(stop.id, stop.arrive_at) for stop in trip.route.stops] == [
        (stop.id, stop.arrive_at + 4) for stop in route.stops
    ]


def test_a_van_that_has_gone_out_has_paid_for_its_day_and_taken_its_break():
    rest = {"earliest": 500, "latest": 520, "duration": 30}
    day = {"costs": {"missed_parcel": 50}, "vehicles": [{"id": "1", "costs": {"day": 80}, "break": rest}]}
    events = [listed(480, row("a", 30), row("b", 5))]
    (before,) = request_at(485, events, day).vehicles
    (after,) = request_at(495, [*events, event("left", 485, "1", "a")], day).vehicles
    assert (before.costs.day, before.break_.duration) == (80, 30)
    assert (after.costs.day, after.break_, after.available_at) == (None, None, 575)
    assert (before.on_duty, after.on_duty) == (False, True)


def test_a_fresh_export_adds_its_news_and_does_not_take_back_what_was_reported():
    old = [row("a", 10), row("b", 20), on_truck("c", 30), on_truck("d", 40, shipment="South"), row("e", 9)]
    events = [listed(480, *old), event("left", 490, "1", "a"), event("cancelled", 491, parcels="b")]
    events += [event("delayed", 492, parcels="c", time=660)]
    fresh = [*old[:3], on_truck("d", 41, 700, shipment="South"), old[4] | {"van": "2", "departed": 495}]
    request = request_at(505, [*events, listed(500, *fresh, row("f", 50, arrival=499))])
    assert ids(request.known) == "f"
    assert [(each.release.at, each.release.made_at, each.location.x) for each in request.inbound] == [
        (660, 492, 30),
        (700, 500, 41),
    ]
    assert [van.away for van in request.vehicles] == [True, True]


def test_a_row_that_cannot_be_read_is_held_and_spoils_no_parcel_that_is_known():
    faulty = [row(id, 0, arrival=None) for id in "abcd"]
    events = [listed(480, row("a", 10)), listed(490, *faulty, faults={"c": "row 4: no time"}, unplaced=["d"])]
    board = board_at(500, events)
    assert (board.day.parcels[0].location.x, board.trucks) == (10, [])
    assert [each.risk for each in board.parcels[1:]] == [
        "The row in the sheet could not be read",
        "The row in the sheet could not be read: row 4: no time",
        "The address has no place yet",
    ]


def test_parcels_that_come_back_are_sent_again_or_given_up():
    events = [listed(480, row("a", 10), row("b", 20), row("c", 30)), event("left", 480, "1", "abc")]
    events += [
        event("back", 550, "1"),
        event("brought_back", 550, parcels="a"),
        event("failed", 550, parcels="b"),
    ]
    assert [each.state for each in board_at(560, events).parcels] == ["here", "failed", "sent"]


def test_vans_that_are_out_of_service_get_no_trips():
    events = [listed(480, row("a", 10)), event("out_of_service", 481, "1")]
    assert [van.id for van in request_at(490, events).vehicles] == ["2"]
    events.append(event("out_of_service", 482, "2"))
    board = board_at(490, events)
    assert (board.send, board.parcels[0].risk) == ([], "No van is in service")
    assert [van.deadline for van in board.day.vehicles] == [481, 482]
    assert [van.id for van in request_at(490, [*events, event("in_service", 483, "1")]).vehicles] == ["1"]


def test_a_load_stays_with_its_van():
    events = [listed(480, row("a", 200), row("b", -200))]
    fleet = [{"id": str(number), "capacity": 1} for number in range(1, 12)] + [{"id": "12", "capacity": 0}]

    def vans(*before):
        plan = [{"vehicle": van, "stops": [{"id": id}]} for van, id in zip(before, "ab", strict=False)]
        board = board_at(480, events, {"vehicles": fleet}, previous_plan=plan)
        return [status(board, id).van for id in "ab"]

    assert sorted(vans()) == ["1", "2"]
    assert [vans("9", "4"), vans("4", "9"), vans("12", "7")] == [["9", "4"], ["4", "9"], ["1", "7"]]


@pytest.mark.parametrize("seed", range(4))
def test_advice_that_is_sent_back_as_it_came_stays_in_force(seed):
    rng = random.Random(seed)
    rows = [
        row(f"p{n}", rng.uniform(-40, 40), rng.uniform(-40, 40), window={"latest": 600}) for n in range(14)
    ]
    rows += [on_truck(f"q{n}", rng.uniform(-40, 40)) for n in range(8)]
    day = {"vehicles": [{"id": id} for id in "ABCD"], "costs": {"missed_parcel": 90, "driving_hour": 30}}
    # Otherwise a short wait costs the same as sending.
    day["costs"]["held_hour"] = 6
    seen = []

    def loads(now, previous=None):
        book = logbook(now, [listed(480, *rows)], day, policy="lookahead", previous_plan=previous)
        board = board_of(book, lambda request: seen.append(request) or solver.decide(request))
        return {route.vehicle: ids(route.stops) for route in board.send}, board.model_dump(mode="json")

    first, board = loads(495)
    assert loads(496, board["send"] + board["plan"])[0] == first != {}
    is_route = [trip.depart_at is not None and trip.waits_for is None for trip in seen[1].previous_plan]
    assert is_route == [True] * len(first) + [False] * len(board["plan"]) != [True] * len(first)


def test_a_wait_is_passed_on_with_the_time_until_which_it_is_in_force():
    events = [listed(480, row("a", 60), on_truck("b", 61))]
    (trip,) = board_at(500, events, {"vehicles": [{"id": "1"}], "deadline": 750}, policy="lookahead").plan
    assert (trip.waits_for, trip.waits_until > 500) == (["North"], True)


def test_a_parcel_that_is_pinned_to_a_van_out_of_service_may_go_on_another():
    events = [
        listed(480, row("a", 10, vehicle="1"), row("b", 10, vehicle="2")),
        event("out_of_service", 481, "1"),
    ]
    assert [each.vehicle for each in request_at(490, events).known] == [None, "2"]


def test_a_courier_is_done_at_its_last_stop_and_gets_no_other_trip():
    day = {"vehicles": [{"id": "bike", "one_way": True}]}
    events = [listed(480, row("a", 30), row("b", 5)), event("left", 490, "bike", "a")]
    out, done = (board_at(now, events, day) for now in (500, 530))
    assert [(each.vans[0].state, each.vans[0].time) for each in (out, done)] == [
        ("out", 520),
        ("off_duty", 520),
    ]
    assert (done.send, done.plan, done.trips[0].is_over) == ([], [], True)


def test_with_a_slot_length_the_times_to_promise_are_the_slot():
    parcel = board_at(480, [listed(480, row("a", 100))], {"slot_minutes": 45}).parcels[0]
    assert (
        parcel.promise[0] <= parcel.expected_at <= parcel.promise[1] == pytest.approx(parcel.promise[0] + 45)
    )


def test_a_trip_at_the_end_of_time_is_answered_too():
    events = [listed(480, row("a", 10)), event("left", 490, "1", "a", time=1e10)]
    assert board_at(500, events).trips[0].parcels == ["a"]


def test_no_time_before_a_window_opens_is_promised():
    rows = [row("a", 10, window={"earliest": 512, "latest": 600})]
    board = board_at(490, [listed(480, *rows), event("left", 480, "1", "a")], {"variation": {}})
    (stop,), parcel = board.trips[0].route.stops, board.parcels[0]
    assert stop.arrive_between[1] < 512
    assert (parcel.expected_at, parcel.promise) == (512, [512, 517])


def test_the_sentence_says_whom_to_send_or_what_to_wait_for():
    one_trip = {"vehicles": [{"id": "1"}], "deadline": 750}
    events = [listed(480, row("a", 60), on_truck("b", 61))]
    assert board_at(500, events, one_trip).advice.sentence == "Wait for North, due at 10:00."
    overdue = board_at(603, events, one_trip)
    assert overdue.advice.sentence.startswith("Wait for North, until 10:")
    assert (overdue.trucks[0].state, 603 < overdue.ask_at <= 618) == ("overdue", True)
    events.append(event("arrived", 610, parcels="b"))
    ready = board_at(610, events, one_trip)
    assert (ready.advice.sentence, ready.ask_at) == ("Send Van 1 now with these 2 parcels.", 615)
    events.append(event("left", 610, "1", "a"))
    assert board_at(620, events, one_trip).advice.sentence == "Nothing more can be delivered today."
    unheard = board_at(500, [listed(480, row("a", 9, arrival=None))])
    assert unheard.advice.sentence == "Wait for 1 parcel with no ETA."
    later = one_trip | {"deadline": 960}
    assert board_at(620, events, later).advice.sentence == "Wait for Van 1, which is due back at 12:10."
    idle = later | {"vehicles": [{"id": "1"}, {"id": "2", "capacity": 0}]}
    assert board_at(620, events, idle).advice.sentence == "Send nothing for now."


@pytest.mark.parametrize(
    ("dearer", "fewer", "words"),
    [
        (12.4, 0, "cost about €12 more"),
        (30, 2.6, "cost about €30 more and deliver about 3 parcels fewer"),
        (0.2, 0.01, None),
        (12.4, -0.1, "cost about €12 more"),
        (-3, 0, None),
        (12.4, -1, None),
    ],
)
def test_the_other_choice_is_priced(dearer, fewer, words):
    def decide(request):
        decision = solver.decide(request)
        worth = {"expected_cost": decision.expected_cost + dearer, "expected_deliveries": 1 - fewer}
        decision.alternatives = [Alternative(action="wait", parcels=[], score=0, **worth)]
        return decision

    book = logbook(
        480,
        [listed(480, row("a", 10))],
        {"costs": {"missed_parcel": 50, "currency": "€"}},
        policy="myopic-exact",
    )
    assert board_of(book, decide).advice.otherwise == (f"Waiting instead would {words}." if words else "")


@pytest.mark.parametrize("seed", range(60))
def test_any_jumble_of_events_accounts_for_each_parcel_and_gives_a_day_that_replays(seed):
    rng, names = random.Random(seed), "abcdefgh"

    def some_row(id):
        sent = {"van": rng.choice(["1", "Van 2", "Bike"]), "departed": rng.randrange(480, 900)}
        place, arrival = (rng.randrange(1, 40), rng.randrange(40)), rng.choice([None, 470, 600])
        return row(id, *place, arrival, rng.choice([None, 550, 700]), **rng.choice([{}, {}, sent]))

    events = [listed(480, *map(some_row, names))]
    kinds = ["arrived", "delayed", "cancelled", "left", "left", "expected", "back", "back", "brought_back"]
    kinds += [
        "failed",
        "out_of_service",
        "in_service",
        "listed",
        "ordered",
        "corrected",
        "promised",
        "locked",
    ]
    kinds += ["left", "left", "reached", "recalled", "broke_down", "broke_down", "handed_over", "handed_over"]
    for at in sorted(rng.sample(range(480, 900), 30)):
        kind, some = rng.choice([*kinds, "van_set", "terms_set"]), rng.choices(names + "z", k=3)
        fields = {
            "time": at + 9 if kind in ("delayed", "expected") else rng.choice([None, at + 9]),
            "rows": list(map(some_row, rng.sample(names, 2))),
            "locks": [{"parcels": some[:2]}, {"parcels": some[1:], "not_before": at + 30}],
            "promises": [{"id": some[0], "earliest": at + 20, "latest": at + 80}],
            "vehicle": {"id": rng.choice("23"), "deadline": rng.choice([None, 700, 1000])},
            "terms": {"service": rng.randrange(9), "slot_minutes": 60},
        }
        events.append(event(kind, at, rng.choice("123"), some[: 1 if kind == "listed" else 3], **fields))
    board = board_at(rng.randrange(700, 1000), events)
    assert ids(board.parcels) == names
    planned = [stop.id for route in (*board.send, *board.plan) for stop in route.stops]
    aboard = [stop.id for trip in board.trips for stop in trip.ahead]
    for parcel in board.parcels:
        is_left = parcel.state in ("here", "coming")
        assert planned.count(parcel.id) <= is_left
        assert aboard.count(parcel.id) <= (parcel.state == "sent")
        assert not (is_left or parcel.state == "stranded") or parcel.id in planned or parcel.risk
    day = simulator.Day.model_validate_json(board.day.model_dump_json())
    run, _ = actual_run(day)
    driven = [stop for trip in (run.trips if run else ()) for stop in trip.stops if not stop.missed]
    went = {each.id for each in day.parcels if each.departed is not None}
    assert ids(driven) == ids(each for each in board.parcels if each.state == "sent" and each.id in went)


@pytest.mark.parametrize(
    ("events", "message"),
    [
        ([event("left", 500)], "events[0].van is required"),
        ([event("van_set", 500, vehicle={"id": "3", "costs": {"day": 9}})], "events[0].vehicle does not fit"),
        (
            [event("van_set", 500, vehicle={"id": "3", "capacity": {"kg": 9}})],
            "events[0].vehicle.capacity must",
        ),
        ([event("van_set", 500, vehicle={"id": "3", "deadline": "2026-03-02T08:00Z"})], "is a timestamp"),
        (
            [event("van_set", 500, vehicle={"id": f"v{n}"}) for n in range(49)],
            "events[48].vehicle does not fit",
        ),
        (
            [event("terms_set", 500, terms={"costs": {"missed_parcel": 9, "km": 1}})],
            "costs.km needs distances",
        ),
        ([event("promised", 500, promises=[{"id": "a", "earliest": 9, "latest": 8}])], "promises[0].latest"),
        ([listed(480, row("a", 1), row("a", 2))], "events[0].rows do not fit the day"),
        ([listed(480, row("a", 1, arrival="2026-03-02T08:00Z"))], "of parcel 'a' is a timestamp"),
        ([listed(480, *(row(f"{side}{n}", 1) for n in range(1001))) for side in "ab"], "limit of 2000"),
    ],
)
def test_a_wrong_event_is_named(events, message):
    with pytest.raises(ValidationError) as raised:
        logbook(500, events)
    assert message in solver.explain(raised.value, {"events": events})[0].message


def test_only_earlier_days_of_the_same_depot_say_which_orders_will_come():
    def dated(date, x, **fields):
        return {"date": date, "day": DAY | {"parcels": [row("a", x, arrival=600), row("b", 99)]} | fields}

    others = [dated("2026-03-01", 1), dated("2026-03-02", 2, depot={"x": 9, "y": 9})]
    others += [dated("2026-03-03", 3), dated("2026-03-04", 4)]
    past = past_of(
        PastRequest.model_validate({"today": {"date": "2026-03-03", "day": DAY}, "others": others})
    )
    assert [[each.location.x for each in day.parcels] for day in past.past_days] == [[1]]
