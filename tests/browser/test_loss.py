"""A drawn trace to a result, its curves and a schedule, with a real browser and worker."""

import re

from playwright.sync_api import expect


def test_draw_a_trace_open_a_bridges_curves_and_schedule_the_run(sign_in):
    page = sign_in("manager")
    page.goto("/scenarios/new/")
    box = page.locator(".map").bounding_box()
    for down in (0.4, 0.5, 0.6):
        page.locator(".map").click(position={"x": box["width"] / 2, "y": box["height"] * down})
    expect(page.get_by_label("Epicentre or trace")).to_have_value(re.compile(r"^(\S+,\S+ ?){3}$"))
    page.get_by_label("Magnitude").fill("9.5")
    page.get_by_label("Depth").fill("10")
    page.get_by_role("button", name="Run the scenario").click()
    expect(page.get_by_text("The magnitude must be from 4 to 9.")).to_be_visible()
    page.get_by_label("Magnitude").fill("7.2")
    page.get_by_role("button", name="Run the scenario").click()
    expect(page.locator(".map")).to_have_attribute("data-drawn", re.compile(r"\d+"), timeout=60_000)
    result = page.url

    page.locator("#results").get_by_role("link", name="FWY-").first.click()
    expect(page.get_by_role("img", name="After retrofit")).to_contain_text("This earthquake")

    page.goto(result)
    page.get_by_role("link", name="Schedule…").click()
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_role("row", name="Every week")).to_contain_text("M 7.2")
