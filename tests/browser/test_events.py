"""From a report to the tablets' order, in a real browser and through a real worker."""

from playwright.sync_api import expect

from tests.events.files import cwa, report, station


def test_a_report_ranks_the_assets_alerts_the_manager_and_reaches_the_tablet(sign_in):
    page = sign_in("manager")
    page.goto("/earthquakes/")
    page.get_by_role("link", name="Load a report").click()
    page.wait_for_load_state()
    quake = report(magnitude=6.2, at=(120.5, 24.28), stations=[station("某站", 120.5, 24.3, 250)])
    file = {"name": "report.json", "mimeType": "application/json", "buffer": cwa(quake)}
    page.get_by_label("File", exact=True).set_input_files(file)
    page.get_by_label("Site", exact=True).select_option("SYN")
    page.get_by_role("button", name="Load", exact=True).click()
    expect(page.get_by_text("Loaded.")).to_be_visible()

    page.goto("/earthquakes/")
    page.locator("table").get_by_role("link", name="M 6.2").click()
    first = page.locator("#ranked tbody tr").first
    expect(first).to_contain_text("Not started")
    expect(first).to_contain_text("某站")
    expect(page.locator(".map[data-drawn]")).to_be_visible()
    expect(page.locator(".alert-banner")).to_contain_text("SYN M 6.2")
    code = first.locator(".nowrap").first.inner_text()

    tablet = sign_in("inspector", viewport={"width": 800, "height": 1180})
    sent = tablet.request.get("/api/v1/field/session/").json()["assignments"]
    assert next(each["asset"]["code"] for each in sent if "某縣某鄉" in each["event"]) == code
    tablet.goto("/field/")
    row = tablet.get_by_role("link").filter(has_text="某縣某鄉").first
    expect(row).to_contain_text("Order 1 · Special inspection · M 6.2")
