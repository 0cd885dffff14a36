"""Entering a borehole and running a quick check in a real browser."""

from playwright.sync_api import expect

NAMES = ("bottom_m", "spt_n", "fines_pct", "unit_weight")
# The computed example, with its dry top in thin layers so that a row must be added.
LAYERS = ("0.5,,,18", "1,,,18", "2,,,18", "8,8,10,19.5", "14,14,20,19.5", "20,28,3,19.5")


def test_a_log_is_entered_and_assessed_and_a_berth_is_checked(server, sign_in):
    page = sign_in("manager")
    page.goto(f"{server.address}/ground/boreholes/new/")
    page.locator("[name=site]").select_option(label="SYN 模擬港 Synthetic port")
    page.locator("[name=code]").fill("Typed-1")
    page.locator("[name=water_depth_m]").fill("2")
    page.get_by_role("button", name="Add a layer").click()
    for number, layer in enumerate(LAYERS):  # each top is filled in from the bottom above it
        for name, text in zip(NAMES, layer.split(","), strict=True):
            page.locator(f"[name=layers-{number}-{name}]").fill(text)
    page.get_by_role("button", name="Save").click()
    expect(page.locator(".tile").first).to_contain_text("22.5")
    expect(page.get_by_role("img", name="Safety against liquefaction")).to_be_visible()

    page.locator("[name=pga]").fill("0.074")
    page.get_by_role("button", name="Calculate").click()
    expect(page.locator(".tile").first).to_contain_text("Very low")

    page.goto(f"{server.address}/quick-checks/")
    page.get_by_label("Tonnage").fill("30000")
    page.get_by_label("Depth of the berth (m)").fill("11")
    page.get_by_role("button", name="Calculate").click()
    expect(page.get_by_role("row", name="Berth depth")).to_contain_text("Falls short")
