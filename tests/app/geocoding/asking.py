import asyncio

from app.geocoding.geocoder import Geocoder
from app.settings import Settings


def geocoder_at(fake, name="nominatim", **settings):
    return Geocoder.of(Settings(geocoder=name, geocoder_url=fake.url, **settings))


def find(geocoder, address, depot=(52, 5)):
    return asyncio.run(geocoder.find(address, depot))
