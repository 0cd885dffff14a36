"""The whole loop in a real browser, against `caisson serve --demo` and its worker."""

import os
import re
import signal

import openpyxl
from playwright.sync_api import expect

TABLET = {"viewport": {"width": 800, "height": 1180}, "has_touch": True}
BRIDGE = {
    "lon": 120.7,
    "lat": 24,
    "length_m": 370,
    "width_m": 27.1,
    "spans": 10,
    "skew_deg": 20,
    "continuity": "simple",
    "pier_type": "single_column",
    "design_year": 1975,
    "retrofitted": "no",
    "foundation": "deep",
    "ground": "medium",
}


def click(page, name, role="link"):
    page.get_by_role(role, name=name, exact=True).first.click()
    page.wait_for_load_state()  # so that the next step finds the page's scripts running


def choose(page, **fields):
    page.wait_for_load_state()  # a choice made before the page's scripts run goes unnoticed
    for name, label in fields.items():
        page.locator(f"select[name={name}]").select_option(label=label)


def upload(page, kind, content):
    click(page, "Files")
    click(page, f"Load {kind}")
    file = {"name": "survey.csv", "mimeType": "text/csv", "buffer": content.encode("cp950")}
    page.get_by_label("File", exact=True).set_input_files(file)
    choose(page, site="KEL 基隆港 Keelung Port")


def test_register_inspect_rate_rank_assess_budget(server, sign_in):
    manager = sign_in("manager")
    register(manager)
    inspect(sign_in("inspector", **TABLET))
    approve_and_rate(manager)
    rank(manager)
    assess(manager, server.children()["worker"])
    budget(sign_in("planner"))


def register(page):
    click(page, "Register")
    click(page, "New asset")
    choose(page, site="KEL 基隆港 Keelung Port", kind="Wharf", structure_type="Gravity wall")
    for label, value in {
        "Code": "T1",
        "Name": "測試碼頭",
        "Longitude": "121.76",
        "Latitude": "95",
    }.items():
        page.get_by_label(re.compile(f"^{label}")).fill(value)
    click(page, "Save", "button")
    expect(page.get_by_text("This is off the Earth")).to_be_visible()
    page.get_by_label("Latitude").fill("25.14")
    click(page, "Save", "button")
    expect(page.get_by_role("heading", name="KEL-T1 測試碼頭")).to_be_visible()

    upload(page, "Units", "碼頭名稱,單元編號,單元長度\n測試碼頭,1號單元,10\n,2號單元,30")
    click(page, "Check only", "button")
    expect(page.locator("#report")).to_contain_text("Nothing has been saved")
    click(page, "Load", "button")
    expect(page.locator("#report")).to_contain_text("Loaded.")

    upload(
        page,
        "Assets",
        f"code,kind,{','.join(BRIDGE)}\nEX,bridge,{','.join(map(str, BRIDGE.values()))}",
    )
    click(page, "Load", "button")
    expect(page.locator("#report")).to_contain_text("Loaded.")


def inspect(page):
    click(page, "Register")
    page.get_by_label("Search").fill("測試")
    page.keyboard.press("Enter")
    page.wait_for_url(re.compile("q="))
    click(page, "KEL-T1 測試碼頭")
    click(page, "New inspection")
    choose(page, kind="Periodic inspection")
    click(page, "Save", "button")
    choose(page, unit="B01", component="Apron")
    expect(page.locator("[name=defect] [value=fallen]")).to_have_count(0)
    choose(page, defect="Spall")
    page.get_by_label("Severe").check()
    page.get_by_label("Area").fill("2.5")
    page.once("dialog", lambda dialog: dialog.dismiss())
    with page.expect_event("dialog", lambda dialog: dialog.type == "beforeunload"):
        page.get_by_role("link", name="Dashboard").click(no_wait_after=True)  # it is not added yet
    click(page, "Add the finding", "button")
    expect(page.get_by_text("Added: KEL-T1-B01-AP01")).to_be_visible()
    click(page, "Submit for approval", "button")
    expect(page.get_by_role("heading", level=1)).to_contain_text("Awaiting approval")
    expect(page.get_by_role("button", name="Approve")).to_have_count(0)


