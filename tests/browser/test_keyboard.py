"""The pages with no mouse."""

import pytest
from playwright.sync_api import expect


@pytest.fixture
def server(small_server):
    return small_server


def tab_to(page, target):
    """Every stop on the way must be on the screen, and show that it has the focus."""
    expect(target).to_be_visible()
    for _stop in range(60):
        page.keyboard.press("Tab")
        focused = page.locator(":focus")
        assert focused.evaluate("(each) => getComputedStyle(each).outlineStyle") != "none"
        expect(focused).to_be_in_viewport()
        if target.evaluate("(each) => each === document.activeElement"):
            return
    pytest.fail(f"Tab never reaches {target}")


def test_the_skip_link_the_menu_and_a_filter(sign_in):
    page = sign_in("admin")
    page.keyboard.press("Tab")
    expect(page.locator(":focus")).to_have_text("Skip to the content")
    expect(page.locator(":focus")).to_be_in_viewport()
    page.keyboard.press("Enter")
    expect(page.locator("main")).to_be_focused()

    page.goto("/sites/")
    tab_to(page, page.get_by_label("Main menu").locator("[href='/assets/']"))
    page.keyboard.press("Enter")
    page.wait_for_url("**/assets/")
    kind = page.locator("[name=kind]")
    tab_to(page, kind)
    third = kind.locator("option").nth(2).get_attribute("value")
    kind.evaluate("(each) => each.form.addEventListener('submit', () => (window.asked = true))")
    for _step in range(2):
        page.keyboard.press("ArrowDown")
    expect(kind).to_have_value(third)
    assert page.evaluate("window.asked") is None, "a step must not load the list"
    assert "kind=" not in page.url
    page.keyboard.press("Enter")
    page.wait_for_url(f"**/assets/?*kind={third}*")


def test_a_map_opens_its_markers_and_leads_to_its_list(sign_in, wharf):
    wharf.operating_status = "closed"
    wharf.save()
    page = sign_in("admin")
    page.goto("/assets/map/")
    tab_to(page, page.locator(".leaflet-marker-icon"))
    page.keyboard.press("Enter")
    tab_to(page, page.locator(".leaflet-popup").get_by_role("link", name="KEL-W1"))
    tab_to(page, page.locator("footer a").first)  # the map does not hold the focus
    page.reload()
    tab_to(page, page.get_by_label("Register").get_by_role("link", name="Assets"))
    page.keyboard.press("Enter")
    expect(page.get_by_role("table")).to_contain_text("KEL-W1")
