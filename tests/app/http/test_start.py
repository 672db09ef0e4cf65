"""A slip in the settings is told as the service starts."""

import logging
import os
import subprocess
import sys
from importlib.metadata import version

import pytest

from app.http.start import announce
from app.settings import Settings
from tests.app.servers import free_port, serving, wait_until


@pytest.fixture
def warnings_on(caplog):
    def warnings(*variables, host="127.0.0.1", **settings):
        caplog.clear()
        announce(host, Settings(**settings), variables)
        return [each.getMessage() for each in caplog.records if each.levelno == logging.WARNING]

    return warnings


@pytest.mark.parametrize(
    ("slip", "meant"),
    [
        ("WAITORGO_WORKER", "WAITORGO_WORKERS"),
        ("WAITORGO_POLICY", "WAITORGO_DEFAULT_POLICY"),
        ("waitorgo_osrm_uri", "WAITORGO_OSRM_URL"),
        ("WAITOGO_API_KEYS", "WAITORGO_API_KEYS"),
        ("WAITORGO_API_KEY", "WAITORGO_API_KEYS"),
    ],
)
def test_an_unknown_variable_is_named_with_the_nearest_setting(warnings_on, slip, meant):
    (warning,) = warnings_on(slip)
    assert warning.startswith(f"{slip.upper()} ")
    assert warning.removesuffix("?").endswith(meant)


def test_sound_settings_get_no_warning(warnings_on):
    variables = ("PATH", "OTHER_API_KEYS", "waitorgo_workers", "WAITORGO_API_KEY", "WAITORGO_API_KEYS")
    assert warnings_on(*variables, host="0.0.0.0", api_keys="k") == warnings_on(host="::1") == []


def test_an_open_service_beyond_loopback_and_a_public_geocoder_are_warned_of(warnings_on):
    assert "anyone may call" in warnings_on(host="0.0.0.0")[0]
    assert "public Nominatim" in warnings_on(geocoder="nominatim")[0]


@pytest.mark.slow
def test_a_list_of_keys_that_holds_none_refuses_to_start():
    command = [sys.executable, "-m", "app", "serve", "--port", str(free_port())]
    done = subprocess.run(
        command, env=os.environ | {"WAITORGO_API_KEYS": " , "}, capture_output=True, timeout=300
    )
    assert (done.returncode, b"WAITORGO_API_KEYS is set but holds no key" in done.stderr) == (1, True)


def test_the_first_line_has_the_settings_and_what_a_worker_prints_is_logged_too(monkeypatch):
    # This makes Numba print each kernel that the fork server loads or saves.
    monkeypatch.setenv("NUMBA_DEBUG_CACHE", "1")
    with serving(api_keys="secret", api_kyes="secret", default_policy="oprd-pe") as server:
        wait_until(lambda: any("a worker says: [cache]" in each["message"] for each in server.lines()), 30)
        first, second, *_ = server.lines()
        assert "secret" not in server.log.read_text()
    facts = {"version": version("waitorgo"), "default_policy": "oprd-pe", "workers": 1, "asks_for_keys": True}
    assert first == first | facts
    assert (second["level"], second["message"].split()[0]) == ("warning", "WAITORGO_API_KYES")
