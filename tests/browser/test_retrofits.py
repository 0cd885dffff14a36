"""From the priority list to an appraisal, and a fit of the forecast, in a real browser."""

from playwright.sync_api import expect

from tests.browser.test_loop import click
from tests.retrofits.test_methods import FREEWAY


def test_a_planner_appraises_bridges_and_a_cash_flow_and_fits_the_forecast(sign_in):
    page = sign_in("planner")
    click(page, "Repairs")
    click(page, "Retrofits")
    for box in page.get_by_role("checkbox").all()[:2]:
        box.check()
    click(page, "Appraise the ticked bridges", "button")
    expect(page.get_by_text("Bridges appraised: 2")).to_be_visible()
    page.get_by_label("Price year").fill("113")
    click(page, "Show", "button")
    expect(page.locator("#appraisal h2")).to_contain_text("TWD, 2024 prices")
    expect(page.get_by_text("Bridges appraised: 2")).to_be_visible()

    click(page, "Retrofits")
    click(page, "Appraise a cash flow")
    page.get_by_label("File", exact=True).set_input_files(FREEWAY)
    click(page, "Appraise", "button")
    expect(page.locator("#appraisal")).to_contain_text("3.77 times the direct")
    page.get_by_label("Discount rate (per cent)").fill("4")
    click(page, "Appraise", "button")
    expect(page.locator("#appraisal")).to_contain_text("1.81")

    click(page, "Repairs")
    click(page, "Forecast")
    click(page, "Fit to the inspections", "button")
    click(page, "See the forecast")
    expect(page.get_by_role("img", name="Forecast: Harbour 1–4").first).to_be_visible()
