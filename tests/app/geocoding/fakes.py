"""A server on loopback that answers as it is told, and a Nominatim made of it."""

import json
import threading
import time
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from itertools import repeat
from types import SimpleNamespace
from urllib.parse import parse_qsl, urlsplit


@contextmanager
def answering(answer):
    """`answer(path, query)` gives a body, or a status, a body and headers. It can be replaced meanwhile.

    A body is JSON's values, bytes, or an iterator of bytes.
    """
    fake = SimpleNamespace(answer=answer, asked=[], times=[])

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            url = urlsplit(self.path)
            fake.asked.append((url.path, query := dict(parse_qsl(url.query))))
            fake.times.append(time.monotonic())
            reply = fake.answer(url.path, query)
            status, body, headers = reply if isinstance(reply, tuple) else (200, reply, {})
            with suppress(ConnectionError):
                self.send_response(status)
                for name, value in headers.items():
                    self.send_header(name, value)
                self.end_headers()
                if isinstance(body, Iterator):
                    self.wfile.writelines(body)
                else:
                    self.wfile.write(body if isinstance(body, bytes) else json.dumps(body).encode())

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        fake.url = f"http://127.0.0.1:{server.server_port}"
        try:
            yield fake
        finally:
            server.shutdown()


def house(road, number=None, lat=52.01, lon=5.01, town="Zeist"):
    address = {"road": road, "city": town} | ({"house_number": number} if number else {})
    return {"lat": str(lat), "lon": str(lon), "display_name": f"{road}, {town}", "address": address}


def zeist(_, query):
    """Dijk has the houses 1 to 99, and the only Verweg 1 is far away. It knows no flats."""
    street, _, number = query["q"].partition(",")[0].rpartition(" ")
    if street == "Verweg":
        return [house(street, number, lat=53.2, lon=6.5)]
    if street != "Dijk" or not number.isdecimal():
        return []
    return [house(street, number, lat=52 + int(number) / 1000) if int(number) < 100 else house(street)]


@cache
def inflating_to(megabytes):
    packer = zlib.compressobj(wbits=31, strategy=zlib.Z_RLE)
    return b"".join([*map(packer.compress, repeat(b" " * 2**20, megabytes)), packer.flush()])


def trickle():
    while True:
        yield b" "
        time.sleep(0.05)


GZIP = {"Content-Encoding": "gzip"}
# By the street that gets it: the answer, and what is said of it.
BAD_ANSWERS = {
    "Inflating": (lambda: (200, inflating_to(200), GZIP), "too large"),
    "Endless": (lambda: repeat(b" " * 2**16), "too large"),
    "Crowded": (lambda: [house("Crowded", "1")] * 2000, "too large"),
    "Trickling": (trickle, "in time"),
    "Surrogate": (lambda: [house("Surrogate", "1", town="Zeist\ud800")], "no usable answer"),
    "Null": (lambda: [house("Null", "1") | {"lat": None, "lon": None}], "no usable answer"),
    "Halfnull": (lambda: [house("Halfnull", "1") | {"lon": None}], "no usable answer"),
    "Infinite": (lambda: [house("Infinite", "1", lat="inf")], "no usable answer"),
    "Cut": (lambda: b'[{"lat": "52', "no usable answer"),
    "Nested": (lambda: b"[" * 500_000, "no usable answer"),
    "Numeric": (lambda: [7], "no usable answer"),
    "Unpacked": (lambda: (200, b"[]", GZIP), "no usable answer"),
    "Moved": (lambda: (302, b"", {"Location": "/search?q=Dijk+1"}), "HTTP 302"),
    "Rejected": (lambda: (400, b"", {}), "HTTP 400"),
    "Barred": (lambda: (403, b"", {}), "HTTP 403"),
    "Crashing": (lambda: (500, inflating_to(200), GZIP), "HTTP 500"),
    "Busy": (lambda: (503, b"", {}), "HTTP 503"),
}


def zeist_with_faults(path, query):
    """Wordy 1 gets a label of 100,000 characters and no parts."""
    street = query["q"].partition(" ")[0]
    if street == "Wordy":
        return [{"lat": "52.01", "lon": "5.01", "display_name": "a" * 100_000}]
    return BAD_ANSWERS[street][0]() if street in BAD_ANSWERS else zeist(path, query)
