"""A planner prices a treatment from the dashboard, and a crowded map opens up."""

import re

from playwright.sync_api import expect

from tests.browser.test_loop import choose, click, upload


def test_a_planner_replaces_a_placeholder(sign_in):
    page = sign_in("planner")
    choose(page, site="KEL 基隆港 Keelung Port")
    page.wait_for_url(re.compile("site=KEL"))
    placeholders = page.locator(".headlines a", has_text="placeholder prices").locator("strong")
    before = int(placeholders.inner_text())

    click(page, "Price book")
    row = page.get_by_role("row", name=re.compile("^Epoxy injection"))
    cracks = int(row.get_by_role("link").inner_text())
    click(page, "Edit the price book")
    page.get_by_label("Epoxy injection: Unit price").fill("3100")
    click(page, "Save", "button")
    expect(row).to_contain_text(re.compile("3,100.*Own price", re.DOTALL))

    page.goto("/?site=KEL")
    assert before - cracks <= int(placeholders.inner_text()) < before  # some may have no length


def test_a_crowded_map_opens_up_where_it_is_clicked(sign_in):
    page = sign_in("manager")
    rows = (f"C{n},groyne,{119.5 + n % 40 / 400},{23.5 + n // 40 / 400}" for n in range(1040))
    upload(page, "Assets", "\n".join(["code,kind,lon,lat", *rows]))
    click(page, "Load", "button")
    expect(page.locator("#report")).to_contain_text("Loaded.")

    with page.expect_response(re.compile("bbox=")):
        page.goto("/assets/map/?kind=groyne")
    shared = page.locator(".map .count")
    expect(shared.first).to_be_visible()
    page.wait_for_load_state("networkidle")
    shared.nth(1).click(force=True)
    expect(shared).to_have_count(0)
    expect(page.locator(".map")).to_have_attribute("data-drawn", re.compile(r"^[1-9]\d*$"))
