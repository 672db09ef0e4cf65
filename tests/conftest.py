import pytest

from tests.app import servers

# The quick tier runs this share of a test's seeds, and at least this many.
QUICK_SHARE, QUICK_SEEDS = 0.1, 2
SLOW_FIXTURES = {"browser", "osrm", "nominatim"}


def pytest_addoption(parser):
    parser.addoption(
        "--quick",
        action="store_true",
        help="leave out slow tests and those that need a server or a browser, and run a tenth of the seeds",
    )


def _quick_count(count):
    return min(count, max(round(count * QUICK_SHARE), QUICK_SEEDS))


def _seed_of(item):
    return item.callspec.params.get("seed") if hasattr(item, "callspec") else None


def pytest_collection_modifyitems(config, items):
    if not config.getoption("quick"):
        return
    seeds_by_test = {}
    for item in items:
        seeds_by_test.setdefault((item.parent, item.originalname), {})[_seed_of(item)] = None

    def is_quick(item):
        its_seeds = list(seeds_by_test[item.parent, item.originalname])
        return (
            not item.get_closest_marker("slow")
            and SLOW_FIXTURES.isdisjoint(item.fixturenames)
            and _seed_of(item) in its_seeds[: _quick_count(len(its_seeds))]
        )

    config.hook.pytest_deselected(items=[item for item in items if not is_quick(item)])
    items[:] = filter(is_quick, items)


@pytest.fixture(scope="session", autouse=True)
def no_service_when_quick(pytestconfig):
    """Tests start the service in many ways, and all go through `running`."""
    with pytest.MonkeyPatch.context() as patch:
        if pytestconfig.getoption("quick"):
            patch.setattr(
                servers, "running", lambda *_, **__: pytest.skip("the quick tier starts no service")
            )
        yield


@pytest.fixture(scope="session")
def seeds(pytestconfig):
    """`seeds(120)` is `range(120)`, of which the quick tier takes the first few."""
    return lambda count: range(_quick_count(count) if pytestconfig.getoption("quick") else count)


@pytest.fixture(autouse=True)
def nothing_remembered(monkeypatch, tmp_path):
    """No test sees the user's own addresses and mappings, or asks their geocoder."""
    monkeypatch.setenv("WAITORGO_DATA_DIR", str(tmp_path / "remembered"))
    monkeypatch.delenv("WAITORGO_GEOCODER", raising=False)


@pytest.fixture(scope="session")
def server():
    """One running service with default settings, for tests that do it no harm."""
    with servers.serving() as running:
        yield running
