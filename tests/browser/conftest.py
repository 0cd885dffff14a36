import os
import re
from types import SimpleNamespace

import pytest
from playwright.sync_api import Browser, BrowserType, expect, sync_playwright

from tests.installation import new_installation

expect.set_options(timeout=60_000)


@pytest.fixture(autouse=True)
def violations(monkeypatch):
    """Whatever the content security policy refuses, in any browser that a test opens, fails it."""
    found = []

    def note(message):
        if re.search("Content.Security.Policy", message.text):
            found.append(message.text)

    def watched(open_context):
        def opened(*arguments, **options):
            context = open_context(*arguments, **options)
            context.on("console", note)
            return context

        return opened

    for owner, name in ((Browser, "new_context"), (BrowserType, "launch_persistent_context")):
        monkeypatch.setattr(owner, name, watched(getattr(owner, name)))
    yield found
    assert found == []


@pytest.fixture(scope="session")
def demo(tmp_path_factory):
    """Installed once. Each test gets a copy."""
    with new_installation(tmp_path_factory.mktemp("demo")) as made:
        made.run("migrate")
        made.python("from demo import services; services.install(print)")
        yield made


@pytest.fixture
def server(chromium, demo, tmp_path, needs):
    needs("ps")
    with new_installation(tmp_path, copy_of=demo) as copy, copy.serving("--demo") as running:
        yield running


@pytest.fixture
def small_server(live_server, transactional_db, wharf, admin_user, monkeypatch):
    """In this process, with one wharf and the user `admin`: quicker, where the demo is not needed.

    A module takes it by defining a fixture `server` that returns it."""
    monkeypatch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "1")  # Playwright keeps an event loop
    return SimpleNamespace(address=live_server.url, password="password")


@pytest.fixture
def chromium(needs):
    path = os.environ.get("CAISSON_BROWSER") or needs(
        "chromium", "chromium-browser", "google-chrome"
    )
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


@pytest.fixture
def sign_in(server, chromium):
    """Opens a browser as one of the demo's users. A script error, a failed request or a request
    to another host fails the test."""
    faults = []

    def guard(route):
        if route.request.url.startswith(server.address):
            route.continue_()
        else:
            faults.append(f"left the server: {route.request.url}")
            route.abort()

    def open_as(username, locale="en-GB", **device):
        context = chromium.new_context(base_url=server.address, locale=locale, **device)
        context.route("**/*", guard)
        page = context.new_page()
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("response", lambda answer: answer.status >= 400 and faults.append(answer.url))
        page.goto("/")
        page.locator("[name=username]").fill(username)
        page.locator("[name=password]").fill(server.password)
        page.keyboard.press("Enter")
        page.wait_for_url(f"{server.address}/")
        return page

    yield open_as
    assert faults == []
