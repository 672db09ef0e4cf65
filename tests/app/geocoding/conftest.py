import pytest

from app.geocoding import provider


@pytest.fixture(autouse=True)
def quick_retries(monkeypatch):
    monkeypatch.setattr(provider, "RETRY_SECONDS", 0.01)
