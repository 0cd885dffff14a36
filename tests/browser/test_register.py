"""A bridge from its span layout to its retirement, in a real browser."""

from playwright.sync_api import expect

from tests.helpers import photo


def press(page, name, role="link"):
    page.get_by_role(role, name=name, exact=True).first.click()
    page.wait_for_load_state()


def test_a_bridge_is_laid_out_documented_restricted_and_retired(sign_in):
    page = sign_in("manager")
    page.goto("/assets/new/")
    page.locator("[name=site]").select_option(label="SYN 模擬港 Synthetic port")
    page.locator("[name=kind]").select_option("wharf")
    page.get_by_label("Apron paving").select_option("asphalt")
    expect(page.get_by_label("Span layout")).to_be_hidden()
    page.locator("[name=kind]").select_option("bridge")
    expect(page.get_by_label("Apron paving")).to_be_hidden()
    typed = {"code": "T9", "span_layout": "25+1@42.5+2x40m", "lon": "120.5", "lat": "24.3"}
    for name, value in typed.items():
        page.locator(f"[name={name}]").fill(value)
    press(page, "Save", "button")
    bridge = page.url

    press(page, "S2 · Span · 42.5 m · Not inspected")
    press(page, "Attach files")
    file = {"name": "girder.jpg", "mimeType": "image/jpeg", "buffer": photo().read()}
    page.locator("[name=received]").set_input_files(file)
    press(page, "Save", "button")
    expect(page.get_by_role("img", name="girder.jpg")).to_be_visible()

    page.goto(bridge)
    press(page, "Set the status")
    page.get_by_label("Restricted").check()
    page.get_by_label("Load limit", exact=True).fill("20")
    page.get_by_label("Reason").fill("Scour at P2")
    press(page, "Save", "button")
    expect(page.get_by_role("heading", level=1)).to_contain_text("Restricted: 20 t")
    page.locator(".map .sign.restricted").click()
    expect(page.locator(".leaflet-popup")).to_contain_text("Restricted: 20 t")

    press(page, "Retire")
    page.get_by_label("Reason").fill("Replaced")
    press(page, "Save", "button")
    expect(page.locator(".timeline li").first).to_contain_text("Retired · Replaced")
    page.goto("/assets/?q=SYN-T9")
    expect(page.get_by_text("Nothing matches")).to_be_visible()
    page.get_by_label("Retired assets").select_option("include")
    expect(page.get_by_role("row", name="SYN-T9")).to_contain_text("Retired")
