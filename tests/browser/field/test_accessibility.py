import re

from playwright.sync_api import expect

from tests.browser.audit import violations


def test_every_screen_passes_axe_and_a_choice_keeps_the_keyboards_place(tablet):
    page, found = tablet.page, []

    def after(tap, shown):
        tablet.tap(tap)
        tablet.sees(shown)
        found.extend(f"{shown}: {fault}" for fault in violations(page))

    after("Home", "On this tablet")
    after("Find a place", "Code or name")
    tablet.tap("Home")
    after(re.compile("^KEL-W1.*Downloaded"), "New survey")
    tablet.tap("Routine patrol")
    after("Start", "New finding")
    after("Beam 1", "Spall")
    after("Spall", "Moderate")
    grade = page.get_by_role("button", name=re.compile("Moderate"))
    page.keyboard.press("Tab")
    grade.press("Enter")
    expect(grade).to_have_attribute("aria-pressed", "true")
    expect(grade).to_be_focused()
    after("Done", "New finding")
    after("Finish", "Finish and send")
    assert not found, "\n".join(found)
