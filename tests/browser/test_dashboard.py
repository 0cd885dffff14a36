"""A planner goes from the dashboard through prices and a budget and back; a crowded map opens."""

import re

from django.utils import timezone
from playwright.sync_api import expect

from tests.browser.test_loop import choose, click, upload
from tests.servers import wait_for


def test_from_a_price_to_an_approved_budget_and_its_work_orders(sign_in):
    planner, manager = sign_in("planner"), sign_in("manager")
    replace_a_placeholder(planner)
    spending = solve_and_save(planner)

    manager.on("dialog", lambda question: question.accept())
    manager.goto(planner.url)
    click(manager, "Approve", "button")
    manager.get_by_role("navigation", name="Sections").get_by_text("Work orders").click()
    click(manager, "Make work orders", "button")
    expect(manager.locator("tbody tr").first).to_contain_text(
        re.compile(rf"{spending}\s+{spending}")
    )
    manager.goto("/?site=KEL")
    expect(manager.get_by_role("link", name=spending, exact=True)).to_be_visible()


def solve_and_save(page):
    """A year for Keelung, with money for only some of its emergencies. Return what it spends."""
    click(page, "New plan")
    page.get_by_label("Name").fill("Keelung")
    page.locator("[name=start_year]").fill(str(timezone.localdate().year - 1911))
    page.get_by_label("Number of years").fill("1")
    page.get_by_label("Each year's cap").fill("50萬元")
    for site in ("Synthetic freeway", "Synthetic port"):
        page.get_by_role("checkbox", name=site).uncheck()
    click(page, "Solve", "button")
    expect(page.locator("main")).to_contain_text("too small for the emergencies. Shortfall")

    click(page, "Funded")
    page.locator("[name=key]").first.check()
    click(page, "Exclude", "button")
    click(page, "Solve again", "button")
    click(page, "Save the plan", "button")
    click(page, "Summary")
    expect(page.locator("main")).to_contain_text("Excluded by the planner")
    spending = page.locator(".tile", has_text="Planned spending").locator("strong").inner_text()
    assert 0 < int(spending.replace(",", "")) <= 500_000
    return spending


def replace_a_placeholder(page):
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

    # The map is drawn twice: the whole, then the view that fits it. The click is for the second.
    held = []
    page.route(re.compile("bbox="), lambda route: held.append(route), times=1)
    page.goto("/assets/map/?kind=groyne")
    wait_for(lambda: page.title() and held, "the request for the view")
    page.locator(".map").evaluate("(map) => delete map.dataset.drawn")
    held[0].continue_()
    expect(page.locator(".map[data-drawn]")).to_be_visible()
    shared = page.locator(".map .count")
    shared.nth(1).click(force=True)
    expect(shared).to_have_count(0)
    expect(page.locator(".map")).to_have_attribute("data-drawn", re.compile(r"^[1-9]\d*$"))
