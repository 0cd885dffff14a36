"""The section form never shows a kt that is of other values than its own."""

import pytest
from django.contrib.sessions.models import Session
from playwright.sync_api import expect

from seismic.wharves.models import Section
from tests.wharves.sections import store

PREVIEW = "**/preview/*"
# The computed example of a pier: 756 kN over 1,800, and over twice that.
BEFORE, AFTER = "kt = 0.420", "kt = 0.210"


@pytest.fixture
def page(small_server, chromium, wharf):
    store("pier", units=["B01"])
    opened = chromium.new_context(base_url=small_server.address, locale="en-GB").new_page()
    opened.goto(f"/wharf-checks/units/{wharf.units.get(code='B01').pk}/section/")
    sign_in(opened)
    expect(opened.get_by_text(BEFORE)).to_be_visible()
    return opened


def sign_in(page):
    page.locator("[name=username]").fill("admin")
    page.locator("[name=password]").fill("password")
    with page.expect_navigation():
        page.keyboard.press("Enter")


def double_the_weight(page):
    page.locator("[name=weight_kn]").fill("3600")
    assert not page.get_by_text(BEFORE).is_visible()


@pytest.mark.parametrize("fault", ["offline", "error", "silence"])
def test_a_failed_request_takes_kt_away_and_says_so(page, fault):
    answers = {
        "offline": lambda route: route.abort(),
        "error": lambda route: route.fulfill(status=500),
        "silence": lambda route: None,
    }
    page.clock.install()
    page.route(PREVIEW, answers[fault])
    with page.expect_request(PREVIEW):
        double_the_weight(page)
    page.clock.fast_forward(30_000)
    expect(page.get_by_role("alert")).to_contain_text("could not be reached, or failed")
    expect(page.locator("#preview")).not_to_contain_text("kt =")
    page.unroute(PREVIEW)
    page.get_by_role("button", name="Try again").click()
    expect(page.get_by_text(AFTER)).to_be_visible()


def test_signed_out_it_says_so_and_what_was_typed_can_still_be_saved(page):
    Session.objects.all().delete()
    double_the_weight(page)
    expect(page.get_by_role("alert")).to_contain_text("you are signed out")
    with page.context.expect_page() as tab:
        page.locator("#preview").get_by_role("link", name="Sign in").click()
    sign_in(tab.value)
    page.get_by_role("button", name="Try again").click()
    expect(page.get_by_text(AFTER)).to_be_visible()
    with page.expect_navigation():
        page.get_by_role("button", name="Save").click()
    assert Section.objects.get().values["weight_kn"] == 3600
