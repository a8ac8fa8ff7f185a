"""Chromium on a live server. A test that uses `page` fails on any script error or blocked resource."""

import os
import shutil

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect, sync_playwright

from tests.support.cast import PASSWORD

NAMES = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable"]
MAC_CHROME = "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome"
CHROMIUM = next(filter(None, map(shutil.which, [os.environ.get("CHROMIUM", "chromium"), *NAMES, MAC_CHROME])), None)
MISSING = "NO CHROMIUM FOUND: THE BROWSER TESTS DID NOT RUN. Install it, or set CHROMIUM to its path."
PHONE, TABLET, LAPTOP = ({"width": width, "height": height} for width, height in [(375, 740), (820, 1100), (1366, 860)])
# Other tests keep the machine busy.
expect.set_options(timeout=30_000)


def pytest_collection_modifyitems(items):
    for item in items:
        if "page" in item.fixturenames:
            item.add_marker(pytest.mark.browser)


def pytest_terminal_summary(terminalreporter):
    if CHROMIUM is None:
        terminalreporter.section(MISSING, sep="!", red=True, bold=True)


@pytest.fixture(scope="module")
def browser():
    if CHROMIUM is None:
        (pytest.fail if os.environ.get("REQUIRE_BROWSER") else pytest.skip)(MISSING)
    with pytest.MonkeyPatch.context() as patch, sync_playwright() as playwright:
        # Playwright's event loop makes Django take the test for asynchronous code.
        patch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "1")
        chromium = playwright.chromium.launch(executable_path=CHROMIUM)
        yield chromium
        chromium.close()


@pytest.fixture
def page(browser, live_server, transactional_db):
    context = browser.new_context(base_url=live_server.url, viewport=LAPTOP)
    page, errors = context.new_page(), []
    page.on("pageerror", lambda error: errors.append(str(error)))
    page.on("console", lambda message: "Content Security Policy" in message.text and errors.append(message.text))
    yield page
    context.close()
    assert errors == []


def log_in(page, user, password=PASSWORD):
    page.context.clear_cookies()
    page.goto("/login/")
    page.fill("[name=username]", getattr(user, "username", user))
    page.fill("[name=password]", password)
    page.get_by_role("button", name="Log in").click()
    page.wait_for_url(lambda url: "/login/" not in url)


def assert_accessible(page):
    # Preloading puts imported style sheets inline, which the site's content security policy refuses.
    results = Axe().run(page, options={"resultTypes": ["violations"], "preload": False})
    assert results.violations_count == 0, f"{page.url}\n{results.generate_report()}"
