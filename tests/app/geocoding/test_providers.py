"""Each provider that the manual names, imitated with the paths and fields of its own documentation."""

import re
from collections.abc import Callable
from typing import NamedTuple

import httpx
import pytest
from geopy.geocoders import SERVICE_TO_GEOCODER

from app.errors import RefusalError
from app.geocoding import adapter
from app.geocoding.geocoder import Geocoder
from app.settings import Settings
from tests.app.geocoding.asking import find, geocoder_at
from tests.app.geocoding.fakes import answering
from tests.app.servers import ROOT

ASKED = "Dijk 7, Utrecht, Nederland"


def present(**fields):
    return {name: value for name, value in fields.items() if value}


def label(street, number, town):
    return ", ".join(filter(None, (f"{street} {number}".strip(), f"3701 {town}")))


def features(properties):
    geometry = {"type": "Point", "coordinates": [5.01, 52.01]}
    feature = {"type": "Feature", "geometry": geometry, "properties": properties}
    return {"type": "FeatureCollection", "features": [feature]}


def nominatim(street, number, town):
    """https://nominatim.org/release-docs/latest/api/Output/"""
    address = present(house_number=number, road=street, town=town, state="Utrecht", postcode="3701")
    address |= {"ISO3166-2-lvl4": "NL-UT", "country": "Nederland", "country_code": "nl"}
    name = ", ".join(address.values())
    return [{"place_id": 1, "lat": "52.01", "lon": "5.01", "display_name": name, "address": address}]


def photon(street, number, town):
    """docs/api-v1.md in https://github.com/komoot/photon"""
    if number:
        own = {"type": "house", "housenumber": number, "street": street}
    else:
        own = {"type": "street" if street else "city", "name": street or town}
    wider = {"postcode": "3701", "state": "Utrecht", "country": "Nederland", "countrycode": "NL"}
    return features(own | present(city=street and town) | wider | {"osm_id": 1, "extent": [5, 52, 6, 53]})


def pelias(street, number, town):
    """response.md in https://github.com/pelias/documentation"""
    layer, name = "address" if number else "street" if street else "locality", f"{street} {number}".strip()
    own = present(layer=layer, name=name or town, housenumber=number, street=street, locality=town)
    wider = {"postalcode": "3701", "region": "Utrecht", "country": "Nederland", "country_a": "NLD"}
    return features(own | wider | {"label": f"{name}, {town}, Utrecht, Nederland", "confidence": 0.9})


def tomtom(street, number, town):
    """https://developer.tomtom.com/geocoding-api/documentation/geocode, and Azure Maps' Search 1.0"""
    address = present(streetNumber=number, streetName=street, municipality=town, postalCode="3701")
    address |= {"countrySubdivision": "Utrecht", "countrySubdivisionName": "Utrecht", "countryCode": "NL"}
    address |= {
        "country": "Nederland",
        "countryCodeISO3": "NLD",
        "freeformAddress": label(street, number, town),
    }
    kind = "Point Address" if number else "Street" if street else "Geography"
    return {"results": [{"type": kind, "address": address, "position": {"lat": 52.01, "lon": 5.01}}]}


def here(street, number, town):
    """HERE's Geocoding and Search, version 7"""
    title = label(street, number, town)
    address = present(label=title, houseNumber=number, street=street, city=town, postalCode="3701")
    address |= {"state": "Utrecht", "stateCode": "UT", "countryName": "Nederland", "countryCode": "NLD"}
    kind = "houseNumber" if number else "street" if street else "locality"
    position = {"lat": 52.01, "lng": 5.01}
    return {"items": [{"title": title, "resultType": kind, "address": address, "position": position}]}


class Imitation(NamedTuple):
    answer: Callable
    path: str
    params: dict
    """The address, the depot's position and the key."""

    @property
    def key(self):
        return "secret" * ("secret" in self.params.values())


