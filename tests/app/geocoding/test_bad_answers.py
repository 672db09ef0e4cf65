"""One bad answer costs its own address, and no other."""

import gzip
import json
import random
import zlib
from types import SimpleNamespace

import pytest

from app.errors import RefusalError
from app.geocoding import provider
from app.geocoding.adapter import Adapter
from app.geocoding.geocoder import Skipped
from simulator.sheets.addresses import Geocode
from tests.app.geocoding.asking import find, geocoder_at
from tests.app.geocoding.fakes import BAD_ANSWERS, answering, house, zeist, zeist_with_faults


@pytest.mark.parametrize("street", BAD_ANSWERS)
def test_a_bad_answer_skips_its_address_even_as_the_first_and_the_next_is_found(street, caplog, monkeypatch):
    async def hasty_with_trickles(self, url, *, timeout, headers):
        return await get_json(self, url, timeout=0.2 if "Trickling" in url else timeout, headers=headers)

    get_json = Adapter.get_json
    monkeypatch.setattr(Adapter, "get_json", hasty_with_trickles)
    caplog.set_level("DEBUG")
    with answering(zeist_with_faults) as fake:
        geocoder = geocoder_at(fake, geocoder_timeout_seconds=60)
        bad, good = find(geocoder, f"{street} 1"), find(geocoder, "Dijk 7")
    assert (bad.match, BAD_ANSWERS[street][1] in bad.cause, good.match) == ("none", True, "house")
    assert street not in caplog.text


def test_a_label_of_100_000_characters_leaves_its_address_in_doubt():
    with answering(zeist_with_faults) as fake:
        found = find(geocoder_at(fake), "Wordy 1")
    assert (found.match, found.matched_address) == ("area", "a" * 300)


@pytest.mark.parametrize(("number", "match", "kind"), [(7, "house", Geocode), (700, "street", Skipped)])
def test_a_plainer_spelling_is_tried_after_one_that_fails(number, match, kind):
    with answering(
        lambda path, query: (500, b"", {}) if "flat" in query["q"] else zeist(path, query)
    ) as fake:
        found = find(geocoder_at(fake), f"Dijk {number} flat 2")
    assert (found.match, type(found)) == (match, kind)


@pytest.mark.parametrize(("encoding", "pack"), [("gzip", gzip.compress), ("deflate", zlib.compress)])
def test_a_packed_answer_is_read(encoding, pack):
    packed = pack(json.dumps([house("Dijk", "7")]).encode())
    pieces = (packed[at : at + 7] for at in range(0, len(packed), 7))
    with answering(lambda *_: (200, pieces, {"Content-Encoding": encoding})) as fake:
        assert find(geocoder_at(fake), "Dijk 7").match == "house"


@pytest.mark.parametrize("retry_after", ["31536000", "Fri, 01 Jan 2100 00:00:00 GMT", "9" * 400])
def test_a_pause_of_a_year_or_more_ends_after_a_minute(retry_after, monkeypatch):
    monkeypatch.setattr(provider, "time", clock := SimpleNamespace(monotonic=lambda: 0))
    with answering(lambda *_: (429, b"", {"Retry-After": retry_after})) as fake:
        geocoder = geocoder_at(fake)
        for _ in range(2):
            with pytest.raises(RefusalError, match="asked too often"):
                find(geocoder, "Dijk 7")
            fake.answer = zeist
        clock.monotonic = lambda: 60
        assert (find(geocoder, "Dijk 7").match, len(fake.asked)) == ("house", 2)


ODD = [None, True, -1, 1e308, "", "\0\n", "\udfff", "7" * 5000, "ab " * 9000, [], [[]], {}, {"": None}]


def with_odd_values(value, rng):
    if rng.random() < 0.12:
        return rng.choice(ODD)
    if isinstance(value, dict):
        return {key: with_odd_values(each, rng) for key, each in value.items()}
    return [with_odd_values(each, rng) for each in value] if isinstance(value, list) else value


@pytest.mark.parametrize("seed", range(4))
def test_whatever_an_answers_fields_hold_the_result_can_be_stored_and_shown(seed):
    rng, answer = random.Random(seed), house("Dijk", "7") | {"namedetails": {"name": "Zeist"}}
    with answering(
        lambda _, query: [] if query["q"] == provider.PROBE else with_odd_values([answer], rng)
    ) as fake:
        geocoder = geocoder_at(fake, geocoder_rate=1000)
        for _ in range(25):
            found = find(geocoder, rng.choice(["Dijk 7, Zeist", "7 Dijk Doorn"]))
            assert Geocode.model_validate_json(found.model_dump_json()).matched_address.isprintable()
            assert found.point is None or all(found.point)
