"""A real Chromium, driven by Playwright."""

import pytest
from playwright.sync_api import expect, sync_playwright

from tests import needs

expect.set_options(timeout=20_000)


# Not for the whole session: Playwright keeps an event loop running in the main thread.
@pytest.fixture(scope="module")
def browser():
    path = needs.program("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")
    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(executable_path=path)
        yield chromium
        chromium.close()


@pytest.fixture
def console_errors():
    """What the page has logged. A test that provokes an error checks and removes it."""
    return []


@pytest.fixture
def page(browser, console_errors):
    """A fresh page. An error in its console fails the test.

    Name it after the server's fixture, so that it stops polling before the server goes.
    """
    context = browser.new_context(viewport={"width": 1440, "height": 900})
    page = context.new_page()
    page.on("pageerror", lambda error: console_errors.append(str(error)))
    page.on("console", lambda m: console_errors.append(m.text) if m.type == "error" else None)
    yield page
    context.close()
    assert console_errors == []
