"""The server runs in this process, so that a test can act as the office and read the tables."""

import os
from functools import partial
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import sync_playwright

from tests.browser.field.network import Network
from tests.browser.field.tablet import PASSWORD, Tablet


@pytest.fixture
def crew(transactional_db, user):
    """Two inspectors who can sign in."""
    made = [user("inspector", name=name) for name in ("first", "second")]
    for each in made:
        each.set_password(PASSWORD)
        each.save()
    return made


@pytest.fixture
def new_tablet(live_server, crew, wharf, needs, tmp_path, monkeypatch):
    path = os.environ.get("CAISSON_BROWSER") or needs(
        "chromium", "chromium-browser", "google-chrome"
    )
    monkeypatch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "1")  # Playwright keeps an event loop
    tablets = []
    with sync_playwright() as playwright:

        def make(who=crew[0], host="localhost", **device):
            network = Network(urlsplit(live_server.url).port)
            launch = partial(
                playwright.chromium.launch_persistent_context,
                tmp_path / f"tablet-{len(tablets)}",
                executable_path=path,
                args=["--no-proxy-server", f"--host-resolver-rules=MAP {host} 127.0.0.1"],
            )
            tablet = Tablet(launch, f"http://{host}:{network.port}", network)
            tablets.append(tablet)
            tablet.switch_on(**device)
            tablet.sign_in(who)
            return tablet

        yield make
        for tablet in tablets:
            tablet.switch_off()
            tablet.network.close()
    assert [error for tablet in tablets for error in tablet.errors] == []


@pytest.fixture
def tablet(new_tablet):
    """With wharf W1 downloaded, and out of reach of the server."""
    made = new_tablet()
    made.fetch()
    made.network.go_down()
    return made
