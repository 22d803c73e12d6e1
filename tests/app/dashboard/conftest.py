import pytest
from playwright.sync_api import expect

from tests.support.browser import LAPTOP, chromium

PATIENCE = 90_000  # Milliseconds, for a loaded machine.


# Not for the session: Playwright holds the thread's event loop, which other tests may want.
@pytest.fixture(scope="module")
def browser():
    expect.set_options(timeout=PATIENCE)
    with chromium() as running:
        yield running


@pytest.fixture
def page(browser, server):
    """A new visitor's tab. Any console error fails the test, but for the HTTP statuses in `page.expected`."""
    with browser.new_context(base_url=server.url, viewport=LAPTOP) as context:
        context.set_default_timeout(PATIENCE)
        tab, errors = context.new_page(), []
        tab.expected = []
        tab.on("pageerror", lambda error: errors.append(str(error)))
        tab.on("console", lambda message: message.type == "error" and errors.append(message.text))
        yield tab
    assert [error for error in errors if not any(f"status of {code}" in error for code in tab.expected)] == []
