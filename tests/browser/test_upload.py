"""An office's own file, from the upload to the register, with a real browser and worker."""

import os
import signal
from types import SimpleNamespace

import pytest
from playwright.sync_api import expect

ROWS = 9000  # enough for a job
TOP = "橋梁清冊\n管理編號,橋名,類別,橋體長,經度,緯度\n,,,(公分),,\n"


@pytest.fixture
def server(installation, chromium):
    installation.run("export", "assets", "-")  # which makes the database
    installation.python(
        "from core.models import *;"
        "user = User.objects.create_user('manager', password='secret');"
        "user.grants.create(site=Site.objects.create(code='KEL'), role='manager')"
    )
    with installation.serving() as running:
        yield SimpleNamespace(address=running.address, password="secret", children=running.children)


def press(page, name, role="button"):
    page.get_by_role(role, name=name, exact=True).click()
    page.wait_for_load_state()


def send(page, content):
    page.goto("/files/load/assets/?site=KEL")
    file = {"name": "清冊.csv", "mimeType": "text/csv", "buffer": content}
    page.get_by_label("File", exact=True).set_input_files(file)


def test_map_preview_mend_and_load_in_the_background(server, sign_in):
    page = sign_in("manager")
    report = page.locator("#report")
    send(page, f"{TOP}X1,<b>關渡橋,橋梁,1250,121.46,25.12\nX2,碼頭,船,30,,".encode("cp950"))
    press(page, "Check only")
    expect(report).to_contain_text("This required column is missing: Code")
    page.get_by_label("管理編號", exact=True).select_option("code")
    page.get_by_label("橋體長", exact=True).select_option("length_m")
    page.get_by_label("Keep my corrections").check()
    press(page, "Check again")
    expect(page.locator(".preview tbody tr").first).to_contain_text("<b>關渡橋Bridge12.5")
    expect(page.locator(".map")).to_have_attribute("data-drawn", "1")
    press(page, "Check without the bad lines")
    press(page, "Load")
    expect(report).to_contain_text("Bad lines skipped: 1")

    with page.expect_download() as bad_lines:
        report.get_by_role("link", name="CSV").click()
    send(page, bad_lines.value.path().read_bytes().replace(",船,".encode(), b",wharf,"))
    press(page, "Load")
    expect(report).to_contain_text("Loaded.")

    rows = "".join(f"B{n},第{n}號橋,橋梁,1000,121.5,24.5\n" for n in range(ROWS))
    send(page, (TOP + rows).encode())
    worker = server.children()["worker"]
    os.kill(worker, signal.SIGSTOP)  # or a quick one is done before the page shows the job
    try:
        press(page, "Load")
        expect(report.locator("[data-job]")).to_be_visible()
    finally:
        os.kill(worker, signal.SIGCONT)
    expect(report.locator(".totals")).to_contain_text(f"{ROWS:,}", timeout=180_000)
    page.get_by_role("link", name="See what was loaded").click()
    expect(page.get_by_role("heading", name="Register")).to_be_visible()