AT = {"lat": "52.5", "lon": "5.5"}
PROVIDERS = {
    "nominatim": Imitation(nominatim, "/search", {"q": ASKED, "viewbox": "5.2,52.2,5.8,52.8"}),
    "photon": Imitation(photon, "/api", {"q": ASKED} | AT),
    "pelias": Imitation(
        pelias,
        "/v1/search",
        {"text": ASKED, "focus.point.lat": "52.5", "focus.point.lon": "5.5", "api_key": "secret"},
    ),
    "tomtom": Imitation(
        tomtom, "/search/2/geocode/Dijk%207%2C%20Utrecht%2C%20Nederland.json", {"key": "secret"} | AT
    ),
    "azure": Imitation(tomtom, "/search/address/json", {"query": ASKED, "subscription-key": "secret"} | AT),
    "herev7": Imitation(here, "/v1/geocode", {"q": ASKED, "at": "52.5,5.5", "apiKey": "secret"}),
}


def test_these_are_the_providers_that_the_manual_names():
    section = (ROOT / "docs" / "addresses.md").read_text().partition("## What is found")[0]
    assert re.findall(r"^\| `(\w+)`", section, re.MULTILINE) == list(PROVIDERS)


@pytest.mark.parametrize("name", PROVIDERS)
@pytest.mark.parametrize(
    ("parts", "match"),
    [
        (("Dijk", "7", "Utrecht"), "house"),
        (("Dijk", "9", "Utrecht"), "street"),
        (("Dijk", "", "Utrecht"), "street"),
        (("Kade", "7", "Utrecht"), "area"),
        (("Dijk", "7", "Zeist"), "area"),
        (("", "", "Utrecht"), "area"),
    ],
)
def test_its_own_fields_say_how_close_an_answer_is(name, parts, match):
    with answering(lambda *_: PROVIDERS[name].answer(*parts)) as fake:
        found = find(geocoder_at(fake, name, geocoder_key=PROVIDERS[name].key), ASKED)
    assert (found.match, found.point) == (match, (52.01, 5.01))


@pytest.mark.parametrize("name", PROVIDERS)
def test_it_gets_the_address_the_depots_position_and_the_key_under_the_url_that_was_set(name):
    its = PROVIDERS[name]
    with answering(lambda *_: its.answer("Dijk", "7", "Utrecht")) as fake:
        settings = Settings(geocoder=name, geocoder_url=f"{fake.url}/under/", geocoder_key=its.key)
        find(Geocoder.of(settings), ASKED, (52.5, 5.5))
    ((path, params),) = fake.asked
    assert (path, {name: params.get(name) for name in its.params}) == (f"/under{its.path}", its.params)


@pytest.mark.parametrize(
    ("text", "match"),
    [("Dijk 7, 3701 Utrecht", "house"), ("Dijk, 7 Utrecht", "street"), ("Dijk 7, Zeist", "area")],
)
def test_an_answer_with_no_parts_is_judged_by_its_label(text, match):
    with answering(lambda *_: [{"lat": "52.01", "lon": "5.01", "display_name": text}]) as fake:
        assert find(geocoder_at(fake), ASKED).match == match


def test_a_slash_in_an_address_does_not_lead_to_another_path():
    with answering(lambda *_: {"results": []}) as fake:
        find(geocoder_at(fake, "tomtom", geocoder_key="k"), "../../3/12 Dijk")
    assert {path.rpartition("/")[0] for path, _ in fake.asked} == {"/search/2/geocode"}


@pytest.mark.filterwarnings("ignore:IGNFrance no longer")
@pytest.mark.parametrize("name", SERVICE_TO_GEOCODER)
def test_any_of_geopys_geocoders_asks_the_host_that_was_set_or_does_not_start(name, monkeypatch):
    """The client is an imitation, so nothing is sent even if this fails."""
    hosts = set()

    def client():
        return httpx.AsyncClient(
            transport=httpx.MockTransport(
                lambda request: hosts.add(request.url.netloc) or httpx.Response(404)
            )
        )

    monkeypatch.setattr(adapter, "http_client", client)
    for key in ("", "k"):
        try:
            geocoder = Geocoder.of(
                Settings(geocoder=name, geocoder_url="http://localhost:9", geocoder_key=key)
            )
        except ValueError as refusal:
            assert str(refusal).startswith("WAITORGO_GEOCODER")  # noqa: PT017
            continue
        with pytest.raises(RefusalError):
            find(geocoder, "index.home.raft")
        assert hosts == {b"localhost:9"}
