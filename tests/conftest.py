import pytest

from tests.app.servers import serving


@pytest.fixture(scope="session")
def server():
    """One running service with default settings, for tests that do it no harm."""
    with serving() as running:
        yield running
