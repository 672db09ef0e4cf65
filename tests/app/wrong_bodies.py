"""Bodies that would cost far more to refuse than to send, if nothing stopped early."""

import gzip
import json
from collections.abc import Callable
from dataclasses import dataclass, field

from solver.schema.request import EXAMPLE_REQUEST

VALID = json.dumps(EXAMPLE_REQUEST).encode()
GZIP = {"Content-Encoding": "gzip"}


@dataclass(frozen=True)
class Case:
    name: str
    path: str
    make: Callable[[], bytes]
    status: int
    words: str
    headers: dict = field(default_factory=dict)

    def send(self, server, body):
        return server.post(self.path, content=body, headers=self.headers)

    def is_answered_by(self, reply):
        return reply.status_code == self.status and self.words in reply.text


def times(item, count):
    return b",".join([item] * count)


def keys(count, value=b"0"):
    return b",".join(b'"k%d":%s' % (number, value) for number in range(count))


def request_with(fields):
    return VALID[:-1] + b"," + fields + b"}"


def trucks(count, offset=b""):
    eta = b'{"made_at":"2026-03-02T08:00:00%s","at":"2026-03-02T09:%%02d:00%s"}' % (offset, offset)
    etas = b",".join(eta % minute for minute in range(5))
    truck = b'{"source":"hub","etas":[%s],"arrival":"2026-03-02T09:30:00%s"}' % (etas, offset)
    return b'{"trucks":[%s]}' % times(truck, count)


def all_parcels_bad():
    """Each is checked by itself, and has dozens of faults."""
    release = b'{"type":"samples","values":[%s]}' % times(b'"x"', 100)
    parcels = times(b'{%s,"release":%s}' % (keys(30), release), 2000)
    depot = b'"now":0,"deadline":9,"depot":{"x":0,"y":0},"options":{"bad_parcels":"set_aside"}'
    return b'{%s,"inbound":[%s]}' % (depot, parcels)


def _deciding(name, fields, status, words):
    return Case(name, "/decide", lambda: request_with(fields()), status, words)


WRONG_BODIES = [
    Case("100,000 trucks with no offsets", "/learn", lambda: trucks(100_000), 422, "has no UTC offset"),
    Case(
        "500,000 empty trucks",
        "/learn",
        lambda: b'{"trucks":[%s]}' % times(b"{}", 500_000),
        422,
        "trucks[0].etas is required",
    ),
    Case(
        "500,000 empty days",
        "/learn",
        lambda: b'{"days":[%s]}' % times(b"{}", 500_000),
        422,
        "days has more than the limit",
    ),
    _deciding(
        "A plan of 2 million zeros",
        lambda: b'"previous_plan":[%s]' % times(b"0", 2_000_000),
        422,
        "previous_plan has more than the limit",
    ),
    _deciding(
        "A plan of 590,000 empty stops",
        lambda: b'"previous_plan":[{"stops":[%s]}]' % times(b"{}", 590_000),
        422,
        "previous_plan holds 590000 stops",
    ),
    _deciding(
        "A calibration of 500,000 sources",
        lambda: b'"calibration":{"sources":{%s}}' % keys(500_000, b"{}"),
        422,
        "calibration.sources has more than the limit",
    ),
    _deciding("1.5 million unknown keys", lambda: keys(1_500_000), 413, "keys in one object"),
    _deciding("400,000 unknown keys", lambda: keys(400_000), 422, "k0 is not a known field"),
    _deciding(
        "One key 300,000 times",
        lambda: b'"travel":{%s}' % times(b'"durations":[]', 300_000),
        422,
        "'durations' appears twice",
    ),
    _deciding(
        "50,000 empty past orders",
        lambda: b'"past_days":[{"parcels":[%s]}]' % times(b"{}", 50_000),
        422,
        "past_days[0].parcels[0].location is required",
    ),
    Case(
        "500,000 empty runs to export",
        "/export/trips.csv",
        lambda: b'{"runs":[%s]}' % times(b"{}", 500_000),
        422,
        "runs[0].policy is required",
    ),
    Case("2,000 bad parcels to set aside", "/decide", all_parcels_bad, 422, "inbound[0].id is required"),
    Case("60 MB of closing brackets", "/decide", lambda: b"]" * 60_000_000, 400, "not valid JSON"),
    Case(
        "gzip and then 60 MB of zeros",
        "/decide",
        lambda: gzip.compress(VALID) + bytes(60_000_000),
        200,
        '"routes"',
        GZIP,
    ),
    Case("gzip of a million members", "/decide", lambda: gzip.compress(b"") * 10**6, 413, "members", GZIP),
    Case("lz4", "/decide", lambda: b'\x04"M\x18', 415, "lz4 is not read", {"Content-Encoding": "lz4"}),
    Case("A query of 5,000 values", "/days?" + "cost=1&" * 5000, lambda: b"id", 422, "the query has more"),
]