def approve_and_rate(page):
    click(page, "Dashboard")
    page.get_by_role("link", name=re.compile(r"KEL-T1 \d")).click()
    click(page, "Approve", "button")
    click(page, "KEL-T1 測試碼頭")
    # A gravity wall's weights add up to 13, of which the apron has 2; the unit is 10 m of 40.
    index = (10 * (100 * 11 / 13) + 30 * 100) / 40
    expect(page.locator(".rating")).to_contain_text(f"{index:.1f}")
    expect(page.locator(".rating .grade")).to_have_text("4")


def rank(page):
    click(page, "Dashboard")
    expect(page.locator(".map [title='KEL-T1 測試碼頭']")).to_have_text("4")
    emergencies = page.get_by_role("link", name=re.compile("^Emergencies"))
    expect(emergencies.locator("strong")).to_have_text(str(9 + 25 + 1))
    emergencies.click()
    choose(page, inspection="Routine patrol")
    expect(page.locator("tbody .tag.emergency")).to_have_count(9)


def assess(page, worker):
    click(page, "Earthquakes")
    click(page, "New scenario")
    page.locator(".map").click()
    expect(page.get_by_label("Epicentre or trace")).to_have_value(re.compile(r"^120\.\d+,23\.\d+$"))
    for label, value in {
        "Magnitude": "7.1",
        "Depth": "20",
        "Epicentre or trace": "120.7,24",
    }.items():
        page.get_by_label(label).fill(value)
    os.kill(worker, signal.SIGSTOP)  # with the worker held, nothing else does the job
    try:
        click(page, "Run the scenario", "button")
        expect(page.get_by_role("progressbar")).to_be_visible()
        expect(page.get_by_role("heading", name="Queued")).to_be_visible()
    finally:
        os.kill(worker, signal.SIGCONT)
    expect(page.locator(".map")).to_have_attribute("data-drawn", re.compile(r"^9\d\d$"))
    choose(page, site="KEL 基隆港 Keelung Port")
    row = page.get_by_role("row", name=re.compile("KEL-EX"))
    expect(row).to_contain_text(re.compile(r"2C.*0\.428.*72,371,687.*7,051,355", re.DOTALL))


def budget(page):
    click(page, "Repairs")
    shown = page.locator("div.tile strong").inner_text()
    with page.expect_download() as download:
        click(page, "Export to Excel")
    assert download.value.suggested_filename.endswith(".xlsx")
    with download.value.path().open("rb") as file:
        book = openpyxl.load_workbook(file, data_only=True)
    header, *rows = book["Repairs"].values
    lines = [dict(zip(header, row, strict=True)) for row in rows]
    [ours] = [line for line in lines if line["Asset"] == "T1"]
    assert (ours["Urgency"], ours["Pricing"]) == ("Emergency", "Placeholder price")
    assert ours["Cost"] == 2.5 * ours["Unit price"] > 0
    assert f"{sum(line['Cost'] or 0 for line in lines):,.0f}" == shown


def test_pages_fit_a_tablet_in_both_languages(sign_in):
    page = sign_in("admin", "zh-TW", **TABLET)
    paths = (
        *("/", "/assets/", "/assets/map/", "/assets/22/", "/assets/units/1/", "/assets/new/"),
        *("/inspections/", "/inspections/22/", "/inspections/conditions/", "/repairs/"),
        *("/scenarios/3/", "/scenarios/new/", "/files/", "/files/load/findings/", "/changes/"),
    )
    for dashboard, other_language in (("總覽", "English"), ("Dashboard", "繁體中文")):
        for path in paths:
            page.goto(path)
            expect(page.get_by_role("link", name=dashboard, exact=True)).to_be_visible()
            assert page.evaluate("document.documentElement.scrollWidth <= innerWidth"), path
        with page.expect_navigation():
            click(page, other_language, "button")
    page.goto("/api/v1/docs/#/assets/assets_list")  # it draws only the routes near the window
    expect(page.get_by_text("/api/v1/assets/").first).to_be_visible()
