"""Grading in a real browser, and a change of weights through the real worker."""

import re

from playwright.sync_api import expect

from tests.browser.test_loop import TABLET, choose, click
from tests.helpers import photo


def start(page, code):
    page.goto(f"/inspections/new/?q={code}")
    page.get_by_role("link", name=re.compile(f"^{code}")).click()
    choose(page, kind="Periodic inspection")
    click(page, "Save", "button")


def digit(page, letter, value):
    return page.locator(f"[name={letter}][value='{value}']")


def test_grades_are_worded_and_suggested_and_reports_outlast_new_weights(sign_in):
    page = sign_in("inspector", **TABLET)
    start(page, "SYN-P1")
    choose(page, unit="B01", component="Apron", defect="Spall")
    expect(page.get_by_text("Over 15 cm wide and over 2.5 cm deep")).to_be_visible()
    expect(page.get_by_label("Crack width")).to_be_hidden()
    page.get_by_label("Width (cm)").fill("15")
    for depth, grade in (("2.5", "2"), ("2.6", "3")):
        page.get_by_label("Depth (cm)").fill(depth)
        expect(page.locator("label:has(.tag) input")).to_have_value(grade)

    page = sign_in("inspector", **TABLET)
    start(page, "FWY-B0003")
    choose(page, unit="ALL Whole bridge", component="Railing", defect="Crack")
    page.get_by_label("Extent (per cent)").fill("60")
    expect(page.locator("label:has(.tag) input")).to_have_value("4")
    digit(page, "d", 4).check()
    digit(page, "e", 0).check()
    expect(digit(page, "d", 4)).not_to_be_checked()
    for letter in "der":
        digit(page, letter, 4).check()
    picture = {"name": "rail.jpg", "mimeType": "image/jpeg", "buffer": photo().read()}
    page.get_by_label("Photos").set_input_files(picture)
    click(page, "Add the finding", "button")
    expect(page.get_by_text("A defect needs E, R and U")).to_be_visible()
    digit(page, "u", 2).check()
    click(page, "Add the finding", "button")
    expect(page.get_by_alt_text("rail.jpg")).to_have_js_property("naturalWidth", 64)
    click(page, "Submit for approval", "button")

    admin = sign_in("admin")
    admin.goto(page.url)
    click(admin, "Approve", "button")
    # The railing scores 0, and weighs 3 of 99.
    expect(admin.locator(".rating")).to_contain_text(f"{100 * 96 / 99:.1f}")
    admin.goto("/settings/weights-bridge/")
    admin.get_by_label("Railing").fill("24")
    click(admin, "Save", "button")
    expect(admin.get_by_text("Every index follows the settings")).to_be_visible()
    admin.goto("/inspections/conditions/?q=FWY-B0003")
    click(admin, f"{100 * 96 / 120:.1f}")
    expect(admin.get_by_role("row", name=re.compile("^Railing"))).to_contain_text("24")
    admin.goto(page.url)
    expect(admin.locator(".rating")).to_contain_text(f"{100 * 96 / 99:.1f}")
