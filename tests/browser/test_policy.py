"""The content security policy in a real browser: what it must allow, and what it must stop."""

import re

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from playwright.sync_api import expect

from assets import services
from core import uploads
from core.access import OPERATOR
from tests.helpers import photo
from tests.servers import wait_for

SCRIPT = b"<script>localStorage.ran = 1</script>"
RUNNABLE = {
    "page.html": SCRIPT,
    "drawing.svg": b'<svg xmlns="http://www.w3.org/2000/svg">%s</svg>' % SCRIPT,
    "script.js": b"localStorage.ran = 1",
}
LOAD_AS_SCRIPT = """(src) => new Promise((done) => {
  const script = Object.assign(document.createElement("script"), { src });
  script.onload = script.onerror = (event) => done(event.type);
  document.head.append(script);
})"""


@pytest.fixture
def server(small_server):
    return small_server


def test_markup_that_slipped_into_a_page_does_not_run(sign_in, violations):
    page = sign_in("admin")
    page.locator("main").evaluate(
        "(main) => main.innerHTML = '<button onclick=\"localStorage.ran = 1\">Press</button>'"
    )
    page.get_by_text("Press").click()
    wait_for(lambda: page.title() and violations, "the refusal")
    assert page.evaluate("localStorage.ran") is None
    violations.clear()


def test_both_tile_layers_load(sign_in):
    page, tile = sign_in("admin"), photo(file_format="PNG").read()
    # Answered here: nothing leaves the browser. The policy is applied before this is asked.
    page.route(
        re.compile("^https:"), lambda route: route.fulfill(body=tile, content_type="image/png")
    )
    page.goto("/assets/map/")
    for name, host in (("NLSC map", "nlsc.gov.tw"), ("OpenStreetMap", "openstreetmap.org")):
        page.locator(".leaflet-control-layers").hover()
        page.get_by_label(name).check()
        expect(page.locator(f".leaflet-tile-loaded[src*='{host}']").first).to_be_attached()


def test_the_admin_and_the_api_reference_work(sign_in, admin_user):
    page = sign_in("admin")
    for path in ("", "core/user/", "core/user/add/", f"core/user/{admin_user.pk}/change/"):
        page.goto(f"/admin/{path}")
    page.get_by_text("Add another Role").click()
    expect(page.locator("[name=grants-1-role]")).to_be_visible()
    page.goto("/api/v1/docs/#/sites/sites_list")
    page.get_by_role("button", name="Try it out").click()
    page.get_by_role("button", name="Execute").click()
    expect(page.locator(".live-responses-table")).to_contain_text("基隆港")


def test_an_upload_cannot_run(wharf, sign_in):
    files = [uploads.receive(SimpleUploadedFile(*each, "text/html")) for each in RUNNABLE.items()]
    attachments = services.attach(OPERATOR, wharf, files)
    page = sign_in("admin")
    for each in attachments:
        for url in (each.get_absolute_url(), f"/api/v1/attachments/{each.pk}/content/"):
            with page.expect_download() as download:
                page.evaluate("(url) => location.assign(url)", url)
            assert download.value.path().read_bytes() == RUNNABLE[each.name]
            # It comes from the server itself, so the policy alone would not stop this.
            assert page.evaluate(LOAD_AS_SCRIPT, url) == "error"
    assert page.evaluate("localStorage.ran") is None
