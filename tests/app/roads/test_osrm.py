"""The OSRM client over real HTTP, against a stand-in for the table service."""

import asyncio
import gzip
import json
import socket
import threading
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from types import SimpleNamespace
from urllib.parse import parse_qs, urlsplit

import numpy as np
import pytest

from app.errors import RefusalError
from app.intake.places import Places
from app.roads.osrm import OsrmClient
from app.settings import Settings
from tests.app.servers import free_port, serving, wait_until

ISLAND, FIELD = (52.5, 5.5), (52.01, 4.5)


def seconds(origin, to):
    if origin == to:
        return -0.1
    return None if ISLAND in (origin, to) else 9000 * abs(origin[0] - to[0]) + 600 * max(to[1] - origin[1], 0)


class Table(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.asked.append(self.path)
        status, body = self.server.faults.pop(0) if self.server.faults else self.table()
        if status is None:
            return time.sleep(0.5)
        self.send_response(status)
        self.end_headers()
        return self.wfile.write(body.encode())

    def table(self):
        url = urlsplit(self.path)
        places = url.path.removeprefix("/table/v1/driving/").split(";")
        points = [tuple(map(float, reversed(place.split(",")))) for place in places]
        query = parse_qs(url.query)
        sources, ends = (
            [points[int(at)] for at in query[key][0].split(";")] for key in ("sources", "destinations")
        )
        if len(sources) * len(ends) > 100 * 100 or len(self.path) > 8000:
            return 400, '{"code": "TooBig"}'
        durations = [[seconds(origin, to) for to in ends] for origin in sources]
        snapped = [{"distance": 1800 if point == FIELD else 4} for point in sources]
        return 200, json.dumps({"code": "Ok", "durations": durations, "sources": snapped})

    def log_message(self, *_):
        pass


@pytest.fixture
def osrm():
    with ThreadingHTTPServer(("127.0.0.1", 0), Table) as server:
        server.asked, server.faults, server.url = [], [], f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield server
        server.shutdown()


def test_a_large_table_is_tiled_and_only_new_points_are_asked_for_again(osrm):
    points = [(round(52 + n / 1000, 6), round(4 + n % 7 / 100, 6)) for n in range(230)]
    client = OsrmClient(Settings(osrm_url=osrm.url))
    for part, requests in [(points[:220], 9), (points[5:150], 9), (points[150:], 11), (points[160:], 11)]:
        expected = np.array([[seconds(origin, to) for to in part] for origin in part]).clip(0) / 60
        assert np.allclose(client.table(part).minutes, expected)
        assert len(osrm.asked) == requests


def test_a_point_that_is_always_asked_with_a_new_one_expires_all_the_same(osrm, monkeypatch):
    clock = SimpleNamespace(monotonic=lambda: hour * 3600)
    monkeypatch.setattr("app.roads.cache.time", clock)
    client, old, old_cell_asked_at = OsrmClient(Settings(osrm_url=osrm.url)), [(52, 4), FIELD], []
    for hour in range(0, 35, 5):
        osrm.asked.clear()
        client.table([*old, (52.1 + hour / 100, 4)])
        if any("sources=0;1;2&" in path for path in osrm.asked):
            old_cell_asked_at.append(hour)
    assert old_cell_asked_at == [0, 15, 30]


def test_the_road_times_of_one_request_are_limited_in_number_and_in_time(osrm, monkeypatch):
    monkeypatch.setattr("app.roads.osrm.MAX_ROAD_SECONDS", 0.1)
    client, osrm.faults = OsrmClient(Settings(osrm_url=osrm.url)), [(None, "")]
    with pytest.raises(RefusalError, match="more than the limit"):
        asyncio.run(client.tables([Places([FIELD] * 2000, FIELD)] * 9))
    with pytest.raises(RefusalError, match=r"within 0\.1 s"):
        asyncio.run(client.tables([Places([FIELD], FIELD)]))


def test_requests_that_wait_for_a_silent_osrm_are_counted_and_leave_room_for_others():
    body = {"now": 0, "deadline": 9, "depot": {"lat": 52, "lon": 4}}
    on_roads = body | {"travel": {"type": "osrm"}}
    with socket.create_server(("127.0.0.1", 0)) as silent:
        url = f"http://127.0.0.1:{silent.getsockname()[1]}"
        with serving(osrm_url=url, osrm_timeout_seconds=600, queue_size=15) as server:
            callers = [server.begin("/decide", json.dumps(on_roads).encode()) for _ in range(8)]
            wait_until(lambda: server.metric("awaiting_roads") == 8, 30)
            assert server.metric("decisions_in_flight") == 8
            assert "wait for OSRM" in server.post("/decide", on_roads).json()["detail"]
            packed = gzip.compress(json.dumps(body).encode())
            assert server.post("/decide", content=packed, headers={"Content-Encoding": "gzip"}).is_success
            for caller in callers:
                caller.close()
            wait_until(lambda: server.metric("decisions_in_flight") == 0, 30)


def test_a_passing_fault_is_retried(osrm):
    osrm.faults = [(503, "busy")] * 2
    assert OsrmClient(Settings(osrm_url=osrm.url)).table([FIELD, ISLAND]).minutes[0].tolist() == [0, np.inf]


@pytest.mark.parametrize(
    ("fault", "cause", "attempts"),
    [
        ((400, '{"code": "NoSegment", "message": "no road"}'), "NoSegment", 1),
        ((414, "<html>too long</html>"), "HTTP 414", 1),
        ((200, '{"code": "Ok", "durations": [[1]]}'), "not a table", 1),
        ((500, ""), "HTTP 500", 3),
        ((None, ""), "timed out", 3),
    ],
)
def test_a_failure_is_a_502_that_names_the_cause(osrm, fault, cause, attempts):
    osrm.faults = [fault] * 5
    client = OsrmClient(Settings(osrm_url=osrm.url, osrm_timeout_seconds=10 if fault[0] else 0.3))
    with pytest.raises(RefusalError, match=cause) as raised:
        client.table([FIELD, ISLAND])
    assert (raised.value.status, len(osrm.asked)) == (502, attempts)


def test_a_server_that_is_down_or_not_set_is_named():
    for url, cause in [(f"http://127.0.0.1:{free_port()}", "not be reached"), (None, "WAITORGO_OSRM_URL")]:
        with pytest.raises(RefusalError, match=cause):
            OsrmClient(Settings(osrm_url=url)).table([FIELD])


def test_decide_and_simulate_use_the_roads(osrm):
    places = {"field": FIELD, "island": ISLAND}
    parcels = [{"id": name, "location": {"lat": lat, "lon": lon}} for name, (lat, lon) in places.items()]
    shared = {"deadline": 100, "depot": {"lat": 52, "lon": 4}, "travel": {"type": "osrm"}}
    with serving(osrm_url=osrm.url) as server:
        answer = server.post("/decide", shared | {"now": 0, "known": parcels}).json()
        day = shared | {"start": 0, "parcels": [parcel | {"arrival": 5} for parcel in parcels]}
        assert server.post("/simulate", {"day": day}).json()["runs"][0]["unserved"] == ["island"]
        listed = {"type": "listed", "at": 5, "rows": day["parcels"]}
        events = [listed, {"type": "left", "at": 5, "van": "1", "parcels": ["island", "field"]}]
        board = server.post("/today", {"now": 6, "day": day | {"parcels": []}, "events": events}).json()
    assert (board["trips"][0]["parcels"], round(board["trips"][0]["ends_at"])) == (["field", "island"], 13)
    assert answer["routes"][0]["return_at"] == pytest.approx(8)
    assert answer["held"] == [{"id": "island", "reason": "no_road"}]
    assert [(each["code"], each["ids"]) for each in answer["warnings"]] == [("far_from_road", ["field"])]
    assert len(osrm.asked) == 1
