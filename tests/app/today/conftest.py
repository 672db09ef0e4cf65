import pytest
from playwright.sync_api import expect

from tests.app.today.dispatcher import Dispatcher

expect.set_options(timeout=90_000)


@pytest.fixture
def context(browser):
    """One browser's tabs, on a tablet."""
    tablet = {"viewport": {"width": 820, "height": 1180}, "has_touch": True}
    context, errors = browser.new_context(timezone_id="Europe/Amsterdam", **tablet), []
    context.on("weberror", lambda error: errors.append(error.error))
    yield context
    context.close()
    assert errors == []


@pytest.fixture
def desk(context, server):
    return Dispatcher(context, server.url)
